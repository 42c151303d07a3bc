"""What differs between today's line and a new one: the tasks that move, and the stations."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...catalog.output.tables import Table
from ...solvers.problems.problem import Problem


class Move(NamedTuple):
    task: str
    source: str | int
    target: str | int


@dataclass(frozen=True)
class Moves:
    problem: Problem
    tasks: list[Move]
    others: list[str]

    def table(self) -> Table:
        instance = self.problem.instance
        if not instance.descriptions:
            return Table(["move task", "from", "to"], self.tasks)
        about = dict(zip(instance.tasks, instance.descriptions, strict=True))
        rows = [[task, about[task], *ends] for task, *ends in self.tasks]
        return Table(["move task", "description", "from", "to"], rows)

    def to_list(self) -> list[dict[str, Any]]:
        return [dict(zip(("task", "from", "to"), move, strict=True)) for move in self.tasks]
