"""A textbook line in ticks: its score by the evaluator, and its dictated robots."""

import math

from . import tally
from .jit import inline, kernel, routine
from .model import COST, EFFICIENCY_ENERGY, ENERGY, Ints, Model

# The form of each of `model.CODES`.
_FORMS = (
    *(tally.CYCLE, tally.SUM, tally.SUM, tally.EFFICIENCY, tally.EFFICIENCY),
    *(tally.TAKT_SMOOTHNESS, tally.SMOOTHNESS),
)


@inline
def station_at(position: int, stations: int) -> int:
    """The station that works at a position on either leg."""
    return min(position, 2 * stations - 1 - position)


@kernel
def score(model: Model, measure: int, station_time: Ints, robot: Ints) -> float:
    """A measure in its natural unit, negated if maximised; infinite beyond the model's limit."""
    cycle = 0
    for ticks in station_time:
        cycle = max(cycle, ticks)
    if cycle > model.limit:
        return math.inf
    standby = model.standby if measure == ENERGY else 0.0
    formula = tally.Formula(_FORMS[measure], standby, model.b1, model.b2, model.tick, 1)
    rate = model.cost_rate if measure == COST else model.energy_rate
    sums = tally.Tally(0, float(cycle), 0.0, 0.0)
    for station in range(len(station_time) if formula.form != tally.CYCLE else 0):
        time = float(station_time[station])
        own = rate[robot[station]]
        sums = tally.with_worker(formula, sums, time, time, (own, own * formula.standby), 0.0)
    return tally.score_of(formula, sums)


@routine
def dictated_robot(model: Model, load: Ints) -> int:
    """The fastest robot for a station's `load[robot]`.

    For `efficiency_energy`, the fastest of those that use the least working energy.
    """
    best = 0
    for robot in range(1, len(load)):
        if load[robot] < load[best]:
            best = robot
    if model.objective != EFFICIENCY_ENERGY:
        return best
    least = model.energy_rate[best] * load[best]
    for robot in range(len(load)):
        energy = model.energy_rate[robot] * load[robot]
        tied = energy <= least * (1 + 1e-11) and load[robot] < load[best]
        if load[robot] < model.cannot and (tied or energy < least * (1 - 1e-11)):
            best, least = robot, energy
    return best
