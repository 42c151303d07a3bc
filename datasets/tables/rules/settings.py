"""Rows that hold for the whole line, such as `Stations: 4` and `Tool change: 3 s`."""

import re
from dataclasses import replace

from ...model.demand import takt
from ...model.draft import WARNING, Draft
from ...model.errors import InputError, located
from ...model.rules.setups import Setups
from ...model.units import UNIT_OF_WORD
from ..content.cells import Numbers
from ..content.notes import Unused
from ..content.sheet import Sheet
from ..content.table import SheetTable, listed
from ..content.words import contains, fold
from ..files.blocks import RowBlock, setting_on, setting_rows
from .rule_columns import restrict
from .setup_table import in_line_unit

_EDGE_ROWS = 30

_Settings = dict[str, tuple[str, str, str]]  # label, value and place


def add_settings(
    draft: Draft, blocks: list[RowBlock], table: SheetTable | None, mark: str | None
) -> None:
    """Apply the settings of some blocks, and those above and below a table of tasks."""
    found: _Settings = {}
    if table:
        found = _around(table, draft)
    for block in blocks:
        unknown = []
        for row, cells in setting_rows(block.sheet, block.rows):
            if setting := setting_on(cells):
                found[setting[0]] = (*setting[1:], block.sheet.place(row))
            elif any(re.search(r"\d", cell) for cell in cells):
                unknown.append(repr(next(filter(None, cells))))
        if unknown:
            draft.notes.append(Unused(f"{listed(unknown, 5)} at {block}"))
    numbers = Numbers(mark=mark)
    for key, (label, value, place) in found.items():
        with located(place):
            _apply(draft, key, label, value, numbers, found)
        draft.notes.append(f"{key.replace('_', ' ').capitalize()}: {place}.")


def _around(table: SheetTable, draft: Draft) -> _Settings:
    """A takt or a demand beside the tasks is more often a remark or a result than a limit."""
    sheet: Sheet = table.sheet
    top = range(min(_EDGE_ROWS, len(sheet.rows)))
    found, tasks = {}, {*draft.tasks, *(draft.descriptions or ())} - {""}
    for row in (*top, *range(max(len(top), len(sheet.rows) - _EDGE_ROWS), len(sheet.rows))):
        cells = sheet.rows[row]
        if row == table.header_row or next(filter(None, cells), "") in tasks:
            continue
        if setting := setting_on(cells):
            key, label, value = setting
            whole = key == "stations" and re.fullmatch(r"[1-9]\d{0,3}", value)
            if whole or key in ("max_tools", "tool_change") or (key == "demand" and "/" in value):
                found[key] = (label, value, sheet.place(row))
            elif key != "stations" and row < table.rows[0]:
                draft.notes.append(Unused(f"{label!r} on {sheet.row_name(row)}"))
    return found


def _apply(
    draft: Draft, key: str, label: str, value: str, numbers: Numbers, found: _Settings
) -> None:
    value = _without_remark(value, numbers)
    if key in ("max_tools", "tool_change") and not any(draft.tools or ()):
        draft.notes.append(f"{WARNING}{label!r} was not applied, as no column gives the tools.")
    elif key in ("stations", "max_tools"):
        if (number := numbers.number(value)) is None or not number.is_integer():
            raise InputError(f"{label!r} must be a whole number; found {value!r}")
        if key == "stations":
            draft.stations = int(number)
        else:
            restrict(draft, max_tools=int(number))
    elif key == "tool_change":
        time = in_line_unit(draft, value, [label], numbers)
        draft.setups = replace(draft.setups or Setups(), tool_change=time)
    elif key == "takt":
        draft.max_cycle_time = in_line_unit(draft, value, [label], numbers)
    elif key == "demand" and "takt" not in found:
        _add_demand(draft, label, value, numbers, found)
    elif key == "demand" or "demand" not in found:
        draft.notes.append(Unused(f"{label!r}"))


def _without_remark(value: str, numbers: Numbers) -> str:
    """The cell after the value may hold its unit, or a remark."""
    first = value.split()[0]
    return value if numbers.time(value) or re.search(r"/|\bper\b", value) else first


def _add_demand(draft: Draft, label: str, value: str, numbers: Numbers, found: _Settings) -> None:
    parts, _, period = re.sub(r"\bper\b", "/", value).partition("/")
    count = numbers.number(parts.split()[0], money=True)
    hourly = any(UNIT_OF_WORD.get(word) == "h" for word in fold(f"{label} {period}").split())
    if period.strip() and (
        time := numbers.time(period.strip()) or numbers.time("1 " + period.strip())
    ):
        period = period.strip() if period.strip()[0].isdecimal() else f"1 {time.unit}"
        labels = []
    elif "working_time" in found and not hourly:
        labels, period = (
            [found["working_time"][0]],
            _without_remark(found["working_time"][1], numbers),
        )
    elif hourly or not (period or contains(label, "period")):
        labels, period = [], "1 h"
        if not hourly:
            draft.notes.append(f"{WARNING}{label!r} was read as {parts.strip()} parts an hour.")
    else:
        labels, period = [], ""
    # A time with no unit comes out the same in any.
    lengths = {
        in_line_unit(replace(draft, time_unit=unit), period, labels, numbers)
        for unit in ("s", "h")
        if period
    }
    if count is None or len(lengths) < 2:
        draft.notes.append(f"{WARNING}{label!r} was not applied; write it as 450/7.5h.")
        return
    draft.max_cycle_time = takt(f"{count}/{max(lengths)}s", draft.time_unit or "s")
