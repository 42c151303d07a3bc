"""Random lines to start from, and the positions that fixed stations leave each task."""

import numpy as np

from ...kernels.jit import inline, kernel
from ...kernels.model import Graph, Ints
from ...kernels.rng import Rng, below
from ...problems.line import Assignment
from ..model.constraints import Constraints, misplacement
from ..model.problem_tables import ProblemTables


def position_ranges(tables: ProblemTables, stations: int) -> Ints:
    """Each task's first and last position; all positions if so few stations leave some none."""
    ranges = np.tile([0, stations * (1 + tables.u_line) - 1], (tables.tasks, 1))
    if not tables.problem.instance.restrictions:
        return ranges
    narrow = ranges.copy()
    _narrow(tables.graph, tables.constraints, stations, narrow, narrow[:0, 0].copy())
    return narrow if (narrow[:, 0] <= narrow[:, 1]).all() else ranges


def random_line(tables: ProblemTables, stations: int, one_leg: bool, rng: Rng) -> Assignment:
    """A random workable order, cut into even parts as far as the fixed stations allow."""
    order, waiting, position = np.zeros((3, tables.tasks), dtype=np.int64)
    _shuffle(tables.graph, order, waiting, rng)
    positions = stations * (1 + (tables.u_line and not one_leg))
    position[order] = (np.arange(tables.tasks) + 0.5) * positions / tables.tasks
    if tables.problem.instance.restrictions:
        ranges = position_ranges(tables, stations)
        _narrow(tables.graph, tables.constraints, stations, ranges, position)
        if (ranges[:, 0] <= ranges[:, 1]).all():
            position = position.clip(ranges[:, 0], ranges[:, 1])
    return Assignment(position, np.zeros(stations, dtype=np.int64), order=order)


@inline
def _may_be(constraints: Constraints, stations: int, task: int, position: int) -> bool:
    station = min(position, 2 * stations - 1 - position)
    within = constraints.earliest[task] <= station <= constraints.latest[task]
    return within and not misplacement(constraints, task, station)


@kernel
def _narrow(
    graph: Graph, constraints: Constraints, stations: int, ranges: Ints, wanted: Ints
) -> None:
    """Raise each first position, and then lower each last, to one that the task may have.

    If positions are `wanted`, each fixed task is left only the one nearest to its own.
    """
    for task in graph.order:
        first, last = ranges[task, 0], ranges[task, 1]
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            first = max(first, ranges[graph.preds[arc], 0])
        while first <= last and not _may_be(constraints, stations, task, first):
            first += 1
        if len(wanted) and constraints.place_start[task] < constraints.place_start[task + 1]:
            for other in range(first + 1, last + 1):
                nearer = abs(other - wanted[task]) < abs(first - wanted[task])
                first = other if nearer and _may_be(constraints, stations, task, other) else first
            last = min(last, first)
        ranges[task, 0], ranges[task, 1] = first, last
    for step in range(len(graph.order) - 1, -1, -1):
        task = graph.order[step]
        last = ranges[task, 1]
        for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
            last = min(last, ranges[graph.succs[arc], 1])
        while last >= ranges[task, 0] and not _may_be(constraints, stations, task, last):
            last -= 1
        ranges[task, 1] = last


@kernel
def _shuffle(graph: Graph, order: Ints, waiting: Ints, rng: Rng) -> None:
    count = 0
    for task in range(len(order)):
        waiting[task] = graph.pred_start[task + 1] - graph.pred_start[task]
        if waiting[task] == 0:
            order[count] = task
            count += 1
    for step in range(len(order)):
        pick = step + below(rng, count - step)
        task = order[pick]
        order[pick], order[step] = order[step], task
        for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
            waiting[graph.succs[arc]] -= 1
            if waiting[graph.succs[arc]] == 0:
                order[count] = graph.succs[arc]
                count += 1
