"""Rows that only mark the start or the end of the precedence graph."""

import re

from ..content.cells import is_cannot
from ..content.table import SheetTable
from ..content.task_names import loose, mentioned, names_no_task
from ..content.words import Role, mentions
from ..plan import Roles


def dummy_rows(table: SheetTable, roles: Roles) -> set[int]:
    """The rows of a first or last task that takes no time, and is called 0, `Start` or the like."""
    ids = [name for name in roles.task.cells[:3] + roles.task.cells[-6:] if name]
    found: set[int] = set()
    if len(roles.task.distinct) < 3 or not ids:
        return found
    start, *others = dict.fromkeys(ids)
    for name in (start, *reversed(others[-5:])):
        first = name == start
        at = roles.task.rows[roles.task.cells.index(name)] if first else _last(roles, name)
        if not _takes_no_time(roles, at):
            continue
        linked = any(column[at] for column in roles.links)
        unnamed = loose(name) == "0" if first else found and linked and name == others[-1]
        if (unnamed or _is_called_so(roles, at, first)) and _is_outermost(roles, name, at, first):
            rows = [row for row in table.rows if roles.task[row] == name]
            found.update(rows if all(_takes_no_time(roles, row) for row in rows) else ())
    return found


def _is_called_so(roles: Roles, row: int, first: bool) -> bool:
    """Whether a row says `Start` or `End`, or is the first and names itself."""
    labels = [roles.task[row], roles.description[row] if roles.description else ""]
    short = [label for label in labels if label[:1].isalnum() and len(label.split()) < 3]
    itself = first and any(column[row] == labels[0] for column in roles.links)
    return itself or any(mentions(label, "dummy") for label in short)


def _last(roles: Roles, name: str) -> int:
    return next(row for row in reversed(roles.task.rows) if roles.task[row] == name)


def _takes_no_time(roles: Roles, row: int) -> bool:
    return all(is_cannot(c[row]) or re.fullmatch(r"0+([.,:]0+)*", c[row]) for c in roles.times)


def _is_outermost(roles: Roles, name: str, row: int, first: bool) -> bool:
    """Whether nothing comes before the start, or after the end."""
    outwards = Role.PREDECESSORS if first else Role.SUCCESSORS
    own = [column[row] for column in roles.links if column.role is outwards]
    others = mentioned(column for column in roles.links if column.role is not outwards)
    named = loose(name) in others and not (first and names_no_task(name))
    return not named and all(names_no_task(cell) or cell == name for cell in own)
