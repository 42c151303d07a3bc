"""Finding precedence that is given apart from the times."""

import re
from dataclasses import replace
from itertools import dropwhile

from ...model.errors import InputError
from ..content.cells import is_formula
from ..content.matrix import matrix_span
from ..content.notes import Check
from ..content.pairs import pairs_on
from ..content.sheet import Sheet
from ..content.table import SheetColumn, SheetTable
from ..content.task_names import TaskNames, names_no_task
from ..content.words import NAMES, TIMES, Role, meaning
from ..files.blocks import RowBlock
from ..plan import ArcList

_PAIRS = (
    (Role.FROM, Role.TO),
    (Role.FROM, Role.AFTER),  # von, nach
    (Role.BEFORE, Role.AFTER),
    (Role.PREDECESSORS, Role.SUCCESSORS),
)
_TIMED = (*TIMES, Role.ROBOT, Role.STATISTIC, Role.MODEL)
_ARROW = re.compile(r"\s*(?:-+>|=>|→)\s*")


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


def with_direction(arcs: ArcList, names: TaskNames, notes: list[str]) -> ArcList:
    """Under unknown headers, the order of the tasks shows the direction if all arcs agree."""
    table, tops = arcs.table, [column.cells[0] for column in arcs.columns]
    if table.header_row is not None or any(names.label(t.strip("()")) is not None for t in tops):
        return arcs
    rows = table.rows[1:]
    ends = [[names.find(column[row]) for column in arcs.columns] for row in rows]
    forwards = [None if a is None or b is None else a < b for a, b in ends]
    step = -1 if forwards.count(False) > forwards.count(True) else 1
    first, second = tops[::step]
    if len(rows) < 3 or set(forwards) not in ({True}, {False}):
        problem = f"{first!r} and {second!r} are neither tasks nor headers that are known"
        raise table.ask(problem, {"from": first, "to": second}, {"from": second, "to": first})
    notes.append(
        Check(f'{table} was read as a header, as with --columns "from={first},to={second}".')
    )
    before, after = (replace(column, rows=rows) for column in arcs.columns[::step])
    return ArcList(replace(table, rows=rows), [(before, after)])


def names_in(block: RowBlock) -> list[str]:
    """Some of the names that a matrix or a list of pairs uses; none if it has no labels."""
    rows = [block.sheet.rows[row] for row in block.rows[:30]]
    if span := matrix_span(block.sheet, block.rows[0]):
        return [block.top[at] for at in span[1]]
    return [name for cells in rows for pair in pairs_on(cells) for name in pair]


def one_list(lists: list[ArcList], others: list[SheetTable], tasks: SheetTable) -> list[ArcList]:
    """The precedence of a table that has none of its own; refuse to pass over what may be it."""
    if len(lists) > 1:
        raise InputError(
            f"there are lists of arcs at {' and at '.join(str(arcs.table) for arcs in lists)}; "
            "keep one, or give the right one with --arcs FILE"
        )
    ids = {cell for column in tasks.columns[:3] for cell in column.cells if cell}
    for table in () if lists else others:
        naming = [c for c in table.columns if 2 * sum(x in ids for x in c.cells) > len(table.rows)]
        # Numbered notes name tasks by chance, but only in their first column.
        rest = [cell for column in table.columns[1:] for cell in column.cells if cell]
        if naming and 2 * sum(len(cell) < 12 or cell in ids for cell in rest) > len(rest):
            if arcs := bare_arc_list(table.sheet):
                return [arcs]
            if table.columns[0] in naming or naming[1:]:
                ends = (naming if naming[1:] else table.columns)[:2]
                raise table.ask(
                    "this table names tasks and may be their precedence. If it is not, delete it; "
                    "predecessors=none says that tasks may be done in any order",
                    {"from": ends[:1], "to": ends[1:]},
                )
    return lists
