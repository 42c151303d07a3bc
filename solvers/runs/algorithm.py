"""What an algorithm declares about itself."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...datasets.model.errors import located
from ...datasets.model.objectives import DESIGN_MEASURES, FRONT_MEASURES, LINE_OBJECTIVES
from ..problems.parameters import NoParameters, parse_parameters
from ..problems.problem import Problem, Unsupported
from ..problems.ticks import has_plain_unit
from .run import Run

# The version of the rules by which times with no plain unit become ticks, for every algorithm.
_FINE_TICKS = "+t2"
_SHORTEST, _LONGEST = 1e-100, 1e100  # times whose squares and ratios stay within a float


@dataclass(frozen=True)
class Algorithm:
    """A search, with its parameters and the problems that it serves.

    It is refused any layout, objective or feature (see `Problem.features`) that it does not name.
    Among `objectives`, `total:` and `max:` stand for those of every amount.
    `version` is part of every run id: raise it with any change that alters results. Where it
    depends on the problem, `problem_version` gives it, so that a change redoes fewer runs.
    `refuses(problem, params)` gives the reason against a case that the other fields let through.
    With `threads`, for all problems or those that it picks, `search` may run in several at once.
    """

    name: str
    summary: str
    search: Callable[[Run], object]
    parameters: type = NoParameters
    version: str = "1"
    layouts: tuple[str, ...] = ("straight", "u")
    objectives: tuple[str, ...] = LINE_OBJECTIVES
    fronts: bool = False
    limited: bool = False
    refuses: Callable[[Problem, Any], str | None] | None = None
    source: str = ""  # the paper, for a published method
    features: tuple[str, ...] = ()
    problem_version: Callable[[Problem], str] | None = None
    threads: bool | Callable[[Problem], bool] = False

    @property
    def title(self) -> str:
        """What labels and messages call it."""
        return self.name

    def uses_threads(self, problem: Problem) -> bool:
        """Whether several threads, each making the search with its own seed, do better."""
        return self.threads(problem) if callable(self.threads) else self.threads

    def version_for(self, problem: Problem) -> str:
        """The version that solves this problem."""
        version = self.problem_version(problem) if self.problem_version else self.version
        if has_plain_unit(problem.instance):
            return version
        return version.removesuffix(_FINE_TICKS) + _FINE_TICKS

    def parse(self, given: Mapping[str, Any] | None = None) -> Any:
        """Its full parameters, with a user's values over the defaults."""
        with located(self.name):
            return parse_parameters(self.parameters, given)

    def check_supports(self, problem: Problem, params: Any) -> None:
        """Raise `Unsupported`, with the reason, unless it can solve the problem."""
        if reason := self.why_unsupported(problem, params):
            raise Unsupported(f"{self.title} {reason}")

    def why_unsupported(self, problem: Problem, params: Any) -> str | None:
        """Why it cannot solve the problem, in words that follow its name; None if it can."""
        if problem.layout not in self.layouts:
            return f"does not support the {problem.layout} layout"
        if problem.is_front and not self.fronts:
            return "does not find Pareto fronts"
        for measure in problem.measures:
            if measure.kind not in self.objectives and not _is_spanned(problem, measure.name):
                return f"does not support the objective {measure.name}"
        if problem.limited and not self.limited:
            return "cannot honour limited robots"
        if reason := why_not_honoured(problem, self.features):
            return reason
        return self.refuses(problem, params) if self.refuses else None


def _is_spanned(problem: Problem, name: str) -> bool:
    """Whether `fronts=True` alone covers a measure. Any other must be among the `objectives`."""
    spanned = DESIGN_MEASURES if problem.shape.parallel_machines else FRONT_MEASURES
    return problem.is_front and name in spanned


def why_not_honoured(problem: Problem, declared: Iterable[str]) -> str | None:
    """The features of a problem that are not declared, as a reason; None if there are none."""
    missing = sorted(problem.features.difference(declared))
    return f"cannot honour {', '.join(missing)}" if missing else None


def refuses_extreme_times(problem: Problem, params: object) -> str | None:
    """For `Algorithm.refuses`: a search in floats, whose proofs an overflow would make false."""
    instance, setups = problem.instance, problem.instance.setups
    if not problem.features:
        return None
    tables = [(instance.models or instance).times, *(setups.to_dict().values() if setups else ())]
    for times in map(np.ravel, tables):
        usable = (times == 0) | (times == np.inf) | ((times >= _SHORTEST) & (times <= _LONGEST))
        if not usable.all():
            return (
                f"takes times and setups from {_SHORTEST:g} to {_LONGEST:g} on this problem, or 0, "
                f'and one is {times[usable.argmin()]:g}; for "cannot do", give no time'
            )
    return None
