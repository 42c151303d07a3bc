"""From a sequence to a line and its fitness: cut it, give each station its robot, and score it.

Fitness is the run's score. A sequence that yields no line ranks behind all that do, at
`UNFIT` or more, and the further behind the more it misses by.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import COST, EFFICIENCY_ENERGY, ENERGY, Floats, Ints, Model, model_of
from ..kernels.scoring import dictated_robot, score
from ..problems.problem import Problem
from ..problems.ticks import Ticks, count_ticks, ticks_for
from .operators import copy
from .station_cuts import (
    NO_CAP,
    Cutter,
    accumulate,
    cut_by_raising,
    cut_by_searching,
    cut_recursive,
)

DECODERS = ("consecutive", "recursive")
UNFIT = 1e200


class Decoding(NamedTuple):
    """A decoder's data, the line that it made last, and the best line that it has made."""

    model: Model
    cutter: Cutter
    recursive: bool
    by_time: bool
    weights: Ints  # [task, robot]
    mean_weight: Floats  # of each task, over the robots that can do it
    load: Ints  # scratch: one station's time on each robot
    robot: Ints
    station_time: Ints
    record: Floats  # one entry: the fitness of the best line
    best_position: Ints
    best_robot: Ints


def new_decoding(problem: Problem, decoder: str = "consecutive") -> Decoding:
    """A decoder that works on time, energy or cost, as the (first) objective asks."""
    model, ticks = model_of(problem), _weights(problem)
    by_time = _rates(problem) is None
    capped = not by_time and problem.max_cycle_time is not None
    kind = np.promote_types(model.times.dtype, ticks.times.dtype)
    model = model._replace(times=model.times.astype(kind, copy=False))
    size, robots = model.times.shape
    time_sums = np.zeros((size + 1, robots), dtype=kind)
    least = ticks.times.min(axis=1).astype(np.int64)
    start = np.full(2 * model.stations + 1, size, dtype=np.int64)
    start[0] = 0
    cutter = Cutter(
        weight_sums=time_sums if by_time else np.zeros_like(time_sums),
        time_sums=time_sums,
        cap=model.limit if capped else NO_CAP,
        frugal=capped and model.objective == EFFICIENCY_ENERGY,
        cannot=ticks.cannot,
        least=least,
        floor=max(int(least.max()), -(-int(least.sum()) // model.stations)),
        start=start,
        least_sums=np.zeros(size + 1, dtype=np.int64),
        holds_until=np.full(model.stations + 1, ticks.cannot),
    )
    return Decoding(
        model=model,
        cutter=cutter,
        recursive=decoder == "recursive",
        by_time=by_time,
        weights=ticks.times.astype(kind, copy=False),
        mean_weight=means(ticks),
        load=np.zeros(robots, dtype=kind),
        robot=np.zeros(model.stations, dtype=np.int32),
        station_time=np.zeros(model.stations, dtype=np.int64),
        record=np.array([UNFIT]),
        best_position=np.zeros(size, dtype=np.int32),
        best_robot=np.zeros(model.stations, dtype=np.int32),
    )


def means(ticks: Ticks) -> Floats:
    """Each task's mean over the robots that can do it (Levitin's Eq. 1), or else over all."""
    able = ticks.times < ticks.cannot
    return ticks.times.mean(axis=1, where=able | ~able.any(axis=1, keepdims=True))


def _rates(problem: Problem) -> list[float] | None:
    objective = problem.objectives[0]
    if objective in ("energy", "efficiency_energy"):
        return problem.energy_rates
    return problem.cost_rates if objective == "cost" else None


@lru_cache(maxsize=16)
def _weights(problem: Problem) -> Ticks:
    ticks, rates = ticks_for(problem), _rates(problem)
    if rates is None:
        return ticks
    spent = np.where(ticks.times < ticks.cannot, problem.instance.times, np.inf)
    np.multiply(spent, rates, out=spent, where=np.isfinite(spent))
    return count_ticks(spent, fine=False)


@routine
def best_robot(model: Model, load: Ints) -> int:
    """The robot that does a station's `load[robot]` in the least time, energy or cost."""
    if model.objective == EFFICIENCY_ENERGY:
        return dictated_robot(model, load)
    least = load[0]
    for robot in range(len(load)):
        least = min(least, load[robot])
    best = 0
    while load[best] != least:
        best += 1
    if model.objective not in (ENERGY, COST):
        return best
    rate = model.energy_rate if model.objective == ENERGY else model.cost_rate
    for robot in range(len(load)):
        spent, lowest = rate[robot] * load[robot], rate[best] * load[best]
        tied = spent <= lowest * (1 + 1e-11) and rate[robot] < rate[best]
        if load[robot] <= model.limit and (tied or spent < lowest * (1 - 1e-11)):
            best = robot
    return best


@routine
def equip(decoding: Decoding) -> None:
    """Give each station of the cut sequence its best robot, and note its time."""
    sums, start, load = decoding.cutter.time_sums, decoding.cutter.start, decoding.load
    for station in range(len(decoding.robot)):
        back = len(start) - 2 - station
        a, b = sums[start[station]], sums[start[station + 1]]
        c, d = sums[start[back]], sums[start[back + 1]]
        for robot in range(len(load)):
            load[robot] = b[robot] - a[robot] + d[robot] - c[robot]
        robot = best_robot(decoding.model, load)
        decoding.robot[station], decoding.station_time[station] = robot, load[robot]


@routine
def fitness_of(model: Model, station_time: Ints, robot: Ints) -> float:
    """The score of a line, or how unfit it is."""
    cycle, unworkable = 0, 0
    for time in station_time:
        cycle = max(cycle, time)
        unworkable += time >= model.cannot
    if unworkable:
        return UNFIT * (2 + unworkable)
    if cycle > model.limit:
        return UNFIT * (2 - model.limit / cycle)
    return score(model, model.objective, station_time, robot)


@kernel
def decode(decoding: Decoding, sequence: Ints) -> float:
    """The fitness of a workable sequence. Its line stays in `decoding` until the next call."""
    cutter, left_over = decoding.cutter, 0
    accumulate(decoding.model.times, sequence, cutter.time_sums)
    if decoding.recursive:
        cut_recursive(decoding.mean_weight, sequence, cutter.start)
    else:
        if not decoding.by_time:
            accumulate(decoding.weights, sequence, cutter.weight_sums)
        if decoding.model.u_line or cutter.frugal:
            left_over = cut_by_raising(cutter, sequence, decoding.model.u_line)
        else:
            left_over = cut_by_searching(cutter)
    if left_over:
        return UNFIT * (2 + left_over)
    equip(decoding)
    return fitness_of(decoding.model, decoding.station_time, decoding.robot)


@kernel
def write_positions(start: Ints, sequence: Ints, position: Ints) -> None:
    """Write the position of each task of a cut sequence."""
    for place in range(len(start) - 1):
        for index in range(start[place], start[place + 1]):
            position[sequence[index]] = place


@inline
def keep_record(decoding: Decoding, sequence: Ints, fitness: float) -> bool:
    """Keep the present line if it is the best so far, and say whether it was."""
    if fitness >= decoding.record[0]:
        return False
    decoding.record[0] = fitness
    write_positions(decoding.cutter.start, sequence, decoding.best_position)
    copy(decoding.robot, decoding.best_robot)
    return True


@kernel
def decode_rows(decoding: Decoding, sequences: Ints, fitness: Floats, start: int, stop: int) -> int:
    """Decode rows up to `stop` or the next record, and return the first row not decoded."""
    for row in range(start, stop):
        fitness[row] = decode(decoding, sequences[row])
        if keep_record(decoding, sequences[row], fitness[row]):
            return row + 1
    return stop
