"""Objectives and constraints that a user writes in Python."""

import math
import pickle

import numpy as np
import pytest
from any_lines import TRY_ANY

from ralb.datasets import InputError, Instance
from ralb.solvers import Algorithm, Assignment, InvalidLine, Problem, check, solve
from ralb.solvers.problems.functions import FunctionError
from ralb.solvers.problems.line import name_stations
from ralb.solvers.problems.problem import Unsupported
from ralb.solvers.problems.scores import scores_of

CASE = Instance("case", "ABC", "PQ", [[4, 5], [3, 3], [2, 9]], [(0, 1)], stations=2, power=(2, 1))
LINE = Assignment(np.array([0, 1, 1]), np.array([1, 0]))
MINE = """\
def peak_power(problem, line):
    import weights

    power = dict(zip(problem.instance.robots, problem.instance.power))
    return weights.FACTOR * sum(power[station.robot] for station in line.stations)

def reach(problem, line):
    return len(line.stations[1].tasks) - 1

def broken(problem, line):
    return 1 / 0

def silent(problem, line):
    pass

def obeys(problem, line):
    return True

def alone(line):
    return 0
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "weights.py").write_text("FACTOR = -10\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def checked(problem, line=LINE):
    return check(problem, name_stations(problem, line))


def test_an_objective_is_a_measure_of_the_line_and_comes_last_in_a_front():
    problem = Problem.of(CASE, objective="mine:peak_power, cycle_time")
    assert problem.objectives == ("cycle_time", "mine:peak_power")
    assert checked(problem).measures["mine:peak_power"] == -30
    assert scores_of(problem, LINE) == ((5, -30), 0)
    assert problem.without_functions() == Problem.of(CASE)


def test_a_constraint_fails_the_check_and_tells_a_search_by_how_much():
    problem = Problem.of(CASE, constraints="mine:reach")
    with pytest.raises(InvalidLine, match="the line is 1 from obeying mine:reach"):
        checked(problem)
    assert scores_of(problem, LINE) == ((5,), 1)
    assert checked(problem, LINE._replace(position=np.zeros(3, int))).measures["cycle_time"] == 17


def test_a_function_sees_no_line_that_breaks_another_rule():
    problem = Problem.of(CASE, objective="mine:broken", max_cycle_time=4)
    assert scores_of(problem, LINE) == ((math.inf,), math.inf)


def test_solve_takes_names_or_the_functions_themselves():
    def first_is_q(problem, line):
        return float(line.stations[0].robot != "Q")

    question = {"objective": "mine:peak_power", "constraints": [first_is_q, "mine:reach"]}
    result = solve(CASE, algorithm=TRY_ANY, evaluations=200, **question)
    assert (result.value, result.lower_bound, result.proven_optimal) == (-30, None, False)
    assert len(result.stations[1].tasks) < 2


def test_an_algorithm_that_does_not_declare_them_is_refused():
    with pytest.raises(Unsupported, match="cannot honour functions"):
        solve(CASE, algorithm=Algorithm("plain", "", print), constraints=["mine:reach"])


@pytest.mark.parametrize(
    ("question", "fault"),
    [
        ({"objective": "mine:broken"}, r"mine\.py, line 11: ZeroDivisionError"),
        ({"objective": "mine:silent"}, r"mine\.py, line 13: it returned None"),
        ({"constraints": ["mine:obeys"]}, r"line 16: it returned True; it must return how far"),
    ],
)
def test_a_function_that_fails_is_named_with_its_file_and_line(question, fault):
    with pytest.raises(FunctionError, match=fault):
        solve(CASE, algorithm=TRY_ANY, evaluations=50, **question)


@pytest.mark.parametrize(
    ("question", "complaint"),
    [
        ({"objective": "mine:peak_pwer"}, "unknown function 'peak_pwer'.*peak_power"),
        ({"objective": "yours:f"}, "there is no file .*yours.py"),
        ({"objective": "mine:alone"}, "it must take two arguments"),
        ({"constraints": ["reach"]}, "write it as module:function"),
        ({"constraints": ["max:reach"]}, "give that module by its path, max.py"),
        ({"constraints": [lambda p, line: 0, lambda p, line: 1]}, "two functions are called"),
    ],
)
def test_a_bad_function_is_refused_before_any_run(question, complaint):
    with pytest.raises(InputError, match=complaint):
        Problem.of(CASE, **question)


def test_the_version_follows_every_file_and_the_source_travels_with_the_problem(folder):
    before = Problem.of(CASE, objective="mine:peak_power")
    parcel = pickle.dumps(before)
    (folder / "weights.py").write_text("FACTOR = 1\n")
    after = Problem.of(CASE, objective="mine:peak_power")
    assert before.key()["functions"] != after.key()["functions"]
    assert checked(after).measures["mine:peak_power"] == 3
    (folder / "mine.py").unlink()
    assert checked(pickle.loads(parcel)).measures["mine:peak_power"] == -30
