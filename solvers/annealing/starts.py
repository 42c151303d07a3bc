"""Lines to start from, and the positions that fixed stations leave each task."""

import numpy as np

from ..kernels.jit import inline, kernel, wide
from ..kernels.model import Graph, Ints
from ..kernels.parts import violations
from ..kernels.rng import Rng, below
from ..kernels.scoring import station_at
from ..parts.domains import Domains
from ..parts.rules import Rules
from ..parts.tables import Tables
from ..problems.line import Assignment


def reach_of(tables: Tables, rules: Rules, stations: int, position: Ints) -> Ints:
    """Each task's first and last position; all positions if a given line is not within those."""
    whole = _all_positions(tables, stations)
    reach = _narrowed(tables, rules, stations, whole.copy(), position[:0])
    return reach if ((reach[:, 0] <= position) & (position <= reach[:, 1])).all() else whole


def fresh_line(tables: Tables, rules: Rules, stations: int, one_leg: bool, rng: Rng) -> Assignment:
    """Today's line, or a random order in even parts, as far as the fixed stations allow."""
    order, waiting, position = np.zeros((3, tables.tasks), dtype=np.int32)
    _shuffle(tables.parts.graph, order, waiting, rng)
    positions = stations * (1 + (tables.u_line and not one_leg))
    position[order] = (np.arange(tables.tasks) + 0.5) * positions / tables.tasks
    side, turn = rules.side, np.argsort(order)[tables.domains.group] % tables.crew
    if len(rules.home):
        _go_home(tables, rules.home, stations, position, turn)
    reach = _narrowed(tables, rules, stations, _all_positions(tables, stations), position[:0])
    reach = _narrowed(tables, rules, stations, reach, position)
    if (reach[:, 0] <= reach[:, 1]).all():
        position = position.clip(reach[:, 0], reach[:, 1])
    position = position * tables.crew + np.where(side < 0, turn, side)
    return Assignment(position, np.zeros(stations * tables.crew, dtype=np.int64), order=order)


def _go_home(tables: Tables, home: Ints, stations: int, position: Ints, side: Ints) -> None:
    """A task that has no home, or comes too early there, goes to where its predecessors end."""
    instance, start, graph = tables.problem.instance, tables.problem.start, tables.parts.graph
    assert start
    number = {name: task for task, name in enumerate(instance.tasks)}
    position[:] = np.where(home < stations, home, -1)
    for index, worker in enumerate(start.workers):
        side[[number[name] for name in worker.tasks]] = index % tables.crew
        for task in map(number.__getitem__, worker.exit_tasks if tables.u_line else ()):
            position[task] = 2 * stations - 1 - position[task] if position[task] >= 0 else -1
    for task in graph.order:
        before = graph.preds[graph.pred_start[task] : graph.pred_start[task + 1]]
        position[task] = position[before].max(initial=max(0, position[task]))


def _all_positions(tables: Tables, stations: int) -> Ints:
    reach = np.zeros((tables.tasks, 2), dtype=np.int32)
    reach[:, 1] = stations * (1 + tables.u_line) - 1
    return reach


def _narrowed(tables: Tables, rules: Rules, stations: int, reach: Ints, wanted: Ints) -> Ints:
    if tables.problem.instance.restrictions or len(rules.home):
        _narrow(tables.parts.graph, rules, tables.domains, stations, reach, wanted)
    return reach


@inline
def _may_be(rules: Rules, domains: Domains, stations: int, task: int, position: int) -> bool:
    station = station_at(position, stations)
    within = domains.earliest[task] <= station <= domains.latest[task]
    return within and not violations(rules.of_task, task, station)


@kernel
def _narrow(
    graph: Graph, rules: Rules, domains: Domains, stations: int, reach: Ints, wanted: Ints
) -> None:
    """Raise each first position, and then lower each last, to one that the task may have.

    If positions are `wanted`, each fixed task is left only the one nearest to its own.
    """
    for task in graph.order:
        first, last = wide(reach[task, 0]), wide(reach[task, 1])
        for before in graph.preds[graph.pred_start[task] : graph.pred_start[task + 1]]:
            first = max(first, reach[before, 0])
        while first <= last and not _may_be(rules, domains, stations, task, first):
            first += 1
        if len(wanted) and violations(rules.of_task, task, -1):
            for other in range(first + 1, last + 1):
                nearer = abs(other - wanted[task]) < abs(first - wanted[task])
                first = (
                    other if nearer and _may_be(rules, domains, stations, task, other) else first
                )
            last = min(last, first)
        reach[task, 0], reach[task, 1] = first, last
    for task in graph.order[::-1]:
        last = wide(reach[task, 1])
        for after in graph.succs[graph.succ_start[task] : graph.succ_start[task + 1]]:
            last = min(last, reach[after, 1])
        while last >= reach[task, 0] and not _may_be(rules, domains, stations, task, last):
            last -= 1
        reach[task, 1] = last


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
