"""One run on several threads: each makes the whole search with its own seed, for one result."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from ..kernels import clock
from ..problems.line import Assignment, Line
from ..problems.problem import Problem
from .budget import Budget
from .run import Run

_FIXED = ("problem", "params", "common", "_wall_started", "_cpu_started")
_SEED_STEP = 0x9E3779B97F4A7C15  # so that the threads of nearby seeds have none in common


class Team:
    """The threads of a run. They stop once the first has returned, or any has failed."""

    def __init__(self, run: Run, threads: int) -> None:
        self.run, self.lock, self.stopped = run, threading.RLock(), False
        threads = min(threads, run.budget.evaluations or threads)
        self.members = [ThreadRun(self, thread, threads) for thread in range(threads)]
        self._errors: list[BaseException] = []

    def search(self, search: Callable[[Run], object]) -> None:
        """The first thread is the caller's, so Ctrl-C reaches it as it does a lone search."""
        started = []
        try:
            for member in self.members[1:]:
                helper = threading.Thread(target=self._help, args=(search, member), daemon=True)
                helper.start()
                started.append(helper)
            search(self.members[0])
        finally:
            self.stopped = True
            for helper in started:
                helper.join()
        self.count()
        if self._errors:
            raise self._errors[0]

    def count(self) -> None:
        self.run.evaluations = sum(member.evaluations for member in self.members)

    def _help(self, search: Callable[[Run], object], member: Run) -> None:
        try:
            search(member)
        except BaseException as error:
            self._errors.append(error)
            self.stopped = True


class _TeamedRun(Run):
    """A run that keeps to a team's clock, and ends when the team stops."""

    _team: Team

    @property
    def progress(self) -> float:
        clock.paused.wait()  # or this thread would search for free while another compiles
        return 1.0 if self._team.stopped else super().progress

    def child(self, problem: Problem, budget: Budget) -> Run:
        child = _TeamedRun(problem, None, self.seed, budget)
        child._team = self._team
        return child


class ThreadRun(_TeamedRun):
    """A thread's view of a run: its own seed and share of the evaluations, and all else shared."""

    def __init__(self, team: Team, thread: int, threads: int) -> None:
        self._team, self.thread, self.threads = team, thread, threads
        self.seed = (team.run.seed + thread * _SEED_STEP) % 2**63
        self.evaluations = 0
        for name in _FIXED:  # read at every slice, where `__getattr__` would be slow
            setattr(self, name, getattr(team.run, name))
        self.budget = self._limits = self._share_of(team.run.budget)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._team.run, name)

    @property
    def settled(self) -> bool:
        with self._team.lock:
            return self._team.run.settled

    def offer(
        self, assignment: Assignment | Line, score: float | Sequence[float] | None = None
    ) -> bool:
        with self._team.lock:
            self._team.count()
            return self._team.run.offer(assignment, score)

    def prefer(self, assignment: Assignment, score: tuple[float, ...]) -> None:
        with self._team.lock:
            self._team.run.prefer(assignment, score)

    def wants(self, scores: tuple[float, ...]) -> bool:
        with self._team.lock:
            return self._team.run.wants(scores)

    def offer_front(self, assignments: Iterable[Assignment | Line], *, exact: bool = False) -> None:
        lines = list(assignments)
        with self._team.lock:
            self._team.run.offer_front(lines, exact=exact)

    def trace_front(self, scores: NDArray[Any]) -> None:
        with self._team.lock:
            self._team.count()
            self._team.run.trace_front(scores)

    def prove_bound(self, score: float, tie: float = 0.0) -> None:
        with self._team.lock:
            self._team.run.prove_bound(score, tie)

    def prove_infeasible(self, reason: str) -> None:
        with self._team.lock:
            self._team.run.prove_infeasible(reason)

    def _share_of(self, budget: Budget) -> Budget:
        if budget.evaluations is None:
            return budget
        share = len(range(self.thread, budget.evaluations, self.threads))
        return replace(budget, evaluations=share)
