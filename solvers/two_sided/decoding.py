"""What `Decoder` does on a two-sided line without rules, for `cycle_time`, `stations` or `energy`.

Each station takes as many of the next tasks as fit the cycle time, which is the limit for
`stations` and otherwise the least that a bisection finds. A task goes to the side on which it
ends first. One side after the other gets the robot with which the station gets furthest.
"""

from typing import NamedTuple

import numpy as np

from ..bounds.two_sided import bounds_of
from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Ints
from ..problems.line import Assignment
from ..problems.problem import Problem
from ..problems.ticks.true_line import true_scores
from .sided_tables import NO_ROBOT, SidedTables, energy_of, staffed, tables_of


class Cuts(NamedTuple):
    """A sequence and its line."""

    tasks: Ints
    position: Ints
    finish: Ints
    robot: Ints
    spare: Ints
    first: Ints  # per station and one more: where it starts in the sequence


@routine
def _advance(
    tables: SidedTables, cuts: Cuts, station: int, cycle: int, stop: int, settled: bool
) -> tuple[int, int, int]:
    """Schedule tasks up to `stop`, on the sides that they have if those are `settled`.

    Returns how far it got, and the later and the earlier end of the two sides.
    """
    graph, step, left, right = tables.graph, cuts.first[station], 0, 0
    while step < stop:
        task, ready, place, end = cuts.tasks[step], 0, -1, cycle + 1
        for before in graph.preds[graph.pred_start[task] : graph.pred_start[task + 1]]:
            ready = max(ready, cuts.finish[before] * (cuts.position[before] >> 1 == station))
        for side in range(2):
            robot = cuts.robot[2 * station + side]
            barred = cuts.position[task] & 1 != side if settled else tables.side[task] == 1 - side
            if robot != NO_ROBOT and not barred:
                ending = max(ready, right if side else left) + tables.times[task, robot]
                place, end = (2 * station + side, ending) if ending < end else (place, end)
        if place < 0:
            break
        cuts.position[task], cuts.finish[task], step = place, end, step + 1
        left, right = (left, end) if place & 1 else (end, right)
    return step, max(left, right), min(left, right)


@inline
def _staff(tables: SidedTables, cuts: Cuts, place: int, cycle: int) -> int:
    """Give a workstation its best robot, if any helps. Returns how far the station gets."""
    chosen, best = NO_ROBOT, (0, 0)
    if cuts.robot[place] != NO_ROBOT:
        cuts.spare[cuts.robot[place]] += 1
    for robot in range(NO_ROBOT, len(cuts.spare)):
        if robot == NO_ROBOT or cuts.spare[robot] > 0:
            cuts.robot[place] = robot
            step, later, earlier = _advance(tables, cuts, place >> 1, cycle, len(cuts.tasks), False)
            if robot == NO_ROBOT or (step, -later - earlier) > best:
                chosen, best = robot, (step, -later - earlier)
    cuts.robot[place] = chosen
    if chosen != NO_ROBOT:
        cuts.spare[chosen] -= 1
    return best[0]


@kernel
def cut(tables: SidedTables, cuts: Cuts, cycle: int, choose: bool) -> tuple[int, int]:
    """Returns the stations used and their cycle time, or -1 twice if the tasks do not fit."""
    size, reached = len(cuts.tasks), 0
    for robot in range(len(cuts.spare)):
        cuts.spare[robot] = tables.counts[robot]
    for place in range(len(cuts.robot) * choose):
        cuts.robot[place] = NO_ROBOT
    for station in range(len(cuts.robot) // 2):
        side = tables.side[cuts.tasks[cuts.first[station]]] & 1
        for turn in range(choose * (2 + (len(cuts.spare) > 1))):
            if _staff(tables, cuts, 2 * station + (side ^ turn & 1), cycle) == size:
                break
        cuts.first[station + 1], end, _ = _advance(tables, cuts, station, cycle, size, False)
        reached = max(reached, end)
        if cuts.first[station + 1] == size:
            return station + 1, reached
    return -1, -1


@kernel
def economise(tables: SidedTables, cuts: Cuts, stations: int, cycle: int) -> int:
    """Give each workstation the most frugal robot that keeps the cycle time, and return that."""
    reached = 0
    for place in range(2 * stations):
        station, chosen, lowest = place >> 1, cuts.robot[place], np.inf
        stop = cuts.first[station + 1]
        for robot in range(len(cuts.spare) * (chosen != NO_ROBOT)):
            work = 0
            for task in cuts.tasks[cuts.first[station] : stop]:
                work += tables.times[task, robot] * (cuts.position[task] == place)
            energy, old = tables.rate[robot] * (work + tables.standby * (cycle - work)), chosen
            if energy < lowest and (robot == old or cuts.spare[robot] > 0):
                cuts.robot[place] = robot
                if _advance(tables, cuts, station, cycle, stop, True)[0] == stop:
                    chosen, lowest = robot, energy
                    cuts.spare[old] += 1
                    cuts.spare[robot] -= 1
        cuts.robot[place] = chosen
        if place & 1:
            reached = max(reached, _advance(tables, cuts, station, cycle, stop, True)[1])
    return reached


class TwoSidedDecoding:
    """The robots that a user gives are those of the workstations, left and right in turn."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._tables, self._bounds = problem, tables_of(problem), bounds_of(problem)
        size, self._stations = len(self._tables.least), self._bounds.most_stations
        self._cuts = Cuts(
            np.zeros(size, np.int64),
            np.zeros(size, np.int64),
            np.zeros(size, np.int64),
            np.zeros(2 * self._stations, np.int64),
            np.zeros_like(self._tables.counts),
            np.zeros(self._stations + 1, np.int64),
        )

    def scores(self, tasks: Ints, robots: Ints | None) -> tuple[float, ...] | None:
        tables, cuts, objective = self._tables, self._cuts, self._problem.objective
        cuts.tasks[:], choose = tasks, robots is None
        if robots is not None:
            cuts.robot[:] = NO_ROBOT
            cuts.robot[: len(robots)] = robots[: len(cuts.robot)]
        target = self._bounds.limit if objective == "stations" else self._shortest(choose)
        used, cycle = cut(tables, cuts, target, choose)
        if used < 0:
            return None
        if objective == "stations":
            self._stations = used
        elif objective == "energy" and choose:
            cycle = economise(tables, cuts, used, cycle)
        if not self._bounds.ticks.whole:
            return true_scores(self._problem, self.assignment(tasks))
        if objective == "energy":
            return (energy_of(tables, *self.assignment(tasks)[:2], cycle),)
        if objective == "stations":
            return float(used), float(np.count_nonzero(np.bincount(cuts.position)))
        return (cycle * self._bounds.ticks.tick,)

    def assignment(self, tasks: Ints) -> Assignment:
        robot = staffed(self._tables, self._cuts.robot, self._stations)
        return Assignment(self._cuts.position, robot, order=tasks)

    def _shortest(self, choose: bool) -> int:
        """The least target that the search meets, or else the limit."""
        low, high = self._bounds.cycle - 1, self._bounds.limit + 1
        met = self._bounds.limit
        while low + 1 < high:
            target = min(2 * low + 2, (low + high) // 2)
            used, cycle = cut(self._tables, self._cuts, target, choose)
            low, high, met = (target, high, met) if used < 0 else (low, cycle, target)
        return met
