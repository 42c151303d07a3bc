"""Each general member by itself, over random layouts, rules, objectives and robot rules."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from brute_force import best_front, best_scores, scores_of
from random_problems import plant_question, random_question

from ralb.datasets import Instance, generate, load
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import Problem, portfolio, solve

RESTRICTIONS = {"fixed_stations": 0.05, "zones": 3, "tools": 6, "max_tools": 3}
RESTRICTIONS |= {"together": 8, "apart": 16, "station_robots": 0.2}


@pytest.fixture
def only(monkeypatch):
    def only(name):
        monkeypatch.setattr(portfolio, "_MEMBERS", {name: lambda tables: True})
        monkeypatch.setattr(portfolio, "_warm_start", lambda *_: iter(()))
        monkeypatch.setattr(portfolio, "_without_today", lambda *_: iter(()))
        monkeypatch.setattr(portfolio, "_break_ties", lambda *_: None)

    return only


def is_best(result):
    problem = result.problem
    if not problem.is_front:
        return scores_of(result) == pytest.approx(best_scores(problem), rel=3e-9)
    found = [[line.measures[name] for name in problem.objectives] for line in result.lines]
    return all(np.isclose(found, one, 1e-7, 1e-7).all(1).any() for one in best_front(problem))


def has_line(problem):
    return bool(best_front(problem) if problem.is_front else best_scores(problem))


def test_the_passes_need_no_line_to_start_from(only):
    """A false cut could hide behind an optimum that annealing has found."""
    only("passes.widening")
    statuses = Counter()
    for seed in range(1000, 1400):
        instance, question = (random_question if seed % 3 else plant_question)(seed)
        result = solve(instance, algorithm="exact", seed=seed, **question)
        statuses[result.status] += 1
        assert bool(result.lines) == has_line(result.problem), seed
        assert result.status == "infeasible" or (result.proven_optimal and is_best(result)), seed
    assert statuses["ok"] > 200 and statuses["infeasible"] > 80


def test_annealing_alone_finds_nearly_every_optimum():
    """Of a front it need not find every point: weighted sums miss the hollows."""
    tried, missed = 0, []
    for seed in range(500, 660):
        instance, question = random_question(seed)
        if has_line(Problem.of(instance, **question)):
            result = solve(instance, algorithm="anneal", evaluations=80_000, **question)
            assert result.lines, seed
            if not result.problem.is_front:
                tried, missed = tried + 1, missed + [seed] * (not is_best(result))
    assert len(missed) <= tried / 20, missed


def test_a_longer_order_may_be_the_one_that_keeps_the_limit(only):
    """With no setup, Q is the most frugal and too slow."""
    only("passes.widening")
    forward = np.zeros((2, 6, 6))
    forward[1, 2, 3] = 5
    arcs = [(0, 1), (1, 2), (1, 3), (2, 4), (3, 4), (4, 5)]
    line = Instance("t", "ABCDEF", "PQ", [[2, 3]] * 6, arcs, power=[1, 0.6], setups=Setups(forward))
    result = solve(line, objective="efficiency_energy", stations=1, max_cycle_time=14)
    assert (result.cycle_time, result.proven_optimal) == (12, True)


def shuffled(instance, seed):
    """The same line with its tasks listed in another order, so that the list gives nothing away."""
    old = np.random.default_rng(seed).permutation(len(instance.tasks))
    new, rules = np.argsort(old).tolist(), instance.restrictions

    def listed(values):
        return values and [values[task] for task in old]

    def renamed(groups):
        return [[new[task] for task in group] for group in groups]

    rules = replace(rules, stations=listed(rules.stations), zones=listed(rules.zones))
    return replace(
        instance,
        tasks=listed(instance.tasks),
        times=instance.times[old],
        arcs=renamed(instance.arcs),
        restrictions=replace(rules, together=renamed(rules.together), apart=renamed(rules.apart)),
        tools=listed(instance.tools),
        sides=listed(instance.sides),
    )


@pytest.mark.parametrize("layout", ["straight", "u", "two_sided"])
def test_a_large_line_with_all_restrictions_soon_has_a_line(only, layout):
    only("greedy.attempts")
    planted = {"layout": layout, "sides": 0.4} if layout == "two_sided" else {}
    for seed in range(3):
        instance = shuffled(generate(400, 40, 6, seed=seed, **RESTRICTIONS, **planted), seed)
        assert solve(instance, layout=layout, evaluations=1_000_000).lines, seed


def test_of_equal_lines_the_cheapest_is_given():
    """Beside brute force on the front of the objective and the investment."""
    for seed in range(40):
        instance, question = random_question(
            seed, ("cycle_time",), ("straight", "u", "two_sided"), rules=(), tasks=(5, 7)
        )
        question["robots"] = "unlimited"
        result = solve(instance, **question)
        front = best_front(
            Problem.of(instance, **question | {"objective": "cycle_time,investment"})
        )
        if result.line:
            found = [result.line.measures[name] for name in ("cycle_time", "investment")]
            assert found == pytest.approx(list(min(map(tuple, front)))), seed


def test_a_plant_gets_the_cheapest_line_and_every_objective_a_start(shared_data):
    folder = shared_data / "plant"
    assert solve(load(folder / "tie.csv"), stations=2).lines[0].measures["investment"] == 10_000
    pump = load(folder / "pump.csv", robot_data=folder / "equipment.csv")
    fewest = solve(pump, demand="450/7.5h")
    assert (fewest.value, fewest.lines[0].measures["investment"]) == (6, 120_000)
    assert solve(pump, demand="450/7.5h", objective="investment", evaluations=20_000).lines
    assert solve(pump, objective="cycle_time,investment", evaluations=5_000_000).proven_optimal
