"""`mopso`: Dou and Zhao's swarm, with an external archive from which a roulette draws leaders.

The pool's slots hold the particles, then their personal bests, then room for two archives.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Floats
from ..kernels.rng import Rng, below, new_rng, uniform
from ..problems.parameters import parameter
from ..runs.algorithm import Algorithm
from ..runs.run import Run
from ..sequences.scope import SCOPE
from .genomes.genome_pool import CROWDING, GenomePool, dominates, new_pool, rank, reflected
from .population import (
    EvolutionParameters,
    encoding_for,
    evaluate,
    generations,
    hand_in,
    refuses,
    trace,
)


@dataclass(frozen=True)
class MopsoParameters(EvolutionParameters):
    population: int = parameter(30, "particles", low=2, high=10_000)
    archive: int | None = parameter(
        None, "most lines in the archive; as many as particles unless set", low=2, high=10_000
    )
    c1: float = parameter(2.0, "pull towards a particle's own best", low=0, high=100)
    c2: float = parameter(2.0, "pull towards its leader", low=0, high=100)
    inertia: float = parameter(0.9, "share of its velocity that a particle keeps", low=0, high=100)
    max_velocity: float = parameter(
        0.5, "largest step, as a share of a gene's range", low=0, high=1
    )


class FrontSwarm(NamedTuple):
    velocity: Floats  # [particle, flown gene]
    mutated: int
    c1: float
    c2: float
    inertia: float
    max_velocity: float
    wheel: Floats  # the archive's running sum of fitness


def search(run: Run) -> None:
    if not (encoding := encoding_for(run)):
        return
    params, size = run.params, run.params.population
    most, rng = params.archive or size, new_rng(run.seed, "mopso")
    pool = new_pool(3 * size + most, encoding.genes, len(run.problem.objectives), run.seed)
    particles = pool.members[:size]
    pool = pool._replace(members=pool.members[2 * size :])
    pulls = (params.c1, params.c2, params.inertia, params.max_velocity)
    swarm = FrontSwarm(np.zeros((size, encoding.flown)), encoding.mutated, *pulls, np.zeros(most))

    moved = evaluate(run, encoding, pool, particles)
    pool.genomes[size : 2 * size], pool.marks[size : 2 * size] = (
        pool.genomes[:size],
        pool.marks[:size],
    )
    archived = _remember(pool, swarm, rng, moved, 0)
    for _ in generations(run, most):
        trace(run, pool, archived)
        _fly(pool, swarm, rng, archived)
        moved = evaluate(run, encoding, pool, particles)
        archived = _remember(pool, swarm, rng, moved, archived)
    hand_in(run, encoding, pool, archived)


@kernel
def _fly(pool: GenomePool, swarm: FrontSwarm, rng: Rng, archived: int) -> None:
    """Move each particle by Eq. 2, mutate its stations, and draw its machines anew."""
    size, flown = swarm.velocity.shape
    _weigh(pool, swarm.wheel[:archived])
    for particle in range(size):
        spin, place = uniform(rng) * swarm.wheel[archived - 1], 0
        while place < archived - 1 and swarm.wheel[place] <= spin:
            place += 1
        genome, velocity = pool.genomes[particle], swarm.velocity[particle]
        best, leader = pool.genomes[size + particle], pool.genomes[pool.members[place]]
        for gene in range(flown):
            step = swarm.inertia * velocity[gene]
            step += swarm.c1 * uniform(rng) * (best[gene] - genome[gene])
            step += swarm.c2 * uniform(rng) * (leader[gene] - genome[gene])
            velocity[gene] = min(max(step, -swarm.max_velocity), swarm.max_velocity)
            genome[gene] = reflected(genome[gene] + velocity[gene])
        if swarm.mutated:
            genome[flown + below(rng, swarm.mutated)] = uniform(rng)
        for gene in range(flown + swarm.mutated, len(genome)):
            genome[gene] = uniform(rng)


@inline
def _weigh(pool: GenomePool, wheel: Floats) -> None:
    """Fitness is the crowding distance; an end of the front gets twice the largest finite one."""
    largest = total = 0.0
    for slot in pool.members[: len(wheel)]:
        if pool.marks[slot, CROWDING] > -math.inf:
            largest = max(largest, -pool.marks[slot, CROWDING])
    for place in range(len(wheel)):
        total += min(-pool.marks[pool.members[place], CROWDING], 2 * largest if largest else 1.0)
        wheel[place] = total


@kernel
def _remember(pool: GenomePool, swarm: FrontSwarm, rng: Rng, moved: int, archived: int) -> int:
    """Update the personal bests and the archive, and return the archive's size."""
    size = len(swarm.velocity)
    for particle in range(moved):
        best = size + particle
        better = dominates(pool.marks, particle, best, False)
        if better or (not dominates(pool.marks, best, particle, False) and below(rng, 2)):
            _copy(pool, particle, best)
        _copy(pool, particle, pool.members[archived + particle])
    archived = rank(pool, archived + moved)
    if archived > len(swarm.wheel):
        return rank(pool, len(swarm.wheel))  # which updates the crowding distances
    return archived


@routine
def _copy(pool: GenomePool, source: int, target: int) -> None:
    for gene in range(pool.genomes.shape[1]):
        pool.genomes[target, gene] = pool.genomes[source, gene]
    for column in range(pool.marks.shape[1]):
        pool.marks[target, column] = pool.marks[source, column]


ALGORITHMS = (
    Algorithm(
        "mopso",
        "multi-objective particle swarm with an external archive, for fronts",
        search,
        MopsoParameters,
        refuses=refuses,
        source="Dou and Zhao, on assembly line design with station paralleling",
        **SCOPE,
    ),
)
