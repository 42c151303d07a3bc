"""The dominance rules and bounds never cut off the optimum."""

import random
from dataclasses import replace

import numpy as np
import pytest
from searches import following
from small import small_instance

from ralb.datasets import generate, load
from ralb.solvers import Problem, Run, solve
from ralb.solvers.bounds.bin_packing import packing_bound
from ralb.solvers.kernels.model import model_of
from ralb.solvers.runs.budget import Budget
from ralb.solvers.search.turns import Member, take_turns
from ralb.solvers.textbook.goal import CycleGoal
from ralb.solvers.textbook.stations.prover import Prover


def prove_alone(problem):
    """With no heuristic to find the optimum first, a wrongly pruned line shows."""
    run = Run(problem, None, 0, Budget())
    goal = CycleGoal(run)
    prover = Prover(goal, 50)
    take_turns(following(goal), [Member(prover.settle()), Member(prover.raise_bound())])
    return run


@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("robots", ["unlimited", "limited"])
def test_the_prover_alone_agrees_with_cpsat(layout, robots):
    """Coarse times on few robots make many tasks dominate each other."""
    for seed in range(25):
        rng = random.Random(seed)
        instance = small_instance(seed, rng.randint(8, 12), rng.randint(1, 3), rng.randint(2, 5))
        instance = replace(instance, times=np.ceil(instance.times / rng.choice([1, 4])))
        instance = replace(instance, counts=[count + 1 for count in instance.counts])
        peer = solve(instance, algorithm="cpsat", layout=layout, robots=robots)
        if "counts allow" in (peer.reason or ""):
            continue
        run = prove_alone(peer.problem)
        assert run.settled
        assert peer.proven_optimal or peer.status == "infeasible"
        assert (None if run.infeasible else run.best_score) == pytest.approx(peer.value), seed


def test_packing_sees_what_the_simple_bound_misses():
    """Four tasks of 10 on three stations need 20, though their work spreads to 14."""
    instance = replace(small_instance(0, 4, 1, 3), times=[[10], [10], [10], [11]])
    assert packing_bound(model_of(Problem.of(instance)), 14, 41) == 20


def test_exact_stopped_early_has_a_line_and_a_valid_bound():
    """Its bound rises above the simple one and stays below the optimum."""
    instance = load("builtin/35-5")
    results = [
        solve(instance, algorithm="exact", layout="u", evaluations=n) for n in (1, 400_000, None)
    ]
    bounds, values = [[getattr(r, name) for r in results] for name in ("lower_bound", "value")]
    assert bounds[0] == 286 < bounds[1] < bounds[2] == 302 == values[2] <= min(values)
    assert [result.proven_optimal for result in results] == [False, False, True]


def test_exact_gives_up_at_its_memory_limit():
    """With no budget it still ends, and claims no proof."""
    instance = generate(tasks=60, stations=6, robots=4, f_ratio=0.8, seed=1)
    result = solve(instance, algorithm="exact", params={"megabytes": 1})
    assert (result.status, result.proven_optimal) == ("ok", False)
    assert result.lower_bound < result.value


def test_a_better_line_revives_a_beaten_prover():
    """The proof for a lower target is smaller, and may fit where the last one did not."""
    problem = Problem.of(generate(tasks=60, stations=6, robots=4, f_ratio=0.8, seed=1))
    goal = CycleGoal(Run(problem, None, 0, Budget()))
    prover = Prover(goal, 0.1)
    take_turns(following(goal), [Member(prover.settle())], give_up=lambda: prover.beaten)
    assert prover.beaten
    goal.target -= 1
    assert not prover.beaten
