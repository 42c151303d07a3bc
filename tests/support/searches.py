"""Members of the search, run alone."""

from ralb.solvers import Run
from ralb.solvers.parts.domains import domains_of
from ralb.solvers.parts.tables import Tables
from ralb.solvers.runs.budget import Budget
from ralb.solvers.search.incumbent import Incumbent


def incumbent_of(problem, evaluations=None):
    run = Run(problem, None, 0, Budget(evaluations=evaluations))
    return Incumbent(run, Tables(problem, domains_of(problem)))


def following(goal):
    """An incumbent that ends with the goal of a specialised search."""
    incumbent = Incumbent(goal.run, Tables(goal.run.problem, domains_of(goal.run.problem)))
    incumbent.goals.append(goal)
    return incumbent
