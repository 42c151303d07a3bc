"""Testing a reading of a table against its cells: do the names resolve, and run one way?"""

from collections.abc import Sequence
from statistics import median

from ...model.draft import WARNING
from ...model.errors import InputError
from ..content.cells import is_cannot, is_time
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import TaskNames
from ..content.words import Role, contains

_SAMPLE_ROWS = 300


def named_rows(ids: Sequence[str], column: SheetColumn) -> list[tuple[int, int]] | None:
    """Pairs of a row's position and that of a task it names; None unless all are other tasks."""
    names, pairs = TaskNames([name or "\0" for name in ids], (), []), []
    for own, row in enumerate(column.rows[:_SAMPLE_ROWS]):
        try:
            found = names.in_cell(column, row, own) if ids[own] and column[row] else []
        except InputError:
            if not contains(column[row], "total"):
                return None
            found = []
        pairs += [(own, other) for other in found]
    return None if any(ids[own] == ids[other] for own, other in pairs) else pairs


def precedence_role(ids: Sequence[str], column: SheetColumn) -> Role | None:
    """What a column clearly is, if it names a good part of the tasks, all above or all below."""
    pairs = named_rows(ids, column) or []
    named = len({other for _, other in pairs})
    if named < 2 or 3 * named < min(len(set(ids)), _SAMPLE_ROWS):
        return None
    upwards = {other < own for own, other in pairs}
    return None if len(upwards) > 1 else Role.PREDECESSORS if True in upwards else Role.SUCCESSORS


def is_unique(column: SheetColumn) -> bool:
    """Whether a column could hold ids."""
    filled = [cell for cell in column.cells if cell]
    return 2 * len(filled) > len(column.cells) and len(set(filled)) == len(filled)


def reading_by_cells(table: SheetTable) -> dict[Role, list[SheetColumn]] | None:
    """The roles in a table with no header that we know, if only one reading fits its cells."""
    columns = table.columns[:30]
    ids: dict[SheetColumn | None, list[str]] = {c: c.cells for c in columns if is_unique(c)}
    readings: list[tuple[SheetColumn | None, SheetColumn, Role]] = []
    for choices in (ids, {None: [str(number + 1) for number in range(len(table.rows))]}):
        ids = ids | choices
        readings = readings or [
            (task, column, role)
            for task in choices
            for column in columns
            if column is not task and (role := precedence_role(ids[task], column))
        ]
    if not readings:
        return None
    task, first, role = readings[0]
    links = [first]
    for column in table.columns[table.columns.index(first) + 1 :]:
        # A list without quotes spills into the next columns, which are mostly empty.
        if column.header or 2 * sum(map(bool, column.cells)) > sum(map(bool, links[-1].cells)) + 2:
            break
        if not named_rows(ids[task], column):
            break
        links.append(column)
    if any(other is not task or column not in links for other, column, _ in readings):
        return None
    free = [column for column in table.columns if column is not task and column not in links]
    times = [column for column in free if column.is_numeric]
    if not times or (times[1:] and (table.header_row is not None or not _are_alike(times))):
        return None
    texts = [column for column in free if column not in times and is_unique(column)]
    return {
        Role.TASK: [task] if task else [],
        role: links,
        Role.TIME: times,
        Role.DESCRIPTION: texts[:1],
    }


def take_reading(reading: dict[Role, list[SheetColumn]], notes: list[str]) -> None:
    """Give the columns their roles, as if the user had."""
    for role, columns in reading.items():
        for column in columns:
            column.role, column.chosen = role, True
    read = "; ".join(f"{role}: {listed(found, 4)}" for role, found in reading.items() if found)
    notes.append(f"{WARNING}no header is known, so the cells decided ({read}).")


def _are_alike(columns: list[SheetColumn]) -> bool:
    """Whether numbers could all be times of robots: of one size, and neither counts nor ranks."""
    usual = median(column.median for column in columns)
    return all(
        usual / 2 <= column.median <= 2 * usual
        and all(is_time(cell) or is_cannot(cell) for cell in column.cells[:_SAMPLE_ROWS])
        and column.sizes != sorted(column.sizes)
        for column in columns
    )
