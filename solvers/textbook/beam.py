"""`beam`: station-by-station beam search, with task prices learned from its own passes.

A state is ranked by the prices of its tasks less the time that they took. A station that a pass
filled with more than its share of the prices held tasks that were easier than they were priced,
so each pass corrects them, and the next one saves fewer hard tasks for last.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..problems.line import Assignment
from ..problems.parameters import parameter
from ..runs.algorithm import Algorithm
from ..runs.run import Run
from .goal import CycleGoal
from .stations.pass_data import new_net, width_within
from .stations.station_pass import StationPass

_OWN_EFFORT = 100_000_000  # the most evaluations of a run with no budget
_FINEST_STEP = 2000  # a pass aims at least 1 / this below the best cycle


@dataclass(frozen=True)
class BeamParameters:
    width: int = parameter(16, "states kept at each step of the first passes", low=1)
    passes: int = parameter(12, "failed passes after which the width doubles", low=1)
    learning: float = parameter(0.4, "how far a pass corrects the task prices", low=0, high=1)
    megabytes: int = parameter(500, "memory, which limits the width", low=1)


class Beam:
    """Passes for an goal, in both directions on a straight line, ever wider."""

    def __init__(self, goal: CycleGoal, params: BeamParameters) -> None:
        self._goal, self._params = goal, params
        self._rng = np.random.default_rng(goal.run.seed)
        self._prices = goal.model.times.min(axis=1) + 1e-3
        self._settled_prices = self._prices.copy()
        self._turn = 0
        self.width = params.width
        self.latest: Assignment | None = None  # how the last pass ended, perhaps past the line

    def descend(self) -> Iterator[None]:
        """Bisect the target at the first width, to get near the best cycle quickly."""
        goal = self._goal
        if goal.counts_stations and not goal.done:  # there is nothing to bisect
            yield from self.one_pass(goal.target, min(self.width, 2), learned=False)
        failed = goal.floor - 1
        while not goal.done and goal.target - failed > 1 + failed // _FINEST_STEP:
            # The first target may be all the work there is; twice the bound is ample for a start.
            target = min((failed + 1 + goal.target) // 2, 2 * failed + 2)
            width = self.width if goal.line is not None else min(self.width, 2)
            yield from self.one_pass(target, width, learned=False)
            if target <= goal.target:
                failed = target

    def widen(self) -> Iterator[None]:
        """Aim just below the best line, doubling the width whenever passes keep failing."""
        goal, failures = self._goal, 0
        passes = 2 if goal.run.problem.limited else self._params.passes
        while not goal.done:
            step = 0 if goal.counts_stations or goal.line is None else goal.target // _FINEST_STEP
            target = max(goal.floor, goal.target - step)
            question = goal.question
            yield from self.one_pass(target, self.width, learned=failures % 3 == 2)
            failures += question == goal.question
            if failures == passes:
                failures, self.width = 0, min(2 * self.width, 2**24)

    def one_pass(self, target: int, width: int, learned: bool) -> Iterator[None]:
        goal = self._goal
        problem, model = goal.run.problem, goal.model
        self._turn += 1
        backward = self._turn % 2 == 0 and not model.u_line
        prices = self._settled_prices if learned else self._prices
        # A little noise breaks ties, and keeps passes from repeating each other.
        net = new_net(
            problem, model, target, backward, prices * (1 + 0.01 * self._rng.random(len(prices)))
        )
        if problem.limited:
            net = net._replace(caution=self._rng.uniform(0.35, 0.65))
        width = min(width, width_within(net, self._params.megabytes * 1e6, True, model.stations))
        extra = 0 if problem.limited else 2 + model.stations // 8
        search = StationPass(goal, net, backward, width, True, extra)
        for _ in search.steps():
            yield
            if goal.done or goal.target < target or goal.model is not model:
                return
        if search.station_of is not None:
            self.latest = search.line()
            self._learn(search)
        yield

    def _learn(self, search: StationPass) -> None:
        station_of, prices = search.station_of, self._prices
        assert station_of is not None
        taken = np.full(len(search.station_times()), float(search.net.target))
        taken[-1] = search.station_times()[-1]
        priced = np.bincount(station_of, prices, len(taken)) / prices.sum()
        correction = (taken + 1e-3)[station_of] / (taken + 1e-3).sum() / priced[station_of]
        prices *= 1 + self._params.learning * (correction - 1)
        self._settled_prices += 0.15 * (prices - self._settled_prices)


def search(run: Run) -> None:
    run.default_to(_OWN_EFFORT)
    goal = CycleGoal(run)
    beam = Beam(goal, run.params)
    for steps in (beam.descend(), beam.widen()):
        for _ in steps:
            if run.out_of_budget:
                return


ALGORITHMS = (
    Algorithm(
        "beam",
        "station-by-station beam search",
        search,
        BeamParameters,
        version="2",
        objectives=("cycle_time", "stations"),
        limited=True,
        threads=True,
    ),
)
