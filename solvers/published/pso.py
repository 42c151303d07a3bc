"""The eight swarms of Nilakantan's thesis, chapter 5: one loop and their differences."""

import cmath
from dataclasses import dataclass

from ..problems.parameters import parameter
from ..sequences.session import MAX_POPULATION, DecoderParameters, Session
from ..sequences.task_shifts import improve_best_line
from .hybrids import abandon_nests, breed, lay_egg
from .method import method
from .swarm import Coefficients, first_swarm, fly, remember

_OWN_PULL = "pull towards the particle's own best"
_SWARM_PULL = "pull towards the swarm's best"


def search(session: Session) -> None:
    """Figures 5.1, 5.10 and 5.11."""
    params = session.run.params
    count = params.population
    with session.until_budget_ends():
        swarm = first_swarm(session, count, params.velocity_pairs)
        for elapsed in session.iterations(params.iterations):
            if isinstance(params, Cuckoo):
                lay_egg(session, swarm)
            leader = swarm.best[swarm.best_fitness.argmin()]
            session.each(fly, count, session.sequencer, swarm, leader, params.at(elapsed))
            session.evaluate(swarm.position, swarm.fitness)
            for _ in range(params.breedings if isinstance(params, Breeding) else 0):
                breed(session, swarm)
            remember(session, swarm)
            if isinstance(params, Cuckoo):
                abandon_nests(session, swarm, _between(params.pa_max, params.pa_min, elapsed))
    improve_best_line(session, params.exchange_rounds)


def constriction(c1: float, c2: float) -> float:
    """Eq. 5.20. Up to c1 + c2 = 4 the root is imaginary, and the modulus makes the factor 1."""
    phi = c1 + c2
    return 2 / abs(2 - phi - cmath.sqrt(phi * (phi - 4)))


def _between(first: float, last: float, elapsed: float) -> float:
    return first + (last - first) * elapsed


@dataclass(frozen=True)
class Common(DecoderParameters):
    """What all the swarms have. Each adds `at(elapsed)`, its coefficients over the run."""

    population: int = parameter(25, "particles", low=2, high=MAX_POPULATION)
    iterations: int = parameter(25, "iterations, if there is no budget", low=0)
    velocity_pairs: int | None = parameter(
        None, "most swaps in a velocity; by default from the number of tasks", low=1
    )
    exchange_rounds: int = parameter(25, "rounds of shifts in the final textbook line", low=0)


@dataclass(frozen=True)
class Standard(Common):
    """Eq. 5.1."""

    c1: float = parameter(1.0, "share of its velocity that a particle keeps", low=0)
    c2: float = parameter(2.0, _OWN_PULL, low=0)
    c3: float = parameter(2.0, _SWARM_PULL, low=0)

    def at(self, elapsed: float) -> Coefficients:
        return Coefficients(self.c1, self.c2, self.c3)


@dataclass(frozen=True)
class Inertia(Common):
    """Eq. 5.18."""

    w: float = parameter(0.6, "inertia weight", low=0)
    c1: float = parameter(1.0, _OWN_PULL, low=0)
    c2: float = parameter(2.0, _SWARM_PULL, low=0)

    def at(self, elapsed: float) -> Coefficients:
        return Coefficients(self.w, self.c1, self.c2)


@dataclass(frozen=True)
class Constricted(Common):
    """Eq. 5.19."""

    c1: float = parameter(2.4, _OWN_PULL, low=0, high=1e6)
    c2: float = parameter(1.7, _SWARM_PULL, low=0, high=1e6)

    def at(self, elapsed: float) -> Coefficients:
        return Coefficients(1.0, self.c1, self.c2, constriction(self.c1, self.c2))


@dataclass(frozen=True)
class VaryingInertia(Common):
    """Eq. 5.21."""

    w_max: float = parameter(0.9, "inertia weight at the start", low=0)
    w_min: float = parameter(0.4, "inertia weight at the end", low=0)
    c1: float = parameter(1.0, _OWN_PULL, low=0)
    c2: float = parameter(2.0, _SWARM_PULL, low=0)

    def at(self, elapsed: float) -> Coefficients:
        return Coefficients(_between(self.w_max, self.w_min, elapsed), self.c1, self.c2)


@dataclass(frozen=True)
class VaryingPull(Common):
    """Eq. 5.22 and 5.23."""

    c1_initial: float = parameter(2.5, f"{_OWN_PULL} at the start", low=0, high=1e6)
    c1_final: float = parameter(0.5, f"{_OWN_PULL} at the end", low=0, high=1e6)
    c2_initial: float = parameter(0.5, f"{_SWARM_PULL} at the start", low=0, high=1e6)
    c2_final: float = parameter(2.5, f"{_SWARM_PULL} at the end", low=0, high=1e6)

    def at(self, elapsed: float) -> Coefficients:
        c1 = _between(self.c1_initial, self.c1_final, elapsed)
        c2 = _between(self.c2_initial, self.c2_final, elapsed)
        return Coefficients(1.0, c1, c2, constriction(c1, c2))


@dataclass(frozen=True)
class Breeding:
    """Section 5.2.3."""

    breedings: int = parameter(1, "pairs of particles that breed in each iteration", low=0)


@dataclass(frozen=True)
class BreedingInertia(Breeding, Inertia):
    """HPSO-W."""


@dataclass(frozen=True)
class BreedingConstricted(Breeding, Constricted):
    """HPSO-C."""


@dataclass(frozen=True)
class Cuckoo(Standard):
    """Section 5.2.4 and Eq. 5.28."""

    iterations: int = parameter(30, "iterations, if there is no budget", low=0)
    pa_max: float = parameter(0.8, "share of nests abandoned at the start", low=0, high=1)
    pa_min: float = parameter(0.1, "share of nests abandoned at the end", low=0, high=1)


ALGORITHMS = [
    method(name, summary, search, kind, source=f"Nilakantan 2015 thesis, {section}")
    for name, summary, kind, section in (
        ("pso", "particle swarm on task sequences", Standard, "5.1"),
        ("pso-w", "swarm with an inertia weight", Inertia, "5.2.1"),
        ("pso-c", "swarm with a constriction factor", Constricted, "5.2.1"),
        ("pso-tviw", "swarm with a falling inertia weight", VaryingInertia, "5.2.2"),
        ("pso-tvac", "swarm with time-varying acceleration", VaryingPull, "5.2.2"),
        ("hpso-w", "pso-w with breeding", BreedingInertia, "5.2.3"),
        ("hpso-c", "pso-c with breeding", BreedingConstricted, "5.2.3"),
        ("cs-pso", "swarm with cuckoo search", Cuckoo, "5.2.4"),
    )
]
