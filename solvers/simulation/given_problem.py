"""The problem of a line that is given: it is to be measured, so it needs less than a search."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ...datasets.model.instance import MAX_MACHINES, Instance
from ..problems.parameters import parse_parameters
from ..problems.problem import Problem, Settings
from ..problems.question_words import parse_layout


class _Unhurried(Problem):
    """It may lack a takt that its layout or objective would need."""

    def _why_impossible(self) -> None:
        return None


def unhurried(problem: Problem) -> Problem:
    """Without its takt. To miss that is a finding of a simulation, and no reason against one."""
    values: dict[str, Any] = {field.name: getattr(problem, field.name) for field in fields(problem)}
    values["max_cycle_time"] = None
    return _Unhurried(**values)


def given_problem(
    instance: Instance, question: Mapping[str, Any], layout: str | None, stations: int
) -> Problem:
    """From arguments of `solve`. The line's own `layout` and `stations` fill in for them."""
    given = {name: value for name, value in question.items() if value is not None}
    given["settings"] = parse_parameters(Settings, given.get("settings"))
    layout = given.setdefault("layout", layout or ("parallel" if "max_machines" in given else None))
    paced = True
    if layout and parse_layout(layout) == "parallel" and not instance.design:
        given.setdefault("max_machines", MAX_MACHINES)
        paced = bool({"demand", "max_cycle_time"} & given.keys() or instance.max_cycle_time)
        given |= {} if paced else {"max_cycle_time": 1.0}
    problem = Problem.of(instance, **{"stations": stations, **given})
    return problem if paced else unhurried(problem)
