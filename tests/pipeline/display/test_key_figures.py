"""The figures that a plant decides by."""

from dataclasses import replace

import pytest

from ralb.catalog.output.line_words import rounded
from ralb.datasets import Instance
from ralb.pipeline.display.key_figures import key_figures
from ralb.pipeline.display.line_text import line_text, problem_text
from ralb.pipeline.display.verdict import output_text
from ralb.solvers import Assignment, Problem, check
from ralb.solvers.problems.line import name_stations

SEVEN = Instance("x", "ABCDEFG", ["R1"], [[60]] + [[45]] * 6, stations=7)


def figures(instance, **question):
    problem = Problem.of(instance, **question)
    line = check(problem, name_stations(problem, Assignment(range(7), [0] * 7)))
    return problem, line, {one.title: one.text for one in key_figures(problem, line, 7.5)}


@pytest.mark.parametrize("unit", ["s", "min"])
def test_seven_operators_at_a_minute(unit):
    times = SEVEN.times / {"s": 1, "min": 60}[unit]
    *_, found = figures(replace(SEVEN, times=times, time_unit=unit, wage=[38]))
    titles = ("people", "wages a part", "parts an hour", "parts a shift of 7.5 h")
    assert [found[title] for title in titles] == ["7", "4.43", "60", "450"]


def test_energy_goes_by_the_demands_pace():
    """30 parts an hour are 9,900 s of work at 2 kW, and 15,300 s of standby at 0.2 kW."""
    *_, found = figures(replace(SEVEN, power=[2]), demand="30/h")
    assert found["energy a year of 6,000 h"] == f"{6000 * (9900 * 2 + 15300 * 0.2) / 3600:,.0f} kWh"


def test_the_oee_is_lost_output_and_paid_time():
    *_, found = figures(replace(SEVEN, wage=[30]), demand="30/h", oee=0.7)
    titles = ("parts an hour", "wages a part", "wages a part at the demand")
    assert [found[title] for title in titles] == ["42", "3.5", "7"]


def test_a_manual_line_speaks_of_no_robots():
    problem, line, _ = figures(SEVEN)
    text = problem_text(problem) + line_text(problem, line)
    assert "robot" not in text and "R1" not in text


def test_a_line_that_falls_just_short_says_so():
    problem = Problem.of(SEVEN, demand="60/h")
    assert output_text(problem, 60.01).startswith("59.99 parts an hour")


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0628962, "0.0629"), (76.85, "76.8"), (390000, "390,000"), (0, "0"), (50, "50")],
)
def test_sensible_digits(value, text):
    assert rounded(value) == text
