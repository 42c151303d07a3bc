"""The kernel of a pass: each state's open station takes one more task, and may then close.

No rule of dominance between different sets of tasks is used, since the restrictions and setups
make those unsound. A state goes only for a broken rule, a bound, or a better state with its key.
"""

import math

import numpy as np

from ...kernels.jit import inline, kernel
from ...kernels.model import Floats, Graph, Ints
from ..model.constraints import Constraints, clashes
from ..model.tally import Rates, dictated_robot, with_station
from ..model.timing import NOISE, Timing, pace
from .open_order import close_ring, join
from .pass_goal import PassGoal, is_outdone, uses
from .remainder import NEED, ON_RETURN, WORTH, Scratch, is_due, list_held, spend_after, survey
from .states import LEFT, LOADS, RANK, TALLY, States, add_draft, tally_of


@kernel
def expand(
    parents: States,
    opened: States,
    closed: States,
    goal: PassGoal,
    graph: Graph,
    timing: Timing,
    constraints: Constraints,
    rates: Rates,
    scratch: Scratch,
    depth: int,
    first_step: int,
    cursor: int,
    allowance: int,
) -> tuple[int, int]:
    """Go through the parents, which have closed `depth` stations, from `cursor` on.

    A parent that is closed counts once for each robot that it may open the station with. It stops
    when room or the allowance runs out, and returns the next cursor and the tasks tried.
    """
    layout, models, robots = goal.layout, len(timing.shares), len(constraints.counts)
    station = goal.stations - 1 - depth if goal.backward else depth
    opening = parents.values.shape[1] == LOADS
    choices, tried = robots if opening and not rates.dictated else 1, 0
    spare = 2 * len(constraints.unit) + 2
    for turn in range(cursor, parents.size[0] * choices):
        full = opened.size[0] + spare > len(opened.keys) or closed.size[0] + spare > len(
            closed.keys
        )
        if full or tried >= allowance:
            return turn, tried
        parent = turn // choices
        key, values = parents.keys[parent], parents.values[parent]
        low = turn % choices if opening else key[layout.width - 1] & (ON_RETURN - 1)
        high = robots if rates.dictated else low + 1
        if opening and not rates.dictated:
            used_up = uses(layout, key, low) >= constraints.counts[low]
            if used_up or not constraints.allowed[station, low]:
                continue
        held = list_held(goal, constraints, scratch, key)
        remainder = survey(goal, graph, timing, constraints, scratch, key, station, low)
        tried += 1 + int(values[LEFT]) // 8
        load, tally = scratch.load, tally_of(values)
        for cell in range(len(load)):
            barred = rates.dictated and not constraints.allowed[station, cell // models]
            load[cell] = (math.inf if barred else 0.0) if opening else values[LOADS + cell]
        time, mean = _least_pace(timing, load)
        cycle = max(time, (mean + remainder.need) * (1 - NOISE) / (goal.stations - depth))
        if cycle > goal.limit and not goal.lenient:
            continue
        if len(goal.measures):
            energy, cost, investment = remainder.spend
            investment += rates.price[low] * mean / (goal.limit or 1.0)
            energy, cost = energy + rates.energy[low] * mean, cost + rates.cost[low] * mean
            spend = energy, cost, max(rates.price[low], investment)
            if is_outdone(goal, rates, tally, depth, cycle, spend):
                continue
        may_be_empty = opening and (depth < goal.named or not values[LEFT])
        for index in range(
            -1 if may_be_empty and goal.no_robot in (-1, low) else 0, remainder.moves
        ):
            move = scratch.moves[index] if index >= 0 else -1
            task, owed, later_need, worth = (
                move >> 1,
                remainder.owed,
                remainder.later_need,
                remainder.worth,
            )
            tried += 1
            draft, row = opened.keys[opened.size[0]], opened.values[opened.size[0]]
            ends, loads = draft[layout.ends_at : layout.width - 1], row[LOADS:]
            for word in range(layout.ends_at, layout.width):
                draft[word] = key[word]
            for cell in range(len(load)):
                loads[cell] = load[cell]
            restricted = False
            if task >= 0:
                join(timing, ends, loads, low, high, task, move & 1 == 1)
                time, mean = _least_pace(timing, loads)
                if time > goal.limit:
                    continue
                unit = constraints.unit[task]
                mates = constraints.unit_start[unit + 1] - constraints.unit_start[unit] - 1
                marked = constraints.mark_start[task + 1] > constraints.mark_start[task]
                scratch.held[held], restricted = task, marked or mates > 0
                if marked and clashes(constraints, scratch.held, held + 1, scratch.counters):
                    continue
                # A unit's tasks all have one last station, so they are owed together.
                due = scratch.present[unit] or is_due(goal, constraints, task, station)
                owed += -1 if due else mates
                later_need -= scratch.left[task, NEED]
                worth -= scratch.left[task, WORTH]
            left = values[LEFT] - (task >= 0)
            rank = tally.investment + worth + goal.time_worth[low] * time + goal.urgency * owed
            stays_open = task >= 0 and left > 0 and time + remainder.shortest <= goal.limit
            stays_open = stays_open and rank <= opened.cutoff[0]
            closes = owed == 0 and tally.investment + rates.price[low] + worth <= closed.cutoff[0]
            if closes and not goal.lenient:
                later = goal.stations - depth - 1
                closes = not left or (later > 0 and later_need <= later * goal.limit)
            if not (stays_open or closes):
                continue
            for word in range(layout.ends_at):
                draft[word] = key[word]
            if task >= 0:
                draft[task >> 6] |= 1 << (task & 63)
            if restricted:
                draft[layout.open_at + (task >> 6)] |= 1 << (task & 63)
            row[RANK], row[LEFT] = rank, left
            for cell in range(TALLY, LOADS):
                row[cell] = values[cell]
            if stays_open:
                draft[layout.width - 1] = low | ON_RETURN * (move & timing.ordered)
                origin = opened.origin[opened.size[0]]
                origin[0], origin[1], origin[2] = first_step + parent, move, low
                add_draft(opened, goal.criteria, depth)
            if closes:
                origin = closed.origin[closed.size[0]]
                origin[0], origin[1], origin[2] = first_step + parent, move, low
                spend = spend_after(goal, remainder, task)
                rest = (later_need, worth) if left else (0.0, 0.0)
                _close(closed, goal, timing, rates, draft, row, depth, low, high, rest, spend)
    return parents.size[0] * choices, tried


@inline
def _least_pace(timing: Timing, load: Floats) -> tuple[float, float]:
    time = mean = math.inf
    for start in range(0, len(load), len(timing.shares)):
        own_time, own_mean = pace(timing, load, start)
        time, mean = min(time, own_time), min(mean, own_mean)
    return time, mean


@inline
def _close(
    closed: States,
    goal: PassGoal,
    timing: Timing,
    rates: Rates,
    key: Ints,
    values: Floats,
    depth: int,
    low: int,
    high: int,
    rest: tuple[float, float],
    spend: tuple[float, float, float],
) -> None:
    """Close an open state, which leaves tasks of the need and worth `rest`."""
    layout, new, load = goal.layout, closed.size[0], goal.closing
    for cell in range(len(load)):
        load[cell] = values[LOADS + cell]
    close_ring(timing, key[layout.ends_at : layout.width - 1], load, low, high)
    robot = dictated_robot(timing, rates, load, np.inf) if rates.dictated else low
    time, mean = pace(timing, load, (robot - low) * len(timing.shares))
    if time > goal.limit:
        return
    tally = with_station(rates, tally_of(values), depth, robot, time, mean)
    cycle = rest[NEED] / max(1, goal.stations - depth - 1)
    if len(goal.measures) and is_outdone(goal, rates, tally, depth + 1, cycle, spend):
        return
    for word in range(layout.width):
        kept = word < layout.open_at or layout.counts_at <= word < layout.ends_at
        closed.keys[new, word] = key[word] if kept else 0
    if layout.usage[robot, 2]:
        closed.keys[new, layout.usage[robot, 0]] += 1 << layout.usage[robot, 1]
    row = closed.values[new]
    row[RANK], row[LEFT] = tally.investment + rest[WORTH], values[LEFT]
    for field in range(len(tally)):
        row[TALLY + field] = tally[field]
    closed.origin[new, 2] = robot
    add_draft(closed, goal.criteria, depth + 1)
