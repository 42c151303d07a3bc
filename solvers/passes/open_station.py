"""The times of the station that a state is filling, a task at a time.

Of a worker's order only the two ends matter to what follows. The entry leg grows forwards at the
tail. Then the return leg of a U grows backwards at the head, from the station's last task on, so
its first task closes the ring of setups.
"""

import math
from typing import Any

from ..kernels.jit import inline
from ..kernels.model import Floats, Graph, Ints
from ..parts.station import MEAN, TIME, Dictation, dictated_robot
from ..parts.timing import Timing, mixed, setup
from .layout import BUSY, StateLayout, robot_of

_EMPTY, _ENTRY_ONLY, _RETURN_ONLY, _BOTH = range(4)
_BITS = 24
_MASK = 2**_BITS - 1

Link = tuple[int, int, bool]  # two tasks with a setup between them, and whether it is the return


@inline
def _unpacked(ends: int) -> tuple[int, int, int]:
    return ends >> 2 * _BITS, (ends >> _BITS) & _MASK, ends & _MASK


@inline
def _extended(ends: int, task: int, returning: bool) -> tuple[int, Link]:
    """An order's ends with one more task, and the link that this adds; of -1 for none."""
    legs, head, tail = _unpacked(ends)
    link = -1, -1, False
    if legs == _EMPTY:
        legs, head, tail = _RETURN_ONLY if returning else _ENTRY_ONLY, task, task
    elif returning:
        link, head = (task, head, legs == _ENTRY_ONLY), task
        legs = _BOTH if legs == _ENTRY_ONLY else legs
    else:
        link, tail = (tail, task, False), task
    return legs << 2 * _BITS | head << _BITS | tail, link


@inline
def _setup_of(timing: Timing, link: Link, robot: int) -> float:
    return setup(timing, link[0], link[1], robot, link[2]) if link[0] >= 0 else 0.0


@inline
def _last_setup(layout: StateLayout, timing: Timing, key: Ints, cell: int, robot: int) -> float:
    """The one that is missing from a worker's ring, from its tail to its head."""
    if not timing.has_setups:
        return 0.0
    legs, head, tail = _unpacked(key[layout.ends_at + cell])
    return setup(timing, tail, head, robot, legs != _BOTH) if legs != _EMPTY else 0.0


@inline
def join(
    layout: StateLayout,
    graph: Graph,
    timing: Timing,
    state: tuple[Ints, Floats],
    worker: int,
    task: int,
    returning: bool,
) -> None:
    """Give a worker that has its robot one more task."""
    (key, values), models = state, len(timing.shares)
    robot = robot_of(layout, key, worker)
    for model in range(models):
        cell, link = worker * models + model, (-1, -1, False)
        end = values[layout.ready_at + task * models + model] if layout.crew > 1 else 0.0
        if timing.needs[task, model]:
            if timing.has_setups:
                ends = key[layout.ends_at + cell]
                key[layout.ends_at + cell], link = _extended(ends, task, returning)
            before, time = _setup_of(timing, link, robot), timing.times[task, robot, model]
            end = max(end, values[layout.clock_at + cell] + before) + time
            values[layout.work_at + cell] += before + time
            values[layout.clock_at + cell] = end
            for rival in range((layout.variances_at - layout.rivals_at) // models):
                own = _setup_of(timing, link, rival) + timing.times[task, rival, model]
                values[layout.rivals_at + rival * models + model] += own
            for row in range((layout.ready_at - layout.variances_at) // models):
                variance = timing.variances[task, row - 1 if row else robot, model]
                values[layout.variances_at + row * models + model] += variance
        if layout.crew > 1:
            _release(layout, graph, values, task, (model, models), end)


@inline
def _release(
    layout: StateLayout, graph: Graph, values: Floats, task: int, model: tuple[int, int], end: float
) -> None:
    """A task's successors can start at its end. No task starts before some worker is free."""
    (index, models), free = model, math.inf
    ready = values[layout.ready_at + index :: models]
    ready[task] = 0.0
    for after in graph.succs[graph.succ_start[task] : graph.succ_start[task + 1]]:
        ready[after] = max(ready[after], end)
    for worker in range(layout.crew):
        free = min(free, values[layout.clock_at + worker * models + index])
    for other in range(len(ready)):
        ready[other] = max(ready[other], free)


@inline
def margin_in(layout: StateLayout, values: Floats, cell: int) -> float:
    """What a confidence adds to a time, from a cell among the variances."""
    uncertain = layout.ready_at > layout.variances_at
    return math.sqrt(values[layout.variances_at + cell]) if uncertain else 0.0


@inline
def time_in(timing: Timing, values: Floats, start: int) -> tuple[float, float]:
    """The time that the models' cells make, and their mean."""
    time = mean = 0.0
    for model in range(len(timing.shares)):
        time = mixed(timing, time, model, values[start + model])
        mean += timing.shares[model] * values[start + model]
    return time, mean


@inline
def finish(layout: StateLayout, timing: Timing, key: Ints, values: Floats, workers: Any) -> float:
    """Measure the workers of a station that takes no more tasks, and return its time."""
    models, time = len(timing.shares), 0.0
    for index, worker in enumerate(workers):
        worker.robot, worker.time, worker.mean = robot_of(layout, key, index), 0.0, 0.0
        worker.tasks = key[layout.crew_at + index] & BUSY
    for model in range(models):
        slowest = 0.0
        for index, worker in enumerate(workers):
            cell = index * models + model
            last = _last_setup(layout, timing, key, cell, worker.robot)
            work, margin = values[layout.work_at + cell] + last, margin_in(layout, values, model)
            slowest = max(slowest, values[layout.clock_at + cell] + last + margin)
            worker.time = mixed(timing, worker.time, model, work + margin)
            worker.mean += timing.shares[model] * work
        time = mixed(timing, time, model, slowest)
    return time


@inline
def has_dictated_robot(
    layout: StateLayout,
    timing: Timing,
    dictation: Dictation,
    state: tuple[Ints, Floats],
    allowed: Ints,
) -> bool:
    """Whether a finished station has a robot that the objective allows."""
    (key, values), models = state, len(timing.shares)
    for rival in range(len(dictation.power)):
        time = mean = 0.0 if allowed[rival] else math.inf
        for model in range(models):
            own = values[layout.rivals_at + rival * models + model]
            own += _last_setup(layout, timing, key, model, rival)
            margin = margin_in(layout, values, (1 + rival) * models + model)
            time, mean = mixed(timing, time, model, own + margin), mean + timing.shares[model] * own
        dictation.works[rival, TIME], dictation.works[rival, MEAN] = time, mean
    robot = robot_of(layout, key, 0)
    return not len(dictation.power) or dictated_robot(dictation, robot) == robot
