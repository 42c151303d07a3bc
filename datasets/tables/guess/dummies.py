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
        at = roles.task.rows[roles.task.cells.index(name)] if name == start else _last(roles, name)
        if not _takes_no_time(roles, at):
            continue
        labels = [name, roles.description[at] if roles.description else ""]
        called = any(
            mentions(label, "dummy") and label[:1].isalnum() and len(label.split()) < 3
            for label in labels
        )
        linked = any(column[at] for column in roles.links) or name == start
        unnamed = loose(name) == "0" if name == start else bool(found) and name == others[-1]
        called = called or (name == start and any(column[at] == name for column in roles.links))
        if (called or (unnamed and linked)) and _is_outermost(roles, name, at, name == start):
            rows = [row for row in table.rows if roles.task[row] == name]
            if all(_takes_no_time(roles, row) for row in rows):
                found.update(rows)
    return found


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
