"""What NSGA-II and the MOPSO share: the encodings, the budget, and handing in the front."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Protocol

from ...datasets.model.objectives import DESIGN_MEASURES
from ..fronts.limits import out_of_time
from ..kernels import clock
from ..kernels.model import Ints
from ..parallel.model import why_infeasible
from ..problems.line import Assignment
from ..problems.parameters import parameter
from ..problems.problem import Problem
from ..runs.algorithm import refuses_extreme_times
from ..runs.run import Run
from ..sequences.scope import is_serial
from .genomes.design_genes import DesignGenes
from .genomes.genome_pool import SCORES, VIOLATION, GenomePool, rank
from .genomes.line_genes import LineGenes

_SLICE = 4_000_000  # of an encoding's effort; a few milliseconds
_MOST_GENES = 30_000_000  # in a population; the pool takes up to 40 bytes for each


class Encoding(Protocol):
    """A genome is `genes` numbers from 0 to 1.

    In a swarm the first `flown` follow Eq. 2, the next `mutated` mutate, and the rest are redrawn.
    """

    genes: int
    flown: int
    mutated: int
    effort: int  # roughly the steps that decoding one genome takes

    def decode(self, pool: GenomePool, slots: Ints) -> None:
        """Fill in the violation and the scores of these slots."""

    def last_line(self) -> Assignment:
        """The line of the last genome decoded."""


@dataclass(frozen=True)
class EvolutionParameters:
    population: int = parameter(100, "genomes", low=2, high=10_000)
    generations: int = parameter(1000, "generations, where there is no budget", low=1)
    machine_type: str = parameter(
        "cheapest",
        "in a plain line design: Dou's cheapest type for a station, or any that can serve it",
        choices=("cheapest", "any"),
    )


def refuses(problem: Problem, params: EvolutionParameters) -> str | None:
    if params.population * (len(problem.instance.tasks) + problem.stations) > _MOST_GENES / 2:
        return f"cannot hold a population of {params.population:,} lines of this size in memory"
    return refuses_extreme_times(problem, params)


def encoding_for(run: Run) -> Encoding | None:
    """The layout's encoding; None, with the reason given to the run, if no line can exist."""
    problem = run.problem
    if problem.is_front and is_serial(problem):
        return LineGenes(problem)
    if problem.objectives != DESIGN_MEASURES or problem.features or problem.limited:
        with clock.paused:  # the parts are loaded only when a run needs them
            from .genomes.sequence_genes import SequenceGenes
        return SequenceGenes(run)
    if reason := why_infeasible(problem):
        run.prove_infeasible(reason)
        return None
    return DesignGenes(problem, run.params.machine_type == "any")


def generations(run: Run, lines: int) -> Iterator[int]:
    """Count the generations after the first: as many as the budget allows, or the parameter."""
    for generation in count(1) if run.budget else range(1, run.params.generations):
        if out_of_time(run, lines):
            return
        yield generation


def evaluate(run: Run, encoding: Encoding, pool: GenomePool, slots: Ints) -> int:
    """Decode as many of the slots as the budget allows, at least one, and say how many."""
    step, done = max(1, _SLICE // encoding.effort), 0
    while done < len(slots) and not (done and run.out_of_budget):
        part = slots[done : done + max(1, min(step, run.evaluations_left))]
        run.evaluations += len(part)
        encoding.decode(pool, part)
        done += len(part)
    return done


def trace(run: Run, pool: GenomePool, size: int) -> None:
    """Tell the run the front so far, which is among the first `size` members."""
    if run.problem.is_front:
        marks = pool.marks[pool.members[:size]]
        run.trace_front(marks[marks[:, VIOLATION] == 0, SCORES:])


def hand_in(run: Run, encoding: Encoding, pool: GenomePool, size: int) -> None:
    """Offer the feasible, non-dominated lines among the first `size` members."""
    for at in range(rank(pool, size)):
        if not pool.marks[pool.members[at], VIOLATION]:
            encoding.decode(pool, pool.members[at : at + 1])
            run.offer_front([encoding.last_line()])
