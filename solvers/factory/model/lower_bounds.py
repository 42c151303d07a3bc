"""Bounds from the work that no line avoids, setups included."""

from bisect import bisect_left

import numpy as np

from ....datasets.model.graph import followers
from ...kernels.model import Floats, Ints
from .problem_tables import ProblemTables
from .timing import NOISE


class Workload:
    """A task has one setup before it: a return if it is a station's first, else a forward one."""

    def __init__(self, tables: ProblemTables) -> None:
        self._tables, timing = tables, tables.timing
        forward, back = _least_setups(tables)
        times = np.where(tables.constraints.counts[:, None] > 0, tables.times, np.inf)
        either = times + np.minimum(forward, back)
        # The least mean time of each task on each robot, with its setup.
        self.need: Floats = (either * timing.shares).sum(axis=2)
        self._least = either.min(axis=1)
        # What each task takes on top of that for each model, unless it is first at its station.
        self._extra = -np.sort(self._least - (times + forward).min(axis=1), axis=0)
        # Each column is work that must fit: that of a model, or the mean.
        either = either if timing.every else self.need[:, :, None]
        units = np.zeros((len(tables.constraints.unit_start) - 1, *either.shape[1:]))
        np.add.at(units, tables.constraints.unit, either)
        self._units = -np.sort(-units.min(axis=1), axis=0)  # the longest first
        self._tools = np.array([len(np.unique(timing.tool[one])) for one in timing.needs.T])

    def cycle(self, stations: int) -> float:
        """No line of so many stations is faster."""
        timing, units = self._tables.timing, self._units
        # A station with k > 1 tools changes them at least k times.
        changes = np.where(self._tools > stations, self._tools - stations + 1, 0)
        work = self._least.sum(axis=0) + self._extra[stations:].sum(axis=0)
        if not timing.every:
            changes, work = changes @ timing.shares, work @ timing.shares
        work = np.maximum(work, units.sum(axis=0)) + timing.tool_change * changes
        bound = float(work.max()) / stations
        # Of the k x stations + 1 longest, some station has k + 1.
        for k in range(min(8, 1 + (len(units) - 1) // stations)):
            bound = max(bound, float(units[k * stations - k : k * stations + 1].sum(axis=0).max()))
        return self._tables.grain.at_least(bound) if bound < np.inf else bound

    def stations(self, limit: float) -> int:
        """No line within a limit has fewer; one more than may be built if none is within it."""
        counts = range(int(self._tables.constraints.earliest.max()) + 1, self._tables.stations + 1)
        fits = bisect_left(counts, True, key=lambda one: self.cycle(one) * (1 - NOISE) <= limit)
        return counts.start + fits

    def exceeds_limit(self) -> bool:
        """Whether the stations cannot hold the work."""
        tables = self._tables
        return not tables.stations or self.stations(tables.limit) > tables.stations

    def spend(self, rates: Floats, limit: float) -> Floats:
        """The least that each task costs at so much for each robot's time."""
        able = self.need * (1 - NOISE) <= limit
        return np.asarray(np.where(able, np.where(able, self.need, 0) * rates, np.inf).min(axis=1))

    def score(self) -> float:
        """No line has a better score for the problem's one objective."""
        tables, rates = self._tables, self._tables.rates
        cycle, limit = self.cycle(tables.stations), tables.limit
        match tables.problem.objective:
            case "cycle_time":
                return cycle
            case "takt_smoothness":
                return rates.b1 * cycle
            case "stations":
                return float(self.stations(limit))
            case "cost":
                return float(self.spend(rates.cost, limit).sum())
            case "energy":
                working = float(self.spend(rates.energy, limit).sum())
                waiting = max(working, tables.stations * float(rates.energy.min()) * cycle)
                return (1 - rates.standby) * working + rates.standby * waiting
            case "investment":
                shared = float(self.spend(rates.price, limit).sum()) / (limit or 1)
                built = max(1, self.stations(limit) - tables.named)
                return max(shared, built * float(rates.price[:-1].min()))
        return -100.0


def _least_setups(tables: ProblemTables) -> tuple[Floats, Floats]:
    """The least forward setup and the least return into each task, by [task, robot, model]."""
    timing, tasks = tables.timing, tables.tasks
    found = np.zeros((2, *tables.times.shape))
    if timing.strides[0]:
        links = timing.links.reshape(-1, tasks, tasks, timing.strides[1])
        precedes = _precedes(tables)
        possible = ~precedes.T & ~np.eye(tasks, dtype=bool), ~precedes
        for model, needs in enumerate(timing.needs.T):
            for least, table, pairs in zip(found, (links[0], links[-1]), possible, strict=True):
                where = (pairs & needs[:, None])[:, :, None]
                least[needs, :, model] = table.min(axis=0, where=where, initial=tables.longest)[
                    needs
                ]
    return found[0], found[1]


def _precedes(tables: ProblemTables) -> Ints:
    """Whether task i comes before task j, directly or not."""
    tasks, size = tables.tasks, tables.tasks // 8 + 1
    rows = (
        bits.to_bytes(size, "little") for bits in followers(tasks, tables.problem.instance.arcs)
    )
    packed = np.frombuffer(b"".join(rows), np.uint8).reshape(tasks, size)
    return np.unpackbits(packed, axis=1, count=tasks, bitorder="little").astype(bool)
