"""The checker on rules and amounts beyond straight lines, against sums made by hand."""

from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import InputError, Instance
from ralb.datasets.model.rules.product_models import ProductModels
from ralb.datasets.model.rules.restrictions import Restrictions
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import Algorithm, Assignment, InvalidLine, Problem, check
from ralb.solvers.problems.checker import review
from ralb.solvers.problems.line import assignment_of, name_stations

# A, B and C are a chain. `SIDED` has A and C on the left of one station, and B and D on its right.
CASE = Instance(
    name="case",
    tasks="ABCD",
    robots="PQ",
    times=[[4, 5], [3, 3], [2, 9], [1, 1]],
    arcs=[(0, 1), (1, 2)],
    stations=1,
    power=(2, 1),
    price=(10, 7),
    counts=(1, 3),
    tools="xxyy",
    amounts={"Risk": [1, 2, 3, 5], "CO2 e": [[1, 10]] * 4},
)
SIDED = Assignment(np.array([0, 1, 0, 1]), np.array([0, 1]), order=np.array([0, 3, 1, 2]))


def reviewed(line=SIDED, layout="two_sided", instance=CASE, rules=None, **question):
    instance = replace(instance, restrictions=rules and Restrictions(**rules))
    problem = Problem.of(instance, layout, **question)
    return review(problem, name_stations(problem, line))


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ({"zones": ["top", "floor", "", ""]}, "zone: station 1 mixes"),
        ({"apart": [(0, 1)]}, "apart: tasks 'A', 'B' must be apart, and share station 1"),
        ({"stations": [(), (2,), (), ()]}, "stations: task 'B' is at station 1"),
        ({"station_robots": [(1, (0,))]}, "station_robots: the right of station 1 has 'Q'"),
        ({"together": [(0, 1)]}, "must share a workstation, and are at the left of station 1, the"),
        ({"limits": {"Risk": 6}}, "limits: the right of station 1 has 7 of 'Risk', and may have 6"),
    ],
)
def test_a_rule_covers_the_station_or_one_worker(rules, fault):
    (found,), _ = reviewed(rules=rules)
    assert fault in found
    assert not reviewed(rules={"together": [(0, 2)], "limits": {"Risk": 7}, "max_tools": 2}).faults


def test_a_setup_may_pass_while_a_worker_waits_but_the_return_counts():
    instance = replace(CASE, setups=Setups(tool_change=2))
    faults, line = reviewed(instance=instance)
    assert [(one.starts, one.time) for one in line.stations] == [((0, 7), 10), ((0, 4), 8)]
    assert (faults, line.measures["cycle_time"]) == ([], 11)
    assert line.measures["energy"] == pytest.approx(2 * 10.1 + 8.3)
    early = reviewed(SIDED._replace(starts=np.array([0, 4, 7, 2])), instance=instance)
    assert early.faults == [
        "task 'B' starts at 4, but the right of station 1 is busy with 'D' until 5"
    ]


@pytest.mark.parametrize(("mix", "cycle"), [("every", 9), ("mean", 0.75 * 9 + 0.25 * 7)])
def test_a_skipped_task_holds_no_worker_and_passes_precedence_on(mix, cycle):
    """Without B, C on the left waits for A alone, and not for the 7 that D takes on the right."""
    times = np.array([CASE.times, CASE.times])
    times[1, 3] = 7
    models = ProductModels("XY", (3, 1), times, [[1, 1, 1, 1], [1, 0, 1, 1]])
    instance = replace(CASE, models=models, times=models.mean_times)
    faults, line = reviewed(instance=instance, mix=mix)
    assert (faults, line.measures["cycle_time"]) == ([], cycle)
    across = SIDED._replace(position=np.array([0, 0, 1, 0]), order=np.arange(4))
    assert reviewed(across, instance=instance).line.measures["cycle_time"] == 4 + 3 + 9
    stuck = reviewed(SIDED._replace(order=np.array([2, 0, 1, 3])), instance=instance)
    assert stuck.faults == ["task 'C' is done before its predecessor 'B'"]


def test_a_side_with_no_task_buys_no_robot():
    alone = Assignment(np.zeros(4, int), np.zeros(2, int))
    faults, line = reviewed(alone, objective="investment", max_cycle_time=10, robots="limited")
    assert (faults, line.measures["investment"]) == ([], 10)
    assert reviewed(alone, robots="limited").faults == ["robot 'P' is used 2 times, its count 1"]


def test_a_parallel_station_may_be_empty_only_to_keep_the_numbers_of_later_ones():
    question = {"layout": "parallel", "stations": 3, "max_machines": 3, "max_cycle_time": 6}
    line = Assignment(np.ones(4, int), np.array([0, 1]), np.array([1, 3]))
    fixed = {"stations": [(2,), (), (), ()]}
    faults, checked = reviewed(line, rules=fixed, robots="limited", **question)
    measures = [checked.measures[name] for name in ("machines", "investment", "total:CO2 e")]
    assert (faults, measures, checked.measures["max:Risk"]) == ([], [3, 21, 40], 11)
    assert "station 1 is unused" in reviewed(line, **question).faults[0]
    longer = Assignment(line.position, np.array([0, 1, 1]), np.array([0, 3, 0]))
    assert "station 3 is unused" in reviewed(longer, rules=fixed, **question).faults[0]


def test_amounts_keep_their_names_and_come_last_in_a_front():
    problem = Problem.of(CASE, "u", "Total: co2  E,MAX:risk,cycle-time", limits={"RISK": 9})
    assert problem.objective == "cycle_time,max:Risk,total:CO2 e"
    assert problem.instance.restrictions.limits == (("Risk", 9),)
    twins = replace(CASE, amounts={"risk": [1] * 4, "Risk": [2] * 4})
    assert Problem.of(twins, objective="max:risk").objective == "max:risk"


@pytest.mark.parametrize(
    ("question", "complaint"),
    [
        ({"objective": "total:"}, "names no amount"),
        ({"objective": "max:risc"}, "unknown amount 'risc'"),
        ({"objective": "max:risk,max:Risk"}, "no front spans"),
        ({"objective": "investment,max:risk"}, "needs a max_cycle_time"),
        ({"limits": {"risk": "9"}}, "it must be a number"),
        ({"limits": {"noise": 9}}, "unknown amount 'noise'"),
    ],
)
def test_a_bad_question_about_amounts_is_refused(question, complaint):
    with pytest.raises(InputError, match=complaint):
        Problem.of(CASE, **question)


def test_an_algorithm_gets_amounts_only_of_the_kind_that_it_declares():
    mine = Algorithm("mine", "", print, objectives=("total:",), fronts=True)
    asked = ("total:Risk", "energy,total:Risk", "max:Risk", "energy,max:Risk")
    served = [not mine.why_unsupported(Problem.of(CASE, objective=one), None) for one in asked]
    assert served == [True, True, False, False]


@pytest.mark.parametrize(
    ("question", "assignment"),
    [
        ({"layout": "two_sided"}, SIDED._replace(starts=np.array([1, 6, 20, 0]))),
        ({"layout": "u", "stations": 2}, Assignment([0, 1, 3, 0], [0, 1], order=[3, 0, 1, 2])),
        ({"max_machines": 3, "max_cycle_time": 4}, Assignment([0] * 4, [0], [3])),
    ],
)
def test_a_checked_line_can_be_handed_in_again(question, assignment):
    problem = Problem.of(CASE, **question)
    line = check(problem, name_stations(problem, assignment))
    assert check(problem, name_stations(problem, assignment_of(problem, line))) == line
    with pytest.raises(InvalidLine, match="each task once"):
        assignment_of(problem, replace(line, stations=line.stations * 2))
