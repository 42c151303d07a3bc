"""The reason for a result and the table of what would change it, for people and as JSON."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...catalog.output.line_words import has_units, rounded
from ...catalog.output.tables import Table
from ...datasets.model.errors import InputError
from ...datasets.text.wording import counted
from ...solvers.problems.problem import Problem
from ...solvers.runs.result import Result
from ..display.answer import Section
from ..display.key_figures import measure_figure, parts_an_hour
from .changes import Change, changes
from .reason import reason


@dataclass(frozen=True)
class Explanation:
    """Why a result has its value, and what each change would give."""

    reason: str
    changes: tuple[Change, ...]

    def section(self) -> Section:
        rows = [
            [one.what_if.change, _outcome(one), "proved" if one.proven_optimal else "not proved"]
            for one in self.changes
        ]
        tables = [Table(["change", "would give", "proof"], rows)] if rows else []
        return Section("Why", [self.reason], tables)

    def to_dict(self) -> dict[str, Any]:
        entries = [
            {
                "change": one.what_if.change,
                "kind": one.what_if.kind,
                **({"stations": one.problem.stations} if one.what_if.kind == "stations" else {}),
                "objective": one.problem.objective,
                "value": one.value,
                "proven_optimal": one.proven_optimal,
            }
            for one in self.changes
        ]
        return {"reason": self.reason, "changes": entries}


def check_explainable(problem: Problem) -> None:
    """Refuse a front. Call it before any long work."""
    if problem.is_front:
        raise InputError(
            f"--explain needs one objective, and {problem.objective} is a front; give one of "
            "them as --objective"
        )


def explain(
    result: Result, progress: Callable[[str], None] = lambda _: None, threads: int = 1
) -> Explanation:
    """Solve the what-ifs, in a little over the budget that the result had."""
    check_explainable(result.problem)
    found = tuple(changes(result, progress, threads))
    return Explanation(reason(result, found), found)


def _outcome(change: Change) -> str:
    problem, value = change.problem, change.value
    if value is None:
        return "no line" if change.proven_optimal else "no line found"
    text = _value_text(problem, value)
    if problem.objective == "cycle_time" and has_units(problem.instance) and value:
        text += f", {rounded(parts_an_hour(problem, value))} parts an hour"
    return text


def _value_text(problem: Problem, value: float) -> str:
    """A value of the objective, as `cycle time 48 s` or `2 moves`."""
    if problem.objective in ("moves", "stations", "machines"):
        return counted(round(value), problem.objective.removesuffix("s"))
    figure = measure_figure(problem, problem.objective, value)
    return f"{figure.title} {figure.text}"
