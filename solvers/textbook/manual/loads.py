"""Lists a station's loads within a band of idle time, depth first over the candidates.

Both dominance rules act as limits on the idle time, and so cut off whole branches. A ready task
that is passed over must not fit the idle time (maximal loads). Nor may it fit in place of a task
that it dominates: one that is no longer, and holds up no other followers (Jackson's rule).
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, routine
from ...kernels.model import Ints
from ..stations.states import lowest_bit
from .candidates import Candidates, can_add
from .nodes import holds
from .task_data import Tasks

# The fields of `Load.at`. The back's candidates start at place TURNING, and all end at LAST.
PLACE, ROOM, LEAST_IDLE, MOST_IDLE, SIZE, PASSES, TURNING, LAST, STEPS = range(9)
# Why the listing returns.
LISTED, PAUSED, ENDED = range(3)


class Load(NamedTuple):
    """The load in hand. On a U, the front's tasks are on the entry leg and the back's return."""

    taken: Ints  # [i], the place of its i-th task, and MOST_IDLE and PASSES before that
    passes: Ints  # the places of the ready tasks that were passed over
    passed: Ints  # [end], a bit for each of those tasks
    spare: Ints  # [k], how much of its capacity for a weight the station may leave unused
    at: Ints


def new_load(tasks: Tasks) -> Load:
    size = len(tasks.time)
    return Load(
        taken=np.empty((size, 3), np.int64),
        passes=np.empty(2 * size, np.int64),
        passed=np.zeros((2, -(-size // 64)), np.int64),
        spare=np.empty(len(tasks.capacity), np.int64),
        at=np.zeros(STEPS + 1, np.int64),
    )


@routine
def begin(tasks: Tasks, load: Load, first: int, least_idle: int, most_idle: int) -> None:
    at = load.at
    at[PLACE], at[ROOM], at[SIZE], at[PASSES] = first, tasks.target, 0, 0
    at[LEAST_IDLE], at[MOST_IDLE] = least_idle, most_idle
    for word in range(load.passed.shape[1]):
        load.passed[0, word] = load.passed[1, word] = 0


@routine
def resume(tasks: Tasks, found: Candidates, load: Load, node: Ints, row: int, place: int) -> None:
    """Go from the beginning to the place where a listing paused, with the tasks of a row."""
    while load.at[PLACE] < place:
        _step(tasks, found, load, holds(node, row, found.task[load.at[PLACE]]))


@routine
def next_load(tasks: Tasks, found: Candidates, load: Load, steps: int) -> int:
    """Go on to a whole load, or until `at[STEPS]` reaches `steps`."""
    at = load.at
    while True:
        at[STEPS] += 1
        if not can_add(found, at[PLACE], at[ROOM] - at[MOST_IDLE], at[ROOM] - at[LEAST_IDLE]):
            if at[SIZE] == 0:
                return ENDED
            _take_back(tasks, found, load)
        elif at[PLACE] == at[LAST]:
            at[MOST_IDLE] = -1  # so that the next call moves on
            return LISTED
        elif at[STEPS] >= steps:
            return PAUSED
        else:
            _step(tasks, found, load, True)


@inline
def _step(tasks: Tasks, found: Candidates, load: Load, wanted: bool) -> None:
    at, start, waits = load.at, tasks.precedence.start, tasks.precedence.waits
    place = at[PLACE]
    task, end = found.task[place], int(place >= at[TURNING])
    # On a U, a task that could have entered has had its turn.
    ready = not found.placed[task] and not load.passed[0, task >> 6] >> (task & 63) & 1
    for arc in range(start[end, task], start[end, task + 1]):
        ready &= found.placed[waits[end, arc]] != 0
    if not ready:
        at[PLACE] = found.skip[place]
    elif wanted and tasks.time[task] <= at[ROOM] - at[LEAST_IDLE]:
        _take(tasks, found, load, place, task, end)
    else:
        _pass_over(tasks, found, load, place)


@inline
def _take(tasks: Tasks, found: Candidates, load: Load, place: int, task: int, end: int) -> None:
    at, time = load.at, tasks.time[task]
    size, most = at[SIZE], at[MOST_IDLE]
    load.taken[size, 0], load.taken[size, 1], load.taken[size, 2] = place, most, at[PASSES]
    for word in range(load.passed.shape[1]):
        harder = tasks.precedence.harder[end, task, word] & load.passed[end, word]
        while harder:
            most = min(most, tasks.time[64 * word + lowest_bit(harder)] - time - 1)
            harder &= harder - 1
    found.placed[task] = 1
    at[PLACE], at[SIZE], at[ROOM], at[MOST_IDLE] = place + 1, size + 1, at[ROOM] - time, most


@inline
def _pass_over(tasks: Tasks, found: Candidates, load: Load, place: int) -> None:
    at, task = load.at, found.task[place]
    end, time = int(place >= at[TURNING]), tasks.time[task]
    most = min(at[MOST_IDLE], time - 1)
    for index in range(at[SIZE]):
        other = found.task[load.taken[index, 0]]
        same_leg = (load.taken[index, 0] >= at[TURNING]) == end
        if same_leg & tasks.precedence.harder[end, other, task >> 6] >> (task & 63) & 1:
            most = min(most, time - tasks.time[other] - 1)
    load.passes[at[PASSES]] = place
    load.passed[end, task >> 6] |= 1 << (task & 63)
    at[PLACE], at[PASSES], at[MOST_IDLE] = found.skip[place], at[PASSES] + 1, most


@inline
def _take_back(tasks: Tasks, found: Candidates, load: Load) -> None:
    """Pass over the task that was taken last, instead."""
    at, size = load.at, load.at[SIZE] - 1
    for index in range(load.taken[size, 2], at[PASSES]):
        task = found.task[load.passes[index]]
        load.passed[int(load.passes[index] >= at[TURNING]), task >> 6] &= ~(1 << (task & 63))
    place = load.taken[size, 0]
    found.placed[found.task[place]] = 0
    at[SIZE], at[MOST_IDLE], at[PASSES] = size, load.taken[size, 1], load.taken[size, 2]
    at[ROOM] += tasks.time[found.task[place]]
    _pass_over(tasks, found, load, place)
