"""A pace that a file states is applied, or a notice says that it is not."""

import math
from dataclasses import replace

import pytest
from random_problems import objectives_of

from ralb.datasets import Instance
from ralb.datasets.model.instance import LineDesign
from ralb.datasets.model.layouts import LAYOUTS
from ralb.solvers import Problem
from ralb.solvers.problems.notices import unapplied
from ralb.solvers.problems.problem import Unsupported

AMOUNTS = {"risk": [1, 2], "CO2 e": [3, 4]}
PLAIN = Instance("plain", "AB", "P", [[5], [7]], stations=2, power=[1], price=[9], amounts=AMOUNTS)
PACED = replace(PLAIN, max_cycle_time=60), replace(PLAIN, design=LineDesign(60, [0.9], 2))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("instance", PACED, ids=["cycle time", "demand"])
def test_no_question_drops_the_pace_in_silence(instance, layout):
    single, fronts = objectives_of(layout)
    asked = 0
    for objective in single + fronts:
        try:
            problem = Problem.of(instance, layout, objective, max_machines=2)
        except Unsupported:
            continue
        notices = unapplied([problem], robots_given=True, mix_given=False, machines_given=False)
        assert any("demand" in notice for notice in notices) == (problem.takt == math.inf)
        asked += 1
    assert asked > 3
