"""Constraint propagation: the stations that the restrictions and precedence leave each task."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import NamedTuple

import numpy as np

from ...datasets.model.rules.restrictions import Restrictions
from ..kernels import clock
from ..kernels.model import Ints
from ..problems.measures import TOLERANCE
from ..problems.problem import Problem
from .amounts import amounts_of
from .rules import apart_of, kinds_of

_ROUNDS = 6  # later ones narrow little, and take long on a long line


class Domains(NamedTuple):
    """For each task."""

    group: Ints  # tasks that must share a worker have one number
    unit: Ints  # and so do those that must share a station
    earliest: Ints
    latest: Ints


def domains_of(problem: Problem) -> Domains | None:
    """None if propagation alone shows that the rules contradict each other."""
    if problem.instance.restrictions:
        return _Propagation(problem).domains()
    alone = np.arange(len(problem.instance.tasks))
    return Domains(alone, alone, 0 * alone, 0 * alone + problem.stations - 1)


class _Propagation:
    """Each unit has a bit set of the stations that are open to it."""

    def __init__(self, problem: Problem) -> None:
        instance, self._crew = problem.instance, problem.shape.workers
        self._problem, self._count = problem, problem.stations
        self._rules = rules = instance.restrictions or Restrictions()
        self._unit = _components(problem, [] if problem.shape.return_leg else instance.arcs)
        self._group = self._unit if self._crew == 1 else _components(problem, [])
        self._members = _members(self._unit)
        zones, tools = kinds_of(instance)
        self._most_tools, first_tool = tools.most, int(zones.kind.max(initial=-1)) + 1
        # A bit for each zone and tool: those of each task, and of each unit.
        self._zone_bits, self._own = (1 << first_tool) - 1, [0] * len(instance.tasks)
        for kinds, first in ((zones.kind, 0), (tools.kind, first_tool)):
            for task in np.flatnonzero(kinds >= 0).tolist():
                self._own[task] |= 1 << first + int(kinds[task])
        self._kinds = [self._kinds_of(tasks) for tasks in self._members]
        start, lists, _ = apart_of(instance)
        self._apart = [lists[first:end].tolist() for first, end in pairwise(start.tolist())]
        self._owned = np.array((problem.limited and instance.counts) or [1] * len(instance.robots))
        self._robots = {s - 1: list(some) for s, some in rules.station_robots if s <= self._count}
        # What adds up over a worker's tasks, by [task, robot, column], and the most of each.
        amounts = amounts_of(problem, len(instance.robots))[1]
        time = (problem.max_cycle_time or np.inf) * problem.most_machines
        self._sums = np.dstack([instance.times, amounts.table])
        self._most = (np.append(time, amounts.limit) * (1 + TOLERANCE)).clip(max=1e308)
        self._open = [(1 << self._count) - 1] * len(self._members)

    def domains(self) -> Domains | None:
        if not self._robots_suffice() or not self._narrow_each_unit():
            return None
        for _ in range(_ROUNDS):
            before = list(self._open)
            if not (all(before) and self._narrow_by_precedence() and self._narrow_by_pinned()):
                return None
            if before == self._open:
                break
        if not all(self._open) or not self._stations_suffice():
            return None
        earliest = np.array([(bits & -bits).bit_length() - 1 for bits in self._open])
        latest = np.array([bits.bit_length() - 1 for bits in self._open])
        unit = np.array(self._unit)
        return Domains(np.array(self._group), unit, earliest[unit], latest[unit])

    def _robots_suffice(self) -> bool:
        """Whether the stations that may have only some types find enough of those."""
        problem = self._problem
        if not problem.limited or problem.stations_may_be_fewer:
            return True
        lists = Counter(frozenset(some) for some in self._robots.values())
        return bool(self._owned.sum() >= problem.workstations) and all(
            self._crew * sum(n for other, n in lists.items() if other <= some)
            <= self._owned[list(some)].sum()
            for some in lists
        )

    def _stations_suffice(self) -> bool:
        """Whether there is a station for each zone, for all tools, and for tasks kept apart."""
        for group in self._rules.apart:
            either = 0
            for task in group:
                either |= self._open[self._unit[task]]
            if either.bit_count() < len(group):
                return False
        kinds = self._kinds_of(range(len(self._own)))
        zones, tools = (kinds & self._zone_bits).bit_count(), (kinds & ~self._zone_bits).bit_count()
        return zones <= self._count and tools <= self._problem.workstations * self._most_tools

    def _kinds_of(self, tasks: Iterable[int]) -> int:
        return reduce(or_, map(self._own.__getitem__, tasks), 0)

    def _clash(self, tasks: Sequence[int], workers: int) -> bool:
        """Whether tasks cannot share a station, if so many workers do them."""
        lists = [index for task in tasks for index in self._apart[task]]
        return self._too_many(self._kinds_of(tasks), workers) or len(set(lists)) < len(lists)

    def _able(self, sums: np.ndarray) -> np.ndarray:
        """Whether each robot is owned, and keeps sums by [..., robot, column] within limits."""
        return np.asarray((sums <= self._most).all(axis=-1) & (self._owned > 0))

    def _narrow_each_unit(self) -> bool:
        """By its own tasks: their fixed stations, and the robots that can do each of its groups."""
        groups = _members(self._group)
        sums = np.zeros((len(groups), *self._sums.shape[1:]))
        np.add.at(sums, self._group, self._sums)
        able = self._able(sums)
        for station, robots in self._robots.items():
            for group in np.flatnonzero(~able[:, robots].any(axis=1)):
                self._open[self._unit[groups[group][0]]] &= ~(1 << station)
        for task, numbers in enumerate(self._rules.stations):
            if numbers:
                self._open[self._unit[task]] &= _bits(numbers[: bisect_right(numbers, self._count)])
        return bool(able.any(axis=1).all()) and not (
            any(self._clash(tasks, 1) for tasks in groups if len(tasks) > 1)
            or any(self._clash(tasks, self._crew) for tasks in self._members if len(tasks) > 1)
        )

    def _narrow_by_precedence(self) -> bool:
        """Places are those of a U line's path, of which a straight line has the first half."""
        instance, count = self._problem.instance, self._count
        first = self._first_places(instance.order, instance.arcs, 0)
        reverse = [(after, before) for before, after in instance.arcs]
        far_end = 0 if self._problem.shape.return_leg else count
        mirrored = self._first_places(instance.order[::-1], reverse, far_end)
        for unit, low, back in zip(self._unit, first, mirrored, strict=True):
            high = 2 * count - 1 - back
            if low > high:
                return False
            nearest, farthest = min(low, back), min(high, 2 * count - 1 - low, count - 1)
            self._open[unit] &= (2 << farthest) - (1 << nearest)
        return all(self._open)

    def _first_places(
        self, order: Sequence[int], arcs: Iterable[tuple[int, int]], start: int
    ) -> list[int]:
        """Each task's first possible place; the end of the path if it has none.

        There it would meet all its predecessors that can be no earlier, and the pinned tasks.
        """
        end, places, preceding = 2 * self._count, [start] * len(order), defaultdict(list)
        for before, after in arcs:
            preceding[after].append(before)
        pinned: Counter[int] = Counter()
        for kinds, stations in zip(self._kinds, self._open, strict=True):
            pinned[stations.bit_length() - 1] |= kinds * (stations.bit_count() == 1)
        meets = [0] * len(order)  # the kinds that each task brings along to its first place
        for task in order:
            unit, latest = self._unit[task], max([start, *map(places.__getitem__, preceding[task])])
            place, met = self._next_place(unit, latest), 0
            for before in preceding[task] if place == latest else ():
                if places[before] == place:
                    met |= meets[before] | self._kept_apart(before, task)
            while place < end:
                kinds = met | self._kinds[unit] | pinned[min(place, end - 1 - place)]
                if not self._too_many(kinds, self._crew):
                    break
                place, met = self._next_place(unit, place + 1), 0
            places[task], meets[task] = place, met | self._kinds[unit]
        return places

    def _next_place(self, unit: int, place: int) -> int:
        """The first from a place on, whose station is open to a unit."""
        end, stations = 2 * self._count, self._open[unit]
        if ahead := stations >> place:
            return place + (ahead & -ahead).bit_length() - 1
        return end - (stations & ((1 << max(0, end - place)) - 1)).bit_length()

    def _kept_apart(self, first: int, second: int) -> int:
        """For two tasks that must be apart, kinds that are too many for any station."""
        return (
            -1 if self._apart[first] and set(self._apart[first]) & set(self._apart[second]) else 0
        )

    def _too_many(self, kinds: int, workers: int) -> bool:
        zones, tools = kinds & self._zone_bits, kinds & ~self._zone_bits
        return kinds < 0 or zones.bit_count() > 1 or tools.bit_count() > workers * self._most_tools

    def _narrow_by_pinned(self) -> bool:
        """A station that some tasks must have is closed to those that clash with them."""
        pinned: defaultdict[int, list[int]] = defaultdict(list)
        for tasks, stations in zip(self._members, self._open, strict=True):
            if stations.bit_count() == 1:
                pinned[stations] += tasks
        for bit, held in pinned.items():
            robots = self._robots.get(bit.bit_length() - 1, slice(None))
            too_much = self._crew == 1 and not self._able(self._sums[held].sum(0))[robots].any()
            if too_much or self._clash(held, self._crew):
                return False
        # Only for units with few stations left, to keep this linear on a long line.
        for unit, stations in enumerate(self._open):
            for _ in range(stations.bit_count() if 1 < stations.bit_count() <= 8 else 0):
                bit, stations = stations & -stations, stations & (stations - 1)
                if bit in pinned and self._clash(pinned[bit] + self._members[unit], self._crew):
                    self._open[unit] &= ~bit
        return True


def _bits(numbers: Sequence[int]) -> int:
    """The set of ascending station numbers, which count from 1."""
    flags = np.zeros(max(numbers[-1:], default=0), dtype=bool)
    flags[np.array(numbers, dtype=int) - 1] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _members(labels: Sequence[int]) -> list[list[int]]:
    members: list[list[int]] = [[] for _ in range(max(labels) + 1)]
    for task, label in enumerate(labels):
        members[label].append(task)
    return members


def _components(problem: Problem, arcs: Sequence[tuple[int, int]]) -> list[int]:
    """One number for tasks that are together, and for those that lie between them along `arcs`."""
    tasks, rules = len(problem.instance.tasks), problem.instance.restrictions
    if not rules or not rules.together:
        return list(range(tasks))
    with clock.paused:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

    rings = [arc for group in rules.together for arc in pairwise([*group, group[0]])]
    ends = tuple(np.array([*rings, *arcs], np.int32).T)
    graph = coo_array((np.ones(len(ends[0])), ends), (tasks, tasks))
    numbers: dict[int, int] = {}
    labels = connected_components(graph, connection="strong")[1].tolist()
    return [numbers.setdefault(label, len(numbers)) for label in labels]
