"""The best-first search, its cuts and the packing bounds, against exhaustive search."""

import itertools
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from small import small_instance

from ralb.datasets import generate, load
from ralb.solvers import Problem, Run, solve
from ralb.solvers.bounds.bin_packing import packing_weights, station_bound
from ralb.solvers.kernels.model import model_of
from ralb.solvers.runs.budget import Budget
from ralb.solvers.textbook.goal import CycleGoal
from ralb.solvers.textbook.manual.best_first import BestFirst
from ralb.solvers.textbook.manual.targets import is_manual
from ralb.solvers.textbook.manual.task_data import BACK, BOTH, EITHER, FRONT, Style, TaskData
from ralb.solvers.textbook.stations.prover import Prover


def manual_line(seed, tasks):
    """Coarse times make ties, long ones outgrow the table of sums, and some are zero."""
    rng = random.Random(seed)
    longest = rng.choice([4, 12, 200, 100_000])
    times = [[rng.randint(rng.choice([0, 1, longest // 3]), longest)] for _ in range(tasks)]
    times[0] = [longest]
    order, density = rng.sample(range(tasks), tasks), rng.choice([0, 1, 2, 4]) / tasks
    arcs = [pair for pair in itertools.combinations(order, 2) if rng.random() < density]
    return replace(small_instance(seed, tasks, 1), times=times, arcs=arcs)


def fewest_stations(times, arcs, limit, u_line):
    """Over every workable order of the tasks, with no cut: stations, then the last one's time."""
    before, after = [0] * len(times), [0] * len(times)
    for one, other in arcs:
        before[other] |= 1 << one
        after[one] |= 1 << other
    reached = {0: (1, 0)}
    for _ in times:
        following = {}
        for done, (stations, used) in reached.items():
            for task, time in enumerate(times):
                ready = not before[task] & ~done or (u_line and not after[task] & ~done)
                if ready and not done >> task & 1:
                    new = (stations, used + time) if used + time <= limit else (stations + 1, time)
                    following[done | 1 << task] = min(new, following.get(done | 1 << task, new))
        reached = following
    return reached.popitem()[1][0]


def search_alone(problem, style, megabytes=20):
    """The run of one search for the fewest stations. The checker passes its line."""
    run = Run(problem, None, 0, Budget())
    run.bound = -np.inf  # so that only the search itself can end it
    goal = CycleGoal(run)
    data = TaskData(goal.model, problem.instance.arcs)
    search = BestFirst(goal, data, goal.target, style, megabytes)
    while search.open:
        search.advance()
    if run.best is not None:
        assert Run(problem, None, 0, Budget()).offer(run.best)
    return run


def styles(layout, seed):
    ends = [BOTH] if layout == "u" else [FRONT, BACK, EITHER]
    return [Style(end, seed % 2 == 0, seed % 9, seed) for end in ends]


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_every_style_proves_the_fewest_stations(layout):
    """At the tightest limit for a number of stations, where one wrong cut loses the line."""
    for seed in range(120):
        instance = manual_line(seed, 3 + seed % 8)
        times = [int(time) for time in instance.times[:, 0]]
        fewest = cache(lambda c: fewest_stations(times, instance.arcs, c, layout == "u"))  # noqa: B023
        stations, low, high = 2 + seed % 3, max(times), sum(times)
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if fewest(middle) <= stations else (middle + 1, high)
        for limit in {low, max(low - 1, max(times))}:
            problem = Problem.of(instance, layout, "stations", max_cycle_time=limit)
            model = model_of(problem)
            assert station_bound(model, model.limit) <= fewest(limit), seed
            for style in styles(layout, seed):
                run = search_alone(problem, style)
                assert run.best_score == run.bound == fewest(limit), (seed, style)


@pytest.mark.parametrize(("layout", "tasks", "f_ratio"), [("straight", 70, 0.2), ("u", 20, 0.5)])
def test_it_agrees_with_the_breadth_first_search(layout, tasks, f_ratio):
    """These are large enough for listings to pause, and for sets to span two words."""
    for seed in range(12):
        instance = generate(tasks, 4 + seed, 1, f_ratio, seed=seed, max_time=400)
        goal = CycleGoal(Run(Problem.of(instance, layout), None, 0, Budget()))
        goal.target = int(solve(instance, layout=layout, evaluations=10**6).value)
        for _ in Prover(goal, 200).settle():
            pass
        best = goal.run.best_score
        for limit in {best, max(best - 1, instance.times.max())}:
            problem = Problem.of(instance, layout, "stations", max_cycle_time=limit)
            for style in styles(layout, seed):
                run = search_alone(problem, style)
                assert run.settled
                assert (run.best_score <= instance.stations) == (limit == best), (seed, style)


def test_no_station_holds_more_than_a_weights_capacity():
    """For every function that is tried, by a knapsack over the times."""
    for seed in range(150):
        rng = random.Random(seed)
        target = rng.choice([1, 6, 12, 30, 60, 97])
        work = np.array([rng.randint(0, target) for _ in range(14)])
        weights, capacity = packing_weights(work, target, 1000)
        most = np.zeros((target + 1, len(capacity)), np.int64)
        for time, weight in zip(work, weights.T, strict=True):
            most[time:] = np.maximum(most[time:], most[: target + 1 - time] + weight)
        assert (most[-1] <= capacity).all(), seed


def test_packing_counts_tasks_that_share_no_station_with_the_long_ones():
    """Three tasks of 7 leave no room for the five of 4, which go in pairs: work alone says 5."""
    instance = replace(small_instance(0, 8, 1, 8), times=[[7]] * 3 + [[4]] * 5)
    assert station_bound(model_of(Problem.of(instance)), 10) == 6


def test_a_straight_search_proves_nothing_about_a_u():
    """The chain 1, 2, 1 needs three stations of 2 in a row, and two in a U."""
    instance = replace(small_instance(0, 3, 1), times=[[1], [2], [1]], arcs=[(0, 1), (1, 2)])
    problem = Problem.of(instance, "u", "stations", max_cycle_time=2)
    run = search_alone(problem, Style(EITHER))
    assert (run.best_score, run.settled) == (3, False)
    assert solve(instance, layout="u", objective="stations", max_cycle_time=2).value == 2


def test_a_search_out_of_memory_proves_nothing():
    problem = Problem.of(generate(60, robots=1, seed=1), objective="stations", max_cycle_time=150)
    assert not search_alone(problem, Style(EITHER), megabytes=0.003).settled


def test_a_type_that_is_always_best_makes_a_manual_line_unless_it_runs_out():
    one = generate(12, 3, 1, seed=1)
    times = np.hstack([one.times + 5, one.times])
    two = replace(small_instance(0, 12, 2, 3), times=times, arcs=one.arcs, counts=[3, 2])
    for robots, manual in (("unlimited", True), ("limited", False)):
        goal = CycleGoal(Run(Problem.of(two, robots=robots), None, 0, Budget()))
        assert is_manual(goal) == manual
    assert solve(two, robots="unlimited").value == solve(one).value


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_scholls_297_tasks_fit_50_stations(shared_data, layout):
    """They leave 45 of 69,700 time units idle."""
    instance = load(shared_data / "salbp1" / "P297_1394_SCHOLL.txt")
    result = solve(instance, layout=layout, objective="stations", max_cycle_time=1394)
    assert (result.value, result.proven_optimal) == (50, True)


@pytest.mark.parametrize("robots", [1, 3])
def test_a_long_line_starts_near_the_fewest_stations(robots):
    """It does not work its way down from a station for each task."""
    instance = generate(tasks=1000, robots=robots, seed=1)
    result = solve(instance, objective="stations", max_cycle_time=500, evaluations=1)
    assert result.value < 1.3 * result.lower_bound


def hard_line():
    """Tasks of about half a cycle, which neither search settles in little memory."""
    times = np.random.RandomState(1).normal(500, 130, (150, 1)).round()
    return replace(generate(150, 75, 1, f_ratio=0.5, seed=1), times=times)


def test_exact_gives_up_on_a_manual_line_at_its_memory_limit():
    result = solve(hard_line(), algorithm="exact", params={"megabytes": 1})
    assert (result.status, result.proven_optimal) == ("ok", False)


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_a_seed_repeats_itself_on_a_manual_line(layout):
    """The budget is long enough for every member to have turns."""
    first, second = (solve(hard_line(), layout=layout, evaluations=4_000_001) for _ in range(2))
    assert first.stations == second.stations
    assert first.evaluations == 4_000_001
