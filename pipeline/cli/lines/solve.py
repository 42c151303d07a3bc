"""`solve` and `algorithms`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.options import TableFormat
from ..shared.output import FAILED, emit, note_beside
from ..shared.simulation_options import SimulationOptions
from .answering import Explain, Point, explained, plant_details, way_out
from .save_options import SaveOptions
from .solve_options import InstanceName, Json, QuestionOptions, SearchOptions, load_one

app = typer.Typer()

_From = Annotated[
    Path | None,
    typer.Option(
        "--from",
        metavar="LINE",
        help="Start from today's line, in any form that `check` reads. With a demand, it asks for "
        "the fewest moves.",
    ),
]


@app.command()
@with_groups
def solve(
    instance: InstanceName,
    question: QuestionOptions,
    search: SearchOptions,
    running: SimulationOptions,
    files: SaveOptions,
    reading: FileOptions,
    line: _From = None,
    point: Point = None,
    explain: Explain = False,
    as_json: Json = False,
) -> None:
    """Find the best line for one instance, and print it.

    Without --seconds or --evaluations, the algorithm stops by its own rule.
    """
    from ....catalog.output.tables import to_json
    from ...display.answer import Answer, result_object
    from ...display.answer_text import answer_text, effort_text
    from ...explanation.explanation import check_explainable
    from ...line_check.todays_line import given_line, measured

    loaded, inputs = load_one(instance, reading)
    files.check(loaded, [*inputs, line])
    start, today, assumed = None, None, []
    if line:
        given = given_line(line, loaded, None, point, inputs[0], reading.sheet)
        loaded, assumed = given.instance, given.remarks
        question = replace(question, layout=question.layout or given.layout)
        start = given.today(standing := question.as_it_stands(given))
        today = measured(given, standing, "Today's line")
    elif point is not None:
        raise typer.BadParameter("--point chooses among the lines of --from; give that too")
    if explain:
        check_explainable(question.problem(loaded, start))
    asked = running.question(question.objective, search.seed)
    result, method = search.solve(loaded, {**question.arguments(), **asked, "start": start})
    remarks = [*question.remarks(result.problem), *assumed]
    details = plant_details(loaded, inputs[0], reading, question.demand, files.suffix, remarks)
    answer = Answer.of(result, today, **details)
    if explain:
        answer = explained(answer, result, search.threads)
    answer = running.added_to(answer, question.demand, search.seed, files.suffix == ".html")
    if as_json:
        emit(to_json({**result_object(result, method), **answer.extras}))
    else:
        emit(
            answer_text(answer) + effort_text(result) * (search.is_studied or bool(result.overrun))
        )
    note_beside([*answer.remarks, *way_out(result, explain)])
    files.save(answer, method)
    if not result.lines:
        raise typer.Exit(FAILED)


@app.command()
def algorithms(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="Show this algorithm's parameters.")
    ] = None,
    format: TableFormat = "table",
) -> None:
    """List the algorithms and what each supports, or one's parameters."""
    from .... import solvers
    from ....solvers.registry import find_algorithm
    from ...display import algorithm_text

    if name is None:
        emit(algorithm_text.listing(solvers.algorithms(), format))
    else:
        emit(algorithm_text.description(find_algorithm(name, Path.cwd()), format))
