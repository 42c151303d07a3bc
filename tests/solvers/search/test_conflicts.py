"""Rules that contradict each other are named, and the others are not."""

from dataclasses import replace

import pytest

from ralb.datasets import Instance, generate, load
from ralb.solvers import Station, solve

LINE = """
stations: 3
robots: [{name: P, count: 1}, {name: Q, count: 2}]
tasks:
  - {id: A, times: [5, 6], tool: x#A}
  - {id: B, times: [3, 4], tool: y#B}
  - {id: C, times: [2, 9], tool: z, predecessors: [A]#C}
  - {id: D, times: [4, 1], tool: x, predecessors: [C]#D}
  - {id: E, times: [4, 1], tool: x, zone: side, stations: [1, 2, 3]}
"""


@pytest.fixture
def reason(tmp_path):
    def reason(rules="", question=None, **keys):
        text = LINE
        for task in "ABCD":
            text = text.replace(f"#{task}", f", {keys[task]}" if task in keys else "")
        (tmp_path / "line.yaml").write_text(text + rules)
        result = solve(load(tmp_path / "line.yaml"), **question or {})
        assert result.status == "infeasible"
        return result.reason

    return reason


@pytest.mark.parametrize(
    ("rules", "keys", "expected"),
    [
        (
            "together: [[A, B, C]]\napart: [[D, E]]",
            {"A": "stations: [1]", "B": "stations: [3]"},
            "A and B must be together, but A is fixed at station 1 and B at station 3",
        ),
        (
            "",
            {"A": "stations: [3]", "D": "stations: [1, 2]"},
            "A comes before D, but A is fixed at station 3 and D at station 1 or 2",
        ),
        ("", {"B": "stations: [4]"}, "B is fixed at station 4, but the line has 3 stations"),
        (
            "together: [[A, B]]",
            {"A": "zone: top", "B": "zone: floor"},
            "A and B must be together, but A is in zone top and B in zone floor",
        ),
        (
            "together: [[A, B]]\nmax_tools: 1",
            {},
            "A and B must be together, but a station may have at most 1 tool, "
            "and A needs the tool x and B the tool y",
        ),
        (
            "together: [[A, D]]\napart: [[C, D]]",
            {},
            "A and D must be together, but C and D must be apart, A comes before C, "
            "and C comes before D",
        ),
        ("apart: [[A, B, C, D]]", {}, "A, B, C and D must be apart, but the line has 3 stations"),
    ],
)
def test_a_contradiction_names_its_rules(reason, rules, keys, expected):
    assert reason(rules, **keys) == expected


def test_limited_robots_contradict_the_stations_that_need_them(reason):
    assert reason("station_robots: {1: [P], 2: [P, Q], 3: [P]}", {"robots": "limited"}).startswith(
        "station 1 may have only P, but station 3 may have only P, "
        "the robots are limited to 1 of P and 2 of Q"
    )


def test_what_only_a_search_proves_is_shrunk_too(reason):
    """Three tasks that are apart in pairs need three stations."""
    rules = "apart: [[A, B], [B, D], [A, D], [C, E]]"
    assert reason(rules, {"stations": 2, "layout": "u"}) == (
        "A and B must be apart, but A and D must be apart, B and D must be apart, "
        "and the line has 2 stations"
    )


def test_a_task_longer_than_the_takt_points_to_the_parallel_layout(reason):
    said = reason("", {"max_cycle_time": 4.5})
    assert said.startswith("task 'A' alone takes 5") and "--layout parallel" in said


def test_a_contradiction_is_found_among_hundreds_of_rules():
    instance = generate(400, 40, fixed_stations=0.2, zones=3, together=20, apart=30)
    rules = instance.restrictions
    first, *_, last = (task for task, places in enumerate(rules.stations) if places)
    broken = replace(rules, together=(*rules.together, (first, last)))
    result = solve(replace(instance, restrictions=broken), evaluations=1000)
    assert result.status == "infeasible"
    assert result.reason.startswith(f"{first + 1} and {last + 1} must be together, but ")
    assert len(result.reason) < 200


@pytest.mark.parametrize(
    ("asked", "locked", "expected"),
    [
        ({"max_moves": 0}, None, "at most 0 of the tasks may move, but each station must keep"),
        ({}, [True] * 3, "the locked tasks must stay where they are, but each station must"),
        ({"max_cycle_time": 6}, None, "each station must keep today's robot, but no station may"),
        (
            {"max_cycle_time": 6, "change_robots": True, "max_investment": 2000},
            None,
            "the robots may cost at most 2,000, but no station may take over 6",
        ),
        ({"cv": 0.2, "confidence": 0.99, "max_cycle_time": 5}, None, "at a confidence of 0.99"),
    ],
)
def test_what_the_question_adds_is_named_too(asked, locked, expected):
    line = Instance("t", "ABC", "PQ", [[4, 2.5]] * 3, [], price=[1000, 9000], locked=locked)
    today = [Station("P", tuple("ABC"), (), 0), Station("P", (), (), 0)]
    asked = {"max_cycle_time": 9, "change_robots": "cv" in asked, **asked}
    assert expected in solve(line, start=today, **asked).reason
