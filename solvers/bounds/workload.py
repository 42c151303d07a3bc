"""Bounds from the work that no line avoids, on every layout and with the setups included."""

from bisect import bisect_left

import numpy as np

from ...datasets.model.graph import followers
from ..kernels import tally
from ..kernels.model import Floats, Ints
from ..kernels.tally import NOISE
from ..parts.tables import Grain, Tables


class Workload:
    """A task has one setup before it: a return if it is a worker's first, else a forward one.

    Times are in ticks.
    """

    def __init__(self, tables: Tables) -> None:
        self._tables, timing = tables, tables.timing
        forward, back = _least_setups(tables)
        times = np.where(tables.counts[:, None] > 0, timing.times, np.inf)
        either = times + np.minimum(forward, back)
        # The least mean time of each task on each robot, with its setup.
        self.need: Floats = (either * timing.shares).sum(axis=2)
        self._least = either.min(axis=1)
        # What each task takes on top of that for each model, unless it is its worker's first.
        with np.errstate(invalid="ignore"):
            self._extra = -np.sort(np.nan_to_num(self._least - (times + forward).min(axis=1)), 0)
        # Each column is work that must fit: that of a model, or the mean.
        either = either if timing.every else self.need[:, :, None]
        together = tables.parts.rules.together
        groups = np.add.reduceat(either[together.tasks], together.start[:-1])
        self._groups = -np.sort(-groups.min(axis=1), axis=0)  # the longest first
        self._tools = np.array([len(np.unique(timing.tool[one])) for one in timing.needs.T])

    def cycle(self, stations: int) -> float:
        """In a line of so many stations, some station takes at least so long."""
        timing, groups, workers = self._tables.timing, self._groups, stations * self._tables.crew
        # A worker with k > 1 tools changes them at least k times.
        changes = np.where(self._tools > workers, self._tools - workers + 1, 0)
        work = self._least.sum(axis=0) + self._extra[workers:].sum(axis=0)
        if not timing.every:
            changes, work = changes @ timing.shares, work @ timing.shares
        work = np.maximum(work, groups.sum(axis=0)) + timing.tool_change * changes
        bound = float(work.max()) / workers
        # Of the k x workers + 1 longest, some worker has k + 1.
        for k in range(min(8, 1 + (len(groups) - 1) // workers)):
            bound = max(bound, float(groups[k * workers - k : k * workers + 1].sum(axis=0).max()))
        if len(timing.variances) and bound < np.inf:
            bound = max(bound, self._with_margin(workers))
        return self._tables.grain.at_least(bound) if bound < np.inf else bound

    def stations(self, limit: float) -> int:
        """No line within a limit has fewer; one more than may be built if none is within it."""
        tables = self._tables
        amounts = self._least_amounts().sum(axis=0) * (1 - NOISE)
        room = tables.parts.amounts.limit * tables.crew

        def suffice(stations: int) -> bool:
            return self.cycle(stations) * (1 - NOISE) <= limit and all(amounts <= room * stations)

        counts = range(int(tables.domains.earliest.max()) + 1, tables.stations + 1)
        return counts.start + bisect_left(counts, True, key=suffice)

    def exceeds_limit(self) -> bool:
        """Whether the stations cannot hold the work."""
        tables = self._tables
        return not tables.stations or self.stations(tables.limit) > tables.stations

    def spend(self, index: int, limit: float) -> Floats:
        """The least that each task adds to a measure, if no station takes over the limit."""
        tables, measures = self._tables, self._tables.measures
        able, column = self.need * (1 - NOISE) <= limit, measures.rows["amount"][index]
        spend = np.where(able, self.need, 0) * self.time_worth(index, limit)
        spend = tables.parts.amounts.table[:, :, column] if column >= 0 else spend
        return np.asarray(np.where(able, spend, np.inf).min(axis=1))

    def time_worth(self, index: int, limit: float) -> Floats:
        """The least that a tick of each robot's work adds to a measure."""
        measures = self._tables.measures
        return np.asarray(measures.rate[index] + measures.fee[index] * self.paced(limit))

    def paced(self, limit: float) -> float:
        """The least share of a machine that a tick of work takes."""
        return float(self._tables.parts.machines.build_rate or 1 / (limit or 1))

    def score(self) -> float:
        """No line has a better score for the problem's one objective."""
        tables, measures = self._tables, self._tables.measures
        form, _, _, grain, _ = measures.rows[0].tolist()
        cycle = self.cycle(tables.stations)
        if form in (tally.CYCLE, tally.TAKT_SMOOTHNESS):
            return cycle * tables.tick * (1 if form == tally.CYCLE else measures.b1)
        if form == tally.STATIONS:
            return float(self.stations(tables.limit))
        if form == tally.MOVES:
            return float(self._fewest_moves())
        if form == tally.SUM:
            return Grain(grain).at_least(self._least_sum(cycle))
        if form == tally.MAXIMUM:
            spend = self.spend(0, tables.limit)
            return Grain(grain).at_least(
                max(spend.max(), spend.sum() / tables.problem.workstations)
            )
        return -100.0 if form == tally.EFFICIENCY else -1.0

    def _fewest_moves(self) -> int:
        """Each of today's stations must lose its longest tasks until the others fit."""
        tables, home, moves = self._tables, np.array(self._tables.problem.home), 0
        for station, kept in enumerate(np.reshape(tables.problem.kept_robots, (-1, tables.crew))):
            need = self.need[home == station][:, kept if min(kept) >= 0 else slice(None)]
            loads = np.sort(need.min(axis=1)).cumsum() * (1 - NOISE)
            moves += int(np.count_nonzero(loads > tables.limit * tables.crew))
        return moves

    def _with_margin(self, workers: int) -> float:
        """The highest load, with the margin of the surest tasks that could make it up."""
        timing, bound, able = self._tables.timing, 0.0, np.isfinite(self.need)
        for model, times in enumerate(self._least.T):
            variances = timing.variances[:, :, model].min(axis=1, where=able, initial=1e300)
            order = np.argsort(variances / times.clip(min=1e-60))
            load, sums = times.sum() / workers, np.c_[times, variances][order].cumsum(axis=0)
            variance = np.interp(load * (1 - NOISE), [0, *sums[:, 0]], [0, *sums[:, 1]])
            own = max(load + variance**0.5 * (load > 0), (times + variances**0.5).max())
            bound = max(bound, own * (1 if timing.every else timing.shares[model]))
        return bound

    def _least_sum(self, cycle: float) -> float:
        tables, measures = self._tables, self._tables.measures
        spend, standby = self.spend(0, tables.limit), float(measures.rows["standby"][0])
        working = float(spend.sum())
        waiting = tables.stations * tables.crew * float(measures.rate[0].min()) * cycle
        fees = measures.fee[0, : len(tables.problem.instance.robots)]
        built = max(1, self.stations(tables.limit) - tables.named) * float(fees.min())
        return max(working + standby * max(0.0, waiting - working), built, self._alone(fees))

    def _alone(self, fees: Floats) -> float:
        """The fees of the tasks that are too long to share a worker, in whole machines."""
        tables, need = self._tables, self.need[:, : len(fees)] * (1 - NOISE)
        able = need <= tables.limit
        machines = np.ceil(np.where(able, need, 0) * tables.parts.machines.build_rate).clip(min=1)
        alone = np.where(able, machines * fees, np.inf).min(axis=1)
        return float(max(alone.max(), alone[need.min(axis=1) > tables.limit / 2].sum()))

    def _least_amounts(self) -> Floats:
        table = self._tables.parts.amounts.table
        return np.asarray(
            table.min(axis=1, where=np.isfinite(self.need)[:, :, None], initial=1e300)
        )


def _least_setups(tables: Tables) -> tuple[Floats, Floats]:
    """The least forward setup and the least return into each task, by [task, robot, model]."""
    timing, tasks = tables.timing, tables.tasks
    found = np.zeros((2, *timing.times.shape))
    if timing.strides[0]:
        setups = timing.setups.reshape(-1, tasks, tasks, timing.strides[1])
        precedes = _precedes(tables)
        possible = ~precedes.T & ~np.eye(tasks, dtype=bool), ~precedes
        for model, needs in enumerate(timing.needs.T):
            for least, table, pairs in zip(found, (setups[0], setups[-1]), possible, strict=True):
                where = (pairs & needs[:, None])[:, :, None]
                into = table.min(axis=0, where=where, initial=tables.longest)
                least[needs, :, model] = into[needs]
    return found[0], found[1]


def _precedes(tables: Tables) -> Ints:
    """Whether task i comes before task j, directly or not."""
    tasks, size = tables.tasks, tables.tasks // 8 + 1
    rows = (
        bits.to_bytes(size, "little") for bits in followers(tasks, tables.problem.instance.arcs)
    )
    packed = np.frombuffer(b"".join(rows), np.uint8).reshape(tasks, size)
    return np.unpackbits(packed, axis=1, count=tasks, bitorder="little").astype(bool)
