"""Carrying a move out on trial: which tasks go along, and where each stands in its new order."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, unsigned, wide
from ..kernels.model import Ints
from ..kernels.rng import below
from ..parts.draft import Draft, tasks_at
from ..parts.rules import Groups, members_of
from ..parts.station import Parts, is_on_its_side
from ..parts.timing import setup
from .walk import Move, Walk, free_positions


class Movers(NamedTuple):
    """The tasks that the move on trial has sent."""

    tasks: Ints
    position: Ints  # by task: the one that it comes from, and -1 for those that stay
    worker: Ints  # the same
    kin: Ints  # scratch: -1 and 1 for the predecessors and successors of a task being placed


def new_movers(tasks: int) -> Movers:
    listed, position, worker = np.full((3, tasks), -1, dtype=np.int32)
    return Movers(listed, position, worker, np.zeros(tasks, dtype=np.int8))


@inline
def send(walk: Walk, parts: Parts, units: Groups, movers: Movers, move: Move) -> int:
    """Give the tasks of a move their new positions and workers, and return how many they are."""
    draft, count = walk.draft, 0
    for task, new, there in (
        (move.task, move.position, move.there),
        (move.partner, move.back, move.here),
    ):
        if task == len(walk.slot) or movers.position[task] >= 0:
            continue
        old, here, group = draft.position[task], draft.worker[task], parts.rules.together.group
        count = _send_one(draft, movers, count, task, new, there)
        mirror = 2 * draft.stations - 1
        for mate in members_of(units, task) if move.with_units else movers.tasks[:0]:
            at, worker = draft.position[mate], draft.worker[mate]
            if movers.position[mate] < 0 and worker // draft.crew == here // draft.crew:
                # A mate keeps its leg unless the task changes its own, and its side likewise.
                side = (there if group[mate] == group[task] else worker) % draft.crew
                goal = there - there % draft.crew + side
                count = _send_one(
                    draft, movers, count, mate, new if at == old else mirror - new, goal
                )
    return _drag(walk, movers, count) if move.pushes else count


@inline
def _send_one(draft: Draft, movers: Movers, count: int, task: int, new: int, worker: int) -> int:
    movers.tasks[count] = task
    movers.position[task], draft.position[task] = draft.position[task], new
    movers.worker[task], draft.worker[task] = draft.worker[task], worker
    return count + 1


@inline
def _drag(walk: Walk, movers: Movers, count: int) -> int:
    """Take along the tasks that the moving ones would overtake, if they leave the same place."""
    draft, graph, index = walk.draft, walk.graph, 0
    while index < count:
        task, index = movers.tasks[index], index + 1
        old, new = movers.position[task], draft.position[task]
        first = draft.worker[task] - draft.worker[task] % draft.crew
        start = graph.succ_start if new > old else graph.pred_start
        others = graph.succs if new > old else graph.preds
        for other in others[start[task] : start[task + 1]]:
            if draft.position[other] == old and movers.position[other] < 0:
                worker = first + draft.worker[other] % draft.crew
                count = _send_one(draft, movers, count, other, new, worker)
    return count


@inline
def exchange(draft: Draft, movers: Movers, moved: Ints) -> None:
    """Put the moved tasks where they came from; a second call puts them back."""
    for task in moved:
        draft.position[task], movers.position[task] = movers.position[task], draft.position[task]
        draft.worker[task], movers.worker[task] = movers.worker[task], draft.worker[task]


@inline
def is_workable(walk: Walk, parts: Parts, moved: Ints) -> bool:
    """Whether the moved tasks keep their precedence and their sides."""
    draft, workable = walk.draft, True
    for task in moved:
        earliest, latest = free_positions(walk, task)
        workable &= earliest <= draft.position[task] <= latest
        workable &= is_on_its_side(draft, parts.rules, task)
    return workable


@inline
def relist(walk: Walk, parts: Parts, movers: Movers, moved: Ints, station: int) -> bool:
    """List a station's tasks after the move. False if no order can be had."""
    draft, size = walk.draft, 0
    tasks, first = draft.tasks[station], station * draft.crew
    for slot in range(draft.size[station]):
        tasks[size] = task = tasks[slot]
        size += movers.position[unsigned(task)] < 0
    draft.size[station] = size
    for task in moved:
        if not first <= draft.worker[task] < first + draft.crew:
            continue
        slot = size
        if parts.timing.has_setups or draft.crew > 1:
            slot = _slot_for(walk, parts, movers, station, task)
        if slot < 0 or size + 1 == len(tasks):
            return False
        for later in range(size, slot, -1):
            tasks[later] = tasks[later - 1]
        tasks[slot] = task
        draft.size[station] = size = size + 1
    return True


@inline
def _slot_for(walk: Walk, parts: Parts, movers: Movers, station: int, task: int) -> int:
    """Where precedence lets a task join an order: mostly for the least setup, else anywhere."""
    draft, tasks, timing = walk.draft, tasks_at(walk.draft, station), parts.timing
    first, last = _free_slots(walk, movers, tasks, task)
    if first >= last:
        return first if first == last else -1
    span, robot, least = last - first + 1, draft.workers[draft.worker[task]].robot, math.inf
    chosen = slot = first + below(walk.rng, span)
    for _ in range(span if timing.has_setups and below(walk.rng, 8) else 0):
        before, opens = _neighbour(draft, tasks, task, slot - 1, -1)
        after, closes = _neighbour(draft, tasks, task, slot, 1)
        added = setup(timing, before, task, robot, opens) + setup(
            timing, task, after, robot, closes
        )
        added -= setup(timing, before, after, robot, opens | closes)
        chosen, least = slot if added < least else chosen, min(added, least)
        slot = slot + 1 if slot < last else first
    return chosen


@inline
def _free_slots(walk: Walk, movers: Movers, tasks: Ints, task: int) -> tuple[int, int]:
    """After its predecessors and the earlier leg, and before its successors and the later."""
    graph, position, first, last = walk.graph, walk.draft.position, 0, len(tasks)
    before = graph.preds[graph.pred_start[task] : graph.pred_start[task + 1]]
    after = graph.succs[graph.succ_start[task] : graph.succ_start[task + 1]]
    _mark(movers.kin, before, after, 1)
    for slot, other in enumerate(tasks):
        order = movers.kin[unsigned(other)] + position[unsigned(other)] - position[task]
        first = slot + 1 if order < 0 else first
        last = min(last, slot) if order > 0 else last
    _mark(movers.kin, before, after, 0)
    return first, last


@inline
def _mark(kin: Ints, before: Ints, after: Ints, mark: int) -> None:
    for other in before:
        kin[unsigned(other)] = -mark
    for other in after:
        kin[unsigned(other)] = mark


@inline
def _neighbour(draft: Draft, tasks: Ints, task: int, slot: int, step: int) -> tuple[int, bool]:
    """The next task of the same worker from a slot on, and whether it lies round the end."""
    wraps = False
    for _ in range(len(tasks)):
        if not 0 <= slot < len(tasks):
            slot, wraps = slot - step * len(tasks), True
        if draft.crew == 1 or draft.worker[tasks[slot]] == draft.worker[task]:
            return wide(tasks[slot]), wraps
        slot += step
    return wide(task), True
