"""`cpsat` on lines with rules, against known optima."""

import csv

import pytest

from ralb.datasets import InputError, generate, load
from ralb.solvers import solve

pytest.importorskip("ortools")


def test_the_known_optimum_of_each_rule(shared_data):
    folder = shared_data / "real-lines"
    rows = csv.DictReader((folder / "cases.csv").read_text().splitlines())
    for row in (row for row in rows if row["layout"] in ("straight", "u")):
        question = {name: row[name] or None for name in ("layout", "objective", "mix")}
        question["max_cycle_time"] = float(row["max_cycle_time"] or 0) or None
        result = solve(load(folder / row["file"]), algorithm="cpsat", **question)
        assert (result.value, result.proven_optimal) == (pytest.approx(float(row["value"])), True)


def test_too_many_setups_are_refused():
    with pytest.raises(InputError, match="100,000 tasks x tasks with setups"):
        solve(generate(400, 10, robots=1, tools=3, tool_change=2), algorithm="cpsat")


def test_a_budget_of_conflicts_holds_over_all_solutions():
    """So a run with a smaller budget is the start of one with a larger."""
    whole, short = (
        solve(load("builtin/35-5"), algorithm="cpsat", evaluations=most) for most in (1000, 100)
    )
    in_time = [step.value for step in whole.trace if step.evaluations < 100]
    assert [step.value for step in short.trace] == in_time
    assert short.value > whole.value and not short.proven_optimal
