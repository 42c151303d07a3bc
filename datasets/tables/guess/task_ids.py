"""Deciding what names the tasks: a column, or the order of the rows."""

import re

from ...model.errors import InputError
from ...model.instance import MAX_TASKS, check_size
from ...model.rules.rule_table import marked_rule
from ..content.notes import Check
from ..content.sheet import Sheet, letter
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import loose, mentioned, names_no_task
from ..content.words import LINKS, NAMES, TIMES, Role, meaning, says
from .precedence import named_rows
from .totals import total_rows

_VAGUE = (Role.UNKNOWN, Role.IGNORE, Role.MODEL)


class RowNumbers(SheetColumn):
    """Ids that no column holds."""

    def __str__(self) -> str:
        return self.header

    def place(self, row: int) -> str:
        return self.sheet.place(row)


def choose_ids(
    table: SheetTable, links: list[SheetColumn], elsewhere: set[str], notes: list[str]
) -> SheetColumn:
    """Of the columns that may be the id, the one that has most of the names that arcs use."""
    chosen = [column for column in table.having(Role.TASK) if column.chosen]
    known = chosen[:1] or [column for column in table.having(*NAMES) if any(column.cells)]
    if known and min(len(column.distinct) for column in known) > 1.1 * MAX_TASKS:
        check_size(len(known[0].distinct), 1)  # before the rows are judged one by one
    known.sort(key=lambda c: (c.role is not Role.TASK, -len(c.meaning.groups & {"task", "number"})))
    references = {name for name in mentioned(links) | elsewhere if not names_no_task(name)}
    hits = {column: _hits(column, references) for column in known}
    most = max(hits.values(), default=0)
    resolved = bool(known and links and most < len(references) and _resolves(known[0], links))
    if not chosen and most < len(references):
        mostly = resolved or 2 * most > len(references)
        hits |= _under_other_headers(table, links, references, mostly)
    if not (resolved or any(hits.values())):
        if numbers := _referred_numbers(table, links, references | elsewhere & {"0"}, notes):
            return numbers
        if not known:
            return _unreferred_ids(table, notes)
    return _best(table, hits, references, notes)


def _hits(column: SheetColumn, references: set[str]) -> int:
    return len(references.intersection(map(loose, column.distinct)))


def _resolves(column: SheetColumn, links: list[SheetColumn]) -> bool:
    return all(named_rows(column.cells, link) is not None for link in links)


def _under_other_headers(
    table: SheetTable, links: list[SheetColumn], references: set[str], known: bool
) -> dict[SheetColumn, int]:
    """Any header may stand over the ids. Mere numbers do not overrule ids that are `known`."""
    hits = {}
    for column in table.columns:
        if column.chosen or column.role in (*NAMES, *LINKS) or marked_rule(column.header):
            continue
        sizes = [size for size in column.sizes if size >= 0]
        rising = sizes == sorted(sizes) and [column] != table.having(*TIMES)
        if not column.is_unique or (
            column.is_numeric and (known or not (column.role in _VAGUE or rising))
        ):
            continue
        found, whole = _hits(column, references), bool(links) and _resolves(column, links)
        if not column.is_numeric:
            hits[column] = found or int(whole and not known)  # `10` may name `OP10`
        elif whole or (not links and 2 * found > len(references)):
            hits[column] = found
    return {column: found for column, found in hits.items() if found}


def _best(
    table: SheetTable, hits: dict[SheetColumn, int], references: set[str], notes: list[str]
) -> SheetColumn:
    first, *others = [column for column in hits if hits[column] == max(hits.values())]
    rivals = [c for c in others if c.role is Role.TASK and _differ(c, first, references)]
    if not rivals:
        return first
    ids = [column for column in (first, *rivals) if not _counts_rows(column)]
    if len(ids) != 1:
        answers = ({"task": [column]} for column in (first, *rivals))
        raise table.ask(f"{listed([first, *rivals])} could each be the id", *answers)
    notes.append(Check(f"precedence was taken to name tasks by {ids[0]}, not by row number."))
    return ids[0]


def _unreferred_ids(table: SheetTable, notes: list[str]) -> SheetColumn:
    """With no header for ids and no arcs to show them: the first column, or else the rows."""
    first = table.columns[0]
    timed = any(column.is_numeric for column in table.columns[1:])
    if first.role in _VAGUE and first.is_unique and timed and not marked_rule(first.header):
        return first
    notes.append(Check("no column has ids, so each row is a task, numbered from 1."))
    return _countings(table, [], set(), _timed_rows(table) or table.rows)[0]


def _timed_rows(table: SheetTable, with_totals: bool = False) -> list[int]:
    numeric = [c for c in table.columns if c.is_numeric and c.role not in LINKS]
    timed = [c for c in numeric if c.role in (*TIMES, Role.ROBOT, Role.MODEL)] or numeric
    rows = [row for row in table.rows if any(re.search(r"\d", column[row]) for column in timed)]
    if with_totals:
        return rows
    totals = total_rows(table, timed)
    labels = {row: next(filter(None, table.sheet.rows[row])).split(" (")[0] for row in rows}
    return [row for row in rows if row not in totals and not says(labels[row], "summary")]


def _countings(
    table: SheetTable, links: list[SheetColumn], references: set[str], rows: list[int]
) -> list[SheetColumn]:
    """The ways in which people count the rows of tasks."""
    cells = {cell for column in links for cell in column.distinct}
    zero = any(re.search(r"\b0\b", cell) for cell in cells) and cells & {"", "-", "[]"}
    start = 0 if zero or ("0" in references and str(len(rows)) not in references) else 1
    ways = {f"their order, from {start}": {row: str(n) for n, row in enumerate(rows, start)}}
    by_sheet = {row: str(row + 1) for row in rows}
    if links and not table.sheet.turned and by_sheet not in ways.values():
        ways["the sheet's row numbers"] = by_sheet
    if links:
        ways["their order, from A"] = {row: letter(n) for n, row in enumerate(rows)}
    sheets = {
        way: Sheet([[ids.get(row, "")] for row in range(len(table.sheet.rows))], table.sheet.name)
        for way, ids in ways.items()
    }
    return [RowNumbers(sheets[w], table.rows, 0, w, meaning(""), Role.TASK) for w in ways if rows]


def _referred_numbers(
    table: SheetTable, links: list[SheetColumn], references: set[str], notes: list[str]
) -> SheetColumn | None:
    """The way of counting rows under which precedence resolves, and runs down the table."""
    fits: list[SheetColumn] = []
    for with_totals in (False, True) if references else ():  # a task may add up by chance
        ways = [] if fits else _countings(table, links, references, _timed_rows(table, with_totals))
        fits += [c for c in ways if (_resolves(c, links) if links else _hits(c, references))]
    merits = {ids: _merit(ids, links) for ids in fits}
    best = [ids for ids in merits if merits[ids] == max(merits.values())]
    if best[1:]:
        raise InputError(
            f"{table}: precedence may name tasks by {best[0]} or by {best[1]}; add a column "
            "headed ID with each task's number"
        )
    for ids in best:
        notes.append(Check(f"no column has the ids that precedence uses, so tasks go by {ids}."))
    return next(iter(best), None)


def _merit(ids: SheetColumn, links: list[SheetColumn]) -> tuple[bool, bool]:
    """Whether all arcs run down the table, and whether one starts at the first task."""
    arcs = [
        pair if link.role is Role.SUCCESSORS else pair[::-1]
        for link in links
        for pair in named_rows(ids.cells, link) or ()
    ]
    first = next(at for at, cell in enumerate(ids.cells) if cell)
    return all(before < after for before, after in arcs), any(arc[0] == first for arc in arcs)


def _differ(first: SheetColumn, second: SheetColumn, references: set[str]) -> bool:
    pairs = zip(map(loose, first.cells), map(loose, second.cells), strict=True)
    return any(one != other and one in references for one, other in pairs)


def _counts_rows(column: SheetColumn) -> bool:
    numbers = [loose(cell) for cell in column.cells if cell[:1].isdecimal()]
    return any(numbers == [str(n + start) for n in range(len(numbers))] for start in (0, 1))
