"""The checker on moves, wages and margins, against sums made by hand."""

from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import InputError, Instance, load
from ralb.solvers import Algorithm, Assignment, Problem, Station, Today, solve
from ralb.solvers.problems.checker import kept_stations, moves_of, review
from ralb.solvers.problems.line import name_stations
from ralb.solvers.problems.notices import unapplied

CASE = Instance("case", "ABCD", "PQ", [[4, 5], [3, 3], [2, 9], [1, 1]], stations=3, price=(10, 7))
# D is a new task.
TODAY = Today(tuple(Station(robot, (task,), (), 0) for robot, task in ("PA", "QB", "PC")))


def reviewed(position, robots, instance=CASE, **question):
    problem = Problem.of(instance, stations=len(robots), **question)
    line = Assignment(np.array(position), np.array(["PQ".index(robot) for robot in robots]))
    return problem, *review(problem, name_stations(problem, line))


@pytest.mark.parametrize(
    ("position", "robots", "kept", "moves"),
    [
        ([0, 2, 2, 1], "PQP", (1, 2, 3), [("B", 2, 3), ("D", None, 2)]),
        ([0, 2, 3, 1], "PPQP", (1, None, 2, 3), [("D", None, 2)]),
        ([0, 0, 1, 1], "QP", (2, 3), [("A", 1, 1), ("D", None, 2)]),
        ([0, 0, 1, 1], "PP", (1, 3), [("B", 2, 1), ("D", None, 2)]),
    ],
)
def test_stations_are_matched_so_that_robots_stay_and_few_tasks_move(position, robots, kept, moves):
    problem, faults, line = reviewed(position, robots, start=TODAY)
    assert (faults, kept_stations(problem, line), moves_of(problem, line)) == ([], kept, moves)
    assert line.measures["moves"] == len(moves) - 1


@pytest.mark.parametrize(
    ("robots", "question", "fault"),
    [
        ("PPP", {}, "station 2 has 'P', and must keep today's 'Q'"),
        ("PPP", {"change_robots": True, "max_moves": 0}, "max_moves: 1 tasks move, and 0 may"),
        ("PQP", {"max_investment": 26}, "investment 27 is over the limit 26"),
        (
            "PQP",
            {"instance": replace(CASE, locked=[0, 1, 0, 1])},
            "locked: task 'B' must stay at today's station 2",
        ),
    ],
)
def test_what_must_stay_and_the_limits_are_checked(robots, question, fault):
    assert reviewed([0, 2, 2, 1], robots, start=TODAY, **question)[1] == [fault]


def test_a_valid_start_stands_unless_a_line_is_better_or_moves_fewer():
    start = [replace(TODAY.workers[0], tasks=("A", "D")), *TODAY.workers[1:]]

    def found(*positions):
        def search(run):
            for position in positions:
                run.offer(Assignment(np.array(position), np.array([0, 1, 0])))

        method = Algorithm("mine", "", search, features=("start",))
        line = solve(CASE, start=start, algorithm=method).line
        return line.measures["cycle_time"], line.measures["moves"]

    assert found([0, 0, 2, 2], [0, 2, 2, 0]) == (5, 0)
    assert found([2, 1, 0, 0], [0, 1, 2, 2], [2, 1, 0, 1]) == (4, 1)


def test_with_a_pace_the_question_is_the_fewest_moves_at_todays_stations():
    problem = Problem.of(replace(CASE, stations=5), start=TODAY, demand="400/h", oee=0.5)
    assert (problem.objective, problem.stations, problem.max_cycle_time) == ("moves", 3, 4.5)


def test_wages_are_paid_for_the_whole_cycle():
    manual = replace(CASE, price=None, wage=(36, 72))
    *_, line = reviewed([0, 0, 1, 1], "PQ", manual, objective="cost")
    assert line.measures["cost"] == pytest.approx((36 + 72) * 10 / 3600)


def test_a_margin_lengthens_the_cycle_and_not_the_work():
    uncertain = replace(CASE, deviations=[4, np.nan, 0, 0], power=(1, 1))
    _, faults, line = reviewed([0, 0, 1, 1], "PP", uncertain, confidence=0.975, cv=1)
    margin = 1.959964 * 5
    assert (faults, [one.margin for one in line.stations]) == ([], pytest.approx([margin, 0]))
    assert line.measures["cycle_time"] == pytest.approx(7 + margin)
    assert line.measures["energy"] == pytest.approx(10 + 0.1 * (2 * margin + 4))


def test_a_files_confidence_holds_where_it_can_and_the_rest_is_said():
    uncertain = replace(CASE, deviations=[1] * 4, confidence=0.9, locked=[1, 0, 0, 0])
    straight, sided = Problem.of(uncertain), Problem.of(uncertain, "two_sided")
    assert (straight.confidence, sided.confidence) == (0.9, None)
    locks, means = unapplied([sided], robots_given=True, mix_given=False, machines_given=False)
    assert "locked tasks of case are free" in locks and "goes by the mean times" in means


@pytest.mark.parametrize(
    ("question", "complaint"),
    [
        ({"objective": "moves", "max_cycle_time": 9}, "needs today's line"),
        ({"objective": "moves", "start": TODAY}, "needs a max_cycle_time"),
        ({"start": TODAY, "max_moves": -1}, "a whole number, 0 or more"),
        ({"start": TODAY, "objective": "efficiency"}, "needs --change-robots"),
        ({"start": TODAY, "layout": "two_sided"}, "needs both sides"),
        ({"start": TODAY.workers * 2}, "task 'A' at stations 1 and 4"),
        ({"start": "today.csv"}, "it must be a Today, a Line"),
        ({"confidence": 0.9}, "needs the tasks' deviations"),
        ({"confidence": 0.9, "cv": 0.1, "layout": "two_sided"}, "with `simulate`"),
        ({"cv": -0.1}, "cv is -0.1"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(question, complaint):
    with pytest.raises(InputError, match=complaint):
        Problem.of(CASE, **question)


def test_options_that_are_not_used_leave_the_key_as_it_was():
    instance = load("builtin/11-4")
    assert Problem.of(instance, oee=1, constraints=[]).key() == Problem.of(instance).key()
    assert not Problem.of(instance).options()
