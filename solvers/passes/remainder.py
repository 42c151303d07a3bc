"""What a state leaves: the tasks that are ready, and the sums over all that are not done."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..kernels.jit import inline, unsigned
from ..kernels.model import Floats, Ints
from ..kernels.parts import violations
from ..kernels.tally import NOISE
from ..parts.draft import WORKER
from ..parts.station import Parts
from ..parts.tables import Tables
from .layout import ON_RETURN, StateLayout, has, robot_of, uses
from .question import Question

NEED, WORTH = range(2)  # the columns of `Scratch.left`


class Scratch(NamedTuple):
    """Room to work on one state."""

    ready: Ints  # twice each task that is ready, plus 1 for the return leg
    held: Ints  # [worker, slot]: its restricted tasks, after their number. A last row has all
    present: Ints  # for each unit, how many of its tasks the open station has
    left: Floats  # [task, 2]: its least need and its worth, on the robots left after this station
    spare: Ints  # those robots
    ahead: Floats  # [2, measure]: the least that the tasks left add, and room for a change of it
    workers: Any  # of WORKER


class Remainder(NamedTuple):
    """Sums over the tasks that a state leaves."""

    ready: int
    owed: int  # those that the open station must still take
    need: float  # on the robots that are left, the open station's included
    later_need: float  # without those
    worth: float
    shortest: float  # the least that any of them adds to the open station's time


def new_scratch(tables: Tables, question: Question) -> Scratch:
    tasks = tables.tasks
    return Scratch(
        ready=np.zeros(2 * tasks + 2, dtype=np.int64),
        held=np.zeros((tables.crew + 1, tasks + 2), dtype=np.int32),
        present=np.zeros(tasks, dtype=np.int32),
        left=np.zeros((tasks, 2)),
        spare=np.zeros(tables.robots, dtype=np.int64),
        ahead=np.zeros((2, len(question.bar.bound))),
        workers=np.zeros(tables.crew, dtype=WORKER),
    )


@inline
def is_due(question: Question, task: int, station: int) -> bool:
    """Whether this is the last station of the pass at which a task may be."""
    if question.backward:
        return bool(question.earliest[task] >= station > 0)
    return bool(question.latest[task] <= station < question.stations - 1)


@inline
def list_held(layout: StateLayout, unit: Ints, scratch: Scratch, key: Ints) -> None:
    """List the open station's restricted tasks, and mark their units."""
    held, everyone = scratch.held, scratch.held[layout.crew]
    for task in everyone[1 : 1 + everyone[0]]:
        scratch.present[unit[task]] = 0
    everyone[0] = 0
    for worker in range(layout.crew):
        held[worker, 0] = 0
        for word in range(layout.open_words):
            bits, task = key[layout.words + worker * layout.open_words + word], 64 * word
            while bits:
                if bits & 1:
                    held[worker, 0], everyone[0] = held[worker, 0] + 1, everyone[0] + 1
                    held[worker, held[worker, 0]] = everyone[everyone[0]] = task
                    scratch.present[unit[task]] += 1
                bits, task = bits >> 1 & (2**63 - 1), task + 1


@inline
def count_spare(question: Question, scratch: Scratch, key: Ints, recruit: int) -> None:
    """The machines that are left once the open station has its workers, and the recruit."""
    layout = question.layout
    if layout.ends_at == layout.counts_at:
        return
    for robot in range(len(scratch.spare)):
        scratch.spare[robot] = (
            question.counts[robot] - uses(layout, key, robot) - (robot == recruit)
        )
    for worker in range(layout.crew):
        if robot_of(layout, key, worker) >= 0:
            scratch.spare[robot_of(layout, key, worker)] -= 1


@inline
def survey(
    question: Question, parts: Parts, scratch: Scratch, key: Ints, depth: int, recruit: int
) -> Remainder:
    """List the tasks that are ready, and sum up all that are left."""
    layout, guide, timing, ahead = question.layout, question.guide, parts.timing, scratch.ahead[0]
    station = question.stations - 1 - depth if question.backward else depth
    robot = recruit if recruit >= 0 else max(robot_of(layout, key, 0), 0)
    ready = owed = 0
    need, later_need, worth, shortest = 0.0, 0.0, 0.0, math.inf
    for index in range(len(ahead)):
        ahead[index] = 0.0
    for task in range(len(question.unit)):
        if has(key, 0, task):
            continue
        later, likely = _later_need(question, scratch, task)
        slack = max(0, min(guide.due[task] - depth, len(guide.hurry) - 1))
        own = guide.worth[task] * (likely + guide.least_worth) + guide.hurry[slack]
        scratch.left[task, NEED], scratch.left[task, WORTH] = later, own
        # With one worker, no other robot has just been taken off the spare ones.
        here = question.need[task, robot if layout.crew == 1 else question.fastest[task, 0]]
        need, later_need, worth = need + min(later, here), later_need + later, worth + own
        shortest = min(shortest, timing.times[task, robot, 0])
        for index in range(len(ahead)):
            ahead[index] += question.bar.spend[task, index]
        owed += scratch.present[question.unit[task]] > 0 or is_due(question, task, station)
        ready = _list_ready(question, parts, scratch.ready, ready, key, task, station)
    shortest = shortest * (1 - NOISE) if len(timing.shares) * layout.crew == 1 else 0.0
    return Remainder(ready, owed, need, later_need * (1 - NOISE), worth, shortest)


@inline
def _later_need(question: Question, scratch: Scratch, task: int) -> tuple[float, float]:
    """A task's least need on the spare robots, and a likely one between that and the next best."""
    need = question.need
    if question.layout.ends_at == question.layout.counts_at:
        return need[task, question.fastest[task, 0]], need[task, question.fastest[task, 0]]
    best = beyond = 2 * question.limit
    found = False
    for robot in question.fastest[task]:
        if scratch.spare[robot] > 0:
            own = min(beyond, need[task, robot])
            best = min(best, own)
            if found or scratch.spare[robot] > 1:
                return best, best + question.guide.caution * (min(own, 2 * best) - best)
            found = True
    return best, best


@inline
def _list_ready(
    question: Question, parts: Parts, ready: Ints, count: int, key: Ints, task: int, station: int
) -> int:
    """Add the legs on which the open station can take a task now, and return the new count."""
    graph, on_return = parts.graph, key[question.layout.crew_at] & ON_RETURN
    enters = not (question.backward or on_return)
    enters = enters and _all_done(key, graph.pred_start, graph.preds, task)
    returns = question.backward or (question.u_line and (parts.timing.has_setups or not enters))
    returns = returns and _all_done(key, graph.succ_start, graph.succs, task)
    if (enters or returns) and not violations(parts.rules.of_task, task, station):
        ready[count], count = 2 * task, count + enters
        ready[count], count = 2 * task + 1, count + returns
    return count


@inline
def _all_done(key: Ints, start: Ints, others: Ints, task: int) -> bool:
    for arc in range(start[task], start[task + 1]):  # noqa: SIM110
        if not has(key, 0, others[unsigned(arc)]):
            return False
    return True
