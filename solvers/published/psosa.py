"""Hu, Wang, Zhang and Shi's discrete swarm, with Metropolis acceptance of its bests."""

import math
from dataclasses import dataclass

import numpy as np

from ..kernels.jit import kernel
from ..kernels.model import Floats, Ints
from ..kernels.rng import Rng, uniform
from ..problems.parameters import parameter
from ..sequences.line_decoder import UNFIT
from ..sequences.operators import (
    Sequencer,
    copy,
    fragment_crossover,
    is_workable,
    random_cut,
    two_below,
)
from ..sequences.session import MAX_POPULATION, DecoderParameters, Session
from .method import method


@dataclass(frozen=True)
class PsosaParameters(DecoderParameters):
    """Those of the paper's experiment."""

    population: int = parameter(20, "particles", low=1, high=MAX_POPULATION)
    iterations: int = parameter(800, "iterations, if there is no budget", low=1)
    w: float = parameter(0.5, "chance of a random swap", low=0, high=1)
    c1: float = parameter(0.8, "chance of a crossover with the particle's best", low=0, high=1)
    c2: float = parameter(0.8, "chance of a crossover with the swarm's best", low=0, high=1)
    metropolis: bool = parameter(True, "whether a best may give way to a worse position")
    acceptance: float = parameter(
        0.2, "first chance of accepting twice the best fitness", low=1e-300, high=0.999999
    )
    cooling: float = parameter(0.8, "factor on the temperature in each iteration", low=0, high=1)


def search(session: Session) -> None:
    """Eq. 7 moves the particles; Eq. 11 and 12 update the bests."""
    params = session.run.params
    count, rng = params.population, session.sequencer.rng
    fitness, chances = np.zeros(count), (params.w, params.c1, params.c2)
    best, best_fitness = session.new_sequences(count), np.full(count, np.inf)
    leader, leader_fitness = session.new_sequences(1), np.full(1, np.inf)
    scratch, first_temperature = session.new_sequences(2), 0.0

    def update_bests(temperature: float) -> None:
        session.each(accept, count, rng, temperature, position, fitness, best, best_fitness)
        row = fitness.argmin()
        accept(rng, temperature, position[row:], fitness[row:], leader, leader_fitness, 0, 1)

    with session.until_budget_ends():
        position = session.random_sequences(count)
        session.evaluate(position, fitness)
        update_bests(0.0)
        for elapsed in session.iterations(params.iterations):
            if params.metropolis and not first_temperature and leader_fitness[0] < UNFIT:
                first_temperature = -abs(leader_fitness[0]) / math.log(params.acceptance)
            session.each(_move, count, session.sequencer, position, best, leader, scratch, chances)
            session.evaluate(position, fitness)
            update_bests(first_temperature * params.cooling ** (elapsed * params.iterations))


@kernel
def _move(
    sequencer: Sequencer,
    position: Ints,
    best: Ints,
    leader: Ints,
    scratch: Ints,
    chances: tuple[float, float, float],
    start: int,
    stop: int,
) -> None:
    """Eq. 8 to 10. A particle whose new position breaks precedence stays where it is."""
    rng, size = sequencer.rng, position.shape[1]
    w, c1, c2 = chances
    for particle in range(start, stop):
        new, spare = scratch[0], scratch[1]
        copy(position[particle], new)
        if uniform(rng) < w:
            a, b = two_below(rng, size)
            new[a], new[b] = new[b], new[a]
        for guide, chance in ((best[particle], c1), (leader[0], c2)):
            if uniform(rng) < chance:
                fragment_crossover(sequencer, new, guide, random_cut(rng, size), size, spare)
                new, spare = spare, new
        if is_workable(sequencer, new):
            copy(new, position[particle])


@kernel
def accept(
    rng: Rng,
    temperature: float,
    position: Ints,
    fitness: Floats,
    best: Ints,
    best_fitness: Floats,
    start: int,
    stop: int,
) -> None:
    """A fitter position becomes the best; any other does with chance exp(-worsening / T)."""
    for row in range(start, stop):
        worsening = fitness[row] - best_fitness[row]
        if worsening < 0 or (temperature > 0 and uniform(rng) < math.exp(-worsening / temperature)):
            copy(position[row], best[row])
            best_fitness[row] = fitness[row]


ALGORITHMS = [
    method(
        "psosa",
        "discrete swarm with Metropolis acceptance",
        search,
        PsosaParameters,
        source="Hu, Wang, Zhang and Shi, A Novel Assembly Line Balancing Optimization Algorithm "
        "based on PSOSA",
    )
]
