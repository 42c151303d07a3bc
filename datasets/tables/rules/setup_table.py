"""Setups, as a list of pairs of tasks or as a matrix."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.draft import Draft
from ...model.errors import InputError, located
from ...model.instance import TIME_UNITS
from ...model.rules.setups import Setups, Table, check_setup_size
from ..content.cells import CLOCK, SECONDS, Numbers, is_dash, is_time, why_unreadable
from ..content.labels import robot_in
from ..content.matrix import Matrix, read_matrix
from ..content.notes import Check
from ..content.table import SheetColumn, listed
from ..content.task_names import TaskNames
from ..content.words import Role, contains, meaning, split_unit
from ..files.blocks import BlockKind, RowBlock


class _Entry(NamedTuple):
    """One setup."""

    back: bool  # whether it is the return
    robot: int | None  # None for all
    first: int
    second: int
    time: float
    place: str


def add_setups(draft: Draft, blocks: list[RowBlock], names: TaskNames, mark: str | None) -> bool:
    """Add all tables of setups, and tell if any is between tools in place of tasks.

    Each may be for one robot, or for the return.
    """
    entries: list[_Entry] = []
    kinds, between_tools = set(), False
    for block in blocks:
        cells = [cell for row in block.rows[1:200] for cell in block.sheet.rows[row]]
        numbers = Numbers(cells.copy, mark, block.sheet.separator)
        tools = _tools_named(draft, cells, names)
        labels = TaskNames(list(tools), (), draft.notes) if tools else names
        if matrix := read_matrix(block.sheet, block.rows[0], labels.label):
            own = list(_of_matrix(draft, block, matrix, numbers))
            kinds.add(_is_return(block, matrix.corner))
        else:
            own = list(_of_list(draft, block, labels, numbers))
        if own or matrix:
            draft.notes.append(f"Setups{' between tools' * bool(tools)}: {block}.")
            between_tools |= bool(tools)
        entries += _for_tasks(own, list(tools.values())) if tools else own
    for back in sorted(kinds | {entry.back for entry in entries}):
        table = _table(draft, [entry for entry in entries if entry.back is back])
        setups = draft.setups or Setups()
        draft.setups = replace(setups, back=table) if back else replace(setups, forward=table)
    return between_tools


def _tools_named(draft: Draft, cells: list[str], names: TaskNames) -> dict[str, list[int]]:
    """The tasks of each tool, if a table is of the changes between tools; else nothing."""
    tools: dict[str, list[int]] = {}
    for task, tool in enumerate(draft.tools or ()):
        if tool and names.find(tool) is None:
            tools.setdefault(tool, []).append(task)
    named = {tool.casefold() for tool in tools}.intersection(map(str.casefold, cells))
    if len(named) < 2:
        return {}
    check_setup_size(len(draft.tasks), 1)
    return tools


def _for_tasks(entries: list[_Entry], tasks: list[list[int]]) -> Iterator[_Entry]:
    for entry in entries:
        pairs = product(tasks[entry.first], tasks[entry.second])
        yield from (entry._replace(first=first, second=second) for first, second in pairs)


def in_line_unit(draft: Draft, cell: str, labels: list[str], numbers: Numbers) -> float:
    """A time in the unit of the tasks' times. The cell or one of some labels may state another."""
    if (time := numbers.time(cell)) is None:
        raise InputError(why_unreadable(cell, "a time of zero or more"))
    stated = (unit.unit for unit in map(split_unit, labels) if unit.sure and unit.unit in SECONDS)
    unit = "s" if time.unit == CLOCK else time.unit or next(stated, None)
    if unit is None or unit == (own := draft.time_unit or "s"):
        return time.value
    return round(time.value * SECONDS[unit] / TIME_UNITS[own][0], 9)


def _is_return(block: RowBlock, *labels: str) -> bool:
    texts = (*labels, *block.titles[:1])
    if any(contains(text, "forward") for text in texts):
        return False
    return block.kind is BlockKind.RETURN_SETUPS or any(
        contains(text, "back") for text in (*texts, block.titles[-1])
    )


def _of_matrix(draft: Draft, block: RowBlock, matrix: Matrix, numbers: Numbers) -> Iterator[_Entry]:
    labels = [matrix.corner, *block.titles]
    back, robot = _is_return(block, matrix.corner), _named_robot(labels, draft.robots)
    ends = [meaning(word).role for word in matrix.corner.replace("\\", "/").split("/")]
    known: dict[str, float] = {}
    for row, column, first, second in matrix.cells():
        cell = matrix.sheet.rows[row][column]
        if is_dash(cell) or (first == second and not is_time(cell)):
            continue
        if cell not in known:
            with located(matrix.place(row, column)):
                known[cell] = in_line_unit(draft, cell, labels, numbers)
        pair = (second, first) if ends[1:] == [Role.FROM] else (first, second)
        yield _Entry(back, robot, *pair, known[cell], str(block))


def _named_robot(labels: list[str], robots: list[str]) -> int | None:
    found = (robot_in(text, robots) for text in labels)
    return next((robot for robot in found if robot is not None), None)


def _of_list(draft: Draft, block: RowBlock, names: TaskNames, numbers: Numbers) -> Iterator[_Entry]:
    """From, To and one or more times. A row may name its robot, and say that it is a return."""
    if not (columns := block.columns(headed=sum(names.find(c) is not None for c in block.top) < 2)):
        return
    ends, robots, way, times = _list_columns(columns, names)
    if len(ends) < 2 or not times:
        need = "setups need From, To and Time, or a matrix"
        draft.notes.append(Check(f"{block} was not applied: {need}."))
        return
    _check_distinct(block, times, draft.robots)
    for column in times:
        labels = [column.header, *block.titles]
        back, robot = _is_return(block, column.header), _named_robot(labels, draft.robots)
        for row in (row for row in column.rows if not is_dash(column[row])):
            with located(place := column.place(row)):
                own = _row_robot(robots[row] if robots else "", robot, draft.robots)
                time = in_line_unit(draft, column[row], labels, numbers)
            returns = contains(way[row], "back") if way and way[row] else back
            for first, second in _pairs(ends, row, names, place):
                yield _Entry(returns, own, first, second, time, place)


class _ListColumns(NamedTuple):
    ends: list[SheetColumn]
    robots: SheetColumn | None
    way: SheetColumn | None  # says forward or back
    times: list[SheetColumn]


def _list_columns(columns: list[SheetColumn], names: TaskNames) -> _ListColumns:
    ends = _ends(columns, names)
    others = [column for column in columns if column not in ends]
    return _ListColumns(
        ends,
        next((c for c in others if c.role is Role.ROBOT and not c.is_numeric), None),
        next((c for c in others if any(map(_says_way, c.cells[:50]))), None),
        [c for c in others if c.is_numeric and not (c is columns[0] and c.role is Role.TASK)],
    )


def _check_distinct(block: RowBlock, times: list[SheetColumn], robots: list[str]) -> None:
    if len({(_is_return(block, c.header), robot_in(c.header, robots)) for c in times}) < len(times):
        raise InputError(
            f"{block}: {listed(times)} could each be the setup. Keep one, or head each with its "
            f"robot: {listed(robots)}"
        )


def _row_robot(cell: str, default: int | None, robots: list[str]) -> int | None:
    if is_dash(cell):
        return default
    if (robot := robot_in(cell, robots)) is None:
        raise InputError(f"the tasks have no times on the robot {cell!r}")
    return robot


def _pairs(
    ends: list[SheetColumn], row: int, names: TaskNames, place: str
) -> Iterator[tuple[int, int]]:
    firsts, seconds = (names.in_cell(end, row) for end in ends)
    if not all(end[row] for end in ends):
        raise InputError(f"{place}: a setup needs a task in both {listed(ends)}")
    return product(firsts, seconds)


def _says_way(cell: str) -> bool:
    return len(cell.split()) < 3 and (contains(cell, "back") or contains(cell, "forward"))


def _ends(columns: list[SheetColumn], names: TaskNames) -> list[SheetColumn]:
    """The columns of the task before and the task after."""
    starts = [c for c in columns if c.role in (Role.FROM, Role.BEFORE, Role.PREDECESSORS)]
    stops = [c for c in columns if c.role in (Role.TO, Role.AFTER, Role.SUCCESSORS)]
    naming = [
        column
        for column in columns
        if column not in starts + stops
        and (column.role is Role.UNKNOWN or "task" in column.meaning.groups)
        and 2 * sum(names.find(cell) is not None for cell in column.cells) > len(column.cells)
    ]
    starts = starts or [naming.pop(0) for _ in naming[:1]]
    return starts[:1] + (stops or naming)[:1]


def _table(draft: Draft, entries: list[_Entry]) -> Table:
    size, robots = len(draft.tasks), {entry.robot for entry in entries} - {None}
    check_setup_size(size, len(draft.robots) if robots else 1)
    table = np.full((len(draft.robots) if robots else 1, size, size), np.nan)
    given: dict[tuple[int | None, int, int], float] = {}
    for _, robot, first, second, time, place in sorted(entries, key=lambda e: e.robot is not None):
        if given.setdefault((robot, first, second), time) != time:
            raise InputError(
                f"{place}: the setup from {draft.tasks[first]!r} to {draft.tasks[second]!r} is "
                "given twice; keep one, or name each table's robot in its title"
            )
        table[slice(None) if robot is None else robot, first, second] = time
    if entries and (
        idle := [n for n, own in zip(draft.robots, table, strict=False) if np.isnan(own).all()]
    ):
        draft.notes.append(Check(f"no setups are given for {listed(map(repr, idle), 5)}."))
    return np.nan_to_num(table)
