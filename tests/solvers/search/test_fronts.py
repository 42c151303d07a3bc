"""`auto` on fronts of straight and U lines."""

from itertools import combinations

import numpy as np
import pytest
from front_points import is_front, points, true_front
from small import all_lines, small_instance

from ralb.datasets import load
from ralb.datasets.model.objectives import FRONT_MEASURES
from ralb.solvers import Problem, solve
from ralb.solvers.fronts import limits
from ralb.solvers.fronts.spread import thinned

EVERY_FRONT = [*combinations(FRONT_MEASURES, 2), *combinations(FRONT_MEASURES, 3)]


@pytest.mark.parametrize("robots", ["unlimited", "limited"])
@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("seed", range(6))
def test_auto_gives_the_brute_force_front(seed, layout, robots):
    """For every pair and triple of measures, and with a limit on the cycle time that may bite."""
    instance = small_instance(seed, robots=2 + seed % 2)
    limit = 0.55 * instance.times.min(axis=1).sum() + 1 if seed % 3 == 0 else None
    question = {"layout": layout, "robots": robots, "max_cycle_time": limit}
    lines = list(all_lines(Problem.of(instance, **question)))
    for measures in EVERY_FRONT:
        result = solve(instance, objective=measures, **question)
        assert result.status == ("ok" if lines else "infeasible")
        assert result.proven_optimal is (True if lines else None)
        assert points(result.lines, measures) == pytest.approx(true_front(result.problem, lines))


@pytest.mark.parametrize("robots", ["unlimited", "limited"])
@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("measures", [EVERY_FRONT[0], EVERY_FRONT[4], EVERY_FRONT[-2]])
def test_annealing_alone_finds_nearly_all_of_a_true_front(measures, layout, robots):
    """On cases small enough for a proof, annealing reaches 90 % of the true points without it."""
    found = wanted = 0
    for seed in range(3):
        instance = small_instance(seed, tasks=8, robots=4, stations=3)
        question = {"objective": measures, "layout": layout, "robots": robots}
        truth = solve(instance, **question)
        swept = solve(instance, algorithm="anneal", evaluations=400_000, **question)
        assert truth.proven_optimal and not swept.proven_optimal
        ours, true = (points(result.lines, measures) for result in (swept, truth))
        found += np.isclose(ours[:, None], true).all(axis=2).any(axis=0).sum()
        wanted += len(true)
    assert found >= 0.9 * wanted


def test_the_front_dominates_the_two_lines_of_the_thesis():
    """Table 6.4 gives 25-9 a fast line of (110, 265 kJ) and a frugal one of (142, 248 kJ)."""
    result = solve(load("builtin/25-9"), objective="cycle_time,energy", evaluations=3_000_000)
    front = points(result.lines, result.problem.objectives)
    assert is_front(front)
    assert (front <= (110, 265)).all(axis=1).any()
    assert (front <= (142, 248)).all(axis=1).any()


@pytest.mark.parametrize("evaluations", [1, 700, 150_000])
def test_it_repeats_itself_within_an_evaluation_budget(evaluations):
    """However small the budget, there is a front, and the same one each time."""
    question = {"objective": "cycle_time,cost,smoothness", "layout": "u", "seed": 4}
    first, again = (solve(load("builtin/35-5"), evaluations=evaluations, **question) for _ in "12")
    assert first.lines == again.lines != ()
    assert first.evaluations <= evaluations


def test_a_thinned_front_is_not_called_exact(monkeypatch):
    """An exhaustive search whose front outgrows the archive keeps the ends and claims no proof."""
    question = {"objective": "cycle_time,cost,smoothness"}
    whole = solve(load("builtin/11-4"), **question)
    monkeypatch.setattr(limits, "MOST_LINES", 10)
    part = solve(load("builtin/11-4"), **question)
    assert (len(whole.lines) > 10, whole.proven_optimal) == (True, True)
    assert (len(part.lines), part.proven_optimal) == (10, False)
    bests = [points(one.lines, one.problem.objectives).min(axis=0) for one in (whole, part)]
    assert bests[0] == pytest.approx(bests[1])


def test_thinning_keeps_the_ends_and_spreads_the_rest():
    """Of 101 points on a line, five are the ends and the quarters."""
    line = np.column_stack([np.arange(101.0), 100 - np.arange(101.0)])
    assert thinned(line, 5).tolist() == [0, 25, 50, 75, 100]
