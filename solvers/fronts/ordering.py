"""Dou's indirect encoding of a sequence: of the tasks that are ready, the highest priority is next.

On a U line a task is also ready once all its successors are placed, and then takes the return leg.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, routine
from ..kernels.model import Floats, Graph, Ints

_TASK_BITS = 20  # a heap entry is a priority with the task in its last bits


class Ordering(NamedTuple):
    """`sequence` is the result. A task takes the return leg if `preds_left` stays above zero."""

    sequence: Ints
    preds_left: Ints
    succs_left: Ints
    heap: Ints


def new_ordering(tasks: int) -> Ordering:
    return Ordering(*np.zeros((4, tasks + 1), dtype=np.int64))


@routine
def order_tasks(graph: Graph, u_line: bool, priority: Floats, ordering: Ordering) -> None:
    """Fill `ordering` for priorities from 0 to 1."""
    sequence, preds_left, succs_left, heap = ordering
    tasks, size = len(graph.order), 0
    for task in range(tasks):
        preds_left[task] = graph.pred_start[task + 1] - graph.pred_start[task]
        succs_left[task] = graph.succ_start[task + 1] - graph.succ_start[task] if u_line else 1
        if preds_left[task] == 0 or succs_left[task] == 0:
            size = _push(heap, size, priority, task)
    for step in range(tasks):
        task = sequence[step] = heap[0] & (1 << _TASK_BITS) - 1
        size = _pop(heap, size)
        if preds_left[task] == 0:
            for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
                after = graph.succs[arc]
                if succs_left[after] >= 0:  # not yet placed
                    preds_left[after] -= 1
                    if preds_left[after] == 0 and succs_left[after] > 0:
                        size = _push(heap, size, priority, after)
        else:
            succs_left[task] = -1
            for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
                before = graph.preds[arc]
                succs_left[before] -= 1
                if succs_left[before] == 0 and preds_left[before] > 0:
                    size = _push(heap, size, priority, before)


@inline
def _push(heap: Ints, size: int, priority: Floats, task: int) -> int:
    entry, at = int(priority[task] * 2.0**40) << _TASK_BITS | task, size
    while at > 0 and heap[(at - 1) >> 1] < entry:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = entry
    return size + 1


@inline
def _pop(heap: Ints, size: int) -> int:
    size -= 1
    entry, at, child = heap[size], 0, 1
    while child < size:
        child += heap[child + 1] > heap[child]
        if heap[child] <= entry:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = entry
    return size
