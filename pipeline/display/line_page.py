"""An answer as one HTML page that stands alone, with the verdict first."""

import math
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...catalog.output import figures
from ...catalog.output.escaping import visible
from ...catalog.output.line_bars import TASK_KINDS, Bar, StationBars, station_bars
from ...catalog.output.line_words import time_text
from ...catalog.output.tables import Table
from .answer import Answer, Section
from .answer_pictures import front_picture
from .key_figures import comparison
from .line_text import front_table, problem_text
from .shown_line import ShownLine
from .station_rows import station_table, task_lists
from .verdict import faults_heading

_KINDS = {
    "tasks": "task",
    "exit_tasks": "on the return leg",
    "moved": "moved",
    "setup": "setup",
    "waiting": "waiting",
    "margin": "margin for uncertain times",
}


class _Block(NamedTuple):
    """Its place is in percent of the chart's width."""

    kind: str
    left: float
    width: float
    task: str
    about: str


class _Row(NamedTuple):
    name: str
    time: str
    blocks: list[_Block]
    over: float  # the width of what is beyond the takt


class _Chart(NamedTuple):
    """A line's bars, drawn by the browser so that they stay legible at any width."""

    shown: ShownLine
    rows: list[_Row]
    takt: float | None
    keys: dict[str, str]


def page(answer: Answer) -> str:
    """It loads nothing and runs no script."""
    problem, lines, today = answer.result.problem, answer.every_line, answer.today
    by_title = {shown.title: answer.figures(shown) for shown in lines}
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: visible(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("line.html").render(
        answer=answer,
        name=problem.instance.name,
        question=problem_text(problem).removeprefix(f"{visible(problem.instance.name)}: "),
        faults=today and faults_heading(today.title, today.faults),
        charts=_charts(lines),
        figures=by_title[lines[0].title] if len(lines) == 1 else (),
        comparison=comparison(by_title) if lines[1:] else None,
        sections=[*_front(answer), *answer.sections],
        stations=[_stations(shown) for shown in answer.lines],
        version=version("ralb-pipe"),
    )


def _front(answer: Answer) -> list[Section]:
    result = answer.result
    if not (result.problem.is_front and result.lines):
        return []
    table, svg = (
        front_table(result.problem, result.lines),
        figures.render(front_picture(answer), "svg"),
    )
    return [Section(table.title, tables=[table], svg=svg[svg.index(b"<svg") :].decode())]


def _stations(shown: ShownLine) -> Table:
    columns, rows = station_table(shown.problem, shown.line)
    rows = [
        [*cells, f"{100 * load:.0f} %", tasks]
        for (*cells, load), tasks in zip(rows, task_lists(shown.line), strict=True)
    ]
    return Table([*columns, "tasks"], rows, f"{shown.title or 'The line'}, station by station")


def _charts(lines: list[ShownLine]) -> list[_Chart]:
    """All on one scale."""
    bars = [
        station_bars(
            one.problem.instance,
            one.line.station_dicts(),
            one.problem.shape,
            one.problem.builds_empty,
            one.moved,
        )
        for one in lines
    ]
    ends = [station.pace(None) for line in bars for station in line]
    takts = [one.problem.takt for one in lines if one.problem.takt < math.inf]
    scale = 100 / (max([*ends, *takts], default=0) or 1)
    return [_chart(shown, line, scale) for shown, line in zip(lines, bars, strict=True)]


def _chart(shown: ShownLine, line: list[StationBars], scale: float) -> _Chart:
    instance, takt = shown.problem.instance, shown.problem.takt
    weights = instance.models.weights if instance.models and shown.problem.mix == "mean" else None
    late = {bar.y for station in line for bar in station.bars_over(takt, weights)}

    def row(bar: Bar) -> _Row:
        blocks = []
        for _, kind, start, length, task in bar.blocks:
            name = instance.tasks[task] if kind in TASK_KINDS else ""
            about = instance.descriptions[task] if name and instance.descriptions else ""
            blocks.append(_Block(kind, start * scale, length * scale, name, about))
        over = (bar.end - takt) * scale if bar.y in late else 0
        return _Row(bar.name, time_text(instance, bar.end, 4), blocks, over)

    rows = [row(bar) for station in line for bar in station.bars]
    used = {block.kind for one in rows for block in one.blocks}
    keys = {kind: words for kind, words in _KINDS.items() if kind in used}
    keys |= {"takt": f"takt {time_text(instance, takt)}"} if takt < math.inf else {}
    keys |= {"over": "over the takt"} if late else {}
    return _Chart(shown, rows, takt * scale if takt < math.inf else None, keys)
