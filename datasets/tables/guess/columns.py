"""Deciding which column of a table of tasks is the id, which the precedence, and so on."""

import re

from ...model.draft import WARNING
from ...model.errors import InputError
from ..content.cells import is_cannot, is_dash, is_formula, why_unreadable
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import loose, names_no_task
from ..content.words import LINKS, NAMES, Role, contains, fold, time_unit
from ..plan import Roles
from .links import is_unique, precedence_role
from .model_columns import find_model_columns, row_models
from .task_ids import choose_ids
from .time_columns import choose_times


def assign_roles(
    table: SheetTable,
    arc_columns: list[SheetColumn] | None,
    models: list[str] | None,
    notes: list[str],
) -> Roles:
    """`arc_columns` are those of a separate list of arcs, whose names show which is the id; None
    if the table's own columns are the only place for precedence.

    `models` are the product models known from elsewhere. None says that there is no such thing.
    """
    _check_formulas(table)
    links = _links(table)
    task = choose_ids(table, links, arc_columns or [], notes)
    if task is None:
        raise table.ask("no column is headed as the tasks' ids", **suggested_roles(table))
    for column in links:
        if column.role in (Role.BEFORE, Role.AFTER):
            column.role = _direction(table, column, task)
    if not links and arc_columns is None:
        links = _unheaded_links(table, task, notes)
    free = [column for column in table.columns if column is not task and column not in links]
    if not table.having(Role.TO):
        for column in table.having(Role.FROM):
            column.role = column.role if column.chosen else Role.UNKNOWN  # `Van` is Dutch too
    model = None if models is None else row_models(task, free)
    robot = _robot(table, task, free, notes)
    texts = [c for c in free if c.role in NAMES and any(c.cells)]
    texts = [column for column in texts if _describes(column, task)]
    texts.sort(key=lambda c: (c.role is not Role.DESCRIPTION, "number" in c.meaning.groups))
    units = [c for c in table.having(Role.UNIT) if any(map(time_unit, c.distinct))]
    free = [column for column in free if column not in (robot, model)]
    by_model = None if model or models is None else find_model_columns(table, free, models)
    if by_model and not by_model.ticks:
        times = by_model.columns
    else:
        times = choose_times(table, [c for c in free if c.role is not Role.MODEL], notes)
    if robot and len(times) > 1 and not (by_model and times is by_model.columns):
        raise table.ask(
            f"{robot} names a robot on each row, so one column must hold the times",
            robot=[robot],
            time=times[:1],
        )
    description, unit = next(iter(texts), None), next(iter(units), None)
    return Roles(task, description, links, robot, times, unit, by_model, model)


def _describes(column: SheetColumn, task: SheetColumn) -> bool:
    """A few labels under `Position` or `Operation direction` sort the tasks, and may be a rule."""
    if column.role is Role.DESCRIPTION:
        return True
    plain = "task" in column.meaning.groups and not column.meaning.rest
    plain = plain and not contains(column.header, "direction")
    return not column.is_numeric and (plain or 2 * len(column.distinct) > len(task.distinct))


def _check_formulas(table: SheetTable) -> None:
    """A column of formulas with no values must not lose to another, or pass for an empty one."""
    settled = {column.role for column in table.columns if column.chosen}
    rivals = (
        Role.TIME,
        Role.ROBOT,
        Role.MODEL,
        *(() if table.having(Role.TIME) else [Role.UNKNOWN]),
    )
    for column in table.columns:
        timed = column.role in rivals or "mean" in column.meaning.groups
        if column.role in (Role.TASK, *LINKS) or (timed and Role.TIME not in settled):
            cells = column.cells[:100]
            rows = [row for row, cell in zip(column.rows, cells, strict=False) if is_formula(cell)]
            typed = column.role in (Role.TASK, *LINKS) and rows and column[rows[0]][0] == "="
            if not typed and 2 * len(rows) > sum(map(bool, cells)):
                raise InputError(f"{column.place(rows[0])}: {why_unreadable(column[rows[0]], '')}")


def suggested_roles(table: SheetTable) -> dict[str, list[SheetColumn]]:
    """What the columns would be to judge by their cells alone: an example for the user."""
    task = (table.having(Role.TASK) or table.columns)[0]
    others = [column for column in table.columns if column is not task]
    links = [c for c in others if c.role in LINKS] or [c for c in others if _names_tasks(c, task)]
    times = [c for c in others if c.is_numeric and c not in links[:1] and c.role is not Role.IGNORE]
    times = [column for column in times if column.role in (Role.TIME, Role.ROBOT)] or times
    role = "successors" if links and links[0].role is Role.SUCCESSORS else "predecessors"
    return {"task": [task], role: links[:1], "time": times}


def _links(table: SheetTable) -> list[SheetColumn]:
    """The columns of precedence. A list may spill into the columns with no header after one."""
    links: list[SheetColumn] = []
    for column in table.columns:
        spills = bool(links) and not column.header and column.index == links[-1].index + 1
        if spills and column.role is Role.UNKNOWN and _follows(column, links[-1]):
            column.role = links[-1].role
        if column.role in LINKS:
            links.append(column)
    sure = [column for column in links if column.role in (Role.PREDECESSORS, Role.SUCCESSORS)]
    for role in (Role.PREDECESSORS, Role.SUCCESSORS):
        rivals = [c for c in sure if c.role is role and c.header and not c.chosen]
        if len({re.sub(r"\d+|\b\w\b", "", fold(column.header)).strip() for column in rivals}) > 1:
            raise table.ask(
                f"{listed(rivals)} could each be the {role}", **{role.value: rivals[:1]}
            )
    return sure or links


def _follows(column: SheetColumn, left: SheetColumn) -> bool:
    return all(before or not cell for before, cell in zip(left.cells, column.cells, strict=True))


def _direction(table: SheetTable, column: SheetColumn, task: SheetColumn) -> Role:
    """`Before` and `After` can be read both ways. Tasks are listed in the order of work."""
    row_of = {loose(task[row]): row for row in table.rows}
    upwards = {
        row_of[name] < row
        for row in table.rows
        for name in map(loose, re.split(r"\s*[,;]\s*", column[row]) + column[row].split())
        if name and name in row_of
    }
    if len(upwards) > 1:
        raise table.ask(f"{column} could mean predecessors or successors", predecessors=[column])
    return Role.SUCCESSORS if upwards == {False} else Role.PREDECESSORS


def _names_tasks(column: SheetColumn, task: SheetColumn) -> bool:
    """Whether a column looks like precedence: some rows have none, and the rest name tasks."""
    ids = set(map(loose, task.distinct)) - {""}
    filled = [cell for cell in column.cells if not names_no_task(cell)]
    firsts = [{loose(cell), loose(re.split(r"[\s,;/+&|.、-]", cell)[0])} for cell in filled]
    named = sum(not ids.isdisjoint(names) for names in firsts)
    return 0 < len(filled) <= 1.3 * named and not column.meaning.names_a_robot


def _unheaded_links(table: SheetTable, task: SheetColumn, notes: list[str]) -> list[SheetColumn]:
    """Precedence under a header that we do not know: take a clear case, and ask of any other."""
    columns = table.having(Role.UNKNOWN, Role.FROM, Role.TO, Role.STATISTIC, *NAMES)
    columns = [c for c in columns if c is not task and not c.chosen and _names_tasks(c, task)]
    if len(columns) == 1 and (role := precedence_role(task.cells, columns[0])):
        columns[0].role = role
        notes.append(f"{WARNING}{columns[0]} was read as the {role}, to judge by its cells.")
        return _links(table)
    for column in columns:
        if column.role is Role.STATISTIC:
            continue
        if sum(map(names_no_task, column.cells)) or not is_unique(column):
            raise table.ask(
                f"no header means predecessors or successors, yet {column} seems to name tasks "
                "(if there is no precedence, give predecessors=none)",
                **suggested_roles(table),
            )
    return []


def _robot(
    table: SheetTable, task: SheetColumn, free: list[SheetColumn], notes: list[str]
) -> SheetColumn | None:
    """The column that names a robot on each row, in a table with a row per task and robot."""
    columns = [column for column in free if column.role is Role.ROBOT and any(column.cells)]
    if chosen := [column for column in columns if column.chosen]:
        return chosen[0]
    if any(column.meaning.names_a_robot and column.is_numeric for column in columns):
        return None
    for column in columns:
        blank = set(filter(is_dash, column.distinct))
        ids = [
            name for name, robot in zip(task.cells, column.cells, strict=True) if robot not in blank
        ]
        if column.is_numeric and not table.having(Role.TIME):
            continue
        if len(set(ids) - {""}) < len(ids) - column.is_numeric:
            return column
        if column.is_numeric or len(table.having(Role.TIME)) != 1:
            continue
        plain = column.meaning.groups - {"type", "model", "number", "description"} == {"robot"}
        marks = any(map(is_cannot, column.cells[:-1]))  # as in a column of yes and no
        if plain and not column.meaning.rest and not marks:
            notes.append(f"{WARNING}only the robot in {column} can do each task.")
            return column
        notes.append(
            f"{WARNING}{column} was ignored, as each task has one time. If only the one named "
            f'there can do the task, give --columns "robot={column.reference}".'
        )
    return None
