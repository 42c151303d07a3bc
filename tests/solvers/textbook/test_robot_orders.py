"""Crowded stations: the beliefs that judge a line-up of robots, and the lines that come of them."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from ralb.datasets import generate
from ralb.datasets.model.graph import direct_arcs, followers
from ralb.solvers import solve
from ralb.solvers.textbook.crowded.beliefs import new_beliefs, new_network, settle, sweep


def swept(times, arcs, robot, temperature, sweeps, legs=1):
    network = new_network(np.array(times, float), np.arange(len(times), dtype=np.int32), arcs)
    beliefs, robot = new_beliefs(network, len(robot), legs * len(robot)), np.int32(robot)
    for _ in range(sweeps):
        sweep(network, beliefs, robot, temperature)
    return beliefs, settle(network, beliefs, robot)


@pytest.mark.parametrize("legs", [1, 2])
def test_on_a_chain_the_odds_are_those_of_all_workable_lines(legs):
    times, robot = np.random.default_rng(legs).uniform(1, 9, (4, 3)), [2, 0, 1]
    beliefs, _ = swept(times, [(0, 1), (1, 2), (2, 3)], robot, 2.0, 1, legs)
    expected, robots = np.zeros_like(beliefs.odds), robot + robot[::-1]
    for line in product(range(3 * legs), repeat=4):
        if list(line) == sorted(line):
            work = sum(times[task, robots[at]] for task, at in enumerate(line))
            expected[range(4), line] += math.exp(-work / 2)
    assert beliefs.odds == pytest.approx(expected / expected.sum(axis=1, keepdims=True))


def test_many_tasks_together_do_not_outweigh_an_arc():
    """All 30 that follow the second task want the first station; the 40 before it want the last."""
    times = [[9, 1]] * 40 + [[5, 5]] * 2 + [[1, 9]] * 30
    arcs = [*((n, 40) for n in range(40)), (40, 41), *((41, n) for n in range(42, 72))]
    beliefs, _ = swept(times, arcs, [0, 1], 2.0, 3)
    assert beliefs.odds[41, 0] <= beliefs.odds[40, 0] + 1e-6


def test_a_draft_is_workable_and_level_though_one_robot_is_slow():
    line = generate(400, 5, 5, 0.8, seed=3)
    times = line.times * [1, 1, 1.5, 1, 1]
    _, position = swept(times, line.arcs, range(5), 6.0, 60)
    assert all(position[before] <= position[after] for before, after in line.arcs)
    loads = np.bincount(position, times[range(400), position])
    assert loads.max() < 1.03 * loads.mean()


def test_direct_arcs_are_the_fewest_that_give_the_same_order():
    arcs = generate(60, f_ratio=0.5).arcs
    later = followers(60, arcs)
    closure = [(a, b) for a, b in product(range(60), repeat=2) if later[a] >> b & 1]
    assert len(closure) > len(arcs)
    assert direct_arcs(60, closure) == list(arcs)


@pytest.mark.parametrize(("layout", "flexibility"), [("straight", 1), ("u", 1), ("straight", 0.7)])
def test_the_search_over_line_ups_beats_annealing(layout, flexibility):
    line = generate(300, 8, 8, 0.85, flexibility, seed=5)
    own, plain = (
        solve(line, layout=layout, algorithm=name, evaluations=12_000_000)
        for name in ("auto", "anneal")
    )
    assert own.value < (plain.value or math.inf)
    assert own.evaluations <= 12_000_000


def test_free_robots_do_as_well_as_limited_ones():
    """Every line with limited robots is also one with free robots. Seeds differ by 1 %."""
    line = replace(generate(1000, 10, 5, 0.8, seed=1010), counts=[2] * 5)
    free, limited = (
        np.median([solve(line, robots=rule, evaluations=10**7, seed=s).value for s in range(3)])
        for rule in ("unlimited", "limited")
    )
    assert free <= 1.003 * limited
