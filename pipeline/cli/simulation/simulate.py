"""`simulate`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..lines.save_options import SaveOptions
from ..lines.solve_options import InstanceName, Json, QuestionOptions, SearchOptions, load_one
from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.output import FAILED, emit, note, note_beside
from ..shared.simulation_options import SimulationOptions

if TYPE_CHECKING:
    from ....solvers import Algorithm, Result, Simulation
    from ...display.answer import Answer
    from ...line_check.given_line import GivenLine

app = typer.Typer()

_Line = Annotated[
    Path | None,
    Argument(
        metavar="[LINE]",
        help="A table of task and station, or a file of solve --output. Without it, the instance "
        "is solved first.",
    ),
]
_From = Annotated[
    Path | None,
    Option("--from", metavar="LINE", help="Solve first, starting from today's line."),
]
_Point = Annotated[
    int | None, Option("--point", metavar="N", help="Of a front, this point and not the knee.")
]
_Places = Annotated[
    int | None,
    Option("--place-buffers", metavar="N", help="Find where N waiting places give the most."),
]
_Shift = Annotated[
    float | None,
    Option(
        "--shift", metavar="H", help="The hours of a shift.  [default: those of --demand, or 8]"
    ),
]


@app.command()
@with_groups
def simulate(
    instance: InstanceName,
    running: SimulationOptions,
    question: QuestionOptions,
    search: SearchOptions,
    files: SaveOptions,
    reading: FileOptions,
    line: _Line = None,
    today: _From = None,
    place_buffers: _Places = None,
    shift: _Shift = None,
    point: _Point = None,
    as_json: Json = False,
) -> None:
    """Say what a line really makes, with uncertain times, failures, service and buffers.

    --plot draws how each station spends its time. --output saves the figures as .json, the
    stations' shares as .csv, or the line with them as .xlsx or .html.
    """
    from .... import solvers
    from ....catalog.output.tables import to_json
    from ....solvers.registry import find_algorithm
    from ...display.compile_notice import compile_notice
    from ...line_check.todays_line import given_line

    loaded, inputs = load_one(instance, reading)
    files.check(loaded, [*inputs, line, today])
    settings = running.settings(search.seed)
    if line and today:
        raise typer.BadParameter("give LINE to simulate it as it is, or --from to improve it first")
    if line:
        given = given_line(line, loaded, question.stations, point, inputs[0], reading.sheet)
        answer, method = _given(given, question), find_algorithm("auto")
    else:
        start, assumed = None, []
        if today:
            given = given_line(today, loaded, None, point, inputs[0], reading.sheet)
            question = replace(question, layout=question.layout or given.layout)
            loaded, start = given.instance, given.today(question.as_it_stands(given))
            assumed, point = given.remarks, None
        # This refuses the wrong number of buffers before the search.
        replace(question.problem(loaded, start), simulation=settings)
        asked = running.question(question.objective, search.seed)
        result, method = search.solve(loaded, {**question.arguments(), **asked, "start": start})
        answer = _solved(result, point, assumed)
    shown, problem = answer.lines[0], answer.result.problem
    remarks = [*question.remarks(replace(problem, simulation=settings)), *answer.remarks]
    answer = replace(answer, remarks=remarks)
    with compile_notice(note):
        simulation = solvers.simulate(
            problem,
            shown.line,
            **running.given(),
            seed=search.seed,
            place_buffers=place_buffers,
            shift=shift,
            demand=question.demand,
        )
    report = {"instance": loaded.name, "layout": problem.layout, **simulation.to_dict()}
    report["stations"] = shown.named(report["stations"])
    emit(to_json(report) if as_json else _text(answer, simulation, solved=not line))
    note_beside([*answer.remarks, *simulation.notes])
    _save(files, answer, method, simulation, to_json(report))


def _given(given: "GivenLine", question: QuestionOptions) -> "Answer":
    """An answer that holds the user's line, which must obey every rule but the takt."""
    from ....catalog.output.escaping import visible
    from ....solvers import Result
    from ....solvers.problems.checker import review
    from ....solvers.runs.budget import Budget
    from ....solvers.simulation.given_problem import given_problem, unhurried
    from ...display.answer import Answer
    from ...display.verdict import faults_heading
    from ...line_check.todays_line import measured

    problem = given_problem(
        given.instance, question.without_today().arguments(), given.layout, given.count
    )
    shown = measured(given, problem, "Your line")
    if faults := review(unhurried(problem), shown.line.stations).faults:
        note("\n- ".join(map(visible, [faults_heading(shown.title, faults), *faults[:20]])))
        raise typer.Exit(FAILED)
    result = Result(problem, "", None, 0, Budget(), "ok", 0.0, 0, (shown.line,))
    return Answer(result, [shown.headline], [shown], shown, remarks=given.remarks)


def _solved(result: "Result", point: int | None, remarks: list[str]) -> "Answer":
    from ....datasets.model.errors import InputError
    from ...display.answer import Answer
    from ...display.answer_text import answer_text

    if result.lines and point is not None and not 0 <= point < len(result.lines):
        raise InputError(f"--point is {point}; it must be from 0 to {len(result.lines) - 1}")
    answer = Answer.of(result, point=point, remarks=remarks)
    if not answer.saved:
        note(answer_text(answer).rstrip())
        raise typer.Exit(FAILED)
    return answer


def _text(answer: "Answer", simulation: "Simulation", solved: bool) -> str:
    from ....catalog.output.escaping import visible
    from ...display.line_text import stations_text
    from ...simulation.sentences import curve_table, details, shares_table, verdict

    on_paper = f"By the cycle time alone, {answer.lines[0].headline}"
    parts = [
        "\n".join(map(visible, [*verdict(simulation), on_paper])),
        stations_text(answer.lines[0].problem, simulation.line) if solved else "",
        shares_table(simulation).render(),
        curve_table(simulation).render() if simulation.curve else "",
        "\n".join(details(simulation)),
    ]
    return "\n\n".join(part.rstrip("\n") for part in parts if part)


def _save(
    files: SaveOptions, answer: "Answer", method: "Algorithm", simulation: "Simulation", json: str
) -> None:
    from ....catalog.output import figures
    from ...simulation.picture import draw_simulation
    from ...simulation.section import with_simulation
    from ...simulation.sentences import shares_table

    own = files.suffix in (".json", ".csv")
    if own:
        emit(
            json if files.suffix == ".json" else shares_table(simulation).render("csv"),
            files.output,
        )
    if files.plot:
        figures.save(draw_simulation(simulation), files.plot)
        note(f"Wrote {files.plot}")
    answer = with_simulation(answer, simulation, drawn=files.suffix == ".html")
    others = replace(files, output=None if own else files.output, plot=None)
    others.save(
        replace(answer, shift=shift.hours) if (shift := simulation.shift) else answer, method
    )
