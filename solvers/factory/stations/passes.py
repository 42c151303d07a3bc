"""Ever wider passes. One that drops nothing is a proof."""

from collections.abc import Callable, Generator, Iterator
from copy import copy
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from ...kernels.model import Floats, Ints, graph_of
from ...problems.line import Assignment
from ...runs.run import Run
from ..model.best_lines import BestLines
from ..model.lower_bounds import Workload
from ..model.problem_tables import ProblemTables
from ..model.tally import EFFICIENCY, INVESTMENT
from ..model.timing import NOISE
from .line_pass import LinePass, widest
from .pass_goal import NO_BAR, NO_MEASURES, PassGoal, new_goal
from .ranking import Ranking

Steps = Generator[None, None, LinePass]


class Passes:
    """`proved` tells that no line is missing from the best, `beaten` that memory has run out."""

    def __init__(
        self,
        run: Run,
        tables: ProblemTables,
        workload: Workload,
        best: BestLines,
        submit: Callable[[Assignment], None],
        megabytes: float,
    ) -> None:
        self._run, self._tables, self._workload, self._best = run, tables, workload, best
        self._submit, self._megabytes = submit, megabytes
        self._random = np.random.default_rng([run.seed, 1])
        self._ranking = Ranking(tables, self._random)
        self._floor = workload.cycle(tables.stations)  # no line is faster
        self._turn = 0
        self.proved = self.beaten = False

    def steps(self) -> Iterator[None]:
        """Yields between slices, and ends with a proof or when nothing is left to try."""
        tables, objective = self._tables, self._run.problem.objective
        if widest(tables, self._goal(tables.limit, tables.stations), self._megabytes) < 1:
            self.beaten = True
            return
        if tables.problem.instance.restrictions and not len(self._best):
            yield from self._cut_given_order()
        for doublings in count():
            yield  # the line just found may have settled the run
            width = 2 ** min(doublings + 1, 24)
            if objective == "cycle_time":
                yield from self._shorten(width)
            elif objective == "stations":
                yield from self._save_stations(width)
            else:
                yield from self._improve(width)
            if self.proved or (self.beaten and not self.finds_lines):
                return

    @property
    def finds_lines(self) -> bool:
        """Whether a pass that drops states is of any use."""
        objectives = self._run.problem.objectives
        ranked = objectives in (("cycle_time",), ("stations",)) or "investment" in objectives
        return ranked or not len(self._best)

    def _cut_given_order(self) -> Iterator[None]:
        """Tasks are often listed as today's line does them, which keeps the restrictions."""
        tables = copy(self._tables)
        instance = tables.problem.instance
        tables.graph = graph_of(replace(instance, arcs=tuple(pairwise(instance.order))))
        tighter = [] if tables.problem.max_cycle_time else [2 * self._floor]
        for limit in (*tighter, tables.limit):
            goal = self._goal(min(limit, tables.limit), tables.stations)._replace(u_line=False)
            search = LinePass(self._run, tables, goal, 8)
            yield from search.steps()
            if search.lines:
                self._submit(search.lines[0])
                return

    def _shorten(self, width: int) -> Iterator[None]:
        """Aim well below the fastest line while that works, then just below it, then low."""
        tables, best, failures, boldness = self._tables, self._best, 0, 0.5 if width <= 4 else 0.0
        while failures < 4 and not self.proved:
            limit = target = self._target()
            step = boldness * (target - self._floor)
            if len(best) and step > tables.grain.size + target / 1e4:
                limit = self._rounded(target - step)
            elif not len(best) and self._turn % 3 < 2 and width < 64:
                # With no limit the first stations take all that they can, which may strand a task.
                limit = self._rounded((1.5 + self._turn / 10) * self._floor)
            search = yield from self._beam(self._goal(limit, tables.stations), width, self._target)
            if search.lines:
                boldness = min(0.5, 2 * boldness + 0.02)
            else:
                failures, boldness = failures + (limit == self._target()), boldness / 3
                self._note_failure(search, limit)
        if len(best) and not self.proved:  # a low target leaves little slack, and is easy to refute
            limit = self._rounded(self._floor + (self._target() - self._floor) / 4)
            search = yield from self._pass(self._goal(limit, tables.stations), width, True)
            self._note_failure(search, limit)

    def _rounded(self, limit: float) -> float:
        """Just over a possible cycle time, so that no rounding decides about that one."""
        return min(self._tables.grain.at_least(limit) * (1 + NOISE), self._target())

    def _target(self) -> float:
        tables, best = self._tables, self._best
        return min(tables.limit, tables.grain.below(best.cycles[0])) if len(best) else tables.limit

    def _note_failure(self, search: LinePass, limit: float) -> None:
        if search.lines or not search.complete:
            return
        self.proved = limit >= self._target()
        self._floor = max(self._floor, limit, self._tables.grain.at_least(limit * (1 + 20 * NOISE)))
        if len(self._best) and not self.proved:
            self._run.prove_bound(min(self._floor, float(self._best.cycles[0])))

    def _save_stations(self, width: int) -> Iterator[None]:
        tables, best, failures = self._tables, self._best, 0

        def fewer() -> int:
            return int(best.scores[0, 0]) - 1 if len(best) else tables.stations

        while failures < 4 and not self.proved and fewer():
            search = yield from self._beam(self._goal(tables.limit, fewer()), width, fewer)
            failures += not search.lines
            self.proved = search.complete and not search.lines

    def _improve(self, width: int) -> Iterator[None]:
        """For other measures: beams for a first line or a cheap one, and then a try at a proof."""
        tables, best, limit = self._tables, self._best, self._tables.limit
        if "investment" in tables.problem.objectives:
            for _ in range(4):
                yield from self._invest(width)
        elif not len(best):
            search = yield from self._beam(self._goal(limit, tables.stations), width, lambda: 0)
            self.proved = search.complete and not search.lines
        if self.proved or self.beaten:
            return
        if len(best) and tables.measures[0] == EFFICIENCY:
            limit = min(limit, tables.longest / tables.stations / (-best.scores[0, 0] / 100))
        goal = self._goal(limit, tables.stations, tables.measures, best.scores)
        self.proved = (yield from self._pass(goal, 4 * width, True)).complete

    def _invest(self, width: int) -> Iterator[None]:
        """A cheaper line within the limit; for a front, just under the cycle time of some line."""
        tables, best, limit = self._tables, self._best, self._tables.limit
        bar = best.scores[:, -1:]
        if tables.problem.is_front and len(best):
            limit = tables.grain.below(float(self._random.choice(best.cycles)))
            bar = bar[best.cycles <= limit]
        if limit >= self._floor * (1 - NOISE):
            goal = self._goal(limit, tables.stations, np.array([INVESTMENT]), bar)
            search = yield from self._beam(goal, width, lambda: 0)
            self.proved |= search.complete and not tables.problem.is_front

    def _goal(
        self, limit: float, stations: int, measures: Ints = NO_MEASURES, bar: Floats = NO_BAR
    ) -> PassGoal:
        return new_goal(self._tables, self._workload, limit, stations, measures, bar)

    def _beam(self, goal: PassGoal, width: int, question: Callable[[], float]) -> Steps:
        """A pass from the other end than the last. Every other pair is lenient, and learns."""
        tables = self._tables
        self._turn += 1
        numbered = tables.named and tables.problem.stations_may_be_fewer
        if self._turn % 2 == 0 and not (tables.u_line or numbered):
            goal = goal._replace(backward=True, named=goal.stations * bool(tables.named))
        if self._turn % 4 >= 2 and (len(self._best) or tables.named):
            goal, width = goal._replace(lenient=True, bar=goal.bar[:0]), max(1, width // 2)
        ranked = self._ranking.ranked(goal, not len(self._best))
        search = yield from self._pass(ranked, width, False, question)
        if search.furthest is not None:
            self._ranking.learn(goal, search.furthest)
        return search

    def _pass(
        self, goal: PassGoal, width: int, whole: bool, question: Callable[[], float] = lambda: 0
    ) -> Steps:
        """It is given up once the question changes, or if it must be `whole` and is not."""
        most, asked = max(1, widest(self._tables, goal, self._megabytes)), question()
        search = LinePass(self._run, self._tables, goal, min(width, most))
        for _ in search.steps():
            yield
            if (whole and search.dropped) or question() != asked:
                break
        self.beaten |= width >= most and search.dropped and (whole or not len(goal.measures))
        for line in search.lines:
            self._submit(line)
            yield
        return search
