"""Deciding which of a file's tables holds the tasks, and which their precedence."""

from ...model.draft import WARNING
from ...model.errors import InputError, unknown
from ..arc_list import ArcList, bare_arc_list
from ..content.sheet import Sheet
from ..content.table import SheetTable, listed
from ..content.words import LINKS, NAMES, Role, contains
from ..files.table_file import TableFile
from .columns import suggested_roles
from .links import reading_by_cells, take_reading

NO_TABLE = (
    "no instance was found: the file is in no benchmark format, and has no table with a header "
    "and a row for each task"
)


def on_wanted_sheet(file: TableFile, wanted: str | None) -> list[SheetTable]:
    """The tables on the sheet that the user named, or else on those that are shown."""
    if wanted is None:
        return [table for table in file.tables if not table.sheet.hidden] or file.tables
    names = [sheet.name for sheet in file.sheets if sheet.name is not None]
    if not names:
        raise InputError("--sheet is for workbooks, and this is a file of text")
    keys = {str(number): name for number, name in enumerate(names, 1)}
    keys |= {name.strip().casefold(): name for name in names}
    if (name := keys.get(wanted.strip().casefold())) is None:
        raise unknown("sheet", wanted, names)
    return [table for table in file.tables if table.sheet.name == name]


def size(table: SheetTable) -> int:
    """Its number of cells."""
    return len(table.rows) * len(table.columns)


def is_example(sheet: Sheet) -> bool:
    """Whether a sheet's name or title says that it only shows how to fill in another."""
    titles = [row for row in sheet.rows[:3] if len(row) - row.count("") == 1]
    texts = [sheet.name or "", *("".join(row) for row in titles[:1])]
    return any(contains(text, "example") for text in texts)


def table_of_tasks(tables: list[SheetTable], file: TableFile, notes: list[str]) -> SheetTable:
    """The one table that has times and precedence. Known headers alone do not make it the one."""
    if not tables:
        raise InputError(NO_TABLE)
    several = len({table.sheet.name for table in tables}) > 1
    merits = {table: _merit(table, several) for table in tables}
    numeric, linked, chosen = max(merits.values())[:3]
    best = [table for table in tables if merits[table] == max(merits.values())]
    rivals = [t for t in tables if merits[t][:3] == (numeric, linked, chosen) and t.rows[1:]]
    if several and all(is_example(table.sheet) for table in best):
        rivals += [t for t in tables if merits[t][0] and t.rows[2:] and t not in rivals]
    elif not linked:
        rivals = []
    else:  # a short table with precedence may only show the way to a long one that has none yet
        longest = max(len(table.rows) for table in best)
        named = [
            t for t in tables if merits[t][3:5] == (True, True) and t.sheet is not best[0].sheet
        ]
        rivals += [
            t for t in named if min(len(c.distinct) for c in t.having(*NAMES)) > 1.5 * longest
        ]
    sheets = list(dict.fromkeys(table.sheet for table in best + rivals))
    if len(sheets) > 1:
        return _on_one_sheet([t for t in tables if t.sheet in sheets], merits, file, notes)
    if len(best) > 1:
        raise InputError(
            f"there are tables of tasks at {' and at '.join(map(str, best[:3]))}; join them "
            "under one header, or give each its own sheet or file"
        )
    table = best[0]
    if table in file.guessed and not table.having(*NAMES, *LINKS):
        if chosen or not (reading := reading_by_cells(table)):
            raise table.ask(
                "the headers are not among the words that are known", **suggested_roles(table)
            )
        take_reading(reading, notes)
    return table


def _merit(table: SheetTable, by_cells: bool) -> tuple[bool, ...]:
    timed = any(c.is_numeric for c in table.having(Role.TIME, Role.ROBOT, Role.MODEL))
    numeric = timed or any(c.is_numeric for c in table.having(Role.UNKNOWN, Role.STATISTIC))
    linked = bool(table.having(*LINKS) or (by_cells and numeric and reading_by_cells(table)))
    chosen = any(column.chosen for column in table.columns)
    return numeric, linked, chosen, bool(table.having(*NAMES)), timed, len(table.rows) > 1


def _on_one_sheet(
    tables: list[SheetTable],
    merits: dict[SheetTable, tuple[bool, ...]],
    file: TableFile,
    notes: list[str],
) -> SheetTable:
    """An example gives way to one other sheet that is at least as full."""
    examples = [table for table in tables if is_example(table.sheet)]
    others = [table for table in tables if table not in examples]
    if examples and len({table.sheet.name for table in others}) == 1:
        as_long = max(len(t.rows) for t in others) >= max(len(t.rows) for t in examples)
        if as_long and max(merits[t][:2] for t in others) >= max(merits[t][:2] for t in examples):
            notes.append(
                f"{WARNING}sheet {examples[0].sheet.name!r} was taken for an example, and "
                f"{others[0].sheet.name!r} was read; --sheet chooses."
            )
            return table_of_tasks(others, file, notes)
    sheets = listed(dict.fromkeys(repr(table.sheet.name) for table in tables))
    raise InputError(
        f"the sheets {sheets} each hold a table of tasks; choose one with --sheet (in a grid, "
        "sheet:)"
    )


def one_list(lists: list[ArcList], others: list[SheetTable], tasks: SheetTable) -> list[ArcList]:
    """The precedence of a table that has none of its own; refuse to pass over what may be it."""
    if len(lists) > 1:
        raise InputError(
            f"there are lists of arcs at {' and at '.join(str(arcs.table) for arcs in lists)}; "
            "keep one, or give the right one with --arcs FILE"
        )
    ids = {cell for column in tasks.columns[:3] for cell in column.cells if cell}
    for table in () if lists else others:
        naming = [c for c in table.columns if 2 * sum(x in ids for x in c.cells) > len(table.rows)]
        # Numbered notes name tasks by chance, but only in their first column.
        rest = [cell for column in table.columns[1:] for cell in column.cells if cell]
        if naming and 2 * sum(len(cell) < 12 or cell in ids for cell in rest) > len(rest):
            if arcs := bare_arc_list(table.sheet):
                return [arcs]
            if table.columns[0] in naming or naming[1:]:
                ends = (naming if naming[1:] else table.columns)[:2]
                raise table.ask(
                    "this table names tasks and may be their precedence. If it is not, delete it; "
                    "predecessors=none says that tasks may be done in any order",
                    **{"from": ends[:1], "to": ends[1:]},
                )
    return lists
