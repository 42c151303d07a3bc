"""The times of a table, all in one unit."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from ...model.draft import WARNING, ReadOptions
from ...model.errors import InputError
from ...model.instance import TIME_UNITS
from ..content.cells import (
    CLOCK,
    SECONDS,
    Numbers,
    Time,
    is_cannot,
    parse_decimal_mark,
    why_unreadable,
)
from ..content.table import SheetColumn, SheetTable
from ..content.words import implied_unit, meaning, split_unit, time_unit
from ..plan import Roles

# A column of numbers that leave no doubt is read at once.
_PLAIN_LINES = re.compile(r"(?:[0-9]{1,30}(?:[.,](?:[0-9]{4,}+|[0-9]{1,2}))?(?:\n(?!\Z)|\Z))++")
_BARE = ""  # the unit of a number that has none


def read_times(
    table: SheetTable, roles: Roles, rows: list[int], options: ReadOptions, notes: list[str]
) -> tuple[NDArray[np.float64], str | None]:
    """A time for each row and column of times, and their unit if anything states it."""
    numbers = Numbers(
        lambda: (column[row] for column in roles.times for row in rows),
        parse_decimal_mark(options.decimal),
        table.sheet.separator,
    )
    known = lru_cache(maxsize=None, typed=True)(partial(_time, numbers))
    times = np.empty((len(rows), len(roles.times)))
    units = np.empty(times.shape, dtype="U6")
    for position, unit in enumerate(_column_units(table, roles.times, options.time_unit, notes)):
        column = roles.times[position]
        times[:, position], units[:, position] = _read_column(column, rows, unit, roles, known)
    counted = np.isfinite(times) & (times > 0)
    found = {unit for unit in (_BARE, CLOCK, *SECONDS) if (counted & (units == unit)).any()}
    found = found or {str(units[0, 0])}
    if _BARE in found and len(found) > 1:
        if len(found) > 2 or CLOCK in found:
            row, position = np.argwhere(counted & (units == _BARE))[0]
            column = roles.times[position]
            raise InputError(
                f"{column.place(rows[row])}: {column[rows[row]]} has no unit, while other times "
                "have one. Write its unit, or give --time-unit"
            )
        found.remove(_BARE)
        notes.append(f"{WARNING}times with no unit were taken to be in {min(found)}, as the rest.")
    _warn_of_habits(times, counted & (units == CLOCK), notes)
    if not (roles.models or roles.model):
        _warn_of_zeros(times, notes)
    if found == {_BARE} and counted.any():
        _warn_of_no_unit(roles.times, times[counted], notes)
    if len(found) == 1 and (unit := min(found)) in (_BARE, *TIME_UNITS):
        return times, unit or None
    for unit in found - {CLOCK, "s"}:
        which = (units == unit) | (units == _BARE)
        times[which] = np.round(times[which] * SECONDS[unit], 9)
    notes.append("Durations and times in other units were converted to seconds.")
    return times, "s"


def _column_units(
    table: SheetTable, columns: list[SheetColumn], given: str | None, notes: list[str]
) -> list[str]:
    split = [split_unit(column.header) for column in columns]
    shared = len({unit.unit for unit in split}) == 1
    stated = [unit.unit if unit.sure or shared else None for unit in split]
    stated = [unit or title_unit(table.titles) for unit in stated] if None in stated else stated
    for column, unit in zip(columns, stated, strict=True):
        if given and unit in SECONDS and unit != given and all(stated):
            raise InputError(f"the times in {column} are in {unit}; leave out --time-unit {given}")
    for position, column in enumerate(columns):
        timed = "time" in column.meaning.groups or not columns[1:]
        timed = timed and not column.meaning.names_a_robot
        if timed and not (split[position].unit or given) and (unit := implied_unit(column.header)):
            stated[position] = stated[position] or unit
            if stated[position] == unit != "s" and position == 0:
                notes.append(f"{WARNING}{column} was read in {unit}; if not, give --time-unit.")
    if not (given or any(stated)) and (remark := _remarked_unit(table)):
        given, text = remark
        notes.append(f"{WARNING}times were read in {given}, by {text!r}; if not, give --time-unit.")
    return [unit or given or _BARE for unit in stated]


def _remarked_unit(table: SheetTable) -> tuple[str, str] | None:
    """The unit that a title, a footnote or the sheet's name gives in passing, and that text."""
    rows = [*table.titles, *(table.sheet.rows[row] for row in table.rows[-5:])]
    texts = ["".join(cells) for cells in rows if len(cells) - cells.count("") == 1]
    found = {}
    for text in (*texts, table.sheet.name or ""):
        groups = meaning(text).groups
        about_times = groups & {"time", "unit"} and not groups & {"statistic", "overhead"}
        if about_times and not re.search(r"\d", text) and (unit := implied_unit(text)):
            found[unit] = text
    return found.popitem() if len(found) == 1 else None


def title_unit(titles: list[list[str]]) -> str | None:
    """The unit in a title such as `All times in minutes`, but not in `Takt time: 2 min`."""
    for cells in reversed(titles):
        for cell, right in zip(cells, [*cells[1:], ""], strict=True):
            spaced = re.search(r"[^\0-\u2fff][:：]", cell)  # as in 单位：分钟
            text = re.sub("[:：]", " ", cell.strip("()（）")) if spaced else cell
            bare, unit, sure = split_unit(text)
            groups = meaning(bare[-60:]).groups if cell else frozenset()
            if "unit" in groups and (unit := unit or time_unit(right)):
                return unit
            of_a_figure = bare[-1:].isdecimal() or right[:1].isdecimal() or "statistic" in groups
            if unit and sure and not of_a_figure and (groups & {"time", "robot"} or not bare):
                return unit
    return None


def _time(numbers: Numbers, cell: str, hours: bool) -> Time:
    if time := numbers.time(cell, hours):
        return time
    if is_cannot(cell):
        return Time(math.inf)
    raise InputError(why_unreadable(cell, 'a time of zero or more, or - for "cannot do"'))


def _read_column(
    column: SheetColumn,
    rows: list[int],
    unit: str,
    roles: Roles,
    known: Callable[[str, bool], Time],
) -> tuple[list[float], list[str] | str]:
    cells = column.on(rows)
    hours, plain_unit = unit in ("h", "h:mm"), _BARE if ":" in unit else unit
    joined = "\n".join(cells)
    if not roles.unit and _PLAIN_LINES.fullmatch(joined):
        return list(map(float, joined.replace(",", ".").split())), plain_unit
    values, units = [], [plain_unit] * len(rows)
    for position, cell in enumerate(cells):
        try:
            time = known(cell, hours)
        except InputError as error:
            task = roles.task[rows[position]]
            raise InputError(f"{column.place(rows[position])}: task {task!r}: {error}") from None
        values.append(time.value)
        if time.unit:
            units[position] = time.unit
    for position, row in enumerate(rows if roles.unit else ()):
        if roles.unit and roles.unit[row] and units[position] == plain_unit:
            if (own := time_unit(roles.unit[row])) not in SECONDS:
                fault = why_unreadable(roles.unit[row], "a unit of time")
                raise InputError(f"{roles.unit.place(row)}: {fault}")
            units[position] = own
    return values, units[0] if len(set(units)) == 1 else units


def _warn_of_habits(times: NDArray[np.float64], clock: NDArray[np.bool_], notes: list[str]) -> None:
    if clock.sum() > 3 and (times[clock] % 60 == 0).all() and times[clock].max() > 600:
        notes.append(
            f"{WARNING}every duration is whole minutes, up to {times[clock].max() / 3600:.1f} "
            "hours. A spreadsheet takes 1:21 for hours and minutes; type 0:01:21 for 81 seconds."
        )


def _warn_of_no_unit(
    columns: list[SheetColumn], times: NDArray[np.float64], notes: list[str]
) -> None:
    """Seconds are the usual unit, but not of times below one, nor under `Time (days)`."""
    strange = len(columns) == 1 and re.search(r"[(\[（].+[)\]）]", columns[0].header)
    if strange or 2 * (times < 1).sum() > len(times):
        notes.append(f"{WARNING}the times were taken to be seconds; if not, give --time-unit.")


def _warn_of_zeros(times: NDArray[np.float64], notes: list[str]) -> None:
    working = (np.isfinite(times) & (times > 0)).any(axis=1)
    if zeros := int((times[working] == 0).sum()):
        notes.append(
            f'{WARNING}{zeros} times of 0 were read as "takes no time". Where a robot cannot do '
            "a task, leave the cell blank or write -."
        )
