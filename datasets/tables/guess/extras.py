"""Finding the arcs and the robots' data: beside the tasks, or in the files that options name."""

from pathlib import Path

from ...model.draft import ReadOptions
from ...model.errors import InputError, located
from ...text.charsets import read_bytes
from ..content.table import Question, SheetTable
from ..content.words import LINKS, ROBOT_DATA, TIMES, Role
from ..files.blocks import BlockKind, RowBlock
from ..files.column_option import Choices
from ..files.table_file import SheetFile, TableFile
from ..plan import Extras
from .arc_lists import as_arc_list, bare_arc_list, names_in, one_list
from .precedence import are_tasks_of

Companions = dict[Path, TableFile]


def settled(
    options: ReadOptions,
    choices: Choices,
    file: TableFile | None = None,
    main: SheetTable | None = None,
) -> tuple[Companions, Choices]:
    """Open the companion files, and apply the choices to their tables and to those of `file`."""
    companions = {}
    for path in filter(None, (options.arcs, options.robot_data)):
        data = read_bytes(path)
        with located(path):
            sheets = SheetFile.of(data, options, main=False).sheets
            companions[path] = TableFile.of(sheets, options.sheet, choices, main=False)
    files = list(filter(None, (file, *companions.values())))
    tables = [table for one in files for table in one.tables]
    choices = choices.among(tables)
    roles = choices.roles(tables, main or tables[0]) if tables else {}
    for one in files:
        one.tables[:] = [choices.applied(table, roles) for table in one.tables]
    return companions, choices


def is_robot_table(table: SheetTable) -> bool:
    return bool(table.having(*ROBOT_DATA)) and not any(
        column.role in (*LINKS, *TIMES)
        or (column.role is Role.TASK and ("task" in column.meaning.groups or column.chosen))
        or (column.meaning.names_a_robot and column.is_numeric)
        for column in table.columns
    )


def own_extras(
    tasks: SheetTable,
    others: list[SheetTable],
    blocks: list[RowBlock],
    options: ReadOptions,
    ordered: bool,
) -> Extras:
    """What the other tables of their file add to the tasks, unless a companion file does."""
    robot_tables = [] if options.robot_data else list(filter(is_robot_table, others))
    if not ordered or options.arcs or (options.sheet and tasks.having(*LINKS)):
        return Extras([], [], robot_tables)
    shown = {table: as_arc_list(table) for table in others if not table.sheet.hidden}
    # Notes that explain the columns look like a list of arcs that runs across the sheet.
    lists = [arcs for t, arcs in shown.items() if arcs and (not t.sheet.turned or t.rows[2:])]
    if tasks.having(*LINKS):
        return Extras(lists, [], robot_tables)
    arc_blocks = [b for b in _arc_blocks(blocks) if are_tasks_of(tasks, names_in(b))]
    if not (arc_blocks or tasks.having(Role.ARCS)):
        rest = [table for table, arcs in shown.items() if not (arcs or is_robot_table(table))]
        lists = one_list(lists, rest, tasks)
    return Extras(lists, arc_blocks, robot_tables)


def companion_extras(companions: Companions, options: ReadOptions) -> list[Extras]:
    """What the files of `--arcs` and `--robot-data` hold."""
    extras = []
    for path, find in ((options.arcs, _arcs), (options.robot_data, _robot_data)):
        try:
            extras += [find(companions[path])._replace(path=path)] if path else []
        except Question as question:
            question.args = (f"{path}: {question}",)
            raise
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return extras


def _arc_blocks(blocks: list[RowBlock]) -> list[RowBlock]:
    return [block for block in blocks if block.kind is BlockKind.ARCS]


def _arcs(file: TableFile) -> Extras:
    if blocks := _arc_blocks(file.blocks):
        return Extras([], blocks, [])
    for arcs in filter(None, (*map(as_arc_list, file.tables), *map(bare_arc_list, file.sheets))):
        return Extras([arcs], [], [])
    if not file.tables:
        raise InputError("no arcs were found; write one on each row, as 1,2")
    first, *others = (table := file.tables[0]).columns
    raise table.ask("no headers mean from and to", {"from": [first], "to": others[:1]})


def _robot_data(file: TableFile) -> Extras:
    for table in filter(is_robot_table, file.tables):
        return Extras([], [], [table])
    if not file.tables:
        raise InputError("no table was found; give a header such as robot,power,price")
    answers = ({role: file.tables[0].columns[1:2]} for role in ROBOT_DATA)
    raise file.tables[0].ask(f"no header means {' or '.join(ROBOT_DATA)}", *answers)
