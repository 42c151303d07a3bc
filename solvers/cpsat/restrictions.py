"""The restrictions, as constraints on which task and robot is at which station."""

from collections.abc import Iterator, Sequence
from typing import Any

from ortools.sat.python.cp_model import CpModel, LinearExpr

from ...datasets.model.rules.restrictions import Restrictions
from .placement import Placement


def restrict(placement: Placement, rules: Restrictions) -> Iterator[None]:
    """All but the limits on amounts, which need a scale."""
    sat, tools = placement.sat, placement.problem.instance.tools
    for station in range(placement.problem.stations):
        crew = range(station * placement.crew, (station + 1) * placement.crew)
        here = [LinearExpr.sum([works[worker] for worker in crew]) for works in placement.works]
        for task, allowed in enumerate(rules.stations):
            if allowed and station + 1 not in allowed:
                sat.add(here[task] == 0)
        for group in rules.apart:
            sat.add(LinearExpr.sum([here[task] for task in group]) <= 1)
        _at_most(sat, here, rules.zones, 1)
        for worker in crew:
            tasks, serves = placement.tasks_of(worker), placement.serves[worker]
            if robots := dict(rules.station_robots).get(station + 1):
                sat.add_bool_and([~one for robot, one in enumerate(serves) if robot not in robots])
            for first, *others in rules.together:
                for task in others:
                    sat.add(tasks[task] == tasks[first])
            if rules.max_tools and tools:
                _at_most(sat, tasks, tools, rules.max_tools)
        yield


def _at_most(sat: CpModel, tasks: list[Any], labels: Sequence[str], most: int) -> None:
    """The tasks that are present have no more different labels; a blank one does not count."""
    present = {label: sat.new_bool_var("") for label in dict.fromkeys(labels) if label}
    for task, label in enumerate(labels):
        if label:
            sat.add(tasks[task] <= present[label])
    sat.add(LinearExpr.sum(list(present.values())) <= most)
