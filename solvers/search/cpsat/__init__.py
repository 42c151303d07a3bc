"""`cpsat`: OR-Tools' CP-SAT on one thread. It is our peer, and a second opinion on proofs.

A new kind of line adds its part here, with a model for `solving.solve_model`.
"""

from dataclasses import dataclass, replace
from importlib.util import find_spec

from ....datasets.model.rules.features import FEATURES
from ...problems.parameters import parameter
from ...problems.problem import Problem
from ...runs.algorithm import Algorithm
from ...runs.composite import Deferred, composite
from .scale import is_small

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
    most = _MOST_TERMS // (10 if instance.setups else 1)
    if instance.times.size * problem.stations * models > most:
        return f"takes at most {most:,} tasks x stations x robots{each}"
    if instance.setups and len(instance.tasks) ** 2 * models > _MOST_PAIRS:
        return f"takes at most {_MOST_PAIRS:,} tasks x tasks{each} with setups or tool changes"
    return None


def _version(problem: Problem) -> str:
    return "1" if is_small(problem) else "2"


_PARTS = (
    Algorithm(
        "serial",
        "a straight or U line, with any rules",
        Deferred("search.cpsat.line_model:search"),
        objectives=("cycle_time", "energy", "cost", "investment"),
        limited=True,
        refuses=_refuses,
        features=tuple(name for name in FEATURES if name != "limits"),
        problem_version=_version,
    ),
    Algorithm(
        "two_sided",
        "a two-sided line",
        Deferred("two_sided.sat_model:search"),
        layouts=("two_sided",),
        objectives=("cycle_time", "stations", "energy"),
        limited=True,
        refuses=_refuses,
    ),
)

_SUMMARY = "the thesis's integer models, with a factory's rules, on OR-Tools' CP-SAT"
ALGORITHMS = (
    replace(
        composite("cpsat", _SUMMARY, CpSatParameters, _PARTS),
        source="Nilakantan 2015 thesis, chapter 4",
    ),
)
