"""The genome of a straight or U line, and its decoder.

The genes are a priority for each task; a time limit; how much energy and cost count in choosing
robots; and for each station, how early it closes and which robot it takes. Stations take the
sequence in turn, each as far as its robot gets within the limit, and the last takes the rest.
"""

import math
from typing import NamedTuple

import numpy as np

from ..bounds import cycle_ticks
from ..kernels.jit import inline, kernel, routine
from ..kernels.model import CODES, Floats, Ints, Model, model_of
from ..kernels.scoring import score
from ..line import Assignment
from ..problem import Problem
from .ordering import Ordering, new_ordering, order_tasks
from .pool import SCORES, VIOLATION, Pool

_LIMIT, _ENERGY, _COST, _STATIONS = range(4)  # after the priorities
_MOST_THRIFT = 12.0


class Setup(NamedTuple):
    measures: Ints
    least: Floats  # [task], a little above its least time so that every task counts
    shortest: float  # with `longest`, the range of the time limit
    longest: float
    energy: Floats  # [robot], its rate over the mean; zeros unless the front has the measure
    cost: Floats


class Work(NamedTuple):
    """The line last decoded, and scratch."""

    position: Ints
    robot: Ints
    time: Ints  # [station]
    covered: Floats  # [step], the least time of the sequence before it
    load: Ints  # [robot], like all below
    taken: Ints  # the time of the tasks that it gets through
    reach: Ints  # how many those are
    left: Ints
    thrift: Floats
    merit: Floats


class LineGenes:
    """The encoding of straight and U lines."""

    def __init__(self, problem: Problem) -> None:
        self._model = model = model_of(problem)
        tasks, robots = model.times.shape
        self.genes = self.flown = tasks + _STATIONS + 2 * model.stations
        self.mutated = 0
        self.effort = tasks * (robots + 16) + model.stations * robots
        shortest = max(1, cycle_ticks(problem))
        self._setup = Setup(
            np.array([CODES[name] for name in problem.objectives]),
            model.times.min(axis=1) + 0.01,
            float(shortest),
            float(max(shortest, model.limit)),
            _relative(model.energy_rate * ("energy" in problem.objectives)),
            _relative(model.cost_rate * ("cost" in problem.objectives)),
        )
        self._ordering = new_ordering(tasks)
        self._work = Work(
            np.zeros(tasks, dtype=np.int64),
            *np.zeros((2, model.stations), dtype=np.int64),
            np.zeros(tasks + 1),
            *np.zeros((4, robots), dtype=model.times.dtype),
            *np.zeros((2, robots)),
        )

    def decode(self, pool: Pool, slots: Ints) -> None:
        _decode(self._model, self._setup, self._ordering, self._work, pool, slots)

    def last_line(self) -> Assignment:
        return Assignment(self._work.position, self._work.robot).copy()


def _relative(rates: Floats) -> Floats:
    return rates / (rates.mean() or 1.0)


@kernel
def _decode(
    model: Model, setup: Setup, ordering: Ordering, work: Work, pool: Pool, slots: Ints
) -> None:
    tasks = len(work.position)
    for slot in slots:
        genome = pool.genomes[slot]
        order_tasks(model.graph, model.u_line, genome, ordering)
        for step in range(tasks):
            work.covered[step + 1] = work.covered[step] + setup.least[ordering.sequence[step]]
        _fill_stations(model, setup, ordering, work, genome[tasks:])
        violation = 0.0
        for time in work.time:
            violation += max(0, time - model.limit)
        pool.marks[slot, VIOLATION] = violation
        for number, measure in enumerate(setup.measures):
            value = 0.0 if violation else score(model, measure, work.time, work.robot)
            pool.marks[slot, SCORES + number] = value


@inline
def _fill_stations(
    model: Model, setup: Setup, ordering: Ordering, work: Work, genes: Floats
) -> None:
    tasks, stations = len(work.position), model.stations
    # Most lines worth having lie near the shortest limit, so most of the gene's range does too.
    limit = setup.shortest * math.pow(setup.longest / setup.shortest, genes[_LIMIT] ** 3)
    for robot in range(len(work.left)):
        work.left[robot] = model.counts[robot]
        thrift = genes[_ENERGY] ** 3 * setup.energy[robot] + genes[_COST] ** 3 * setup.cost[robot]
        work.thrift[robot] = 1e-3 + _MOST_THRIFT * thrift
    start = 0
    for station in range(stations):
        early, choice = genes[_STATIONS + 2 * station], genes[_STATIONS + 2 * station + 1]
        own = min(int(limit * (1 - _departure(early, stations)) + 0.5), model.limit)
        _reach(model, ordering, work, start, own if station < stations - 1 else 2**62)
        robot = _choose(model, work, start, limit, _departure(choice, stations))
        work.left[robot] -= 1
        work.robot[station], work.time[station] = robot, work.taken[robot]
        for task in ordering.sequence[start : start + work.reach[robot]]:
            returning = ordering.preds_left[task] > 0
            work.position[task] = 2 * stations - 1 - station if returning else station
        start += work.reach[robot]


@inline
def _departure(gene: float, stations: int) -> float:
    """From 0 to 1; 0 for most of a gene's range, so that a random line has few odd stations."""
    share = min(0.5, 1.5 / stations)
    return (max(0.0, gene - 1 + share) / share) ** 2


@routine
def _reach(model: Model, ordering: Ordering, work: Work, start: int, limit: int) -> None:
    """Work out how far each robot gets along the sequence within a limit."""
    load, taken, reach = work.load, work.taken, work.reach
    whole = load.dtype.type  # staying in the times' own width doubles the vectors' lanes
    most = whole(min(limit, np.iinfo(load.dtype).max))
    for robot in range(len(load)):
        load[robot] = taken[robot] = reach[robot] = 0
    for step in range(start, len(work.position)):
        times, going = model.times[ordering.sequence[step]], whole(0)
        for robot in range(len(load)):
            time = whole(load[robot] + times[robot])
            fits = whole(time <= most)
            load[robot] = time
            taken[robot] = max(taken[robot], whole(time & -fits))
            reach[robot] = whole(reach[robot] + fits)
            going = whole(going | fits)
        if not going:
            break


@routine
def _choose(model: Model, work: Work, start: int, limit: float, departure: float) -> int:
    """Rank the robots left by the work that they cover for their spend; depart down that list."""
    merit, choices = work.merit, 0
    for robot in range(len(merit)):
        time = float(work.taken[robot])
        covered = work.covered[start + work.reach[robot]] - work.covered[start] + 1e-3
        spend = max(limit, time) + work.thrift[robot] * (time + model.standby * limit)
        merit[robot] = covered / spend if work.left[robot] else -1.0
        choices += work.left[robot] > 0
    best = 0
    for _ in range(min(int(departure * choices), choices - 1) + 1):
        highest = -1.0
        for robot in range(len(merit)):
            if merit[robot] > highest:
                best, highest = robot, merit[robot]
        merit[best] = -1.0
    return best
