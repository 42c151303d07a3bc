"""`check`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.output import FAILED, emit, note_beside
from .answering import Explain, Point, explained, plant_details, way_out
from .save_options import SaveOptions
from .solve_options import InstanceName, Json, QuestionOptions, SearchOptions, load_one

if TYPE_CHECKING:
    from ....solvers import Algorithm, Result, Today
    from ...line_check.given_line import GivenLine

app = typer.Typer()

_Line = Annotated[
    Path | None,
    typer.Argument(
        metavar="[LINE]",
        help="A table of task and station, or a file of solve --output. Without it, the "
        "instance's own column of today's stations.",
    ),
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
    point: Point = None,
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
    from ...explanation.explanation import check_explainable
    from ...line_check.findings import findings, findings_object
    from ...line_check.todays_line import given_line, measured

    loaded, inputs = load_one(instance, reading)
    files.check(loaded, [*inputs, line])
    given = given_line(line, loaded, question.stations, point, inputs[0], reading.sheet)
    loaded, question = given.instance, replace(question, layout=question.layout or given.layout)
    start = _start(given, question)
    asked, best_start = _best_question(given, question, search, start)
    problem = asked.problem(loaded, best_start)
    if explain:
        check_explainable(problem)
    yours = measured(given, problem, "Your line")
    if problem.code and not all(fault.startswith("constraints:") for fault in yours.faults):
        given.remarks.append("Your functions did not see your line, as it breaks another rule.")
    nearest, finder = _nearest(given, question, search, start) if start else (None, None)
    best, method = search.solve(loaded, {**asked.arguments(), "start": best_start})
    remarks = [*question.remarks(problem), *given.remarks]
    details = plant_details(loaded, inputs[0], reading, question.demand, files.suffix, remarks)
    answer = findings(yours, nearest, best, **details)
    if explain:
        answer = explained(answer, nearest or best, search.threads)
    if as_json:
        lines = {
            "nearest": nearest and finder and result_object(nearest, finder),
            "best": result_object(best, method),
        }
        emit(to_json({**findings_object(yours, remarks), **lines, **answer.extras}))
    else:
        emit(answer_text(answer, with_today=True))
    note_beside([*answer.remarks, *way_out(nearest or best, explain)])
    files.save(answer, method)
    if yours.faults:
        raise typer.Exit(FAILED)


def _start(given: "GivenLine", question: QuestionOptions) -> "Today | None":
    """None if a task is at two stations, which is a broken rule like any other here."""
    if not given.has_task_twice:
        return given.today(question.as_it_stands(given))
    given.remarks.append("Moves are not counted, as a task is listed twice.")
    return None


def _best_question(
    given: "GivenLine", question: QuestionOptions, search: SearchOptions, start: "Today | None"
) -> tuple[QuestionOptions, "Today | None"]:
    """What `solve` would ask without today's line, but starting there if the algorithm can."""
    plain = question.without_today().with_stations_for(given.instance, given.count)
    if plain.objective != question.objective:
        return replace(question, change_robots=True), start
    usual = plain.problem(given.instance)
    asked = replace(
        question, objective=usual.objective, stations=usual.stations, change_robots=True
    )
    reason = start and search.refusal(asked.problem(given.instance, start))
    if question.max_moves is not None or (start and not reason):
        return asked, start
    if reason:
        given.remarks.append(f"The best line does not start from yours: {reason}.")
    return plain, None


def _nearest(
    given: "GivenLine", question: QuestionOptions, search: SearchOptions, start: "Today"
) -> tuple["Result", "Algorithm"] | tuple[None, None]:
    """With a demand, the line that meets it by the fewest moves. Few algorithms count them."""
    if question.demand is None and question.max_cycle_time is None:
        return None, None
    asked = replace(question, objective="moves")
    problem = asked.problem(given.instance, start)
    for finder in (search, replace(search, algorithm="auto", param=None)):
        if not (reason := finder.refusal(problem)):
            return finder.solve(given.instance, {**asked.arguments(), "start": start})
    given.remarks.append(f"The nearest line was not looked for: {reason}.")
    return None, None
