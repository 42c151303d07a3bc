"""`auto`, `exact` and `anneal`: the one search, with all its members or with some."""

from dataclasses import dataclass
from functools import partial
from importlib import import_module

from ..datasets.model.objectives import AMOUNT_KINDS, FUNCTION, LINE_OBJECTIVES
from ..datasets.model.rules.features import FEATURES, QUESTION_FEATURES
from .kernels import clock
from .problems.parameters import parameter
from .runs.algorithm import Algorithm, refuses_extreme_times
from .runs.run import Run


@dataclass(frozen=True)
class AutoParameters:
    megabytes: int = parameter(600, "memory for the beam and the proofs", low=10)


@dataclass(frozen=True)
class ExactParameters:
    megabytes: int = parameter(2000, "memory; the proof is given up beyond it", low=1)


@dataclass(frozen=True)
class AnnealParameters:
    heat: float = parameter(1.0, "a factor on all temperatures", low=1e-3, high=1e3)
    sweeps: int = parameter(150, "proposals in a long round, per task squared", low=1, high=10**9)


def _search(name: str, run: Run) -> None:
    with clock.paused:  # its kernels are loaded only when a run needs them
        portfolio = import_module(".portfolio", __package__)
    portfolio.search(run, name)


def _algorithm(name: str, summary: str, parameters: type, version: str) -> Algorithm:
    is_auto = name == "auto"
    return Algorithm(
        name,
        summary,
        partial(_search, name),
        parameters,
        version,
        layouts=("straight", "u", "parallel", "two_sided"),
        objectives=(
            *LINE_OBJECTIVES,
            "stations",
            "investment",
            "machines",
            "moves",
            "availability",
            *AMOUNT_KINDS,
            *["throughput", FUNCTION] * is_auto,
        ),
        fronts=True,
        limited=True,
        refuses=refuses_extreme_times,
        features=(*FEATURES, *(one for one in QUESTION_FEATURES if one != "functions" or is_auto)),
        threads=True,
    )


ALGORITHMS = (
    _algorithm(
        "auto",
        "our best method: annealing, beam search and proofs on one shared line",
        AutoParameters,
        "4",
    ),
    _algorithm(
        "exact", "the same with the proofs first: branch, bound and remember", ExactParameters, "4"
    ),
    _algorithm("anneal", "simulated annealing alone", AnnealParameters, "2"),
)
