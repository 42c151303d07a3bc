"""When the two workers of a station do their tasks, for each product model.

The stations' cycles lie end to end on one axis of time, each as long as the longest cycle allowed.
A predecessor then simply ends first, and each side is one resource whose tasks do not overlap.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from .placement import Placement, dot
from .scale import Ints
from .tours import Tours


class Schedules:
    """With setups or models, the `tours` say which task follows which."""

    def __init__(self, placement: Placement, tours: Tours | None, limit: int) -> None:
        self._placement, self._sat, self._tours = placement, placement.sat, tours
        self._period = limit + 1
        self.horizon = self._period * placement.problem.stations
        self.robots: list[list[Any]] = []  # [task][robot]
        self._starts: list[Any] = []
        self._ends: list[Any] = []

    def build(self) -> Iterator[None]:
        sat, serves = self._sat, self._placement.serves
        for works in self._placement.works:
            self.robots.append(robots := [sat.new_bool_var("") for _ in serves[0]])
            sat.add_exactly_one(robots)
            for here, chosen in zip(works, serves, strict=True):
                for robot, own in enumerate(robots):
                    sat.add_bool_or([~here, ~chosen[robot], own])
            yield

    def add_model(
        self, model: int, times: Ints, setups: Mapping[int, Any], spans: Sequence[Any]
    ) -> Iterator[None]:
        """`setups` has the one after each task. Each station is done within its one of `spans`."""
        sat, placement = self._sat, self._placement
        self._starts = starts = [sat.new_int_var(0, self.horizon, "") for _ in times]
        self._ends = ends = [sat.new_int_var(0, self.horizon, "") for _ in times]
        sides: list[list[Any]] = [[], []]
        for task, works in enumerate(placement.works):
            time = sat.new_int_var(0, self._period - 1, "")
            sat.add(time == dot(self.robots[task], times[task]))
            sat.add(ends[task] == starts[task] + time)
            opening, free = self._period * placement.stage[task], ends[task] + setups.get(task, 0)
            sat.add(starts[task] >= opening)
            if all(span is spans[0] for span in spans):
                sat.add(free <= opening + spans[0])
            else:
                for worker, here in enumerate(works):
                    sat.add(free <= opening + spans[worker // 2]).only_enforce_if(here)
            if self._tours:
                for following, arc in self._tours.onward(model).get(task, {}).items():
                    sat.add(free <= starts[following]).only_enforce_if(arc)
            else:
                for side, intervals in enumerate(sides):
                    sat.add((here := sat.new_bool_var("")) == LinearExpr.sum(works[side::2]))
                    interval = starts[task], time, ends[task], here
                    intervals.append(sat.new_optional_interval_var(*interval, ""))
            yield
        for intervals in sides:
            sat.add_no_overlap(intervals)
        for before, after in placement.problem.instance.arcs:
            sat.add(ends[before] <= starts[after])

    def order(self, solution: Any) -> Ints:
        times = [
            [*map(solution.value, pair)] for pair in zip(self._starts, self._ends, strict=True)
        ]
        return np.array(sorted(self._placement.problem.instance.order, key=times.__getitem__))
