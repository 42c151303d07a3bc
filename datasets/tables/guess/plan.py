"""From the sheets of a file, and what the user says of them, to a plan."""

from ...model.draft import TODAYS_LINE, ReadOptions
from ...model.errors import InputError
from ..content.notes import Check, Unused, accounted_for
from ..content.table import SheetTable, listed
from ..content.task_names import TaskNames, mentioned
from ..content.words import LINKS, NAMES, Role
from ..files.blocks import BlockKind, RowBlock
from ..files.column_option import Choices
from ..files.table_file import SheetFile, TableFile
from ..plan import Extras, Plan
from ..rules.model_times import read_shares
from .arc_lists import as_arc_list, names_in, with_direction
from .columns import Context, guess_roles, with_evident_roles
from .extras import companion_extras, is_robot_table, own_extras, settled
from .rows import sort_rows
from .table_choice import NO_TABLE, foreign_sheets, is_example, on_wanted_sheet, table_of_tasks
from .tasks import name_tasks
from .units import guess_units


def guess_plan(source: SheetFile, options: ReadOptions, choices: Choices) -> Plan:
    """Raises a `Question` where the file leaves open what would change the line."""
    notes = source.notes
    file = TableFile.of(source.sheets, options.sheet, choices)
    if not (wanted := on_wanted_sheet(file, options.sheet)):
        raise InputError(NO_TABLE)
    largest = max(wanted, key=lambda table: len(table.rows) * len(table.columns))
    companions, choices = settled(options, choices, file, largest)
    wanted, ordered = on_wanted_sheet(file, options.sheet), not choices.denies_precedence
    shown = [table for table in file.tables if not table.sheet.hidden]
    apart = [
        t for t in file.tables if is_robot_table(t) or (ordered and t in shown and as_arc_list(t))
    ]
    untimed = [table for table in wanted if table.having(*NAMES, *LINKS)]
    found = table_of_tasks([table for table in wanted if table not in apart] or untimed, notes)
    table = with_evident_roles(found, ordered, notes)

    foreign = foreign_sheets(file, found, apart)
    others = [t for t in file.tables if t is not found and t.sheet.name not in foreign]
    blocks = [block for block in file.blocks if block.sheet.name not in foreign]
    own = own_extras(table, others, blocks, options, ordered)
    extras = [own, *companion_extras(companions, options)]
    table, roles = guess_roles(table, _context(table, extras, blocks, options, choices), notes)
    rows = sort_rows(table, roles, [c for e in extras for a in e.lists for c in a.columns], notes)
    tasks = name_tasks(table, roles, rows.tasks, choices.denies(Role.TASK), notes)
    names = TaskNames(tasks.ids, tasks.descriptions or (), [], rows.dummies)
    extras = [e._replace(lists=[with_direction(a, names, notes) for a in e.lists]) for e in extras]
    units = guess_units(table, roles.times, rows.tasks, options.time_unit, notes)
    notes += _unused(file, wanted, found, own, blocks, notes)
    return Plan(table, roles, rows, tasks, units, extras, blocks, choices, notes)


def _context(
    table: SheetTable,
    extras: list[Extras],
    blocks: list[RowBlock],
    options: ReadOptions,
    choices: Choices,
) -> Context:
    arcs = [column for one in extras for arcs in one.lists for column in arcs.columns]
    arc_blocks = [block for one in extras for block in one.arc_blocks]
    named = mentioned(arcs).union(*(map(str.casefold, names_in(block)) for block in arc_blocks))
    elsewhere = arcs or arc_blocks or table.having(Role.ARCS) or choices.denies_precedence
    models = None if choices.denies(Role.MODEL) else [s.model for s in read_shares(blocks, options)]
    robots = [c for one in extras for other in one.robot_tables for c in other.columns]
    names = {cell for column in robots for cell in column.distinct}
    return Context(named if elsewhere else None, models, names, choices)


def _unused(
    file: TableFile,
    wanted: list[SheetTable],
    tasks: SheetTable,
    own: Extras,
    blocks: list[RowBlock],
    earlier: list[str],
) -> list[str]:
    """Warn of each table that may matter, and name all else that the plan leaves out."""
    read = [b for b in blocks if b.kind not in (BlockKind.ARCS, BlockKind.EXAMPLE)] + own.arc_blocks
    used = [tasks, *own.robot_tables, *(arcs.table for arcs in own.lists)]
    notes: list[str] = []
    for table in (table for table in wanted if table not in used):
        if _is_todays_line(table):
            text = f"the table at {table} {TODAYS_LINE} and not applied; check and --from use it."
            notes.append(Check(text, table.sheet.name))
        elif _may_matter(table, tasks):
            notes.append(Check(f"the table at {table} was ignored.", table.sheet.name))
    left = [block for block in blocks if block not in read and block.sheet.name == tasks.sheet.name]
    notes += [Unused(f"the table at {block}") for block in left]
    filled = {sheet.name for sheet in file.sheets if sheet.rows}
    filled -= {table.sheet.name for table in used} | {block.sheet.name for block in read}
    if unread := [sheet.name for sheet in file.sheets if sheet.name in filled]:
        notes.append(f"Ignored sheets: {listed(map(repr, unread))}.")
    if untold := [repr(name) for name in unread if name not in accounted_for(earlier + notes)]:
        notes.append(Unused(f"sheet{'s' * (len(untold) > 1)} {listed(untold, 5)}"))
    return notes


def _is_todays_line(table: SheetTable) -> bool:
    headers = [column.meaning for column in table.columns]
    stations = any("station" in one.groups and one.role is Role.IGNORE for one in headers)
    return stations and bool(table.having(Role.TASK)) and not table.having(*LINKS, Role.TIME)


def _may_matter(table: SheetTable, tasks: SheetTable) -> bool:
    timed = table.having(*NAMES) and table.having(Role.TIME, Role.ROBOT, *LINKS)
    shown = not (table.sheet.hidden or is_example(table.sheet))
    return table.sheet is tasks.sheet or bool(timed and shown and table.rows[1:])
