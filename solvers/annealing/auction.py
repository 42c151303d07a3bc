"""Limited robots, chosen while the tasks are still loose.

Tasks settle round a pinned robot, after which hardly any trade is accepted. So a hot round lets
each worker take any robot, for a toll that rises while more workers want it than there are.
"""

from typing import Any

import numpy as np

from ..kernels import clock
from ..kernels.model import Floats, Ints

_MOST_PAIRS = 1_000_000  # of a worker and a robot; matching more would hold up a short run


class Auction:
    """The tolls are Lagrange multipliers on the robots' counts."""

    def __init__(self, counts: Ints, step: float) -> None:
        self._counts, self._step = counts, step
        self.tolls = np.zeros(len(counts))

    def revise(self, workers: Any) -> None:
        """Move each toll by the excess demand for its robot."""
        self.tolls += self._step * (demand_of(workers, len(self._counts)) - self._counts)
        self.tolls.clip(min=0, out=self.tolls)


def demand_of(workers: Any, robots: int) -> Ints:
    """The machines of each type that the workers have."""
    return np.bincount(workers["robot"], workers["machines"], robots).astype(np.int64)


def assign_robots(prices: Floats, counts: Ints) -> Ints:
    """A robot for each worker, within the counts, for the least sum of `prices[worker, robot]`."""
    left = counts.clip(max=len(prices))
    if len(prices) * left.sum() <= _MOST_PAIRS:
        with clock.paused:
            from scipy.optimize import linear_sum_assignment

        fleet = np.repeat(np.arange(len(left)), left)
        return fleet[linear_sum_assignment(prices[:, fleet])[1]]
    robots = np.zeros(len(prices), dtype=np.int64)
    for worker in np.argsort(-prices.sum(axis=1), kind="stable"):  # those with least choice first
        robots[worker] = np.where(left > 0, prices[worker], np.inf).argmin()
        left[robots[worker]] -= 1
    return robots
