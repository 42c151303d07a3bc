"""The search for rules as a whole: known optima, bounds, budgets and larger lines."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from brute_force import best_value
from random_problems import SERIAL_OBJECTIVES, factory_question

from ralb.datasets import Instance, generate, load
from ralb.datasets.model.rules.product_models import ProductModels
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import solve

RULES = {"fixed_stations": 0.05, "zones": 2, "max_tools": 3, "together": 2, "apart": 3}
RULES |= {"station_robots": 0.2, "setups": 9, "return_setups": 5, "tool_change": 3, "models": 2}


def test_the_small_case_of_each_rule_is_proved(shared_data):
    folder = shared_data / "real-lines"
    with open(folder / "cases.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["layout"] in ("straight", "u")]
    assert len(rows) == 28
    for row in rows:
        question = {key: row[key] or None for key in ("layout", "objective", "mix")}
        limit = float(row["max_cycle_time"] or 0) or None
        result = solve(load(folder / row["file"]), max_cycle_time=limit, **question)
        assert result.proven_optimal and result.value == pytest.approx(float(row["value"])), row


def test_a_run_that_is_cut_short_has_a_true_bound():
    """`solve` would not notice a bound that lies between the optimum and the line found."""
    for seed in range(1000, 1080):
        instance, question = factory_question(seed, SERIAL_OBJECTIVES[:5])
        result = solve(instance, evaluations=1 + seed % 8 * 1500, **question)
        truth = best_value(result.problem)
        if truth is not None:
            assert result.status != "infeasible", seed
            assert result.lower_bound <= truth * (1 + 1e-9), seed


def test_the_bound_counts_setups_that_cannot_be_avoided():
    """Two stations share 40 of work, and all but two of 8 tasks follow another, for 3 each."""
    tasks, setups = tuple("ABCDEFGH"), Setups(3 - 3 * np.eye(8))
    instance = Instance("setups", tasks, ("P",), np.full((8, 1), 5.0), stations=2, setups=setups)
    assert solve(instance, evaluations=1).lower_bound == (40 + 6 * 3) / 2


def test_a_task_can_shorten_a_station():
    """A and C alone break the limit, which B between them keeps."""
    setups = Setups([[0, 0, 50], [50, 0, 0], [0, 50, 0]])
    times, arcs = np.ones((3, 1)), ((0, 2),)
    instance = Instance("detour", tuple("ABC"), ("P",), times, arcs, setups=setups)
    result = solve(instance, objective="stations", max_cycle_time=3)
    assert result.proven_optimal and [one.tasks for one in result.stations] == [("A", "B", "C")]


def test_rules_that_change_nothing_get_the_textbook_search():
    plain = load("builtin/35-5")
    models = ProductModels(("X", "Y"), (3, 1), [plain.times] * 2, np.ones((2, 35), bool))
    void = replace(plain, models=models, setups=Setups(np.zeros((35, 35))))
    ours, theirs = (solve(one, evaluations=100_000) for one in (void, plain))
    assert (ours.value, ours.evaluations) == (theirs.value, theirs.evaluations)
    assert ours.problem.instance is void


@pytest.mark.parametrize("objective", [*SERIAL_OBJECTIVES[:9], "cycle_time,energy,cost"])
def test_all_rules_at_once_give_a_line_that_repeats_itself(objective):
    """70 tasks take two words in a set of tasks."""
    instance = generate(70, 10, 4, seed=3, **RULES)
    question = {"objective": objective, "layout": "u" if len(objective) % 2 else "straight"}
    question["max_cycle_time"] = 900 if objective in ("stations", "investment") else None
    first, second = (solve(instance, evaluations=150_000, **question) for _ in range(2))
    assert first.lines and first.lines == second.lines
    assert first.evaluations <= 150_000


def test_exact_gives_up_at_its_memory_limit():
    instance = generate(70, 10, 4, seed=3, setups=9)
    result = solve(instance, algorithm="exact", params={"megabytes": 1})
    assert result.lower_bound < result.value and not result.proven_optimal


@pytest.mark.parametrize("objective", ["investment", "cycle_time,investment"])
def test_a_line_for_the_least_investment_has_no_needless_gap(objective):
    question = {"objective": objective, "max_cycle_time": 400, "stations": 12}
    for seed in range(4):
        result = solve(generate(15, 4, seed=seed), evaluations=3000, **question)
        assert result.lines and all(one.tasks for line in result.lines for one in line.stations)
