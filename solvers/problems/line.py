"""A line, as algorithms hand it in (by index) and as users read it (by name)."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...datasets.model.instance import SIDES
from ...datasets.model.schedule import Worker
from .problem import Problem
from .station import Line as Line
from .station import Station as Station
from .station_time import schedule_of, work_of


class InvalidLine(Exception):
    """A line breaks a rule of its problem."""


class _Placement(NamedTuple):
    position: NDArray[np.integer]
    robot: NDArray[np.integer]
    machines: NDArray[np.integer] | None = None


class Assignment(_Placement):
    """A line of m = len(robot) stations, by index. It unpacks to its first three arguments.

    Args:
        position: For each task, its place along the product's path: 0..m-1 are stations 0..m-1
            on the entry leg, and m..2m-1 are stations m-1..0 on the return leg of a U. On a
            two-sided line, 2s is the left of station s and 2s + 1 its right.
        robot: For each station, its robot type; on a two-sided line, for each position.
        machines: For each station of a parallel line, its number of machines. One with no task
            has none, whatever is given.
        order: Every task once. Tasks of one position are done in this order, which matters with
            setups. By default it is `Instance.order`.
        starts: For each task, when it starts, on a two-sided line. By default it is as early as
            `order` allows. With product models, each of which has its own schedule, they only
            set the order.
    """

    order: NDArray[np.integer] | None = None
    starts: NDArray[np.floating] | None = None

    def __new__(
        cls,
        position: NDArray[np.integer],
        robot: NDArray[np.integer],
        machines: NDArray[np.integer] | None = None,
        order: NDArray[np.integer] | None = None,
        starts: NDArray[np.floating] | None = None,
    ) -> Self:
        assignment = super().__new__(cls, position, robot, machines)
        assignment.order, assignment.starts = order, starts
        return assignment

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), **vars(self), **changes})

    def copy(self) -> "Assignment":
        """A line that shares no array with this one."""
        parts: list[Any] = [*self, self.order, self.starts]
        copies: list[Any] = [None if part is None else np.array(part) for part in parts]
        return Assignment(*copies)


def assignment_of(problem: Problem, line: Assignment | Line) -> Assignment:
    """A line by index, which `name_stations` spells out as it was."""
    if not isinstance(line, Line):
        return line
    instance, stations = problem.instance, line.stations
    index = {name: task for task, name in enumerate(instance.tasks)}
    legs = [one.tasks for one in stations] + [one.exit_tasks for one in reversed(stations)]
    names = [name for leg in legs for name in leg]
    if sorted(names) != sorted(index) or {one.robot for one in stations} - {*instance.robots}:
        raise InvalidLine(f"the line must have the robots of {instance.name}, and each task once")
    order = np.array([index[name] for name in names])
    by_task = order.argsort()
    starts = np.array([start for one in stations for start in one.starts or ()])
    return Assignment(
        position=np.repeat(np.arange(len(legs)), [*map(len, legs)])[by_task],
        robot=np.array([instance.robots.index(one.robot) for one in stations]),
        machines=np.array([one.machines for one in stations]),
        order=order,
        starts=starts[by_task] if len(starts) == len(order) else None,
    )


def stations_of(line: Assignment) -> NDArray[Any]:
    """Each task's station, on a straight or U line."""
    return np.asarray(np.minimum(line.position, 2 * len(line.robot) - 1 - line.position))


def name_stations(problem: Problem, assignment: Assignment) -> tuple[Station, ...]:
    """Spell an assignment out in the user's names. Nothing is checked but its shape."""
    instance, sides = problem.instance, problem.shape.sides
    position, robot = np.asarray(assignment.position), np.asarray(assignment.robot)
    count, size = len(robot), len(instance.tasks)
    machines = [1] * count if assignment.machines is None else list(map(int, assignment.machines))
    if sides and count % 2:
        raise InvalidLine("robot must hold two robots for each station, the left one first")
    _check_indices("position", position, size, count if sides else 2 * count)
    _check_indices("robot", robot, len(machines), len(instance.robots))
    order = instance.order
    if assignment.order is not None:
        _check_indices("order", np.asarray(assignment.order), size, size)
        order = tuple(np.asarray(assignment.order).tolist())

    legs: list[list[int]] = [[] for _ in range(2 * count)]
    places, kinds = position.tolist(), robot.tolist()
    for task in order:
        legs[places[task]].append(task)
    if sides:
        if assignment.starts is not None and np.shape(assignment.starts) != (size,):
            raise InvalidLine(f"starts must hold {size} times")
        starts = () if assignment.starts is None else map(float, assignment.starts)
        return scheduled(problem, kinds, legs[:count], dict(enumerate(starts)))
    if instance.setups or instance.models or problem.z:
        times = [work_of(problem, kind, legs[s] + legs[~s]).time for s, kind in enumerate(kinds)]
    else:
        station_of = stations_of(Assignment(position, robot))
        task_times = instance.times[np.arange(size), robot[station_of]]
        times = np.bincount(station_of, task_times, count).tolist()
    if problem.shape.parallel_machines:
        machines = [built * bool(leg) for built, leg in zip(machines, legs, strict=False)]
    names = [tuple([instance.tasks[task] for task in leg]) for leg in legs]
    return tuple(
        Station(instance.robots[kind], names[s], names[~s], times[s], machines[s])
        for s, kind in enumerate(kinds)
    )


def scheduled(
    problem: Problem,
    robots: Sequence[int],
    loads: Sequence[Sequence[int]],
    starts: Mapping[int, float],
) -> tuple[Station, ...]:
    """The sides of a two-sided line. One whose tasks all have `starts` does them in that order."""
    instance, workers, stations = problem.instance, [], []
    for index, (robot, tasks) in enumerate(zip(robots, loads, strict=True)):
        if all(task in starts for task in tasks):  # of two that start at once, one takes no time
            lasts = {t: not instance.models and instance.times[t, robot] > 0 for t in tasks}
            tasks = sorted(tasks, key=lambda task: (starts[task], lasts[task]))
        workers.append(Worker(index // 2 + 1, robot, tasks, SIDES[index % 2]))
    for left in range(0, len(workers), 2):
        schedule = schedule_of(problem, workers[left : left + 2], starts)
        stations += [
            Station(
                robot=instance.robots[worker.robot],
                tasks=tuple(instance.tasks[task] for task in worker.tasks),
                exit_tasks=(),
                time=work_of(problem, worker.robot, worker.tasks).time,
                station=worker.station,
                side=worker.side,
                starts=schedule.starts_of(index),
            )
            for index, worker in enumerate(workers[left : left + 2])
        ]
    return tuple(stations)


def _check_indices(name: str, values: NDArray[Any], size: int, end: int) -> None:
    """Raise `InvalidLine` unless there are `size` values, each an index below `end`."""
    whole = values.shape == (size,) and size > 0 and values.dtype.kind in "iu"
    if not whole or values.min() < 0 or values.max() >= end:
        raise InvalidLine(f"{name} must hold {size} whole numbers from 0 to {end - 1}")
