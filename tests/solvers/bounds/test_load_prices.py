"""A certificate's limits are those of the dearest loads, found here by listing every labelling."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import numpy as np
import pytest
from small import small_instance

from ralb.datasets import load
from ralb.solvers import Problem
from ralb.solvers.bounds.load_master import Master
from ralb.solvers.bounds.load_prices import LoadPrices
from ralb.solvers.bounds.load_pricing import BEST, advance, begin, new_pricing
from ralb.solvers.kernels.model import model_of


def finish(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def all_loads(instance, layout):
    """Rows of one flag a task."""
    labellings = np.zeros((1, 0), dtype=np.int8)
    for task in range(len(instance.tasks)):
        labels = np.arange(5 if layout == "u" else 3, dtype=np.int8)
        column = np.tile(labels, len(labellings))
        labellings = np.column_stack([labellings.repeat(len(labels), axis=0), column])
        for before, after in instance.arcs:
            if max(before, after) == task:
                labellings = labellings[labellings[:, before] <= labellings[:, after]]
    return labellings % 2


@pytest.mark.parametrize(("layout", "tasks"), [("straight", 11), ("u", 8)])
def test_pricing_finds_the_dearest_load(layout, tasks):
    """In slices of one node, with tasks that cost or take nothing, and with some required."""
    for seed in range(40):
        instance, rng = small_instance(seed, tasks), np.random.default_rng(seed)
        loads = all_loads(instance, layout)
        pricing = new_pricing(model_of(Problem.of(instance)).graph, layout == "u")
        for limit, share in itertools.product((0, 12, 30, 60), (0, 0.15)):
            times = rng.integers(0, 20, tasks)
            prices = (times * 50 + rng.integers(-200, 200, tasks)).clip(0)
            required = rng.random(tasks) < share
            allowed = (loads @ times <= limit) & loads[:, required].all(axis=1)
            begin(pricing, times, limit, -1, required)
            while not advance(pricing, prices, times, limit, 1):
                pass
            assert pricing.at[BEST] == (loads @ prices)[allowed].max(initial=-1), seed


@pytest.mark.parametrize("robots", ["unlimited", "limited"])
def test_no_load_exceeds_a_certified_limit(robots):
    """At any stage of the column generation, and with times rounded to a coarser grain."""
    for seed in range(20):
        instance = replace(small_instance(seed, 9, 3), counts=[1, 2, seed % 2])
        model, loads = (
            model_of(Problem.of(instance, robots=robots)),
            all_loads(instance, "straight"),
        )
        grain, target = random.Random(seed).choice([1, 3]), min(model.limit, 40)
        prices = LoadPrices(model, grain, seed)
        prices.aim(target // grain, model.stations)
        for _ in range(3):
            certificate = finish(prices.certify(1.0, 10**9))
            for robot in np.flatnonzero(model.counts):
                fitting = loads[loads @ model.times[:, robot].astype(np.int64) <= target]
                assert (fitting @ certificate.prices).max() <= certificate.limits[robot]
            finish(prices.improve())


def test_prices_refute_what_the_work_does_not():
    """The 35-task line has work for a cycle of 286, and its optimum is 329."""
    model = model_of(Problem.of(load("builtin/35-5")))
    prices, slacks = LoadPrices(model, 1, 0), []
    for target in (315, 329):
        prices.aim(target, model.stations)
        for _ in range(40):
            finish(prices.improve())
        slacks.append(finish(prices.certify(1.0, 10**9)).slack(model.counts, model.stations))
    assert slacks[0] < 0 <= slacks[1]


@pytest.mark.parametrize("started", [False, True])
def test_the_master_starts_no_threads_and_can_share_those_of_other_code(started):
    """HiGHS has one pool of threads for each thread that calls it, so this takes a fresh one."""

    def solved():
        if started:
            other = highspy.Highs()
            other.setOptionValue("output_flag", False)
            other.setOptionValue("threads", 3)
            other.addVar(0, 1)
            other.run()
        master = Master(2, np.zeros(1, dtype=bool))
        master.add(np.ones((1, 2), dtype=bool), np.zeros(1, dtype=int))
        finish(master.solve(np.zeros(2), np.ones(2)))
        return master.solved, master.prices.sum(), master._lp.getOptionValue("threads")[1]

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solved).result() == (True, 1, 0 if started else 1)
