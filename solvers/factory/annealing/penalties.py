"""What the annealer minimises: a price for each station, and one for each task that is astray.

A station pays for its time, its robot, its overload and its clashes. Their weights rise while it
is slow or breaks a rule, like Lagrange multipliers.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, kernel
from ...kernels.model import Floats
from ..model.constraints import Constraints, misplacement
from ..model.tally import Rates, dictated_robot
from ..model.timing import Timing, pace
from .draft_line import CLASHES, TIME, DraftLine, station_at

WORK, OVERLOAD, CLASH = range(3)  # the columns of `Penalties.weight`


class Penalties(NamedTuple):
    """Prices are times."""

    weight: Floats  # [station, 3]
    pull: Floats  # the weight of each task's distance from where it belongs
    rate: Floats  # for each robot, per unit of mean time
    fee: Floats  # for each robot
    work: float  # per unit of time
    pivot: float  # overload is the time beyond it
    overload: float
    overload_squared: float
    step: float  # added to any overload
    idle_squared: float
    fault: float  # for a clash, or a task that is one station astray
    wall: float  # the time of what cannot be done
    unable: float  # the mean time from which a robot is not among the frugal ones
    pinned: bool  # whether robots change by moves of their own, or each station takes its best


def new_weights(stations: int, tasks: int) -> tuple[Floats, Floats]:
    return np.ones((stations, 3)), np.ones(tasks)


@inline
def strain(penalties: Penalties, station: int, time: float) -> float:
    """The part of a station's price that is for missing the pivot."""
    over, idle = max(0.0, time - penalties.pivot), max(0.0, penalties.pivot - time)
    slope: float = penalties.overload * penalties.weight[station, OVERLOAD]
    price = slope * (over + min(penalties.step, 1e6 * over))
    return price + penalties.overload_squared * over * over + penalties.idle_squared * idle * idle


@inline
def price_of(penalties: Penalties, station: int, robot: int, time: float, mean: float) -> float:
    price: float = penalties.fee[robot] + penalties.rate[robot] * mean
    price += penalties.work * penalties.weight[station, WORK] * time
    return price + strain(penalties, station, time)


@inline
def best_robot(
    timing: Timing, rates: Rates, penalties: Penalties, station: int, load: Floats
) -> int:
    if rates.dictated:
        return dictated_robot(timing, rates, load, penalties.unable)
    chosen, lowest = 0, math.inf
    for robot in range(len(penalties.fee)):
        time, mean = pace(timing, load, robot * len(timing.shares))
        price = price_of(penalties, station, robot, time, mean)
        chosen, lowest = robot if price < lowest else chosen, min(price, lowest)
    return chosen


@inline
def astray(draft: DraftLine, constraints: Constraints, task: int) -> int:
    """A task's distance from its fixed stations, and from each task that it must be with."""
    station, unit = station_at(draft, draft.position[task]), constraints.unit[task]
    distance = misplacement(constraints, task, station)
    for entry in range(constraints.unit_start[unit], constraints.unit_start[unit + 1]):
        distance += abs(station - station_at(draft, draft.position[constraints.unit_tasks[entry]]))
    return distance


@inline
def find_stray(draft: DraftLine, constraints: Constraints, likely: int) -> int:
    """A task that is astray, or -1. The search starts with a likely one."""
    tasks = len(draft.position)
    for step in range(likely, likely + tasks):
        task = step if step < tasks else step - tasks
        if astray(draft, constraints, task):
            return task
    return -1


@kernel
def keeps_restrictions(draft: DraftLine, constraints: Constraints) -> bool:
    for station in range(draft.stations):
        if draft.gauge[station, CLASHES]:
            return False
    return find_stray(draft, constraints, 0) < 0


@kernel
def reweigh(
    draft: DraftLine,
    constraints: Constraints,
    weight: Floats,
    pull: Floats,
    target: float,
    drift: float,
    push: float,
    haste: float,
    typical: float,
) -> float:
    """Shift weight to what is slow or broken. Returns the stations' mean time."""
    stations, mean, total = draft.stations, 0.0, 0.0
    for station in range(stations):
        mean += draft.gauge[station, TIME] / stations
    for station in range(stations):
        time, row = draft.gauge[station, TIME], weight[station]
        lag = max(-1.0, min((time - mean) / typical, 1.0))
        row[WORK] = max(row[WORK] * math.exp(drift * lag), 0.02)
        total += row[WORK]
        row[OVERLOAD] += push * (1 if time > target else (1 - row[OVERLOAD]) / 2)
        row[CLASH] = _tightened(row[CLASH], draft.gauge[station, CLASHES] > 0, haste)
    for station in range(stations):
        weight[station, WORK] *= stations / total
    for task in range(len(pull)):
        pull[task] = _tightened(pull[task], astray(draft, constraints, task) > 0, haste)
    return mean


@inline
def _tightened(weight: float, broken: bool, haste: float) -> float:
    return (
        min(weight + haste * (0.02 * weight + 0.05), 1e3)
        if broken
        else weight + 0.03 * (1 - weight)
    )
