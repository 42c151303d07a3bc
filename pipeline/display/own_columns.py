"""The columns of a user's task sheet that say nothing to the solver, such as part numbers."""

from pathlib import Path

from ...datasets.model.draft import ReadOptions
from ...datasets.model.instance import Instance
from ...datasets.model.rules.rule_table import COLUMN_RULES, marked_rule
from ...datasets.tables.content.table import SheetColumn
from ...datasets.tables.content.words import ROBOT_DATA, Role, without
from ...datasets.tables.files.column_option import Choices
from ...datasets.tables.files.table_file import SheetFile
from ...datasets.tables.guess.plan import guess_plan
from ...datasets.text.charsets import read_bytes


def is_table(instance: Instance) -> bool:
    """Whether it was read from a table, by the reader's account."""
    return any(note.startswith("The table ") for note in instance.notes)


def own_columns(path: Path, options: ReadOptions, instance: Instance) -> dict[str, list[str]]:
    """By header, a cell for each task of the instance that was read from the table at `path`."""
    file = SheetFile.of(read_bytes(path), options)
    plan = guess_plan(file, options, Choices.parse(options.columns))
    columns: dict[str, list[str]] = {}
    for column in plan.table.columns:
        if column in plan.roles.used or not column.header or _is_spoken_for(column, instance):
            continue
        cells: list[dict[str, None]] = [{} for _ in instance.tasks]
        for task, cell in zip(plan.tasks.owners, column.on(plan.rows.tasks), strict=True):
            cells[task][cell] = None
        if any(texts := ["; ".join(filter(None, own)) for own in cells]):
            header = column.header
            columns[header if header not in columns else f"{header} ({column.index + 1})"] = texts
    return columns


def _is_spoken_for(column: SheetColumn, instance: Instance) -> bool:
    """A rule has its own place on the sheet, and today's stations and robots would mislead."""
    applied = {rule.role for rule in COLUMN_RULES if rule.of(instance) is not None}
    words = column.meaning.groups
    named = words & {"station", *applied} and not without(column.meaning.rest, "fixed", "today")
    taken = column.role in (Role.ARCS, Role.ROBOT, *ROBOT_DATA, *applied)
    return bool(taken or named or marked_rule(column.header))
