"""Our methods agree with brute force, and with CP-SAT where brute force cannot reach."""

import random
from dataclasses import replace

import numpy as np
import pytest
from small import optimum, small_instance

from ralb.datasets.model.objectives import LINE_OBJECTIVES
from ralb.solvers import solve
from ralb.solvers.problems.problem import DICTATED_ROBOTS


def question(seed, objective, instance=None):
    """A small instance, and options that cover both layouts, robot rules and kinds of limit."""
    rng = random.Random(seed)
    instance = instance or small_instance(
        seed, rng.randint(1, 5), rng.randint(1, 3), rng.randint(1, 3)
    )
    even = instance.times.min(axis=1).sum() / instance.stations
    limit = rng.choice([1.1, 1.5, 2.5]) * even + 0.1
    limited = objective not in DICTATED_ROBOTS and rng.random() < 0.4
    return instance, {
        "objective": objective,
        "layout": ("straight", "u")[seed % 2],
        "robots": "limited" if limited else "unlimited",
        "stations": instance.stations,
        "max_cycle_time": limit if objective == "stations" or rng.random() < 0.4 else None,
    }


def close_to(value, tolerance=1e-8):
    return None if value is None else pytest.approx(value, rel=tolerance)


def assert_proves(result, best):
    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.value == close_to(best)
        assert result.proven_optimal


@pytest.mark.parametrize("objective", [*LINE_OBJECTIVES, "stations"])
def test_annealing_finds_the_brute_force_optimum(objective):
    """On both layouts, with limits, "cannot do" cells, zero and decimal times."""
    for seed in range(40):
        instance, options = question(seed, objective)
        for algorithm in ("anneal", "auto"):
            result = solve(instance, algorithm=algorithm, evaluations=100_000, **options)
            if algorithm == "anneal":
                best = optimum(result.problem)
            assert result.value == close_to(best), (seed, algorithm)
            assert result.lower_bound is None or best is None or result.lower_bound <= best + 1e-9


@pytest.mark.parametrize(
    ("objective", "algorithms", "cases"),
    [
        ("cycle_time", ("exact", "cpsat", "beam", "auto"), 300),
        ("stations", ("exact", "beam", "auto"), 100),
        ("energy", ("cpsat",), 60),
        ("cost", ("cpsat",), 60),
    ],
)
def test_proofs_agree_with_brute_force(objective, algorithms, cases):
    """Each method proves the optimum, or that there is no line."""
    impossible = 0
    for seed in range(cases):
        instance, options = question(seed, objective)
        results = [solve(instance, algorithm=name, **options) for name in algorithms]
        best = optimum(results[0].problem)
        impossible += best is None
        for result in results:
            assert_proves(result, best)
    assert 0 < impossible < cases / 2


def test_times_with_no_common_unit_are_solved_too():
    """They take 64-bit ticks; CP-SAT rounds them down, and its bound still holds."""
    for seed in range(20):
        instance = small_instance(seed, 5, 2, 3)
        noise = np.random.default_rng(seed).uniform(1, 1.3, instance.times.shape)
        instance, options = question(
            seed, "cycle_time", replace(instance, times=instance.times * noise)
        )
        result, peer = (solve(instance, algorithm=name, **options) for name in ("exact", "cpsat"))
        best = optimum(result.problem)
        assert_proves(result, best)
        assert peer.value == close_to(best, 1e-6)
        assert best is None or peer.lower_bound <= best * (1 + 1e-9)
