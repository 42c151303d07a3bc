"""The objective `throughput`, lines with a confidence, and problems that simulate their lines."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from any_lines import TRY_ANY

from ralb.datasets import InputError, generate
from ralb.solvers import Assignment, Problem, check, simulate, solve
from ralb.solvers.problems.line import name_stations
from ralb.solvers.problems.simulation_settings import SimulationSettings
from ralb.solvers.simulation.plan import Planner
from ralb.solvers.simulation.trial import Trial

CHANCE = {"cv": 0.2, "downtime": 0.25, "variability": 0.2}


def test_it_makes_as_much_as_the_best_of_all_lines():
    instance = generate(6, 3, 2, f_ratio=0, **CHANCE)
    instance = replace(
        instance, times=instance.times[:, :1] * [1.1, 1], mtbf=[None, 900], mttr=[None, 300]
    )
    result = solve(instance, objective="throughput", simulate={"buffers": 1}, evaluations=10**6)
    problem, outputs = Problem.of(instance), {}
    planner = Planner(problem, SimulationSettings(buffers=1, hours=500, replications=2))
    for first, second, *robots in product(range(1, 5), range(2, 6), *[range(2)] * 3):
        if first < second:
            position = np.searchsorted([first, second], np.arange(6), side="right")
            line = check(problem, name_stations(problem, Assignment(position, np.array(robots))))
            outputs[Trial(planner, line).throughput] = line
    leaders = [outputs[output] for output in sorted(outputs)[-4:]]
    assert result.value >= 0.995 * max(
        simulate(problem, one, buffers=1).throughput for one in leaders
    )
    assert result.value > 1.05 * simulate(solve(instance), buffers=1, hours=500).throughput


@pytest.mark.parametrize("layout", ["straight", "u", "two_sided"])
def test_it_obeys_the_rules_and_is_never_proved(layout):
    rules = {"fixed_stations": 0.2, "apart": 2, "setups": 5, "models": 2, "sides": 0.3}
    instance = replace(generate(10, 3, layout=layout, **rules, **CHANCE), counts=[3, 3, 2])
    question = {"layout": layout, "robots": "limited", "simulate": {"hours": 200}}
    fastest = solve(instance, **question, evaluations=10**5)
    question |= {"objective": "throughput", "max_cycle_time": 1.5 * fastest.value}
    result = solve(instance, **question, evaluations=10**6)
    assert check(result.problem, result.stations).measures["cycle_time"] <= 1.5 * fastest.value
    assert (result.proven_optimal, result.lower_bound, result.overrun) == (False, None, False)
    assert result.value == simulate(result).throughput == result.trace[-1].value
    if layout != "u":  # which would wait for the takt
        assert result.value > fastest.line.measures["throughput"]


def test_a_seed_repeats_the_search_and_the_value_is_from_other_numbers():
    instance = generate(12, 3, **CHANCE)
    asked = {"objective": "throughput", "evaluations": 10**5}
    first, again = (solve(instance, **asked, simulate={"hours": 50}) for _ in range(2))
    other = solve(instance, **asked, simulate={"hours": 50, "seed": 1})
    assert first.line == again.line
    assert (other.stations, other.value != first.value) == (first.stations, True)


def test_a_line_that_cannot_exist_has_no_throughput():
    result = solve(generate(6, 2, **CHANCE), objective="throughput", max_cycle_time=1)
    assert (result.status, result.value) == ("infeasible", None)


def test_each_point_of_a_front_is_simulated():
    asked = {"objective": "cycle_time,energy", "algorithm": TRY_ANY, "evaluations": 20}
    result = solve(generate(8, 2, **CHANCE), **asked, simulate={"hours": 50, "buffers": 2})
    for line in result.lines:
        found = simulate(result, line)
        assert line.measures["throughput"] == found.throughput
        assert line.measures["energy_per_part"] == found.energy_per_part


def test_the_wrong_number_of_buffers_is_refused_before_the_search():
    with pytest.raises(InputError, match="has 1 gap"):
        solve(generate(8, 2), objective="throughput", simulate={"buffers": "1,2"})


@pytest.mark.parametrize("confidence", [0.8, 0.95, 0.99])
@pytest.mark.parametrize("layout", ["straight", "u", "parallel"])
def test_a_line_with_a_confidence_keeps_the_pace_that_often(layout, confidence):
    """Its tightest station does so exactly that often, and no other less."""
    instance = generate(12, 3, setups=5, cv=0.15)
    pace = {"max_machines": 3, "max_cycle_time": 9999}
    question = {
        "layout": layout,
        "confidence": confidence,
        **(pace if layout == "parallel" else {}),
    }
    result = solve(instance, **question, algorithm=TRY_ANY, evaluations=30)
    problem = replace(result.problem, max_cycle_time=result.cycle_time)
    found = simulate(problem, result.line, distribution="normal", hours=1000)
    assert min(one.on_time for one in found.stations) == pytest.approx(confidence, abs=0.003)
