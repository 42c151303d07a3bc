"""Writing an instance as a table with a row for each task."""

import csv
import io
import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from ..formats.document_writer import predecessor_names
from ..model.instance import Instance
from ..model.rules.rule_table import ROBOT_RULES, Kind
from ..text.cell_text import cell_text
from ..text.formulas import csv_text
from ..text.numerals import plain
from .content.cells import EITHER
from .content.sheet import letter
from .content.words import MODEL_PREFIX, TIME_PREFIX, meaning, split_unit
from .rules.rule_rows import SETTINGS_SHEET, Rows, rule_columns, rule_sheets, table_unit


def write_text(instance: Instance, separator: str) -> bytes:
    """CSV or TSV. The byte-order mark, which Excel needs, is written only beyond ASCII."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(
        map(_csv_cell, row) for row in _task_rows(instance, alone=True)
    )
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _csv_cell(cell: str | float) -> str:
    """A fourth decimal keeps 1.125 from being read as 1125."""
    if isinstance(cell, str):
        return csv_text(cell)
    return f"{cell}0" if EITHER.fullmatch(str(cell)) else str(cell)


def write_workbook(instance: Instance) -> bytes:
    """A sheet of tasks, one of robots if they have any data, and one for each kind of rule."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import WriteOnlyCell

    sheets = _sheets(instance)
    book = Workbook(write_only=True)
    for name in filter(sheets.get, sheets):
        sheet = book.create_sheet(name)
        for at, cells in enumerate(zip_longest(*sheets[name][:100], fillvalue="")):
            width = max(len(cell) if isinstance(cell, str) else 6 for cell in cells)
            sheet.column_dimensions[letter(at)].width = min(width, 40) + 2
        for row in sheets[name]:
            for position, value in enumerate(row):
                if isinstance(value, str):
                    row[position] = WriteOnlyCell(sheet, cell_text(value))
                    # As text, `=1+1` is no formula, and `3,4` typed there later is no number.
                    row[position].data_type, row[position].number_format = "s", "@"
                elif isinstance(value, float):
                    row[position] = WriteOnlyCell(sheet, repr(value))
                    row[position].data_type = "n"  # openpyxl itself would drop the 17th digit
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _sheets(instance: Instance) -> dict[str, Rows]:
    title: Rows = [["Stations", instance.stations], []] if instance.stations else []
    sheets = {"Tasks": title + _task_rows(instance, False), "Robots": _robot_rows(instance)}
    sheets |= rule_sheets(instance)
    if limit := instance.max_cycle_time:
        row = [f"Max cycle time ({table_unit(instance)})", plain(limit)]
        sheets.setdefault(SETTINGS_SHEET, []).append(row)
    return sheets


def _task_rows(instance: Instance, alone: bool) -> Rows:
    """A table that stands `alone` also has the groups and the models' shares."""
    texts = {
        "task": instance.tasks,
        "description": instance.descriptions,
        "predecessors": ["; ".join(names) for names in predecessor_names(instance)],
    }
    columns: dict[str, Sequence[Any]] = {header: cells for header, cells in texts.items() if cells}
    columns |= rule_columns(instance, groups=alone)
    rows: Rows = [[*columns, *_time_headers(instance)]]
    models = instance.models
    times = (
        np.where(models.needs[:, :, None], models.times, math.inf) if models else [instance.times]
    )
    for *cells, own in zip(*columns.values(), np.hstack(list(times)).tolist(), strict=True):
        # A bare 0 would make a first or last task a dummy.
        zero = 0 if any(0 < time < math.inf for time in own) else f"0 {table_unit(instance)}"
        rows.append([*cells, *("-" if time == math.inf else plain(time) or zero for time in own)])
    if models and alone:
        shares = np.repeat(models.shares, len(instance.robots)).tolist()
        rows.append(["share", *[""] * (len(columns) - 1), *map(plain, shares)])
    return rows


def _time_headers(instance: Instance) -> list[str]:
    unit = table_unit(instance)
    if instance.models:
        robots = [f" / {TIME_PREFIX}{robot}" for robot in instance.robots]
        return [
            f"{MODEL_PREFIX}{model}{robot} ({unit})"
            for model in instance.models.names
            for robot in ([""] if instance.robots == ("R1",) else robots)
        ]
    if instance.robots == ("R1",):
        return [f"time ({unit})"]
    known = all(
        meaning(name).names_a_robot
        and "time" not in meaning(name).groups
        and not split_unit(name).unit
        for name in instance.robots
    )
    return [f"{'' if known else TIME_PREFIX}{name} ({unit})" for name in instance.robots]


def _robot_rows(instance: Instance) -> Rows:
    unit = f" ({table_unit(instance)})"
    columns = {
        rule.heading + unit * (rule.kind is Kind.TIME): [
            "-" if v is None else plain(v) for v in values
        ]
        for rule in ROBOT_RULES
        if (values := rule.of(instance))
    }
    rows = zip(instance.robots, *columns.values(), strict=True)
    return [["robot", *columns], *map(list, rows)] if columns else []
