"""Generated rules: each is there, and a line obeys them all."""

import numpy as np
import pytest
from brute_force import best_value

from ralb.datasets import InputError, generate
from ralb.solvers import Assignment, Problem
from ralb.solvers.problems.checker import check
from ralb.solvers.problems.line import name_stations

RULES = {
    "fixed_stations": 0.3,
    "zones": 3,
    "max_tools": 2,
    "together": 3,
    "apart": 4,
    "station_robots": 0.5,
    "setups": 9,
    "tool_change": 4,
    "models": 3,
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone_leaves_the_rest_as_it_is(rule):
    plain, ruled = generate(30), generate(30, **{rule: RULES[rule]})
    assert ruled.features == {rule}
    assert (ruled.arcs, ruled.power) == (plain.arcs, plain.power)
    assert rule == "models" or np.array_equal(ruled.times, plain.times)
    assert ruled.name.startswith(f"{plain.name}-{rule}")


@pytest.mark.parametrize("seed", range(10))
def test_the_planted_line_obeys_every_rule(seed):
    instance = generate(23, 5, 4, flexibility=0.3, seed=seed, return_setups=5, **RULES)
    assert instance.features == set(RULES)
    position, allowed = np.arange(23) * 5 // 23, dict(instance.restrictions.station_robots)
    robots = [
        min(allowed.get(at + 1, range(4)), key=instance.times[position == at].sum(axis=0).item)
        for at in range(5)
    ]
    problem = Problem.of(instance)
    line = check(problem, name_stations(problem, Assignment(position, np.array(robots))))
    assert np.isfinite(line.measures["cycle_time"])


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("layout", ["u", "two_sided", "parallel"])
def test_every_layout_has_a_line_under_all_rules(layout, seed):
    rules = RULES | {"together": 2, "apart": 1, "sides": 0.8, "amounts": 3, "limits": 2}
    instance = generate(5, 2, 2, flexibility=0.5, seed=seed, layout=layout, **rules)
    assert (instance.features, list(instance.amounts)) == ({*RULES, "limits"}, ["A1", "A2", "A3"])
    assert best_value(Problem.of(instance, layout, max_machines=3)) is not None


def test_sides():
    sides = generate(40, sides=0.5).sides
    assert [sides.count(side) for side in ("left", "right", "either")] == [10, 10, 20]


def test_rules_that_cannot_be_planted():
    with pytest.raises(InputError, match="apart is 1;.*at most 0"):
        generate(5, 1, apart=1)
    with pytest.raises(InputError, match="more than the limit"):
        generate(2300, f_ratio=1, setups=1)
