"""Awkward numbers under a factory's rules. `RALB_NUMBER_CASES=20000` runs more than CI does."""

import math
import os
import random
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from brute_force import all_scores, signs
from random_problems import factory_question
from true_numbers import assert_claims_hold, awkward_draw

from ralb.datasets import Instance
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import Problem, algorithms, solve
from ralb.solvers.problems.problem import Unsupported

CASES = int(os.environ.get("RALB_NUMBER_CASES", 400)) // 4
CLOSE = 3e-9  # a few times the checker's tolerance
METHODS = {one.name: one for one in algorithms()}
WEIGHTS = {"auto": 4, "exact": 4, "cpsat": bool(find_spec("ortools"))}


def awkward_rules(seed):
    """A question with rules whose times, setups and limit are drawn anew."""
    rng = random.Random(f"awkward {seed}")
    instance, question = factory_question(seed)
    draw, setups, models = awkward_draw(rng), instance.setups, instance.models

    def redrawn(table):
        if table is None:
            return None
        values = [draw() if 0 < value < math.inf else value for value in np.ravel(table)]
        return np.reshape(values, np.shape(table))

    models = models and replace(models, times=redrawn(models.times))
    times = models.mean_times if models else redrawn(instance.times)
    setups = setups and type(setups)(*map(redrawn, vars(setups).values()))
    instance = replace(instance, times=times, setups=setups, models=models)
    if question.pop("max_cycle_time", None):
        timed = Problem.of(instance, **question | {"objective": "cycle_time,cost"})
        cycles = sorted({cycle for cycle, _ in all_scores(timed) if cycle}) or [30]
        cycle = rng.choice([cycles[0], rng.choice(cycles)])
        question["max_cycle_time"] = cycle * rng.choice([1, 1, 1, 1 - 1e-8, 1.3])
    return instance, question


def true_scores(problem):
    """Of the lines that keep the limit with no tolerance to speak of; smaller is better."""
    names, limit = problem.objectives, problem.max_cycle_time
    strict = replace(problem, max_cycle_time=limit and limit * (1 - 0.999e-9))
    return np.reshape(list(all_scores(strict)), (-1, len(names)))


def check_claims(result):
    names, true = result.problem.objectives, true_scores(result.problem)
    assert not (result.status == "infeasible" and len(true)), result.reason
    found = [[line.measures[name] for name in names] for line in result.lines]
    found = np.reshape(found, (-1, len(names))) * signs(result.problem)
    # A smoothness is a difference of station times, and so no more exact than they are.
    blur = np.outer(
        [line.measures["cycle_time"] for line in result.lines], [n == "smoothness" for n in names]
    )
    reach = true + CLOSE * abs(true)
    matched = ((found - CLOSE * blur)[:, None] <= reach).all(axis=2).any(axis=0).all()
    assert matched or not result.proven_optimal, "a false proof"
    assert result.lower_bound is None or (result.lower_bound <= reach).all(), "a false bound"
    if result.algorithm != "cpsat":
        assert result.proven_optimal or result.status == "infeasible", "precision was lost"


def random_run(seed):
    instance, question = awkward_rules(seed)
    problem = Problem.of(instance, **question)
    able = [n for n in WEIGHTS if not METHODS[n].why_unsupported(problem, METHODS[n].parse())]
    (name,) = random.Random(seed).choices(able, [WEIGHTS[name] for name in able])
    return solve(instance, algorithm=name, seed=seed, evaluations=3_000_000, **question)


def test_claims_agree_with_brute_force():
    assert_claims_hold(random_run, check_claims, CASES)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_times_that_would_overflow_a_proof_are_refused(algorithm):
    def solved(time, setup):
        times, setups = [[2, time], [3, 1]], Setups(np.array([[0, setup], [1, 0]]))
        return solve(Instance("t", "AB", "PQ", times, [], 1, setups=setups), algorithm=algorithm)

    for time, setup in (1e200, 1), (1e-300, 1), (4, 1e308):
        with pytest.raises(Unsupported, match="takes times and setups from 1e-100 to 1e.100"):
            solved(time, setup)
    for time in (1e100, math.inf):
        assert (solved(time, 1).value, solved(time, 0).value) == (7, 6)
