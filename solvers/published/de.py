"""Differential evolution on task sequences (Nilakantan's thesis, 7.1.2.1)."""

from dataclasses import dataclass

import numpy as np

from ..kernels.jit import inline, kernel
from ..kernels.model import Ints
from ..kernels.rng import Rng, below, uniform
from ..problems.parameters import parameter
from ..sequences.operators import Sequencer, copy, order_crossover, random_fragment
from ..sequences.priorities import first_population
from ..sequences.session import MAX_POPULATION, DecoderParameters, Session, keep_fitter
from ..sequences.task_shifts import improve_best_line
from .method import method
from .velocities import difference, move, scale


@dataclass(frozen=True)
class DeParameters(DecoderParameters):
    """Table 7.2."""

    population: int = parameter(25, "target vectors", low=4, high=MAX_POPULATION)
    iterations: int = parameter(30, "generations, if there is no budget", low=0)
    f: float = parameter(0.5, "mutation factor: the share of a difference that is added", low=0)
    cr: float = parameter(0.9, "crossover rate", low=0, high=1)
    exchange_rounds: int = parameter(0, "rounds of shifts in the final textbook line", low=0)


def search(session: Session) -> None:
    """Mutation, crossover and selection, a generation at a time."""
    params = session.run.params
    count = params.population
    trials, trial_fitness = session.new_sequences(count), np.zeros(count)
    scratch = session.new_sequences(1)[0], np.zeros((session.size, 2), dtype=np.int32)
    with session.until_budget_ends():
        targets, fitness = first_population(session, count)
        for _ in session.iterations(params.iterations):
            rates = params.f, params.cr
            session.each(_make_trials, count, session.sequencer, targets, trials, *scratch, *rates)
            session.evaluate(trials, trial_fitness)
            session.each(keep_fitter, count, trials, trial_fitness, targets, fitness)
    improve_best_line(session, params.exchange_rounds)


@kernel
def _make_trials(
    sequencer: Sequencer,
    targets: Ints,
    trials: Ints,
    donor: Ints,
    pairs: Ints,
    f: float,
    cr: float,
    start: int,
    stop: int,
) -> None:
    """The donor is x1 + F (x2 - x3), by Eq. 7.2."""
    rng = sequencer.rng
    for row in range(start, stop):
        x1 = _other(rng, len(targets), row, row, row)
        x2 = _other(rng, len(targets), row, x1, x1)
        x3 = _other(rng, len(targets), row, x1, x2)
        length = scale(rng, pairs, difference(sequencer, targets[x2], targets[x3], pairs), f)
        copy(targets[x1], donor)
        move(sequencer, donor, pairs, length)
        if uniform(rng) < cr:
            first, beyond = random_fragment(rng, len(donor))
            order_crossover(sequencer, donor, targets[row], first, beyond, trials[row])
        else:
            copy(donor, trials[row])


@inline
def _other(rng: Rng, count: int, a: int, b: int, c: int) -> int:
    """A random row that is none of the three."""
    while True:
        row = below(rng, count)
        if row not in (a, b, c):
            return row


ALGORITHMS = [
    method(
        "de",
        "differential evolution on task sequences",
        search,
        DeParameters,
        source="Nilakantan 2015 thesis, 7.1.2",
    )
]
