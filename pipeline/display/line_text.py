"""A line as text: station by station with load bars, then its measures."""

import shutil
import sys
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from ...catalog.output.escaping import visible
from ...catalog.output.line_words import is_manual, rounded, time_text
from ...catalog.output.tables import Table, display
from ...datasets.model.instance import Instance
from ...datasets.model.rules.features import FEATURES
from ...datasets.text.wording import counted
from ...solvers.problems.line import Line, Station
from ...solvers.problems.problem import Problem
from .key_figures import MOST_AMOUNTS, SHIFT, KeyFigure, key_figures, measure_title
from .rule_text import limits_text
from .station_rows import station_table
from .verdict import overloads

_BAR = 20
_MOST_POINTS = 40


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
    ]
    if problem.stations_may_be_fewer and problem.stations >= len(instance.tasks):
        del parts[2]
    if not is_manual(instance):
        parts.append(f"{problem.robots} robots")
    elif problem.limited:
        parts.append("limited people")
    if problem.max_machines:
        copy = "worker" if is_manual(instance) else "machine"
        parts.append(f"at most {counted(problem.max_machines, copy)} a station")
    if problem.max_cycle_time is not None:
        parts.append(f"cycle time at most {time_text(instance, problem.max_cycle_time)}")
    if problem.oee:
        parts.append(f"OEE {rounded(100 * problem.oee)} %")
    if problem.confidence:
        parts.append(f"confidence {rounded(100 * problem.confidence, 6)} %")
    if problem.max_investment is not None:
        parts.append(f"investment at most {rounded(problem.max_investment, 6)}")
    if problem.max_moves is not None:
        parts.append(f"at most {counted(problem.max_moves, 'move')}")
    if instance.restrictions and instance.restrictions.limits:
        parts.append(limits_text(instance.restrictions.limits))
    if rules := [name for name in FEATURES if name in problem.features - {"limits"}]:
        mix = {"every": " (each keeps the pace)", "mean": " (their mean keeps the pace)", None: ""}
        parts.append(f"with {', '.join(rules).replace('_', ' ')}{mix[problem.mix]}")
    return visible(f"{instance.name}: {', '.join(parts)}")


def line_text(problem: Problem, line: Line, shift: float = SHIFT) -> str:
    """The stations and the key figures, fitted to standard output's width and encoding."""
    return f"{stations_text(problem, line)}\n\n{figures_text(key_figures(problem, line, shift))}\n"


def front_table(problem: Problem, lines: Sequence[Line]) -> Table:
    """The points of a front, numbered as in the catalog."""
    points = [[line.measures[name] for name in problem.objectives] for line in lines]
    knee = knee_of(problem, lines)
    step = max(1, (len(lines) - 1) / (_MOST_POINTS - 1))
    shown = sorted({knee, *(round(i * step) for i in range(min(len(lines), _MOST_POINTS)))})
    columns = ["point", *(measure_title(problem, name) for name in problem.objectives), ""]
    rows = [[point, *points[point], "knee" if point == knee else ""] for point in shown]
    share = f", {len(shown)} of them shown" if len(shown) < len(lines) else ""
    return Table(columns, rows, f"A front of {counted(len(lines), 'point')}{share}")


def knee_of(problem: Problem, lines: Sequence[Line]) -> int:
    """The point that stands for a front where only one line is shown."""
    from ...catalog.pareto.analysis import RunFront, analyse

    points = [[line.measures[name] for name in problem.objectives] for line in lines]
    analysis = analyse(problem.objectives, [RunFront("", "", points)])
    return analysis.joint[analysis.knee].point


def output_width() -> int:
    """The columns of the terminal; for a file or a pipe, a fixed number."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 100


def stations_text(problem: Problem, line: Line) -> str:
    """A row for each station, with a bar for its load, and its tasks."""
    columns, rows = station_table(problem, line, MOST_AMOUNTS)
    late = overloads(problem, line)
    for index, row in enumerate(rows):
        row[-1] = _bar(row[-1]) + " over" * (index // problem.shape.workers + 1 in late)
    heading, rule, *starts = Table(columns, rows).render().splitlines()
    indent = len(rule) + 2
    room = max(30, output_width() - indent)
    described = _described(problem.instance)
    start = " (start, for the slowest model)" if problem.instance.models else " (start)"
    text = [heading.ljust(indent) + "tasks" + start * problem.shape.sides, f"{rule}  -----"]
    for start, station in zip(starts, line.stations, strict=True):
        first, *rest = _task_rows(station, problem.shape.return_leg, described, room)
        text += [
            f"{set_cell_size(start, len(rule))}  {first}",
            *(" " * indent + row for row in rest),
        ]
    return "\n".join(text)


def _bar(share: float) -> str:
    try:
        "█░".encode(sys.stdout.encoding or "ascii")
        full, empty = "█░"
    except UnicodeEncodeError:
        full, empty = "#."
    filled = round(min(share, 1) * _BAR)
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


def figures_text(figures: Sequence[KeyFigure]) -> str:
    size = max(len(figure.title) for figure in figures)
    return "\n".join(visible(f"{figure.title.ljust(size)}  {figure.text}") for figure in figures)
