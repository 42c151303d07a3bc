"""Runs of a problem that simulates: for the objective `throughput`, or to measure its lines."""

from dataclasses import replace

from ..kernels import clock
from ..problems.line import Line
from ..problems.problem import Problem
from ..runs.budget import Budget
from ..runs.result import Result
from ..runs.run import Improvement
from .plan import Planner
from .throughput import Search, most_productive
from .trial import Trial


def execute_simulated(search: Search, problem: Problem, seed: int, budget: Budget) -> Result:
    """`search` solves a problem that does not simulate. The budget does not cover the measuring."""
    if problem.objective == "throughput":
        result = most_productive(search, problem, seed, budget)
    else:
        result = search(replace(problem, simulation=None), budget)
    with clock.paused:
        lines = tuple(simulated_line(problem, line) for line in result.lines)
    result = replace(result, problem=problem, lines=lines)
    if problem.objective == "throughput" and result.value is not None:
        # What the search saw of its lines is flattered by its choosing them.
        last = Improvement(result.seconds, result.evaluations, result.value)
        return replace(result, trace=(last,))
    return result


def simulated_line(problem: Problem, line: Line) -> Line:
    """With `throughput` and `energy_per_part`, on the same random numbers as any other line."""
    assert problem.simulation is not None
    trial = Trial(Planner(problem, problem.simulation), line)
    measures = {**line.measures, "throughput": trial.throughput}
    if energy := trial.energy_per_part():
        measures["energy_per_part"] = sum(energy)
    return replace(line, measures=measures)
