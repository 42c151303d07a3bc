"""Refusing a table of text that is beyond the limits, from its top and before it is split."""

import csv
import io
from itertools import islice

from ...model.errors import InputError
from ...model.instance import MAX_ARCS, MAX_ROBOTS, MAX_TASKS, MAX_TIMES, check_size
from ...text.charsets import DecodedText
from ..content.sheet import MAX_CELLS
from ..content.table import SheetColumn, SheetTable
from ..content.words import NAMES, Role
from .delimited import split_text
from .table_search import tables_on

_SPARE_ROWS = 5_000  # for titles, headings and totals
_TITLE_ROWS = 20
_QUICK_ROWS = 600_000  # so many are split in about a second
_WIDEST = 16_384  # as in Excel
_BATCH = 20_000


def check_text_size(data: bytes, top: DecodedText) -> None:
    """`top` is the start of the data, decoded."""
    end = len(data.rstrip(b',;\t "\r\n\0'))  # a spreadsheet may save a million empty rows
    rows = max(data.count(b"\n", 0, end), data.count(b"\r", 0, end)) + 1
    lines = top.text.split("\n", 200)[:200]
    if max(line.count(mark) for line in lines for mark in ",;\t|") > _WIDEST:
        raise InputError(f"a row has more than the limit of {_WIDEST:,} cells")
    sheet = split_text("\n".join(lines))
    tables = tables_on(sheet, set())
    if rows > MAX_TIMES + _SPARE_ROWS or rows * sheet.width > MAX_CELLS:
        raise _too_long(rows)
    if not tables:
        if rows > MAX_TASKS + _SPARE_ROWS:
            raise _too_long(rows)
        return
    table = tables[-1]
    ids = table.having(*NAMES) or table.columns[:1]
    kinds = [c for c in table.having(Role.ROBOT, Role.MODEL) if not c.meaning.names_a_robot]
    timed = sum(column.is_numeric for column in table.having(Role.ROBOT, Role.UNKNOWN))
    if timed > MAX_ROBOTS + 10 or (timed > 10 and (rows - _TITLE_ROWS) * timed > MAX_TIMES):
        check_size(min(rows - 1, MAX_TASKS), timed)
    if rows > (_QUICK_ROWS if kinds else MAX_TASKS):
        text = io.TextIOWrapper(io.BytesIO(data), top.encoding, "replace")
        _check_names(text, table, ids, kinds, rows)


def _check_names(
    text: io.TextIOWrapper,
    table: SheetTable,
    ids: list[SheetColumn],
    kinds: list[SheetColumn],
    rows: int,
) -> None:
    """A task may take a row for each robot, model or predecessor, so count the names."""
    separator = table.sheet.separator or ","
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    main = next((column for column in ids if column.role is Role.TASK), ids[0])
    names: dict[SheetColumn, set[str]] = {column: set() for column in (*ids[:3], main, *kinds[:2])}
    counted = [column for column in names if column.role is main.role and column in ids]
    tasks = each = 1
    try:
        while batch := list(islice(reader, _BATCH)):
            for column, seen in names.items():
                if len(seen) <= MAX_TASKS + _SPARE_ROWS:
                    at = column.index
                    seen.update([row[at] for row in batch if len(row) > at])
            # Beside the ids may stand a number for each row, or a step that every task repeats.
            sizes = sorted(len(names[column]) for column in counted)
            tasks = sizes[0] if kinds else sizes[-1]
            each = max((len(names[column]) for column in kinds[:2]), default=1)
            if tasks > MAX_TASKS + _SPARE_ROWS or each > MAX_ROBOTS + _TITLE_ROWS:
                raise _too_long(rows)
            if not kinds and rows > MAX_ARCS + MAX_TASKS:
                raise _too_long(rows)
    except csv.Error:
        return  # told with its place when the text is split
    tasks = (min if kinds else max)(_tasks_among(names[column]) for column in counted)
    check_size(tasks, max(1, each - _TITLE_ROWS))
    if rows > tasks * each ** len(kinds[:2]) + min(tasks * 20, MAX_ARCS) + MAX_TASKS:
        raise _too_long(rows)


def _tasks_among(names: set[str]) -> int:
    """Where ids have digits, the few names that have none are headers, headings and totals."""
    worded = [name for name in names if not any(map(str.isdecimal, name))]
    if 2 * len(worded) < len(names):
        return len(names) - len(worded)
    return len(names) - _TITLE_ROWS


def _too_long(rows: int) -> InputError:
    return InputError(
        f"the table has {rows:,} rows, and is beyond the limit of {MAX_TASKS:,} tasks, "
        f"{MAX_ROBOTS:,} robot types, {MAX_TIMES:,} task times or {MAX_CELLS:,} cells"
    )
