"""Deciding which column of a table of tasks is the id, which the precedence, and so on.

The other modules weigh the evidence. Only this one gives a column another role than its header's
or the user's.
"""

import re
from typing import NamedTuple

from ...model.errors import InputError
from ...model.rules.rule_table import marked_rule
from ..content.cells import is_cannot, is_dash, is_formula, why_unreadable
from ..content.notes import Check
from ..content.table import Answer, SheetColumn, SheetTable, listed
from ..content.task_names import names_no_task
from ..content.words import LINKS, NAMES, TIMES, Role, contains, time_unit
from ..files.column_option import Choices
from ..plan import Roles
from . import precedence
from .model_columns import find_model_columns, row_models
from .task_ids import choose_ids
from .time_columns import choose_times


class Context(NamedTuple):
    """What the rest of the file and the options say about a table of tasks."""

    references: set[str] | None  # the names in arcs elsewhere; None if arcs can only be here
    models: list[str] | None  # those of a table of shares; None if the user says there are none
    robots: set[str]  # the cells of the tables about robots
    choices: Choices


def with_evident_roles(table: SheetTable, ordered: bool, notes: list[str]) -> SheetTable:
    """The roles that need no other table: where no header is known, and arcs among the tasks."""
    if not table.having(*NAMES, *LINKS) and (roles := _by_cells(table, ordered)):
        read = listed((f"{role}: {column}" for column, role in roles.items()), 6)
        notes.append(Check(f"no header names the tasks, so the cells decided ({read})."))
        table = table.with_roles(roles, chosen=True)
    arcs = precedence.arc_columns(table) if ordered else []
    return table.with_roles(dict.fromkeys(arcs, Role.ARCS), chosen=True)


def _by_cells(table: SheetTable, ordered: bool) -> dict[SheetColumn, str]:
    """Precedence shows which column has the ids. Without it, one column of numbers must be left."""
    roles = precedence.roles_by_cells(table) if ordered else {}
    free = [c for c in table.columns if c not in roles and c.role is Role.UNKNOWN and c.is_full]
    numeric = [column for column in free if column.is_numeric]
    if not (roles or table.having(*TIMES)):
        if numeric[1:] and numeric[0].cells == [str(n + 1) for n in range(len(table.rows))]:
            roles[numeric.pop(0)] = Role.TASK
        bare = table.header_row is None or not table.columns[1:]
        others = [c for c in table.columns if c not in roles and c.is_numeric]
        if not bare or len(numeric) != 1 or others[1:] or _lists_numbers(table.columns[0]):
            problem = "the headers are not among the words that are known"
            raise table.ask(problem, _likely_roles(table))
    if len(numeric) == 1 and not table.having(*TIMES):
        roles[numeric[0]] = Role.TIME
    texts = [c for c in free if not c.is_numeric and 2 * len(c.distinct) > len(table.rows)]
    return roles | dict.fromkeys(texts[:1] if roles else (), Role.DESCRIPTION)


def _lists_numbers(column: SheetColumn) -> bool:
    """Cells such as `1 34 2` show that the rows were not split into their values."""
    return any(re.fullmatch(r"\d+( [\d.,]+)+", cell) for cell in column.cells[:20])


def _likely_roles(table: SheetTable, task: SheetColumn | None = None) -> Answer:
    """The ids and the precedence, to judge by the cells alone."""
    if _lists_numbers(task := task or table.columns[0]):
        return {}
    links = [c for c in table.columns if precedence.seems_to_name_tasks(c, task)][:1]
    role = (precedence.role_of(task.cells, links[0]) if links else None) or Role.PREDECESSORS
    return {"task": [task] if task in table.columns else [], role: links}


def guess_roles(table: SheetTable, context: Context, notes: list[str]) -> tuple[SheetTable, Roles]:
    """The table with the last role of each column, and those that make its tasks."""
    _check_formulas(table)
    table, task = _with_ids_and_links(table, context, notes)
    links = precedence.links_of(table)
    free = [c for c in table.columns if c not in (task, *links) and not marked_rule(c.header)]
    by_row = not context.choices.denies(Role.TASK)
    model = row_models(task, free) if by_row and context.models is not None else None
    robot = _robot(table, task, free, context.choices, notes)
    unit = next((c for c in table.having(Role.UNIT) if any(map(time_unit, c.distinct))), None)
    free = [column for column in free if column not in (robot, model)]
    models = None if model else find_model_columns(table, free, context.models)
    roles = Roles(task, _description(free, task), links, robot, [], unit, models, model)
    if models and not models.ticks:
        return table, roles._replace(times=models.columns)
    free = [column for column in free if column.role is not Role.MODEL]
    roles = roles._replace(times=choose_times(table, free, context.robots, notes))
    if robot and roles.times[1:] and not roles.joined:
        times = [{"time": [column]} for column in roles.times[:3]]
        times += [{"readings": roles.times}, {"parts": roles.times}]
        problem = f"{robot} names a robot on each row, so each must have one time"
        raise table.ask(problem, *({"robot": [robot], **answer} for answer in times))
    return table, roles


def _with_ids_and_links(
    table: SheetTable, context: Context, notes: list[str]
) -> tuple[SheetTable, SheetColumn]:
    table = table.with_roles(precedence.spills(table))
    links = precedence.links_of(table)
    task = choose_ids(table, links, context.references or set(), notes)
    roles: dict[SheetColumn, str] = {}
    for column in () if task in table.columns else table.having(Role.TASK):
        roles[column] = Role.IGNORE if column.is_numeric else Role.DESCRIPTION
    if not table.having(Role.TO):  # `Van` is Dutch for "from", and a product
        roles |= {column: Role.UNKNOWN for column in table.having(Role.FROM) if not column.chosen}
    roles |= {
        c: precedence.direction(table, c, task)
        for c in links
        if c.role in (Role.BEFORE, Role.AFTER)
    }
    if not links and context.references is None:
        roles |= _unheaded_links(table, task, notes)
    at = table.columns.index(task) if task in table.columns else None
    table = table.with_roles(roles | {task: Role.TASK})
    table = table.with_roles(precedence.spills(table))
    return table, task if at is None else table.columns[at]


def _unheaded_links(
    table: SheetTable, task: SheetColumn, notes: list[str]
) -> dict[SheetColumn, str]:
    """Precedence under a header that we do not know: take a clear case, and ask of any other."""
    columns = table.having(Role.UNKNOWN, Role.FROM, Role.TO, Role.STATISTIC, *NAMES)
    columns = [c for c in columns if not c.chosen and precedence.seems_to_name_tasks(c, task)]
    if len(columns) == 1 and (role := precedence.role_of(task.cells, columns[0])):
        notes.append(Check(f"{columns[0]} was read as the {role}, to judge by its cells."))
        return {columns[0]: role}
    for column in columns:
        gaps = any(map(names_no_task, column.cells))
        repeats = task in table.columns and not column.is_unique
        if column.role is not Role.STATISTIC and (gaps or repeats):
            raise table.ask(
                f"no header means predecessors or successors, yet {column} seems to name tasks "
                "(if there is no precedence, give predecessors=none)",
                _likely_roles(table, task),
            )
    return {}


def _description(free: list[SheetColumn], task: SheetColumn) -> SheetColumn | None:
    """A few labels under `Position` or `Operation direction` sort the tasks, and may be a rule."""
    texts = [column for column in free if column.role is Role.DESCRIPTION and any(column.cells)]
    for column in () if texts else (c for c in free if c.role is Role.TASK and not c.is_numeric):
        plain = "task" in column.meaning.groups and not column.meaning.rest
        plain = plain and not contains(column.header, "direction")
        if any(column.cells) and (plain or 2 * len(column.distinct) > len(task.distinct)):
            texts.append(column)
    return min(texts, key=lambda column: "number" in column.meaning.groups, default=None)


def _check_formulas(table: SheetTable) -> None:
    """A column of formulas with no values must not lose to another, or pass for an empty one."""
    settled = {column.role for column in table.columns if column.chosen}
    rivals = [Role.TIME, Role.ROBOT, Role.MODEL] + [Role.UNKNOWN] * (not table.having(Role.TIME))
    for column in table.columns:
        timed = column.role in rivals or "mean" in column.meaning.groups
        if column.role in (Role.TASK, *LINKS) or (timed and settled.isdisjoint(TIMES)):
            cells = column.cells[:100]
            rows = [row for row, cell in zip(column.rows, cells, strict=False) if is_formula(cell)]
            typed = column.role in (Role.TASK, *LINKS) and rows and column[rows[0]][0] == "="
            if not typed and 2 * len(rows) > sum(map(bool, cells)):
                raise InputError(f"{column.place(rows[0])}: {why_unreadable(column[rows[0]], '')}")


def _robot(
    table: SheetTable,
    task: SheetColumn,
    free: list[SheetColumn],
    choices: Choices,
    notes: list[str],
) -> SheetColumn | None:
    """The column that names a robot on each row, in a table with a row per task and robot."""
    columns = [column for column in free if column.role is Role.ROBOT and any(column.cells)]
    wide = any(column.meaning.names_a_robot and column.is_numeric for column in columns)
    if wide or choices.denies(Role.TASK) or Role.ROBOT in choices.words:
        return next((column for column in columns if column.chosen), None)
    times = table.having(*TIMES)
    for column in (column for column in columns if times or not column.is_numeric):
        if _has_several_a_task(table, task, column):
            return column
        if column.is_numeric or len(times) != 1:
            continue
        plain = column.meaning.groups - {"type", "model", "number", "description"} == {"robot"}
        marks = any(map(is_cannot, column.cells[:-1]))  # as in a column of yes and no
        if plain and not column.meaning.rest and not marks:
            notes.append(Check(f"only the robot in {column} can do each task."))
            return column
        other = f'If only the one named there can do it, give --columns "robot={column.reference}"'
        notes.append(Check(f"{column} was ignored, as each task has one time. {other}.", column))
    return None


def _has_several_a_task(table: SheetTable, task: SheetColumn, robot: SheetColumn) -> bool:
    """In a list of each operator's work, a few steps such as `Walk` repeat too."""
    blank = set(filter(is_dash, robot.distinct))
    ids = [name for name, cell in zip(task.cells, robot.cells, strict=True) if cell not in blank]
    tasks = len(set(ids) - {""})
    if tasks >= len(ids) - robot.is_numeric:
        return False
    if table.having(*LINKS, Role.MODEL):
        return True
    pairs = {pair for pair in zip(task.cells, robot.cells, strict=True) if pair[1] not in blank}
    twice, person = all(ids) and len(pairs) < len(ids), "robot" not in robot.meaning.groups
    if twice and person:
        return False
    if twice or (person and 2 * len(ids) < 3 * tasks):
        problem = f"some tasks have several rows, and {robot} may say who does them, or who could"
        raise table.ask(problem, {"task": "none"}, {"robot": [robot]})
    return True
