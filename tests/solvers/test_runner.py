"""`solve` checks what it is asked, and what its algorithm claims."""

from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import InputError, load
from ralb.solvers import Algorithm, Assignment, Decoder, InvalidLine, solve

ELEVEN = load("builtin/11-4")
LINE = Assignment(np.array([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3]), np.array([3, 3, 2, 1]))


def solve_with(search):
    return solve(ELEVEN, algorithm=Algorithm("mine", "", search))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layout": "strait"}, "Did you mean 'straight'"),
        ({"objective": "enrgy"}, "Did you mean 'energy'"),
        ({"algorithm": "aneal"}, "Did you mean 'anneal'"),
        ({"algorithm": "anneal", "params": {"haet": 1}}, "Did you mean 'heat'"),
        ({"algorithm": "beam", "params": {"width": 1.5}}, "whole number"),
        ({"algorithm": "beam", "objective": "cost"}, "does not support the objective cost"),
        ({"algorithm": "rpw", "objective": "cycle_time,energy"}, "does not find Pareto fronts"),
        ({"objective": "stations"}, "needs a max_cycle_time"),
        ({"objective": "cycle_time,efficiency"}, "no front spans"),
        ({"layout": "parallel"}, "needs --max-machines"),
        ({"stations": 0}, "from 1 to"),
        ({"stations": 2.5}, "whole number"),
        ({"seconds": 0}, "at least"),
        ({"seed": -1}, "from 0 to"),
        ({"max_cycle_time": float("nan")}, "above zero"),
        ({"settings": {"standby": 2}}, "at most 1"),
    ],
)
def test_bad_arguments_are_named(options, message):
    """Each is an InputError that says what would work."""
    with pytest.raises(InputError, match=message):
        solve(ELEVEN, **options)


def test_missing_data_is_named():
    """An objective is refused when the instance lacks what it needs."""
    with pytest.raises(InputError, match="needs each robot's power"):
        solve(replace(ELEVEN, power=None), objective="energy")


@pytest.mark.parametrize(
    ("search", "complaint"),
    [
        (lambda run: run.offer(LINE, 100), "scores its line 100"),
        (lambda run: run.offer(LINE._replace(position=LINE.position[::-1]), 143), "predecessor"),
        (lambda run: run.offer(LINE._replace(robot=-LINE.robot), 143), "robot must hold"),
        (lambda run: (run.offer(LINE), run.prove_bound(150)), "claims a bound"),
        (lambda run: (run.offer(LINE), run.prove_infeasible("no")), "calls infeasible"),
    ],
)
def test_false_claims_never_become_results(search, complaint):
    """The checker has the last word on lines, scores and bounds."""
    with pytest.raises(InvalidLine, match=complaint):
        solve_with(search)


def test_a_line_is_optimal_only_if_proved():
    """An unproved line carries the simple bound; no line at all is `not_found`."""
    result = solve_with(lambda run: run.offer(LINE))
    assert (result.value, result.lower_bound, result.proven_optimal) == (143, 109, False)
    assert solve_with(lambda run: None).status == "not_found"


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"max_cycle_time": 60}, "task '6' alone takes 65"),
        ({"max_cycle_time": 100}, "at least 109"),
        ({"max_cycle_time": 125}, "full search"),
        ({"max_cycle_time": 125, "objective": "cost"}, "full search"),
        ({"robots": "limited", "stations": 5}, "the counts allow 4"),
    ],
)
def test_impossible_problems_are_infeasible_with_a_reason(options, reason):
    """From a glance at the data where that is enough, and otherwise from a proof."""
    result = solve(replace(ELEVEN, counts=(1, 1, 1, 1)), **options)
    assert (result.status, result.value) == ("infeasible", None)
    assert reason in result.reason


@pytest.mark.parametrize("returns", [False, True])
def test_a_function_is_an_algorithm_and_may_hand_in_a_decoded_line(returns):
    def sample(run, tries=1):
        decoder = Decoder(run)
        lines.extend(decoder.line(decoder.random_sequence()) for _ in range(tries))
        return lines[-1] if returns else run.offer(lines[-1])

    lines = []
    result = solve(load("builtin/11-4"), layout="u", algorithm=sample, params={"tries": 3})
    assert (result.algorithm, result.line, len(lines)) == ("sample", lines[-1], 3)
    with pytest.raises(InputError, match="algorithm 7: it must be an Algorithm, or a function"):
        solve(load("builtin/11-4"), algorithm=7)
