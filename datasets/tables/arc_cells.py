"""Precedence as a matrix, or as pairs in cells such as `(1,2)`."""

from collections.abc import Iterable

from ..model.draft import WARNING, Draft
from ..model.errors import InputError
from .content.cells import flag, is_dash, why_unreadable
from .content.matrix import Matrix, is_ticked, matrix_span, read_matrix
from .content.pairs import pairs_in, pairs_on
from .content.table import SheetColumn, SheetTable
from .content.task_names import TaskNames, loose, mentioned, names_no_task
from .content.words import LINKS, NAMES, Role, meaning
from .files.blocks import RowBlock

Pairs = Iterable[tuple[str, list[tuple[str, str]]]]  # a place, and the pairs there


def mark_arc_columns(table: SheetTable) -> list[SheetColumn]:
    """Set apart the columns beside the tasks that hold a matrix, or pairs of tasks."""
    links = table.having(*LINKS)
    columns = [
        c for c in links or table.having(Role.UNKNOWN, Role.IGNORE) if _holds_pairs(c, table)
    ]
    if (
        not links
        and table.header_row is not None
        and (span := matrix_span(table.sheet, table.header_row))
        and is_ticked(table.sheet, table.header_row, span)
    ):
        columns = [c for c in table.columns if c.index in span[1] and not c.chosen]
    for column in columns:
        column.role, column.chosen = Role.ARCS, True
    return columns


def _holds_pairs(column: SheetColumn, table: SheetTable) -> bool:
    """Among lists of predecessors some are of one task, and the first task has none."""
    if column.chosen or column.role is Role.SUCCESSORS:
        return False
    if names_no_task(column.cells[0]):  # then only if each pair holds its own row's task
        ids = (table.having(*NAMES) or table.columns)[0]
        rows = (row for row in table.rows[:100] if not is_dash(column[row]))
        if not all(any(ids[row] in pair for pair in pairs_in(column[row])) for row in rows):
            return False
    cells = [cell for cell in column.cells[:100] if not is_dash(cell)]
    found = [pairs_in(cell, bare=column.role is Role.PREDECESSORS) for cell in cells]
    names = [name for pairs in found for pair in pairs for name in pair]
    return all(found) and len(names) > 4 and are_tasks_of(table, names)


def are_tasks_of(table: SheetTable, names: list[str]) -> bool:
    """Whether most names stand in a table, as versions and coordinates do not."""
    columns = table.having(*NAMES) or table.columns
    known = mentioned(columns)
    return 2 * sum(loose(name) in known for name in names) > len(names)


def names_in(block: RowBlock) -> list[str]:
    """Some of the names that a matrix or a list of pairs uses; none if it has no labels."""
    rows = [block.sheet.rows[row] for row in block.rows[:30]]
    if span := matrix_span(block.sheet, block.rows[0]):
        return [block.top[at] for at in span[1]]
    return [name for cells in rows for pair in pairs_on(cells) for name in pair]


def add_column_arcs(draft: Draft, table: SheetTable, names: TaskNames) -> None:
    """Add the arcs of the columns that `mark_arc_columns` has set apart."""
    columns = table.having(Role.ARCS)
    square = columns and not pairs_in(columns[0].cells[0], bare=True)
    if square and (matrix := read_matrix(table.sheet, table.header_row or 0, names.label)):
        _add_matrix(draft, matrix._replace(corner=""), str(table))
        return
    for column in columns:
        _add_pairs(draft, ((column.place(r), _pairs(column, r)) for r in column.rows), names)
        draft.notes.append(f"Arcs: the pairs in {column}.")


def _pairs(column: SheetColumn, row: int) -> list[tuple[str, str]]:
    if not (pairs := pairs_in(column[row], bare=True)) and not is_dash(column[row]):
        raise InputError(f"{column.place(row)}: {why_unreadable(column[row], 'a pair, as (1,2)')}")
    return pairs


def add_block_arcs(draft: Draft, block: RowBlock, names: TaskNames) -> None:
    """Add the arcs of a matrix or of a list of pairs."""
    sheet = block.sheet
    if matrix := read_matrix(sheet, block.rows[0], names.label):
        _add_matrix(draft, matrix, str(block))
        return
    found = [(sheet.place(row), pairs_on(sheet.rows[row])) for row in block.rows]
    if not any(pairs for _, pairs in found):
        if len(block.rows) != len(draft.tasks):
            raise InputError(f"{block}: the matrix must have a row for each task, or name them")
        columns = [at for at, cell in enumerate(block.top) if cell]
        sides = ({at: task for task, at in enumerate(side)} for side in (block.rows, columns))
        _add_matrix(draft, Matrix(sheet, "", *sides), str(block))
        return
    for row, (place, pairs) in zip(block.rows[1:], found[1:], strict=True):
        if not pairs and sheet.rows[row].count("-1") != 2 and "-1,-1" not in sheet.rows[row]:
            text = " ".join(filter(None, sheet.rows[row]))
            raise InputError(f"{place}: {why_unreadable(text, 'a pair of tasks, as (1,2)')}")
    _add_pairs(draft, found, names)
    draft.notes.append(f"Arcs: the pairs from {block}.")


def _add_pairs(draft: Draft, found: Pairs, names: TaskNames) -> None:
    for place, pairs in found:
        for first, second in pairs:
            starts, ends = (names.in_text(text, place) for text in (first, second))
            draft.arcs += [(start, end) for start in starts for end in ends]


def _add_matrix(draft: Draft, matrix: Matrix, place: str) -> None:
    """The corner tells the direction, as in `From \\ To`, or else the order of the tasks does."""
    ticks, reverse = set(), set()
    for row, column, first, second in matrix.cells():
        cell = matrix.sheet.rows[row][column]
        if first != second and cell != "-1" and flag(cell) is None:
            raise InputError(f"{matrix.place(row, column)}: {why_unreadable(cell, '1, x or 0')}")
        if first != second and cell == "-1":
            reverse.add((second, first))
        elif first != second and flag(cell):
            ticks.add((first, second))
    ticks |= reverse
    roles = [meaning(word).role for word in matrix.corner.replace("\\", "/").split("/")]
    downwards = {first < second for first, second in ticks}
    if len(roles) == 2 and (
        roles[0] in (Role.FROM, Role.PREDECESSORS) or roles[1] is Role.SUCCESSORS
    ):
        rows_first = True
    elif len(roles) == 2 and roles[1] in (Role.FROM, Role.PREDECESSORS):
        rows_first = False
    elif len(downwards) > 1:
        raise InputError(
            f"{place}: the matrix can be read both ways. Give it a sheet whose corner says "
            "From \\ To if a row's task precedes the ticked ones, or To \\ From if it follows"
        )
    else:
        rows_first = downwards != {False}
        way = "before" if rows_first else "after"
        draft.notes.append(f"{WARNING}{place}: a row's task was put {way} those ticked on its row.")
    draft.arcs += [arc if rows_first else (arc[1], arc[0]) for arc in sorted(ticks)]
    draft.notes.append(f"Arcs: the matrix at {place}.")
