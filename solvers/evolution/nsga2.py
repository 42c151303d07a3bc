"""`nsga2`: NSGA-II on real genes, with simulated binary crossover and polynomial mutation."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel
from ..kernels.model import Floats, Ints
from ..kernels.rng import Rng, below, new_rng, random_bits, uniform
from ..problems.parameters import parameter
from ..runs.algorithm import Algorithm
from ..runs.run import Run
from ..sequences.scope import SCOPE
from .genomes.genome_pool import GenomePool, new_pool, rank, reflected
from .population import (
    EvolutionParameters,
    encoding_for,
    evaluate,
    generations,
    hand_in,
    refuses,
    trace,
)

_SPREADS = 4096  # a power of two


@dataclass(frozen=True)
class Nsga2Parameters(EvolutionParameters):
    crossover: float = parameter(0.9, "chance that two parents cross", low=0, high=1)
    mutation: float | None = parameter(
        None, "chance that a gene mutates; one over their number unless set", low=0, high=1
    )
    crossover_index: float = parameter(20.0, "the larger, the nearer the parents", low=0, high=1e3)
    mutation_index: float = parameter(20.0, "the larger, the smaller the change", low=0, high=1e3)


class Variation(NamedTuple):
    crossover: float
    spreads: Floats
    drawn: Floats  # scratch: a spread for each gene, padded to a multiple of four
    mutation: float
    mutation_index: float
    entrants: Ints  # the parents' places, shuffled as they are drawn


def search(run: Run) -> None:
    if not (encoding := encoding_for(run)):
        return
    params, size = run.params, run.params.population
    mutation = 1 / encoding.genes if params.mutation is None else params.mutation
    crossing = _spreads(params.crossover_index), np.zeros(-(-encoding.genes // 4) * 4)
    breeding = Variation(
        params.crossover, *crossing, mutation, params.mutation_index, np.arange(size)
    )
    rng = new_rng(run.seed, "nsga2")
    pool = new_pool(2 * size, encoding.genes, len(run.problem.objectives), run.seed)
    alive = evaluate(run, encoding, pool, pool.members[:size])
    rank(pool, alive)
    for _ in generations(run, size):
        trace(run, pool, alive)
        _breed(pool, breeding, rng)
        children = evaluate(run, encoding, pool, pool.members[size:])
        rank(pool, size + children)
    hand_in(run, encoding, pool, alive)


def _spreads(index: float) -> Floats:
    """The factors by which a gene's distance from its parents' mean changes, all equally likely.

    Half the genes do not cross. The others take a quantile of the spread, on either parent's side.
    """
    quarter = _SPREADS // 4
    chance = (np.arange(quarter) + 0.5) / quarter
    spread = np.where(chance <= 0.5, 2 * chance, 0.5 / (1 - chance)) ** (1 / (index + 1))
    return np.concatenate([np.ones(2 * quarter), spread, -spread])


@kernel
def _breed(pool: GenomePool, breeding: Variation, rng: Rng) -> None:
    """Fill the second half of the members with children of the first, which is ranked."""
    genomes, members, size = pool.genomes, pool.members, len(pool.members) // 2
    for at in range(size, 2 * size, 2):
        turn = 2 * (at - size)
        mother = genomes[members[_winner(breeding.entrants, turn, rng)]]
        father = genomes[members[_winner(breeding.entrants, turn + 2, rng)]]
        daughter, son = genomes[members[at]], genomes[members[min(at + 1, 2 * size - 1)]]
        # The first of the spreads is 1, which copies the parents.
        mask = len(breeding.spreads) - 1 if uniform(rng) < breeding.crossover else 0
        drawn, copies = breeding.drawn, True
        for gene in range(0, len(drawn), 4):  # four from one random number
            bits = np.int64(random_bits(rng))
            for part in range(4):
                pick = np.uint64(bits >> 16 * part & mask)
                drawn[np.uint64(gene + part)] = breeding.spreads[pick]
        for gene in range(len(mother)):
            spread = drawn[gene]
            mean, half = (mother[gene] + father[gene]) / 2, (mother[gene] - father[gene]) / 2
            daughter[gene] = reflected(mean + spread * half)
            son[gene] = reflected(mean - spread * half)
            copies &= (spread == 1) | (half == 0)
        _mutate(daughter, breeding, copies, rng)
        if at + 1 < 2 * size:
            _mutate(son, breeding, copies, rng)


@inline
def _winner(entrants: Ints, turn: int, rng: Rng) -> int:
    """The better of the next two parents in a shuffle, so that each enters two tournaments.

    The members are in the crowded-comparison order, so the better one is the earlier.
    """
    winner = len(entrants)
    for draw in range(turn, turn + 2):
        at = draw % len(entrants)
        other = at + below(rng, len(entrants) - at)
        entrants[at], entrants[other] = entrants[other], entrants[at]
        winner = min(winner, entrants[at])
    return winner


@inline
def _mutate(genome: Floats, breeding: Variation, copy: bool, rng: Rng) -> None:
    """The copy of a parent mutates in at least one gene, or its evaluation would be wasted."""
    gene = -1.0
    while breeding.mutation > 0:
        # The gap to the next gene that mutates is geometric.
        gene += 1 + np.floor(math.log(1 - uniform(rng)) / math.log1p(-breeding.mutation))
        if gene >= len(genome):
            if not copy:
                return
            gene = below(rng, len(genome))
        copy = False
        change = 1 - math.pow(uniform(rng), 1 / (breeding.mutation_index + 1))
        genome[int(gene)] = reflected(genome[int(gene)] + (change if below(rng, 2) else -change))


ALGORITHMS = (
    Algorithm(
        "nsga2",
        "non-dominated sorting genetic algorithm, for fronts",
        search,
        Nsga2Parameters,
        refuses=refuses,
        source="Deb, Pratap, Agarwal and Meyarivan (2002), as used by Dou and Zhao",
        **SCOPE,
    ),
)
