"""From a table of tasks to a draft of the instance."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ...model.draft import WARNING, Draft, ReadOptions
from ...model.errors import InputError
from ...model.instance import check_size
from ..content.cells import Numbers, is_dash, parse_decimal_mark
from ..content.notes import Unused
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import EXPONENT, TaskNames, loose
from ..content.words import RULES, Role
from ..files.column_option import Choices
from ..guess.columns import assign_roles
from ..guess.rows import sort_rows
from ..plan import Roles
from ..rules.model_times import Share, product_models
from ..rules.rule_columns import TaskRows, add_rule_columns
from .robot_data import set_robot_values
from .time_layouts import repeated, times_by_model, times_by_robot
from .times import read_times


def read_tasks(
    table: SheetTable,
    arc_columns: list[SheetColumn] | None,
    shares: list[Share] | None,
    options: ReadOptions,
    choices: Choices,
) -> tuple[Draft, TaskNames]:
    """The tasks with their times and whatever else this one table holds, and how to find them.

    `arc_columns` are those of any separate list of arcs; None if precedence can only be here.
    `shares` are those of a table of product models; None if the user says that there are no models.
    """
    notes: list[str] = []
    known = None if shares is None else [share.model for share in shares]
    roles = assign_roles(table, arc_columns, known, notes)
    rows = sort_rows(table, roles, _references(roles, arc_columns or []), notes)
    tasks, owners = _tasks(roles, rows.tasks)
    check_size(len(tasks), len(roles.times))
    values, unit = read_times(table, roles, rows.tasks, options, notes)
    descriptions = _descriptions(table, roles, rows.tasks, owners, tasks)
    numbers = Numbers(mark=parse_decimal_mark(options.decimal), separator=table.sheet.separator)
    models = None
    if roles.models or roles.model:
        robots, by_model = times_by_model(table, roles, rows.tasks, owners, tasks, values)
        models = product_models(by_model, roles, shares or [], rows.shares, numbers, notes)
        times = models.mean_times
    else:
        robots, times = times_by_robot(table, roles, roles.times, rows.tasks, owners, tasks, values)
    for task in np.flatnonzero(np.isinf(times).all(axis=1))[:1]:
        raise InputError(
            f"{table.sheet.place(rows.tasks[owners.index(task)])}: no robot can do task "
            f"{tasks[task]!r}; give it a time in {listed(roles.times)}"
        )
    draft = Draft(tasks, robots, times.tolist(), descriptions=descriptions, time_unit=unit)
    draft.notes, draft.models = notes, models
    names = TaskNames(tasks, descriptions or (), notes, rows.dummies)
    draft.arcs = _arcs(roles, rows.tasks, owners, names)
    for role, (label, row) in () if roles.robot else rows.robot_data.items():
        cells = [(column, row) for column in roles.times]
        if len(cells) == len(robots):
            set_robot_values(draft, role, label, cells, numbers)
            notes.append(f"{role.capitalize()}: {table.sheet.place(row)}.")
        else:
            notes.append(Unused(f"{table.sheet.row_name(row)} ({label})"))
    extra = _long_robot_data(draft, table, roles.robot, rows.tasks, numbers) if roles.robot else []
    others = {column.role: column for column in extra}
    spare = [c for c in table.columns if c not in roles.used + extra and c.role is not Role.ARCS]
    if spare:
        task_of, mark = (
            dict(zip(rows.tasks, owners, strict=True)),
            parse_decimal_mark(options.decimal),
        )
        denied = set(filter(choices.denies, RULES))
        others |= add_rule_columns(
            draft, spare, TaskRows(task_of, names, roles.robot, mark), denied
        )
    spare = [column for column in spare if column not in others.values()]
    _note_unused([c for c in spare if not c.chosen and any(c.on(rows.tasks))], notes)
    notes[:0] = _account(table, roles, others, spare)
    return draft, names


def _note_unused(columns: list[SheetColumn], notes: list[str]) -> None:
    told = " ".join(note for note in notes if note.startswith(WARNING))
    if untold := [column for column in columns if str(column) not in told]:
        notes.insert(0, Unused(listed(untold, 8)))


def _references(roles: Roles, arc_columns: list[SheetColumn]) -> set[str]:
    """The ids that precedence names, before it is known which rows are tasks."""
    ids = list(dict.fromkeys(filter(None, roles.task.cells)))
    names = TaskNames(ids, (), [])
    found: set[str] = set()
    for column in roles.links + arc_columns:
        # A heading repeated across the table stands in this column too, and names nothing.
        ids_beside = roles.task.cells if column in roles.links else [None] * len(column.rows)
        cells = zip(column.cells, ids_beside, column.rows, strict=True)
        rows = {cell: row for cell, beside, row in cells if cell != beside}
        for cell, row in rows.items():
            try:
                found.update(loose(ids[task]) for task in names.in_cell(column, row))
            except InputError:  # raised again later, if the row turns out to be a task
                found.update(map(loose, re.split(r"\s*[,;.]\s*", cell)))
    return found


def _tasks(roles: Roles, rows: list[int]) -> tuple[list[str], list[int]]:
    """The ids, and the task of each row. A row with no id continues the task above."""
    names = roles.task.on(rows)
    if all(re.fullmatch(r"(\d+[.,]0+)?", name) or EXPONENT.fullmatch(name) for name in set(names)):
        names = [name and loose(name) for name in names]
    if not all(map(str.isascii, set(names))):  # a task's rows may differ in the width of digits
        spelled: dict[str, str] = {}
        names = [spelled.setdefault(unicodedata.normalize("NFKC", name), name) for name in names]
    index: dict[str, int] = {}
    owners: list[int] = []
    for row, name in zip(rows, names, strict=True):
        if name:
            owners.append(index.setdefault(name, len(index)))
        elif owners and (
            roles.robot or roles.model or all(is_dash(column[row]) for column in roles.times)
        ):
            owners.append(owners[-1])
        else:
            raise InputError(f"{roles.task.place(row)}: the task has no id; give it one")
    return list(index), owners


def _descriptions(
    table: SheetTable, roles: Roles, rows: list[int], owners: list[int], tasks: list[str]
) -> list[str] | None:
    if (column := roles.description) is None:
        return None
    first: dict[int, int] = {}
    for row, task in zip(rows, owners, strict=True):
        if (
            column[row]
            and column[first.setdefault(task, row)] != column[row]
            and not (roles.robot or roles.model)
        ):
            raise repeated(table, first[task], row, tasks[task])
    return [column[first[task]] if task in first else "" for task in range(len(tasks))]


def _long_robot_data(
    draft: Draft, table: SheetTable, robot: SheetColumn, rows: list[int], numbers: Numbers
) -> list[SheetColumn]:
    """Columns of power, price or count are the robots' where each robot has one value."""
    used = []
    for column in table.having(Role.POWER, Role.PRICE, Role.COUNT):
        row_of = {(robot[row].casefold(), column[row]): row for row in rows if column[row]}
        by_robot = {name: row for (name, _), row in row_of.items()}
        names = [name.casefold() for name in draft.robots]
        if len(row_of) == len(names) and set(by_robot) == set(names):
            cells = [(column, by_robot[name]) for name in names]
            set_robot_values(draft, column.role, column.header, cells, numbers)
            used.append(column)
    return used


def _arcs(
    roles: Roles, rows: list[int], owners: list[int], names: TaskNames
) -> list[tuple[int, int]]:
    arcs = []
    for column in roles.links:
        forwards = column.role is Role.SUCCESSORS
        cells = zip(owners, column.on(rows), strict=True)
        for (task, _), row in dict(zip(cells, rows, strict=True)).items():
            others = names.in_cell(column, row, task)
            arcs += [(task, other) if forwards else (other, task) for other in others]
    return arcs


def _account(
    table: SheetTable, roles: Roles, others: dict[str, SheetColumn], spare: list[SheetColumn]
) -> list[str]:
    """Which column became what."""
    if roles.robot:
        times = "Times (a row for each task and robot)"
    elif roles.models and not roles.models.ticks:
        times = f"Times (a column for each model{' and robot' if roles.models.robots else ''})"
    else:
        times = "Times (a column for each robot)" if roles.times[1:] else "Times (a manual line)"
    parts: dict[str, Sequence[SheetColumn | None]] = {
        "Task ids": [roles.task],
        "Descriptions": [roles.description],
        "Predecessors": [column for column in roles.links if column.role is Role.PREDECESSORS],
        "Successors": [column for column in roles.links if column.role is Role.SUCCESSORS],
        "Robots": [roles.robot],
        "Models": roles.models.columns if roles.models and roles.models.ticks else [roles.model],
        times: roles.times,
        "Units": [roles.unit],
        **{role.capitalize(): [column] for role, column in others.items()},
        "Ignored columns": spare,
    }
    start = "has no header and starts on" if table.header_row is None else "has its header on"
    return [f"The table {start} {table}."] + [
        f"{part}: {listed(columns)}." for part, columns in parts.items() if any(columns)
    ]
