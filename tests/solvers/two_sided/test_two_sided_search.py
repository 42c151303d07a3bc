"""Searches, bounds and the decoder on two-sided lines, against brute force and each other."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from brute_force import best_scores, scores_of
from searches import incumbent_of
from small import small_instance

from ralb.datasets import generate, load
from ralb.solvers import Decoder, Problem, Run, solve
from ralb.solvers.bounds.simple import simple_bound, tie_bound, why_infeasible
from ralb.solvers.runs.budget import Budget
from ralb.solvers.two_sided.goal import SidedGoal
from ralb.solvers.two_sided.prover import proving

OBJECTIVES = ("cycle_time", "stations", "energy")


def case(seed, tasks, robots=2):
    """An instance with zero times, "cannot do" and shuffled ids, and a question about it."""
    rng = random.Random(f"sides {seed}")
    instance = small_instance(seed, tasks, robots, rng.choice([1, 2, 2, 2 + (tasks > 5)]))
    sides = rng.choices(["left", "right", "either"], [1, 1, 2], k=tasks)
    instance = replace(instance, sides=sides, counts=[rng.randint(1, 4) for _ in range(robots)])
    question = {
        "layout": "two_sided",
        "objective": OBJECTIVES[seed % 3],
        "robots": rng.choice(["unlimited", "limited"]),
    }
    if question["objective"] == "stations" or rng.random() < 0.3:
        longest = instance.times.min(axis=1).max()
        question["max_cycle_time"] = longest * rng.choice([1, 1.3, 1.8]) or 1
    if question["objective"] == "stations" and tasks <= 5:
        question["stations"] = 3
    return instance, question


def proved_alone(problem):
    """The prover with no line to start from, so that a false cut loses the optimum."""
    goal = SidedGoal(incumbent_of(problem))
    run = goal.run
    steps = proving(goal, 10)
    while not goal.done:
        next(steps)
    assert run.settled
    return run.best and (run.best_score, run.best_tie)[: 1 + bool(problem.tie_break)]


def agrees_with_brute_force(instance, question):
    problem = Problem.of(instance, **question)
    best, result = best_scores(problem), solve(instance, **question)
    if best is None:
        assert result.status == "infeasible"
        return
    assert result.proven_optimal and scores_of(result) == pytest.approx(best, rel=1e-9)
    assert not why_infeasible(problem) and simple_bound(problem) <= best[0] * (1 + 1e-9)
    assert not problem.tie_break or tie_bound(problem) <= best[1]
    assert proved_alone(problem) == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(45))
def test_auto_and_its_bounds_agree_with_brute_force(seed):
    agrees_with_brute_force(*case(seed, 4 + seed % 2))


@pytest.mark.parametrize("seed", range(6))
def test_times_with_no_common_unit_give_true_claims(seed):
    instance, question = case(seed, 4)
    blur = np.random.RandomState(seed).uniform(0.5, 1, instance.times.shape)
    agrees_with_brute_force(replace(instance, times=instance.times * blur), question)


@pytest.mark.parametrize("seed", [0, 2, 3, 5])
def test_a_huge_time_that_no_good_line_needs_costs_no_precision(seed):
    instance, question = case(seed, 4)
    times = np.random.RandomState(seed).uniform(1, 9, instance.times.shape)
    times[0, 0] = 1e30
    question = {"layout": "two_sided", "objective": question["objective"]}
    result = solve(replace(instance, times=times), **question)
    assert result.proven_optimal
    assert scores_of(result) == pytest.approx(best_scores(result.problem), rel=1e-9)


@pytest.mark.parametrize("seed", range(9))
def test_auto_equals_what_cpsat_proves(seed):
    pytest.importorskip("ortools")
    instance, question = case(seed, 8 + seed % 3, robots=3)
    ours, peer = solve(instance, **question), solve(instance, algorithm="cpsat", **question)
    assert ours.status == peer.status != "not_found"
    if ours.line:
        assert ours.proven_optimal and peer.proven_optimal
        assert scores_of(ours) == pytest.approx(scores_of(peer), rel=1e-9)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("robots", ["unlimited", "limited"])
def test_annealing_improves_a_greedy_line(objective, robots):
    instance = replace(generate(60, stations=4, robots=4, sides=0.5, seed=2), counts=(3,) * 4)
    limit = instance.times.min(axis=1).sum() / 6.6 if objective == "stations" else None
    question = {"objective": objective, "robots": robots, "max_cycle_time": limit}
    first, later = (
        solve(instance, layout="two_sided", algorithm="anneal", evaluations=effort, **question)
        for effort in (3_000, 400_000)
    )
    assert scores_of(later) < scores_of(first)


def test_a_seed_repeats_itself_within_its_evaluations():
    instance = generate(50, stations=4, robots=4, sides=0.5, seed=1)
    one, other = (solve(instance, layout="two_sided", evaluations=200_000) for _ in range(2))
    assert one.lines == other.lines and one.evaluations == 200_000 and one.gap < 0.35


@pytest.mark.parametrize("seed", range(12))
def test_the_decoder_scores_its_lines_as_the_checker_does(seed):
    instance, question = case(seed, 9, robots=3)
    instance = replace(instance, times=np.minimum(instance.times, 30), counts=(4, 3, 4))
    if question["objective"] != "stations":
        question.pop("max_cycle_time", None)
    run = Run(problem := Problem.of(instance, **question), None, seed, Budget())
    decoder, best, found = Decoder(run), solve(instance, **question), []
    for turn in range(20):
        sequence, robots = decoder.random_sequence(), decoder.random_robots() if turn % 2 else None
        score, line = decoder.evaluate(sequence, robots), decoder.line(sequence, robots)
        assert score == (pytest.approx(line.measures[problem.objective]) if line else math.inf)
        if line and robots is not None:
            names = [instance.robots[robot] for robot in robots]
            assert [one.robot for one in line.stations] == names[: len(line.stations)]
        if line:
            found.append((score, line.measures["workstations"] * bool(problem.tie_break)))
    assert (run.best_score, run.best_tie) == pytest.approx(min(found))
    assert best.value <= run.best_score * (1 + 1e-9) <= 1.6 * best.value


def test_the_shared_cases_are_solved_to_their_known_optima(shared_data):
    result = solve(load(shared_data / "real-lines/sides.yaml"), layout="two_sided")
    assert (result.value, result.proven_optimal) == (71, True)
    for name, best in (("P16_15", (4, 6)), ("P65_512", (5, 10)), ("P205_1133", (11, 21))):
        instance = load(shared_data / f"two-sided/{name}.txt")
        result = solve(instance, layout="two_sided", objective="stations")
        assert (scores_of(result), result.proven_optimal) == (best, True)
