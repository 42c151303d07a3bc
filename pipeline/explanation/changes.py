"""Solving the what-ifs, which share one budget."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ...solvers.kernels import clock
from ...solvers.problems.checker import check
from ...solvers.problems.line import InvalidLine, Line, assignment_of, name_stations
from ...solvers.problems.problem import Problem
from ...solvers.registry import find_algorithm
from ...solvers.runner import execute
from ...solvers.runs.budget import Budget
from ...solvers.runs.result import Result
from .what_ifs import WhatIf, what_ifs

# Of the first run's budget, for all what-ifs. The whole command stays within three times.
_SHARE = 1.2
_LEAST_EVALUATIONS = 20_000_000  # for all, if the first run had no budget


@dataclass(frozen=True)
class Change:
    """What a what-if gives. With no `value`, `proven_optimal` says that no line exists."""

    what_if: WhatIf
    problem: Problem
    value: float | None = None
    proven_optimal: bool = False


def changes(result: Result, progress: Callable[[str], None], threads: int) -> Iterator[Change]:
    """Each gets an equal part of what the earlier ones have left."""
    budget, questions = result.budget, what_ifs(result.problem, result.line)
    seconds = budget.seconds and _SHARE * budget.seconds
    evaluations = budget.evaluations and int(_SHARE * budget.evaluations)
    if not budget:  # by no clock, so that a busy machine proves as much as an idle one
        evaluations = max(int(_SHARE * result.evaluations), _LEAST_EVALUATIONS)
    started, spent = clock.now(), 0
    for done, (what_if, problem) in enumerate(questions):
        progress(f"Explaining, {done + 1} of {len(questions)}: {what_if.change}")
        waiting = len(questions) - done
        time = seconds and (seconds - (clock.now() - started)) / waiting
        steps = evaluations and (evaluations - spent) // waiting
        found = None
        if (time is None or time > 1e-3) and (steps is None or steps > 0):
            found = _solved(problem, result.seed, Budget(time, steps), threads)
            spent += found.evaluations if found else 0
        yield _change(what_if, problem, found, result)


def _solved(problem: Problem, seed: int, budget: Budget, threads: int) -> Result | None:
    auto = find_algorithm("auto")
    params = auto.parse()
    if auto.why_unsupported(problem, params):
        return None
    return execute(
        problem, auto, params, seed, budget, threads if auto.uses_threads(problem) else 1
    )


def _change(what_if: WhatIf, problem: Problem, found: Result | None, first: Result) -> Change:
    """A short search may miss the first line, which often still holds."""
    if found and found.status == "infeasible":
        return Change(what_if, problem, None, True)
    lines = filter(None, [found.line if found else None, _carried_over(first, problem)])
    sign = problem.measures[0].sign
    scores = [
        sign * line.measures[problem.objective]
        for line in lines
        if problem.objective in line.measures
    ]
    if not scores:
        return Change(what_if, problem)
    proved = bool(found and found.line and (found.proven_optimal or found.gap == 0))
    return Change(what_if, problem, sign * min(scores) / what_if.copies, proved)


def _carried_over(first: Result, problem: Problem) -> Line | None:
    """The first line under the changed problem, if the checker passes it there."""
    if not (line := first.line):
        return None
    missing = 0 if problem.stations_may_be_fewer else problem.workstations - len(line.stations)
    idle = replace(line.stations[-1], tasks=(), exit_tasks=(), starts=None)
    longer = replace(line, stations=(*line.stations, *[idle] * missing))
    try:
        return check(problem, name_stations(problem, assignment_of(problem, longer)))
    except InvalidLine:
        return None
