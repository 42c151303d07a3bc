"""The annealing kernel. It moves or swaps tasks, or changes robots, and schedules their stations.

A station is one list of its tasks, in which each starts as early as it can. A workstation's
price is for its work, and for how far it ends beyond a pivot. It cannot end before its work is
done, so most proposals are turned down before any station is scheduled.
"""

import math
from typing import NamedTuple

from ...kernels.jit import inline, kernel, routine
from ...kernels.rng import below, uniform
from ...kernels.robot_rows import least
from ..sided_tables import SidedTables
from .timetable import Timetable


class Stage(NamedTuple):
    """What changes as the line cools. Prices are in ticks, or for energy in kJ."""

    temperature: float
    pivot: int
    late: float  # the price of a tick beyond the pivot
    late_squared: float
    waiting: float  # the price of a tick of waiting
    robot_moves: float  # their share
    by_energy: bool


@inline
def _price(
    tables: SidedTables, table: Timetable, stage: Stage, place: int, robot: int, load: int, end: int
) -> float:
    over = float(max(0, end - stage.pivot))
    late = (stage.late * table.late_weight[place] + stage.late_squared * over) * over
    price = late + stage.waiting * (end - load)
    if stage.by_energy:
        return price + tables.rate[robot] * (load + tables.standby * (stage.pivot - load))
    return price + table.work_weight[place] * load


@inline
def _standing(tables: SidedTables, table: Timetable, stage: Stage, place: int) -> float:
    robot = table.robot[place]
    return _price(tables, table, stage, place, robot, table.load[place, robot], table.end[place])


@inline
def _suited(
    tables: SidedTables,
    table: Timetable,
    stage: Stage,
    place: int,
    added: int,
    removed: int,
    robot: int,
) -> tuple[int, int]:
    """The robot for a changed load, and its work. It is -1 for whichever is the fastest."""
    load, times = table.load, table.times
    if added != removed and not tables.limited and len(table.spare) > 1:
        if not stage.by_energy:
            return -1, least(load, place, times, added, removed)
        lowest = math.inf
        for other in range(len(table.spare)):
            work = load[place, other] + times[added, other] - times[removed, other]
            price = _price(tables, table, stage, place, other, work, work)
            if price < lowest:
                lowest, robot = price, other
    return robot, load[place, robot] + times[added, robot] - times[removed, robot]


@inline
def _named(table: Timetable, place: int, added: int, removed: int, robot: int, work: int) -> int:
    load, times = table.load, table.times
    if robot < 0:
        robot = 0
        while load[place, robot] + times[added, robot] - times[removed, robot] != work:
            robot += 1
    return robot


@inline
def _window(tables: SidedTables, table: Timetable, task: int) -> tuple[int, int]:
    """The first and the last station that a task may go to."""
    graph, first, last = tables.graph, 0, 2 * len(table.size) - 1
    for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
        first = max(first, table.position[graph.preds[arc]])
    for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
        last = min(last, table.position[graph.succs[arc]])
    return first >> 1, last >> 1


@routine
def _schedule(
    tables: SidedTables, table: Timetable, station: int, row: bool, added: int, removed: int
) -> tuple[int, int, int]:
    """Write a station's list to a trial row, with a task added anywhere that it may stand.

    Returns its length and the ends of both sides.
    """
    graph, position, trial, size = tables.graph, table.position, table.trial[int(row)], 0
    for task in table.items[station, : table.size[station]]:
        trial[size], table.slot[task] = task, size
        size += task != removed
    if added < len(tables.least):
        first, last = 0, size
        for arc in range(graph.pred_start[added], graph.pred_start[added + 1]):
            if position[graph.preds[arc]] >> 1 == station:
                first = max(first, table.slot[graph.preds[arc]] + 1)
        for arc in range(graph.succ_start[added], graph.succ_start[added + 1]):
            if position[graph.succs[arc]] >> 1 == station:
                last = min(last, table.slot[graph.succs[arc]])
        slot = first + below(table.rng, last - first + 1)
        for step in range(size, slot, -1):
            trial[step] = trial[step - 1]
        trial[slot], size = added, size + 1
    left = right = used = 0
    for task in trial[:size]:
        place = position[task]
        start = right if place & 1 else left
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            before = graph.preds[arc]
            start = max(start, table.finish[before] * (position[before] == place ^ 1))
        table.finish[task] = end = start + table.times[task, table.robot[place]]
        left, right = (left, end) if place & 1 else (end, right)
        used |= 1 + (place & 1)
    fines = table.fine[2 * station] * (used & 1), table.fine[2 * station + 1] * (used >> 1)
    return size, left + fines[0], right + fines[1]


@inline
def _propose(tables: SidedTables, table: Timetable, stage: Stage) -> tuple[int, int, int, int, int]:
    """A task for `there` and its partner for `here`, or a robot for `here`; -1 if it failed."""
    rng, none = table.rng, len(tables.least)
    if uniform(rng) < stage.robot_moves:
        here, there = below(rng, len(table.robot)), below(rng, len(table.robot))
        robot = below(rng, len(table.spare))
        if table.spare[robot] > 0:
            return here, here, none, none, robot
        return here, there, none, none, table.robot[there]
    task = below(rng, none)
    first, last = _window(tables, table, task)
    here, draw = table.position[task], below(rng, 6 * (last - first + 1))
    station, partner = first + draw // 6, none
    there = 2 * station + (tables.side[task] if tables.side[task] < 2 else draw & 1)
    if table.fine[there]:
        here = -1
    elif draw % 6 > 1 and table.size[station] and there != here and not table.fine[here]:
        for _ in range(3):
            partner = table.items[station, below(rng, table.size[station])]
            if table.position[partner] == there:
                break
        if table.position[partner] != there or tables.side[partner] == 1 - (here & 1):
            here = -1
    elif table.size[station] == table.items.shape[1] - 1 and station != here >> 1:
        here = -1
    return here, there, task, partner, table.robot[here]


@routine
def _attempt(tables: SidedTables, table: Timetable, stage: Stage) -> int:
    """Make one proposal: 0 if its work turned it down, 1 if its schedule did, 2 if it is taken."""
    here, there, task, partner, offered = _propose(tables, table, stage)
    if here < 0:
        return 0
    none, position, robot = len(tables.least), table.position, table.robot
    one, other, old_here, old_there = here >> 1, there >> 1, robot[here], robot[there]
    leaving = none if here == there else task
    new_here, work_here = _suited(tables, table, stage, here, partner, leaving, offered)
    worse = _price(tables, table, stage, here, new_here, work_here, work_here)
    worse -= _standing(tables, table, stage, here)
    new_there, work_there = new_here, work_here
    if here != there:
        offered = old_here if task == none else old_there
        new_there, work_there = _suited(tables, table, stage, there, task, partner, offered)
        worse += _price(tables, table, stage, there, new_there, work_there, work_there)
        worse -= _standing(tables, table, stage, there)
    if worse > 12 * stage.temperature:
        return 0
    patience = -stage.temperature * math.log(uniform(table.rng) + 1e-300)
    if worse > patience:
        return 0
    position[task], position[partner] = there, here
    first, last = _window(tables, table, partner) if partner < none else (one, one)
    if not first <= one <= last:
        position[task], position[partner] = here, there
        return 0
    worse = 0.0
    for place in (here, here ^ 1, there, there ^ 1):  # twice each, if the stations are one
        worse -= _standing(tables, table, stage, place)
    robot[here] = _named(table, here, partner, leaving, new_here, work_here)
    robot[there] = _named(table, there, leaving, partner, new_there, work_there)
    near = far = _schedule(tables, table, one, one > other, task if one == other else partner, task)
    if one != other:
        far = _schedule(tables, table, other, one < other, task, partner)
    for station, ends in ((one, near), (other, far)):
        for place, end in ((2 * station, ends[1]), (2 * station + 1, ends[2])):
            work = work_here if place == here else table.load[place, robot[place]]
            work = work_there if place == there else work
            worse += _price(tables, table, stage, place, robot[place], work, end)
    if worse > patience * (1 + (one == other)):
        position[task], position[partner] = here, there
        robot[here], robot[there] = old_here, old_there
        return 1
    if here == there:
        table.spare[old_here] += 1
        table.spare[robot[here]] -= 1
    for kind in range(table.times.shape[1]):
        shift = table.times[leaving, kind] - table.times[partner, kind]
        table.load[here, kind] -= shift
        table.load[there, kind] += shift
    for station, row, ends in ((one, int(one > other), near), (other, int(one < other), far)):
        table.size[station], table.end[2 * station], table.end[2 * station + 1] = ends
        for step in range(ends[0]):
            table.items[station, step] = table.trial[row, step]
    return 2


@kernel
def anneal_timetable(
    tables: SidedTables, table: Timetable, stage: Stage, cycle: int, energy: float, proposals: int
) -> tuple[int, int]:
    """Record the best line within the cycle time and below the energy.

    Returns its cycle time, or -1 if there was none, and the effort in evaluations.
    """
    none, found, effort, outcome = len(tables.least), -1, 0, 2
    for station in range(len(table.size)):
        ends = _schedule(tables, table, station, station > 0, none, none)
        table.end[2 * station], table.end[2 * station + 1] = ends[1:]
    slowest, scheduling = 0, 2 + none // len(table.size) // 4
    while effort < proposals:
        if outcome == 2 and table.end[slowest] <= cycle:
            working = power = 0.0
            for place, robot in enumerate(table.robot):
                slowest = place if table.end[place] > table.end[slowest] else slowest
                working += tables.rate[robot] * table.load[place, robot]
                power += tables.rate[robot]
            spent = working + tables.standby * (power * table.end[slowest] - working)
            if table.end[slowest] <= cycle and spent < energy:
                found = table.end[slowest]
                cycle, energy = (cycle, spent) if stage.by_energy else (found - 1, energy)
                _record(table)
        outcome = _attempt(tables, table, stage)
        effort += 1 + scheduling * (outcome > 0)
    return found, effort


@inline
def _record(table: Timetable) -> None:
    step = 0
    for station in range(len(table.size)):
        for task in table.items[station, : table.size[station]]:
            table.best_position[task], table.best_order[step] = table.position[task], task
            step += 1
    for place, robot in enumerate(table.robot):
        table.best_robot[place] = robot
