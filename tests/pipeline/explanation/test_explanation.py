"""`--explain`, against brute force and on lines whose reason is plain."""

import json
import random
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from brute_force import best_value
from command import ralb, refusal
from random_problems import random_question

from ralb.datasets import Instance, generate
from ralb.pipeline.explanation import changes
from ralb.pipeline.explanation.explanation import explain
from ralb.pipeline.explanation.floors import floors, least_shed
from ralb.solvers import Problem, Station, solve

CHAIN = """
stations: 3
tasks:
  - {id: A, time: 10, stations: [%s]}
  - {id: B, time: 10, predecessors: [A], amounts: {risk: 1}}
  - {id: C, time: 10, predecessors: [B], stations: [%s]}
"""
EVEN = (
    "stations: 2\ntasks: [{id: A, time: 4}, {id: B, time: 4}, {id: C, time: 3}, {id: D, time: 3}]\n"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def explained(text, *options):
    Path("line.yaml").write_text(text)
    return json.loads(ralb("solve", "line.yaml", "--explain", "--json", *options).stdout)[
        "explanation"
    ]


def test_no_floor_is_above_the_optimum():
    met = set()
    for seed in range(150):
        instance, question = random_question(
            seed, ["cycle_time"], ("straight", "u", "two_sided"), tasks=(3, 5)
        )
        problem = Problem.of(instance, **question)
        if (best := best_value(problem)) is not None:
            for floor in floors(problem):
                assert floor.time <= best * (1 + 1e-9), (seed, floor)
                met |= {floor.cause.split()[1]} if floor.time == best else set()
    assert {"total", "pinned", "group"} <= met


@pytest.mark.parametrize("change_robots", [False, True])
def test_a_station_sheds_what_its_largest_fitting_subset_leaves(change_robots):
    rng = random.Random(0)
    for _ in range(40):
        times = np.array([[rng.randint(1, 9), rng.randint(1, 9)] for _ in range(5)])
        instance = Instance("x", "ABCDE", ["Arm", "Hand"], times)
        start = [Station("Hand", instance.tasks, (), 0)]
        problem = Problem.of(instance, max_cycle_time=18, start=start, change_robots=change_robots)
        staying = max(
            sum(kept)
            for kept in product([0, 1], repeat=5)
            for robot in ([0, 1] if change_robots else [1])
            if times[:, robot] @ kept <= 18
        )
        assert least_shed(problem).get(1, 0) == 5 - staying


@pytest.mark.parametrize("seed", range(12))
def test_what_is_marked_proved_is_the_optimum(seed):
    objectives = ["cycle_time", "stations", "investment"]
    instance, question = random_question(seed, objectives, ("straight", "u"), tasks=(3, 4))
    found = explain(solve(instance, **question, evaluations=10**7))
    assert any(change.proven_optimal for change in found.changes)
    for change in found.changes:
        if change.proven_optimal:
            assert change.value == pytest.approx(best_value(change.problem)), change.what_if


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (CHAIN % (1, 3), [], "Task A sets the pace: it alone takes 10 s"),
        (CHAIN % (2, 2), [], "hold A, B and C at station 2, where they take 30 s"),
        (EVEN, [], "The total work sets the pace: 14 s over 2 stations is 7 s each"),
        (EVEN + "together: [[A, B]]", [], "A and B must stay together, and take 8 s"),
        (
            EVEN + "apart: [[A, C], [A, D]]",
            [],
            "'apart' sets the cycle time: without that, it could be 7 s",
        ),
        (EVEN, ["--stations", 3], "tasks cannot be split"),
        (EVEN, ["--objective=stations", "--max-cycle-time=7"], "14 s does not fit into 1 station"),
        (EVEN, ["--objective=stations", "--max-cycle-time=5"], "4 take over half the takt"),
        (EVEN, ["--demand=600/h"], "made is 514 parts an hour at a cycle time of 7 s, and 600"),
        (EVEN, ["--demand=600/h"], "3 stations would meet it"),
        (EVEN, ["--demand=1/3s", "--max-machines=2"], "at a cycle time of 3.5 s"),
    ],
)
def test_the_reason(text, options, reason):
    assert reason in explained(text, *options)["reason"]


def test_the_pump(shared_data):
    plant = shared_data / "plant"
    command = ["solve", plant / "pump.csv", "--robot-data", plant / "equipment.csv", "--explain"]
    result = ralb(*command, "--stations", 5, "--json")
    entries = json.loads(result.stdout)["explanation"]["changes"]
    assert [
        (e["stations"], e["value"], e["proven_optimal"]) for e in entries if "stations" in e
    ] == [*((4, 78, True), (6, 48, True))]
    assert f"{len(entries)} of {len(entries)}" in result.stderr
    assert "(Leak test) sets the pace" in ralb(*command, "--stations", 6).stdout


def test_the_what_ifs_share_one_budget_and_keep_the_first_line(monkeypatch):
    """However short their search, one that only relaxes the problem is never worse."""
    budgets, execute = [], changes.execute

    def counting(*arguments):
        budgets.append((result := execute(*arguments)).evaluations)
        return result

    monkeypatch.setattr(changes, "execute", counting)
    result = solve(generate(100, 12, robots=4), evaluations=400_000)
    found = explain(result)
    assert 0 < sum(budgets) <= 2 * 400_000
    fewer, *others = found.changes
    assert fewer.problem.stations == 11 and all(one.value <= result.value for one in others)
    assert "not proved optimal" in found.reason or "Precedence" in found.reason


def test_a_front_is_refused_before_the_search():
    assert "one objective" in refusal(
        "solve", "builtin/11-4", "--objective", "cycle_time,energy", "--explain"
    )
