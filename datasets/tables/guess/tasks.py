"""Deciding which rows are one task. A name that repeats may as well stand for several."""

import re
from collections import Counter

from ...model.errors import InputError
from ...model.instance import check_size
from ..content.cells import is_dash, is_time
from ..content.labels import respelled
from ..content.notes import Check
from ..content.table import Answer, Question, SheetColumn, SheetTable
from ..content.task_names import EXPONENT, loose, mentioned
from ..content.words import RULES, contains
from ..plan import Roles, Tasks

_OWN_TASKS: Answer = {"task": "none"}


def name_tasks(
    table: SheetTable, roles: Roles, rows: list[int], one_a_row: bool, notes: list[str]
) -> Tasks:
    """A row with no id continues the task above. With `one_a_row`, no id joins two rows."""
    names = roles.task.on(rows)
    if all(re.fullmatch(r"(\d+[.,]0+)?", name) or EXPONENT.fullmatch(name) for name in set(names)):
        names = [name and loose(name) for name in names]
    if not all(map(str.isascii, set(names))):
        names = respelled(names, any_case=False)
    long = roles.robot or roles.model or (roles.joined and not roles.times[1:])
    if (one_a_row or not long) and len(set(names)) < len(names):
        names = _told_apart(table, roles, dict(zip(rows, names, strict=True)), one_a_row, notes)
    index: dict[str, int] = {}
    owners: list[int] = []
    for row, name in zip(rows, names, strict=True):
        if name:
            owners.append(index.setdefault(name, len(index)))
        elif owners and (long or not _is_timed(roles, row)):
            owners.append(owners[-1])
        else:
            raise InputError(f"{roles.task.place(row)}: the task has no id; give it one")
    check_size(len(index), 1 if roles.joined else len(roles.times))
    if roles.description is None:
        return Tasks(list(index), None, owners)
    cells = reversed(list(zip(owners, roles.description.on(rows), strict=True)))
    texts = {task: text for task, text in cells if text}
    return Tasks(list(index), [texts.get(task, "") for task in index.values()], owners)


def _is_timed(roles: Roles, row: int) -> bool:
    return not all(is_dash(column[row]) for column in roles.times)


def _told_apart(
    table: SheetTable, roles: Roles, names: dict[int, str], one_a_row: bool, notes: list[str]
) -> list[str]:
    """The name on each row, with `(1)` and `(2)` where one stands for several tasks."""
    rows_of: dict[str, list[int]] = {}
    for row, name in names.items():
        if name and (name not in rows_of or _is_timed(roles, row)):
            rows_of.setdefault(name, []).append(row)
    repeats = {name: rows for name, rows in rows_of.items() if rows[1:]}
    if not one_a_row:
        repeats = {name: rows for name, rows in repeats.items() if not _are_one_task(roles, rows)}
    if not repeats:
        return list(names.values())
    name, (first, second, *_) = next(iter(repeats.items()))
    fact = f"task {name!r} is on {table.sheet.row_name(first)} and again on "
    fact += table.sheet.row_name(second)
    if not one_a_row and (question := _doubt(table, roles, repeats, len(rows_of), fact)):
        raise question
    if not mentioned(roles.links).isdisjoint(map(loose, repeats)):
        raise InputError(f"{table}: {fact}, so precedence may mean either. Give each its own id")
    if not one_a_row:
        notes.append(Check(f"{fact}; each row was read as a task of its own."))
    for name, rows in repeats.items():
        names |= {row: f"{name} ({number})" for number, row in enumerate(rows, 1)}
    return list(names.values())


def _are_one_task(roles: Roles, rows: list[int]) -> bool:
    """A task may take a row for each predecessor. Those of a mere name must follow each other."""
    links = {tuple(column[row] for column in roles.links) for row in rows}
    alike = all(len({column[row] for row in rows}) == 1 for column in roles.times)
    together = rows[-1] - rows[0] < len(rows) or not _is_worded(roles.task[rows[0]])
    return alike and len(links) == len(rows) and together and not _differ_in_text(roles, rows)


def _is_worded(name: str) -> bool:
    return bool(re.search(r"[^\W\d]{3}(?![^\W\d]*\W?\d+$)|[^\0-\u2fff]{2}$", name))


def _differ_in_text(roles: Roles, rows: list[int]) -> bool:
    return len(set(roles.description.on(rows)) - {""}) > 1 if roles.description else False


def _doubt(
    table: SheetTable, roles: Roles, repeats: dict[str, list[int]], names: int, fact: str
) -> Question | None:
    """Rows are tasks of their own, unless they may be a task's robots or readings, or a slip."""
    if all(_differ_in_text(roles, rows) for rows in repeats.values()) and not roles.links:
        return None
    even = len(repeats) == names > 1 and len(set(map(len, repeats.values()))) == 1
    even, most = even and not roles.task.chosen, 2 * len(repeats) > names
    kinds = [c for c in table.columns if most and c not in roles.used and _sorts(c, repeats)]
    kinds = [column for column in kinds if even or not _are_no_robots(column)]
    equal = any(len(set(roles.times[0].on(rows))) == 1 for rows in repeats.values())
    signs_of_a_slip = (equal, bool(roles.links), not all(map(_is_worded, repeats)))
    if not (kinds or even or sum(signs_of_a_slip) > 1):
        return None
    answers = _answers(roles.times, kinds) if most and not roles.times[1:] else [_OWN_TASKS]
    return table.ask(f"{fact}. Give each task its own id, or say what the rows are", *answers)


def _are_no_robots(column: SheetColumn) -> bool:
    """Stations, or kinds of work such as `NVA`."""
    work = any(contains(cell, "other_part") for cell in column.cells[:20])
    return work or not column.meaning.groups.isdisjoint(RULES)


def _answers(time: list[SheetColumn], kinds: list[SheetColumn]) -> list[Answer]:
    robots: list[Answer] = [{"robot": [column], "time": time} for column in kinds]
    readings, parts = {"readings": time}, {"parts": time}
    if not kinds or any(map(_are_no_robots, kinds)):
        return [_OWN_TASKS, *robots, readings, parts]
    if any(contains(column.header, "readings") for column in kinds):
        return [readings, *robots, parts, _OWN_TASKS]
    return [*robots, readings, parts, _OWN_TASKS]


def _sorts(column: SheetColumn, repeats: dict[str, list[int]]) -> bool:
    """Whether a few labels tell the rows of each task apart, as the names of robots would."""
    labels = Counter(column[row] for rows in repeats.values() for row in rows)
    few = 2 * len(labels) <= max(labels.total(), 4) and not any(map(is_dash, labels))
    whole = all(label.isdecimal() or not is_time(label) for label in labels)
    return few and whole and all(len(set(column.on(r))) == len(r) for r in repeats.values())
