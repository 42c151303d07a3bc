"""The parts of the search that serve limited robots."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from ralb.datasets import generate, load
from ralb.datasets.published import published
from ralb.solvers import Problem, solve
from ralb.solvers.annealing.auction import Auction, assign_robots
from ralb.solvers.kernels.model import model_of
from ralb.solvers.parts.draft import WORKER
from ralb.solvers.textbook.stations.dominance import close_limited
from ralb.solvers.textbook.stations.pass_data import first_state, new_net, new_workspace
from ralb.solvers.textbook.stations.states import PRICE


@numba.njit
def closed_states(net, space, left):
    count, _ = close_limited(net, space.layers[0], 0, left, space.closed, 0, space.appraisal)
    return count


@pytest.mark.parametrize("seed", range(12))
def test_a_closed_station_is_judged_by_the_robots_that_remain(seed):
    """Beside sorting each task's times anew, for each robot that could close it."""
    chance = np.random.default_rng(seed)
    counts, free = chance.integers(1, 3, 6), chance.permutation(6) <= seed % 6
    instance = generate(tasks=12, stations=6, robots=6, flexibility=0.8, seed=seed)
    problem = Problem.of(replace(instance, counts=tuple(map(int, counts))), robots="limited")
    model = model_of(problem)
    net, left = new_net(problem, model, 2 * int(model.times.min(axis=1).max()), False), 4 + seed % 3
    space = new_workspace(net, 8, True)
    layer = space.layers[0]
    layer.state[0], layer.load[0] = first_state(net), net.barred
    layer.load[0, :6][free] = net.target
    prices = []
    for robot in np.flatnonzero(free):
        stays = free & ((np.arange(6) != robot) | (counts > 1))
        best, second = np.sort(np.where(stays, net.times[:12, :6], net.target + 1)).T[:2]
        worth = (best + net.caution * np.minimum(second - best, net.regret)) * net.tick_price
        if best.max() <= net.target and best.sum() <= left * net.target:
            prices.append(-worth.astype(int).sum())
    assert list(space.closed[: closed_states(net, space, left), PRICE]) == prices


def test_an_auction_shares_out_a_robot_that_every_station_wants():
    """Tolls bring the demand down to the count, and the assignment then keeps the counts."""
    times, counts = np.outer(np.arange(100.0, 160, 10), [1, 2, 2]), np.array([2, 3, 3])
    workers, auction, demand = np.ones(6, WORKER), Auction(counts, step=2.0), []
    for _ in range(400):
        workers["robot"] = (times + auction.tolls).argmin(axis=1)
        auction.revise(workers)
        demand.append((workers["robot"] == 0).sum())
    assert (demand[0], demand[-1]) == (6, 2)
    assert list(assign_robots(times, counts) == 0) == [False] * 4 + [True] * 2


@pytest.mark.parametrize("name", ["148-21", "297-19", "297-38"])
def test_auto_beats_gaos_lines(shared_data, name):
    """On large instances, by 2 % or more, with the effort of about a second."""
    known = {row.instance: row.value for row in published() if row.robots == "limited"}
    instance = load(shared_data / "gao" / f"P{name.replace('-', '_')}.txt")
    result = solve(instance, robots="limited", evaluations=15_000_000)
    assert result.value <= 0.98 * known[f"gao/{name}"]
    assert result.evaluations == 15_000_000
