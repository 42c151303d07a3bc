"""Precedence graphs over tasks 0..n-1."""

import heapq
from collections.abc import Sequence

Arcs = Sequence[tuple[int, int]]


def successor_lists(size: int, arcs: Arcs) -> list[list[int]]:
    """The direct successors of each task."""
    successors: list[list[int]] = [[] for _ in range(size)]
    for before, after in arcs:
        successors[before].append(after)
    return successors


def topological_order(size: int, arcs: Arcs) -> list[int]:
    """A workable order, lowest task first. Tasks on or behind a cycle are left out."""
    successors = successor_lists(size, arcs)
    waiting = [0] * size
    for _, after in arcs:
        waiting[after] += 1
    ready = [task for task in range(size) if not waiting[task]]
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for after in successors[order[-1]]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, after)
    return order


def find_cycle(size: int, arcs: Arcs) -> list[int]:
    """One cycle, from its lowest task round to that task again; empty if there is none."""
    stuck = set(range(size)).difference(topological_order(size, arcs))
    if not stuck:
        return []
    # Every stuck task waits for a stuck task, so walking backwards must come round.
    waits_for = {after: before for before, after in arcs if before in stuck}
    step_of: dict[int, int] = {}
    task = min(stuck)
    while task not in step_of:
        step_of[task] = len(step_of)
        task = waits_for[task]
    cycle = list(step_of)[step_of[task] :][::-1]
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[: first + 1]


def followers(size: int, arcs: Arcs) -> list[int]:
    """For each task, all its direct and indirect successors as a bit set."""
    successors = successor_lists(size, arcs)
    closure = [0] * size
    for task in reversed(topological_order(size, arcs)):
        for after in successors[task]:
            closure[task] |= closure[after] | 1 << after
    return closure


def direct_arcs(size: int, arcs: Arcs) -> list[tuple[int, int]]:
    """The arcs that do not follow from others."""
    later, indirect = followers(size, arcs), [0] * size
    for before, after in arcs:
        indirect[before] |= later[after]
    return [(before, after) for before, after in arcs if not indirect[before] >> after & 1]


def f_ratio(size: int, arcs: Arcs) -> float:
    """The share of task pairs that precedence leaves unordered: 1 with no arcs, 0 for a chain."""
    if size < 2:
        return 1.0
    ordered = sum(bits.bit_count() for bits in followers(size, arcs))
    return 1 - ordered / (size * (size - 1) / 2)
