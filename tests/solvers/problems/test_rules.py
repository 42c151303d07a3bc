"""The checker on restrictions, setups, models and investment, against sums made by hand."""

import json
import pickle

import numpy as np
import pytest

from ralb.datasets import InputError, Instance, load
from ralb.datasets.model.demand import takt
from ralb.solvers import Assignment, InvalidLine, Problem, check
from ralb.solvers.problems.checker import review
from ralb.solvers.problems.line import name_stations

PLAIN = """
stations: 2
robots: [{name: P, power: 2, price: 10}, {name: Q, power: 1, price: 7}]
tasks:
  - {id: A, times: [5, 6], tool: x, zone: top, stations: [1]}
  - {id: B, times: [3, 4], tool: y, predecessors: [A]}
  - {id: C, times: [2, 9], tool: x, zone: floor}
"""
FREE = PLAIN.replace(", zone: top, stations: [1]", "")
MIXED = """
stations: 1
robots: [{name: P, power: 2}]
models: [{name: Basic, share: 3}, {name: Van, share: 1}]
setups: [[A, B, 1], [B, C, 2], [A, C, 10], [C, A, 4]]
tasks:
  - {id: A, model_times: {Basic: 5, Van: 9}}
  - {id: B, model_times: {Van: 3}}
  - {id: C, time: 2}
"""


@pytest.fixture
def reviewed(tmp_path):
    def reviewed(text, position, robot, order=None, **question):
        (tmp_path / "line.yaml").write_text(text)
        problem = Problem.of(load(tmp_path / "line.yaml"), **question)
        return review(problem, name_stations(problem, Assignment(position, robot, order=order)))

    return reviewed


def test_every_broken_restriction_is_named(reviewed):
    rules = "max_tools: 1\napart: [[A, B]]\nstation_robots: {2: [P]}\n"
    faults, _ = reviewed(PLAIN + rules, [1, 1, 1], [0, 1])
    keys = [fault.partition(":")[0] for fault in faults]
    assert keys == ["stations", "zone", "apart", "max_tools", "station_robots"]
    (fault,), _ = reviewed(PLAIN + "together: [[A, B]]", [0, 1, 1], [0, 1])
    assert fault == "together: tasks 'A', 'B' must share a station, and are at 1, 2"


def test_a_rule_covers_both_legs_of_a_u(reviewed):
    (fault,), _ = reviewed(PLAIN, [0, 1, 3], [0, 0], layout="u")
    assert fault.startswith("zone: station 1 mixes")


@pytest.mark.parametrize(
    ("rules", "order", "setup"),
    [
        ("tool_change: 4", [0, 1, 2], 8),
        ("setups: [[A, B, 1], [B, C, [2, 50]], [C, A, 4], [A, C, 8]]", [0, 1, 2], 7),
        ("setups: [[A, B, 1], [B, C, [2, 50]], [C, A, 4], [A, C, 8]]", [0, 2, 1], 8),
        ("setups: [[A, B, 1], [C, A, 4]]\nreturn_setups: [[C, A, 16]]", [0, 1, 2], 17),
        ("setups: [[A, B, 1], [C, A, 4]]\nreturn_setups: []", [0, 1, 2], 1),
    ],
)
def test_setups_follow_the_order(reviewed, rules, order, setup):
    faults, line = reviewed(FREE + rules, [0, 0, 0], [0, 0], order)
    assert not faults
    assert (line.stations[0].time, line.stations[0].setup_time) == (10 + setup, setup)


def test_a_lone_task_returns_to_itself_and_an_order_keeps_precedence(reviewed):
    _, line = reviewed(FREE + "setups: [[A, A, 3]]", [0, 1, 1], [0, 0])
    assert [station.time for station in line.stations] == [8, 5]
    assert "before its predecessor" in reviewed(FREE, [0, 0, 0], [0, 0], [1, 0, 2]).faults[0]


@pytest.mark.parametrize(("mix", "cycle"), [("every", 21), ("mean", 20.25)])
def test_a_model_has_the_setups_between_its_own_tasks(reviewed, mix, cycle):
    _, line = reviewed(MIXED.replace("Basic: 5", "Basic: 4"), [0, 0, 0], [0], mix=mix)
    assert line.stations[0].model_times == (4 + 2 + 10 + 4, 9 + 3 + 2 + 1 + 2 + 4)
    assert line.measures["cycle_time"] == cycle
    assert line.measures["energy"] == pytest.approx(2 * (20.25 + 0.1 * (cycle - 20.25)))


def test_an_empty_station_costs_no_investment(reviewed):
    question = {"objective": "investment", "max_cycle_time": 9, "stations": 3}
    faults, line = reviewed(PLAIN, [0, 0, 2], [0, 0, 1], **question)
    assert (faults, line.measures["investment"]) == ([], 17)


def test_any_instance_can_be_a_parallel_line():
    problem = Problem.of(Instance("x", ["A"], ["P"], [[70]]), max_machines=3, demand="120/h")
    line = Assignment([0], [0], [3])
    assert check(problem, name_stations(problem, line)).measures["machines"] == 3
    with pytest.raises(InvalidLine, match="it needs 3"):
        check(problem, name_stations(problem, line._replace(machines=[2])))


@pytest.mark.parametrize(
    ("demand", "unit", "cycle"), [("450/7.5h", "s", 60), ("60/h", "min", 1), (90, "s", 40)]
)
def test_a_demand_is_a_cycle_time(demand, unit, cycle):
    assert takt(demand, unit) == cycle


@pytest.mark.parametrize("demand", ["0/h", "60/0h", "60/day", "-5", "fast"])
def test_a_bad_demand_is_refused(demand):
    with pytest.raises(InputError, match="as 450/7.5h"):
        takt(demand, "s")


def test_an_assignment_with_an_order_still_has_three_values():
    line = Assignment(np.zeros(2, int), np.zeros(1, int), order=np.array([1, 0]))
    for copy in (line.copy(), pickle.loads(pickle.dumps(line)), line._replace(machines=None)):
        assert (len(copy), copy.order.tolist()) == (3, [1, 0])


@pytest.mark.parametrize("text", [PLAIN + "station_robots: {2: [P]}\ntool_change: 1", MIXED])
def test_rules_are_part_of_the_stored_content(tmp_path, text):
    (tmp_path / "line.yaml").write_text(text)
    instance = load(tmp_path / "line.yaml")
    copy = Instance.from_dict(json.loads(json.dumps(instance.to_dict())))
    assert (copy.hash, copy.features) == (instance.hash, instance.features)
    (tmp_path / "line.yaml").write_text(text.replace("[P]", "[Q]").replace("C, 10", "C, 11"))
    assert load(tmp_path / "line.yaml").hash != instance.hash
