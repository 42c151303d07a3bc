"""Levitin, Rubinovitz and Shnits's genetic algorithm: steady-state GENITOR with cataclysms."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel
from ..kernels.model import Floats, Ints
from ..kernels.rng import uniform
from ..problems.parameters import parameter
from ..problems.problem import DICTATED_ROBOTS
from ..sequences.line_decoder import (
    UNFIT,
    Decoding,
    decode,
    equip,
    fitness_of,
    keep_record,
    write_positions,
)
from ..sequences.operators import (
    Sequencer,
    copy,
    fragment_crossover,
    random_fragment,
    random_sequence,
    reorder,
    swap_mutation,
    two_below,
)
from ..sequences.session import MAX_POPULATION, DecoderParameters, PaperSession, Session
from ..sequences.station_cuts import accumulate
from ..sequences.task_swaps import CutLine, exchange_pairs
from .method import method

_PAIRS_A_SECOND = 5e7  # fewer than the exchange looks at, even on a slow machine


@dataclass(frozen=True)
class GaParameters(DecoderParameters):
    """Those that section 3.2 recommends."""

    population: int = parameter(100, "IPS, the population's first size", low=2, high=MAX_POPULATION)
    cycles: int = parameter(50, "NCYC, the cycles if there is no budget", low=1)
    crossovers: int = parameter(3000, "NCRS, the most crossovers in a cycle", low=0)
    mutation: float = parameter(1.0, "pm, the mean swaps in an offspring", low=0, high=1000)
    survivors: int = parameter(1, "best solutions that outlive a cataclysm", low=0)
    exchange: bool = parameter(True, "whether pair exchanges improve each textbook line")


class Population(NamedTuple):
    """The members are the first `size[0]` rows."""

    sequences: Ints
    fitness: Floats
    signature: Ints  # equal for solutions that put each task at the same position
    size: Ints
    converged: Ints  # one flag


class Breeder(NamedTuple):
    """How offspring are made, and room for one."""

    mutation: float
    exchange: bool
    refit: bool  # the objective dictates the robots, so they must follow an exchange
    seconds_left: Floats
    child: Ints
    exchanged: Ints  # the child after its exchanges
    position: Ints


def search(session: Session) -> None:
    """Steps G1 to G5 in each cycle, and a cataclysm after it."""
    params = session.run.params
    count, refit = params.population, session.run.problem.objective in DICTATED_ROBOTS
    population = new_population(session.new_sequences(count))
    room = session.new_sequences(3)
    breeder = Breeder(params.mutation, params.exchange, refit, session.seconds_left, *room)
    with session.until_budget_ends():
        for _ in session.iterations(params.cycles):
            cataclysm(population, min(params.survivors, count - 1))
            _add(session, breeder, population, count - int(population.size[0]), bred=False)
            _add(session, breeder, population, params.crossovers, bred=True)


def _add(session: Any, breeder: Breeder, population: Population, count: int, bred: bool) -> None:
    """So many solutions, or fewer if the population converges."""
    state = session.sequencer, breeder, population, bred
    if isinstance(session, PaperSession):
        arguments = session.decoding, *state
        session.each_evaluation(_add_offspring, count, *arguments, until=population.converged)
        return

    def add_one(_: int) -> None:
        _make_child(*state)
        fitness = session.fitness(breeder.child)
        admit(population, breeder.child, fitness, session.signature, bred)

    session.each_one(add_one, count, until=population.converged)


def new_population(sequences: Ints) -> Population:
    """An empty population, with these rows as its room."""
    count, size = len(sequences), np.zeros(1, dtype=np.int64)
    signature = np.zeros(count, dtype=np.int64)
    return Population(sequences, np.zeros(count), signature, size, np.zeros(1, dtype=bool))


def cataclysm(population: Population, survivors: int) -> None:
    """Remove all but the best members."""
    best = np.argsort(population.fitness[: population.size[0]], kind="stable")[:survivors]
    for column in (population.sequences, population.fitness, population.signature):
        column[: len(best)] = column[best]
    population.size[0], population.converged[0] = len(best), False


@kernel
def _add_offspring(
    decoding: Decoding,
    sequencer: Sequencer,
    breeder: Breeder,
    population: Population,
    bred: bool,
    start: int,
    stop: int,
) -> int:
    """Add random solutions (G1) or bred ones (G2 to G5), until a record or convergence."""
    child, record = breeder.child, decoding.record[0]
    for step in range(start, stop):
        _make_child(sequencer, breeder, population, bred)
        fitness, signature = _evaluate(decoding, sequencer, breeder)
        admit(population, child, fitness, signature, bred)
        if decoding.record[0] < record or population.converged[0]:
            return step + 1
    return stop


@kernel
def _make_child(sequencer: Sequencer, breeder: Breeder, population: Population, bred: bool) -> None:
    rng, child = sequencer.rng, breeder.child
    if not bred:
        random_sequence(sequencer, child)
        return
    first, second = two_below(rng, population.size[0])
    mother, father = population.sequences[first], population.sequences[second]
    left, right = random_fragment(rng, len(child))
    fragment_crossover(sequencer, mother, father, left, right, child)
    for _ in range(int(breeder.mutation + uniform(rng))):
        swap_mutation(sequencer, child)


@inline
def _evaluate(decoding: Decoding, sequencer: Sequencer, breeder: Breeder) -> tuple[float, int]:
    """Decode and improve the child (2.3). Returns its fitness and its signature."""
    model, start, child = decoding.model, decoding.cutter.start, breeder.child
    exchanged, position = breeder.exchanged, breeder.position
    fitness = decode(decoding, child)
    keep_record(decoding, child, fitness)
    if fitness > 2 * UNFIT:  # it has no line at all, not just one that is too slow
        return fitness, _signature(child)
    write_positions(start, child, position)
    signature = _signature(position)
    copy(child, exchanged)
    robot, station_time = decoding.robot, decoding.station_time
    line = CutLine(exchanged, start, robot, position, station_time)
    if breeder.exchange and exchange_pairs(model, line, _PAIRS_A_SECOND * breeder.seconds_left[0]):
        reorder(sequencer, exchanged)
        if breeder.refit:
            accumulate(model.times, exchanged, decoding.cutter.time_sums)
            equip(decoding)
        improved = fitness_of(model, station_time, robot)
        if improved <= fitness:
            copy(exchanged, child)
            keep_record(decoding, child, improved)
            return improved, _signature(position)
    return fitness, signature


@inline
def _signature(values: Ints) -> int:
    digest = 0
    for value in values:
        digest = (digest ^ (digest >> 29) ^ value) * 0x2545F4914F6CDD1D + 1
    return digest


@kernel
def admit(population: Population, child: Ints, fitness: float, signature: int, bred: bool) -> None:
    """G5: a bred solution must displace the worst one, and no solution joins its equivalent."""
    size, worst, known = population.size[0], 0, False
    for member in range(size):
        known |= population.signature[member] == signature
        if population.fitness[member] > population.fitness[worst]:
            worst = member
    if bred:
        if fitness >= population.fitness[worst]:
            return
        known = known and population.signature[worst] != signature
        size -= 1
        copy(population.sequences[size], population.sequences[worst])
        population.fitness[worst] = population.fitness[size]
        population.signature[worst] = population.signature[size]
    if not known:
        copy(child, population.sequences[size])
        population.fitness[size], population.signature[size] = fitness, signature
        size += 1
    population.size[0] = size
    if bred:
        level = True
        for member in range(size):
            level &= population.fitness[member] == population.fitness[0]
        population.converged[0] = level


ALGORITHMS = [
    method(
        "ga",
        "steady-state genetic algorithm with pair exchanges",
        search,
        GaParameters,
        source="Levitin, Rubinovitz and Shnits 2006, Eur. J. Oper. Res. 168",
    )
]
