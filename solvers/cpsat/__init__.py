"""`cpsat`: OR-Tools' CP-SAT on one thread. It is our peer, and a second opinion on proofs."""

from dataclasses import dataclass
from importlib.util import find_spec

from ...datasets.model.objectives import AMOUNT_KINDS
from ...datasets.model.rules.features import FEATURES
from ..kernels import clock
from ..problems.parameters import parameter
from ..problems.problem import Problem
from ..runs.algorithm import Algorithm
from ..runs.run import Run

_MOST_TERMS = 10_000_000  # tasks x stations x robots; the model would fill gigabytes
_MOST_PAIRS = 100_000  # tasks x tasks, for each model; a pair has several constraints


@dataclass(frozen=True)
class CpSatParameters:
    effort: float = parameter(
        20.0, "CP-SAT's deterministic seconds, for a run with no budget", low=0.001
    )


def _refuses(problem: Problem, params: object) -> str | None:
    if find_spec("ortools") is None:
        return "needs OR-Tools: install the cpsat extra (in the checkout, pip install '.[cpsat]')"
    instance = problem.instance
    models, each = (len(instance.models.names), " x models") if instance.models else (1, "")
    ordered = instance.setups or (instance.models and problem.shape.sides)
    most = _MOST_TERMS // (10 if ordered else 1)
    if instance.times.size * problem.stations * models > most:
        return f"takes at most {most:,} tasks x stations x robots{each}"
    if ordered and len(instance.tasks) ** 2 * models > _MOST_PAIRS:
        cause = "setups or tool changes" if instance.setups else "models on two sides"
        return f"takes at most {_MOST_PAIRS:,} tasks x tasks{each} with {cause}"
    return None


def _search(run: Run) -> None:
    with clock.paused:  # OR-Tools is an extra, and slow to import
        from .solving import search
    search(run)


ALGORITHMS = (
    Algorithm(
        "cpsat",
        "the thesis's integer models, with a factory's rules, on OR-Tools' CP-SAT",
        _search,
        CpSatParameters,
        version="3",
        layouts=("straight", "u", "parallel", "two_sided"),
        objectives=(
            "cycle_time",
            "energy",
            "cost",
            "investment",
            "stations",
            "machines",
            "moves",
            *AMOUNT_KINDS,
        ),
        limited=True,
        refuses=_refuses,
        features=(*FEATURES, "start", "max_investment", "wages"),
        source="Nilakantan 2015 thesis, chapter 4",
    ),
)
