"""How the times vary: `Std dev`, `sd: KUKA`, `Variance` or `CV (%)` beside the tasks."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.draft import Draft
from ...model.errors import InputError, located
from ...model.instance import TIME_UNITS
from ..content.cells import CLOCK, SECONDS, Numbers, is_cannot, why_unreadable
from ..content.labels import robot_in
from ..content.table import SheetColumn, listed
from ..content.words import SPREADS, contains, fold, meaning, split_unit, time_unit, without
from .amount_columns import robots_of_rows
from .task_rows import TaskRows

DEVIATION_PREFIX = "sd: "
_LAST_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*?)(?:²|\^?2)?[)\]]$")


class _Header(NamedTuple):
    """One of `SPREADS`, and the robot and the unit if the header names them."""

    kind: str
    robot: int | None
    unit: str | None
    rest: str


def heads_deviations(column: SheetColumn, robots: list[str]) -> bool:
    """True of `Std dev (s)` and `KUKA sd`, and false of `Std time` and `Weight sd`."""
    if not column.is_numeric or not (header := _parsed(column.header, robots)):
        return False
    found = meaning(header.rest)
    return not found.rest and found.groups <= {"time", "task", "filler", "robot"}


def read_deviations(
    draft: Draft, columns: Sequence[SheetColumn], rows: TaskRows
) -> dict[SheetColumn, NDArray[np.float64]]:
    """The columns that count, each with its `[task, robot]`. Of two for one robot, a deviation
    goes before a variance, and that before a coefficient of variation."""
    plain = _Header("deviation", None, None, "")
    headers = {column: _parsed(column.header, draft.robots) or plain for column in columns}
    by_robot: dict[int | None, SheetColumn] = {}
    for column in sorted(columns, key=lambda column: -SPREADS.index(headers[column].kind)):
        robot = headers[column].robot
        if robot is None and [headers[one].kind for one in columns].count(headers[column].kind) > 1:
            robot = _robot_before(column, columns, draft, rows)
        other = by_robot.setdefault(robot, column)
        if other is not column and headers[other].kind == headers[column].kind:
            raise InputError(
                f"{column.sheet.place(column.rows[0])}: {other} and {column} both give the "
                f"deviations. Keep one, or head each with one of the robots {listed(draft.robots)}"
                f", as '{DEVIATION_PREFIX}{draft.robots[0]}'"
            )
    order = sorted(by_robot.items(), key=lambda pair: pair[0] is not None)
    return {c: _table(draft, c, headers[c]._replace(robot=robot), rows) for robot, c in order}


def _parsed(text: str, robots: list[str]) -> _Header | None:
    bare, unit = text, None
    if (brackets := _LAST_BRACKETS.search(text)) and (unit := time_unit(brackets[1])):
        bare = text[: brackets.start()]
    if bare.startswith(DEVIATION_PREFIX) and (name := bare[len(DEVIATION_PREFIX) :]) in robots:
        return _Header("deviation", robots.index(name), unit, "")
    if "overhead" not in meaning(text).groups:
        return None
    if not unit and (split := split_unit(text)).sure:
        bare, unit = split.bare, split.unit
    if (kind := next((kind for kind in SPREADS if contains(bare, kind)), None)) is None:
        return None
    rest = without(bare, *SPREADS)
    if (robot := robot_in(rest, robots) if rest else None) is not None:
        rest = f" {rest} ".replace(f" {fold(robots[robot])} ", " ").strip()
    return _Header(kind, robot, unit if unit in SECONDS else None, rest)


def _robot_before(
    column: SheetColumn, columns: Sequence[SheetColumn], draft: Draft, rows: TaskRows
) -> int | None:
    """In `KUKA, sd, ABB, sd` each belongs to the times on its left."""
    if len(rows.times) != len(draft.robots) or not draft.robots[1:]:
        return None
    index, skipped = column.index - 1, {other.index for other in columns}
    while index in skipped:
        index -= 1
    return next((robot for robot, times in enumerate(rows.times) if times.index == index), None)


def _table(
    draft: Draft, column: SheetColumn, header: _Header, rows: TaskRows
) -> NDArray[np.float64]:
    table, times = np.full(np.shape(draft.times), np.nan), np.array(draft.times)
    numbers = Numbers(column.cells.copy, rows.mark, column.sheet.separator)
    robots = robots_of_rows(draft, column, rows.tasks, header.robot, rows.robot)
    units = list(rows.times.values())
    unit = header.unit or (units[(header.robot or 0) % len(units)] if units else None)
    for row, task in rows.tasks.items():
        if is_cannot(cell := column[row]):
            continue
        own = slice(None) if (robot := robots[row]) is None else slice(robot, robot + 1)
        with located(column.place(row)):
            if header.kind == "cv":
                share = _coefficient(cell, column.header, numbers)
                value = share * np.nan_to_num(times[task, own], posinf=0)
            else:
                value = np.array(_deviation(cell, header.kind, unit, draft, numbers))
            if (abs(table[task, own] - value.round(9)) > 1e-9).any():
                raise InputError("another row gives this task another deviation; keep one")
        table[task, own] = value.round(9) if header.kind == "cv" else value
    return table


def _coefficient(cell: str, header: str, numbers: Numbers) -> float:
    if (number := numbers.number(cell.removesuffix("%").strip())) is None:
        raise InputError(why_unreadable(cell, "a coefficient of variation, as 0.1 or 10 %"))
    if "%" in cell or ("%" in header and number >= 1):
        return number / 100
    if "%" in header or number > 3:
        raise InputError(f"{cell} may be a share of the time, or per cent; write it as 10 %")
    return number


def _deviation(cell: str, kind: str, unit: str | None, draft: Draft, numbers: Numbers) -> float:
    """In the unit of the instance."""
    if (time := numbers.time(cell)) is None:
        raise InputError(why_unreadable(cell, f"a {kind} of zero or more"))
    value = math.sqrt(time.value) if kind == "variance" else time.value
    unit, own = "s" if time.unit == CLOCK else time.unit or unit, draft.time_unit or "s"
    if unit not in SECONDS or unit == own:
        return value
    return round(value * SECONDS[unit or own] / TIME_UNITS[own][0], 9)
