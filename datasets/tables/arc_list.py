"""Precedence given apart from the times: on another sheet, or in a second file."""

import re
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from ..model.draft import WARNING, Draft
from ..model.errors import InputError
from .content.cells import is_formula
from .content.sheet import Sheet
from .content.table import SheetColumn, SheetTable, listed
from .content.task_names import TaskNames, names_no_task
from .content.words import LINKS, NAMES, Role, meaning

_PAIRS = (
    (Role.FROM, Role.TO),
    (Role.FROM, Role.AFTER),  # von, nach
    (Role.BEFORE, Role.AFTER),
    (Role.PREDECESSORS, Role.SUCCESSORS),
)
_TIMED = (Role.TIME, Role.ROBOT, Role.STATISTIC, Role.MODEL)
_ARROW = re.compile(r"\s*(?:-+>|=>|→)\s*")


class ArcList(NamedTuple):
    """On each row, the tasks in the first column of a pair precede those in the second."""

    table: SheetTable
    pairs: list[tuple[SheetColumn, SheetColumn]]

    @property
    def columns(self) -> list[SheetColumn]:
        return list(dict.fromkeys(column for pair in self.pairs for column in pair))


def as_arc_list(table: SheetTable) -> ArcList | None:
    """The table as a list of arcs, if it has precedence and no times."""
    timed = table.having(*_TIMED)
    if any(column.is_numeric or any(map(is_formula, column.cells[:3])) for column in timed):
        return None
    named = table.having(*NAMES)
    for first, second in _PAIRS:
        before, after = table.having(first), table.having(second)
        # Beside a task's id, some task has no predecessor; in a list of arcs, none lacks one.
        if before and after and not (named and any(map(names_no_task, before[0].cells))):
            return ArcList(table, [(before[0], after[0])])
    names = table.having(Role.TASK) or table.having(Role.DESCRIPTION, Role.UNKNOWN)
    names.sort(key=lambda column: (not column.chosen, "task" not in column.meaning.groups))
    numeric = [c for c in table.having(Role.UNKNOWN) if c.is_numeric and c not in names[:1]]
    if not names or numeric:
        return None
    task = next((c for c in names if c.chosen or c.is_numeric), names[0])
    pairs = [(column, task) for column in table.having(Role.PREDECESSORS)]
    pairs += [(task, column) for column in table.having(Role.SUCCESSORS)]
    return ArcList(table, pairs) if pairs else None


def bare_arc_list(sheet: Sheet) -> ArcList | None:
    """A sheet with no header and two cells on each row, or `A -> B`."""
    rows = [[part for cell in row for part in _ARROW.split(cell) if part] for row in sheet.rows]
    filled = [row for row, cells in enumerate(rows) if cells and cells != ["-1", "-1"]]
    filled = list(dropwhile(lambda row: len(rows[row]) == 1, filled))  # titles
    if not filled or any(len(rows[row]) != 2 for row in filled):
        return None
    pairs = Sheet([cells if len(cells) == 2 else ["", ""] for cells in rows], sheet.name)
    before, after = (
        SheetColumn(pairs, filled, index, "", meaning(""), role)
        for index, role in enumerate((Role.FROM, Role.TO))
    )
    return ArcList(SheetTable(pairs, None, [before, after], filled, []), [(before, after)])


def _under_unknown_headers(arcs: ArcList, names: TaskNames, notes: list[str]) -> ArcList:
    """Tasks are listed in the order of work, which shows the direction if all arcs agree."""
    table, (first, second) = arcs.table, (column.cells[0] for column in arcs.columns)
    rows = table.rows[1:]
    ends = [[names.find(column[row]) for column in arcs.columns] for row in rows]
    forwards = [None if a is None or b is None else a < b for a, b in ends]
    step = -1 if forwards.count(False) > forwards.count(True) else 1
    first, second = (first, second)[::step]
    option = f'--columns "from={first},to={second}"'
    if len(rows) < 3 or set(forwards) not in ({True}, {False}):
        raise InputError(
            f"{table}: {first!r} and {second!r} are neither tasks nor headers that are known. If "
            f"they are headers, give {option} (in a grid, columns:)"
        )
    notes.append(f"{WARNING}{table} was read as a header, as with {option}.")
    before, after = (replace(column, rows=rows) for column in arcs.columns[::step])
    return ArcList(replace(table, rows=rows), [(before, after)])


def add_arcs(draft: Draft, arcs: ArcList, names: TaskNames, origin: str = "") -> None:
    """Add the arcs of a list, and the descriptions beside them if the tasks have none."""
    table = arcs.table
    if table.header_row is None and all(
        names.label(c.cells[0].strip("()")) is None for c in arcs.columns
    ):
        arcs = _under_unknown_headers(arcs, names, draft.notes)
        table = arcs.table
    for before, after in arcs.pairs:
        for row in table.rows:
            if sum(map(bool, table.sheet.rows[row])) == 1 and " " in before[row] + after[row]:
                continue  # a remark
            starts, ends = names.in_cell(before, row), names.in_cell(after, row)
            for own, column, other in ((starts, before, ends), (ends, after, starts)):
                if other and not own and not column[row] and column.role not in LINKS:
                    raise InputError(f"{column.place(row)}: the arc lacks a task here")
            draft.arcs += [(start, end) for start in starts for end in ends]
    directions = listed(f"{before} before {after}" for before, after in arcs.pairs)
    draft.notes.append(f"Arcs: {origin}{table}, {directions}.")
    ids = [column for column in arcs.columns if column.role is Role.TASK]
    texts = [column for column in table.having(*NAMES) if column not in arcs.columns]
    if ids and texts and not texts[-1].is_numeric and not draft.descriptions:
        described = dict(zip(map(names.find, ids[0].cells), texts[-1].cells, strict=True))
        draft.descriptions = [described.get(task, "") for task in range(len(draft.tasks))]
