"""A line in a sentence or two: what it makes, what is needed, and which stations fall short."""

import math
from collections.abc import Sequence

from ...catalog.output.line_words import has_units, is_manual, rounded, station_name, time_text
from ...catalog.output.wording import listed
from ...datasets.text.wording import counted
from ...solvers.problems.line import Line
from ...solvers.problems.measures import exceeds
from ...solvers.problems.problem import Problem
from ...solvers.runs.result import Result
from .key_figures import measure_figure, parts_an_hour
from .station_rows import station_paces

_MOST_NAMED = 20
_SAID_ELSEWHERE = ("cycle_time", "stations", "moves", "throughput")


def output_text(problem: Problem, cycle: float) -> str:
    """As `50 parts an hour at a cycle time of 72 s, and 60 are needed`."""
    instance, takt = problem.instance, problem.takt
    pace = f"a cycle time of {time_text(instance, cycle)}"
    if not (has_units(instance) and cycle):
        limit = f", and the takt is {time_text(instance, takt)}" if takt < math.inf else ""
        return f"a part in {pace}{limit}"
    made, needed = parts_an_hour(problem, cycle), parts_an_hour(problem, takt)
    # A line that falls just short must not read as one that makes enough.
    digits = next((n for n in range(3, 10) if rounded(made, n) != rounded(needed, n)), 3)
    need = f", and {rounded(needed, digits)} are needed" if takt < math.inf else ""
    return f"{rounded(made, digits)} parts an hour at {pace}{need}"


def headline(problem: Problem, line: Line, changes: str = "") -> str:
    """The result, as a title states it."""
    count = round(line.measures["stations"])
    makes = f"{counted(count, 'station')} make{'s' * (count == 1)}"
    text = f"{makes} {output_text(problem, line.measures['cycle_time'])}."
    text = f"With {changes}, {text}" if changes else text
    asked = [name for name in problem.objectives if name not in _SAID_ELSEWHERE]
    for figure in (
        measure_figure(problem, name, line.measures[name])
        for name in asked
        if name in line.measures
    ):
        text += f" {figure.title[0].upper()}{figure.title[1:]}: {figure.text}."
    return text


def overloads(problem: Problem, line: Line) -> dict[int, float]:
    """By how much each station is over the takt, if it is."""
    paces = enumerate(station_paces(problem, line), 1)
    return {number: pace - problem.takt for number, pace in paces if exceeds(pace, problem.takt)}


def todays_verdict(problem: Problem, line: Line, subject: str) -> list[str]:
    """What a user's line makes, and each station that is over the takt."""
    if not line.measures:
        return [f"{subject} cannot be timed, as a station cannot do one of its tasks."]
    instance = problem.instance
    sentences = [f"{subject} makes {output_text(problem, line.measures['cycle_time'])}."]
    if problem.takt < math.inf:
        takt = f"the takt of {time_text(instance, problem.takt)}"
        over = [
            f"station {station_name(instance, number)} by {time_text(instance, excess, 4)}"
            for number, excess in overloads(problem, line).items()
        ]
        sentences.append(
            f"Over {takt}: {listed(over, _MOST_NAMED)}." if over else f"Every station keeps {takt}."
        )
    return sentences


def faults_heading(subject: str, faults: Sequence[str]) -> str:
    broken = f"breaks {counted(len(faults), 'rule')}:"
    return f"{subject} {broken if faults else 'obeys every rule.'}"


def why_none(result: Result) -> str:
    """Why the run has no line."""
    reason = f"{result.reason}."
    if is_manual(result.problem.instance):
        reason = reason.replace("the robots cannot", "the workers cannot")
    return "No line exists: " * (result.status == "infeasible") + reason


def quality(result: Result) -> str:
    """How good the line or front is known to be."""
    problem = result.problem
    if problem.is_front:
        return f"The front is {'' if result.proven_optimal else 'not '}proved complete."
    if problem.objective == "throughput":
        return "The best found by simulation; not proved optimal."
    if result.proven_optimal:
        return "Proved optimal."
    if problem.tie_break and result.gap == 0:
        title = measure_figure(problem, problem.objective, 0).title
        return f"No line is better in {title}, but one as good may have fewer {problem.tie_break}."
    if result.gap is None or result.lower_bound is None:
        return "Not proved optimal."
    bound = measure_figure(problem, problem.objective, result.lower_bound).text
    return f"Gap {100 * result.gap:.3g} % to the lower bound of {bound}: not proved optimal."
