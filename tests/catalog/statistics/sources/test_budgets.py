"""Which runs are one group when budgets are formulas, on another clock, or an algorithm's own."""

from dataclasses import replace

import pytest
from catalogs import add_rows, build_catalog, row_of
from command import ralb
from outcomes import outcome
from quick import guessed

from ralb.catalog import Catalog, compare, compare_file
from ralb.catalog.output.export import export
from ralb.catalog.pareto.stored import analyse_stored
from ralb.solvers.runs.budget import Budget

TASKS = {"builtin/11-4": 11, "builtin/25-9": 25}
RULE = "tasks * 0.1 s"


def runs(name, budget, value=500):
    """`budget` is one for all instances, or makes one from the number of tasks."""
    return [
        replace(outcome(name, value, 0, instance), budget=budget(n) if callable(budget) else budget)
        for instance, n in TASKS.items()
    ]


def formula(tasks, rule=RULE):
    return Budget(tasks / 10, rule=rule)


def groups(folder, **options):
    found = compare(Catalog(folder), **options)
    return {c.title.partition("robots, ")[2]: (list(c.ranks), len(c.instances)) for c in found}


def test_one_formula_is_one_group(tmp_path):
    """However it is spaced, after a launch of its number for one instance, and when exported."""
    build_catalog(tmp_path, runs("a", formula) + runs("b", formula, 600))
    ralb("query", "FROM runs", "-c", tmp_path, "-f", "csv", "-o", tmp_path / "runs.csv")
    assert [len(c.instances) for c in compare_file(tmp_path / "runs.csv")] == [2]
    build_catalog(tmp_path, runs("c", lambda n: formula(n, "tasks*0.1 s"), 700), "spaced")
    build_catalog(tmp_path, runs("a", Budget(1.1))[:1], "number")
    assert groups(tmp_path) == {RULE: (["a", "b", "c"], 2)}


def test_a_run_that_a_formula_and_a_number_share_is_in_both_groups(tmp_path):
    build_catalog(tmp_path, runs("a", formula), "formula")
    build_catalog(tmp_path, runs("a", Budget(1.1)), "number")
    assert groups(tmp_path) == {RULE: (["a"], 2), "1.1 s": (["a"], 2)}


def test_processor_time_is_another_budget(tmp_path):
    build_catalog(tmp_path, runs("a", Budget(1)), "wall")
    build_catalog(tmp_path, runs("a", Budget(1, clock="cpu")), "cpu")
    assert groups(tmp_path) == {"1 s": (["a"], 2), "1 s of processor time": (["a"], 2)}


def test_an_algorithm_with_its_own_budget_stays_with_its_experiment(tmp_path):
    """The budgets are stated, and other experiments under the main budget still join."""
    build_catalog(tmp_path, runs("a", Budget(1)) + runs("own", Budget(evaluations=7), 600))
    build_catalog(tmp_path, runs("b", Budget(1), 700), "more")
    assert groups(tmp_path) == {"1 s (own: 7 evaluations)": (["a", "own", "b"], 2)}
    (c,) = compare(Catalog(tmp_path), control="own")
    assert c.budgets == {"a": "1 s", "b": "1 s", "own": "7 evaluations"}
    assert "The budgets differ: 7 evaluations for own; 1 s for the rest." in c.notes
    assert groups(tmp_path, algorithms="own") == {"7 evaluations": (["own"], 2)}


def test_one_method_under_two_budgets_is_two_contenders(tmp_path):
    """By their labels, or else by their budgets."""
    results = runs("a", Budget(2)) + runs("a", Budget(1), 600)
    build_catalog(tmp_path / "plain", results)
    build_catalog(tmp_path / "named", results, labels=["long"] * 2 + ["short"] * 2)
    (plain,), (named,) = (compare(Catalog(tmp_path / name)) for name in ("plain", "named"))
    assert (list(plain.ranks), list(named.ranks)) == (["a (2 s)", "a (1 s)"], ["long", "short"])
    (both,) = compare(Catalog(tmp_path / "named"), by="algorithm,budget")
    assert list(both.ranks) == ["long, 2 s", "short, 1 s"]


def test_overruns_are_counted_by_label(tmp_path):
    build_catalog(tmp_path, [outcome("a", 100)])
    add_rows(tmp_path, [{**row_of(outcome("late", 200, s)), "overrun": s > 0} for s in range(3)])
    (c,) = compare(Catalog(tmp_path))
    assert [standing.overruns for standing in c.standings] == [0, 2]
    assert "overran their budget: late in 2 of 3 runs." in c.notes[0]


@pytest.mark.parametrize(("clock", "shown"), [("wall", 10), ("cpu", 4)])
def test_seconds_are_those_of_the_budgets_clock(tmp_path, clock, shown):
    """In the summary, in that of an export, and for fronts."""
    spent = {"budget": Budget(5.0, None, clock), "seconds": 10.0, "cpu_seconds": 4.0}
    runs = [replace(guessed(objective=one), **spent) for one in ("cycle_time", "cycle_time,energy")]
    catalog = Catalog(build_catalog(tmp_path / "results", runs))
    export(catalog.query("FROM runs WHERE value > 0"), "csv", tmp_path / "runs.csv")
    groups = [*compare(catalog), *compare_file(tmp_path / "runs.csv")]
    assert {group.standings[0].seconds for group in groups} == {shown}
    assert [run.seconds for run in analyse_stored(catalog)[0].runs] == [shown]
