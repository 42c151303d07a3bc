"""The questions whose answers would beat the best line, as the beam and the prover ask them."""

import math
from typing import NamedTuple

import numpy as np

from ..bounds.two_sided import bounds_of
from ..kernels.model import Ints
from ..problems.line import Assignment
from ..problems.ticks.true_line import true_scores
from ..search.incumbent import Incumbent
from .sided_tables import NO_ROBOT, energy_of, staffed, tables_of

_SAME_ENERGY = 1e-11  # relative; sums differ by their order


class Limits(NamedTuple):
    """A question: is there a line within all of them?"""

    cycle: int  # ticks
    stations: int
    workstations: int
    energy: float = math.inf


class SidedGoal:
    """It works in ticks. Where those are rounded, the run is given what holds in true times."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._seen, problem = incumbent, 0, incumbent.problem
        self.run, self.objective = incumbent.run, problem.objective
        self.tables, self.bounds = tables_of(problem), bounds_of(problem)
        self.line: Assignment | None = None
        self.cycle = 0  # that of the line
        self._score: tuple[float, ...] = (math.inf,)
        most = self.bounds.most_stations
        # Those for fewer stations come before those for fewer workstations.
        self.questions = [Limits(self.bounds.limit, most, 2 * most)]
        self._fewest, self._fewest_workstations = self.bounds.fewest

    @property
    def done(self) -> bool:
        return not self.questions or self.run.settled

    def catch_up(self) -> None:
        """Take what annealing and other threads have found."""
        incumbent = self._incumbent
        if incumbent.changes > self._seen:
            self._seen, line = incumbent.changes, incumbent.line()
            cycle = round(incumbent.cycles[0] * incumbent.tables.tick / self.bounds.ticks.tick)
            self.take(line.position, line.robot, np.asarray(line.order), cycle)

    def take(self, position: Ints, robot: Ints, order: Ints, cycle: int) -> None:
        """Keep a line within the limit if it is the best. Its robots may have vacancies."""
        stations, score = self.run.problem.stations, tuple[float, ...]([cycle])
        busy = np.bincount(position, minlength=len(robot)) > 0
        used, station = np.unique(position // 2, return_inverse=True)
        position = 2 * station + position % 2  # empty stations go to the end
        robot = np.where(busy, robot, NO_ROBOT).reshape(-1, 2)[used].ravel()
        if self.objective == "stations":
            stations, score = len(used), (len(used), int(busy.sum()))
        robot = staffed(self.tables, robot, stations)
        if self.objective == "energy":
            score = (energy_of(self.tables, position, robot, cycle),)
        if self.line is not None and score >= self._score:
            return
        self.line, self._score = Assignment(position, robot, order=order).copy(), score
        self.cycle = cycle
        if self.bounds.ticks.whole:
            self.run.offer(self.line, cycle * self.bounds.ticks.tick if self._timed else score)
        elif scores := true_scores(self.run.problem, self.line):
            self.run.offer(self.line, scores)
        self._ask()

    def refute(self, question: Limits) -> None:
        """Take a proof that the answer to the first question is no."""
        run, ticks = self.run, self.bounds.ticks
        self.questions = []
        if self.line is None:
            limit = run.problem.max_cycle_time
            run.prove_infeasible(
                f"a full search shows that the {'limited ' * run.problem.limited}robots cannot do "
                f"all tasks{f' within {limit:g}' if limit else ''} at {question.stations} stations"
            )
        elif self._timed:
            run.prove_bound(ticks.at_least(question.cycle + 1))
        elif self.objective == "energy":
            run.prove_bound(question.energy * (1 - ticks.error))
        else:
            if question.stations < self._score[0]:
                self._fewest = question.stations + 1
            else:
                self._fewest_workstations = question.workstations + 1
            self._ask()
            # Rounded ticks may have let a line pass that truly needs more stations.
            run.prove_bound(self._fewest, self._fewest_workstations * self._holds_stations())

    @property
    def _timed(self) -> bool:
        return self.objective == "cycle_time"

    def _holds_stations(self) -> bool:
        return self.run.best_score == self._score[0]

    def _ask(self) -> None:
        most, limit = self.bounds.most_stations, self.bounds.limit
        if self._timed:
            cycle = self.bounds.ticks.below(int(self._score[0]))
            self.questions = [Limits(cycle, most, 2 * most)] * (cycle >= self.bounds.cycle)
        elif self.objective == "energy":
            self.questions = [Limits(limit, most, 2 * most, self._score[0] * (1 - _SAME_ENERGY))]
        else:
            stations, workstations = map(int, self._score)
            fewer = Limits(limit, stations - 1, 2 * stations - 2)
            self.questions = [fewer] * (stations > self._fewest)
            if workstations > max(stations, self._fewest_workstations):
                self.questions.append(Limits(limit, stations, workstations - 1))
            elif not self.questions and self._holds_stations():
                self.run.prove_bound(stations, workstations)
