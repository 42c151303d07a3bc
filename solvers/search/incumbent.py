"""The best line so far, or the best front, which all members of a search improve."""

import math
from functools import cached_property
from typing import Protocol

import numpy as np

from ..bounds.workload import Workload
from ..fronts.limits import last_progress, most_lines
from ..fronts.spread import thinned
from ..kernels.model import Floats
from ..kernels.tally import NOISE
from ..parts.tables import Grain, Tables
from ..problems.line import Assignment
from ..runs.run import Run
from .archive import ADDED, SIZE, line_at, new_archive, submit


class Goal(Protocol):
    """The question that a specialised search asks, in its own terms. It follows the run."""

    @property
    def done(self) -> bool: ...

    def catch_up(self) -> None: ...


class Incumbent:
    """It hands each best line to the run at once, and a front at the end."""

    def __init__(self, run: Run, tables: Tables) -> None:
        self.run, self.tables, self.problem = run, tables, run.problem
        self._most = most_lines(run) if run.problem.is_front else 1
        self.archive = new_archive(tables, 2 * self._most)
        self.goals: list[Goal] = []
        self.share = 1.0  # of the budget, for the objective itself
        # The measures that a proof covers; any that follow them only break ties.
        self.claimed = range(len(run.problem.objectives) + bool(run.problem.tie_break))
        self.proved = False  # whether no better line exists
        self.breaks_ties = False  # whether the search is now for a cheaper line of equal value
        self._kept_all = True
        self._offered = self._rematched = 0
        self._matched: list[Assignment] = []  # the best lines, when they were last matched
        self._seen: Assignment | None = None  # the run's best line, when it last looked

    def __len__(self) -> int:
        return int(self.archive.state[SIZE])

    @cached_property
    def workload(self) -> Workload:
        return Workload(self.tables)

    @property
    def changes(self) -> int:
        """How many lines it has taken."""
        return int(self.archive.state[ADDED])

    @property
    def scores(self) -> Floats:
        """By entry, and by the measures of `tables.names`."""
        return self.archive.scores[: len(self)]

    @property
    def cycles(self) -> Floats:
        """Each entry's cycle time in ticks."""
        return self.archive.cycle[self.archive.slot[: len(self)]]

    @property
    def until(self) -> float:
        """The progress at which to stop, so that every line can still be checked in time."""
        if self.problem.is_front:
            return last_progress(self.run, min(len(self), self._most))
        return self.share if len(self) else 1.0

    @property
    def done(self) -> bool:
        if self.breaks_ties:
            return self.proved
        return self.proved or self.run.settled or any(goal.done for goal in self.goals)

    @property
    def ceiling(self) -> float:
        """The longest time in ticks that a station of a better line can have."""
        tables = self.tables
        if self.problem.objective != "cycle_time" or not len(self):
            return tables.limit
        return min(
            tables.limit, self._under(tables.grain, self.archive.cycle[self.archive.slot[0]])
        )

    def to_beat(self, index: int, score: float) -> float:
        """The most that a better line has of a measure, in which another has this score."""
        return self._under(Grain(float(self.tables.measures.rows["grain"][index])), score)

    def _under(self, grain: Grain, value: float) -> float:
        return float(value * (1 + NOISE) if self.breaks_ties else grain.below(value))

    def line(self, entry: int = 0) -> Assignment:
        return line_at(self.archive, entry, self.tables.tasks)

    def submit(self, line: Assignment) -> None:
        """Measure a line, and keep it if it keeps the rules and is among the best."""
        self._enter(line)
        self.update()

    def _enter(self, line: Assignment) -> None:
        tables, line = self.tables, self.tables.trimmed(line)
        submit(self.archive, tables.draft(line), tables.parts_for(line), tables.limit)
        if len(self) == len(self.archive.slot):
            self._thin()

    def _rematch(self) -> None:
        """A kernel counts moves under the matching of its round, which may not be a line's own."""
        lines = [*self._matched, *map(self.line, range(len(self)))]
        self.archive.state[SIZE] = 0
        for line in lines:
            self._enter(line)
        self._matched, self._rematched = [*map(self.line, range(len(self)))], self.changes

    def update(self) -> None:
        """Call this after every kernel that adds lines; a kernel stops when the archive is full."""
        if len(self) == len(self.archive.slot):
            self._thin()
        if self.tables.matchings and self.tables.matchings.vary and self._rematched < self.changes:
            self._rematch()
        if self._offered == self.changes or not len(self):
            return
        if self.problem.is_front:
            self._offered = self.changes
            self.run.trace_front(self.scores.copy())
            return
        self._offered, line = self.changes, self.line()
        if self.problem.objective == "stations" and len(self.tables.trimmed(line).robot) < len(
            line.robot
        ):
            self.submit(line)
            return
        score = tuple(self.scores[0, self.claimed].tolist())
        answer = self.tables.answer(line)
        if not self.run.offer(answer, score) and self.breaks_ties:
            self.run.prefer(answer, score)

    def catch_up(self) -> None:
        """Between two slices: take what specialised searches and other threads have offered."""
        run = self.run
        if (best := run.best) is not self._seen and best is not None:
            self._seen, own = best, self.scores[0].tolist() if len(self) else [math.inf, math.inf]
            behind = run.best_score < own[0] - 1e-11 * abs(run.best_score)
            if behind or (self.problem.tie_break and run.best_tie < own[1]):
                self.submit(best)
        for goal in self.goals:
            goal.catch_up()

    def hand_in(self) -> None:
        """Give the run the front, and what has been proved."""
        run = self.run
        if self.problem.is_front:
            self._thin()
            lines = (self.tables.answer(self.line(entry)) for entry in range(len(self)))
            run.offer_front(lines, exact=self.proved and self._kept_all and len(self) > 0)
        elif self.proved and len(self):
            run.prove_bound(*self.scores[0, self.claimed].tolist())

    def _thin(self) -> None:
        archive, kept = self.archive, thinned(self.scores, self._most)
        self._kept_all &= len(kept) == len(self)
        order = np.concatenate([kept, np.setdiff1d(np.arange(len(archive.slot)), kept)])
        archive.scores[:-1], archive.slot[:] = archive.scores[order], archive.slot[order]
        archive.state[SIZE] = len(kept)
