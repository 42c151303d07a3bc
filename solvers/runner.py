"""One run, from the question to the checked answer."""

import logging
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from numbers import Integral
from typing import Any

from ..datasets.model.errors import InputError, located
from ..datasets.model.instance import Instance
from .bounds import simple
from .kernels.clock import paused
from .problems.functions import Function, loaded
from .problems.line import Assignment, Line, Station
from .problems.parameters import parse_parameters
from .problems.problem import Problem, Settings
from .problems.start import valid_start
from .problems.ticks.true_line import is_blurred
from .problems.today import Today
from .registry import find_algorithm, is_built_in
from .runs.algorithm import Algorithm
from .runs.blurred_run import BlurredRun
from .runs.budget import Budget, BudgetRule
from .runs.result import Result, conclude
from .runs.run import Run
from .runs.team import Team

MAX_SEED = 2**63 - 1
_MOST_THREADS = 256
_JIT = f"{__package__}.kernels.jit"  # once imported, it stops the clock for any numba compilation


def solve(
    instance: Instance,
    *,
    layout: str | None = None,
    objective: Function | Sequence[Function] | None = None,
    algorithm: str | Algorithm | Callable[..., object] = "auto",
    params: Mapping[str, Any] | None = None,
    stations: int | None = None,
    robots: str | None = None,
    max_cycle_time: float | None = None,
    settings: Mapping[str, float] | None = None,
    seconds: float | str | None = None,
    evaluations: int | str | None = None,
    seed: int = 0,
    mix: str | None = None,
    max_machines: int | None = None,
    demand: str | float | None = None,
    clock: str = "wall",
    threads: int = 1,
    limits: Mapping[str, float] | None = None,
    start: Today | Line | Sequence[Station] | None = None,
    max_moves: int | None = None,
    change_robots: bool = False,
    max_investment: float | None = None,
    oee: float | None = None,
    cv: float | None = None,
    confidence: float | None = None,
    simulate: Mapping[str, Any] | None = None,
    constraints: Function | Sequence[Function] | None = None,
) -> Result:
    """Find the best line, or the front if there are several objectives.

    The default is the shortest cycle time on a straight line with unlimited robots; for a
    line-design case, the front of investment against availability.

    Args:
        layout: The name of a layout, such as `straight`, `u`, `parallel` or `two_sided`.
        objective: One name, or several for a front. A user's own is `module:function` or the
            function itself, which takes the problem and a line; smaller is better.
        algorithm: A built-in name, a user's `module:function` or the function itself, or an
            `Algorithm`.
        params: Values for the algorithm's parameters.
        stations: The number of stations, in place of the instance's.
        robots: `unlimited`, or `limited` to apply the instance's counts.
        max_cycle_time: A limit on the cycle time, under any objective.
        settings: Constants in the measures, such as `standby`.
        seconds: A time budget, not counting compilation. Either budget may be a formula of
            `tasks`, `stations` and `robots`, such as `tasks * tasks * 0.01`.
        evaluations: A budget under which a seed repeats itself. With neither budget, the
            algorithm stops by its own rule.
        seed: The source of all randomness, from 0.
        mix: With product models, `every` one must fit the cycle, or their `mean`.
        max_machines: The most machines at one station of a parallel line.
        demand: Such as `450/7.5h`, or parts an hour. It sets `max_cycle_time`.
        clock: What measures `seconds`: `wall`, or `cpu` for the processor time of all threads.
        threads: How many cores search at once. With more than one, a seed does not repeat itself.
        limits: The most of each amount for one worker, such as `{"risk": 12}`. They join or
            replace those of the instance.
        start: Today's line. The result is never worse than a valid one, and of equal lines it is
            the one with the fewest moves. With a pace, the default objective is `moves`.
        max_moves: The most tasks that may be at another station than in `start`.
        change_robots: Whether a station may have another robot than in `start`.
        max_investment: The most that the line's robots may cost.
        oee: The share of the time that the line produces. It shortens the takt of `demand`.
        cv: The deviation of a task that has none, as a share of its time.
        confidence: The chance with which each station must keep the pace, from 0.5 up.
        simulate: Arguments of `simulate`, such as `{"buffers": 2}`. Each line then has the
            measures `throughput` and `energy_per_part`. The objective `throughput` goes by them.
        constraints: Such functions, which return how far a line is from obeying; 0 if it does.

    Returns:
        The checked result. Finding no line is a `status`, not an error.

    Raises:
        InputError: An argument is bad, or the algorithm does not support the problem.
        InvalidLine: The checker rejects what the algorithm offered.
        RuntimeError: A user's objective or constraint raised, or returned no number.
    """
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"seed is {seed}; it must be from 0 to {MAX_SEED}")
    problem = Problem.of(
        instance,
        layout=layout,
        objective=objective,
        stations=stations,
        robots=robots,
        max_cycle_time=max_cycle_time,
        settings=parse_parameters(Settings, settings),
        mix=mix,
        max_machines=max_machines,
        demand=demand,
        limits=limits,
        start=start,
        max_moves=max_moves,
        change_robots=change_robots,
        max_investment=max_investment,
        oee=oee,
        cv=cv,
        confidence=confidence,
        simulate=simulate,
        constraints=constraints,
    )
    method = _as_algorithm(algorithm)
    parsed = method.parse(params)
    method.check_supports(problem, parsed)
    budget = BudgetRule(seconds, evaluations, clock).budget_for(problem)
    return execute(problem, method, parsed, seed, budget, _usable(threads, method, problem))


def _as_algorithm(given: str | Algorithm | Callable[..., object]) -> Algorithm:
    if isinstance(given, str):
        return find_algorithm(given)
    if isinstance(given, Algorithm):
        return given
    from .plugin import from_function

    with located(f"algorithm {(name := getattr(given, '__name__', None) or repr(given))}"):
        return from_function(name, given)


def _usable(threads: int, algorithm: Algorithm, problem: Problem) -> int:
    """The threads to use, with a warning if those are not as asked or must share cores."""
    if (
        isinstance(threads, bool)
        or not isinstance(threads, Integral)
        or not 1 <= threads <= _MOST_THREADS
    ):
        raise InputError(
            f"threads is {threads!r}; it must be a whole number from 1 to {_MOST_THREADS}"
        )
    warn = logging.getLogger(__name__).warning
    if threads > 1 and not algorithm.uses_threads(problem):
        warn(f"{algorithm.name} cannot use threads on this problem, and runs on one.")
        return 1
    if threads > (cores := os.cpu_count() or threads):
        warn(f"{threads} threads must share {cores} cores, and will do no better than {cores}.")
    return int(threads)


def execute(
    problem: Problem, algorithm: Algorithm, params: Any, seed: int, budget: Budget, threads: int = 1
) -> Result:
    """Run an algorithm on a problem that it supports, with parameters that it has parsed."""
    if problem.simulation:
        with paused:
            from .simulation.runs import execute_simulated

        def plainly(plain: Problem, share: Budget) -> Result:
            return execute(plain, algorithm, params, seed, share, threads)

        return execute_simulated(plainly, problem, seed, budget)
    reason = simple.why_infeasible(problem)
    # A built-in search stops within a short slice of its budget, and only then hands in its lines.
    strict = not (reason or is_built_in(algorithm))
    if strict and _JIT not in sys.modules:
        with paused:
            import_module(_JIT)

    def search(own: Run) -> None:
        if isinstance(found := algorithm.search(own), Assignment | Line):
            own.offer(found)

    with loaded(problem.code):
        today = None if reason else valid_start(problem)
        run = (BlurredRun if is_blurred(problem) else Run)(problem, params, seed, budget, strict)
        if today is not None:
            run.offer(today)
        if reason:
            run.prove_infeasible(reason)
        elif threads > 1:
            Team(run, threads).search(search)
        else:
            search(run)
        return conclude(run, algorithm.name)
