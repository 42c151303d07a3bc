"""The genome of a straight or U line, and its decoder.

The genes are a place for each task; a time limit; how much energy and cost count in choosing
robots; and for each station, how early it closes and which robot it takes. Stations take the
sequence in turn, each as far as its robot gets within the limit, and the last takes the rest.
"""

import math
from typing import NamedTuple

import numpy as np

from ...bounds.simple import cycle_ticks
from ...kernels.jit import inline, kernel
from ...kernels.model import CODES, Floats, Ints, Model, model_of
from ...kernels.scoring import score
from ...problems.line import Assignment
from ...problems.problem import Problem
from .genome_pool import SCORES, VIOLATION, GenomePool
from .line_order import Placing, new_placing, place_tasks
from .robot_choice import Offers, new_offers, take_offer

_LIMIT, _ENERGY, _COST, _STATIONS = range(4)  # after the places
_MOST_THRIFT = 12.0
_HASTE = 0.05  # the least price of a tick of work, which gives equal reach to the faster robot


class Setup(NamedTuple):
    measures: Ints
    shortest: float  # with `longest`, the range of the time limit
    longest: float
    energy: Floats  # [robot], its rate over the mean; zeros unless the front has the measure
    cost: Floats


class DecodedLine(NamedTuple):
    """The line last decoded."""

    size: Ints  # [station], its number of tasks
    robot: Ints
    time: Ints
    left: Ints  # [robot]


class LineGenes:
    """The encoding of straight and U lines."""

    def __init__(self, problem: Problem) -> None:
        self._model = model = model_of(problem)
        tasks, robots = model.times.shape
        self.genes = self.flown = tasks + _STATIONS + 2 * model.stations
        self.mutated = 0
        self.effort = (tasks + 2 * model.stations) * (robots // 8 + 16)
        shortest = max(1, cycle_ticks(problem))
        self._setup = Setup(
            np.array([CODES[name] for name in problem.objectives]),
            float(shortest),
            float(max(shortest, model.limit)),
            _relative(model.energy_rate * ("energy" in problem.objectives)),
            _relative(model.cost_rate * ("cost" in problem.objectives)),
        )
        self._placing = new_placing(problem.instance, model.u_line)
        self._offers = new_offers(model.times)
        size, robot, time = np.zeros((3, model.stations), dtype=np.int64)
        self._work = DecodedLine(size, robot, time, model.counts.copy())

    def decode(self, pool: GenomePool, slots: Ints) -> None:
        _decode(self._model, self._setup, self._placing, self._offers, self._work, pool, slots)

    def last_line(self) -> Assignment:
        stations, sequence = self._model.stations, self._placing.sequence
        station = np.empty(len(sequence), dtype=np.int64)
        station[sequence] = np.repeat(np.arange(stations), self._work.size)
        returning = self._placing.place >= len(sequence)
        position = np.where(returning, 2 * stations - 1 - station, station)
        return Assignment(position, self._work.robot.copy())


def _relative(rates: Floats) -> Floats:
    """Each robot's rate over the mean."""
    return rates / (rates.mean() or 1.0)


@kernel
def _decode(
    model: Model,
    setup: Setup,
    placing: Placing,
    offers: Offers,
    work: DecodedLine,
    pool: GenomePool,
    slots: Ints,
) -> None:
    tasks = len(placing.sequence)
    for slot in slots:
        genome = pool.genomes[slot]
        place_tasks(placing, model.u_line, genome)
        _fill_stations(model, setup, placing.sequence, offers, work, genome[tasks:])
        violation = 0.0
        for time in work.time:
            violation += max(0, time - model.limit)
        pool.marks[slot, VIOLATION] = violation
        for number, measure in enumerate(setup.measures):
            value = 0.0 if violation else score(model, measure, work.time, work.robot)
            pool.marks[slot, SCORES + number] = value


@inline
def _fill_stations(
    model: Model, setup: Setup, sequence: Ints, offers: Offers, work: DecodedLine, genes: Floats
) -> None:
    stations = model.stations
    # Most lines worth having lie near the shortest limit, so most of the gene's range does too.
    limit = setup.shortest * math.pow(setup.longest / setup.shortest, genes[_LIMIT] ** 3)
    energy, cost = genes[_ENERGY] ** 3, genes[_COST] ** 3
    start = choices = 0
    for robot in range(len(work.left)):
        working = _HASTE + _MOST_THRIFT * (energy * setup.energy[robot] + cost * setup.cost[robot])
        offers.working[robot], work.left[robot] = working, model.counts[robot]
        offers.waiting[robot] = working * model.standby * limit if work.left[robot] else math.inf
        choices += work.left[robot] > 0
    for station in range(stations):
        early, choice = genes[_STATIONS + 2 * station], genes[_STATIONS + 2 * station + 1]
        own = min(int(limit * (1 - _departure(early, stations)) + 0.5), model.limit)
        passes = min(int(_departure(choice, stations) * choices), choices - 1)
        robot = take_offer(offers, sequence[start:], own, station == stations - 1, passes)
        work.left[robot] -= 1
        if work.left[robot] == 0:
            offers.waiting[robot] = math.inf
            choices -= 1
        work.robot[station], work.time[station] = robot, offers.time[robot]
        work.size[station] = offers.reach[robot]
        start += offers.reach[robot]


@inline
def _departure(gene: float, stations: int) -> float:
    """From 0 to 1; 0 for most of a gene's range, so that a random line has few odd stations."""
    share = min(0.5, 1.5 / stations)
    return (max(0.0, gene - 1 + share) / share) ** 2
