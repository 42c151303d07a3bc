"""`check`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.output import FAILED, emit, note_beside
from .answering import Explain, explained, other_columns
from .save_options import SaveOptions
from .solve_options import InstanceName, Json, QuestionOptions, SearchOptions, load_one

app = typer.Typer()

_Line = Annotated[
    Path | None,
    typer.Argument(
        metavar="[LINE]",
        help="A table of task and station, or a file of solve --output. Without it, the "
        "instance's own column of today's stations.",
    ),
]
_Point = Annotated[
    int | None, typer.Option("--point", metavar="N", help="If LINE holds a front, this point.")
]


@app.command()
@with_groups
def check(
    instance: InstanceName,
    question: QuestionOptions,
    search: SearchOptions,
    files: SaveOptions,
    reading: FileOptions,
    line: _Line = None,
    point: _Point = None,
    explain: Explain = False,
    as_json: Json = False,
) -> None:
    """Measure your own line against the takt and the rules, and show what to change.

    With a demand, it leads with the line that meets it by the fewest moves. --output, --plot and
    --diagram save the best line, and an .html page has all. The exit code is 1 if a rule is broken.
    """
    from ....catalog.output.tables import to_json
    from ...display.answer import result_object
    from ...display.answer_text import answer_text
    from ...display.key_figures import shift_of
    from ...line_check.findings import findings, findings_object
    from ...line_check.todays_line import given_line, measured

    loaded, inputs = load_one(instance, reading)
    files.check(loaded, [*inputs, line])
    given = given_line(line, loaded, question.stations, point, inputs[0], reading.sheet)
    question = replace(question, layout=question.layout or given.layout)
    question = question.with_stations_for(given.instance, given.count)
    problem = question.problem(given.instance)
    yours = measured(given, problem, "Your line")
    nearest = None
    best, method = search.solve(given.instance, question.arguments())
    remarks = [*question.remarks(problem), *given.remarks]
    columns = other_columns(loaded, inputs[0], reading) if files.suffix == ".xlsx" else {}
    shift = shift_of(question.demand)
    answer = findings(yours, nearest, best, remarks=remarks, shift=shift, columns=columns)
    if explain:
        answer = explained(answer, best, search.threads)
    if as_json:
        lines = {"best": result_object(best, method)}
        emit(to_json({**findings_object(yours, remarks), **lines, **answer.extras}))
    else:
        emit(answer_text(answer, with_today=True))
    note_beside(remarks)
    files.save(answer, method)
    if yours.faults:
        raise typer.Exit(FAILED)
