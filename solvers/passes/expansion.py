"""The kernel of a pass: each state's open station takes one more task, and may then close.

A worker gets its robot with its first task, or with none as its station closes. No rule of
dominance between different sets of tasks is used, since the restrictions and setups make those
unsound. A state goes only for a broken rule, a bound, or a better state with its key.
"""

from typing import NamedTuple

from ..kernels.jit import inline, kernel, merged
from ..kernels.model import Floats, Ints
from ..kernels.parts import violations
from ..kernels.tally import NOISE
from ..parts.amounts import excess
from ..parts.rules import is_moved
from ..parts.station import Parts
from .closing import close
from .layout import BUSY, LEFT, ON_RETURN, RANK, TALLIES, StateLayout, robot_of
from .open_station import join, margin_in, time_in
from .question import Question, is_barred
from .remainder import (
    NEED,
    WORTH,
    Remainder,
    Scratch,
    count_spare,
    is_due,
    list_held,
    survey,
)
from .states import MOVE, PARENT, ROBOT, States, add_draft, copy_row

_IMBALANCE = 0.25  # the rank of a tick by which a station's workers differ, beside 1 for work


class Layer(NamedTuple):
    """The parents of one step of a pass."""

    depth: int  # the stations that they have closed
    station: int  # the one that they fill
    may_work: bool  # whether it may have tasks
    may_idle: bool  # and whether it may have none, while there are tasks left
    first: int  # the number of the first parent, among all of the pass
    recruits: int  # a parent has a turn with each of so many robots for a vacant worker
    turns: int  # those, and perhaps one for the workers that have their robots


class Step(NamedTuple):
    """From a parent to a child."""

    parent: int
    worker: int
    robot: int
    task: int  # -1 for a worker that gets a robot and no task
    returning: bool


@kernel
def expand(
    parents: States,
    opened: States,
    closed: States,
    question: Question,
    parts: Parts,
    scratch: Scratch,
    layer: Layer,
    cursor: int,
    allowance: int,
) -> tuple[int, int]:
    """Go through the parents' turns, from `cursor` on.

    It stops when room or the allowance runs out, and returns the next cursor and the tasks tried.
    """
    layout, tried = question.layout, 0
    for turn in range(cursor, parents.size[0] * layer.turns):
        full = max(opened.size[0], closed.size[0]) + layout.margin > len(opened.keys)
        if full or tried >= allowance:
            return turn, tried
        parent, recruit = turn // layer.turns, turn % layer.turns
        state = parents.keys[parent], parents.values[parent]
        if recruit == layer.recruits:
            recruit = -1
        elif not _is_vacant(layout, state[0]):
            continue
        count_spare(question, scratch, state[0], recruit)
        if recruit >= 0 and not _can_hire(question, parts, scratch, layer.station, recruit):
            continue
        list_held(layout, question.unit, scratch, state[0])
        remainder = survey(question, parts, scratch, state[0], layer.depth, recruit)
        tried += 1 + int(state[1][LEFT]) // 8
        if _is_hopeless(question, parts, scratch, state, layer.depth, remainder.need):
            continue
        for worker in range(layout.crew):
            robot, first, end = _choices(question, parts, state, layer, worker, recruit, remainder)
            tried += end - first
            for index in range(first, end):
                ready = scratch.ready[index] if index >= 0 else -2
                step = Step(layer.first + parent, worker, robot, ready >> 1, ready & 1 == 1)
                _branch(opened, closed, question, parts, scratch, state, layer, remainder, step)
    return parents.size[0] * layer.turns, tried


@inline
def _is_vacant(layout: StateLayout, key: Ints) -> bool:
    vacant = False
    for worker in range(layout.crew):
        vacant |= robot_of(layout, key, worker) < 0
    return vacant


@inline
def _can_hire(question: Question, parts: Parts, scratch: Scratch, station: int, robot: int) -> bool:
    used_up = question.layout.usage[robot, 2] and scratch.spare[robot] < 0
    allowed = parts.rules.allowed
    return (allowed[station, 0, robot] or allowed[station, -1, robot]) and not used_up


@inline
def _choices(
    question: Question,
    parts: Parts,
    state: tuple[Ints, Floats],
    layer: Layer,
    worker: int,
    recruit: int,
    remainder: Remainder,
) -> tuple[int, int, int]:
    """A worker's robot in this turn, and its range of the ready tasks, in which -1 is none."""
    (key, values), layout = state, question.layout
    own = robot_of(layout, key, worker)
    if own >= 0:
        return own, 0, remainder.ready if recruit < 0 and key[layout.crew_at + worker] & BUSY else 0
    if recruit < 0 or not parts.rules.allowed[layer.station, worker, recruit]:
        return own, 0, 0
    may_idle = layer.may_idle or not values[LEFT]
    for other in range(layout.crew):
        may_idle |= key[layout.crew_at + other] & BUSY > 0
    may_idle &= parts.no_robot < 0 or parts.no_robot == recruit
    may_work = layer.may_work and recruit != parts.no_robot
    return recruit, -1 if may_idle else 0, remainder.ready if may_work else 0


@inline
def _is_hopeless(
    question: Question,
    parts: Parts,
    scratch: Scratch,
    state: tuple[Ints, Floats],
    depth: int,
    need: float,
) -> bool:
    """Whether the work left does not fit the stations left, or the bar covers all that follows."""
    (key, values), layout, timing = state, question.layout, parts.timing
    measures, ahead, cycle = question.dominance.measures, scratch.ahead[1], 0.0
    copy_row(scratch.ahead[0], ahead)
    for worker in range(layout.crew):
        time, mean = time_in(timing, values, layout.clock_at + worker * len(timing.shares))
        cycle, need = max(cycle, time), need + mean
    cycle = max(cycle, need * (1 - NOISE) / ((question.stations - depth) * layout.crew))
    if cycle > question.limit and not question.lenient:
        return True
    for index in range(len(ahead)):
        column, fees = measures.rows[index].amount, 0.0
        for worker in range(layout.crew):
            if key[layout.crew_at + worker] & BUSY:
                robot = robot_of(layout, key, worker)
                work = time_in(timing, values, layout.work_at + worker * len(timing.shares))[1]
                fee = measures.fee[index, robot]
                ahead[index] += work * (measures.rate[index, robot] + fee * question.bar.paced)
                fees += fee
                if column >= 0:
                    ahead[index] += _amounts(layout, parts, values, worker)[column]
        ahead[index] = max(ahead[index], fees)
    return len(ahead) > 0 and is_barred(question, values, depth, cycle, ahead)


@merged
def _amounts(layout: StateLayout, parts: Parts, values: Floats, worker: int) -> Floats:
    first = layout.amounts_at + worker * len(parts.amounts.limit)
    return values[first : first + len(parts.amounts.limit)]


@merged
def _branch(
    opened: States,
    closed: States,
    question: Question,
    parts: Parts,
    scratch: Scratch,
    parent: tuple[Ints, Floats],
    layer: Layer,
    before: Remainder,
    step: Step,
) -> None:
    """Make the child of one step, with its station still open and closed."""
    layout, guide, new = question.layout, question.guide, opened.size[0]
    after = _remainder_after(question, scratch, layer.station, before, step.task)
    left, later = parent[1][LEFT] - (step.task >= 0), question.stations - layer.depth - 1
    rank = (parent[1][TALLIES] if guide.spent >= 0 else 0.0) + after.worth
    closes = after.owed == 0 and rank <= closed.cutoff[0]
    if closes and left and not question.lenient:
        closes = later > 0 and after.later_need <= later * layout.crew * question.limit
    rank += guide.urgency * after.owed
    if layout.crew * len(parts.timing.shares) == 1 and step.task >= 0:  # a glance, to save a copy
        time = parent[1][layout.clock_at] + parts.timing.times[step.task, step.robot, 0]
        if time > question.limit or not (
            closes or rank + guide.time_worth[step.robot] * time <= opened.cutoff[0]
        ):
            return
    child = opened.keys[new], opened.values[new]
    if not _take(question, parts, scratch, parent, child, layer.station, step):
        return
    time, rank = _longest_and_rank(question, parts, child, rank)
    if time > question.limit:
        return
    child[1][RANK], child[1][LEFT] = rank, left
    origin, vacant = opened.origin[new], _is_vacant(layout, child[0])
    origin[PARENT], origin[ROBOT] = step.parent, step.robot
    origin[MOVE] = (step.task * layout.crew + step.worker) * 2 + step.returning
    if closes and not vacant:
        rest = (after.later_need, after.worth) if left else (0.0, 0.0)
        close(closed, question, parts, scratch, child, origin, layer.depth, step.task, rest)
    has_room = step.task >= 0 and left > 0 and time + after.shortest <= question.limit
    if (vacant or has_room) and rank <= opened.cutoff[0]:
        add_draft(opened, question.dominance, layer.depth * layout.crew)


@inline
def _remainder_after(
    question: Question, scratch: Scratch, station: int, before: Remainder, task: int
) -> Remainder:
    if task < 0:
        return before
    # A unit's tasks all have one last station, so they are owed together.
    unit = question.unit[task]
    due = scratch.present[unit] > 0 or is_due(question, task, station)
    owed = before.owed + (-1 if due else question.unit_size[unit] - 1)
    later_need, worth = (
        before.later_need - scratch.left[task, NEED],
        before.worth - scratch.left[task, WORTH],
    )
    return Remainder(before.ready, owed, before.need, later_need, worth, before.shortest)


@merged
def _take(
    question: Question,
    parts: Parts,
    scratch: Scratch,
    parent: tuple[Ints, Floats],
    child: tuple[Ints, Floats],
    station: int,
    step: Step,
) -> bool:
    """Write the child of a step, unless that breaks a rule."""
    (key, values), layout, task, worker = child, question.layout, step.task, step.worker
    if task >= 0 and _breaks_rule(layout, parts, scratch, station, worker, task):
        return False
    copy_row(parent[0], key)
    copy_row(parent[1], values)
    key[layout.crew_at + worker] |= step.robot + 1
    if task < 0:
        return True
    key[layout.crew_at + worker] |= BUSY | ON_RETURN * (step.returning and parts.timing.has_setups)
    key[task >> 6] |= 1 << (task & 63)
    if layout.restricted[task]:
        key[layout.words + worker * layout.open_words + (task >> 6)] |= 1 << (task & 63)
    if question.moves >= 0:
        values[TALLIES + 2 * question.moves] += is_moved(parts.rules, task, station)
    join(layout, parts.graph, parts.timing, child, worker, task, step.returning)
    sums = _amounts(layout, parts, values, worker)
    for column in range(len(sums)):
        sums[column] += parts.amounts.table[task, step.robot, column]
    return not excess(parts.amounts, sums)


@inline
def _breaks_rule(
    layout: StateLayout, parts: Parts, scratch: Scratch, station: int, worker: int, task: int
) -> bool:
    rules, held = parts.rules, scratch.held
    if rules.side[task] >= 0 and rules.side[task] != worker:
        return True
    if not layout.restricted[task]:
        return False
    for other in range(layout.crew):
        for mate in held[other, 1 : 1 + held[other, 0] * (other != worker)]:
            if rules.together.group[mate] == rules.together.group[task]:
                return True
    own, everyone = held[worker, 1 : held[worker, 0] + 2], held[-1, 1 : held[-1, 0] + 2]
    own[-1] = everyone[-1] = task
    return (
        violations(rules.of_worker, own, station) + violations(rules.of_station, everyone, station)
        > 0
    )


@inline
def _longest_and_rank(
    question: Question, parts: Parts, state: tuple[Ints, Floats], rank: float
) -> tuple[float, float]:
    """The time of the open station's slowest worker, and a rank with the time of them all."""
    (key, values), layout, timing = state, question.layout, parts.timing
    longest, shortest, worth = 0.0, 1e300, 0.0
    for worker in range(layout.crew):
        time = time_in(timing, values, layout.clock_at + worker * len(timing.shares))[0]
        time += margin_in(layout, values, 0) * (len(timing.shares) == 1)
        longest, shortest = max(longest, time), min(shortest, time)
        own = question.guide.time_worth[max(0, robot_of(layout, key, worker))]
        rank, worth = rank + own * time, max(worth, own)
    return longest, rank + _IMBALANCE * worth * (longest - shortest)
