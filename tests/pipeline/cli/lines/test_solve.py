"""`solve` and `algorithms`."""

import csv
import json
import os
import subprocess
import sys
from collections import Counter

import pytest
from command import ralb, refusal

from ralb.solvers import algorithms

QUICK = ("--algorithm", "anneal", "--evaluations", "2e5")
TABLE = "task,description,predecessors,time\na,기어 조립,,5\nb,=1+1,a,7\nc,[red]O'Brien,b,2\n"
OWN = """
import numpy as np
from ralb.solvers import Assignment

def together(run):
    tasks = len(run.problem.instance.tasks)
    run.offer(Assignment(np.zeros(tasks, int), np.zeros(run.problem.stations, int)))

def backwards(run):
    run.offer(Assignment(np.array([1, 0, 0]), np.zeros(2, int)))

def broken(run):
    return 1 / 0
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "line.csv").write_text(TABLE, encoding="utf-8")
    (tmp_path / "own_methods.py").write_text(OWN)
    monkeypatch.chdir(tmp_path)


def solved(*args):
    result = ralb("solve", *args, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("layout", "optimum"), [("straight", 126), ("U-shaped", 115)])
def test_json(layout, optimum):
    """The object has the run's columns and its stations."""
    run = solved("builtin/11-4", "--layout", layout, "--seed", 3, *QUICK)
    assert (run["status"], run["value"], run["seed"]) == ("ok", optimum, 3)
    assert max(station["time"] for station in run["stations"]) == optimum
    tasks = [task for s in run["stations"] for task in s["tasks"] + s["exit_tasks"]]
    assert sorted(map(int, tasks)) == list(range(1, 12))


def test_text():
    """The line is printed with bars, descriptions as typed, measures and its proof."""
    result = ralb("solve", "line.csv", "--stations", 3, *QUICK)
    assert f"2         7  {'█' * 20} 100%  b  =1+1" in result.stdout
    for words in (
        "a  기어 조립",
        "c  [red]O'Brien",
        "cycle time            7 s\n",
        "Proved optimal.",
    ):
        assert words in result.stdout


def test_gap_and_counts_notice():
    """An unproved line states its gap, and the notice stays out of the result."""
    result = ralb("solve", "builtin/11-4", *QUICK)
    run = solved("builtin/11-4", *QUICK)
    assert f"Gap {100 * (1 - run['lower_bound'] / 126):.3g} %" in result.stdout
    assert result.stderr.count("are ignored") == 1 and "ignored" not in result.stdout
    assert "ignored" not in ralb("solve", "builtin/11-4", "--robots", "unlimited", *QUICK).stderr


def test_options_reach_the_run():
    """Parameters, settings and limits are those of the stored form of the run."""
    run = solved(
        *("builtin/11-4", "--algorithm", "pso", "--param", "Population=1e1", "--stations", 3),
        *("--setting", "hours-per-year=4000", "--max-cycle-time", 400, "--evaluations", 50),
    )
    assert json.loads(run["params"])["population"] == 10
    assert json.loads(run["settings"])["hours_per_year"] == 4000
    assert (run["station_count"], run["max_cycle_time"], run["budget_evaluations"]) == (3, 400, 50)


def test_no_line():
    """Exit code 1, with the reason, and no file."""
    result = ralb("solve", "builtin/11-4", "--max-cycle-time", 5, "--output", "none.csv", *QUICK)
    assert result.exit_code == 1 and "No line exists: " in result.stdout
    assert not os.path.exists("none.csv")


def test_output_and_plot():
    """The files hold the printed line, with a formula kept as text."""
    ralb("solve", "line.csv", "--stations", 4, "-o", "new/a.csv", "--plot", "a.svg", *QUICK)
    tasks = {
        row["task"]: (row["description"], float(row["time"]))
        for row in rows("new/a.csv")
        if row["task"]
    }
    assert tasks == {"a": ("기어 조립", 5), "b": ("'=1+1", 7), "c": ("[red]O'Brien", 2)}
    assert {row["station"] for row in rows("new/a.csv")} == set("1234")
    with open("a.svg", encoding="utf-8") as file:
        assert "cycle time 7" in file.read()
    printed = solved("line.csv", "--stations", 2, "--output", "a.JSON", *QUICK)
    with open("a.JSON", encoding="utf-8") as file:
        assert json.load(file)["stations"] == printed["stations"]


def test_front_of_parallel_lines():
    """A front is listed, its knee is spelled out, and every point is written and drawn."""
    result = ralb("solve", "builtin/anc-90", "-o", "front.csv", "--plot", "front.svg")
    for words in ("A front of 37 points", ", the knee:", "machines", "proved complete"):
        assert words in result.stdout
    assert Counter(row["point"] for row in rows("front.csv")) == {str(n): 7 for n in range(37)}
    assert os.path.getsize("front.svg")


def test_own_algorithm():
    """`module:function` is found in the working folder."""
    assert solved("line.csv", "--stations", 2, "--algorithm", "own_methods:together")["value"] == 14


@pytest.mark.parametrize(
    ("function", "wanted"),
    [("broken", "own_methods.py, line 13: ZeroDivisionError"), ("backwards", "the checker")],
)
def test_own_algorithm_fails(function, wanted):
    """A fault in the user's code is a failed run, with its place and no traceback."""
    result = ralb("solve", "line.csv", "--stations", 2, "--algorithm", f"own_methods:{function}")
    assert (result.exit_code, result.stdout) == (1, "")
    assert wanted in result.stderr


def test_ascii_terminal():
    """Bars fall back to ASCII and names are escaped; JSON stays exact."""

    def printed(*more):
        command = [sys.executable, "-m", "ralb.pipeline", "solve", "line.csv", "--stations", "2"]
        command += ["--algorithm", "own_methods:together", *more]
        environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
        return subprocess.run(command, env=environment, capture_output=True, check=True).stdout

    assert b"#" * 20 + b" 100%  a  \\uae30" in printed()
    os.rename("line.csv", "plain.csv")
    with open("line.csv", "w", encoding="utf-8") as file:
        file.write("task,predecessors,time\nTür,,5\n🔩,Tür,7\n")
    assert json.loads(printed("--json"))["stations"][0]["tasks"] == ["Tür", "🔩"]


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("builtin/11-5", "Did you mean 'builtin/11-4'?"),
        ("builtin/*", "solve takes one"),
        ("line.csv", "give --stations"),
        ("line.csv --stations 2 --objective energy", "needs each robot's power"),
        ("line.csv --stations 2 --output line.csv", "it is the input"),
        ("line.csv --stations 2 --columns task=absent", "absent"),
        ("builtin/11-4 --layout v", "unknown layout 'v'"),
        ("builtin/11-4 --stations 0", "stations is 0"),
        ("builtin/11-4 --seconds nan", "seconds is 'nan'"),
        ("builtin/11-4 --seed -1", "seed is -1"),
        ("builtin/11-4 --param population", "NAME=VALUE"),
        ("builtin/11-4 --setting b1=1 --setting B1=2", "gives b1 twice"),
        ("builtin/11-4 --setting standbye=0", "Did you mean 'standby'?"),
        (
            "builtin/11-4 --algorithm rpw --objective energy",
            "does not support the objective energy",
        ),
        ("builtin/11-4 --output line.txt", "must end in one of .csv, .json"),
        ("builtin/11-4 --plot line.csv/a.png", "line.csv is not a folder"),
        ("builtin/11-4 --plot .", "it is a folder"),
    ],
)
def test_bad_input(words, wanted):
    """One line on standard error, and exit code 2."""
    (message,) = refusal("solve", *words.split()).splitlines()
    assert message.startswith("Error: ") and wanted in message


def test_algorithms():
    """The list has every algorithm, and a name gives that one's parameters."""
    listed = json.loads(ralb("algorithms", "--format", "json").stdout)
    assert [entry["name"] for entry in listed] == [entry.name for entry in algorithms()]
    text = ralb("algorithms").stdout
    assert all(f"\n{entry['name']} " in text for entry in listed)
    assert "consecutive, recursive" in ralb("algorithms", "PSO").stdout
    assert "Did you mean 'anneal'?" in refusal("algorithms", "aneal")
