"""`auto`: our best method for each problem. A new kind of line adds its part here."""

from dataclasses import dataclass

from ..datasets.model.objectives import LINE_OBJECTIVES
from ..datasets.model.rules.features import FEATURES
from .problems.parameters import parameter
from .runs.algorithm import (
    Algorithm,
    refuses_extreme_times,
    refuses_limited_designs,
    refuses_plain_designs,
)
from .runs.composite import Deferred, composite


@dataclass(frozen=True)
class AutoParameters:
    megabytes: int = parameter(600, "memory for the beam and the proofs", low=10)


_PARTS = (
    Algorithm(
        "portfolio",
        "one objective on a textbook line",
        Deferred("search.portfolio:search"),
        threads=True,
        version="3",
        objectives=(*LINE_OBJECTIVES, "stations"),
        limited=True,
    ),
    Algorithm(
        "sweep",
        "a front on a textbook line",
        Deferred("sweep.sweep:search"),
        threads=True,
        version="3",
        objectives=(),
        fronts=True,
        limited=True,
    ),
    Algorithm(
        "factory",
        "a line with a factory's rules, or the least investment",
        Deferred("factory.search:search"),
        threads=True,
        objectives=(*LINE_OBJECTIVES, "stations", "investment"),
        fronts=True,
        limited=True,
        refuses=refuses_extreme_times,
        features=FEATURES,
    ),
    Algorithm(
        "takt",
        "the fewest or cheapest parallel machines that keep a takt",
        Deferred("parallel.takt.search:search"),
        layouts=("parallel",),
        objectives=("machines", "investment"),
        limited=True,
        refuses=refuses_plain_designs,
    ),
    Algorithm(
        "design",
        "a line of parallel machines",
        Deferred("parallel.auto:search"),
        layouts=("parallel",),
        objectives=("investment", "availability"),
        fronts=True,
        limited=True,
        refuses=refuses_limited_designs,
    ),
    Algorithm(
        "two_sided",
        "a two-sided line",
        Deferred("two_sided.search.portfolio:search"),
        threads=True,
        layouts=("two_sided",),
        objectives=("cycle_time", "stations", "energy"),
        limited=True,
    ),
)

ALGORITHMS = (
    composite(
        "auto",
        "our best method: annealing, beam search and proofs on one shared line",
        AutoParameters,
        _PARTS,
    ),
)
