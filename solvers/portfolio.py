"""The one search: the members that support a problem take turns on one incumbent."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from .annealing import plans
from .bounds.simple import simple_bound, why_infeasible
from .kernels import clock
from .parts.domains import domains_of
from .parts.tables import Tables
from .problems.problem import Problem
from .problems.ticks import ticks_for
from .problems.ticks.true_line import is_blurred
from .runs.budget import Budget
from .runs.run import Run
from .search.incumbent import Incumbent
from .search.turns import Member, Setting, take_turns

_SMALL = 40  # tasks, up to which the passes may prove what no specialised search can
# Shares of the budget:
_TIES, _MOVES = 0.03, 0.2  # for a line of the best one's value that costs less, or moves fewer
_FAST_END, _FAST_LINE, _ANY_LINE = 0.15, 0.6, 0.1  # at most, for a line to start from
_UNMOVED = 0.7  # for the best value, where today's line does not restrict it


def _is_textbook(tables: Tables) -> bool:
    problem = tables.problem
    return problem.is_textbook and problem.objective in ("cycle_time", "stations")


def _is_plain_two_sided(tables: Tables) -> bool:
    problem = tables.problem
    timed = problem.objective in ("cycle_time", "stations", "energy")
    return problem.shape.sides and timed and not problem.features and ticks_for(problem).faithful


def _is_plain_design(tables: Tables) -> bool:
    problem = tables.problem
    design = problem.shape.parallel_machines and problem.instance.design is not None
    plain = not (problem.features or problem.limited) and ticks_for(problem).faithful
    return design and plain and set(problem.objectives) <= {"investment", "availability"}


def _needs_passes(tables: Tables) -> bool:
    specialised = _is_textbook(tables) or _is_plain_two_sided(tables) or _is_plain_design(tables)
    return tables.faithful and not specialised


# Each module has `members(incumbent, setting)`. Those that open a search do so in this order.
_MEMBERS: dict[str, Callable[[Tables], bool]] = {
    "textbook.portfolio": _is_textbook,
    "two_sided.members": _is_plain_two_sided,
    "parallel.members": _is_plain_design,
    "greedy.attempts": lambda tables: not (tables.is_plain or _is_plain_two_sided(tables)),
    "annealing.plans": lambda tables: not _is_textbook(tables),
    "passes.widening": _needs_passes,
}


def search(run: Run, name: str) -> None:
    """`auto`, `exact` or `anneal`."""
    if "functions" in run.problem.features:
        _deferred("own_measures").search(run, partial(_solve_built_in, run))
        return
    if name != "exact":
        run.default_to(_own_effort(run.problem) // (3 if name == "anneal" else 1))
    _solve(run, Setting(name, **vars(run.params)))


def _solve_built_in(run: Run, share: float) -> Run:
    """The problem without a user's functions, for a share of the budget."""
    part = run.problem.without_functions()
    child = run.child(part, _share_of(run, share))
    if reason := why_infeasible(part):
        child.prove_infeasible(reason)
    else:
        _solve(child, Setting("auto", **vars(run.params)))
    return child


def _own_effort(problem: Problem) -> int:
    """The most evaluations of a run with no budget."""
    squared = len(problem.instance.tasks) ** 2
    if problem.is_textbook and not problem.is_front:
        return min(60_000_000, 20_000 * squared + 100_000)
    return min(40_000_000, 100_000 * squared)


def _solve(run: Run, setting: Setting, is_part: bool = False) -> None:
    """A search that `is_part` of another explains no contradiction, and breaks no ties."""
    conflicts = _deferred("conflicts.explanation") if not run.problem.is_textbook else None
    if conflicts and (reason := conflicts.why_no_line_at_a_glance(run)):
        run.prove_infeasible(reason)
        return
    domains = domains_of(run.problem)
    tables = Tables(run.problem, domains) if domains else None
    if tables and not is_part and (twin := _textbook_twin(tables)):
        _solve_twin(run, twin, setting)
        return
    incumbent = Incumbent(run, tables) if tables and tables.stations else None
    searched = incumbent is not None and _is_open(incumbent)
    if incumbent is not None and searched:
        ties = not is_part and len(incumbent.tables.names) > len(incumbent.claimed)
        incumbent.share = 1 - ties * (_MOVES if run.problem.start else _TIES)
        _improve(incumbent, setting)
        incumbent.hand_in()
        if ties and len(incumbent) and run.thread == 0:
            _break_ties(incumbent, setting)
        if len(incumbent) or not incumbent.proved:
            return
    explain = _deferred("conflicts.explanation").explain
    run.prove_infeasible("it has no line" if is_part else explain(run, searched))


def _is_open(incumbent: Incumbent) -> bool:
    """Give the run the bound from the work, and say whether a line may exist."""
    tables, run = incumbent.tables, incumbent.run
    if _is_textbook(tables) or not tables.faithful:
        return True
    if incumbent.workload.exceeds_limit():
        return False
    if not run.problem.is_front:
        run.prove_bound(incumbent.workload.score())
    return True


def _improve(incumbent: Incumbent, setting: Setting) -> None:
    run, tables = incumbent.run, incumbent.tables
    if setting.algorithm == "anneal":
        needs_start = not tables.is_plain or run.problem.stations_may_be_fewer
        names = ["greedy.attempts"] * needs_start + ["annealing.plans"]
    else:
        names = [name for name, supports in _MEMBERS.items() if supports(tables)]
    openings = _without_today(incumbent, setting), _warm_start(incumbent, setting)
    members = [Member(steps, opens=True) for steps in openings]
    for name in names:
        members += _deferred(name).members(incumbent, setting)

    def is_beaten() -> bool:
        """With no budget, `exact` ends when all its proofs have run out of memory."""
        proving = setting.proving and not run.budget and run.thread == 0 and run.evaluations > 0
        return proving and not any(member.opens or member.may_prove() for member in members)

    take_turns(incumbent, members, is_beaten)


def _break_ties(incumbent: Incumbent, setting: Setting) -> None:
    """Spend a little more on a cheaper line of the same value."""
    run, tables = incumbent.run, incumbent.tables
    incumbent.share, incumbent.proved, incumbent.breaks_ties = 1.0, False, True
    effort = max(min(1_000_000, 2_000 * tables.tasks**2), _TIES * run.evaluations)
    end = run.evaluations + effort * (10 if tables.matchings else 1)
    only_moves = tables.names[-1] == "moves"
    members = [Member(plans.Planner(incumbent, setting).tie_rounds())]
    if (
        not tables.is_plain
        and tables.faithful
        and tables.tasks <= _SMALL
        and setting.algorithm != "anneal"
    ):
        members.append(Member(_deferred("passes.widening").Passes(incumbent, setting).tie_steps()))
    take_turns(
        incumbent, members, lambda: run.evaluations >= end or (only_moves and not run.best_moves)
    )


def _without_today(incumbent: Incumbent, setting: Setting) -> Iterator[None]:
    """Where today's line forbids nothing, the searches that know nothing of it go first."""
    problem, run = incumbent.problem, incumbent.run
    if not problem.start or problem.is_front or problem.max_moves is not None:
        return
    if any(problem.locked) or max(problem.kept_robots) >= 0:
        return
    if problem.objective != "moves":
        part = replace(problem, start=None, change_robots=False)
        child = _solve_part(incumbent, part, _UNMOVED, setting)
        run.prove_bound(child.bound, child.tie_bound if child.settled else 0.0)
    elif not (len(incumbent) or problem.shape.parallel_machines):
        part = replace(problem, start=None, change_robots=False, objectives=("cycle_time",))
        incumbent.proved = bool(_solve_part(incumbent, part, _ANY_LINE, setting).infeasible)
    yield


def _solve_part(incumbent: Incumbent, part: Problem, share: float, setting: Setting) -> Run:
    """Spend a share of the budget on an easier problem, and take its line."""
    run = incumbent.run
    child = run.child(part, _share_of(run, share))
    if not is_blurred(part):
        _solve(child, setting, is_part=True)
    run.evaluations += min(child.evaluations, run.evaluations_left)
    if child.best is not None:
        incumbent.submit(child.best)
    return child


def _warm_start(incumbent: Incumbent, setting: Setting) -> Iterator[None]:
    """A line for the cycle time or the stations, where that is easier to find or near the best."""
    problem, tables, run = incumbent.problem, incumbent.tables, incumbent.run
    specialised = problem.is_textbook or (problem.shape.sides and not problem.features)
    objective, share = "cycle_time", 0.0
    if problem.is_front and "cycle_time" in problem.objectives:
        share = _FAST_END
    elif problem.objective == "takt_smoothness" and problem.settings.b1:
        share = _FAST_LINE
    elif specialised and problem.objective not in ("cycle_time", "stations"):
        hard = problem.max_cycle_time or tables.has_gaps
        objective, share = (
            "stations" if problem.stations_may_be_fewer else objective,
            _ANY_LINE * bool(hard),
        )
    if not share:
        return
    stations = min(
        problem.stations, int(tables.counts[: len(problem.instance.robots)].sum()) // tables.crew
    )
    part = replace(problem, objectives=(objective,), stations=max(1, stations))
    setting = replace(setting, algorithm="anneal" if setting.algorithm == "anneal" else "auto")
    child = _solve_part(incumbent, part, share, setting)
    if child.best is not None:
        if problem.objective == "takt_smoothness":
            run.prove_bound(problem.settings.b1 * child.bound)
    elif child.infeasible and problem.builds_empty and stations == problem.stations:
        incumbent.proved = not problem.is_textbook  # a contradiction of rules is yet to be named
        if problem.is_textbook:
            run.prove_infeasible(child.infeasible)
    yield


def _share_of(run: Run, share: float) -> Budget:
    """A share of what is left of a run's budget."""
    seconds, evaluations = run.budget.seconds, run.evaluations_left
    if not run.budget:
        evaluations = min(evaluations, _own_effort(run.problem))
    return replace(
        run.budget,
        seconds=seconds and max(1e-6, seconds * share * (1 - run.progress)),
        evaluations=max(1, math.ceil(evaluations * share)),
    )


def _textbook_twin(tables: Tables) -> Problem | None:
    """The same problem with no rules, if they change no station's time and forbid nothing."""
    problem = tables.problem
    if not (problem.instance.features and tables.is_plain):
        return None
    times = tables.means[:, : len(problem.instance.robots)] * tables.tick
    twin = replace(
        problem, instance=replace(problem.instance, times=times, setups=None, models=None)
    )
    return None if is_blurred(twin) else twin


def _solve_twin(run: Run, twin: Problem, setting: Setting) -> None:
    problem, run.problem = run.problem, twin
    try:
        if (bound := simple_bound(twin)) is not None:
            run.prove_bound(run.sign * bound)
        _solve(run, setting)
    finally:
        run.problem = problem


def _deferred(name: str) -> Any:
    """A module of `solvers`, which is imported only when a run needs it."""
    with clock.paused:
        return import_module(f".{name}", __package__)
