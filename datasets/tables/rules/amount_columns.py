"""Amounts beside the tasks: `amount: risk`, or for each robot, `amount: carbon / KUKA`."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...model.draft import Draft
from ...model.errors import InputError, located
from ...model.rules.amounts import check_amount_name, check_amounts_size
from ...model.rules.rule_table import marked_rule
from ..content.cells import Numbers, is_dash, why_unreadable
from ..content.labels import robot_in
from ..content.table import SheetColumn, listed

_QUOTED = re.compile(r'"(.+)"(.*)')
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]")
_SEPARATOR = re.compile(r"\s*[/:,@]\s*|\s[-–]\s")


def read_amounts(
    draft: Draft,
    columns: Sequence[SheetColumn],
    rows: dict[int, int],
    robot_column: SheetColumn | None,
    mark: str | None,
) -> dict[str, NDArray[np.float64]]:
    """`rows` gives each row's task. With a `robot_column`, a task has a row for each robot."""
    by_name: dict[str, dict[int | None, SheetColumn]] = {}
    for column in columns:
        marked = marked_rule(column.header)
        name, robot = split_header(marked[1] if marked else column.header, draft.robots)
        with located(column.place(column.rows[0])):
            check_amount_name(name)
        name = next((other for other in by_name if other.casefold() == name.casefold()), name)
        if (other := by_name.setdefault(name, {}).setdefault(robot, column)) is not column:
            place = column.sheet.place(column.rows[0])
            raise InputError(f"{place}: {other} and {column} both give {name!r}; keep one")
    check_amounts_size(len(by_name), len(draft.tasks), len(draft.robots))
    tables = {}
    for name, by_robot in by_name.items():
        _check_robots(name, by_robot, draft.robots)
        table = np.full((len(draft.tasks), len(draft.robots)), np.nan)
        for robot, column in by_robot.items():
            _fill(
                table, column, rows, robots_of_rows(draft, column, rows, robot, robot_column), mark
            )
        tables[name] = np.nan_to_num(table)
    return tables


def split_header(text: str, robots: list[str]) -> tuple[str, int | None]:
    """The name and the robot. A unit in brackets is dropped, unless the name is in quotes."""
    if quoted := _QUOTED.fullmatch(text):
        robot = _robot(_SEPARATOR.sub("", quoted[2], count=1), robots)
        if robot is not None or not quoted[2]:
            return quoted[1], robot
    for cut in _SEPARATOR.finditer(text):
        if (robot := _robot(text[cut.end() :], robots)) is not None:
            return without_unit(text[: cut.start()]), robot
    if bracketed := _BRACKETED.fullmatch(text):
        name, robot = split_header(bracketed[1], robots)
        return name, _robot(bracketed[2], robots) if robot is None else robot
    return text, None


def without_unit(text: str) -> str:
    """The name in `weight (kg)`, or all that is in quotes."""
    found = _QUOTED.fullmatch(text) or _BRACKETED.fullmatch(text)
    return found[1] if found else text


def _robot(text: str, robots: list[str]) -> int | None:
    return robot_in(text, robots, whole=True) if text else None


def _check_robots(name: str, columns: dict[int | None, SheetColumn], robots: list[str]) -> None:
    if set(columns) not in ({None}, set(range(len(robots)))):
        first = next(iter(columns.values()))
        raise InputError(
            f"{first.sheet.place(first.rows[0])}: the amount {name!r} has "
            f"{listed(columns.values())}. Give it one column, or one for each of the robots "
            f"{listed(robots)}, as 'amount: {name} / {robots[0]}'"
        )


def robots_of_rows(
    draft: Draft,
    column: SheetColumn,
    rows: dict[int, int],
    robot: int | None,
    robot_column: SheetColumn | None,
) -> dict[int, int | None]:
    """The robot that each row's cell is for; None for all."""
    if robot is not None or robot_column is None or _is_merged(column, rows):
        return dict.fromkeys(rows, robot)
    named = {cell: _robot(cell, draft.robots) for cell in robot_column.distinct}
    return {row: named[robot_column[row]] for row in rows}


def _fill(
    table: NDArray[np.float64],
    column: SheetColumn,
    rows: dict[int, int],
    robots: dict[int, int | None],
    mark: str | None,
) -> None:
    numbers = Numbers(column.cells.copy, mark, column.sheet.separator)
    for row, task in rows.items():
        if is_dash(cell := column[row]):
            continue
        own = table[task] if (robot := robots[row]) is None else table[task, robot : robot + 1]
        with located(column.place(row)):
            if (amount := numbers.number(cell)) is None:
                raise InputError(why_unreadable(cell, "a number, zero or more"))
            if not np.isnan(own[0]) and own[0] != amount:
                raise InputError(f"another row gives this task {own[0]:.15g}; keep one")
        own[:] = amount


def _is_merged(column: SheetColumn, rows: dict[int, int]) -> bool:
    """Whether only the first row of each task is filled, as under merged cells."""
    firsts = {task: row for row, task in reversed(rows.items())}
    return not any(column[row] for row, task in rows.items() if row != firsts[task])
