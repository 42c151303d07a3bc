"""Deciding what names the tasks: a column, or the order of the rows."""

import re

from ...model.draft import WARNING
from ...model.errors import InputError
from ...model.instance import MAX_TASKS, check_size
from ..content.cells import is_time
from ..content.sheet import Sheet, letter
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import loose, mentioned, names_no_task
from ..content.words import NAMES, Role, meaning
from .links import is_unique, named_rows


class RowNumbers(SheetColumn):
    """Ids that no column holds."""

    def __str__(self) -> str:
        return self.header


def choose_ids(
    table: SheetTable, links: list[SheetColumn], arc_columns: list[SheetColumn], notes: list[str]
) -> SheetColumn | None:
    """Of the columns that may be the id, the one that has most of the names that arcs use."""
    if chosen := [column for column in table.having(Role.TASK) if column.chosen]:
        return chosen[0]
    known = [column for column in table.having(*NAMES) if any(column.cells)]
    if known and min(len(column.distinct) for column in known) > 1.1 * MAX_TASKS:
        check_size(len(known[0].distinct), 1)  # before the rows are judged one by one
    known.sort(key=lambda c: (c.role is not Role.TASK, -len(c.meaning.groups & {"task", "number"})))
    references = {name for name in mentioned(links + arc_columns) if not names_no_task(name)}
    hits = {column: len(references.intersection(map(loose, column.distinct))) for column in known}
    if 2 * max(hits.values(), default=0) <= len(references) and not (
        known and links and _resolves(known[0], links)
    ):
        for column in table.having(Role.UNKNOWN, Role.IGNORE, Role.MODEL):
            early = column in table.columns[:3]
            if not column.chosen and is_unique(column) and (early or _resolves(column, links)):
                hits[column] = len(references.intersection(map(loose, column.distinct)))
        # Times that happen to be small numbers are no ids.
        fits = any(hits[c] and (c in known or not links or _resolves(c, links)) for c in hits)
        if not fits and (numbers := _row_numbers(table, links, references, notes)):
            for column in table.having(Role.TASK):
                column.role = Role.IGNORE if column.is_numeric else Role.DESCRIPTION
            return numbers
    best = [column for column in hits if hits[column] == max(hits.values())]
    if not best or (best[0] not in known and not hits[best[0]] and best[0] is not table.columns[0]):
        return None
    rivals = [
        c for c in best[1:] if hits[c] and c.role is Role.TASK and _differ(c, best[0], references)
    ]
    if not rivals:
        return best[0]
    ids = [column for column in (best[0], *rivals) if not _counts_rows(column)]
    if len(ids) != 1:
        raise table.ask(f"{listed([best[0], *rivals])} could each be the id", task=best[:1])
    notes.append(f"{WARNING}precedence was taken to name tasks by {ids[0]}, not by row number.")
    return ids[0]


def _resolves(column: SheetColumn, links: list[SheetColumn]) -> bool:
    return all(named_rows(column.cells, link) is not None for link in links)


def _row_numbers(
    table: SheetTable, links: list[SheetColumn], references: set[str], notes: list[str]
) -> SheetColumn | None:
    """The way of counting rows under which precedence resolves, and runs down the table."""
    timed = [c for c in table.having(Role.TIME, Role.ROBOT, Role.MODEL) if c.is_numeric]
    timed = timed or [
        column for column in table.columns if column.is_numeric and column not in links
    ]
    if not references or not timed:
        return None
    rows = [row for row in table.rows if any(is_time(column[row]) for column in timed)]
    cells = {cell for column in links for cell in column.distinct}
    ways = {"their order, from 1": [str(n) for n in range(1, len(rows) + 1)]}
    if any(re.search(r"\b0\b", cell) for cell in cells) and cells & {"", "-", "[]"}:
        ways = {"their order, from 0": [str(n) for n in range(len(rows))]}
    if links and not table.sheet.turned:
        ways["the sheet's row numbers"] = [str(row + 1) for row in rows]
    if links:
        ways["their order, from A"] = [letter(n) for n in range(len(rows))]
    merits: dict[tuple[str, ...], tuple[tuple[bool, bool], str, dict[int, str]]] = {}
    for way, ids in ways.items():
        id_of = dict(zip(rows, ids, strict=True))
        found = [named_rows([id_of.get(row, "") for row in table.rows], link) for link in links]
        if None in found or (not links and not references & set(ids)):
            continue
        arcs = [
            pair if link.role is Role.SUCCESSORS else pair[::-1]
            for link, pairs in zip(links, found, strict=True)
            for pair in pairs or ()
        ]
        starts = any(table.rows[before] == rows[0] for before, _ in arcs)
        merits.setdefault(tuple(ids), ((all(a < b for a, b in arcs), starts), way, id_of))
    if not merits:
        return None
    (merit, way, id_of), *others = sorted(merits.values(), key=lambda one: one[0], reverse=True)
    if others and others[0][0] == merit:
        raise InputError(
            f"{table}: precedence may name tasks by {way} or by {others[0][1]}; add a column "
            "headed ID with each task's number"
        )
    notes.append(f"{WARNING}no column has the ids that precedence uses, so tasks go by {way}.")
    sheet = Sheet([[id_of.get(row, "")] for row in range(len(table.sheet.rows))], table.sheet.name)
    return RowNumbers(sheet, table.rows, 0, way, meaning(""), Role.TASK)


def _differ(first: SheetColumn, second: SheetColumn, references: set[str]) -> bool:
    pairs = zip(map(loose, first.cells), map(loose, second.cells), strict=True)
    return any(one != other and one in references for one, other in pairs)


def _counts_rows(column: SheetColumn) -> bool:
    numbers = [loose(cell) for cell in column.cells if cell[:1].isdecimal()]
    return any(numbers == [str(n + start) for n in range(len(numbers))] for start in (0, 1))
