"""`exact`: the searches that end in a proof. A new kind of line adds its part here."""

from dataclasses import dataclass

from ..datasets.model.objectives import LINE_OBJECTIVES
from ..datasets.model.rules.features import FEATURES
from .problems.parameters import parameter
from .problems.problem import Problem
from .runs.algorithm import (
    Algorithm,
    refuses_extreme_times,
    refuses_limited_designs,
    refuses_plain_designs,
)
from .runs.composite import Deferred, composite


@dataclass(frozen=True)
class ExactParameters:
    megabytes: int = parameter(2000, "memory; the proof is given up beyond it", low=1)


def _refuses_fronts(problem: Problem, params: object) -> str | None:
    return "finds fronts of parallel lines only" if problem.is_front else None


def _refuses_textbook_questions(problem: Problem, params: object) -> str | None:
    """With no rules, the reasons are those of the textbook part."""
    if problem.features or "investment" in problem.objectives:
        return refuses_extreme_times(problem, params)
    return _PARTS[0].why_unsupported(problem, params)


_PARTS: tuple[Algorithm, ...] = (
    Algorithm(
        "prover",
        "branch, bound and remember on a textbook line",
        Deferred("search.portfolio:prove"),
        threads=True,
        version="3",
        objectives=("cycle_time", "stations"),
        fronts=True,
        limited=True,
        refuses=_refuses_fronts,
    ),
    Algorithm(
        "takt",
        "the fewest or cheapest parallel machines that keep a takt",
        Deferred("parallel.takt.search:prove"),
        layouts=("parallel",),
        objectives=("machines", "investment"),
        limited=True,
        refuses=refuses_plain_designs,
    ),
    Algorithm(
        "factory",
        "a search station by station, for a factory's rules or the least investment",
        Deferred("factory.search:prove"),
        objectives=(*LINE_OBJECTIVES, "stations", "investment"),
        fronts=True,
        limited=True,
        refuses=_refuses_textbook_questions,
        features=FEATURES,
    ),
    Algorithm(
        "programme",
        "a dynamic programme for a line of parallel machines",
        Deferred("parallel.exact:search"),
        layouts=("parallel",),
        objectives=("investment", "availability"),
        fronts=True,
        limited=True,
        refuses=refuses_limited_designs,
    ),
)

ALGORITHMS = (
    composite(
        "exact",
        "branch, bound and remember; for line design, a dynamic programme",
        ExactParameters,
        _PARTS,
    ),
)
