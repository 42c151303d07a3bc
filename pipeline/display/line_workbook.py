"""A result as a workbook: an overview, work instructions to print, and the table of tasks."""

import io
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import DataBarRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet
from rich.cells import cell_len

from ...catalog.output.line_words import is_manual, rounded, time_text
from ...catalog.output.tables import display
from ...datasets.model.errors import InputError
from ...datasets.text.cell_text import cell_text
from ...datasets.text.wording import counted
from ...solvers.problems.line import Line
from ...solvers.problems.problem import Problem
from .answer import Answer, Section
from .key_figures import key_figures, measure_title
from .line_text import problem_text
from .shown_line import ShownLine
from .station_rows import station_table, task_lists
from .task_rows import Record, saved_tasks, station_records

_TITLE, _BOLD = Font("Calibri", 14, bold=True), Font("Calibri", 11, bold=True)
_SHADE = PatternFill("solid", fgColor="DCEBF7")
_RULED = Border(bottom=Side("thin", color="B8C2CC"))
# All to the left, or a step's number would run into the id of its task.
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_WIDEST = 50  # letters in a column
_MOST_ROWS = 1_048_575  # of a sheet, under its header
_MOST_BREAKS = 1_000  # Excel refuses a sheet with more than 1,026


def workbook(answer: Answer) -> bytes:
    """Of a front, the first two sheets show the knee, and the others every point."""
    shown, lines = answer.saved, answer.result.lines
    assert shown
    problem = answer.result.problem
    book = Workbook()
    book.remove(book.worksheets[0])
    _overview(_Page(book, "Line"), answer, shown)
    _instructions(_Page(book, "Shop floor"), shown.problem, shown.line, answer.columns)
    tasks = saved_tasks(answer.result)
    if len(tasks.rows) > _MOST_ROWS:
        raise InputError(f"{len(tasks.rows):,} rows are too many for a sheet; write a .csv file")
    _Page(book, "Tasks").table(
        [column.name for column in tasks.columns], tasks.rows
    ).sheet.freeze_panes = "A2"
    if problem.is_front:
        points = [[line.measures[name] for name in problem.objectives] for line in lines]
        columns = ["point", *(measure_title(problem, name) for name in problem.objectives)]
        _Page(book, "Front").table(columns, [[i, *one] for i, one in enumerate(points)])
    if moves := shown.moves:
        _section(_Page(book, "Moves"), Section("", moves.others, [moves.table()]))
    for section in answer.sections:
        _section(_Page(book, section.title), section)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _overview(page: "_Page", answer: Answer, shown: ShownLine) -> None:
    problem, line = shown.problem, shown.line
    page.text(problem.instance.name, _TITLE)
    page.text(f"{shown.title}: " * problem.is_front + f"{shown.headline} {shown.quality}", _BOLD)
    question = problem_text(problem).removeprefix(f"{problem.instance.name}: ")
    for remark in (question, *answer.remarks, ""):
        page.text(remark)
    columns, rows = station_table(problem, line)
    for row, tasks in zip(rows, task_lists(line), strict=True):
        row.append(tasks)
    first, load = page.row + 2, len(columns)
    page.table([*columns, "tasks"], rows)
    for row_number in range(first, page.row + 1):
        page.sheet.cell(row_number, load).number_format = "0%"
    letter = get_column_letter(load)
    page.sheet.column_dimensions[letter].width = 16
    bars = DataBarRule("num", 0, "num", 1, color="A9D1EC")
    page.sheet.conditional_formatting.add(f"{letter}{first}:{letter}{page.row}", bars)
    page.text("")
    figures = key_figures(problem, line, answer.shift, amounts=None)
    page.table(["measure", "value", "unit"], [figure[:3] for figure in figures])
    for row_number, figure in enumerate(figures, page.row - len(figures) + 1):
        decimals = rounded(figure.value, figure.digits).partition(".")[2]
        if "e" not in decimals:
            style = "#,##0" + f".{'0' * len(decimals)}" * bool(decimals)
            page.sheet.cell(row_number, 2).number_format = style


def _section(page: "_Page", section: Section) -> None:
    for sentence in section.sentences:
        page.text(sentence)
    for table in section.tables:
        page.table([column.heading for column in table.columns], table.rows)


def _instructions(
    page: "_Page", problem: Problem, line: Line, own: Mapping[str, Sequence[str]]
) -> None:
    """A page for each station: what to do, in which order, with what, and how long it takes.

    The user's `own` columns follow ours.
    """
    instance = problem.instance
    index = {name: task for task, name in enumerate(instance.tasks)}
    unit = "" if instance.time_unit == "thesis" else f" {instance.time_unit}"
    hidden = {
        "leg": not problem.shape.return_leg,
        "description": not instance.descriptions,
        "time": bool(instance.models),
        "start": bool(instance.models),
    }
    for number, (station, tasks) in enumerate(station_records(problem, line)):
        if 0 < number <= _MOST_BREAKS:
            page.sheet.row_breaks.append(Break(id=page.row))
        page.text(_station_title(problem, station), _TITLE)
        time, cycle = display(station["station_time"]), display(line.measures["cycle_time"])
        takt = f" Takt: {time_text(instance, problem.takt)}." if problem.takt < math.inf else ""
        margin = ", with its margin for uncertain times" * bool(problem.z)
        page.text(f"Work: {time}{unit}{margin}. The line's cycle time: {cycle}{unit}.{takt}")
        if tasks:
            keys = [key for key in tasks[0] if not hidden.get(key)]
            rows = [[step, *map(task.get, keys)] for step, task in enumerate(tasks, 1)]
            for row, task in zip(rows, tasks, strict=True):
                row += [cells[index[task["task"]]] or None for cells in own.values()]
            headings = ["step", *(_heading(key, unit) for key in keys), *own]
            page.table(headings, rows + _totals(keys, tasks))
        else:
            page.text(f"This {'side' if 'side' in station else 'station'} has no task.")
        page.text("")


def _station_title(problem: Problem, station: Record) -> str:
    place = f"Station {station['station']}" + (f", {station['side']}" if "side" in station else "")
    parallel = problem.shape.parallel_machines
    if is_manual(problem.instance):
        return place + f": {counted(station['machines'], 'worker')}" * parallel
    machines = f"{station['machines']} × " * parallel
    return f"{place}: {machines}{station['robot']}" if station["robot"] else f"{place}: no robot"


def _is_duration(key: str) -> bool:
    return key.partition(" ")[0] in ("time", "setup_after")


def _heading(key: str, unit: str) -> str:
    kind, _, model = key.partition(" ")
    if kind == "amount:":
        return model
    words = f"{model}: " * bool(model) + kind.replace("_", " ")
    return f"{words} ({unit.strip()})" if unit and (_is_duration(key) or kind == "start") else words


def _totals(keys: Sequence[str], tasks: Sequence[Record]) -> list[list[Any]]:
    summed = {key for key in keys if _is_duration(key) or key.startswith("amount:")}
    sums = (sum(task[key] or 0 for task in tasks) if key in summed else None for key in keys)
    return [["total", *sums]]


class _Page:
    """A sheet that is filled from the top, and prints one page wide."""

    def __init__(self, book: Workbook, name: str) -> None:
        self.sheet: Worksheet = book.create_sheet(name)
        self.row = 0
        self._widths: dict[int, int] = {}
        self.sheet.sheet_view.showGridLines = False
        self.sheet.page_setup.orientation, self.sheet.page_setup.fitToHeight = "landscape", 0
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True

    def text(self, text: str, font: Font | None = None) -> None:
        (cell,) = self._add([text or None])
        if font:
            cell.font = font

    def table(self, columns: Sequence[str], rows: Iterable[Collection[Any]]) -> "_Page":
        header = self._add(columns)
        for cell in header:
            cell.font, cell.fill = _BOLD, _SHADE
        for cells in (header, *map(self._add, rows)):
            for cell in cells:
                cell.border, cell.alignment = _RULED, _WRAPPED
                size = cell_len(cell.value) if isinstance(cell.value, str) else 8
                self._widths[cell.column] = max(self._widths.get(cell.column, 0), size)
        for column, size in self._widths.items():
            self.sheet.column_dimensions[get_column_letter(column)].width = min(size, _WIDEST) + 3
        return self

    def _add(self, values: Iterable[Any]) -> list[Any]:
        self.row += 1
        cells = []
        for column, value in enumerate(values, 1):
            cells.append(cell := self.sheet.cell(self.row, column))
            if isinstance(value, str):  # as text, `=1+1` is no formula
                cell.value = cell_text(value)
                cell.data_type = "s"
            else:
                cell.value = value
        return cells
