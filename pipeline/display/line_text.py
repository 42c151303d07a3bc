"""A line as text: station by station with load bars, then its measures."""

import shutil
import sys
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from ...catalog.output.escaping import visible
from ...catalog.output.line_figure import leading_amounts
from ...catalog.output.tables import Table, display
from ...datasets.model.instance import Instance
from ...datasets.model.objectives import AMOUNT_KINDS, measure_named
from ...datasets.model.rules.features import FEATURES
from ...datasets.text.wording import counted
from ...solvers.problems.line import Line, Station
from ...solvers.problems.problem import Problem
from .rule_text import limits_text
from .station_rows import station_table

_BAR = 20
_SHOWN = (
    *("investment", "availability", "machines", "workstations"),
    *("cycle_time", "efficiency", "smoothness", "energy", "cost"),
)
_MOST_POINTS = 40
_MOST_AMOUNTS = 4  # in text; the other forms have them all


def problem_text(problem: Problem) -> str:
    """The question, in one line."""
    return f"{conditions_text(problem)}; objective {problem.objective}"


def conditions_text(problem: Problem) -> str:
    """The question without its objective."""
    instance = problem.instance
    parts = [
        counted(len(instance.tasks), "task"),
        problem.shape.title,
        ("at most " if problem.stations_may_be_fewer else "")
        + counted(problem.stations, "station"),
        f"{problem.robots} robots",
    ]
    if problem.stations_may_be_fewer and problem.stations >= len(instance.tasks):
        del parts[2]
    if problem.max_machines:
        parts.append(f"at most {counted(problem.max_machines, 'machine')} a station")
    if problem.max_cycle_time is not None:
        parts.append(f"cycle time at most {display(problem.max_cycle_time)}")
    if instance.restrictions and instance.restrictions.limits:
        parts.append(limits_text(instance.restrictions.limits))
    if rules := [name for name in FEATURES if name in problem.features - {"limits"}]:
        mix = {"every": " (each keeps the pace)", "mean": " (their mean keeps the pace)", None: ""}
        parts.append(f"with {', '.join(rules).replace('_', ' ')}{mix[problem.mix]}")
    return visible(f"{instance.name}: {', '.join(parts)}")


def line_text(problem: Problem, line: Line) -> str:
    """The stations and the measures, fitted to standard output's width and encoding."""
    return f"{stations_text(problem, line)}\n\n{_measures_text(problem, line)}\n"


def front_text(problem: Problem, lines: Sequence[Line]) -> str:
    """The points of a front, numbered as in the catalog, and then the line at its knee."""
    points = [[line.measures[name] for name in problem.objectives] for line in lines]
    knee = knee_of(problem, lines)
    step = max(1, (len(lines) - 1) / (_MOST_POINTS - 1))
    shown = sorted({knee, *(round(i * step) for i in range(min(len(lines), _MOST_POINTS)))})
    columns = ["point", *(measure_named(name).title for name in problem.objectives), ""]
    rows = [[point, *points[point], "knee" if point == knee else ""] for point in shown]
    share = f", {len(shown)} of them shown" if len(shown) < len(lines) else ""
    table = Table(columns, rows, f"A front of {counted(len(lines), 'point')}{share}")
    return f"{table.render()}\nPoint {knee}, the knee:\n{line_text(problem, lines[knee])}"


def knee_of(problem: Problem, lines: Sequence[Line]) -> int:
    """The point that stands for a front where only one line is shown."""
    from ...catalog.pareto.analysis import RunFront, analyse

    points = [[line.measures[name] for name in problem.objectives] for line in lines]
    analysis = analyse(problem.objectives, [RunFront("", "", points)])
    return analysis.joint[analysis.knee].point


def output_width() -> int:
    """The columns of the terminal; for a file or a pipe, a fixed number."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 100


def shown_measures(
    problem: Problem, line: Line, amounts: int | None = _MOST_AMOUNTS
) -> dict[str, float]:
    """The objectives, the usual measures and those of the leading amounts, by title."""
    leading = leading_amounts(problem.instance, problem.objectives)[:amounts]
    names = (*problem.objectives, *_SHOWN, *(kind + n for n in leading for kind in AMOUNT_KINDS))
    return {
        measure_named(name).title: line.measures[name] for name in names if name in line.measures
    }


def stations_text(problem: Problem, line: Line) -> str:
    """A row for each station, with a bar for its load, and its tasks."""
    columns, rows = station_table(problem, line, _MOST_AMOUNTS)
    for row in rows:
        row[-1] = _bar(row[-1])
    heading, rule, *starts = Table(columns, rows).render().splitlines()
    indent = len(rule) + 2
    room = max(30, output_width() - indent)
    described = _described(problem.instance)
    start = " (start, for the slowest model)" if problem.instance.models else " (start)"
    text = [heading.ljust(indent) + "tasks" + start * problem.shape.sides, f"{rule}  -----"]
    for start, station in zip(starts, line.stations, strict=True):
        first, *rest = _task_rows(station, problem.shape.return_leg, described, room)
        text += [f"{start}  {first}", *(" " * indent + row for row in rest)]
    return "\n".join(text)


def _bar(share: float) -> str:
    try:
        "█░".encode(sys.stdout.encoding or "ascii")
        full, empty = "█░"
    except UnicodeEncodeError:
        full, empty = "#."
    filled = round(share * _BAR)
    return f"{full * filled}{empty * (_BAR - filled)} {share:4.0%}"


def _described(instance: Instance) -> dict[str, str]:
    """Each task's id and description, in two columns; empty if there are no descriptions."""
    size = max(map(cell_len, instance.tasks))
    return {
        task: visible(f"{set_cell_size(task, size)}  {about}").rstrip()
        for task, about in zip(instance.tasks, instance.descriptions or (), strict=False)
    }


def _task_rows(station: Station, u_line: bool, described: dict[str, str], room: int) -> list[str]:
    """Tasks that have descriptions get a row each; bare ids share rows."""
    rows = []
    for leg, tasks in (("entry:  ", station.tasks), ("return: ", station.exit_tasks)):
        lead = leg if u_line else ""
        texts = [described[task] if described else visible(task) for task in tasks]
        if station.starts and tasks:
            texts = [
                f"{text} ({display(t)})" for text, t in zip(texts, station.starts, strict=True)
            ]
        if not described:
            texts = _packed(texts, room - len(lead))
        rows += [(" " * len(lead) if i else lead) + text for i, text in enumerate(texts)]
    return rows or ["(none)"]


def _packed(names: list[str], room: int) -> list[str]:
    """A list with commas, broken between names only."""
    rows: list[str] = []
    for name in [f"{name}," for name in names[:-1]] + names[-1:]:
        if rows and cell_len(f"{rows[-1]} {name}") <= room:
            rows[-1] += f" {name}"
        else:
            rows.append(name)
    return rows


def _measures_text(problem: Problem, line: Line) -> str:
    measures = shown_measures(problem, line)
    size = max(map(len, measures))
    return "\n".join(f"{title.ljust(size)}  {display(value)}" for title, value in measures.items())
