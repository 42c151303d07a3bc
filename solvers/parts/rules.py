"""The restrictions. Each is a part with one method, `violation`, which is 0 where it holds.

Stations count from 0. Lists of lists are flat: item i has `values[start[i]:start[i + 1]]`.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...datasets.model.instance import Instance
from ...datasets.model.rules.restrictions import Restrictions
from ..kernels.jit import inline, merged
from ..kernels.model import Ints
from ..kernels.parts import part
from .draft import Draft


@part
class Kinds(NamedTuple):
    """Tasks have kinds, such as zones or tools, of which only so many may meet."""

    kind: Ints  # per task, or -1; empty if the rule cannot be broken
    most: int
    counters: Ints  # scratch: the tasks of each kind, and the kinds that have a k-th task

    def violation(self, tasks: Ints, place: int) -> int:
        """How many of the tasks must leave."""
        if not len(self.kind):
            return 0
        found = 0
        for task in tasks:
            if self.kind[task] >= 0:
                level = self.counters[0, self.kind[task]]
                self.counters[0, self.kind[task]] += 1
                self.counters[1, level] += 1
                found += self.counters[1, level] > self.most
        for slot in range(len(tasks)):
            self.counters[0, self.kind[tasks[slot]]] = self.counters[1, slot] = 0
        return found

    def _concerns(self) -> Ints:
        return np.flatnonzero(self.kind >= 0)


@part
class Apart(NamedTuple):
    """Lists of tasks of which no two may meet."""

    start: Ints
    lists: Ints  # those that each task is on
    counters: Ints  # scratch, per list

    def violation(self, tasks: Ints, place: int) -> int:
        """How many of the tasks meet an earlier one of a list."""
        if not len(self.lists):
            return 0
        found = 0
        for task in tasks:
            for entry in range(self.start[task], self.start[task + 1]):
                found += self.counters[self.lists[entry]]
                self.counters[self.lists[entry]] = 1
        for task in tasks:
            for entry in range(self.start[task], self.start[task + 1]):
                self.counters[self.lists[entry]] = 0
        return found

    def _concerns(self) -> Ints:
        return np.flatnonzero(np.diff(self.start))


@part
class FixedStations(NamedTuple):
    """The stations at which each task may be; none means any."""

    start: Ints
    stations: Ints

    def violation(self, task: int, station: int) -> int:
        """How far the station is from the nearest of the task's."""
        first, end = self.start[task], self.start[task + 1]
        low, high = first, end
        while low < high:  # a task may list thousands
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self.stations[middle] < station else (low, middle)
        distance = 0 if first == end else 2**30
        for entry in range(max(first, low - 1), min(end, low + 1)):
            distance = min(distance, abs(self.stations[entry] - station))
        return distance


@part
class Groups(NamedTuple):
    """Tasks that belong together. Each task is in one group, if only by itself."""

    group: Ints
    start: Ints
    tasks: Ints  # each group's, in a workable order

    def distance(self, draft: Draft, task: int) -> int:
        """How many workers lie between a task and each of its group, in all."""
        distance = 0
        for other in members_of(self, task):
            distance += abs(draft.worker[task] - draft.worker[other])
        return distance


@merged
def members_of(groups: Groups, task: int) -> Ints:
    """Those of a task's group."""
    return groups.tasks[groups.start[groups.group[task]] : groups.start[groups.group[task] + 1]]


class Rules(NamedTuple):
    """A new rule joins the tuple of its scope, and every search then honours it."""

    of_station: tuple[Any, ...]  # about the tasks that meet at a station
    of_worker: tuple[Any, ...]  # about one worker's tasks
    of_task: tuple[Any, ...]  # about where one task is
    together: Groups  # the tasks that must share a worker
    side: Ints  # the one worker of a station that may do each task, or -1
    allowed: Ints  # [station, side, robot]
    home: Ints  # each task's station today, or -1; empty if there is no such line


def kinds_of(instance: Instance) -> tuple[Kinds, Kinds]:
    """The zones, which hold for a station, and the tools, which hold for a worker."""
    rules = instance.restrictions or Restrictions()
    tools = _kinds(instance.tools or (), rules.max_tools or len(instance.tasks))
    return _kinds(rules.zones, 1), tools


def apart_of(instance: Instance) -> Apart:
    groups = instance.restrictions.apart if instance.restrictions else ()
    lists: list[list[int]] = [[] for _ in instance.tasks]
    for index, group in enumerate(groups):
        for task in group:
            lists[task].append(index)
    return Apart(*_flat(lists), np.zeros(len(groups), dtype=np.int32))


def rules_of(instance: Instance, together: Groups, side: Ints, allowed: Ints, home: Ints) -> Rules:
    """For as many stations as are `allowed` robots."""
    zones, tools = kinds_of(instance)
    given = instance.restrictions.stations if instance.restrictions else ()
    listed = [one[: bisect_right(one, len(allowed))] for one in given or [()] * len(side)]
    for task, station in enumerate(home.tolist()):
        if station >= 0 and instance.locked and instance.locked[task]:
            may_stay = station + 1 in listed[task] or not listed[task]
            listed[task] = (station + 1 if may_stay else len(allowed) + 1,)
    start, numbers = _flat(listed)
    fixed = FixedStations(start, numbers - np.int32(1))
    return Rules((zones, apart_of(instance)), (tools,), (fixed,), together, side, allowed, home)


@inline
def is_moved(rules: Rules, task: int, station: int) -> bool:
    """One past the last task stands for none."""
    return task < len(rules.home) and 0 <= rules.home[task] != station


def concerned_tasks(rules: Rules) -> Ints:
    """Whether each task can clash with others."""
    concerned = np.zeros(len(rules.side), dtype=bool)
    for rule in (*rules.of_station, *rules.of_worker):
        concerned[rule._concerns()] = True
    return concerned


def groups_of(group: Ints, order: Ints) -> Groups:
    """From each task's group, and a workable order."""
    start = np.concatenate([[0], np.bincount(group).cumsum()])
    tasks = order[np.argsort(group[order], kind="stable")]
    return Groups(*(one.astype(np.int32) for one in (group, start, tasks)))


def _kinds(names: Sequence[str], most: int) -> Kinds:
    numbers = {name: kind for kind, name in enumerate(sorted(set(names) - {""}))}
    kind = [numbers.get(name, -1) for name in names] if len(numbers) > most else []
    return Kinds(np.array(kind, dtype=np.int32), most, np.zeros((2, len(kind) + 1), dtype=np.int32))


def _flat(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    start = np.cumsum([0, *map(len, lists)]).astype(np.int32)
    return start, np.fromiter(chain.from_iterable(lists), np.int32)
