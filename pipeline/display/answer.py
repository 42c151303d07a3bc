"""One run's result, in the forms that `solve` gives: text, JSON, CSV and a picture."""

import inspect
import traceback
from collections.abc import Sequence
from itertools import dropwhile
from pathlib import Path

from ...catalog.output import figures
from ...catalog.output.escaping import visible
from ...catalog.output.line_figure import draw_line
from ...catalog.output.precedence_figure import draw_precedence
from ...catalog.output.tables import display, to_json
from ...datasets.text.files import write_file
from ...solvers.problems.line import InvalidLine
from ...solvers.runs.algorithm import Algorithm
from ...solvers.runs.result import Result
from ..experiments.experiment import Cell
from .line_text import conditions_text, counted, front_text, knee_of, line_text, problem_text
from .task_rows import task_table


def as_text(result: Result) -> str:
    """The question, the line or front, and how good it is known to be."""
    problem = result.problem
    if not result.lines:
        body = why_none(result)
    elif result.line:
        body = f"{line_text(problem, result.line)}\n{quality(result)}"
    else:
        body = f"{front_text(problem, result.lines)}\n{quality(result)}"
    effort = (
        f"{visible(result.algorithm)}, seed {result.seed}: {result.seconds:.3g} s, "
        f"{counted(result.evaluations, 'evaluation')}."
    )
    if result.overrun:
        effort += "\nIt overran its budget. Lines that a user's algorithm offers late do not count."
    return f"{problem_text(problem)}\n\n{body}{effort}\n"


def why_none(result: Result) -> str:
    """Why the run has no line."""
    heading = "No line exists: " if result.status == "infeasible" else ""
    return visible(f"{heading}{result.reason}.") + "\n"


def quality(result: Result) -> str:
    """How good the line or front is known to be."""
    if result.problem.is_front:
        return f"The front is {'' if result.proven_optimal else 'not '}proved complete.\n"
    if result.proven_optimal:
        return "Proved optimal.\n"
    if (tie := result.problem.tie_break) and result.gap == 0:
        return f"No line has fewer {result.problem.objective}, but one may have fewer {tie}.\n"
    if result.gap is None:
        return "Not proved optimal.\n"
    return (
        f"Gap {100 * result.gap:.3g} % to the lower bound of {display(result.lower_bound)}: "
        "not proved optimal.\n"
    )


def fault_text(error: Exception) -> str:
    """What went wrong in a user's algorithm, and the last line of its file that was reached."""
    ours = str(Path(inspect.getfile(Algorithm)).parents[1])
    frames = traceback.extract_tb(error.__traceback__)
    beyond = dropwhile(lambda frame: not frame.filename.startswith(ours), frames)
    theirs = [frame for frame in beyond if not frame.filename.startswith(ours)]
    places = [
        f"{f.filename}, line {f.lineno}: " for f in theirs if f.filename == theirs[0].filename
    ]
    kind = (
        "the checker refused its line" if isinstance(error, InvalidLine) else type(error).__name__
    )
    return f"{places[-1] if places else ''}{kind}: {error}"


def as_json(result: Result, algorithm: Algorithm) -> str:
    """The columns of the view `runs`, with the stations or the front."""
    from ..experiments.records import json_object
    from ..experiments.run_id import run_id

    cell = Cell(result.problem, algorithm, result.params, algorithm.name, result.budget)
    identity = run_id(result.problem, algorithm, result.params, result.seed, result.budget)
    return to_json(json_object(identity, cell, result))


def as_csv(result: Result) -> str:
    """A row for each task of each line."""
    return task_table(result.problem, result.lines).render("csv")


def save_workbook(result: Result, path: Path, remarks: Sequence[str]) -> None:
    """Save the line as sheets that the shop floor can use."""
    from .line_workbook import workbook

    write_file(path, workbook(result.problem, result.lines, [quality(result).strip(), *remarks]))


def draw(result: Result, path: Path, point: int | None = None) -> None:
    """Save a picture of the line, of the front, or of one point's line."""
    problem = result.problem
    if problem.is_front and point is None:
        from ...catalog.pareto.plot import plot_front

        points = [[line.measures[name] for name in problem.objectives] for line in result.lines]
        plot_front(problem.objectives, points, conditions_text(problem), path)
        return
    stations = result.lines[point or 0].station_dicts()
    title = problem_text(problem) + (f"; point {point}" if problem.is_front else "")
    figure = draw_line(
        problem.instance,
        stations,
        layout=problem.layout,
        objective=problem.objective,
        mix=problem.mix,
        title=title,
    )
    figures.save(figure, path)


def draw_diagram(result: Result, path: Path, point: int | None = None) -> None:
    """Save the precedence diagram, coloured by the stations of the line; of a front, the knee."""
    problem = result.problem
    if point is None:
        point = knee_of(problem, result.lines) if problem.is_front else 0
    title = problem_text(problem) + (f"; point {point}" if problem.is_front else "")
    figures.save(
        draw_precedence(problem.instance, result.lines[point].station_dicts(), title), path
    )
