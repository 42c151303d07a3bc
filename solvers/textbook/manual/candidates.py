"""The tasks that the next station might take, and the times that they can add up to.

Candidates are listed depth first, so each is followed by those that it was the last to free. To
pass over a task is then to skip that stretch, and a knapsack over this forest tells which station
times can still be reached from each place. It ignores only the arcs outside the forest.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, routine
from ...kernels.model import Ints
from .task_data import Tasks

_MOST_TICKS = 2**15  # in a row of sums; beyond them only its total is known


class Candidates(NamedTuple):
    """The front's candidates, then the back's."""

    task: Ints
    skip: Ints  # [place], the first place that does not depend on it
    total: Ints  # [place], the time of all candidates from there on
    sums: Ints  # [place], a bit for each time that candidates from there on add up to
    placed: Ints  # [task], whether it is finished or in the load
    waiting: Ints  # [task], for how many tasks that are not yet listed
    head: Ints  # [task], the longest chain of unfinished tasks up to it
    stack: Ints


def new_candidates(tasks: Tasks) -> Candidates:
    size = len(tasks.time)
    words = min(tasks.target // 64 + 1, _MOST_TICKS // 64)
    return Candidates(
        task=np.empty(2 * size, np.int64),
        skip=np.empty(2 * size, np.int64),
        total=np.empty(2 * size + 1, np.int64),
        sums=np.empty((2 * size + 1, words), np.uint64),
        placed=np.empty(size, np.uint8),
        waiting=np.empty(size, np.int64),
        head=np.empty(size, np.int64),
        stack=np.empty(2 * size, np.int64),
    )


@routine
def list_candidates(tasks: Tasks, found: Candidates, end: int, count: int) -> int:
    """List those at one end, from place `count` on. Returns the place after the last."""
    start, waits, order, _ = tasks.precedence
    stack, depth = found.stack, 0
    for task in order[end]:
        if not found.placed[task]:
            waiting = 0
            for arc in range(start[end, task], start[end, task + 1]):
                waiting += found.placed[waits[end, arc]] == 0
            found.waiting[task], found.head[task] = waiting, 0
            stack[depth] = task
            depth += waiting == 0
    while depth:
        depth -= 1
        task = stack[depth]
        if task < 0:  # the mark that ends a stretch
            found.skip[~task] = count
            continue
        head = found.head[task] + tasks.time[task]
        if head > tasks.target:
            continue
        found.task[count], stack[depth] = task, ~count
        count, depth = count + 1, depth + 1
        for arc in range(start[1 - end, task], start[1 - end, task + 1]):
            freed = waits[1 - end, arc]
            if not found.placed[freed]:
                found.head[freed] = max(found.head[freed], head)
                found.waiting[freed] -= 1
                stack[depth] = freed
                depth += found.waiting[freed] == 0
    return count


@routine
def add_up(tasks: Tasks, found: Candidates, first: int, last: int) -> None:
    """Fill in the sums for the places from `first` to `last`."""
    words = found.sums.shape[1]
    for word in range(words):
        found.sums[last, word] = word == 0
    found.total[last] = 0
    for place in range(last - 1, first - 1, -1):
        time = tasks.time[found.task[place]]
        found.total[place] = found.total[place + 1] + time
        sums, without, within = (
            found.sums[place],
            found.sums[found.skip[place]],
            found.sums[place + 1],
        )
        shift, up, down = min(time >> 6, words), np.uint64(time & 63), np.uint64(63 - (time & 63))
        for word in range(min(shift + 1, words)):
            sums[word] = without[word]
        if shift < words:
            sums[shift] |= within[0] << up
        # Slices that start at 0 let the compiler use vectors.
        sums, without, above = sums[shift + 1 :], without[shift + 1 :], within[1:]
        for word in range(len(sums)):
            sums[word] = without[word] | above[word] << up | within[word] >> down >> np.uint64(1)


@inline
def can_add(found: Candidates, place: int, least: int, most: int) -> bool:
    """False only if no candidates from a place on take from `least` to `most` ticks together."""
    if least > most or least > found.total[place]:
        return False
    if least <= 0 or most >> 6 >= found.sums.shape[1]:
        return True
    word = most >> 6
    bits = found.sums[place, word] & ~np.uint64(0) >> np.uint64(63 - (most & 63))
    while word > least >> 6:
        if bits:
            return True
        word -= 1
        bits = found.sums[place, word]
    return bits >> np.uint64(least & 63) != 0
