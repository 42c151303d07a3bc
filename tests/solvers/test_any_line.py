"""Every layout with every rule and objective. `RALB_NUMBER_CASES=20000` runs more than CI does."""

import csv
import os
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from brute_force import DICTATED, best_front, best_scores, scores_of
from random_problems import plant_question, random_question

from ralb.datasets import load
from ralb.pipeline.line_check.todays_line import read_today
from ralb.solvers import Problem, solve
from ralb.solvers.bounds.simple import simple_bound, tie_bound, why_infeasible
from ralb.solvers.problems.problem import Unsupported

CASES = int(os.environ.get("RALB_NUMBER_CASES", 400))
FOLDER = Path(__file__).parent / "any-lines"
KNOWN = list(csv.DictReader((FOLDER / "cases.csv").read_text().splitlines()))

# All that an algorithm refuses of what the layouts allow.
REFUSED = {
    "auto": lambda problem: False,
    "exact": lambda problem: False,
    "cpsat": lambda problem: (
        problem.is_front or problem.objective in (*DICTATED, "availability") or problem.z
    ),
}
# These round times and prices down where they have too many digits, and then may prove less.
ROUNDING = {"cpsat"}

each_draw = pytest.mark.parametrize(
    ("draw", "cases"), [(random_question, CASES), (plant_question, CASES // 4)]
)


@pytest.fixture(params=REFUSED)
def algorithm(request):
    if request.param == "cpsat":
        pytest.importorskip("ortools")
    return request.param


def check_against_brute_force(result):
    """Say how the run ended: `proved`, `infeasible`, or `open` for one that may prove less."""
    problem = result.problem
    truth = best_front(problem) if problem.is_front else best_scores(problem)
    if not truth:
        assert not result.lines, "brute force has no line"
    elif problem.is_front:
        found = [[line.measures[name] for name in problem.objectives] for line in result.lines]
        for ours, theirs in (found, truth), (truth, found):
            assert all(np.isclose(ours, point, 1e-7, 1e-7).all(axis=1).any() for point in theirs)
    else:
        assert result.status != "infeasible", result.reason
        assert (result.lower_bound or 0) <= abs(truth[0]) * (1 + 2e-9), "a false bound"
        assert not result.lines or scores_of(result)[0] >= truth[0] - 2e-9 * abs(truth[0])
        assert not result.proven_optimal or scores_of(result) == pytest.approx(truth, rel=3e-9)
    if result.status == "infeasible":
        return "infeasible"
    assert result.proven_optimal or result.algorithm in ROUNDING, "no proof"
    return "proved" if result.proven_optimal else "open"


@each_draw
def test_any_problem_is_solved_as_brute_force_solves_it(algorithm, draw, cases):
    outcomes = Counter()
    for seed in range(cases):
        instance, question = draw(seed)
        if REFUSED[algorithm](Problem.of(instance, **question)):
            with pytest.raises(Unsupported):
                solve(instance, algorithm=algorithm, **question)
            continue
        try:
            result = solve(instance, algorithm=algorithm, seed=seed, **question)
            outcomes[check_against_brute_force(result)] += 1
        except Exception as error:
            error.add_note(f"{draw.__name__}({seed}): {question}, {sorted(instance.features)}")
            raise
    assert outcomes["proved"] > outcomes["infeasible"] > outcomes["open"], outcomes


@each_draw
def test_the_simple_bounds_hold_under_any_rules(draw, cases):
    tight = refuted = 0
    for seed in range(cases):
        instance, question = draw(seed, layouts=("two_sided", "two_sided", "u"))
        problem = Problem.of(instance, **question)
        bound, reason = simple_bound(problem), why_infeasible(problem)
        if reason or bound is not None:
            best = best_scores(problem)
            assert not (best and reason), seed
            refuted += bool(reason)
            if best:
                assert problem.measures[0].sign * bound <= best[0] + 1e-9 * abs(best[0]), seed
                assert tie_bound(problem) <= best[-1] or not problem.tie_break, seed
                tight += bound == pytest.approx(best[0])
    assert tight > cases // 20
    assert refuted > cases // 20 or draw is plant_question  # whose questions began with a line


def known_question(row):
    numbers = dict.fromkeys(("stations", "max_machines", "max_moves"), int)
    numbers |= dict.fromkeys(("max_cycle_time", "confidence"), float)
    instance = load(FOLDER / row["file"])
    question = {name: row[name] or None for name in ("layout", "objective", "mix")}
    if row["from"]:
        question["start"] = read_today(FOLDER / row["from"], Problem.of(instance, row["layout"]))
    question |= {name: kind(row[name]) for name, kind in numbers.items() if row[name]}
    return {"instance": instance, **question}


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["file"])
def test_the_known_optima_are_found_and_proved(algorithm, row):
    if algorithm == "cpsat" and row["confidence"]:
        pytest.skip("its model is linear")
    result = solve(algorithm=algorithm, **known_question(row))
    assert (result.value, result.proven_optimal) == (pytest.approx(float(row["value"])), True)


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["file"])
def test_brute_force_finds_the_known_optima(row):
    assert best_scores(Problem.of(**known_question(row))) == pytest.approx((float(row["value"]),))
