"""The bound from station loads, and the searches of whole loads, each with no other to help it."""

import random
from dataclasses import replace

import numpy as np
import pytest
from searches import following
from small import optimum, small_instance

from ralb.datasets import generate, load
from ralb.solvers import Problem, Run, solve
from ralb.solvers.bounds.simple import why_infeasible
from ralb.solvers.runs.budget import Budget
from ralb.solvers.runs.result import conclude
from ralb.solvers.search.turns import take_turns
from ralb.solvers.textbook.goal import CycleGoal
from ralb.solvers.textbook.priced import waste_search
from ralb.solvers.textbook.priced.load_bound import LoadBound
from ralb.solvers.textbook.priced.members import bound_member, robot_member


def alone(problem, member, evaluations=None):
    run = Run(problem, None, 0, Budget(evaluations=evaluations))
    goal = CycleGoal(run)
    take_turns(following(goal), [member(goal)])
    return conclude(run, "priced")


def bound(goal):
    return bound_member(goal, LoadBound(goal, 20), 0)


def beam(goal):
    return robot_member(goal, 20, 1.0)


@pytest.mark.parametrize("robots", ["unlimited", "limited"])
@pytest.mark.parametrize("layout", ["straight", "u"])
def test_the_bound_never_passes_brute_force(layout, robots):
    """On a straight line it goes on to the optimum, or shows that there is no line."""
    for seed in range(12):
        problem = Problem.of(small_instance(seed, 5, 2, 2 + seed % 2), layout, robots=robots)
        if why_infeasible(problem):
            continue
        best, result = optimum(problem), alone(problem, bound)
        assert best is None or result.lower_bound <= best * (1 + 1e-9), seed
        if layout == "straight":
            assert result.value == pytest.approx(best), seed
            assert result.proven_optimal or result.status == "infeasible"


@pytest.mark.parametrize("robots", ["unlimited", "limited"])
@pytest.mark.parametrize("objective", ["cycle_time", "stations"])
def test_narrow_passes_prove_only_what_holds(objective, robots, monkeypatch):
    """They drop states at nearly every station, and still lend each other their least waste."""
    monkeypatch.setattr(waste_search, "_FIRST_WIDTH", 1)
    for seed in range(15):
        rng = random.Random(seed)
        instance = small_instance(seed, rng.randint(12, 18), rng.randint(1, 5), rng.randint(4, 6))
        question = {"robots": robots, "objective": objective}
        if objective == "stations":
            question["max_cycle_time"] = float(instance.times.min(axis=1).sum()) / 3
        peer = solve(instance, algorithm="exact", evaluations=200 * 12**2 * 100, **question)
        if not why_infeasible(peer.problem):
            result = alone(peer.problem, bound)
            assert (result.value, result.status) == (pytest.approx(peer.value), peer.status), seed
            assert result.proven_optimal == peer.proven_optimal


def test_times_of_six_decimals_are_bounded_nearly_as_well():
    """Their ticks are rounded down to a grain for the pricing."""
    instance = load("builtin/35-5")
    noise = np.random.default_rng(0).integers(0, 1000, instance.times.shape) / 1e6
    problem = Problem.of(replace(instance, times=instance.times + noise), max_cycle_time=400)
    assert 328.5 < alone(problem, bound).lower_bound < 329.02


def test_the_bound_repeats_itself_and_keeps_to_its_evaluations():
    problem = Problem.of(generate(tasks=60, stations=8, robots=5, f_ratio=0.6), max_cycle_time=500)
    first, second = (alone(problem, bound, 1_000_000) for _ in range(2))
    assert first.evaluations == second.evaluations == 1_000_000
    assert first.lower_bound == second.lower_bound > Run(problem, None, 0, Budget()).bound


@pytest.mark.parametrize("unit", [1, 1.000001])
def test_the_robot_beam_finds_the_optimum_of_small_lines(unit):
    """With spare robots, several of a type, and "cannot do" cells; the checker passes each line."""
    for seed in range(12):
        instance = small_instance(seed, 10, 4, 4)
        instance = replace(instance, times=(instance.times * unit + (unit - 1)).round(6))
        peer = solve(instance, algorithm="exact", robots="limited")
        if peer.value is not None:
            found = alone(peer.problem, beam, 600_000).value
            assert found == pytest.approx(peer.value, rel=1e-3), seed
