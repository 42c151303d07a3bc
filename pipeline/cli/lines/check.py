"""`check`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.output import FAILED, emit, note_beside
from .solve_options import InstanceName, Json, QuestionOptions, SaveOptions, SearchOptions, load_one

app = typer.Typer()

_Line = Annotated[
    Path,
    typer.Argument(
        metavar="LINE", help="A table of task and station, or a file of solve --output."
    ),
]
_Point = Annotated[
    int | None, typer.Option("--point", metavar="N", help="If LINE holds a front, this point.")
]


@app.command()
@with_groups
def check(
    instance: InstanceName,
    line: _Line,
    question: QuestionOptions,
    search: SearchOptions,
    files: SaveOptions,
    reading: FileOptions,
    point: _Point = None,
    as_json: Json = False,
) -> None:
    """Measure your own line, list the rules that it breaks, and show the best line beside it.

    --output, --plot and --diagram save the best line. The exit code is 1 if a rule is broken.
    """
    from ....datasets.model.errors import located
    from ....solvers.problems.checker import review
    from ...line_check import findings
    from ...line_check.given_line import GivenLine
    from ...line_check.line_file import read_line

    loaded, inputs = load_one(instance, reading)
    files.check(loaded, [*inputs, line])
    rows = read_line(line, loaded, point)
    with located(line):
        given = GivenLine(rows, question.stations or loaded.stations)
        question = replace(question, layout=question.layout or given.layout)
    question = question.with_stations_for(loaded, given.count)
    problem = question.problem(loaded)
    with located(line):
        yours = review(problem, given.stations(problem))
    best, method = search.solve(loaded, question.arguments())
    remarks = [*question.remarks(problem), *given.remarks]
    emit(
        findings.as_json(yours, best, method, remarks) if as_json else findings.as_text(yours, best)
    )
    note_beside(remarks)
    if best.lines:
        files.save(best, method, question.remarks(problem))
    if yours.faults:
        raise typer.Exit(FAILED)
