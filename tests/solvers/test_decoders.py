"""The decoder class that users' algorithms call."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from paper_decoder import decoder_for

from ralb.datasets import InputError, load
from ralb.solvers import Algorithm, Decoder, solve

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
        ("consecutive", {"robots": "limited"}, "unlimited robots"),
        ("consecutive", {"objective": "cycle_time,energy"}, "one objective"),
        ("consecutive", {"objective": "stations", "max_cycle_time": 150}, "fixed number"),
    ],
)
def test_problems_that_the_decoders_do_not_cover(example, method, question, message):
    """They are refused, not decoded wrongly."""
    with pytest.raises(InputError, match=message):
        decoder_for(replace(example, counts=[1] * 4), method, **question)


def test_importing_it_does_not_import_numba():
    """Commands that solve nothing stay quick."""
    code = "import sys; from ralb.solvers import Decoder; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
