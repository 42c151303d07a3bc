"""The outcome of a run. No line gets into one without passing the checker."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from ...datasets.model.objectives import measure_named
from ..kernels import clock
from ..problems.checker import check
from ..problems.line import InvalidLine, Line, Station, name_stations
from ..problems.problem import Problem
from .budget import Budget
from .front_trace import FrontPoint
from .run import Improvement, Run


@dataclass(frozen=True)
class Result:
    """What a run found.

    `status` is `ok`, `infeasible` (proved) or `not_found`; the last two have a `reason`.
    `lines` holds the best line, or the points of a front in order of their first measure.
    `seconds` is wall time and `cpu_seconds` processor time, both without compiling. `overrun`
    says that the run went on well past its budget. `counters` are the algorithm's own, and
    `front_trace` tells when a front reached which points.
    """

    problem: Problem
    algorithm: str
    params: Any
    seed: int
    budget: Budget
    status: str
    seconds: float
    evaluations: int
    lines: tuple[Line, ...] = ()
    lower_bound: float | None = None
    proven_optimal: bool | None = None
    trace: tuple[Improvement, ...] = ()
    reason: str | None = None
    cpu_seconds: float | None = None
    overrun: bool | None = None
    counters: Mapping[str, float] = field(default_factory=dict)
    front_trace: tuple[FrontPoint, ...] = ()

    @property
    def line(self) -> Line | None:
        """The best line for a single objective."""
        return self.lines[0] if self.lines and not self.problem.is_front else None

    @property
    def stations(self) -> tuple[Station, ...]:
        """Those of the best line."""
        return self.line.stations if self.line else ()

    @property
    def value(self) -> float | None:
        """The objective in its natural unit."""
        return self.line.measures[self.problem.objective] if self.line else None

    @property
    def cycle_time(self) -> float | None:
        """That of the best line."""
        return self.line.measures["cycle_time"] if self.line else None

    @property
    def gap(self) -> float | None:
        """The share of the value by which a better line might still undercut it."""
        if self.value is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.value if self.value else 0.0


def conclude(run: Run, algorithm: str) -> Result:
    """Check what a run was offered and what it claims, and build its result."""
    overrun = run.budget.is_overrun(run.seconds, run.evaluations)
    whole, run = run, run.within_budget()
    problem = run.problem
    offered = run.front if run.best is None else [run.best]
    lines = [check(problem, name_stations(problem, assignment)) for assignment in offered]
    bound = run.bound if run.sign > 0 and math.isfinite(run.bound) else None
    status, reason, trace = "ok", None, run.trace
    if lines and run.infeasible:
        raise InvalidLine(f"{algorithm} found a line for a problem that it calls infeasible")
    if run.infeasible:
        status, reason, bound = "infeasible", run.infeasible, None
    elif not lines and (whole.best is not None or whole.front):
        status, reason = "not_found", f"{algorithm} offered its first line after its budget ended"
        overrun = True
    elif not lines:
        status = "not_found"
        reason = whole.why_no_line or f"{algorithm} found no line; one may still exist"
    elif problem.is_front:
        _check_scores(run, algorithm, lines)
        lines = non_dominated(lines, problem.objectives)
    else:
        value = lines[0].measures[problem.objective]
        _check_claims(run, algorithm, run.sign * value, lines[0].measures["cycle_time"])
        _check_tie(run, algorithm, lines[0])
        trace = [*trace[:-1], trace[-1]._replace(value=value)]
        if run.settled and run.sign > 0:
            bound = value
    return Result(
        problem=problem,
        algorithm=algorithm,
        params=run.params,
        seed=run.seed,
        budget=run.budget,
        status=status,
        seconds=run.wall_seconds,
        cpu_seconds=run.cpu_seconds,
        evaluations=int(whole.evaluations),
        overrun=bool(overrun),
        lines=tuple(lines),
        lower_bound=bound,
        proven_optimal=bool(run.settled) if lines else None,
        trace=tuple(trace),
        reason=reason,
        counters=_counters(whole),
        front_trace=run.front_trace.points([measure.sign for measure in problem.measures]),
    )


def _counters(run: Run) -> dict[str, float]:
    for name, value in run.counters.items():
        if not (isinstance(name, str) and isinstance(value, Real) and math.isfinite(value)):
            raise ValueError(f"the counter {name!r} is {value!r}; it must be a number with a name")
    return {name: float(value) for name, value in sorted(run.counters.items())}


def _slack(score: float, cycle_time: float) -> float:
    return 1e-7 * abs(score) + 1e-9 * cycle_time


def _check_scores(run: Run, algorithm: str, lines: list[Line]) -> None:
    """The archive's lines come first in a front, and were kept for the scores that they claim."""
    for claimed, line in zip(run.archive.scores.T.tolist(), lines, strict=False):
        for name, claim in zip(run.problem.objectives, claimed, strict=True):
            score = measure_named(name).sign * line.measures[name]
            if abs(claim - score) > _slack(score, line.measures["cycle_time"]):
                raise InvalidLine(
                    f"{algorithm} scores a line's {name} {claim}, the checker {score}"
                )


def _check_claims(run: Run, algorithm: str, score: float, cycle_time: float) -> None:
    slack = _slack(score, cycle_time)
    if abs(run.best_score - score) > slack:
        raise InvalidLine(f"{algorithm} scores its line {run.best_score}, the checker {score}")
    if run.bound > score + slack:
        raise InvalidLine(f"{algorithm} claims a bound of {run.bound} for a line of {score}")


def _check_tie(run: Run, algorithm: str, line: Line) -> None:
    if (name := run.problem.tie_break) and run.best_tie != (tie := line.measures[name]):
        raise InvalidLine(f"{algorithm} gives its line {run.best_tie} {name}, the checker {tie}")
    if run.settled and run.tie_bound > run.best_tie:
        raise InvalidLine(f"{algorithm} claims {run.tie_bound} {name} for a line of {run.best_tie}")


def non_dominated(lines: list[Line], measures: tuple[str, ...]) -> list[Line]:
    """The lines that no other matches or beats on every measure, best first measure first."""
    with clock.paused:
        import moocore

    # Rounding keeps sums that differ only by their order from counting as two points.
    points = [
        [float(f"{measure_named(name).sign * line.measures[name]:.11g}") for name in measures]
        for line in lines
    ]
    kept = moocore.is_nondominated(points, keep_weakly=False)
    return [lines[i] for i in sorted(kept.nonzero()[0], key=points.__getitem__)]
