"""The checker of two-sided lines, on a case that is small enough to follow by eye."""

from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import Instance
from ralb.solvers import Assignment, Decoder, InvalidLine, Problem, Run, check
from ralb.solvers.problems.checker import review
from ralb.solvers.problems.line import name_stations
from ralb.solvers.runs.budget import Budget

# C on the right waits for A on the left, and D follows C.
CASE = Instance(
    "case",
    tuple("ABCD"),
    ("fast", "slow"),
    [[4, 8], [1, 2], [2, 3], [5, np.inf]],
    ((0, 2), (2, 3)),
    stations=2,
    power=(2, 1),
    counts=(2, 2),
    sides=("left", "right", "either", "either"),
)
PROBLEM = Problem.of(CASE, "two-sided")


def line(position=(0, 1, 1, 2), robot=(0, 1, 0, 1), problem=PROBLEM, **more):
    return name_stations(problem, Assignment(np.array(position), np.array(robot), **more))


def test_a_workstation_waits_for_the_other_side_and_is_on_standby_meanwhile():
    checked = check(PROBLEM, line())
    assert [(one.station, one.side, one.starts, one.time) for one in checked.stations] == [
        (1, "left", (0,), 4),
        (1, "right", (0, 4), 5),
        (2, "left", (0,), 5),
        (2, "right", (), 0),
    ]
    measures = checked.measures
    assert (measures["cycle_time"], measures["stations"], measures["workstations"]) == (7, 2, 3)
    assert measures["energy"] == pytest.approx(2 * 4.3 + 5.2 + 2 * 5.2 + 0.7)


def test_given_starts_are_kept_and_set_the_order():
    checked = check(PROBLEM, line(starts=np.array([0, 8, 5, 1])))
    assert (checked.stations[1].tasks, checked.measures["cycle_time"]) == (("C", "B"), 10)


@pytest.mark.parametrize(
    ("stations", "fault"),
    [
        (line(starts=[0, 0, 3, 0]), "'C' starts at 3, before its predecessor 'A' ends at 4"),
        (line(starts=[0, 3, 4, 0]), "the right of station 1 is busy with 'B' until 5"),
        (line(starts=[0, -1, 4, 0]), "'B' starts at -1"),
        (line(starts=[0, 0, 4, np.nan]), "'D' starts at nan"),
        (line((0, 0, 1, 2)), "'B' belongs on the right, and is at the left of station 1"),
        (line((2, 1, 1, 2)), "'C' is done before its predecessor 'A'"),
        (line((0, 1, 0, 2), order=[2, 0, 1, 3]), "before its predecessor 'A' ends"),
        (line((0, 1, 1, 3)), "robot 'slow' at the right of station 2 cannot do task 'D'"),
        (line((0, 1, 1, 0), (0, 1)), "the line has 1 stations, the problem 2"),
        (line()[:3], "each station needs two"),
        (line()[::-1], "entry 1 must be the left of station 1"),
        ((replace(line()[0], starts=None), *line()[1:]), "needs a start for each"),
        ((replace(line()[0], time=3), *line()[1:]), "states time 3 but takes 4"),
        ((*line()[:3], replace(line()[1], station=2)), "'B' is done twice"),
        ((*line()[:2], replace(line()[3], side="left"), line()[3]), "'D' is never done"),
    ],
)
def test_a_broken_rule_is_named(stations, fault):
    with pytest.raises(InvalidLine, match=fault):
        check(PROBLEM, stations)


def test_waiting_counts_against_the_limit_and_an_empty_workstation_against_the_counts():
    problem = Problem.of(CASE, "two_sided", robots="limited", max_cycle_time=5)
    assert review(problem, line(robot=(0, 0, 0, 1))).faults[1] == "cycle time 6 is over the limit 5"
    assert "'fast' is used 3 times" in review(problem, line(robot=(0, 1, 0, 0))).faults[0]


def test_workstations_break_ties_and_are_part_of_the_proof():
    problem = Problem.of(CASE, "two_sided", "stations", max_cycle_time=6)
    run, robots = Run(problem, None, 0, Budget()), np.zeros(4, int)
    four, three = (Assignment(np.array(one), robots) for one in ((0, 3, 1, 2), (0, 1, 1, 2)))
    assert run.offer(four, 2) and (run.bound, run.best_tie, run.tie_bound) == (2, 4, 2)
    assert run.offer(three, 2) and not run.offer(four) and run.best_tie == 3
    assert not run.settled and [step.value for step in run.trace] == [2]
    run.prove_bound(2, tie=3)
    assert run.settled


@pytest.mark.parametrize("objective", ["cost", "max:risk", "energy,total:risk"])
def test_the_decoder_scores_other_objectives_as_the_checker_does(objective):
    instance = replace(CASE, price=(5, 3), amounts={"risk": [1, 2, 3, 4]})
    problem = Problem.of(instance, "two_sided", objective)
    decoder = Decoder(Run(problem, None, 0, Budget()))
    sequence = decoder.random_sequence()
    measures = decoder.line(sequence).measures
    scores = np.ravel(decoder.evaluate(sequence)).tolist()
    assert scores == [measures[name] for name in problem.objectives]
