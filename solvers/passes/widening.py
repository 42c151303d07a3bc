"""Ever wider passes. One that drops nothing is a proof."""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import count

import numpy as np

from ..kernels import tally
from ..kernels.model import Floats
from ..kernels.tally import NOISE
from ..search.incumbent import Incumbent
from ..search.turns import Member, Setting
from .line_pass import LinePass, widest
from .question import Question, new_question
from .ranking import Ranking

Steps = Generator[None, None, LinePass]

_WIDER = 5  # the beams that save machines, which find more than annealing does
_FAILURES = 4  # of beams, after which the width doubles
_TINY = 10  # tasks, up to which a proof costs no more than beams
_SMALL, _LIKELY = 30, 3_000_000  # tasks and evaluations, within which any proof is likely


def members(incumbent: Incumbent, setting: Setting) -> list[Member]:
    """Beside 1 for annealing. On a large plain line they serve only to save machines."""
    passes, tables = Passes(incumbent, setting), incumbent.tables

    def share() -> float:
        if setting.proving:
            return 9.0
        if tables.tasks <= _SMALL:
            return 2.3 if incumbent.run.evaluations < _LIKELY or passes.finds_lines else 0.4
        if not passes.finds_lines:
            return 0.3 if incumbent.problem.objective == "moves" else 0.03
        if passes.saves and tables.is_summed and not incumbent.problem.is_front:
            return 9.0
        # The beam loses to annealing where workers have many tasks, or rules leave it dead ends.
        crowded = tables.tasks > 8 * tables.stations or tables.u_line or tables.named
        return 0.25 if (crowded or tables.crew > 1) and len(incumbent) else 1.0

    def is_promising() -> bool:
        return setting.proving or not tables.is_plain or tables.tasks <= _SMALL or passes.saves

    return [Member(passes.steps(), share, is_promising, may_prove=lambda: not passes.beaten)]


class Passes:
    """They set `incumbent.proved`. `beaten` tells that memory has run out."""

    def __init__(self, incumbent: Incumbent, setting: Setting) -> None:
        self._incumbent, self._megabytes = incumbent, 0.8 * setting.megabytes
        self._run, self._tables = incumbent.run, incumbent.tables
        self._random = np.random.default_rng([incumbent.run.seed, 1])
        self._ranking = Ranking(incumbent.tables, self._random)
        self._floor = incumbent.workload.cycle(self._tables.stations)  # no line is faster
        self._turn = 0
        fees = self._tables.measures.fee[: len(incumbent.problem.objectives)]
        self._fees = np.flatnonzero(fees.any(axis=1)).tolist()  # the objectives that beams rank by
        self.saves = bool(self._fees)
        self.beaten = False

    @property
    def finds_lines(self) -> bool:
        """Whether a pass that drops states is of any use."""
        timed = self._incumbent.problem.objective in ("cycle_time", "stations")
        return timed or self.saves or not len(self._incumbent)

    def steps(self) -> Iterator[None]:
        """Yields between slices, and ends with a proof or when nothing is left to try."""
        tables, incumbent = self._tables, self._incumbent
        question = self._question(tables.limit, tables.stations, range(len(tables.names)))
        self.beaten = widest(tables, question, self._megabytes) < 1
        search = {"cycle_time": self._shorten, "stations": self._save_stations}
        for doublings in count(1) if not self.beaten else ():
            yield  # the line just found may have settled the run
            width = 2 ** min(doublings, 24)
            yield from search.get(incumbent.problem.objective, self._improve)(width)
            if incumbent.proved or (self.beaten and not self.finds_lines):
                return

    def tie_steps(self) -> Iterator[None]:
        """The same for a cheaper line of the best one's value."""
        for doublings in count(2):
            question = self._tie_question(len(self._tables.names))
            if widest(self._tables, question, self._megabytes) < 2**doublings:
                return
            self._incumbent.proved = (yield from self._pass(question, 2**doublings)).complete

    def _shorten(self, width: int) -> Iterator[None]:
        """Aim well below the fastest line while that works, then just below it, then low."""
        tables, incumbent, failures = self._tables, self._incumbent, 0
        boldness = 0.5 if width <= 4 else 0.0
        while failures < _FAILURES and not incumbent.proved:
            limit = target = incumbent.ceiling
            step = boldness * (target - self._floor)
            if len(incumbent) and step > tables.grain.size + target / 1e4:
                limit = self._rounded(target - step)
            elif not len(incumbent) and self._turn % 3 < 2 and width < 64:
                # With no limit the first stations take all that they can, which may strand a task.
                limit = self._rounded((1.5 + self._turn / 10) * self._floor)
            question = self._question(limit, tables.stations)
            search = yield from self._beam(question, width, lambda: incumbent.ceiling)
            if search.lines:
                boldness = min(0.5, 2 * boldness + 0.02)
            else:
                failures, boldness = failures + (limit == incumbent.ceiling), boldness / 3
                self._note_failure(search, limit)
        if len(incumbent) and not incumbent.proved:  # a low target is easy to refute
            limit = self._rounded(self._floor + (incumbent.ceiling - self._floor) / 4)
            search = yield from self._pass(self._question(limit, tables.stations), width, True)
            self._note_failure(search, limit)

    def _rounded(self, limit: float) -> float:
        """Just over a possible cycle time, so that no rounding decides about that one."""
        return min(self._tables.grain.at_least(limit) * (1 + NOISE), self._incumbent.ceiling)

    def _note_failure(self, search: LinePass, limit: float) -> None:
        incumbent, tables = self._incumbent, self._tables
        if search.lines or not search.complete:
            return
        incumbent.proved = limit >= incumbent.ceiling
        self._floor = max(self._floor, limit, tables.grain.at_least(limit * (1 + 20 * NOISE)))
        if len(incumbent) and not incumbent.proved:
            self._run.prove_bound(min(self._floor, float(incumbent.cycles[0])) * tables.tick)

    def _save_stations(self, width: int) -> Iterator[None]:
        """Fewer stations, and once there can be no fewer, the measure that breaks their ties."""
        tables, incumbent, run, failures = self._tables, self._incumbent, self._run, 0

        def fewer() -> int:
            return int(incumbent.scores[0, 0]) - 1 if len(incumbent) else tables.stations

        while failures < _FAILURES and fewer() >= max(run.bound, 1):
            stations = fewer()
            search = yield from self._beam(self._question(tables.limit, stations), width, fewer)
            failures += not search.lines
            if search.complete and not search.lines:
                incumbent.proved = not (len(incumbent) and incumbent.problem.tie_break)
                run.prove_bound(stations + 1)
        if len(incumbent) and incumbent.problem.tie_break:
            search = yield from self._pass(self._tie_question(2), 2 * width, asked=fewer)
            incumbent.proved = search.complete and fewer() < run.bound

    def _tie_question(self, measures: int) -> Question:
        """For a line of the best one's value that is better in the next of the first measures."""
        incumbent, tables = self._incumbent, self._tables
        form, stations = tables.measures.rows["form"][0], tables.stations
        if form == tally.STATIONS:
            stations = int(incumbent.scores[0, 0])
        first = int(form in (tally.CYCLE, tally.STATIONS))
        return self._question(incumbent.ceiling, stations, range(first, measures), incumbent.scores)

    def _improve(self, width: int) -> Iterator[None]:
        """For other measures: beams for a first line or a cheap one, and then a try at a proof."""
        tables, incumbent, limit = self._tables, self._incumbent, self._tables.limit
        for _ in range(_FAILURES if self._fees and tables.tasks > _TINY else 0):
            yield from self._economise(_WIDER * width)
        if not len(incumbent):
            question = self._question(limit, tables.stations)
            search = yield from self._beam(question, width, lambda: 0)
            incumbent.proved |= search.complete and not search.lines
        if incumbent.proved or self.beaten:
            return
        if len(incumbent) and tables.measures.rows["form"][0] == tally.EFFICIENCY:
            limit = min(limit, tables.longest / tables.stations / (-incumbent.scores[0, 0] / 100))
        objectives = range(len(incumbent.problem.objectives))
        question = self._question(limit, tables.stations, objectives, incumbent.scores)
        incumbent.proved = (yield from self._pass(question, 4 * width, True)).complete

    def _economise(self, width: int) -> Iterator[None]:
        """A cheaper line within the limit; for a front, just under the cycle time of some line."""
        tables, incumbent, limit = self._tables, self._incumbent, self._tables.limit
        scores = incumbent.scores
        if "cycle_time" in incumbent.problem.objectives and len(incumbent):
            limit = tables.grain.below(float(self._random.choice(incumbent.cycles)))
            scores = scores[incumbent.cycles <= limit]
        if limit >= self._floor * (1 - NOISE):
            question = self._question(limit, tables.stations, self._fees[:1], scores)
            search = yield from self._beam(question, width, lambda: 0)
            incumbent.proved |= search.complete and not incumbent.problem.is_front

    def _question(
        self, limit: float, stations: int, indices: Sequence[int] = (), scores: Floats | None = None
    ) -> Question:
        workload = self._incumbent.workload
        return new_question(self._tables, workload, limit, stations, list(indices), scores)

    def _beam(self, question: Question, width: int, asked: Callable[[], float]) -> Steps:
        """A pass from the other end than the last. Half or more are lenient, and learn."""
        tables, has_line, scores = self._tables, len(self._incumbent) > 0, question.bar.scores
        self._turn += 1
        numbered = (tables.named and tables.problem.stations_may_be_fewer) or tables.matchings
        if self._turn % 2 == 0 and not (tables.u_line or numbered or tables.crew > 1):
            question = question._replace(
                backward=True, named=question.stations * bool(tables.named)
            )
        learns = self._turn % 4 >= (2 if question.any_line else 1)
        if learns and (has_line or tables.named):
            bar = question.bar._replace(scores=scores[:0])
            question, width = question._replace(lenient=True, bar=bar), max(1, width // 2)
        to_beat = float(scores.min(initial=np.inf)) if has_line else None
        search = yield from self._pass(self._ranking.guided(question, to_beat), width, False, asked)
        if search.furthest is not None:
            self._ranking.learn(question, search.furthest)
        return search

    def _pass(
        self,
        question: Question,
        width: int,
        whole: bool = False,
        asked: Callable[[], float] = lambda: 0,
    ) -> Steps:
        """It is given up once what is `asked` changes, or if it must be `whole` and is not."""
        most, at_first = max(1, widest(self._tables, question, self._megabytes)), asked()
        search = LinePass(self._run, self._tables, question, min(width, most))
        for _ in search.steps():
            yield
            if (whole and search.dropped) or asked() != at_first:
                break
        self.beaten |= width >= most and search.dropped and (whole or question.any_line)
        for line in search.lines:
            self._incumbent.submit(line)
            yield
        return search
