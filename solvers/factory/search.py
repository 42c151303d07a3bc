"""`auto` and `exact` for a factory's rules: annealing and passes take turns on the best lines."""

from collections.abc import Iterator
from dataclasses import replace

from ..bounds.simple import simple_bound
from ..fronts.limits import out_of_time
from ..problems.problem import Problem
from ..problems.ticks.true_line import is_blurred
from ..runs.composite import Deferred
from ..runs.run import Run
from .annealing.round_plans import RoundPlans
from .annealing.rounds import DraftAnnealer
from .conflicts.explanation import explain, why_no_line_at_a_glance
from .model.best_lines import BestLines
from .model.lower_bounds import Workload
from .model.problem_tables import ProblemTables
from .model.propagation import domains_of
from .stations.passes import Passes

_OWN_EFFORT = 40_000_000  # the most evaluations of a run with no budget
_LEADER_BONUS = 1.5  # on the share of whoever found the last good line
_SMALL = 30  # tasks, up to which a proof is likely for any objective


def search(run: Run) -> None:
    """`auto`."""
    if tables := _tables_of(run):
        if textbook := _textbook_twin(tables):
            _search_twin(run, textbook)
            return
        run.default_to(min(_OWN_EFFORT, 100_000 * tables.tasks**2))
        _take_turns(run, tables, proving=False)


def prove(run: Run) -> None:
    """`exact`. With no budget, a proof or memory ends it."""
    if tables := _tables_of(run):
        _take_turns(run, tables, proving=True)


def _tables_of(run: Run) -> ProblemTables | None:
    """None if the run has been proved infeasible."""
    if reason := why_no_line_at_a_glance(run.problem):
        run.prove_infeasible(reason)
    elif domains := domains_of(run.problem):
        return ProblemTables(run.problem, domains)
    else:
        run.prove_infeasible(explain(run, searched=False))
    return None


def _take_turns(run: Run, tables: ProblemTables, proving: bool) -> None:
    """Turns go by evaluations, not by the clock, so that a seed repeats itself."""
    workload, best = Workload(tables), BestLines(run, tables)
    if workload.exceeds_limit():
        run.prove_infeasible(explain(run, searched=False))
        return
    if not run.problem.is_front:
        run.prove_bound(workload.score())
    annealer = DraftAnnealer(run, tables, best)
    passes = Passes(run, tables, workload, best, annealer.submit, 0.8 * run.params.megabytes)

    def rounds() -> Iterator[None]:
        for plan in RoundPlans(run, tables, workload, best).draw(lambda: annealer.latest):
            yield from annealer.round(plan)

    searches, spent, leader = [rounds(), passes.steps()], [0.0, 0.0], 0
    while not (run.settled or passes.proved):
        if out_of_time(run, best.lines_to_check) and run.evaluations:
            break
        if proving and passes.beaten and not run.budget:
            break
        turn = int(spent[1] < spent[0])
        effort, evaluations, added = annealer.effort, run.evaluations, best.added
        if next(searches[turn], True):
            spent[turn] = float("inf")
        leader = turn if best.added > added else leader
        effort = annealer.effort - effort + turn * (run.evaluations - evaluations)
        share = 0.9 if proving else _share_of_passes(tables, passes, best)
        share = (share if turn else 1 - share) * (_LEADER_BONUS if turn == leader else 1)
        spent[turn] += (effort + 100) / share
    best.hand_in(complete=passes.proved)
    if passes.proved and not len(best):
        run.prove_infeasible(explain(run, searched=True))


def _share_of_passes(tables: ProblemTables, passes: Passes, best: BestLines) -> float:
    if tables.tasks <= _SMALL:
        return 0.7
    if not passes.finds_lines:
        return 0.03
    # The beam loses to annealing where stations hold many tasks, or rules leave it dead ends.
    crowded = tables.tasks > 8 * tables.stations or tables.u_line or tables.named
    return 0.2 if crowded and len(best) else 0.5


def _textbook_twin(tables: ProblemTables) -> Problem | None:
    """The same problem with no rules, if they change no station's time and forbid nothing."""
    problem, timing = tables.problem, tables.timing
    instance, void = problem.instance, not timing.ordered and len(timing.shares) == 1
    if not void or instance.restrictions or "investment" in problem.objectives:
        return None
    bare = replace(instance, times=tables.times[:, :, 0], setups=None, models=None)
    twin = replace(problem, instance=bare)
    # The textbook searches prove less for other objectives, which matters on a small line.
    proves_as_much = problem.objective in ("cycle_time", "stations") or tables.tasks > _SMALL
    return twin if proves_as_much and not is_blurred(twin) else None


def _search_twin(run: Run, twin: Problem) -> None:
    problem, run.problem = run.problem, twin
    try:
        if (bound := simple_bound(twin)) is not None:
            run.prove_bound(run.sign * bound)
        Deferred("sweep.sweep:search" if twin.is_front else "search.portfolio:search")(run)
    finally:
        run.problem = problem
