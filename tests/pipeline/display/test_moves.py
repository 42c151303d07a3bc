"""What differs from today's line, in the stations' own names."""

from dataclasses import replace

from answers import answer_with

from ralb.datasets import Instance
from ralb.pipeline.display.answer_pictures import line_picture
from ralb.pipeline.display.answer_text import answer_text
from ralb.solvers import Assignment, Problem, Station, check
from ralb.solvers.problems.line import name_stations

PLANT = Instance("x", "ABCDE", ["Arm", "Hand"], [[2, 3]] * 5, station_names=["OP10", "OP20"])
TODAY = [Station("Arm", ("A", "B"), (), 0), Station("Arm", ("C", "D"), (), 0)]


def answer(position, robots, instance=PLANT):
    problem = Problem.of(instance, stations=len(robots), start=TODAY, change_robots=True)
    line = check(problem, name_stations(problem, Assignment(position, robots)))
    return answer_with(problem, line)


def test_a_name_stays_with_its_physical_station():
    found = answer([0, 1, 2, 2, 1], [0, 0, 1])
    assert found.saved.problem.instance.station_names == ("OP10", "New 1", "OP20")
    assert found.saved.moves.to_dict() == {
        "moves": [{"task": "B", "from": "OP10", "to": "New 1"}],
        "new_tasks": [{"task": "E", "to": "New 1"}],
    }
    assert found.saved.moves.others == [
        "New tasks: E at New 1.",
        "Add station New 1 after OP10.",
        "Station OP20 changes from Arm to Hand.",
    ]
    keys = [text.get_text() for text in line_picture(found).legends[0].get_texts()]
    assert "moved" in keys


def test_numbers_say_which_line_they_count_in():
    found = answer([0, 1, 2, 2, 1], [0, 0, 0], replace(PLANT, station_names=None))
    assert "from today's  to the new line's" in answer_text(found)


def test_a_station_closes():
    text = answer_text(answer([0] * 5, [0]))
    assert "With 2 tasks moved, 1 station makes" in text and "Close today's station OP" in text
