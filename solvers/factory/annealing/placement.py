"""Trying a move out: the moved tasks' positions, and their places in a station's order."""

import math

from ...kernels.jit import inline
from ...kernels.model import Graph
from ...kernels.rng import below
from ..model.constraints import Constraints
from ..model.timing import Timing, link
from .draft_line import DraftLine, station_at


@inline
def send(
    draft: DraftLine, constraints: Constraints, count: int, task: int, new: int, with_unit: bool
) -> int:
    """Add a task to the `count` that move, perhaps with those at its station that must be with it.

    Those keep their leg, unless the task changes its own. Returns the new count.
    """
    old, unit, last = draft.position[task], constraints.unit[task], 2 * draft.stations - 1
    for entry in range(constraints.unit_start[unit], constraints.unit_start[unit + 1]):
        mate = constraints.unit_tasks[entry]
        at = draft.position[mate]
        if draft.origin[mate] < 0 and (mate == task or (with_unit and old in (at, last - at))):
            draft.moved[count], draft.origin[mate] = mate, at
            draft.position[mate] = new if at == old else last - new
            count += 1
    return count


@inline
def drag(draft: DraftLine, graph: Graph, count: int) -> int:
    """Take along the tasks that the moving ones would overtake, if they leave the same place."""
    index = 0
    while index < count:
        task, index = draft.moved[index], index + 1
        old, new = draft.origin[task], draft.position[task]
        start = graph.succ_start if new > old else graph.pred_start
        others = graph.succs if new > old else graph.preds
        for arc in range(start[task], start[task + 1]):
            other = others[arc]
            if draft.position[other] == old and draft.origin[other] < 0:
                draft.moved[count], draft.origin[other], draft.position[other] = other, old, new
                count += 1
    return count


@inline
def fill(
    draft: DraftLine, graph: Graph, timing: Timing, station: int, row: int, count: int
) -> bool:
    """List in a spare row a station's tasks after the move. False if no order can be had."""
    tasks, size = draft.tasks[row], 0
    for slot in range(draft.size[station]):
        tasks[size] = task = draft.tasks[station, slot]
        size += draft.origin[task] < 0
    for index in range(count):
        task = draft.moved[index]
        if station_at(draft, draft.position[task]) != station:
            continue
        slot = _slot(draft, graph, timing, row, size, task) if timing.ordered else size
        if slot < 0 or size + 1 == len(tasks):
            return False
        for later in range(size, slot, -1):
            tasks[later] = tasks[later - 1]
        tasks[slot] = task
        size += 1
    draft.size[row] = size
    return True


@inline
def _slot(draft: DraftLine, graph: Graph, timing: Timing, row: int, size: int, task: int) -> int:
    """Where precedence lets a task join an order: mostly for the least setup, else anywhere."""
    tasks, position, robot = draft.tasks[row], draft.position[task], draft.robot[row]
    _mark_kin(draft, graph, task, 1)
    first, last = 0, size
    for slot in range(size):
        other = tasks[slot]
        side = draft.kin[other] + draft.position[other] - position
        first = slot + 1 if side < 0 else first
        last = min(last, slot) if side > 0 else last
    _mark_kin(draft, graph, task, 0)
    if first >= last:
        return first if first == last else -1
    span = last - first + 1
    chosen = slot = first + below(draft.rng, span)
    least = math.inf
    for _ in range(span if below(draft.rng, 8) else 0):
        before, after = tasks[slot - 1 if slot else size - 1], tasks[slot if slot < size else 0]
        added = link(timing, before, task, robot, slot == 0)
        added += link(timing, task, after, robot, slot == size)
        added -= link(timing, before, after, robot, (slot == 0) | (slot == size))
        chosen, least = slot if added < least else chosen, min(added, least)
        slot = slot + 1 if slot < last else first
    return chosen


@inline
def _mark_kin(draft: DraftLine, graph: Graph, task: int, mark: int) -> None:
    for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
        draft.kin[graph.preds[arc]] = -mark
    for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
        draft.kin[graph.succs[arc]] = mark


@inline
def note_savings(draft: DraftLine, timing: Timing, station: int) -> None:
    """Record the setups on both sides of each task of a station."""
    tasks, size, robot = draft.tasks[station], draft.size[station], draft.robot[station]
    before = link(timing, tasks[size - 1], tasks[0], robot, True) if size else 0.0
    for slot in range(size):
        last = slot == size - 1
        after = link(timing, tasks[slot], tasks[0 if last else slot + 1], robot, last)
        draft.saving[tasks[slot]] = before + after
        before = after
