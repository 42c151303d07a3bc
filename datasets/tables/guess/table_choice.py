"""Deciding which of a file's tables holds the tasks."""

from typing import NamedTuple

from ...model.errors import InputError, unknown
from ..content.notes import Check
from ..content.sheet import Sheet
from ..content.table import SheetTable, listed
from ..content.words import LINKS, NAMES, TIMES, Role, contains
from ..files.table_file import TableFile
from .precedence import roles_by_cells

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


def is_example(sheet: Sheet) -> bool:
    """Whether a sheet's name or title says that it only shows how to fill in another."""
    titles = [row for row in sheet.rows[:3] if len(row) - row.count("") == 1]
    texts = [sheet.name or "", *("".join(row) for row in titles[:1])]
    return any(contains(text, "example") for text in texts)


def foreign_sheets(file: TableFile, tasks: SheetTable, apart: list[SheetTable]) -> set[str | None]:
    """What stands beside the tasks of another sheet belongs to those."""
    others = [table for table in file.tables if table not in apart and not table.sheet.hidden]
    foreign = {t.sheet.name for t in others if t.having(*LINKS) and _is_timed(t)}
    if not is_example(tasks.sheet):
        foreign |= {sheet.name for sheet in file.sheets if sheet.name and is_example(sheet)}
    return foreign - {tasks.sheet.name}


class _Merit(NamedTuple):
    """The signs of a table of tasks, the weightiest first."""

    numeric: bool
    linked: bool
    chosen: bool
    timed_names: bool
    long: bool
    named: bool
    timed: bool
    several_rows: bool

    @classmethod
    def of(cls, table: SheetTable, by_cells: bool, longest: int) -> "_Merit":
        timed, named = _is_timed(table), bool(table.having(*NAMES))
        numeric = timed or any(c.is_numeric for c in table.having(Role.UNKNOWN, Role.STATISTIC))
        linked = bool(table.having(*LINKS) or (by_cells and numeric and roles_by_cells(table)))
        chosen = any(column.chosen for column in table.columns)
        long = timed and not named and len(table.rows) == longest
        return cls(
            numeric, linked, chosen, timed and named, long, named, timed, bool(table.rows[1:])
        )


def _is_timed(table: SheetTable) -> bool:
    return any(column.is_numeric for column in table.having(*TIMES, Role.ROBOT, Role.MODEL))


def table_of_tasks(tables: list[SheetTable], notes: list[str]) -> SheetTable:
    """The one table that has times and precedence. Known headers alone do not make it the one."""
    if not tables:
        raise InputError(NO_TABLE)
    several = len({table.sheet.name for table in tables}) > 1
    longest = max(len(table.rows) for table in tables)
    merits = {table: _Merit.of(table, several, longest) for table in tables}
    best = [table for table in tables if merits[table] == max(merits.values())]
    sheets = {table.sheet for table in best + _rivals(best, merits)}
    if len(sheets) > 1:
        return _on_one_sheet({t: merits[t] for t in tables if t.sheet in sheets}, notes)
    if len(best) > 1:
        raise InputError(
            f"there are tables of tasks at {' and at '.join(map(str, best[:3]))}; join them "
            "under one header, or give each its own sheet or file"
        )
    return best[0]


def _rivals(best: list[SheetTable], merits: dict[SheetTable, _Merit]) -> list[SheetTable]:
    """The tables that may as well be meant, though they have fewer of the signs."""
    top = merits[best[0]]
    alike = [
        table
        for table, own in merits.items()
        if (own.numeric, own.linked, own.chosen) == (top.numeric, top.linked, top.chosen)
        if own.several_rows
    ]
    if all(is_example(table.sheet) for table in best):
        return alike + [table for table in merits if merits[table].numeric and table.rows[2:]]
    if not top.linked:
        return []
    # A short table with precedence may only show the way to a long one that has none yet.
    most = 1.5 * max(len(table.rows) for table in best)
    named = [table for table in merits if merits[table].timed_names]
    return alike + [t for t in named if min(len(c.distinct) for c in t.having(*NAMES)) > most]


def _on_one_sheet(merits: dict[SheetTable, _Merit], notes: list[str]) -> SheetTable:
    """An example gives way to one other sheet that is at least as full."""
    examples = [table for table in merits if is_example(table.sheet)]
    others = [table for table in merits if table not in examples]
    if examples and len({table.sheet.name for table in others}) == 1:
        sizes = [max(len(table.rows) for table in some) for some in (others, examples)]
        signs = [max((merits[t].numeric, merits[t].linked) for t in s) for s in (others, examples)]
        if sizes[0] >= sizes[1] and signs[0] >= signs[1]:
            example, own = examples[0].sheet.name, others[0].sheet.name
            text = f"sheet {example!r} was taken for an example, and {own!r} was read"
            notes.append(Check(f"{text}; --sheet chooses.", example))
            return table_of_tasks(others, notes)
    sheets = listed(dict.fromkeys(repr(table.sheet.name) for table in merits))
    raise InputError(
        f"the sheets {sheets} each hold a table of tasks; choose one with --sheet (in a grid, "
        "sheet:)"
    )
