"""Why a problem has no line: a small set of its rules that is proved to have none either."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...datasets.model.instance import MAX_STATIONS
from ..bounds.simple import why_infeasible
from ..bounds.workload import Workload
from ..parallel import model as parallel
from ..parts.domains import domains_of
from ..parts.tables import Tables
from ..passes.line_pass import LinePass
from ..passes.question import new_question
from ..problems.measures import exceeds
from ..problems.problem import Problem
from ..runs.budget import Budget
from ..runs.run import Run
from .rule_set import Rule, arcs_among, in_words, rules_of, under

_EFFORT = 30_000_000  # evaluations for all tests; with less to spend, the set stays larger
_TEST = 2_000_000
_WIDTHS = (4, 4096)


def why_no_line_at_a_glance(run: Run) -> str | None:
    """The reasons of a line with no rule, which rules cannot mend."""
    problem, test = run.problem, _Test(run, True)
    instance, limit = problem.instance, problem.max_cycle_time
    bare = replace(instance, restrictions=None, setups=None, models=None)
    if instance.models and problem.mix == "every" and limit:
        slowest = instance.models.times.max(axis=0)
        if exceeds(slowest.min(axis=1).max(), limit * problem.most_machines):
            bare = replace(bare, times=slowest)
    if problem.shape.parallel_machines:
        return parallel.why_infeasible(replace(problem, instance=bare))

    def enough(machines: int) -> bool:
        stations = min(problem.stations, instance.stations or problem.stations)
        question = "parallel", "machines", stations, "unlimited", limit, None, problem.mix, machines
        wider = Problem.of(instance, *question, cv=problem.cv, confidence=problem.confidence)
        return test.has_line(wider) is True

    return why_infeasible(replace(problem, instance=bare), enough)


def explain(run: Run, searched: bool) -> str:
    """For a problem that has no line, as propagation and bounds have shown or else a search."""
    problem, test = run.problem, _Test(run, searched)
    rules = rules_of(problem)
    frugal = searched and problem.objective == "efficiency_energy"
    if frugal and not test.refutes(under(problem, rules)):
        return "a full search finds no line that keeps the rules with its most frugal robots"
    rules = _shrunk(test, problem, rules)
    if Rule("precedence") in rules:
        named = [*arcs_among(problem, rules), *(one for one in rules if one.kind != "precedence")]
        if test.refutes(under(problem, named)):
            rules = _shrunk(test, problem, named)
    core = under(problem, rules)
    instance = core.instance
    named_last = instance.restrictions.highest_station if instance.restrictions else 0
    longer = min(max(problem.stations, named_last) + len(instance.tasks), MAX_STATIONS)
    any_length = Rule("counts") not in rules and test.refutes(replace(core, stations=longer))
    able = replace(instance, times=np.nan_to_num(instance.times, posinf=0.0), models=None)
    any_robots = np.isfinite(instance.times).all() or test.refutes(replace(core, instance=able))
    return in_words(problem, rules, any_length, bool(any_robots))


def _shrunk(test: "_Test", problem: Problem, rules: Sequence[Rule]) -> list[Rule]:
    """Drop ever smaller runs of rules, while the rest is still proved to have no line."""
    kept = list(rules)
    for rule in (rule for rule in rules if rule == Rule(rule.kind)):  # each stands for many
        rest = [other for other in kept if other != rule]
        kept = rest if test.refutes(under(problem, rest)) else kept
    size = len(kept)
    while size and test.may_go_on:
        size, start = (size + 1) // 2, 0
        while start < len(kept) and test.may_go_on:
            rest = kept[:start] + kept[start + size :]
            if test.refutes(under(problem, rest)):
                kept = rest
            else:
                start += size
        size = 0 if size == 1 else size
    return kept


class _Test:
    """Proves, within a bounded effort, that problems have no line."""

    def __init__(self, run: Run, search: bool) -> None:
        self._run, self._search, self._spent = run, search, 0

    @property
    def may_go_on(self) -> bool:
        return self._spent < _EFFORT

    def refutes(self, problem: Problem) -> bool:
        return self.has_line(problem) is False

    def has_line(self, problem: Problem) -> bool | None:
        """None if that is not known."""
        instance = problem.instance
        self._spent += 20 * (len(instance.tasks) + len(instance.arcs)) + instance.times.size
        domains = domains_of(problem)
        if domains is None:
            return False
        tables = Tables(problem, domains)
        workload = Workload(tables)
        self._spent += tables.timing.setups.size
        if workload.exceeds_limit():
            return False
        if not self._search or self._run.out_of_budget:
            return None
        trial = Run(problem, None, 0, Budget(evaluations=_TEST))
        question = new_question(tables, workload, tables.limit, tables.stations)
        for width in _WIDTHS:
            search = LinePass(trial, tables, question, width)
            for _ in search.steps():
                if trial.out_of_budget or self._run.out_of_budget:
                    break
            if search.lines or search.complete:
                break
        self._spent += trial.evaluations
        return True if search.lines else False if search.complete else None
