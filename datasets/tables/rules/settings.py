"""Rows that hold for the whole line, such as `Stations: 4` and `Tool change: 3 s`."""

import re
from dataclasses import replace
from typing import NamedTuple

from ...model.demand import takt
from ...model.draft import Draft
from ...model.errors import InputError, located, unknown
from ...model.rules.rule_table import SETTING_RULES, TASK_RULES, Kind, Rule, marked_rule, rules_of
from ...model.units import UNIT_OF_WORD
from ..content.cells import Numbers, why_unreadable
from ..content.notes import Check, Unused
from ..content.table import SheetTable, listed
from ..content.words import contains, fold
from ..files.blocks import RowBlock, setting_on, setting_rows
from .amount_columns import without_unit
from .setup_table import in_line_unit

_EDGE_ROWS = 30
_RULES = {rule.key: rule for rule in SETTING_RULES}
(_STATION_NAMES,) = rules_of(Kind.STATION_NAMES)


class _Setting(NamedTuple):
    key: str
    label: str
    value: str
    place: str


def add_settings(
    draft: Draft, blocks: list[RowBlock], table: SheetTable | None, mark: str | None
) -> None:
    """Apply the settings of some blocks, and those above and below a table of tasks."""
    given = [one for one in _given(draft, blocks, table) if one.key != _STATION_NAMES.key]
    numbers, last = Numbers(mark=mark), {setting.key: setting for setting in given}
    for setting in given:
        rule = _RULES.get(setting.key)
        if setting is not last[setting.key] and not (rule and rule.is_named):
            if setting.value != last[setting.key].value:
                draft.notes.append(Unused(f"{setting.label!r} at {setting.place}"))
            continue
        with located(setting.place):
            setting = setting._replace(value=_without_remark(setting.value, numbers))
            if rule:
                _add_rule(draft, rule, setting, numbers)
            else:
                _add_pace(draft, setting, numbers, last)
        draft.notes.append(f"{setting.key.replace('_', ' ').capitalize()}: {setting.place}.")


def add_station_names(draft: Draft, blocks: list[RowBlock], table: SheetTable | None) -> None:
    """Apply the one setting that columns rest on: names in cells of their own, or listed in one."""
    for setting in _given(replace(draft, notes=[]), blocks, table):
        if setting.key == _STATION_NAMES.key:
            separator = next((mark for mark in "\n;," if mark in setting.value), "\n")
            draft.set(_STATION_NAMES, [name.strip() for name in setting.value.split(separator)])
            draft.notes.append(f"Station names: {setting.place}.")


def _given(draft: Draft, blocks: list[RowBlock], table: SheetTable | None) -> list[_Setting]:
    around = _around(table, draft) if table else []
    return around + [setting for block in blocks for setting in _in_block(block, draft)]


def _in_block(block: RowBlock, draft: Draft) -> list[_Setting]:
    found, strange = [], []
    for row, cells in setting_rows(block.sheet, block.rows):
        if setting := setting_on(cells):
            found.append(_Setting(*setting, block.sheet.place(row)))
        elif any(re.search(r"\d", cell) for cell in cells):
            strange.append(repr(next(filter(None, cells))))
    if strange:
        draft.notes.append(Unused(f"{listed(strange, 5)} at {block}"))
    return found


def _around(table: SheetTable, draft: Draft) -> list[_Setting]:
    """A takt or a demand beside the tasks is more often a remark or a result than a limit."""
    sheet, found = table.sheet, []
    top = range(min(_EDGE_ROWS, len(sheet.rows)))
    tasks = {*draft.tasks, *(draft.descriptions or ())} - {""}
    for row in (*top, *range(max(len(top), len(sheet.rows) - _EDGE_ROWS), len(sheet.rows))):
        cells = sheet.rows[row]
        if row == table.header_row or next(filter(None, cells), "") in tasks:
            continue
        if setting := setting_on(cells):
            key, label, value = setting
            whole = key == "stations" and re.fullmatch(r"[1-9]\d{0,3}", value)
            if whole or key in _RULES or (key == "demand" and "/" in value):
                found.append(_Setting(*setting, sheet.place(row)))
            elif key != "stations" and row < table.rows[0]:
                draft.notes.append(Unused(f"{label!r} on {sheet.row_name(row)}"))
    return found


def _add_rule(draft: Draft, rule: Rule, setting: _Setting, numbers: Numbers) -> None:
    data = next((other for other in TASK_RULES if other.key == rule.needs), None)
    if data and not any(data.of(draft) or ()):
        example = f", as '{data.heading}: NAME'" * data.is_named
        reason = f"no column gives the {data.title}{example}"
        draft.notes.append(Check(f"{setting.label!r} was not applied, as {reason}."))
    elif rule.kind is Kind.LIMITS:
        draft.set(rule, _with_limit(dict(rule.of(draft) or ()), draft, setting, numbers))
    elif rule.kind is Kind.SHARE:
        draft.set(rule, numbers.share(setting.value))
    elif rule.kind is Kind.TIME:
        draft.set(rule, in_line_unit(draft, setting.value, [setting.label], numbers))
    else:
        draft.set(rule, _number(setting, numbers, whole=rule.kind is Kind.WHOLE))


def _with_limit(
    limits: dict[str, float], draft: Draft, setting: _Setting, numbers: Numbers
) -> dict[str, float]:
    given = without_unit(marked[1] if (marked := marked_rule(setting.label)) else setting.label)
    amounts = {name.casefold(): name for name in draft.amounts or ()}
    if (name := amounts.get(given.casefold())) is None:
        raise InputError(str(unknown("amount", given, amounts.values())).removesuffix("."))
    most = _number(setting, numbers, whole=False)
    if limits.setdefault(name, most) != most:
        raise InputError(f"another row limits {name!r} to {limits[name]:.15g}; keep one")
    return limits


def _number(setting: _Setting, numbers: Numbers, whole: bool) -> float:
    number = numbers.number(setting.value)
    if whole and (number is None or not number.is_integer()):
        raise InputError(f"{setting.label!r} must be a whole number; found {setting.value!r}")
    if number is None:
        raise InputError(why_unreadable(setting.value, "a number, zero or more"))
    return number


def _add_pace(
    draft: Draft, setting: _Setting, numbers: Numbers, found: dict[str, _Setting]
) -> None:
    """The stations, and the takt or else the demand, which may rest on the working time."""
    if setting.key == "stations":
        draft.stations = int(_number(setting, numbers, whole=True))
    elif setting.key == "takt":
        draft.max_cycle_time = in_line_unit(draft, setting.value, [setting.label], numbers)
    elif setting.key == "demand" and "takt" not in found:
        _add_demand(draft, setting, numbers, found.get("working_time"))
    elif setting.key == "demand" or "demand" not in found:
        draft.notes.append(Unused(repr(setting.label)))


def _without_remark(value: str, numbers: Numbers) -> str:
    """The cell after the value may hold its unit, or a remark."""
    first = value.split()[0]
    return value if numbers.time(value) or re.search(r"/|\bper\b", value) else first


def _add_demand(draft: Draft, demand: _Setting, numbers: Numbers, working: _Setting | None) -> None:
    parts, _, period = map(str.strip, re.sub(r"\bper\b", "/", demand.value).partition("/"))
    count = numbers.number(parts.split()[0], money=True) if parts else None
    hourly = any(UNIT_OF_WORD.get(word) == "h" for word in fold(f"{demand.label} {period}").split())
    if period and (time := numbers.time(period) or numbers.time(f"1 {period}")):
        seconds = _seconds(
            draft, period if period[0].isdecimal() else f"1 {time.unit}", [], numbers
        )
    elif working and not hourly:
        seconds = _seconds(draft, _without_remark(working.value, numbers), [working.label], numbers)
    elif hourly or not (period or contains(demand.label, "period")):
        seconds = 3600.0
        if not hourly:
            draft.notes.append(Check(f"{demand.label!r} was read as {parts} parts an hour."))
    else:
        seconds = None
    if count is None or seconds is None:
        draft.notes.append(Check(f"{demand.label!r} was not applied; write it as 450/7.5h."))
    else:
        draft.max_cycle_time = takt(f"{count}/{seconds}s", draft.time_unit or "s")


def _seconds(draft: Draft, time: str, labels: list[str], numbers: Numbers) -> float | None:
    """None if neither the time nor a label has a unit: it then comes out the same in any."""
    seconds, hours = (
        in_line_unit(replace(draft, time_unit=unit), time, labels, numbers) for unit in ("s", "h")
    )
    return None if seconds == hours else seconds
