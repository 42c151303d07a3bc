"""`solve --from` and `check`'s lines, from a plant's files."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from command import ralb, refusal

PUMP = Path(__file__).parents[3] / "examples" / "plant" / "pump.xlsx"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(PUMP, tmp_path)
    monkeypatch.chdir(tmp_path)


def found(*arguments):
    return json.loads(ralb(*arguments, "--json").stdout)


def test_the_nearest_line_keeps_the_robots_and_the_best_need_not():
    checked = found("check", "pump.xlsx", "--demand", "450/7h30")
    assert sorted(checked["nearest"]["moves"], key=str) == [
        {"task": "30", "from": "OP10", "to": "OP20"},
        {"task": "60", "from": "OP20", "to": "OP30"},
    ]
    assert [one["robot"] for one in checked["nearest"]["stations"]] == [
        one["robot"] for one in checked["stations"]
    ]
    assert checked["best"]["objective"] == "stations" and len(checked["best"]["moves"]) == 1


def test_an_optimal_line_stays_as_it_is(shared_data):
    sheet = shared_data / "plant" / "optimal-today.csv"
    checked = found("check", sheet, sheet)
    assert (checked["best"]["moves"], checked["nearest"]) == ([], None)
    assert "nothing moves" in ralb("check", sheet).stdout


def test_a_method_that_cannot_start_from_a_line_says_so():
    checked = found("check", "pump.xlsx", "--algorithm", "rpw")
    assert any("does not start from yours: rpw" in note for note in checked["notes"])


def test_the_limits_reach_the_search():
    question = ("solve", "pump.xlsx", "--from", "pump.xlsx")
    assert found(*question, "--max-moves", 1)["value"] == 61
    swapped = found(*question, "--max-moves", 0, "--change-robots", "--max-investment", 120000)
    assert (swapped["moves"], swapped["investment"] <= 120000) == ([], True)
    assert "--oee shortens only" in ralb(*question, "--max-cycle-time=71", "--oee=0.9").stderr
    assert "give --from" in refusal("solve", "pump.xlsx", "--stations", 6, "--max-moves", 1)
    assert "it is the input" in refusal(*question, "--output", "pump.xlsx")


def test_a_task_at_two_stations_is_a_fault_of_check_and_no_start():
    Path("tasks.csv").write_text("task,time\nA,1\nB,1\n")
    Path("line.csv").write_text("task,station\nA,1\nB,1\nA,2\n")
    assert found("check", "tasks.csv", "line.csv")["broken"] == ["task 'A' is done twice"]
    assert "line.csv: today's line has task 'A'" in refusal(
        "solve", "tasks.csv", "--from", "line.csv"
    )


def test_a_users_constraint_that_fails_is_named_with_its_place():
    Path("own_rules.py").write_text("def broken(problem, line):\n    return 1 / 0\n")
    result = ralb("check", "pump.xlsx", "--constraint", "own_rules:broken")
    assert result.exit_code == 1 and "own_rules.py, line 2" in result.stderr


def test_the_fewest_moves_on_every_layout(shared_data):
    folder = shared_data / "any-lines"
    with open(folder / "cases.csv", encoding="utf-8") as file:
        cases = [case for case in csv.DictReader(file) if case.pop("group") == "moves"]
    assert cases
    for case in cases:
        instance, value = folder / case.pop("file"), float(case.pop("value"))
        case["from"] = folder / case["from"]
        flags = [f"--{name.replace('_', '-')}={given}" for name, given in case.items() if given]
        run = found("solve", instance, *flags)
        assert (run["value"], run["proven_optimal"]) == (value, True), instance.name
        assert len(run["moves"]) <= int(case["max_moves"] or value)
