"""A move on a line that has more than sums to it: it is made, measured, and perhaps taken back.

Both stations are listed and measured afresh, so no error builds up. Most moves never come here,
as their loads alone turn them down.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, merged
from ..kernels.model import Floats, Ints
from ..kernels.rng import below
from ..parts.draft import Draft, Worker, tasks_of
from ..parts.rules import Groups
from ..parts.schedule import schedule
from ..parts.station import (
    Parts,
    count_clashes,
    dictate_robot,
    displacement,
    equip,
    measure_work,
)
from ..parts.timing import setup, variance_of
from .load import Change, Load, Work, shift, work_on
from .placement import Movers, exchange, is_workable, relist, send
from .prices import Price
from .walk import Move, Walk, narrow_neighbours

REJECTED, ACCEPTED, DISPLACED = range(3)  # the last is accepted, with tasks that are or were astray


class Trial(NamedTuple):
    parts: Parts
    units: Groups  # the tasks that must share a station
    movers: Movers
    saving: Floats  # the overhead that goes with each task, and 0 for no task
    pull: Floats  # the weight of each task's displacement
    penalty: float  # the price of a violation, or of a task that is one worker astray
    move_price: float  # that of a task which is at another station today


@merged
def try_move(
    walk: Walk, load: Load, price: Price, trial: Trial, move: Move, hope: float, allowance: float
) -> int:
    """Make a move if it worsens the line by no more than the allowance.

    The stations' prices, without their new violations, change by at least `hope`.
    """
    draft, movers = walk.draft, trial.movers
    moved = movers.tasks[: send(walk, trial.parts, trial.units, movers, move)]
    outcome = REJECTED
    if is_workable(walk, trial.parts, moved):
        pulled, astray = _displacement_change(draft, trial, moved)
        if _is_worth(walk, load, price, trial, move, moved, hope, allowance - pulled):
            outcome = DISPLACED if astray else ACCEPTED
    if outcome == REJECTED:
        exchange(draft, movers, moved)
    for task in moved:
        if outcome != REJECTED and draft.position[task] != movers.position[task]:
            narrow_neighbours(walk, task)
        movers.position[task] = -1
    return outcome


@inline
def _displacement_change(draft: Draft, trial: Trial, moved: Ints) -> tuple[float, bool]:
    """What the moved tasks' displacements add to the price, and whether any has or had one."""
    change, astray = 0.0, False
    for sign in (1, -1):
        for task in moved:
            distance = displacement(draft, trial.parts.rules, task)
            change, astray = change + sign * distance * trial.pull[task], astray or distance > 0
        exchange(draft, trial.movers, moved)
    return trial.penalty * change, astray


@merged
def _is_worth(
    walk: Walk,
    load: Load,
    price: Price,
    trial: Trial,
    move: Move,
    moved: Ints,
    hope: float,
    allowance: float,
) -> bool:
    """Change the stations of the moved tasks, and restore them unless that pays."""
    draft, crew = walk.draft, walk.draft.crew
    stations = move.here // crew, move.there // crew
    count, worsening = 1 + (stations[0] != stations[1]), 0.0
    for side in range(count):
        _copy_station(draft, stations[side], draft.stations + side)
    for side in range(count):
        if hope <= allowance and relist(walk, trial.parts, trial.movers, moved, stations[side]):
            count_clashes(draft, trial.parts, stations[side])
            for worker in draft.workers[stations[side] * crew : (stations[side] + 1) * crew]:
                worsening -= worker.price
            worker = draft.workers[move.there if side else move.here]
            hope += trial.penalty * worker.violation_weight * worker.clashes
        else:
            hope = math.inf
    measured = hope <= allowance
    if measured:
        if move.robot >= 0:
            draft.workers[move.there].robot = draft.workers[move.here].robot
            draft.workers[move.here].robot = move.robot
        for task in moved:
            shift(load, task, trial.movers.worker[task], draft.worker[task])
        for side in range(count):
            worsening += _reprice(walk, load, price, trial, move, stations[side])
    pays = measured and worsening <= allowance
    for side in range(count):
        if not pays:
            _copy_station(draft, draft.stations + side, stations[side])
        elif trial.parts.timing.has_setups or len(trial.parts.timing.variances):
            _note_savings(draft, trial, stations[side])
    for task in moved[: len(moved) * (measured and not pays)]:
        shift(load, task, draft.worker[task], trial.movers.worker[task])
    return pays


@inline
def _copy_station(draft: Draft, source: int, goal: int) -> None:
    draft.size[goal] = draft.size[source]
    for slot in range(draft.size[source]):
        draft.tasks[goal, slot] = draft.tasks[source, slot]
    for offset in range(draft.crew):
        old, new = source * draft.crew + offset, goal * draft.crew + offset
        draft.workers[new] = draft.workers[old]
        for column in range(draft.amounts.shape[1]):
            draft.amounts[new, column] = draft.amounts[old, column]


@merged
def _reprice(walk: Walk, load: Load, price: Price, trial: Trial, move: Move, station: int) -> float:
    """Give a station's workers their robots, measure them, and return the sum of their prices."""
    draft, first, total = walk.draft, station * walk.draft.crew, 0.0
    for index in range(first, first + draft.crew):
        if index in (move.here, move.there) or move.with_units or move.pushes:
            _staff(walk, load, price, trial, station, index)
    if draft.crew > 1:
        schedule(draft, trial.parts.graph, trial.parts.timing, station)
    for index in range(first, first + draft.crew):
        worker = draft.workers[index]
        work = _measured_work(draft, load, index)
        equip(trial.parts.machines, worker, price.machines_on(work))
        worker.price = _price_of(price, trial, worker, work)
        total += worker.price
    return total


@merged
def _staff(walk: Walk, load: Load, price: Price, trial: Trial, station: int, index: int) -> None:
    """Measure a worker with the better of its own robot and the one that its load suggests."""
    draft, parts = walk.draft, trial.parts
    worker, tasks = draft.workers[index], tasks_of(draft, station, index, parts.own_tasks)
    dictated = dictate_robot(parts, station, worker, tasks)
    own = rival = worker.robot
    if not (dictated or walk.pinned):
        rival = price.work_after(load, worker, _no_change(draft, load, index), -1).robot
        if worker.excess and below(walk.rng, 2):  # loads know nothing of the amounts' limits
            rival = below(walk.rng, load.robots)
    to_beat = math.inf
    for robot in (own, rival, own):
        worker.robot = robot
        measure_work(parts, station, worker, tasks, draft.amounts[index])
        if own == rival:
            return
        found = _price_of(price, trial, worker, _measured_work(draft, load, index))
        if robot == rival and found < to_beat:
            return
        to_beat = found


@inline
def _no_change(draft: Draft, load: Load, index: int) -> Change:
    none, worker = len(draft.position), draft.workers[index]
    return Change(index, none, none, worker.overhead / load.step, worker.tasks > 0)


@inline
def _measured_work(draft: Draft, load: Load, index: int) -> Work:
    """The mean is the load's, with any margin, so that quotes and measured prices agree."""
    worker, scale = draft.workers[index], 1 / load.step
    own = work_on(load, _no_change(draft, load, index), worker.robot)
    return Work(own.robot, worker.time * scale, own.mean, worker.end * scale, own.charge, own.busy)


@inline
def _price_of(price: Price, trial: Trial, worker: Worker, work: Work) -> float:
    penalty = trial.penalty * worker.violation_weight * (worker.clashes + worker.excess)
    return price.price_of(worker, work) + penalty + trial.move_price * worker.moved


@inline
def _note_savings(draft: Draft, trial: Trial, station: int) -> None:
    """Record the setups on both sides of each task of a station, and its part of the margin."""
    timing = trial.parts.timing
    for index in range(station * draft.crew, (station + 1) * draft.crew):
        tasks = tasks_of(draft, station, index, trial.parts.own_tasks)
        robot = draft.workers[index].robot
        before = setup(timing, tasks[-1], tasks[0], robot, True) if len(tasks) else 0.0
        for slot, task in enumerate(tasks):
            last = slot == len(tasks) - 1
            after = setup(timing, task, tasks[0 if last else slot + 1], robot, last)
            trial.saving[task], before = before + after, after
        for model in range(len(timing.shares) if len(timing.variances) else 0):
            variance = variance_of(timing, tasks, robot, model)
            for task in tasks:
                rest = max(0.0, variance - timing.variances[task, robot, model])
                trial.saving[task] += timing.shares[model] * (math.sqrt(variance) - math.sqrt(rest))


@inline
def find_stray(draft: Draft, trial: Trial, likely: int) -> int:
    """A task that is astray, or -1. The search starts with a likely one."""
    tasks = len(draft.position)
    for step in range(likely, likely + tasks):
        task = step if step < tasks else step - tasks
        if displacement(draft, trial.parts.rules, task):
            return task
    return -1


def new_trial(parts: Parts, units: Groups, movers: Movers) -> Trial:
    tasks = len(movers.tasks)
    return Trial(parts, units, movers, np.zeros(tasks + 1), np.ones(tasks), 0.0, 0.0)
