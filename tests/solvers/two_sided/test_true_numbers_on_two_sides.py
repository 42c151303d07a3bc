"""Awkward numbers on a two-sided line. `RALB_NUMBER_CASES=20000` runs more than CI does."""

import os
import random
from collections import Counter
from dataclasses import replace
from importlib.util import find_spec

from brute_force import best_scores, scores_of
from true_numbers import awkward_instance, limit_for

from ralb.solvers import solve

CASES = int(os.environ.get("RALB_NUMBER_CASES", 400)) // 4
CLOSE = 3e-9  # a few times the checker's tolerance
OBJECTIVES = ("cycle_time", "stations", "energy")


def random_run(seed):
    rng = random.Random(f"awkward sides {seed}")
    instance, objective = awkward_instance(rng), rng.choice(OBJECTIVES)
    instance = replace(
        instance,
        sides=rng.choices(["left", "right", "either"], [1, 1, 2], k=len(instance.tasks)),
        counts=[count * rng.randint(1, 2) for count in instance.counts],
    )
    asked = {"objective": objective, "robots": rng.choice(["unlimited", "unlimited", "limited"])}
    asked["stations"] = min(instance.stations, 3 if instance.times.size <= 6 else 2)
    if objective == "stations" or rng.random() < 0.5:
        asked["max_cycle_time"] = limit_for(rng, instance)
    if rng.random() < 0.15 and find_spec("ortools"):
        return solve(instance, layout="two_sided", algorithm="cpsat", evaluations=5_000, **asked)
    return solve(instance, layout="two_sided", seed=seed, evaluations=300_000, **asked)


def check_claims(result):
    """Claims cover the lines that keep the limit. The checker lets a few more pass."""
    problem, limit = result.problem, result.problem.max_cycle_time
    best = best_scores(replace(problem, max_cycle_time=limit and limit * (1 - 0.999e-9)))
    if best is None:
        return
    assert result.status != "infeasible", result.reason
    reach = (best[0] * (1 + CLOSE) if len(best) == 1 else best[0], *best[1:])
    assert not result.proven_optimal or scores_of(result) <= reach, "a false proof"
    assert result.lower_bound is None or result.lower_bound <= reach[0], "a false bound"
    if result.algorithm == "auto" and problem.objective != "energy":
        assert result.proven_optimal, "precision was lost"


def test_claims_agree_with_brute_force():
    faults, seen = [], Counter()
    for seed in range(CASES):
        try:
            result = random_run(seed)
            seen[result.status, bool(result.proven_optimal)] += 1
            check_claims(result)
        except Exception as error:
            faults.append(f"seed {seed}: {error!r:.200}")
    assert not faults, "\n".join([f"{len(faults)} faults", *faults[:30]])
    assert seen["ok", True] > CASES / 4 and seen["infeasible", False] > CASES / 50, seen
