"""The variables for which worker does each task, and which robot each worker is."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from ...datasets.model.instance import SIDES
from ..problems.line import Assignment
from ..problems.problem import Problem
from .scale import Ints


class Placement:
    """Workers are numbered along the line, the left one of a two-sided station first."""

    def __init__(self, sat: CpModel, problem: Problem) -> None:
        self.sat, self.problem, self.crew = sat, problem, problem.shape.workers
        self.stage: list[Any] = []  # [task]: its station along the product's path, on either leg
        self.works: list[list[Any]] = []  # [task][worker]
        self.serves: list[list[Any]] = []  # [worker][robot]
        self.machines: list[list[Any]] = []  # the same, counting the copies of a parallel station
        self.busy: list[Any] = []  # [worker]: whether it has a task; only if stations may be fewer
        self.open: list[Any] = []  # [station]: whether the line reaches it; likewise
        self._at: list[list[Any]] = []  # [task][position], as in `Assignment`

    def build(self) -> Iterator[None]:
        for task in range(len(self.problem.instance.tasks)):
            self._place_task(task)
            yield
        for before, after in self.problem.instance.arcs:
            self.sat.add(self.stage[before] <= self.stage[after])
        if self.problem.stations_may_be_fewer:
            yield from self._open_stations()
        self._place_robots()

    def tasks_of(self, worker: int) -> list[Any]:
        return [row[worker] for row in self.works]

    def add_sum(self, worker: int, table: Ints, extra: Any, most: Any) -> None:
        """The worker's sum of `table[task, robot]`, and `extra`, is within `most`."""
        tasks = self.tasks_of(worker)
        if self.crew == 1:  # it is implied, and beside a schedule only slows the search
            self.sat.add(dot(tasks, table.min(axis=1)) + extra <= most)
        for column, chosen in zip(table.T, self.serves[worker], strict=True):
            self.sat.add(dot(tasks, column) + extra <= most).only_enforce_if(chosen)

    def _place_task(self, task: int) -> None:
        sat, problem, sides = self.sat, self.problem, self.problem.instance.sides
        places = problem.workstations * (2 if problem.shape.return_leg else 1)
        works = at = [sat.new_bool_var("") for _ in range(places)]
        sat.add_exactly_one(at)
        self.stage.append(sat.new_int_var(0, places // self.crew - 1, ""))
        sat.add(self.stage[-1] == dot(at, np.arange(places) // self.crew))
        if problem.shape.return_leg:
            works = [sat.new_bool_var("") for _ in range(problem.stations)]
            for station, either_leg in enumerate(works):
                sat.add(either_leg == at[station] + at[~station])
        if problem.shape.sides and sides and sides[task] != "either":
            sat.add_bool_and([~other for other in at[1 - SIDES.index(sides[task]) :: 2]])
        self._at.append(at)
        self.works.append(works)

    def _open_stations(self) -> Iterator[None]:
        sat, problem = self.sat, self.problem
        for worker in range(problem.workstations):
            self.busy.append(sat.new_bool_var(""))
            sat.add_max_equality(self.busy[-1], self.tasks_of(worker))
            yield
        self.open = [sat.new_bool_var("") for _ in range(problem.stations)]
        for station, reached in enumerate(self.open):
            busy = self.busy[station * self.crew :][: self.crew]
            later = self.open[station + 1 : station + 2]
            sat.add_max_equality(reached, busy + later)
            if not problem.names_stations:  # then no best line has an empty one
                sat.add_bool_or([~reached, *busy])

    def _place_robots(self) -> None:
        sat, problem = self.sat, self.problem
        for worker in range(problem.workstations):
            machines = serves = [sat.new_bool_var("") for _ in problem.instance.robots]
            if not problem.stations_may_be_fewer:
                sat.add_exactly_one(serves)
            else:
                built = (
                    self.open[worker // self.crew] if problem.builds_empty else self.busy[worker]
                )
                sat.add_exactly_one([~built, *serves])
            if problem.most_machines > 1:
                machines = [sat.new_int_var(0, problem.most_machines, "") for _ in serves]
                for copies, chosen in zip(machines, serves, strict=True):
                    sat.add(copies >= chosen)
                    sat.add(copies <= problem.most_machines * chosen)
            self.serves.append(serves)
            self.machines.append(machines)
        for robot, most in enumerate(problem.instance.counts or () if problem.limited else ()):
            if most < problem.workstations * problem.most_machines:
                sat.add(LinearExpr.sum([machines[robot] for machines in self.machines]) <= most)

    def line(self, solution: Any, order: Ints | None) -> Assignment:
        """It ends at its last open station."""
        value, problem = solution.value, self.problem
        stations = sum(map(value, self.open)) or problem.stations
        position = np.array([[*map(value, at)].index(1) for at in self._at])
        if problem.shape.return_leg:
            position[position >= stations] -= 2 * (problem.stations - stations)
        machines = np.array([[*map(value, row)] for row in self.machines[: stations * self.crew]])
        copies = machines.sum(axis=1) if problem.shape.parallel_machines else None
        return Assignment(position, machines.argmax(axis=1), copies, order)


def dot(variables: list[Any], weights: Ints) -> Any:
    return LinearExpr.weighted_sum(variables, weights.tolist())
