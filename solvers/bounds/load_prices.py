"""Column generation over station loads: task prices that bound what a station can hold.

Prices are the dual values of the master problem, kept within a box round the best so far (boxstep
stabilisation). It and the heuristic pricing only suggest them.
What is claimed rests on `certify`, an exact pricing in whole numbers, and so holds whatever the
floating point did.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.model import Floats, Ints, Model
from .load_master import Master
from .load_pricing import (
    BEST,
    FOUND,
    MOST_PRICE,
    MOST_TIME,
    STEPS,
    advance,
    begin,
    complete_loads,
    new_pricing,
)

_SLICE = 50_000  # steps; a few milliseconds
_STATION = MOST_PRICE // 4  # the whole price that stands for one station
_FIRST_BOX, _LEAST_BOX, _WIDEST_BOX = 0.05, 0.01, 0.3  # how far a round may move a price
_TRIES = 0.2  # short searches in a round, per task
_NODES, _ROOT_NODES = 12, 40  # roughly, in a search round some tasks, and in one from nothing


class Certificate(NamedTuple):
    """Whole prices, and for each robot a price that none of its loads within a target exceeds."""

    prices: Ints
    limits: Ints

    def slack(self, counts: Ints, stations: int) -> int:
        """By how much the stations could hold more than all tasks; below 0, there is no line."""
        return int(np.sort(np.repeat(self.limits, counts))[-stations:].sum() - self.prices.sum())


class LoadPrices:
    """Prices for one question at a time. Its generators yield each slice's effort.

    `needed` is how many stations the best prices so far seem to call for, and `promise` how many
    the best near them might. Neither is proved.
    """

    def __init__(self, model: Model, grain: int, seed: int) -> None:
        """Targets are in `grain` ticks, and below `MOST_TIME`.

        Rounding times down lets more loads through, which keeps the bounds valid.
        """
        times = np.minimum(model.times.astype(np.int64) // grain, MOST_TIME)
        self.times = np.ascontiguousarray(np.where(model.counts > 0, times, MOST_TIME).T)
        self._robots, self._scarce = np.flatnonzero(model.counts), model.counts < model.stations
        self._pricing = new_pricing(model.graph, model.u_line)
        self._master = Master(len(times), self._scarce)
        self._rng = np.random.default_rng(seed)
        self._ranking = self.times.argsort(axis=0, kind="stable")
        least = self.times.min(axis=0) + 1e-3
        self._centre = least * (model.stations / least.sum())
        self._limits = np.zeros(len(model.counts))  # the highest-priced loads known, at the centre
        self._counts, self._stations = model.counts, model.stations
        self._target, self._box, self._explored = -1, _FIRST_BOX, False
        self.promise = np.inf

    @property
    def prices(self) -> Ints:
        return _whole(self._centre)

    @property
    def needed(self) -> float:
        return self._needed(self._centre, self._limits) if self._explored else 0.0

    def aim(self, target: int, stations: int) -> None:
        """Turn to another question, with the loads that fit it."""
        master = self._master
        if target != self._target:
            master.drop((master.loads * self.times[master.robots]).sum(axis=1) > target)
            self._target, self._explored = target, False
        master.pose(self._counts, stations)
        self._stations, self.promise = stations, np.inf
        self._limits = self._known_limits(self._centre)

    def improve(self) -> Iterator[int]:
        """One round: solve the master near the best prices, and look for loads that it lacks."""
        master = self._master
        for _ in range(0 if self._explored else 2):
            yield from self._explore(self._centre, self._limits * 0.98)
        self._explored = True
        mean = self._in_use(self._limits).mean() or 1.0
        self._centre, self._limits = self._centre / mean, self._limits / mean
        reach = self._box * (self._centre + self._centre.mean()) / 2
        yield from master.solve((self._centre - reach).clip(0), self._centre + reach)
        if not master.solved:
            self.promise = 0.0
            return
        self.promise = float(master.prices.sum()) + 2 * master.confined
        yield from self._explore(master.prices, master.limits)
        limits = self._known_limits(master.prices)
        if self._needed(master.prices, limits) > self.needed:
            self._centre, self._limits = master.prices, limits
            self._box = min(self._box * 1.2, _WIDEST_BOX)
        else:
            self._box = max(self._box * 0.85, _LEAST_BOX)

    def certify(self, leeway: float, most: int) -> Generator[int, None, Certificate | None]:
        """The best prices with proved limits, no lower than `leeway` x the known ones.

        Leeway shortens the search. Columns that it finds join the master problem. It gives up
        after an effort of `most`.
        """
        pricing, prices, limits = self._pricing, self.prices, _whole(self._limits * leeway)
        for robot in self._robots.tolist():
            times = self.times[robot]
            begin(pricing, times, self._target, int(limits[robot]), np.zeros_like(pricing.load))
            while not advance(pricing, prices, times, self._target, _SLICE):
                most -= _SLICE
                if most < 0:
                    return None
                yield self._effort()
            limits[robot] = pricing.at[BEST]
            if pricing.at[FOUND]:
                self._add(pricing.load[None].copy(), np.array([robot]))
            yield self._effort() + 500
        return Certificate(prices, self._levelled(limits))

    def _explore(self, prices: Floats, limits: Floats) -> Iterator[int]:
        """Add loads over their limits, grown from parts of tight loads, one task or nothing."""
        master, rng, tasks = self._master, self._rng, len(prices)
        tries = 8 + int(_TRIES * tasks)
        loads = np.zeros((tries, tasks), dtype=np.bool_)
        anchors = rng.integers(tasks, size=tries)
        loads[np.arange(tries), anchors] = True
        robots = self._ranking[(rng.geometric(0.5, tries) - 1) % len(self._robots), anchors]
        excess = np.einsum("lt,t->l", master.loads, prices) - limits[master.robots]
        tight = rng.permutation(np.argsort(-excess, kind="stable")[:tasks])[: 3 * tries // 4]
        kept = rng.random((len(tight), tasks)) < rng.random((len(tight), 1))
        loads[: len(tight)], robots[: len(tight)] = master.loads[tight] & kept, master.robots[tight]
        yield from self._complete(loads, robots, prices, limits, _NODES)
        loads = np.zeros((len(self._robots), tasks), dtype=np.bool_)
        yield from self._complete(loads, self._robots, prices, limits, _ROOT_NODES)

    def _complete(
        self, loads: Ints, robots: Ints, prices: Floats, limits: Floats, nodes: int
    ) -> Iterator[int]:
        search = self._pricing, _whole(prices), self.times, self._target
        to_beat, effort = _whole(limits) + _STATION // 20_000, nodes * (len(prices) + 50)
        batch = 1 + _SLICE // effort
        for start in range(0, len(loads), batch):
            part = slice(start, start + batch)
            complete_loads(*search, to_beat, robots[part], loads[part], effort)
            yield self._effort() + 1_000
        rows = {(load.tobytes(), robots[row]): row for row, load in enumerate(loads) if load.any()}
        self._add(loads[list(rows.values())], robots[list(rows.values())])

    def _add(self, loads: Ints, robots: Ints) -> None:
        self._master.add(loads, robots)
        np.maximum.at(self._limits, robots, np.einsum("lt,t->l", loads, self._centre))
        self._limits = self._levelled(self._limits)

    def _known_limits(self, prices: Floats) -> Floats:
        master, limits = self._master, np.zeros(len(self._scarce))
        np.maximum.at(limits, master.robots, np.einsum("lt,t->l", master.loads, prices))
        return self._levelled(limits)

    def _levelled(self, limits: Floats) -> Floats:
        """Raised to that of the last robot that the stations take, which costs them nothing."""
        return limits.clip(self._in_use(limits)[0])

    def _in_use(self, limits: Floats) -> Floats:
        """The highest limits that a line's robots can have, in rising order."""
        return np.sort(np.repeat(limits, self._counts))[-self._stations :]

    def _needed(self, prices: Floats, limits: Floats) -> float:
        mean = self._in_use(limits).mean()
        return float(prices.sum() / mean) if mean else 0.0

    def _effort(self) -> int:
        steps, self._pricing.at[STEPS] = int(self._pricing.at[STEPS]), 0
        return steps


def _whole(prices: Floats) -> Ints:
    return np.minimum(prices * _STATION, MOST_PRICE).astype(np.int64)
