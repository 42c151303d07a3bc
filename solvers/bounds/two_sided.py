"""Bounds on two-sided lines: from each side's work, the work of both, and chains of tasks.

They hold under every rule. Restrictions only take lines away, setups only add time, and no
station is faster than the models' mean work on one side, or along one chain.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from ...datasets.model.instance import SIDES
from ..problems.problem import Problem
from ..problems.ticks import ticks_for

LEFT, RIGHT, EITHER = range(3)  # as in `SIDES`
_CHAIN_EFFORT = 1_000_000  # tasks and arcs visited in the search for the chains' cycle time


class SideBounds:
    """In ticks, with each task on the fastest robot that may be used."""

    def __init__(self, problem: Problem) -> None:
        instance = problem.instance
        self.problem, self.ticks = problem, ticks_for(problem)
        self.limit = self.ticks.within(problem.max_cycle_time)
        owned = instance.counts if problem.limited else None
        most = problem.workstations
        self.counts = np.array([min(n, most) for n in owned or [most] * len(instance.robots)])
        self.most_stations = min(problem.stations, int(self.counts.sum()) // 2)
        sides = instance.sides or ["either"] * len(instance.tasks)
        self.side = np.array([SIDES.index(side) for side in sides])
        usable = self.ticks.times[:, self.counts > 0]
        self.least = usable.min(axis=1, initial=self.ticks.cannot).astype(np.int64)
        self._arcs: list[list[int]] = [[] for _ in instance.tasks]
        for before, after in instance.arcs:
            self._arcs[after].append(before)

    def packed(self, cycle: int) -> tuple[int, int]:
        """The stations and workstations that the work needs, whatever its order."""

        def bins(times: np.ndarray) -> int:
            halves = 2 * int((2 * times > cycle).sum()) + int((2 * times == cycle).sum())
            by_work = -(-int(times.sum()) // max(1, cycle))
            return max(by_work, (halves + 1) // 2 if cycle else 0, int(len(times) > 0))

        left, right = bins(self.least[self.side == LEFT]), bins(self.least[self.side == RIGHT])
        both = max(left + right, bins(self.least))
        return max(left, right, (both + 1) // 2), both

    def chained(self, cycle: int) -> int:
        """The stations that the longest chain needs: its tasks cannot overlap, on any side."""
        least, ends = self.least.tolist(), [(1, 0)] * len(self.least)
        for task in self.problem.instance.order:
            station, time = max((ends[before] for before in self._arcs[task]), default=(1, 0))
            fits = time + least[task] <= cycle
            ends[task] = (station, time + least[task]) if fits else (station + 1, least[task])
        return max(ends)[0]

    @cached_property
    def fewest(self) -> tuple[int, int]:
        """The stations and workstations that a line within the limit needs."""
        stations, workstations = self.packed(self.limit)
        stations = max(stations, self.chained(self.limit))
        return stations, max(stations, workstations)

    @cached_property
    def cycle(self) -> int:
        """No line of the problem's stations has a shorter cycle time."""
        stations, least = self.problem.stations, int(self.least.max())
        cycles = range(least, max(least, int(self.least.sum())) + 1)
        low = cycles[bisect_left(cycles, True, key=lambda c: self.packed(c)[0] <= stations)]
        if self.chained(low) <= stations:
            return low
        high, size = cycles[-1], len(self.least) + len(self.problem.instance.arcs)
        for _ in range(_CHAIN_EFFORT // size):
            if high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if self.chained(middle) <= stations else (middle, high)
        return low + 1

    def cheapest(self, rates: Sequence[float], workstations: int) -> float:
        """The least sum of the robots' rates over so many workstations."""
        total = 0.0
        for robot in np.argsort(rates):
            taken = min(workstations, int(self.counts[robot]))
            workstations, total = workstations - taken, total + taken * rates[robot]
        return total


@lru_cache(maxsize=16)
def bounds_of(problem: Problem) -> SideBounds:
    return SideBounds(problem)


def why_infeasible(problem: Problem) -> str | None:
    """The reason why no line exists, where the bounds show it."""
    instance, limit, bounds = problem.instance, problem.max_cycle_time, bounds_of(problem)
    if limit is not None and bounds.fewest[0] > problem.stations:
        return (
            f"max_cycle_time {limit:.10g} needs at least {bounds.fewest[0]} stations, "
            f"more than {problem.stations}"
        )
    needed = bounds.fewest[0] if problem.stations_may_be_fewer else problem.stations
    needed = 2 * needed if problem.builds_empty else bounds.fewest[1]
    if problem.limited and needed > (owned := sum(instance.counts or ())):
        return f"{needed} workstations need a robot each, and the counts allow {owned}"
    return None
