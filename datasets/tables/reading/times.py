"""The times of a table, all in one unit."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from ...model.draft import ReadOptions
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
from ..content.notes import Check
from ..content.table import SheetColumn
from ..content.words import time_unit
from ..plan import TYPED_MINUTES, Plan, Roles

# A column of numbers that leave no doubt is read at once.
_PLAIN_LINES = re.compile(r"(?:[0-9]{1,30}(?:[.,](?:[0-9]{4,}+|[0-9]{1,2}))?(?:\n(?!\Z)|\Z))++")
_BARE = ""  # the unit of a number that has none


def read_times(
    plan: Plan, options: ReadOptions, notes: list[str]
) -> tuple[NDArray[np.float64], str | None]:
    """A time for each row and column of times, and their unit if anything states it."""
    roles, rows = plan.roles, plan.rows.tasks
    numbers = Numbers(
        lambda: (column[row] for column in roles.times for row in rows),
        parse_decimal_mark(options.decimal),
        plan.table.sheet.separator,
    )
    known = lru_cache(maxsize=None, typed=True)(partial(_time, numbers))
    times = np.empty((len(rows), len(roles.times)))
    units = np.empty(times.shape, dtype="U6")
    for at, (column, unit) in enumerate(zip(roles.times, plan.units, strict=True)):
        times[:, at], units[:, at] = _read_column(column, rows, unit, roles, known)
    if not (roles.models or roles.model or roles.joined):
        _warn_of_zeros(times, notes)
    found = _units_in_use(plan, times, units, notes)
    if len(found) == 1 and (unit := min(found)) in (_BARE, *TIME_UNITS):
        return times, unit or None
    for unit in found - {CLOCK, "s"}:
        which = (units == unit) | (units == _BARE)
        times[which] = np.round(times[which] * SECONDS[unit], 9)
    notes.append("Durations and times in other units were converted to seconds.")
    return times, "s"


def _units_in_use(
    plan: Plan, times: NDArray[np.float64], units: NDArray[np.str_], notes: list[str]
) -> set[str]:
    """Times with no unit take that of the rest, if those have only one."""
    counted = np.isfinite(times) & (times > 0)
    found = {unit for unit in (_BARE, CLOCK, *SECONDS) if (counted & (units == unit)).any()}
    if found == {_BARE}:
        _warn_of_no_unit(plan.roles.times, times[counted], notes)
    elif _BARE in found:
        found.remove(_BARE)
        if len(found) > 1 or CLOCK in found:
            at, position = np.argwhere(counted & (units == _BARE))[0]
            column, row = plan.roles.times[position], plan.rows.tasks[at]
            raise InputError(
                f"{column.place(row)}: {column[row]} has no unit, while other times have one. "
                "Write its unit, or give --time-unit"
            )
        notes.append(Check(f"times with no unit were taken to be in {min(found)}, as the rest."))
    return found or {str(units[0, 0])}


def _time(numbers: Numbers, cell: str, unit: str) -> Time:
    if unit == TYPED_MINUTES:
        cell = re.sub(r"^(\d+:\d\d):00$", r"\1", cell)
    if time := numbers.time(cell, unit in ("h", "h:mm")):
        if ":" in unit and not time.unit and time.value % 1:
            raise InputError(f"{cell} is no {unit[:4]}; write it with a colon, or give --time-unit")
        return time
    if is_cannot(cell):
        return Time(math.inf)
    raise InputError(why_unreadable(cell, 'a time of zero or more, or - for "cannot do"'))


def _read_column(
    column: SheetColumn,
    rows: list[int],
    unit: str,
    roles: Roles,
    known: Callable[[str, str], Time],
) -> tuple[list[float], list[str] | str]:
    cells = column.on(rows)
    plain_unit = _BARE if ":" in unit else unit
    joined = "\n".join(cells)
    if not roles.unit and ":" not in unit and _PLAIN_LINES.fullmatch(joined):
        return list(map(float, joined.replace(",", ".").split())), plain_unit
    values, units = [], [plain_unit] * len(rows)
    for position, cell in enumerate(cells):
        try:
            time = known(cell, unit)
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


def _warn_of_no_unit(
    columns: list[SheetColumn], times: NDArray[np.float64], notes: list[str]
) -> None:
    """Seconds are the usual unit, but not of times below one, nor under `Time (days)`."""
    strange = len(columns) == 1 and re.search(r"[(\[（].+[)\]）]", columns[0].header)
    if strange or 2 * (times < 1).sum() > len(times):
        notes.append(Check("the times were taken to be seconds; if not, give --time-unit."))


def _warn_of_zeros(times: NDArray[np.float64], notes: list[str]) -> None:
    working = (np.isfinite(times) & (times > 0)).any(axis=1)
    if zeros := int((times[working] == 0).sum()):
        advice = "Where a robot cannot do a task, leave the cell blank or write -"
        notes.append(Check(f'{zeros} times of 0 were read as "takes no time". {advice}.'))
