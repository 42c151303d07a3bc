"""The files that `solve` and `check` write."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ..shared.options import Diagram, Plot
from ..shared.output import check_output, emit, note

if TYPE_CHECKING:
    from ....datasets import Instance
    from ....solvers import Algorithm
    from ...display.answer import Answer

_Output = Annotated[
    Path | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write it to a .csv, .json or .xlsx file, or as one page to an .html file.",
    ),
]


@dataclass(frozen=True)
class SaveOptions:
    """The files that a result goes to."""

    output: _Output = None
    plot: Plot = None
    diagram: Diagram = None

    @property
    def suffix(self) -> str:
        """That of the output."""
        return self.output.suffix.lower() if self.output else ""

    def check(self, instance: "Instance", inputs: Sequence[str | Path | None]) -> None:
        """Refuse, before the search, what could not be written after it."""
        from ....catalog.output.figures import SUFFIXES
        from ....catalog.output.precedence_figure import check_drawable
        from ....datasets.text.files import check_outputs

        check_outputs([self.output, self.plot, self.diagram], inputs)
        check_output(self.output, (".csv", ".json", ".xlsx", ".html"))
        check_output(self.plot, SUFFIXES)
        check_output(self.diagram, SUFFIXES)
        if self.diagram:
            check_drawable(instance)

    def save(self, answer: "Answer", method: "Algorithm") -> None:
        """Without a line, there is only the page to write, which says why."""
        from ....catalog.output import figures
        from ...display.answer_pictures import diagram, result_picture

        if self.output and (answer.saved or self.suffix == ".html"):
            self._write(answer, method, self.output)
        for path, draw in ((self.plot, result_picture), (self.diagram, diagram)):
            if path and answer.saved:
                figures.save(draw(answer), path)
                note(f"Wrote {path}")

    def _write(self, answer: "Answer", method: "Algorithm", path: Path) -> None:
        from ....catalog.output.tables import to_json
        from ....datasets.text.files import write_file
        from ...display.answer import result_object
        from ...display.task_rows import saved_tasks

        match self.suffix:
            case ".csv":
                emit(saved_tasks(answer.result).render("csv"), path)
            case ".json":
                emit(to_json({**result_object(answer.result, method), **answer.extras}), path)
            case ".html":
                from ...display.line_page import page

                emit(page(answer), path)
            case _:
                from ...display.line_workbook import workbook

                write_file(path, workbook(answer))
                note(f"Wrote {path}")
