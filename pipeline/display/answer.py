"""All that `solve` or `check` has to say, from which the text, the page and the files are made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...catalog.output.tables import Table
from ...solvers.runs.algorithm import Algorithm
from ...solvers.runs.result import Result
from .key_figures import SHIFT, KeyFigure, key_figures
from .shown_line import ShownLine
from .verdict import todays_verdict, why_none


class Section(NamedTuple):
    """Something further, such as an explanation. Only the page shows the `svg`."""

    title: str
    sentences: Sequence[str] = ()
    tables: Sequence[Table] = ()
    svg: str = ""


@dataclass(frozen=True)
class Answer:
    """A result, and what is known beside it.

    Args:
        result: The one whose line the files get.
        verdict: Sentences, the most important first.
        lines: The new lines to show, the recommended one first.
        saved: That of `result`.
        today: The user's own line.
        sections: What follows the lines.
        remarks: What was guessed or left out on the way.
        shift: Its hours.
        columns: The user's other columns, with a cell for each task.
        extras: Further keys of the JSON object.
    """

    result: Result
    verdict: Sequence[str]
    lines: Sequence[ShownLine]
    saved: ShownLine | None
    today: ShownLine | None = None
    sections: Sequence[Section] = ()
    remarks: Sequence[str] = ()
    shift: float = SHIFT
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls, result: Result, today: ShownLine | None = None, point: int | None = None, **more: Any
    ) -> "Answer":
        """That of `solve`. Of a front, it shows one point, and by default the knee."""
        title = "New line" if today else ""
        lines = [ShownLine.of(result, title, point)] if result.lines else []
        verdict = [lines[0].headline if lines else why_none(result)]
        if lines and result.problem.is_front:
            verdict = [f"{lines[0].title}: {verdict[0]}"]
        if today:
            verdict += todays_verdict(today.problem, today.line, today.title)
        return cls(result, verdict, lines, lines[0] if lines else None, today, **more)

    @property
    def every_line(self) -> list[ShownLine]:
        """Today's first, if it could be measured."""
        return [*([self.today] if self.today and self.today.line.measures else []), *self.lines]

    def figures(self, shown: ShownLine) -> list[KeyFigure]:
        return key_figures(shown.problem, shown.line, self.shift)


def result_object(result: Result, algorithm: Algorithm) -> dict[str, Any]:
    """The columns of the view `runs`, with the stations or the front."""
    from ..experiments.experiment import Cell
    from ..experiments.records import json_object
    from ..experiments.run_id import run_id

    problem = result.problem
    cell = Cell(problem, algorithm, result.params, algorithm.name, result.budget)
    identity = run_id(problem, algorithm, result.params, result.seed, result.budget)
    found = json_object(identity, cell, result)
    entries = found["front"] if problem.is_front else [found]
    for point, entry in enumerate(entries if result.lines else ()):
        shown = ShownLine.of(result, point=point)
        entry["stations"] = shown.named(entry["stations"])
        if shown.moves:
            entry |= shown.moves.to_dict()
    return found
