"""A checked line as a command shows it: under a title, with what differs from today's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...catalog.output.line_figure import LinePicture
from ...catalog.output.line_words import station_name
from ...solvers.problems.line import Line
from ...solvers.problems.problem import Problem
from ...solvers.runs.result import Result
from .line_text import knee_of
from .moves import Moves
from .verdict import headline, quality


@dataclass(frozen=True)
class ShownLine:
    """`problem` has the names that this line's stations go by. `faults` are the rules it breaks."""

    title: str
    problem: Problem
    line: Line
    quality: str = ""
    moves: Moves | None = None
    faults: Sequence[str] = ()

    @classmethod
    def of(cls, result: Result, title: str = "", point: int | None = None) -> "ShownLine":
        """The result's line. Of a front, that of one point, and by default of the knee."""
        problem = result.problem
        if problem.is_front:
            knee = point is None
            point = knee_of(problem, result.lines) if point is None else point
            title = f"{title}, point" if title else "Point"
            title += f" {point}" + ", the knee" * knee
        line = result.lines[point or 0]
        moves = Moves.of(problem, line) if problem.start else None
        return cls(title, moves.problem if moves else problem, line, quality(result), moves)

    @property
    def headline(self) -> str:
        return headline(self.problem, self.line, self.moves.summary if self.moves else "")

    @property
    def moved(self) -> list[str]:
        return [move.task for move in self.moves.tasks] if self.moves else []

    def named(self, entries: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        """The stations of its JSON, each with its `name` if the stations have names."""
        instance = self.problem.instance
        if not instance.station_names:
            return list(entries)
        return [
            {"name": station_name(instance, entry.get("station") or row), **entry}
            for row, entry in enumerate(entries, 1)
        ]

    def picture(self) -> LinePicture:
        title = f"{self.title or self.problem.instance.name}: {self.headline}"
        return LinePicture(self.problem.instance, self.line.station_dicts(), title, self.moved)
