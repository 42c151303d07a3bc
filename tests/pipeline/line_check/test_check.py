"""`check`, from the files that an engineer has to the findings."""

import json
from pathlib import Path

import pytest
from command import ralb, refusal

from ralb.datasets import load
from ralb.pipeline.line_check.todays_line import given_line
from ralb.solvers import Problem, check

PLANT = """
robots: [{name: Arm, count: 1}, {name: Gantry, count: 1}]
tasks:
  - {id: A, description: Fit base, times: [4, 6]}
  - {id: B, times: [3, 9], predecessors: [A]}
  - {id: C, times: [5, 6], predecessors: [B]}
"""


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.yaml").write_text(PLANT)


def checked(text, *options, rules="", code=0):
    with open("line.csv", "w", encoding="utf-8") as line, open("plant.yaml", "a") as instance:
        line.write(text)
        instance.write(rules)
    result = ralb("check", "plant.yaml", "line.csv", "--json", *options)
    assert result.exit_code == code, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    "text",
    [
        "task,station\nA,1\nC,2\nB,2\n",
        "A,1\nB,2\nC,2\n",
        "Today's line;\nStation No.;Tasks\nStation 2;B, C\nStation 1;Fit base\nTotal;\n",
        "Arbeitsplatz\tVorgang\nOP10\ta\nOP20\tb\n\tc\n",
        "Task,Fixed station,Current station\nA,2,1\nB,,2\nC,,2\nSumme,,\n",
        "作业,工位\nA,1\nB,2\nC,2\n",
    ],
)
def test_a_table_is_measured_beside_the_best(text):
    found = checked(text)
    assert [station["tasks"] for station in found["stations"]] == [["A"], ["B", "C"]]
    assert (found["valid"], found["cycle_time"], found["best"]["value"]) == (True, 8, 7)
    assert any("given the fastest" in remark for remark in found["notes"])


def test_limited_robots_are_shared_out():
    found = checked("task,station\nA,1\nB,2\nC,2\n", "--robots", "limited")
    assert [station["robot"] for station in found["stations"]] == ["Gantry", "Arm"]


def test_every_broken_rule_is_listed():
    text = "task,station,robot\nB,1,Arm\nA,2,arm\n"
    found = checked(text, "--robots", "limited", "--max-cycle-time", 3.5, code=1)
    assert found["broken"] == [
        "robot 'Arm' is used 2 times, its count 1",
        "task 'C' is never done",
        "task 'B' is done before its predecessor 'A'",
        "cycle time 4 is over the limit 3.5",
    ]
    assert found["best"]["status"] == "infeasible"


def test_the_legs_of_a_u_are_worked_out():
    found = checked("task,station\nA,1\nB,2\nC,1\n", "--layout", "u")
    assert (found["stations"][0]["exit_tasks"], found["cycle_time"]) == (["C"], 9)


@pytest.mark.parametrize("name", ["best.json", "best.csv", "best.xlsx"])
def test_what_solve_writes_is_read_back(name):
    solved = ralb("solve", "builtin/11-4", "--layout", "u", "--json", "--output", name)
    found = json.loads(ralb("check", "builtin/11-4", name, "--json").stdout)
    assert (found["valid"], found["stations"]) == (True, json.loads(solved.stdout)["stations"])


@pytest.mark.parametrize("name", ["front.json", "front.csv", "front.xlsx"])
def test_a_front_needs_a_point(name):
    question = ("builtin/11-4", "--objective", "cycle_time,energy", "--evaluations", 20000)
    front = json.loads(ralb("solve", *question, "--json", "-o", name).stdout)["front"]
    assert "--point" in refusal("check", "builtin/11-4", name)
    found = json.loads(ralb("check", "builtin/11-4", name, "--point", 1, "--json").stdout)
    assert found["measures"]["energy"] == front[1]["energy"]


def test_the_text_has_both_lines_and_the_change():
    checked("task,station\nA,1\nB,2\nC,2\n")
    text = ralb("check", "plant.yaml", "line.csv").stdout
    assert "Your line obeys every rule." in text and "Proved optimal." in text
    assert next(row for row in text.splitlines() if row.startswith("cycle time")).split()[2:7] == [
        *("8", "s", "7", "s", "-12.5")
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task,station\nA,1\nZ,2\n", "line.csv: row 3: 'Z' is no task"),
        ("task,station,robot\nA,1,Arm\nB,1,Gantry\n", "row 3: station 1 has robot 'Gantry'"),
        ("task,station,robot\nA,1,Arn\n", "row 2: unknown robot 'Arn'"),
        ("x,y,z\n1,2,3\n", "head them `task` and `station`"),
        ('{"stations": 3}', "it has no line"),
        ("", "empty"),
    ],
)
def test_a_bad_line_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "line.csv").write_text(text)
    assert message in refusal("check", "plant.yaml", "line.csv")


def test_one_sheet_with_the_rule_and_todays_line(tmp_path):
    """The fixed station holds for both lines."""
    (tmp_path / "both.csv").write_text("Task,Time,Fixed station,Station\nA,5,2,1\nB,6,,1\nC,4,,2\n")
    result = ralb("check", "both.csv", "both.csv", "--json")
    found = json.loads(result.stdout)
    assert found["broken"] == ["stations: task 'A' is at station 1, and is fixed at 2"]
    assert (result.exit_code, found["best"]["stations"][0]["tasks"]) == (1, ["B"])


@pytest.mark.parametrize("stations", ["1,1,2", "1,,2", "OP10,,OP20"])
def test_one_sheet_with_todays_line_alone(tmp_path, stations):
    """Its stations are no rule for the best line."""
    rows = map(",".join, zip("ABC", "641", stations.split(","), strict=True))
    (tmp_path / "today.csv").write_text("\n".join(["Task,Time,Station", *rows]))
    found = json.loads(ralb("check", "today.csv", "today.csv", "--json").stdout)
    assert (found["valid"], found["value"], found["best"]["value"]) == (True, 10, 6)


SIDED = """
robots: [Arm, Gantry]
station_robots: {2: [Gantry]}
together: [[A, B]]
tasks:
  - {id: A, times: [4, 6], amounts: {risk: [5, 1]}}
  - {id: B, times: [3, 9], amounts: {risk: 2}}
  - {id: C, times: [5, 6]}
  - {id: D, times: [1, 2]}
"""


@pytest.mark.parametrize(("limit", "first"), [(7, "Arm"), (6, "Gantry")])
def test_open_sides_and_robots_are_filled_in_by_the_rules(tmp_path, limit, first):
    (tmp_path / "plant.yaml").write_text(SIDED)
    (tmp_path / "line.csv").write_text("task,station\nA,1\nB,1\nC,1\nD,2\n")
    problem = Problem.of(load("plant.yaml"), "two_sided", stations=2, limits={"risk": limit})
    given = given_line(tmp_path / "line.csv", problem.instance, 2)
    assert [(one.robot, one.tasks) for one in check(problem, given.stations(problem)).stations] == [
        *((first, ("A", "B")), ("Arm", ("C",)), ("Gantry", ("D",)), ("Gantry", ()))
    ]


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (["risk"], "must be as risk=12"),
        (["risk=1,carbon=2"], "repeat it"),
        (["risk=high"], "expected a number"),
        (["risk=1", "Risk=2"], "twice"),
        (["rsik=1"], "Did you mean 'risk'"),
    ],
)
def test_a_bad_limit_is_refused(tmp_path, limits, message):
    (tmp_path / "plant.yaml").write_text(SIDED)
    options = [f"--limit={limit}" for limit in limits]
    assert message in refusal("solve", "plant.yaml", "--stations", 2, *options)


def test_no_output_replaces_an_input_or_another_output(tmp_path, monkeypatch):
    (tmp_path / "line.csv").write_text(text := "task,station\nA,1\nB,2\nC,2\n")
    (tmp_path / "line.svg").symlink_to("line.csv")
    for outputs in (
        ["-o", "line.csv"],
        ["--plot", "line.svg"],
        ["--plot=a.svg", "--diagram=a.svg"],
    ):
        refusal("check", "plant.yaml", "line.csv", *outputs)
    refusal("datasets", "convert", "plant.yaml", "./plant.yaml")
    monkeypatch.setenv("HOME", str(tmp_path))
    refusal("datasets", "convert", "~/plant.yaml", "plant.yaml")
    assert [(tmp_path / name).read_text() for name in ("line.csv", "plant.yaml")] == [text, PLANT]


def test_limited_machines_are_shared_out(tmp_path):
    """Station 2 needs two Arms or three Gantries, so one station's count does not tell."""
    (tmp_path / "plant.yaml").write_text(PLANT.replace("count: 1", "count: 2"))
    options = ("--robots=limited", "--max-machines=3", "--max-cycle-time=6")
    found = checked("task,station\nA,1\nB,2\nC,2\n", *options)
    assert [(one["robot"], one["machines"]) for one in found["stations"]] == [
        *(("Gantry", 1), ("Arm", 2))
    ]


@pytest.mark.parametrize(
    ("labels", "rules", "names"),
    [
        ("OP10 OP20 OP20", "", ["OP10", "OP20"]),
        ("Weld Paint Paint", "", ["Weld", "Paint"]),
        ("WS1 WS3 WS3", "", ["WS1", "WS2", "WS3"]),
        ("1 2 2", "station_names: [Z, Y]", ["Z", "Y"]),
        ("z 2 2", "stations: 2\nstation_names: [Z]", ["Z", "2"]),
        ("20 10 10", "station_names: ['20', '10']", ["20", "10"]),
    ],
)
def test_stations_keep_their_names(labels, rules, names):
    """In the JSON and the picture, and in a file that is read back."""
    rows = map(",".join, zip("ABC", labels.split(), strict=True))
    found = checked(
        "\n".join(["task,station", *rows]), "--output=new.csv", "--plot=a.svg", rules=rules
    )
    again = json.loads(ralb("check", "plant.yaml", "new.csv", "--json").stdout)
    for line in (found, found["best"], again):
        assert [station["name"] for station in line["stations"]] == names
    assert all(f">{name} · " in Path("a.svg").read_text() for name in names)


def test_names_that_contradict_the_rules_are_refused(tmp_path):
    rules = "station_names: [OP10, OP20]\nstation_robots: {OP20: [Arm]}"
    (tmp_path / "plant.yaml").write_text(PLANT + rules)
    (tmp_path / "line.csv").write_text("task,station\nA,OP10\nB,OP15\nC,OP20\n")
    assert "rules speak of OP10 and OP20" in refusal("check", "plant.yaml", "line.csv")


def test_a_task_with_no_station_is_never_done():
    found = checked("task,station\nA,1\nB,1\nC,\n", code=1)
    assert found["broken"] == ["task 'C' is never done"]


def test_the_task_sheet_is_enough(shared_data):
    """It names the stations that are over the takt, and has no note on the column that it read."""
    sheet = shared_data / "plant" / "over-takt.csv"
    result = ralb("check", sheet, "--demand", "60/h")
    assert "Over the takt of 60 s: station 1 by 5 s and station 3 by 5 s." in result.stdout
    assert "55.4 parts an hour at a cycle time of 65 s, and 60 are needed" in result.stdout
    assert "108% over" in result.stdout and "Station" not in result.stderr
    assert "does not say where the tasks are today" in refusal("check", "plant.yaml")


def test_two_sides_are_over_the_takt_by_their_waiting():
    text = "task,station,side,robot\nA,1,L,Arm\nB,1,R,Arm\nC,2,L,Arm\n"
    assert checked(text, "--max-cycle-time=6", code=1)["over_takt"] == [{"station": 1, "by": 1}]


def test_a_broken_rule_names_the_station_and_leaves_the_task_alone(tmp_path):
    (tmp_path / "plant.yaml").write_text(
        "station_names: [OP10, OP20]\ntasks: [{id: station 1, time: 1, stations: [OP20]}]"
    )
    assert checked("task,station\nstation 1,OP10\n", code=1)["broken"] == [
        "stations: task 'station 1' is at station OP10, and is fixed at OP20"
    ]
