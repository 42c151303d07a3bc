"""What a state leaves: the tasks that are ready, and the sums over all that are not done."""

import math
from typing import NamedTuple

from ...kernels.jit import inline
from ...kernels.model import Floats, Graph, Ints
from ..model.constraints import Constraints, misplacement
from ..model.timing import NOISE, Timing
from .pass_goal import PassGoal, uses

ON_RETURN = 1 << 32  # in a key's last word, beside the robot
NEED, WORTH = range(2)  # the columns of `Scratch.left`


class Scratch(NamedTuple):
    """Room to work on one state."""

    moves: Ints  # twice each ready task, plus 1 for the return leg
    held: Ints  # the open station's tasks that have a restriction
    present: Ints  # for each unit, 1 if the open station has some of it
    left: Floats  # [task, 2]: its least need and its worth, on the robots left after this station
    spare: Ints  # those robots
    load: Floats
    counters: Ints


class Remainder(NamedTuple):
    """Sums over the tasks that a state leaves."""

    moves: int
    owed: int  # those that the open station must still take
    need: float  # on the robots that are left, the open station's included
    later_need: float  # without that one
    worth: float
    shortest: float
    spend: tuple[float, float, float]


@inline
def _has(key: Ints, start: int, task: int) -> bool:
    return bool(key[start + (task >> 6)] >> (task & 63) & 1)


@inline
def is_due(goal: PassGoal, constraints: Constraints, task: int, station: int) -> bool:
    """Whether this is the last station of the pass at which a task may be."""
    if goal.backward:
        return bool(constraints.earliest[task] >= station > 0)
    return bool(constraints.latest[task] <= station < goal.stations - 1)


@inline
def list_held(goal: PassGoal, constraints: Constraints, scratch: Scratch, key: Ints) -> int:
    """List the open station's restricted tasks, mark their units, and return how many."""
    held = 0
    if goal.layout.counts_at > goal.layout.open_at:
        scratch.present[:] = 0
        for task in range(len(constraints.unit)):
            if _has(key, goal.layout.open_at, task):
                scratch.held[held], scratch.present[constraints.unit[task]] = task, 1
                held += 1
    return held


@inline
def survey(
    goal: PassGoal,
    graph: Graph,
    timing: Timing,
    constraints: Constraints,
    scratch: Scratch,
    key: Ints,
    station: int,
    robot: int,
) -> Remainder:
    """List the moves, and sum up the tasks that are left."""
    layout, moves, owed, shortest = goal.layout, 0, 0, math.inf
    need = later_need = worth = energy = cost = investment = 0.0
    depth = goal.stations - 1 - station if goal.backward else station
    may_enter = not (goal.backward or key[layout.width - 1] & ON_RETURN)
    for other in range(len(scratch.spare) if layout.ends_at > layout.counts_at else 0):
        taken = uses(layout, key, other) + (other == robot and layout.usage[other, 2] > 0)
        scratch.spare[other] = constraints.counts[other] - taken
    for task in range(len(constraints.unit)):
        if _has(key, 0, task):
            continue
        later = likely = goal.need[task, goal.ranking[task, 0]]
        if layout.ends_at > layout.counts_at:
            later, second = _best_two(goal, scratch, task)
            likely = later + goal.caution * (second - later)
        slack = max(0, min(goal.due[task] - depth, len(goal.hurry) - 1))
        own = goal.worth[task] * (likely + goal.least_worth) + goal.hurry[slack]
        scratch.left[task, NEED], scratch.left[task, WORTH] = later, own
        need += min(later, goal.need[task, robot])
        later_need, worth = later_need + later, worth + own
        shortest = min(shortest, timing.times[task, robot])
        if len(goal.measures):
            energy, cost = energy + goal.spend[task, 0], cost + goal.spend[task, 1]
            investment += goal.spend[task, 2]
        owed += scratch.present[constraints.unit[task]] or is_due(goal, constraints, task, station)
        enters = may_enter and _all_done(key, graph.pred_start, graph.preds, task)
        returns = goal.backward or (goal.u_line and (timing.ordered or not enters))
        returns = returns and _all_done(key, graph.succ_start, graph.succs, task)
        if (enters or returns) and not misplacement(constraints, task, station):
            scratch.moves[moves], moves = 2 * task, moves + enters
            scratch.moves[moves], moves = 2 * task + 1, moves + returns
    shortest = shortest * (1 - NOISE) if len(scratch.load) == 1 else 0.0
    spend = energy, cost, investment
    return Remainder(moves, owed, need, later_need * (1 - NOISE), worth, shortest, spend)


@inline
def _best_two(goal: PassGoal, scratch: Scratch, task: int) -> tuple[float, float]:
    """A task's need on the best two of the spare robots, or a time beyond the limit."""
    best = beyond = 2 * goal.limit
    found = False
    for robot in goal.ranking[task]:
        if scratch.spare[robot] > 0:
            need = min(beyond, goal.need[task, robot])
            if found or scratch.spare[robot] > 1:
                return min(best, need), min(need, 2 * best)
            best, found = need, True
    return best, best


@inline
def _all_done(key: Ints, start: Ints, others: Ints, task: int) -> bool:
    for arc in range(start[task], start[task + 1]):  # noqa: SIM110
        if not _has(key, 0, others[arc]):
            return False
    return True


@inline
def spend_after(goal: PassGoal, remainder: Remainder, task: int) -> tuple[float, float, float]:
    if task < 0 or not len(goal.measures):
        return remainder.spend
    (energy, cost, investment), own, kept = remainder.spend, goal.spend[task], 1 - NOISE / 10
    return (
        max(0.0, energy * kept - own[0]),
        max(0.0, cost * kept - own[1]),
        max(0.0, investment * kept - own[2]),
    )
