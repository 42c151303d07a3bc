"""The genome of a straight or U line, and its decoder.

The genes are a priority for each task; a time limit; how much energy and cost count in choosing
robots; and for each station, how early it closes and which robot it takes. Stations take the
sequence in turn, each as far as its robot gets within the limit, and the last takes the rest.
"""

import math
from typing import NamedTuple

import numpy as np

from ..bounds import cycle_ticks
from ..kernels.jit import inline, kernel
from ..kernels.model import CODES, Floats, Ints, Model, model_of
from ..kernels.scoring import score
from ..line import Assignment
from ..problem import Problem
from ..search.lanes import padded_times
from .ordering import Ordering, new_ordering, order_tasks
from .pool import SCORES, VIOLATION, Pool
from .pricing import Aim, add_rows, cheapest_robot, relative

_LIMIT, _ENERGY, _COST, _STATIONS = range(4)  # after the priorities
_MOST_THRIFT = 12.0
_OVER, _BARRED = 1e9, 1e30  # the price of a tick over the limit, and of a robot not to be had


class Setup(NamedTuple):
    measures: Ints
    times: Ints  # padded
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
    before: Ints  # [step, robot], padded: the time of the sequence before it
    left: Ints  # [robot]
    working: Floats  # with `waiting`, the rows of an `Aim`
    waiting: Floats
    passed: Ints  # the robots that a station has passed over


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
            padded_times(model.times),
            model.times.min(axis=1) + 0.01,
            float(shortest),
            float(max(shortest, model.limit)),
            relative(model.energy_rate * ("energy" in problem.objectives)),
            relative(model.cost_rate * ("cost" in problem.objectives)),
        )
        self._ordering = new_ordering(tasks)
        before = padded_times(np.zeros_like(model.times))
        self._work = Work(
            position=np.zeros(tasks, dtype=np.int64),
            robot=np.zeros(model.stations, dtype=np.int64),
            time=np.zeros(model.stations, dtype=np.int64),
            covered=np.zeros(tasks + 1),
            before=before,
            left=model.counts.copy(),
            working=np.zeros(before.shape[1], dtype=np.float32),
            waiting=np.full(before.shape[1], _BARRED, dtype=np.float32),
            passed=np.zeros(robots, dtype=np.int64),
        )

    def decode(self, pool: Pool, slots: Ints) -> None:
        _decode(self._model, self._setup, self._ordering, self._work, pool, slots)

    def last_line(self) -> Assignment:
        return Assignment(self._work.position, self._work.robot).copy()


@kernel
def _decode(
    model: Model, setup: Setup, ordering: Ordering, work: Work, pool: Pool, slots: Ints
) -> None:
    tasks = len(work.position)
    for slot in slots:
        genome = pool.genomes[slot]
        order_tasks(model.graph, model.u_line, genome, ordering)
        for step in range(tasks):
            task = ordering.sequence[step]
            work.covered[step + 1] = work.covered[step] + setup.least[task]
            add_rows((work.before[step + 1], work.before[step], setup.times[task]))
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
    stations = model.stations
    # Most lines worth having lie near the shortest limit, so most of the gene's range does too.
    limit = setup.shortest * math.pow(setup.longest / setup.shortest, genes[_LIMIT] ** 3)
    start = choices = 0
    for robot in range(len(work.left)):
        thrift = genes[_ENERGY] ** 3 * setup.energy[robot] + genes[_COST] ** 3 * setup.cost[robot]
        work.working[robot], work.left[robot] = 1e-3 + _MOST_THRIFT * thrift, model.counts[robot]
        _release(model, work, robot, limit)
        choices += work.left[robot] > 0
    for station in range(stations):
        early, choice = genes[_STATIONS + 2 * station], genes[_STATIONS + 2 * station + 1]
        own = min(int(limit * (1 - _departure(early, stations)) + 0.5), model.limit)
        last = station == stations - 1
        passes = min(int(_departure(choice, stations) * choices), choices - 1)
        robot = end = 0
        for turn in range(passes + 1):
            robot, end = _best_robot(work, start, own, last)
            work.passed[turn], work.waiting[robot] = robot, _BARRED
        work.left[robot] -= 1
        choices -= work.left[robot] == 0
        for other in work.passed[: passes + 1]:
            _release(model, work, other, limit)
        work.robot[station] = robot
        work.time[station] = work.before[end, robot] - work.before[start, robot]
        for task in ordering.sequence[start:end]:
            returning = ordering.preds_left[task] > 0
            work.position[task] = 2 * stations - 1 - station if returning else station
        start = end


@inline
def _release(model: Model, work: Work, robot: int, limit: float) -> None:
    standing_by = work.working[robot] * model.standby * limit
    work.waiting[robot] = standing_by if work.left[robot] else _BARRED


@inline
def _departure(gene: float, stations: int) -> float:
    """From 0 to 1; 0 for most of a gene's range, so that a random line has few odd stations."""
    share = min(0.5, 1.5 / stations)
    return (max(0.0, gene - 1 + share) / share) ** 2


@inline
def _best_robot(work: Work, start: int, limit: int, last: bool) -> tuple[int, int]:
    """The robot, and the end of its tasks, that cover the most work for the time and the spend."""
    tasks, before = len(work.position), work.before
    aim = Aim(limit, work.working, work.waiting, 0.0, 1.0 if last else _OVER)
    best, best_end, highest = 0, start, -1.0
    for end in range(tasks if last else start, tasks + 1):
        robot = cheapest_robot(aim, before, end, before, 0, start)
        time = before[end, robot] - before[start, robot]
        if time > limit and not last:
            break
        spend = 1 + limit + work.working[robot] * time + work.waiting[robot]
        merit = (work.covered[end] - work.covered[start]) / spend
        if merit > highest:
            best, best_end, highest = robot, end, merit
    return best, best_end
