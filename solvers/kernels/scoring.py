"""The measures of a line, and the robot that an objective dictates, in compiled code."""

import math

from .jit import inline, kernel, routine
from .model import (
    COST,
    CYCLE_TIME,
    EFFICIENCY_ENERGY,
    ENERGY,
    SMOOTHNESS,
    TAKT_SMOOTHNESS,
    Ints,
    Model,
)


@inline
def station_at(position: int, stations: int) -> int:
    """The station that works at a position on either leg."""
    return min(position, 2 * stations - 1 - position)


@kernel
def score(model: Model, measure: int, station_time: Ints, robot: Ints) -> float:
    """A measure in its natural unit, negated if maximised; infinite beyond the model's limit."""
    stations = len(station_time)
    cycle = 0
    for station in range(stations):
        cycle = max(cycle, station_time[station])
    if cycle > model.limit:
        return math.inf
    if measure == CYCLE_TIME:
        return cycle * model.tick
    total = 0.0
    for station in range(stations):
        time, idle = float(station_time[station]), float(cycle - station_time[station])
        if measure == ENERGY:
            total += model.energy_rate[robot[station]] * (time + model.standby * idle)
        elif measure == COST:
            total += model.cost_rate[robot[station]] * time
        elif measure in (TAKT_SMOOTHNESS, SMOOTHNESS):
            total += idle * idle
        else:
            total += idle
    if measure in (ENERGY, COST):
        return total
    if measure == SMOOTHNESS:
        return math.sqrt(total / stations) * model.tick
    if measure == TAKT_SMOOTHNESS:
        return (model.b1 * cycle + model.b2 * math.sqrt(total / stations)) * model.tick
    return -100.0 * (1.0 - total / (stations * float(cycle))) if cycle else -100.0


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
