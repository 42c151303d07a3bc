"""A line, as algorithms hand it in (by index) and as users read it (by name)."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .problem import Problem
from .station_time import work_of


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
        machines: For each station of a parallel line, its number of machines.
        order: Every task once. Tasks of one position are done in this order, which matters with
            setups. By default it is `Instance.order`.
        starts: For each task, when it starts, on a two-sided line. By default it is as early as
            `order` allows.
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


@dataclass(frozen=True)
class Station:
    """One station, in the instance's names.

    Args:
        robot: Its robot type.
        tasks: Those on the entry leg, in the order in which it does them.
        exit_tasks: Those on the return leg of a U, which it does next.
        time: Its work, setups included and waiting not.
        machines: How many like machines share the work, on a parallel line.
        setup_time: The part of `time` that is setups, if the instance has any.
        model_times: Its time for each product model, if the instance has any.
        station: Its number from 1, on a layout with several workstations to a station.
        side: `left` or `right`, on such a layout.
        starts: When each of `tasks` starts, on a layout that has a schedule.
    """

    robot: str
    tasks: tuple[str, ...]
    exit_tasks: tuple[str, ...]
    time: float
    machines: int = 1
    setup_time: float | None = None
    model_times: tuple[float, ...] | None = None
    station: int | None = None
    side: str | None = None
    starts: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Line:
    """A line that the checker has passed.

    Args:
        stations: From the first to the last.
        measures: Every measure that its instance has data for, by name.
    """

    stations: tuple[Station, ...]
    measures: dict[str, float]

    def station_dicts(self) -> list[dict[str, Any]]:
        """The stations, in values that JSON can hold. Fields that do not apply are left out."""
        return [
            {
                name: list(value) if isinstance(value, tuple) else value
                for name, value in vars(station).items()
                if value is not None
            }
            for station in self.stations
        ]


def stations_of(line: Assignment) -> NDArray[Any]:
    """Each task's station, on a straight or U line."""
    return np.asarray(np.minimum(line.position, 2 * len(line.robot) - 1 - line.position))


def name_stations(problem: Problem, assignment: Assignment) -> tuple[Station, ...]:
    """Spell an assignment out in the user's names. Nothing is checked but its shape."""
    if problem.variant:
        return problem.variant.name_stations(problem, assignment)
    instance = problem.instance
    position, robot = np.asarray(assignment.position), np.asarray(assignment.robot)
    count, size = len(robot), len(instance.tasks)
    machines = [1] * count if assignment.machines is None else list(assignment.machines)
    check_indices("position", position, size, 2 * count)
    check_indices("robot", robot, len(machines), len(instance.robots))
    order = instance.order
    if assignment.order is not None:
        check_indices("order", np.asarray(assignment.order), size, size)
        order = tuple(np.asarray(assignment.order).tolist())

    legs: list[list[int]] = [[] for _ in range(2 * count)]
    places, kinds = position.tolist(), robot.tolist()
    for task in order:
        legs[places[task]].append(task)
    if instance.setups or instance.models:
        times = [work_of(problem, kind, legs[s] + legs[~s]).time for s, kind in enumerate(kinds)]
    else:
        station_of = np.minimum(position, 2 * count - 1 - position)
        task_times = instance.times[np.arange(size), robot[station_of]]
        times = np.bincount(station_of, task_times, count).tolist()
    names = [tuple([instance.tasks[task] for task in leg]) for leg in legs]
    return tuple(
        Station(instance.robots[kind], names[s], names[~s], times[s], int(machines[s]))
        for s, kind in enumerate(kinds)
    )


def check_indices(name: str, values: NDArray[Any], size: int, end: int) -> None:
    """Raise `InvalidLine` unless there are `size` values, each an index below `end`."""
    whole = values.shape == (size,) and size > 0 and values.dtype.kind in "iu"
    if not whole or values.min() < 0 or values.max() >= end:
        raise InvalidLine(f"{name} must hold {size} whole numbers from 0 to {end - 1}")
