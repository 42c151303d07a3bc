"""The sheets of an Excel or OpenDocument workbook."""

import datetime
import io
import re
import unicodedata
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...model.errors import InputError
from ..content.cells import EITHER, is_time
from ..content.notes import Check
from ..content.pairs import pairs_in
from ..content.sheet import HoursAndMinutes, Number, Sheet, check_span, tidy
from .delimited import split_text
from .open_document import inspect_ods
from .sheet_xml import SheetFacts, inspect_xlsx, unit_shown
from .table_search import find_tables


def read_sheets(data: bytes) -> list[Sheet]:
    """Every worksheet, with its cells as the text that would mean the same in a CSV file."""
    try:
        data, facts = _inspected(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                source = book.get_sheet_by_name(about.name)
                own = facts.get(about.name, SheetFacts())
                if source.end and not own.rows:  # a filled cell takes some bytes
                    check_span(source.end[0] + 1, source.end[1] + 1, len(data) // 10)
                sheet = _sheet(source, own)
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(replace(sheet, name=about.name, hidden=hidden))
        return sheets
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise InputError(
            f"this cannot be opened as a workbook ({error}). If it is one, it is damaged or has "
            "a password; save it again as .xlsx or CSV"
        ) from None


def unread_unit(data: bytes) -> Check | None:
    """The formats of an `.xls` file are not read, but their text shows among its bytes."""
    binary = b"" if data.startswith(b"PK") else data.replace(b"\0", b"")
    words = re.findall(rb'[0#l]\\? ?"([ -!#-~]{1,12})"', binary)
    for unit in {unit_shown(word.decode()) for word in words} & {"ms", "min", "h"}:
        return Check(f"formats such as 0 {unit} are not read from .xls; save it as .xlsx.")
    return None


def _inspected(data: bytes) -> tuple[bytes, dict[str, SheetFacts]]:
    """The workbook as calamine can take it, and what calamine would miss on each sheet."""
    if not data.startswith(b"PK"):
        return data, {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 2**30:
            raise InputError("the workbook unpacks to more than the limit of 1 GB")
        is_ods = "content.xml" in archive.namelist()
        changed, facts = (inspect_ods if is_ods else inspect_xlsx)(archive)
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(archive.namelist() if changed else ()):
                copy.writestr(name, changed[name] if name in changed else archive.read(name))
    return buffer.getvalue() if changed else data, facts


def _sheet(source: Any, facts: SheetFacts) -> Sheet:
    faults = facts.faults
    text = lru_cache(maxsize=2**16, typed=True)(_text)
    rows = [list(map(text, row)) for row in source.to_python(skip_empty_area=False)]
    height = max([len(rows), *(row + 1 for row, _ in faults)])
    width = max([*map(len, rows[:1]), *(column + 1 for _, column in faults)], default=0)
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), fault in faults.items():
        rows[row][column] = fault
    for (row, column), unit in facts.formats.items():
        if row < height and column < width:
            rows[row][column] = _as_shown(rows[row][column], unit)
    for first, end in source.merged_cell_ranges or facts.merges:
        (top, left), (bottom, right) = facts.moved(*first), facts.moved(*end)
        if top < height and left < width:
            # A title merged across columns stays one cell; a time holds for each of them.
            value = rows[top][left]
            last = min(right, width - 1) if is_time(value) else left
            for cells in rows[top : bottom + 1]:
                cells[left : last + 1] = [value] * (last + 1 - left)
    sheet = Sheet(rows, true_rows=facts.rows, true_columns=facts.columns)
    return _split_column(sheet) if width == 1 else sheet


def _as_shown(cell: str, unit: str) -> str:
    """A number with the unit of its format, or a duration with the meaning that it gives."""
    if ":" not in unit:
        zero = "0" * bool(type(cell) is Number and EITHER.fullmatch(cell))  # 1.125 is not 1125
        return f"{cell}{zero} {unit}" if re.fullmatch(r"\d+([.,]\d+)?", cell) else cell
    if unit == "h:mm":
        return HoursAndMinutes(cell)
    return f"{cell[2:]} min" if re.fullmatch(r"0:\d\d:00", cell) else cell


def _split_column(sheet: Sheet) -> Sheet:
    """One column may be a CSV file that the spreadsheet did not split, or only notes."""
    if any(map(pairs_in, sheet.columns[0][:30])):
        return sheet
    with suppress(InputError):
        split = split_text("\n".join(sheet.columns[0]))
        if (split.separator != " " and split.width > 2) or find_tables(split, set()):
            return split
    return sheet


def _text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        return Number(repr(value))
    if isinstance(value, str):
        return tidy(unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", value)))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta) and value >= datetime.timedelta(0):
        minutes, milliseconds = divmod(round(value.total_seconds() * 1000), 60_000)
        seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
        return f"{minutes // 60}:{minutes % 60:02}:{seconds}"
    return str(value)
