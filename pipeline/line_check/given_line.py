"""From the rows of a line to its stations. What the rows leave open is filled in, and said."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...datasets.model.errors import InputError, located, unknown
from ...datasets.model.graph import successor_lists, topological_order
from ...datasets.model.instance import Instance, check_stations
from ...datasets.model.schedule import Worker
from ...solvers.problems.line import Station, scheduled
from ...solvers.problems.measures import amount_of, exceeds, machines_needed
from ...solvers.problems.problem import Problem
from ...solvers.problems.restriction_checks import allowed_robots
from ...solvers.problems.station_time import work_of
from ...solvers.problems.today import Today
from .line_file import GivenRow
from .robot_shares import share_machines, share_robots
from .sides import named_side, split, with_side_suffixes
from .station_labels import numbering

_RETURN_LEG = {
    **dict.fromkeys(("entry", "in", "front", "forward"), False),
    **dict.fromkeys(("return", "exit", "out", "back", "backward"), True),
}


class GivenLine:
    """A line as its file has it. `remarks` grows with each thing that had to be assumed."""

    def __init__(
        self, rows: Sequence[GivenRow], stations: int | None, instance: Instance, path: Path
    ) -> None:
        """`stations` is the number that the line should have, if that is known."""
        if not rows:
            raise InputError("the line has no tasks")
        rows = with_side_suffixes(rows)
        labels = list(dict.fromkeys(row.station for row in rows))
        numbers, names, self.remarks = numbering(labels, stations, instance)
        self.path, self.instance = path, replace(instance, station_names=names)
        self.count = max(numbers.values())
        check_stations(self.count)
        self.rows: list[list[GivenRow]] = [[] for _ in range(self.count)]
        for row in sorted(rows, key=lambda row: row.order or 0):
            self.rows[numbers[row.station] - 1].append(row)
        self.layout = self._layout()
        self._open_robots: tuple[int, ...] = ()

    @property
    def has_task_twice(self) -> bool:
        tasks = [row.task for rows in self.rows for row in rows if row.task is not None]
        return len(set(tasks)) < len(tasks)

    def _layout(self) -> str | None:
        """The layout that the rows themselves call for, if any."""
        rows = [row for station in self.rows for row in station]
        if any(row.leg and _is_return(row) for row in rows):
            return "u"
        if any(named_side(row) is not None for row in rows):
            return "two_sided"
        return "parallel" if any((row.machines or 1) > 1 for row in rows) else None

    def stations(self, problem: Problem) -> list[Station]:
        """Each with its true time."""
        instance = problem.instance
        missing = 0 if problem.stations_may_be_fewer else problem.stations - self.count
        self.rows[self.count :] = [[] for _ in range(missing)]
        legs = self._legs(problem)
        if problem.shape.sides:
            return self._workstations(problem, legs)
        if any(row.side or row.start is not None for rows in self.rows for row in rows):
            self._remark("The line's sides and start times are ignored, but on two_sided.")
        robots = self._robots(problem, self.rows, [entry + back for entry, back in legs])
        stations = []
        for rows, (entry, back), robot in zip(self.rows, legs, robots, strict=True):
            time = work_of(problem, robot, entry + back).time
            machines = self._machines(problem, rows, time)
            names = [tuple(instance.tasks[task] for task in leg) for leg in (entry, back)]
            stations.append(Station(instance.robots[robot], names[0], names[1], time, machines))
        return stations

    def today(self, problem: Problem) -> Today:
        """As the start of a search. `problem` has none, and says how to fill in what is open."""
        with located(self.path):
            workers = self.stations(replace(problem, stations=self.count))
            today = Today(tuple(workers), self._open_robots)
            today.home(problem.instance)  # refuses a task at two stations
        return today

    def _machines(self, problem: Problem, rows: list[GivenRow], time: float) -> int:
        if given := _agreed(rows, "machines"):
            return int(given)
        if not problem.shape.parallel_machines or time == math.inf:
            return 1
        if all(row.task is None for row in rows):
            return 0
        self._remark("Stations with no number of machines were given the fewest that do.")
        return machines_needed(problem, time)

    def _workstations(
        self, problem: Problem, legs: list[tuple[list[int], list[int]]]
    ) -> list[Station]:
        """Both sides of each station. Each keeps the station's order of tasks."""
        halves, loads = [], []
        for rows, (entry, back) in zip(self.rows, legs, strict=True):
            if back or any((row.machines or 1) > 1 for row in rows):
                raise InputError(
                    f"station {rows[0].station} has a return leg or several machines, "
                    "which a two-sided line does not"
                )
            step = {task: number for number, task in enumerate(entry)}
            for half in split(problem.instance, rows):
                halves.append(half)
                loads.append(
                    sorted((r.task for r in half if r.task is not None), key=step.__getitem__)
                )
        placed = [(row.task, row) for half in halves for row in half if row.task is not None]
        starts = {task: row.start for task, row in placed if row.start is not None}
        if any(named_side(row) is None for _, row in placed):
            self._remark("Tasks with no side were put on their own side, or on the less busy one.")
        if any(row.start is None for _, row in placed):
            self._remark("Tasks with no start time start as early as their order allows.")
        return list(scheduled(problem, self._robots(problem, halves, loads), loads, starts))

    def _remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def _legs(self, problem: Problem) -> list[tuple[list[int], list[int]]]:
        """Each station's tasks on the entry leg and on the return leg, in order."""
        instance, legs = problem.instance, []
        before = successor_lists(len(instance.tasks), [arc[::-1] for arc in instance.arcs])
        returning = self._returning(problem, before)
        for rows in self.rows:
            tasks = [row.task for row in rows if row.task is not None]
            parts = [
                [task for task in tasks if (task in returning) == leg] for leg in (False, True)
            ]
            if all(row.order is None and not row.leg for row in rows):
                listed, parts = parts, [_workable(part, before) for part in parts]
                if instance.setups and parts != listed:
                    self._remark(
                        f"The tasks of station {rows[0].station} were put in a workable order."
                    )
            legs.append((parts[0], parts[1]))
        return legs

    def _returning(self, problem: Problem, before: list[list[int]]) -> set[int]:
        """On a U line, a task with no leg is on the entry leg unless precedence forbids that."""
        last = 2 * len(self.rows) - 1
        placed = {r.task: (s, r) for s, rows in enumerate(self.rows) for r in rows}
        position: dict[int, int] = {}
        for task in filter(placed.__contains__, problem.instance.order):
            station, row = placed[task]
            late = any(position.get(other, 0) > station for other in before[task])
            back = _is_return(row) if row.leg else late and problem.shape.return_leg
            position[task] = last - station if back else station
            if back and not row.leg:
                self._remark("Tasks that must wait for a later station were put on the return leg.")
        return {task for task, place in position.items() if place > last // 2}

    def _robots(
        self, problem: Problem, places: list[list[GivenRow]], loads: list[list[int]]
    ) -> list[int]:
        """The robot of each worker, whose rows are `places` and whose tasks are `loads`."""
        instance = problem.instance
        named = [_robot(instance, rows) for rows in places]
        self._open_robots = tuple(worker for worker, robot in enumerate(named) if robot is None)
        built = [worker for worker, load in enumerate(loads) if load or problem.builds_empty]
        unnamed = [worker for worker in built if named[worker] is None]
        if len(instance.robots) > 1 and any(loads[worker] for worker in unnamed):
            self._remark("Stations with no robot were given the fastest that they may have.")
        times = np.empty((len(unnamed), len(instance.robots)))
        for row, worker in enumerate(unnamed):
            times[row] = _robot_times(problem, worker // problem.shape.workers + 1, loads[worker])
        chosen = times.argmin(axis=1)
        if problem.limited and instance.counts:
            left = np.array(instance.counts)
            for worker in built:
                if (robot := named[worker]) is not None:
                    time = work_of(problem, robot, loads[worker]).time
                    left[robot] -= self._machines(problem, places[worker], time)
            if problem.shape.parallel_machines:
                needs = [
                    [self._machines(problem, places[worker], time) for time in own]
                    for worker, own in zip(unnamed, times.tolist(), strict=True)
                ]
                share_machines(times, np.array(needs), left.clip(0), problem.most_machines, chosen)
            else:
                share_robots(times, left.clip(0, len(unnamed)), chosen)
        filled = dict(zip(unnamed, chosen.tolist(), strict=True))
        return [filled.get(worker, robot or 0) for worker, robot in enumerate(named)]


def _robot_times(problem: Problem, station: int, tasks: list[int]) -> np.ndarray:
    """Each robot's time; infinite if it may not be there, or breaks a limit that another keeps."""
    instance = problem.instance
    times = np.full(len(instance.robots), math.inf)
    over = np.zeros(len(times), dtype=bool)
    limits = instance.restrictions.limits if instance.restrictions else ()
    for robot in allowed_robots(instance, station):
        worker, times[robot] = Worker(station, robot, tasks), work_of(problem, robot, tasks).time
        over[robot] = any(exceeds(amount_of(instance, name, worker), most) for name, most in limits)
    return np.where(over, math.inf, times) if np.isfinite(times[~over]).any() else times


def _is_return(row: GivenRow) -> bool:
    with located(row.where):
        if row.leg.casefold() not in _RETURN_LEG:
            raise unknown("leg", row.leg, ("entry", "return"))
    return _RETURN_LEG[row.leg.casefold()]


def _agreed(rows: Sequence[GivenRow], field: str) -> str | int | None:
    """The one value that a station's rows give."""
    given = [row for row in rows if getattr(row, field)]
    for row in given:
        if getattr(row, field) != (first := getattr(given[0], field)):
            raise InputError(
                f"{row.where}: station {row.station} has {field} {getattr(row, field)!r} here "
                f"and {first!r} in {given[0].where}"
            )
    return getattr(given[0], field) if given else None


def _robot(instance: Instance, rows: Sequence[GivenRow]) -> int | None:
    """With one type, a column of workers' names says nothing about the times."""
    if len(instance.robots) == 1 or (name := _agreed(rows, "robot")) is None:
        return None
    for spelled in (str, lambda word: str(word).casefold()):
        if spelled(name) in (known := [spelled(robot) for robot in instance.robots]):
            return known.index(spelled(name))
    where = next(row.where for row in rows if row.robot)
    raise InputError(f"{where}: {unknown('robot', name, instance.robots)}")


def _workable(tasks: list[int], before: list[list[int]]) -> list[int]:
    """The listed order, but that each task waits for its predecessors."""
    place = {task: step for step, task in enumerate(tasks)}
    if len(place) < len(tasks):  # a task that is listed twice stays so
        return tasks
    arcs = [(place[p], place[task]) for task in tasks for p in before[task] if p in place]
    return [tasks[step] for step in topological_order(len(tasks), arcs)]
