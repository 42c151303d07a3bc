"""Setups, sides and the other rules in files: read, written, or said to be lost."""

from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import InputError, Setups, generate, load, save
from ralb.datasets.model.rules.rule_table import ROBOT_RULES, RULES
from ralb.pipeline.display.instance_text import instance_text

HEAD = "<number of tasks>\n2\n<task times>\n1 4 5\n2 6 7\n<precedence relations>\n1,2\n"
BY_ROBOT = "<setup time between tasks by robots>\n1 0 1\n1 2 0\n2 0 3\n2 4.5 0\n"
EVERY_RULE = {
    "fixed_stations": 0.2,
    "zones": 2,
    "max_tools": 2,
    "together": 2,
    "apart": 2,
    "station_robots": 0.5,
    "setups": 5,
    "return_setups": 3,
    "tool_change": 4,
    "models": 3,
    "sides": 0.5,
    "amounts": 2,
    "limits": 1,
}


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "line").write_text(text)
        return load(tmp_path / "line")

    return from_text


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx"])
def test_every_row_of_the_table_of_rules_is_written_read_and_shown(tmp_path, suffix):
    """A new rule must be added to this instance."""
    instance = replace(
        generate(12, 3, **EVERY_RULE, cv=0.2, downtime=0.1, service=0.05),
        counts=[1, 2, 3],
        wage=[38, 0, 0.5],
        station_names=["OP10", "1", "Weld; left-hand"],
        locked=[True, False] * 6,
        confidence=0.95,
    )
    assert [rule.key for rule in RULES if rule.of(instance) is None] == []
    assert save(instance, tmp_path / f"line.{suffix}") == []
    assert (copy := load(tmp_path / f"line.{suffix}")).hash == instance.hash
    shown = instance_text(copy).lower()
    assert [
        r.key for r in RULES if (r.heading if r in ROBOT_RULES else r.title).lower() not in shown
    ] == []


def test_setups_by_robot_serve_for_the_return(read):
    assert read(f"{HEAD}{BY_ROBOT}<end>").setups == Setups([[[0, 1], [2, 0]], [[0, 3], [4.5, 0]]])


def test_an_absent_section_of_pairs_costs_nothing(read):
    forward = read(f"{HEAD}<setup times forward>\n1,2:3\n<end>\n<optimal SALBP-1 value>\n4")
    assert forward.setups == Setups([[0, 3], [0, 0]], np.zeros((2, 2)))
    back = read(f"{HEAD}<setup times forward>\n<setup times backward>\n2,1:3\n<end>")
    assert back.setups == Setups(None, [[0, 0], [3, 0]])


@pytest.mark.parametrize("tag", ["mated-station number", "number of mated-stations"])
def test_directions_and_mated_stations(read, tag):
    instance = read(f"{HEAD}<{tag}>\n3\n<task directions>\n2 E\n1 R\n<end>")
    assert (instance.sides, instance.stations) == (("right", "either"), 3)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (BY_ROBOT.replace("4.5", "-842150451"), "line 12: a setup is -842150451"),
        (BY_ROBOT.replace("2 0 3", "1 0 3"), "line 11: expected the robot type's number, 2"),
        (BY_ROBOT.replace("2 0 3\n", ""), "has 3 lines.*need 4"),
        (BY_ROBOT + "<setup times forward>\n", "keep one"),
        ("<setup times forward>\n1,3:2\n", "line 9.*task 3"),
        ("<setup times forward>\n1,2:2\n1,2:3\n", "line 10: line 9 gives"),
        ("<task directions>\n1 L\n2 X\n", "line 10: unknown side 'X'"),
        ("<task directions>\n1 L\n3 R\n", "line 10: task 3"),
    ],
)
def test_bad_sections(read, section, message):
    with pytest.raises(InputError, match=message):
        read(f"{HEAD}{section}<end>")


def test_too_many_setups_are_refused(read):
    times = "".join(f"{task} 1\n" for task in range(1, 3001))
    with pytest.raises(InputError, match="more than the limit"):
        read(f"<number of tasks>\n3000\n<task times>\n{times}<setup times forward>\n1,2:1\n<end>")


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_documents_hold_every_rule(tmp_path, suffix):
    full, path = generate(12, 3, flexibility=0.6, **EVERY_RULE), tmp_path / f"line.{suffix}"
    by_robot = np.arange(3 * 144).reshape(3, 12, 12) / 7
    for instance in (
        full,
        replace(full, setups=Setups(by_robot, np.zeros((12, 12)), 0)),
        replace(full, setups=Setups(np.zeros((12, 12)))),
        replace(full, models=replace(full.models, names=("no", "a: b", "1.10"))),
    ):
        assert save(instance, path) == []
        assert load(path).hash == instance.hash


@pytest.mark.parametrize("rules", [{"setups": 5}, {"setups": 5, "return_setups": 3}])
def test_the_tagged_format_holds_setups_and_sides(tmp_path, rules):
    instance = replace(generate(9, sides=0.5, **rules), power=None, price=None)
    assert save(instance, tmp_path / "line.txt") == []
    assert load(tmp_path / "line.txt").hash == instance.hash


def test_losses_are_listed_rule_by_rule(tmp_path):
    lost = save(generate(12, 3, zones=2, setups=4, tool_change=2, models=2), tmp_path / "line.txt")
    assert lost[:-1] == ["power", "price", "zones", "tools", "tool change"]
    assert "mean by share" in lost[-1]


@pytest.mark.parametrize(
    ("keys", "limit"),
    [("demand: 450/7.5h", 60), ("demand: 120", 30), ("demand: 30/h\ntime_unit: min", 2)],
)
def test_a_demand_sets_the_cycle_time(read, keys, limit):
    instance = read(f"{keys}\ntasks: [{{id: A, time: 1}}]")
    assert (instance.max_cycle_time, instance.design) == (limit, None)


def test_rules_as_people_type_them(read):
    instance = read(
        "models: {Basic: 60%, Van: 40 %}\ntasks:\n"
        "- {id: A, time: 1, stations: [1, 3-5], tool: Driver}\n- {id: B, time: 1, tool: driver.}"
    )
    assert instance.models.weights == (0.6, 0.4)
    assert instance.restrictions.stations == ((1, 3, 4, 5), ())
    assert "'Driver' and 'driver.' are read as two different tools" in instance.notes[-1]
    with pytest.raises(InputError, match="stations of task 'A': '5-3'"):
        read("tasks: [{id: A, time: 1, stations: 5-3}]")
