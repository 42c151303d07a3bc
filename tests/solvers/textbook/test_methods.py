"""What each of our methods promises, on the bundled and the benchmark instances."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import InputError, generate, load
from ralb.datasets.model.objectives import LINE_OBJECTIVES
from ralb.solvers import cpsat, solve

MEDIUM = generate(tasks=60, stations=8, robots=5, f_ratio=0.6, flexibility=0.7, seed=3)
CASES = [
    *((name, "cycle_time") for name in ("beam", "exact")),
    *((name, objective) for name in ("anneal", "auto") for objective in LINE_OBJECTIVES),
]


@pytest.mark.parametrize("algorithm", ["auto", "anneal", "beam", "exact", "cpsat"])
@pytest.mark.parametrize(("layout", "best"), [("straight", 126), ("u", 115)])
def test_the_eleven_task_optima(algorithm, layout, best):
    """With no budget, each method stops by itself at the known optimum."""
    assert solve(load("builtin/11-4"), algorithm=algorithm, layout=layout).value == best


def test_the_thesis_u_optimum_is_not_optimal():
    """It gives 114 for 25-9."""
    result = solve(load("builtin/25-9"), layout="u")
    assert (result.value, result.proven_optimal, result.gap) == (99, True, 0)


@pytest.mark.parametrize(("algorithm", "objective"), CASES)
def test_a_seed_repeats_itself_within_its_evaluations(algorithm, objective):
    """The trace improves step by step and ends at the value."""
    first, second = (
        solve(MEDIUM, algorithm=algorithm, objective=objective, layout="u", evaluations=150_001)
        for _ in range(2)
    )
    assert first.stations == second.stations
    assert first.evaluations == 150_001 or first.proven_optimal
    values = [step.value for step in first.trace]
    assert values == sorted(set(values), reverse="efficiency" not in objective)
    assert values[-1] == first.value


@pytest.mark.parametrize("objective", ["cycle_time", "energy", "efficiency", "takt_smoothness"])
@pytest.mark.parametrize("factor", [0.01, 1000])
def test_the_unit_of_time_does_not_matter(objective, factor):
    """Temperatures scale with the data."""
    options = {"algorithm": "anneal", "objective": objective, "evaluations": 200_000}
    instance = load("builtin/35-5")
    plain = solve(instance, **options).value
    scaled = solve(replace(instance, times=instance.times * factor), **options).value
    assert scaled == pytest.approx(plain * (1 if objective == "efficiency" else factor), rel=1e-3)


@pytest.mark.parametrize(("algorithm", "objective"), CASES[1:])
def test_the_smallest_budget_gives_a_line(algorithm, objective):
    """Where every robot can do every task, any start is a line."""
    instance = load("builtin/25-9")
    for budget in ({"evaluations": 1}, {"seconds": 1e-6}):
        assert solve(instance, algorithm=algorithm, objective=objective, **budget).status == "ok"


@pytest.mark.parametrize(("algorithm", "objective"), CASES)
@pytest.mark.parametrize("times", [0.0, 7.0])
def test_degenerate_instances(algorithm, objective, times):
    """All times equal or zero, with one station or more stations than tasks."""
    instance = replace(load("builtin/11-4"), times=np.full((11, 4), times))
    for stations in (1, 30):
        result = solve(
            instance,
            algorithm=algorithm,
            objective=objective,
            stations=stations,
            evaluations=20_000,
        )
        assert len(result.stations) == stations


@pytest.mark.parametrize(("limit", "fewest"), [(126, 4), (125, 5), (1000, 1)])
def test_fewest_stations(limit, fewest):
    """The instance's own number of stations does not bind this objective."""
    result = solve(load("builtin/11-4"), objective="stations", max_cycle_time=limit)
    assert (result.value, len(result.stations), result.proven_optimal) == (fewest, fewest, True)


def test_limited_robots_reach_the_known_optima(shared_data):
    """On the small worker-assignment instances, with proofs."""
    folder = shared_data / "alwabp"
    with open(folder / "bounds.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["instance"].startswith("roszieg")]
    results = [solve(load(folder / row["instance"]), robots="limited") for row in rows]
    assert [result.value for result in results] == [float(row["best_known"]) for row in rows]
    assert len(results) == 8 and all(result.proven_optimal for result in results)


def test_cpsat_says_how_to_install_it(monkeypatch):
    """OR-Tools is an extra."""
    monkeypatch.setattr(cpsat, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="install the cpsat extra"):
        solve(load("builtin/11-4"), algorithm="cpsat")


def test_annealing_starts_near_the_fewest_stations():
    """It does not work its way down from a station for each task."""
    instance = generate(tasks=500, seed=1)
    result = solve(
        instance, algorithm="anneal", objective="stations", max_cycle_time=500, evaluations=1
    )
    assert result.value < 1.5 * result.lower_bound
