"""Reading an instance from the tables in a file and in its companion files."""

from dataclasses import replace

from ..model.draft import WARNING, Draft, ReadOptions
from ..model.errors import InputError
from .arc_cells import add_block_arcs, add_column_arcs, are_tasks_of, mark_arc_columns, names_in
from .arc_list import add_arcs, as_arc_list
from .companions import Companions
from .content.cells import parse_decimal_mark
from .content.notes import Unused, as_texts
from .content.table import Question, SheetTable, listed
from .content.words import LINKS, NAMES, Role
from .files.blocks import BlockKind
from .files.column_option import Choices
from .files.table_file import GUESSED_PAGE, TableFile
from .guess.table_choice import (
    NO_TABLE,
    is_example,
    on_wanted_sheet,
    one_list,
    size,
    table_of_tasks,
)
from .reading.robot_data import add_robot_data, is_robot_table
from .reading.tasks import read_tasks
from .rules.model_times import read_shares
from .rules.rule_tables import add_rule_tables

_MOST_QUESTIONS = 3


def read_tables(data: bytes, options: ReadOptions) -> Draft:
    """The instance in a workbook or a table of text."""
    try:
        return _read_file(data, options)
    except Question as question:
        raise _with_tried_answer(question, data, options) from None


def _with_tried_answer(question: Question, data: bytes, options: ReadOptions) -> InputError:
    """An example of `--columns` is shown only once it has been found to work."""
    roles = Choices.parse(options.columns).as_roles() | question.roles
    for _ in range(_MOST_QUESTIONS):
        try:
            _read_file(data, replace(options, columns=roles)).finish("")
            return Question.of(question.problem, roles)
        except Question as another:
            roles |= another.roles
        except InputError as error:
            if str(error).startswith("--columns"):
                break
            tried = ",".join(f"{role}={names}" for role, names in question.roles.items())
            return InputError(f"{question.problem}. With {tried}, this is still to mend: {error}")
    return InputError(f"{question.problem}, or head them Task, Predecessors and Time")


def _read_file(data: bytes, options: ReadOptions) -> Draft:
    choices = Choices.parse(options.columns)
    file = TableFile.of(data, options, choices)
    try:
        return _read(file, options, choices)
    except InputError as error:
        guesses = [note for note in file.notes if note.startswith(GUESSED_PAGE)]
        if not guesses or isinstance(error, Question) or str(error).isascii():
            raise
        raise InputError(f"{error}. Also, {guesses[0].removeprefix(WARNING)[:-1]}") from None


def _read(file: TableFile, options: ReadOptions, choices: Choices) -> Draft:
    if not (wanted := on_wanted_sheet(file, options.sheet)):
        raise InputError(NO_TABLE)
    companions = Companions(options, choices)
    choices.apply(file.tables + companions.tables, max(wanted, key=size))
    shown = [table for table in file.tables if not table.sheet.hidden]
    robot_tables = list(filter(is_robot_table, file.tables))
    ordered = not choices.denies_precedence
    lists = list(filter(None, map(as_arc_list, shown))) if ordered else []
    taken = robot_tables + [arcs.table for arcs in lists]
    untimed = [table for table in wanted if table.having(*NAMES, *LINKS)]
    notes = list(file.notes)
    table = table_of_tasks([t for t in wanted if t not in taken] or untimed, file, notes)

    # What stands beside the tasks of another sheet belongs to those.
    foreign = {t.sheet.name for t in file.tables if t not in taken and _has_tasks(t)}
    if not is_example(table.sheet):
        foreign |= {sheet.name for sheet in file.sheets if sheet.name and is_example(sheet)}
    foreign.discard(table.sheet.name)
    robot_tables = [t for t in robot_tables if t is not table and t.sheet.name not in foreign]
    lists = [a for a in lists if a.table is not table and a.table.sheet.name not in foreign]
    blocks = [block for block in file.blocks if block.sheet.name not in foreign]
    in_cells = mark_arc_columns(table) if ordered else []
    arc_blocks = [
        block
        for block in blocks
        if block.kind is BlockKind.ARCS and ordered and not table.having(*LINKS)
        if not (named := names_in(block)) or are_tasks_of(table, named)
    ]
    # Notes that explain the columns look like a list of arcs that runs across the sheet.
    lists = [a for a in lists if not a.table.sheet.turned or len(a.table.rows) > 2]
    if options.arcs or (options.sheet and table.having(*LINKS)):
        lists, arc_blocks = [], []
    elif ordered and not (table.having(*LINKS) or in_cells or arc_blocks):
        others = [t for t in shown if t not in (table, *taken) and t.sheet.name not in foreign]
        lists = one_list(lists, others, table)

    arc_columns = [c for arcs in lists + companions.arc_lists() for c in arcs.columns]
    elsewhere = bool(arc_columns or in_cells or arc_blocks or options.arcs or not ordered)
    shares = None if choices.denies(Role.MODEL) else read_shares(blocks, options)
    draft, names = read_tasks(table, arc_columns if elsewhere else None, shares, options, choices)
    draft.notes[:0] = notes
    for arcs in lists:
        add_arcs(draft, arcs, names)
    for block in arc_blocks:
        add_block_arcs(draft, block, names)
    add_column_arcs(draft, table, names)
    if options.robot_data:
        robot_tables = []
    _add_own_robot_data(draft, robot_tables, options)
    companions.add_to(draft, names)
    add_rule_tables(draft, blocks, table, names, options, choices)
    if ordered and not draft.arcs and len(draft.tasks) > 1:
        draft.notes.append(
            f"{WARNING}no precedence was found, so the tasks may be done in any order. Fill a "
            "column of predecessors, or give a list of arcs with --arcs FILE."
        )
    read = [b for b in blocks if b.kind not in (BlockKind.ARCS, BlockKind.EXAMPLE)] + arc_blocks
    for block in blocks:
        if block not in read and block.sheet.name == table.sheet.name:
            draft.notes.append(Unused(f"the table at {block}"))
    used = [table, *robot_tables, *(arcs.table for arcs in lists)]
    _note_unused(draft, file, wanted, used, {block.sheet.name for block in read})
    draft.notes = as_texts(draft.notes)
    return draft


def _has_tasks(table: SheetTable) -> bool:
    timed = any(column.is_numeric for column in table.having(Role.TIME, Role.ROBOT))
    return timed and bool(table.having(*LINKS)) and not table.sheet.hidden


def _add_own_robot_data(draft: Draft, tables: list[SheetTable], options: ReadOptions) -> None:
    """A table of prices may be about something else, and cycle times can do without it."""
    for table in tables:
        try:
            add_robot_data(draft, table, parse_decimal_mark(options.decimal))
        except InputError as error:
            draft.notes.append(f"{WARNING}the robots' data were not all read: {error}.")


def _note_unused(
    draft: Draft,
    file: TableFile,
    wanted: list[SheetTable],
    used: list[SheetTable],
    read: set[str | None],
) -> None:
    """Warn of each table that may matter, and name all else that was left out in one note."""
    tasks = used[0]
    for table in wanted:
        near = table.sheet is tasks.sheet and table.rows[0] > tasks.rows[0]
        timed = table.having(*NAMES) and table.having(Role.TIME, Role.ROBOT, *LINKS)
        shown = not (table.sheet.hidden or is_example(table.sheet))
        if table not in used and (near or (timed and shown and len(table.rows) > 1)):
            draft.notes.append(f"{WARNING}the table at {table} was ignored.")
    read |= {table.sheet.name for table in used}
    filled = {block.sheet.name for block in file.blocks}
    filled |= {sheet.name for sheet in file.sheets if sheet.rows}
    if unread := [repr(s.name) for s in file.sheets if s.name not in read and s.name in filled]:
        told = " ".join(note for note in draft.notes if note.startswith(WARNING))
        draft.notes.append(f"Ignored sheets: {listed(unread)}.")
        if untold := [name for name in unread if f"sheet {name}" not in told]:
            draft.notes.append(Unused(f"sheet{'s' * (len(untold) > 1)} {listed(untold, 5)}"))
