"""The question that the textbook's searches ask, in whole ticks. It follows the run's best line."""

import numpy as np

from ..bounds.simple import cycle_ticks
from ..kernels.model import Model, model_of
from ..problems.line import Assignment, stations_of
from ..problems.ticks import has_plain_unit, ticks_for
from ..problems.ticks.loads import Loads
from ..runs.run import Run

_HAIR = 2000  # a gap of less than 1 / this of the cycle


class CycleGoal:
    """Searches ask one question: is there a line of `model.stations` within `target` ticks?

    Each line that they find makes the question harder. It has a lower target when the cycle time
    is the objective or the way to it, and fewer stations when those are the objective. In fine
    ticks, target and floor move only to loads that can occur.
    """

    def __init__(self, run: Run) -> None:
        problem = run.problem
        self.run = run
        self.model: Model = model_of(problem)
        self._ticks = ticks_for(problem)
        self.counts_stations = problem.objective == "stations"
        self.line: Assignment | None = None
        self.target = self.model.limit
        # The least target worth meeting: no line is faster, or none need be.
        self.floor = self.target if self.counts_stations else cycle_ticks(problem)
        self.closed = False  # whether the answer is known to be no
        self._refuted = run.common.setdefault("refuted", [])  # targets, by any of the threads
        self._seen: Assignment | None = None  # the run's best line, when it last looked
        self.fine = fine = self.floor < self.target and not has_plain_unit(problem.instance)
        self._loads = Loads(self.model.times, min(2 * self.floor, self.target + 1) if fine else 0)
        if fine:
            self.target = self._loads.at_most(self.target)
            self.refute(self.floor - 1)
        if self.counts_stations:
            self._allow(min(problem.stations, int(self.model.counts.sum())))

    @property
    def question(self) -> tuple[int, int]:
        return self.target, self.model.stations

    @property
    def least_cycle(self) -> float:
        """The floor in the instance's unit, less what rounding may have added."""
        return self._ticks.at_least(self.floor)

    @property
    def splits_hairs(self) -> bool:
        """Whether only last decimals are in question, where heuristics have little to add."""
        return self.fine and self.target - self.floor < self.floor // _HAIR

    @property
    def done(self) -> bool:
        return self.closed or self.target < self.floor or self.run.settled

    def catch_up(self) -> None:
        """Take what annealing and other threads have found. Call it only between slices."""
        if self._refuted and self._refuted[-1] >= self.floor:
            self.refute(self._refuted[-1])
        if (line := self.run.best) is not self._seen and line is not None:
            self._seen, station = line, stations_of(line)
            loads = np.zeros(len(line.robot), dtype=np.int64)
            np.add.at(
                loads, station, self.model.times[np.arange(len(station)), line.robot[station]]
            )
            if loads.max() <= self.target and len(line.robot) <= self.model.stations:
                self._tighten(line, int(loads.max()))

    def improve(self, line: Assignment, cycle: int) -> None:
        """Take a line that answers the question."""
        if self.counts_stations:
            self.run.offer(line, len(line.robot))
        elif self.run.problem.objective == "cycle_time":
            self.run.offer(line, cycle * self.model.tick)
        self._tighten(line, cycle)

    def _tighten(self, line: Assignment, cycle: int) -> None:
        self.line = line.copy()
        if self.counts_stations:
            self._allow(len(line.robot) - 1)
        else:
            self.target = self._loads.at_most(self._ticks.below(cycle))

    def refute(self, target: int) -> None:
        """Take a proof that the stations cannot meet a target."""
        run, model = self.run, self.model
        if target >= self.target:
            self.closed = True
            if self.line is None:
                run.prove_infeasible(_no_line(run))
        if not self.counts_stations:
            if target > max(self._refuted[-1:], default=-1):
                self._refuted.append(target)
            self.floor = max(self.floor, self._loads.at_least(target + 1))
        if run.problem.objective == "cycle_time":
            run.prove_bound(self.least_cycle)
        elif self.counts_stations and self.closed:
            run.prove_bound(model.stations + 1)

    def _allow(self, stations: int) -> None:
        self.closed = stations < 1
        self.model = self.model._replace(stations=stations)


def _no_line(run: Run) -> str:
    problem = run.problem
    within = "" if problem.max_cycle_time is None else f" within {problem.max_cycle_time:g}"
    robots = "the limited robots" if problem.limited else "the robots"
    return (
        f"a full search shows that {robots} cannot do all tasks{within} "
        f"at {problem.stations} stations"
    )
