"""From a plan to a draft of the instance."""

from collections.abc import Sequence
from contextlib import nullcontext
from itertools import pairwise

import numpy as np

from ...model.draft import Draft, ReadOptions
from ...model.errors import InputError, located
from ..content.cells import Numbers, parse_decimal_mark
from ..content.notes import Check, Unused, accounted_for, as_texts
from ..content.table import SheetColumn, listed
from ..content.task_names import TaskNames
from ..content.words import ROBOT_DATA, RULES, Role
from ..plan import Extras, Plan
from ..rules.model_times import product_models, read_shares
from ..rules.rule_columns import add_rule_columns
from ..rules.rule_tables import add_rule_tables, name_stations
from ..rules.task_rows import TaskRows
from .arcs import add_arcs, add_block_arcs, add_column_arcs
from .robot_data import add_robot_data, set_robot_values
from .time_layouts import deviations_of_readings, joined, times_by_model, times_by_robot
from .times import read_times


def read_plan(plan: Plan, options: ReadOptions) -> Draft:
    """A cell that does not fit the plan is refused with its place."""
    table, roles, choices = plan.table, plan.roles, plan.choices
    numbers = Numbers(mark=parse_decimal_mark(options.decimal), separator=table.sheet.separator)
    draft = _timed_tasks(plan, options, numbers)
    names = TaskNames(draft.tasks, draft.descriptions or (), draft.notes, plan.rows.dummies)
    draft.arcs = _arcs(plan, names)
    add_column_arcs(draft, table, names)
    others = _add_robot_data(draft, plan, numbers)
    spare = [
        c for c in table.columns if c not in (*roles.used, *others) and c.role is not Role.ARCS
    ]
    name_stations(draft, plan.blocks, table, choices)
    if spare:
        task_of = dict(zip(plan.rows.tasks, plan.tasks.owners, strict=True))
        units = dict(zip(roles.times, plan.units, strict=True))
        rows = TaskRows(task_of, names, roles.robot, parse_decimal_mark(options.decimal), units)
        applied = add_rule_columns(draft, spare, rows, set(filter(choices.denies, RULES)))
        others |= {column: label for label, column in applied.items()}
    _account(plan, others, [column for column in spare if column not in others], draft.notes)
    for extras in plan.extras:
        add_extras(draft, extras, names, options)
    add_rule_tables(draft, plan.blocks, table, names, options, choices)
    if idle := draft.lacking_repairs():
        reason = "as it needs a mean time to repair (MTTR) beside it"
        draft.notes.append(
            Check(f"the availability of {listed(idle, 5)} was not applied, {reason}.")
        )
    if not (draft.arcs or choices.denies_precedence) and draft.tasks[1:]:
        text = (
            "no precedence was found, so the tasks may be done in any order. Fill a column of "
            "predecessors, give --arcs FILE, or keep the order of the rows with --columns "
            "predecessors=above."
        )
        draft.notes.append(Check(text))
    draft.notes = as_texts(draft.notes)
    return draft


def _timed_tasks(plan: Plan, options: ReadOptions, numbers: Numbers) -> Draft:
    roles, (tasks, descriptions, owners), notes = plan.roles, plan.tasks, list(plan.notes)
    cells, unit = read_times(plan, options, notes)
    values, models = joined(plan, cells) if roles.joined else cells, None
    if roles.models or roles.model:
        robots, by_model = times_by_model(plan, values)
        shares = read_shares(plan.blocks, options)
        models = product_models(by_model, roles, shares, plan.rows.shares, numbers, notes)
        times = models.mean_times
    else:
        robots, times = times_by_robot(plan, values)
    for task in np.flatnonzero(np.isinf(times).all(axis=1))[:1]:
        raise InputError(
            f"{plan.table.sheet.place(plan.rows.tasks[owners.index(task)])}: no robot can do task "
            f"{tasks[task]!r}; give it a time in {listed(roles.times)}"
        )
    draft = Draft(tasks, robots, times.tolist(), descriptions=descriptions, time_unit=unit)
    draft.notes, draft.models = notes, models
    if roles.joined is Role.READINGS and not plan.choices.denies("deviation"):
        draft.deviations = deviations_of_readings(plan, cells, robots)
        notes.append("Deviations: those of the readings.")
    return draft


def _arcs(plan: Plan, names: TaskNames) -> list[tuple[int, int]]:
    arcs = list(pairwise(range(len(plan.tasks.ids)))) if plan.choices.in_row_order else []
    for column in plan.roles.links:
        forwards = column.role is Role.SUCCESSORS
        cells = zip(plan.tasks.owners, column.on(plan.rows.tasks), strict=True)
        for (task, _), row in dict(zip(cells, plan.rows.tasks, strict=True)).items():
            others = names.in_cell(column, row, task)
            arcs += [(task, other) if forwards else (other, task) for other in others]
    return arcs


def _add_robot_data(draft: Draft, plan: Plan, numbers: Numbers) -> dict[SheetColumn, str]:
    """From rows under the robots' columns, or from the returned columns of a long table."""
    sheet, robot, used = plan.table.sheet, plan.roles.robot, {}
    for role, (label, row) in plan.rows.robot_data.items():
        if len(plan.roles.times) == len(draft.robots):
            set_robot_values(draft, role, label, [(c, row) for c in plan.roles.times], numbers)
            draft.notes.append(f"{role.capitalize()}: {sheet.place(row)}.")
        else:
            draft.notes.append(Unused(f"{sheet.row_name(row)} ({label})"))
    if robot is None:
        return {}
    names = [name.casefold() for name in draft.robots]
    for column in plan.table.having(*ROBOT_DATA):  # the robots', if each has one value
        row_of = {(robot[r].casefold(), column[r]): r for r in plan.rows.tasks if column[r]}
        by_robot = {name: row for (name, _), row in row_of.items()}
        if len(row_of) == len(names) and set(by_robot) == set(names):
            cells = [(column, by_robot[name]) for name in names]
            set_robot_values(draft, column.role, column.header, cells, numbers)
            used[column] = column.role
    return used


def add_extras(draft: Draft, extras: Extras, names: TaskNames, options: ReadOptions) -> None:
    """Add the arcs and the robots' data that stand apart from the tasks."""
    origin = f"{extras.path.name}, " if extras.path else ""
    with located(extras.path) if extras.path else nullcontext():
        for arcs in extras.lists:
            add_arcs(draft, arcs, names, origin)
        for block in extras.arc_blocks:
            add_block_arcs(draft, block, names)
        for table in extras.robot_tables:
            try:
                add_robot_data(draft, table, parse_decimal_mark(options.decimal), origin)
            except InputError as error:
                if extras.path:
                    raise
                # A table of prices may be about something else, and cycle times can do without it.
                draft.notes.append(Check(f"the robots' data were not all read: {error}."))


def _account(
    plan: Plan, others: dict[SheetColumn, str], spare: list[SheetColumn], notes: list[str]
) -> None:
    """Tell which column became what, right after the kind of file."""
    table, roles = plan.table, plan.roles
    parts: dict[str, Sequence[SheetColumn | None]] = {
        "Task ids": [roles.task],
        "Descriptions": [roles.description],
        "Predecessors": table.having(Role.PREDECESSORS),
        "Successors": table.having(Role.SUCCESSORS),
        "Robots": [roles.robot],
        "Models": roles.models.columns if roles.models and roles.models.ticks else [roles.model],
        f"Times ({_layout(plan)})": roles.times,
        "Units": [roles.unit],
        **{r.capitalize(): [c for c in others if others[c] == r] for r in others.values()},
        "Ignored columns": spare,
    }
    start = "has no header and starts on" if table.header_row is None else "has its header on"
    account = [f"The table {start} {table}."]
    account += [f"{part}: {listed(columns)}." for part, columns in parts.items() if any(columns)]
    account += ["Arcs: each task follows the one above it."] * plan.choices.in_row_order
    told = accounted_for(notes)
    if untold := [
        c for c in spare if not c.chosen and c not in told and any(c.on(plan.rows.tasks))
    ]:
        account.append(Unused(listed(untold, 8)))
    notes[1:1] = account


def _layout(plan: Plan) -> str:
    roles = plan.roles
    if roles.joined:
        return (
            "the mean of the readings" if roles.joined is Role.READINGS else "the sum of the parts"
        )
    if roles.robot:
        return "a row for each task and robot"
    if roles.models and not roles.models.ticks:
        return f"a column for each model{' and robot' if roles.models.robots else ''}"
    return "a column for each robot" if roles.times[1:] else "a manual line"
