"""Proofs over random mixes of rules, objectives, layouts and robot rules."""

from collections import Counter

import numpy as np
import pytest
from brute_force import best_front, best_value
from random_problems import factory_question

from ralb.datasets import Instance
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import solve
from ralb.solvers.factory.annealing.rounds import DraftAnnealer
from ralb.solvers.factory.stations.passes import Passes


def covers(points, others):
    return all((np.array(points) <= np.array(other) * (1 + 3e-8)).all(1).any() for other in others)


def agrees(seed, proved=True, **options):
    instance, question = factory_question(seed)
    result = solve(instance, seed=seed, **question, **options)
    problem = result.problem
    truth = best_front(problem) if problem.is_front else best_value(problem)
    if truth in (None, []):
        assert result.status == "infeasible" or not (proved or result.lines), seed
        return result
    assert result.proven_optimal or not proved, seed
    if problem.is_front:
        found = [[line.measures[name] for name in problem.objectives] for line in result.lines]
        assert covers(found, truth), seed
    else:
        assert result.value == pytest.approx(truth, rel=1e-9), seed
    return result


def idle(self, *_):
    while True:
        self._run.evaluations += min(100, self._run.evaluations_left)
        yield


def test_auto_proves_the_optimum_the_front_or_that_there_is_no_line():
    statuses = Counter(agrees(seed).status for seed in range(160))
    assert statuses["ok"] > 80 and statuses["infeasible"] > 30


def test_the_passes_need_no_line_to_start_from(monkeypatch):
    """A false cut could hide behind an optimum that annealing has found."""
    monkeypatch.setattr(DraftAnnealer, "round", idle)
    for seed in range(250, 400):
        agrees(seed, algorithm="exact")


def test_annealing_alone_finds_nearly_every_optimum(monkeypatch):
    monkeypatch.setattr(Passes, "steps", idle)
    missed = []
    for seed in range(500, 560):
        try:
            agrees(seed, proved=False, evaluations=80_000)
        except AssertionError:
            missed.append(seed)
    assert len(missed) <= 6, missed


def test_a_longer_order_may_be_the_one_that_keeps_the_limit(monkeypatch):
    """With no setup, Q is the most frugal and too slow."""
    monkeypatch.setattr(DraftAnnealer, "round", idle)
    forward = np.zeros((2, 6, 6))
    forward[1, 2, 3] = 5
    arcs = [(0, 1), (1, 2), (1, 3), (2, 4), (3, 4), (4, 5)]
    line = Instance("t", "ABCDEF", "PQ", [[2, 3]] * 6, arcs, power=[1, 0.6], setups=Setups(forward))
    result = solve(line, objective="efficiency_energy", stations=1, max_cycle_time=14)
    assert (result.cycle_time, result.proven_optimal) == (12, True)
