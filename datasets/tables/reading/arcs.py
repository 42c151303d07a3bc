"""The arcs of a list, of a matrix, or of pairs in cells such as `(1,2)`."""

from collections.abc import Iterable

from ...model.draft import Draft
from ...model.errors import InputError
from ..content.cells import flag, is_dash, why_unreadable
from ..content.matrix import Matrix, read_matrix
from ..content.notes import Check
from ..content.pairs import pairs_in, pairs_on
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import TaskNames
from ..content.words import LINKS, NAMES, Role, meaning
from ..files.blocks import RowBlock
from ..plan import ArcList

Pairs = Iterable[tuple[str, list[tuple[str, str]]]]  # a place, and the pairs there


def add_arcs(draft: Draft, arcs: ArcList, names: TaskNames, origin: str = "") -> None:
    """Add the arcs of a list, and the descriptions beside them if the tasks have none."""
    table = arcs.table
    for before, after in arcs.pairs:
        for row in table.rows:
            if sum(map(bool, table.sheet.rows[row])) == 1 and " " in before[row] + after[row]:
                continue  # a remark
            starts, ends = names.in_cell(before, row), names.in_cell(after, row)
            for own, column, other in ((starts, before, ends), (ends, after, starts)):
                if other and not own and not column[row] and column.role not in LINKS:
                    raise InputError(f"{column.place(row)}: the arc lacks a task here")
            draft.arcs += [(start, end) for start in starts for end in ends]
    directions = listed(f"{before} before {after}" for before, after in arcs.pairs)
    draft.notes.append(f"Arcs: {origin}{table}, {directions}.")
    ids = [column for column in arcs.columns if column.role is Role.TASK]
    texts = [column for column in table.having(*NAMES) if column not in arcs.columns]
    if ids and texts and not texts[-1].is_numeric and not draft.descriptions:
        described = dict(zip(map(names.find, ids[0].cells), texts[-1].cells, strict=True))
        draft.descriptions = [described.get(task, "") for task in range(len(draft.tasks))]


def add_column_arcs(draft: Draft, table: SheetTable, names: TaskNames) -> None:
    """Add the arcs of the columns that hold pairs of tasks or a matrix."""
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
    ticks = set()
    for row, column, first, second in matrix.cells():
        cell = matrix.sheet.rows[row][column]
        if first == second:
            continue
        if cell == "-1":
            ticks.add((second, first))
        elif flag(cell):
            ticks.add((first, second))
        elif flag(cell) is None:
            raise InputError(f"{matrix.place(row, column)}: {why_unreadable(cell, '1, x or 0')}")
    rows_first = _rows_come_first(matrix.corner, ticks, place, draft.notes)
    draft.arcs += [arc if rows_first else (arc[1], arc[0]) for arc in sorted(ticks)]
    draft.notes.append(f"Arcs: the matrix at {place}.")


def _rows_come_first(
    corner: str, ticks: set[tuple[int, int]], place: str, notes: list[str]
) -> bool:
    """The corner tells the direction, as in `From \\ To`, or else the order of the tasks does."""
    roles = [meaning(word).role for word in corner.replace("\\", "/").split("/")]
    starts = [role in (Role.FROM, Role.PREDECESSORS) for role in roles]
    if len(roles) == 2 and (any(starts) or roles[1] is Role.SUCCESSORS):
        return starts[0] or not starts[1]
    if len(downwards := {first < second for first, second in ticks}) > 1:
        raise InputError(
            f"{place}: the matrix can be read both ways. Give it a sheet whose corner says "
            "From \\ To if a row's task precedes the ticked ones, or To \\ From if it follows"
        )
    way = "after" if downwards == {False} else "before"
    notes.append(Check(f"{place}: a row's task was put {way} those ticked on its row."))
    return way == "before"
