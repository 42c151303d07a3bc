"""The rules that have tables of their own: groups, the robots of stations, setups and settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...model.draft import Draft, ReadOptions
from ...model.errors import InputError
from ...model.rules.rule_table import COLUMN_RULES, SETTING_RULES, TASK_RULES, Kind, rules_of
from ..content.cells import parse_decimal_mark
from ..content.notes import Check, Unused, accounted_for
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import TaskNames
from ..content.words import contains
from ..files.blocks import BlockKind, RowBlock
from ..files.column_option import Choices
from .groups import add_groups
from .rule_columns import add_rule_columns
from .settings import add_settings, add_station_names
from .setup_table import add_setups
from .station_cells import add_worded_names, number_stations
from .station_robots import add_station_robots
from .task_rows import TaskRows


def name_stations(
    draft: Draft, blocks: list[RowBlock], table: SheetTable, choices: Choices
) -> None:
    """Find the names that the columns of stations may use."""
    settings = [block for block in blocks if block.kind is BlockKind.SETTINGS]
    add_station_names(draft, settings, _with_settings(table, choices))
    if not draft.station_names:
        add_worded_names(draft, list(filter(_holds_stations, table.columns)))


def _with_settings(table: SheetTable, choices: Choices) -> SheetTable | None:
    return None if choices.sheets.get(BlockKind.SETTINGS) == [] else table


def add_rule_tables(
    draft: Draft,
    blocks: list[RowBlock],
    table: SheetTable,
    names: TaskNames,
    options: ReadOptions,
    choices: Choices,
) -> None:
    """Apply the blocks of a file, and the settings around its `table` of tasks."""

    def of(*kinds: BlockKind) -> list[RowBlock]:
        return [block for block in blocks if block.kind in kinds]

    mark, stated = parse_decimal_mark(options.decimal), draft.time_unit
    draft.time_unit = stated or options.time_unit
    stations = list(filter(_holds_stations, table.columns))
    denied = {rule.role for rule in COLUMN_RULES if choices.denies(rule.role)}
    with _optional(BlockKind.TASK_RULES):
        for block in of(BlockKind.TASK_RULES):
            stations += filter(_holds_stations, _add_task_rules(draft, block, names, denied, mark))
    with _optional(BlockKind.SETUPS):
        setups = of(BlockKind.SETUPS, BlockKind.RETURN_SETUPS)
        between_tools = add_setups(draft, setups, names, mark)
    with _optional(BlockKind.GROUPS):
        for block in of(BlockKind.GROUPS):
            add_groups(draft, block, names)
    with _optional(BlockKind.STATION_ROBOTS):
        for block in of(BlockKind.STATION_ROBOTS):
            stations += add_station_robots(draft, block, block.kind in choices.sheets)
    with _optional(BlockKind.SETTINGS):
        add_settings(draft, of(BlockKind.SETTINGS), _with_settings(table, choices), mark)
    number_stations(draft, stations)
    for block in of(BlockKind.SHARES)[bool(draft.models) :]:
        draft.notes.append(Check(f"the shares at {block} were not applied to any product models."))
    if not between_tools:
        draft.notes += _idle_data(draft)


@contextmanager
def _optional(kind: BlockKind) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}. To do without, give --columns {kind}=none") from None


def _holds_stations(column: SheetColumn) -> bool:
    roles = {column.role} if column.chosen else column.meaning.groups
    return any(rule.role in roles for rule in rules_of(Kind.STATIONS))


def _idle_data(draft: Draft) -> Iterator[Check]:
    """Warnings of labels, such as tools, that no rule in use rests on."""
    for data in TASK_RULES:
        users = [rule for rule in SETTING_RULES if rule.needs == data.key]
        idle = users and all(rule.of(draft) is None for rule in users)
        if idle and data.kind is Kind.LABEL and any(data.of(draft) or ()):
            titles = " or ".join(rule.title.capitalize() for rule in users)
            yield Check(f"{data.title} have no effect without {titles}.")


def _add_task_rules(
    draft: Draft, block: RowBlock, names: TaskNames, denied: set[str], mark: str | None
) -> list[SheetColumn]:
    """Read some tasks' rules as if they stood beside all tasks. Those that do come first."""
    found = block.columns(headed=True)
    if not found or 2 * sum(map(names.names_tasks, found[0].cells)) <= len(found[0].cells):
        draft.notes.append(Unused(f"the table at {block}"))
        return []
    columns, tasks = _beside_all_tasks(block, found, names, len(draft.tasks))
    given = {rule.role for rule in TASK_RULES if not rule.has_columns and any(rule.of(draft) or ())}
    rows = TaskRows(dict(enumerate(tasks)), names, mark=mark)
    applied = add_rule_columns(draft, columns, rows, denied | given)
    told = {*applied.values(), *accounted_for(draft.notes)}
    if unused := [column for column in columns if column not in told]:
        draft.notes.append(Unused(f"{listed(unused, 5)} at {block}"))
    return columns


def _beside_all_tasks(
    block: RowBlock, columns: list[SheetColumn], names: TaskNames, count: int
) -> tuple[list[SheetColumn], list[int]]:
    """The columns after the first, with a row for each task named there and an empty one for each
    of the `count` tasks; and the task of each of those rows."""
    ids, *others = columns
    pairs = [(row, task) for row in ids.rows for task in names.in_cell(ids, row)]
    sheet = replace(
        block.sheet,
        rows=[block.sheet.rows[row] for row, _ in pairs] + [[""] * block.sheet.width] * count,
        true_rows=[row for row, _ in pairs] + [block.rows[0]] * count,
    )
    # A title such as `Fixed stations` says more than the header `Station` under it.
    title = next((t for t in block.titles if contains(t, "fixed") or contains(t, "today")), "")
    rows = list(range(len(pairs) + count))
    moved = [
        replace(
            c, sheet=sheet, rows=rows, header=title if title and _holds_stations(c) else c.header
        )
        for c in others
    ]
    return moved, [*(task for _, task in pairs), *range(count)]
