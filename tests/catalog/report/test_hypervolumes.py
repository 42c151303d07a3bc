"""The hypervolume over the budget, against fronts that are known at each moment."""

from dataclasses import replace

import numpy as np
import pytest
from catalogs import build_catalog, values

from ralb.catalog import Catalog, compare
from ralb.catalog.report.sections.hypervolumes import SHARES, FrontTraces
from ralb.datasets import load
from ralb.solvers import Algorithm, Assignment, solve

QUESTION = {"objective": "cycle_time,energy", "evaluations": 100}
RANGES = {"cycle_time": (0, 1000), "energy": (0, 1000)}


def search(run):
    """A poor line, and after half of the budget one that beats it."""
    run.evaluations = 10
    run.offer(Assignment(np.zeros(11, int), np.ones(4, int)))
    run.evaluations = 50
    run.offer(Assignment(np.arange(11) // 3, np.zeros(4, int)))
    run.evaluations = 100


def test_the_curve_steps_when_the_front_did_and_ends_at_the_compared_value(tmp_path):
    mine = solve(
        load("builtin/11-4"), algorithm=Algorithm("mine", "", search, fronts=True), **QUESTION
    )
    silent = replace(mine, algorithm="silent", front_trace=())
    catalog = Catalog(build_catalog(tmp_path, [mine, silent]))
    [(_, poor), (_, good)] = steps = values(catalog, "SELECT evaluations, point FROM front_traces")
    assert [step[0] for step in steps] == [10, 50]
    assert good == [mine.lines[0].measures[name] for name in RANGES]

    [c] = compare(catalog, indicators="hypervolume", normalize=RANGES)
    curves = FrontTraces(catalog).curves(c)
    first, second = (np.prod(1.1 - np.array(point) / 1000) for point in (poor, good))
    assert list(curves) == ["mine"] and c.cells[0].mean == pytest.approx(second)
    assert curves["mine"].y == pytest.approx(
        np.select([SHARES < 10, SHARES < 50], [0, first], second)
    )
