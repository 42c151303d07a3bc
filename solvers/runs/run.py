"""A run in progress: what an algorithm is given, and where it hands in what it finds."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ...datasets.model.objectives import measure_named
from ..bounds import simple
from ..kernels import clock
from ..problems.checker import TOLERANCE, check
from ..problems.line import Assignment, Line, assignment_of, name_stations
from ..problems.problem import Problem
from ..problems.start import moves_in
from .archive import MOST_LINES, LineArchive
from .budget import Budget
from .front_trace import FrontTrace

UNBOUNDED = 2**62
_SAME = 1e-12  # relative; sums differ by their order


class Improvement(NamedTuple):
    """One step of a run's trace."""

    seconds: float
    evaluations: int
    value: float


class Run:
    """An algorithm reads the problem here, counts its `evaluations`, and offers its lines.

    A score is the objective in its natural unit, negated if it is maximised, so smaller is
    always better. To repeat itself under an evaluation budget, an algorithm must draw its random
    numbers from `seed` and let nothing but `progress` and `out_of_budget` depend on the time.

    The result of a `strict` run, as every run of a user's algorithm is, has only the lines, bounds
    and proofs that came within the budget. `counters` holds any numbers that the algorithm wants
    stored with the run, by name; each starts at 0.
    """

    _outside_time: tuple[float, float] | None = None

    def __init__(
        self, problem: Problem, params: Any, seed: int, budget: Budget, strict: bool = False
    ) -> None:
        self._wall_started, self._cpu_started = clock.now(), clock.cpu_now()
        self.problem, self.params, self.seed, self.budget = problem, params, seed, budget
        self.evaluations = 0
        self.counters: dict[str, float] = defaultdict(int)
        self.thread, self.threads = 0, 1  # a search that declares `threads` runs once in each
        self.common: dict[str, Any] = {}  # what those threads share beyond lines and bounds
        self._limits = budget
        self.best: Assignment | None = None
        self.best_score = math.inf
        self.archive = LineArchive(len(problem.objectives))
        self._unmeasured: list[Assignment] = []
        self._strict = strict
        self._in_time: Run | None = None  # this run as it was before the first late offer
        self.decoders = 0  # how many have been made; each has its own random numbers
        self.front_is_exact = False
        self.trace: list[Improvement] = []
        self.front_trace = FrontTrace()
        self.infeasible: str | None = None
        self.why_no_line: str | None = None  # the reason to give if it ends without one
        self.sign = problem.measures[0].sign
        bound = simple.simple_bound(problem)
        self.bound = -math.inf if bound is None else self.sign * bound
        # In `problem.tie_break`: the best line's value, and a bound on that of an optimal line.
        self.best_tie = 0.0
        self.tie_bound = simple.tie_bound(problem)
        self.best_moves = 0  # from `problem.start`; they break what ties are left, with no claim

    @property
    def seconds(self) -> float:
        """Time since the start by the budget's clock, not counting compilation."""
        return self.cpu_seconds if self.budget.clock == "cpu" else self.wall_seconds

    @property
    def wall_seconds(self) -> float:
        """Time since the start, not counting compilation."""
        return self._outside_time[0] if self._outside_time else clock.now() - self._wall_started

    @property
    def cpu_seconds(self) -> float:
        """Processor time of all threads since the start, not counting compilation."""
        return self._outside_time[1] if self._outside_time else clock.cpu_now() - self._cpu_started

    def set_time(self, wall_seconds: float, cpu_seconds: float) -> None:
        """Set the clocks and hold them there, for a search that is timed outside this process."""
        self._outside_time = wall_seconds, cpu_seconds

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1; 0 while there is no limit."""
        seconds, evaluations = self._limits.seconds, self._limits.evaluations
        by_time = self.seconds / seconds if seconds else 0.0
        return min(1.0, max(by_time, self.evaluations / evaluations if evaluations else 0.0))

    @property
    def out_of_budget(self) -> bool:
        """Whether it is time to stop."""
        return self.progress >= 1

    @property
    def evaluations_left(self) -> int:
        """How many the budget still allows; a huge number if it sets no limit."""
        limit = self._limits.evaluations
        return UNBOUNDED if limit is None else max(0, limit - self.evaluations)

    @property
    def settled(self) -> bool:
        """Whether the best line is proved optimal, or the problem proved infeasible."""
        reached = self.best_score <= self.bound + TOLERANCE * abs(self.bound)
        return (
            (reached and self.best_tie <= self.tie_bound)
            or (self.front_is_exact and self.archive.kept_all)
            or self.infeasible is not None
        )

    def default_to(self, evaluations: int) -> None:
        """Stop after so many evaluations, if the user gave no budget."""
        if not self._limits:
            self._limits = Budget(evaluations=evaluations)

    @property
    def front(self) -> list[Assignment]:
        """The lines of the front so far. Those from `offer_front` may not be sifted yet."""
        return [*self.archive.lines, *self._unmeasured]

    def offer(
        self, assignment: Assignment | Line, score: float | Sequence[float] | None = None
    ) -> bool:
        """Keep a copy of a line if it is the best so far, and say whether it was.

        On a front, that is if no other line is as good in every measure, and `score` has a number
        for each of `problem.objectives`. With no `score` the checker works it out now, which is
        slower. Otherwise the checker holds the lines kept to their scores when the run ends.
        Where `problem.tie_break` names a measure, `score` may be a pair with that second.
        Of lines that are equal in both, the one with the fewest moves from a start is kept.
        """
        assignment = assignment_of(self.problem, assignment)
        given: Any = self._measure(assignment) if score is None else score
        if self.problem.is_front:
            return self._offer_point(assignment, given)
        number, *rest = map(float, given if isinstance(given, tuple | list) else [given])
        noise = _SAME * abs(number)
        better, tie = number + noise < self.best_score, self.best_tie
        if not (number < math.inf and number - noise <= self.best_score):
            return False
        if self.problem.tie_break:
            tie = rest[0] if rest else self._measure(assignment)[1]
        moves = moves_in(self.problem, assignment)
        if not (better or (tie, moves) < (self.best_tie, self.best_moves)):
            return False
        self._note_if_late()
        self.best, self.best_score, self.best_tie = assignment.copy(), number, tie
        self.best_moves = moves
        if better:  # the trace follows the objective alone
            self.trace.append(Improvement(self.seconds, self.evaluations, self.sign * number))
        return True

    def prefer(self, assignment: Assignment, score: tuple[float, ...]) -> None:
        """Put a line in the place of the best, if its score, with any tie-break, is the same.

        One that moves more tasks is not preferred.
        """
        same = math.isclose(score[0], self.best_score, rel_tol=TOLERANCE / 100)
        if not (same and score[1:] in ((), (self.best_tie,))):
            return
        if (moves := moves_in(self.problem, assignment)) <= self.best_moves:
            self._note_if_late()
            self.best, self.best_moves = assignment.copy(), moves

    def wants(self, scores: tuple[float, ...]) -> bool:
        """Whether a line with these scores is worth an `offer`."""
        if self.problem.is_front:
            return self.archive.wants(scores)
        if self.best_moves and self.problem.objective != "moves":  # an equal one may move fewer
            return scores[0] - _SAME * abs(scores[0]) <= self.best_score
        return scores < (self.best_score, self.best_tie)[: len(scores)]

    def offer_front(self, assignments: Iterable[Assignment | Line], *, exact: bool = False) -> None:
        """Add lines to the front; dominated ones drop out by the time that the run ends.

        `exact` states that they hold the whole true front. A problem with one objective keeps
        the best of them.
        """
        for assignment in assignments:
            if not self.problem.is_front:
                self.offer(assignment)
                continue
            self._note_if_late()
            self._unmeasured.append(assignment_of(self.problem, assignment).copy())
        if exact:
            self._note_if_late()
            self.front_is_exact = True
        if self._strict and len(self._unmeasured) > MOST_LINES and not self.front_is_exact:
            self._sift()

    def trace_front(self, scores: NDArray[Any]) -> None:
        """Note the `scores[line, objective]` of a front that is handed in only at the end.

        The array is kept, so give a copy of one that will change. After `offer` there is no need.
        """
        seconds = self.seconds
        if self.budget.allows(seconds, self.evaluations):
            self.front_trace.note(self.progress, seconds, self.evaluations, scores)

    def prove_bound(self, score: float, tie: float = 0.0) -> None:
        """State that no line has a smaller score, and no optimal one a smaller `tie_break`."""
        if score > self.bound or tie > self.tie_bound:
            self._note_if_late()
            self.bound, self.tie_bound = max(self.bound, score), max(self.tie_bound, tie)

    def prove_infeasible(self, reason: str) -> None:
        """State that the problem has no line at all."""
        self._note_if_late()
        self.infeasible = reason

    def child(self, problem: Problem, budget: Budget) -> "Run":
        """A run of its own for a part of the search, which stops when this one is stopped."""
        return Run(problem, None, self.seed, budget)

    def within_budget(self) -> "Run":
        """The run with only what counts towards its result."""
        return self._in_time or self

    def _note_if_late(self) -> None:
        """Set aside what came in time. The algorithm sees no change, and may go on as it would."""
        if not self._strict or self._in_time or self.budget.allows(self.seconds, self.evaluations):
            return
        self._in_time = kept = copy.copy(self)
        kept.trace, kept._unmeasured = list(self.trace), list(self._unmeasured)
        kept.archive = self.archive.copy()

    def _measure(self, assignment: Assignment) -> list[float]:
        measures = check(self.problem, name_stations(self.problem, assignment)).measures
        names = filter(None, (*self.problem.objectives, self.problem.tie_break))
        return [measure_named(name).sign * measures[name] for name in names]

    def _offer_point(self, assignment: Assignment, given: Any) -> bool:
        names = self.problem.objectives
        if not isinstance(given, Iterable) or len(scores := [*map(float, given)]) != len(names):
            raise ValueError(f"on this front, a score has a number for each of {', '.join(names)}")
        if not (math.isfinite(sum(scores)) and self.archive.wants(scores)):
            return False
        self._note_if_late()
        self.archive.add(assignment.copy(), scores)
        self.trace_front(self.archive.scores.T)
        return True

    def _sift(self) -> None:
        """Move what `offer_front` has heaped up into the archive, whose size has a limit."""
        for assignment in self._unmeasured:
            if self.archive.wants(scores := self._measure(assignment)):
                self.archive.add(assignment, scores)
        self._unmeasured = []
