"""What a search needs to know of a line, from the checker and a user's functions."""

import math
from typing import NamedTuple

from ...datasets.model.objectives import measure_named
from .checker import review_built_in, violations_of, with_functions
from .line import Assignment, name_stations
from .problem import Problem


class Scores(NamedTuple):
    values: tuple[float, ...]  # the objectives and any tie-break, so that smaller is better
    violation: float  # the sum over the user's constraints; the line is valid if it is 0


def scores_of(problem: Problem, assignment: Assignment) -> Scores:
    """All are infinite for a line that breaks a built-in rule, which no user's function sees."""
    names = [name for name in (*problem.objectives, problem.tie_break) if name]
    faults, line = review_built_in(problem, name_stations(problem, assignment))
    if faults:
        return Scores((math.inf,) * len(names), math.inf)
    line = with_functions(problem, line)
    values = tuple(measure_named(name).sign * line.measures[name] for name in names)
    return Scores(values, sum(violations_of(problem, line).values(), 0.0))
