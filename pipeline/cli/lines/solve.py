"""`solve` and `algorithms`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.options import TableFormat
from ..shared.output import FAILED, emit, note_beside
from ..shared.simulation_options import SimulationOptions
from .answering import Explain, explained, other_columns
from .save_options import SaveOptions
from .solve_options import InstanceName, Json, QuestionOptions, SearchOptions, load_one

app = typer.Typer()


@app.command()
@with_groups
def solve(
    instance: InstanceName,
    question: QuestionOptions,
    search: SearchOptions,
    running: SimulationOptions,
    files: SaveOptions,
    reading: FileOptions,
    explain: Explain = False,
    as_json: Json = False,
) -> None:
    """Find the best line for one instance, and print it.

    Without --seconds or --evaluations, the algorithm stops by its own rule.
    """
    from ....catalog.output.tables import to_json
    from ...display.answer import Answer, result_object
    from ...display.answer_text import answer_text, effort_text
    from ...display.key_figures import shift_of
    from ...explanation.explanation import check_explainable

    loaded, inputs = load_one(instance, reading)
    files.check(loaded, inputs)
    if explain:
        check_explainable(question.problem(loaded))
    asked = running.question(question.objective, search.seed)
    result, method = search.solve(loaded, {**question.arguments(), **asked})
    remarks = question.remarks(result.problem)
    columns = other_columns(loaded, inputs[0], reading) if files.suffix == ".xlsx" else {}
    answer = Answer.of(result, remarks=remarks, shift=shift_of(question.demand), columns=columns)
    if explain:
        answer = explained(answer, result, search.threads)
    answer = running.added_to(answer, question.demand, search.seed, files.suffix == ".html")
    if as_json:
        emit(to_json({**result_object(result, method), **answer.extras}))
    else:
        emit(
            answer_text(answer) + effort_text(result) * (search.is_studied or bool(result.overrun))
        )
    note_beside(remarks)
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
