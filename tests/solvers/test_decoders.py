"""The decoder class that users' algorithms call."""

import itertools
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from paper_decoder import decoder_for

from ralb.datasets import InputError, load
from ralb.solvers import Algorithm, Decoder, Problem, Run, solve
from ralb.solvers.runs.budget import Budget

IN_ORDER = list(range(11))


@pytest.fixture
def example():
    return load("builtin/11-4")


@pytest.mark.parametrize("objective", ["cycle_time", "energy", "efficiency"])
def test_evaluating_counts_and_offers(example, objective):
    """The run ends with the best of the sequences evaluated; `line` is not counted."""
    scores = []

    def sample(run):
        decoder = Decoder(run)
        scores.extend(decoder.evaluate(decoder.random_sequence()) for _ in range(20))
        decoder.line(IN_ORDER)

    result = solve(example, objective=objective, algorithm=Algorithm("sample", "", sample))
    assert result.evaluations == 20
    assert result.value == pytest.approx(abs(min(scores)))


def test_no_line_scores_infinity(example):
    """A sequence that cannot meet max_cycle_time has no line."""
    decoder = decoder_for(example, max_cycle_time=110)
    assert (decoder.evaluate(IN_ORDER), decoder.line(IN_ORDER)) == (math.inf, None)


def test_operators_return_new_workable_sequences(example):
    """Arguments stay as they were, and one seed gives one series of results."""
    series = []
    for decoder in (decoder_for(example), decoder_for(example)):
        first, second = np.arange(11, dtype=np.int32), decoder.repair(IN_ORDER[::-1])
        made = [decoder.mutate(first), *(decoder.cross(first, second) for _ in range(9))]
        assert list(first) == IN_ORDER != list(made[0])
        assert all(decoder.line(sequence) for sequence in made)
        series.append(np.array(made).tolist())
    assert series[0] == series[1]


@pytest.mark.parametrize(
    "sequence",
    [[], [0, 1], [*range(1, 12)], [0] * 11, [-1, *range(1, 11)], np.arange(11.0), [IN_ORDER]],
)
def test_what_is_no_permutation_is_refused(example, sequence):
    """Compiled code never sees a bad index."""
    decoder = decoder_for(example)
    for method in (decoder.evaluate, decoder.line, decoder.repair, decoder.mutate):
        with pytest.raises(ValueError, match="each task index from 0 to 10 once"):
            method(sequence)


def test_an_unworkable_sequence_is_named(example):
    """The message gives the pair at fault and the remedy."""
    with pytest.raises(ValueError, match="index 1 before its predecessor 0; Decoder.repair"):
        decoder_for(example).evaluate([1, 0, *range(2, 11)])


@pytest.mark.parametrize(
    ("method", "question", "message"),
    [
        ("recursve", {}, "Did you mean 'recursive'"),
        ("recursive", {"layout": "u"}, "needs the straight layout"),
        ("recursive", {"robots": "limited"}, "unlimited robots"),
        ("recursive", {"objective": "stations", "max_cycle_time": 150}, "fixed number"),
    ],
)
def test_problems_that_the_decoders_do_not_cover(example, method, question, message):
    """They are refused, not decoded wrongly."""
    with pytest.raises(InputError, match=message):
        decoder_for(replace(example, counts=[1] * 4), method, **question)


def best_cycle(instance, sequence, robots):
    """By trying every cut."""
    times, cycles = instance.times[sequence], []
    for cuts in itertools.combinations_with_replacement(range(len(times) + 1), len(robots) - 1):
        parts = zip(np.split(times, cuts), robots, strict=True)
        cycles.append(max(part[:, robot].sum() for part, robot in parts))
    return min(cycles)


def test_given_robots_get_the_best_cut(example):
    """Also where some robots cannot do some tasks."""
    unable = np.random.default_rng(0).random(example.times.shape) < 0.25
    unable[:, 0] = False
    instance = replace(example, times=np.where(unable, np.inf, example.times))
    decoder, found = decoder_for(instance), []
    for _ in range(25):
        sequence, robots = decoder.random_sequence(), decoder.random_robots()
        found.append(decoder.evaluate(sequence, robots))
        assert found[-1] == best_cycle(instance, sequence, robots)
    assert min(found) < math.inf == max(found)


@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("objective", ["cycle_time", "energy", "cycle_time,energy,smoothness"])
@pytest.mark.parametrize("limit", [None, 190])
def test_limited_robots_and_fronts_agree_with_the_checker(example, layout, objective, limit):
    """With the robots given, and with them left to the decoder."""
    question = {"layout": layout, "objective": objective, "max_cycle_time": limit}
    decoder = decoder_for(replace(example, counts=[1, 2, 0, 1]), robots="limited", **question)
    lines = 0
    for turn in range(40):
        sequence, robots = decoder.random_sequence(), decoder.random_robots() if turn % 2 else None
        scores, line = decoder.evaluate(sequence, robots), decoder.line(sequence, robots)
        measured = [line.measures[name] if line else math.inf for name in objective.split(",")]
        assert np.atleast_1d(scores) == pytest.approx(measured)
        if line and robots is not None:
            assert [one.robot for one in line.stations] == [example.robots[r] for r in robots]
        lines += bool(line)
    assert lines == 40 or (limit and lines)


def test_counts_that_bind_nothing_cost_nothing(example):
    """On a straight line, the limited decoder then equals the unlimited one."""
    free, limited = (
        decoder_for(example),
        decoder_for(replace(example, counts=[9] * 4), robots="limited"),
    )
    for sequence in (free.random_sequence() for _ in range(30)):
        assert limited.evaluate(sequence) == free.evaluate(sequence)


@pytest.mark.parametrize(
    ("robots", "question", "message"),
    [
        ([0, 1, 2], {}, "4 robot indices from 0 to 3"),
        ([0, 1, 2, -1], {}, "4 robot indices"),
        ([0, 1, 2, 2], {"robots": "limited"}, "index 2 is used more than its count 1"),
        ([0, 1, 2, 3], {"objective": "efficiency"}, "dictates"),
        ([0, 1, 2, 3], {"method": "recursive"}, "chooses the robots itself"),
    ],
)
def test_robots_that_cannot_be_used_are_refused(example, robots, question, message):
    """Compiled code never sees a bad index."""
    with pytest.raises(ValueError, match=message):
        decoder_for(replace(example, counts=[1] * 4), **question).evaluate(IN_ORDER, robots)


def test_each_decoder_of_a_run_has_its_own_random_numbers(example):
    """The first one's are those of the first release."""
    run = Run(Problem.of(example), None, 0, Budget())
    drawn = [Decoder(run).random_sequence().tolist() for _ in range(3)]
    assert drawn[0] == [0, 4, 2, 3, 6, 8, 1, 5, 7, 9, 10]
    assert len(set(map(tuple, drawn))) == 3


def test_importing_it_does_not_import_numba():
    """Commands that solve nothing stay quick."""
    code = "import sys; from ralb.solvers import Decoder; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
