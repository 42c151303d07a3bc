"""A problem with rules, in tables."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...kernels.model import Floats, graph_of
from ...problems.measures import TOLERANCE
from ...problems.problem import Problem
from .constraints import constraints_of
from .propagation import Domains
from .tally import CODES, rates_of
from .timing import NOISE, timing_of

_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Grain:
    """A time of which every station's time is a multiple; 0 if none is known."""

    size: float

    def below(self, cycle: float) -> float:
        """A limit that lets every shorter cycle through, and not this one."""
        return min(cycle - self.size + 10 * NOISE * cycle, cycle * (1 - 10 * NOISE) - 1e-300)

    def at_least(self, time: float) -> float:
        """The shortest cycle that is not under a bound."""
        if self.size <= time * TOLERANCE:
            return time
        return math.ceil(time / self.size * (1 - 10 * NOISE)) * self.size


class ProblemTables:
    """Where investment counts, a last robot type stands for none: it is free and does nothing."""

    def __init__(self, problem: Problem, domains: Domains) -> None:
        instance, spare = problem.instance, int("investment" in problem.objectives)
        self.problem, self.graph = problem, graph_of(instance)
        self.timing = timing = timing_of(problem, spare)
        self.constraints = constraints_of(problem, domains, spare)
        self.rates = rates_of(problem, spare)
        self.measures = np.array([CODES[name] for name in problem.objectives])
        self.tasks, self.robots = len(instance.tasks), len(instance.robots) + spare
        self.no_robot = self.robots - 1 if spare else None
        self.u_line = problem.shape.return_leg
        # Stations after so many have no restriction of their own, so an empty one can go last.
        self.named = instance.restrictions.highest_station if instance.restrictions else 0
        # No line has more stations.
        self.stations = min(problem.stations, int(self.constraints.counts.sum()))
        self.times = timing.times[:-1].reshape(self.tasks, self.robots, -1)  # task, robot, model
        work = np.where(np.isfinite(self.times), self.times, 0).max(axis=(1, 2)).sum()
        setups = self.tasks * (timing.links.max() + timing.tool_change)
        self.longest = float(work + setups) * (1 + TOLERANCE)  # no station can take longer
        # As lenient as the checker, but for what the order of a sum may change.
        limit = (problem.max_cycle_time or math.inf) * (1 + TOLERANCE - NOISE)
        self.limit = min(limit, self.longest)

    @cached_property
    def means(self) -> Floats:
        """The mean time of each task on each robot."""
        return np.asarray((self.times * self.timing.shares).sum(axis=2))

    @cached_property
    def typical(self) -> float:
        """The time of a typical task. Temperatures are multiples of it."""
        least = self.means.min(axis=1)
        least = least.clip(max=20 * np.median(least) or math.inf)
        return float(least.mean()) or self.longest / self.tasks or 1.0

    @cached_property
    def grain(self) -> Grain:
        timing, models = self.timing, self.problem.instance.models
        parts = [self.times.ravel(), timing.links, np.array([timing.tool_change])]
        if models is None or timing.every:
            return Grain(_common_unit(np.concatenate(parts)))
        shares, parts[0] = np.array(models.shares), models.times.ravel()
        return Grain(_common_unit(np.concatenate(parts)) * _common_unit(shares) / shares.sum())


def _common_unit(values: Floats) -> float:
    values = values[(values > 0) & (values < math.inf)]
    for decimals in range(_MOST_DECIMALS + 1 if len(values) else 0):
        scaled = values * 10**decimals
        if scaled.max() > 1e11:
            break
        if (np.abs(scaled - np.rint(scaled)) <= 1e-14 * scaled).all():
            return float(np.gcd.reduce(np.rint(scaled).astype(np.int64)) / 10**decimals)
    return 0.0
