"""Finding precedence in a table of tasks by its cells: do the names resolve, and run one way?"""

import re
from collections.abc import Sequence

from ...model.errors import InputError
from ..content.cells import is_dash
from ..content.matrix import is_ticked, matrix_span
from ..content.pairs import pairs_in
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import TaskNames, loose, mentioned, names_in_cell, names_no_task
from ..content.words import LINKS, NAMES, RULES, TIMES, Role, contains, fold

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


def role_of(ids: Sequence[str], column: SheetColumn) -> Role | None:
    """What a column clearly is, if it names a good part of the tasks, all above or all below."""
    pairs = named_rows(ids, column) or []
    named = len({other for _, other in pairs})
    if named < 2 or 3 * named < min(len(set(ids)), _SAMPLE_ROWS):
        return None
    upwards = {other < own for own, other in pairs}
    return None if len(upwards) > 1 else Role.PREDECESSORS if True in upwards else Role.SUCCESSORS


def seems_to_name_tasks(column: SheetColumn, task: SheetColumn) -> bool:
    """Whether a column looks like precedence: some rows have none, and the rest name tasks."""
    ids = set(map(loose, task.distinct)) - {""}
    filled = [cell for cell in column.cells if not names_no_task(cell)]
    firsts = [{loose(cell), loose(re.split(r"[\s,;/+&|.、-]", cell)[0])} for cell in filled]
    named = sum(not ids.isdisjoint(names) for names in firsts)
    other = column is not task and not column.meaning.names_a_robot
    return other and 0 < len(filled) <= 1.3 * named


def links_of(table: SheetTable) -> list[SheetColumn]:
    """The columns of precedence. `Before` and `After` count only if no other does."""
    for role in (Role.PREDECESSORS, Role.SUCCESSORS):
        rivals = [column for column in table.having(role) if column.header and not column.chosen]
        if len({re.sub(r"\d+|\b\w\b", "", fold(column.header)).strip() for column in rivals}) > 1:
            answers = [{role.value: some} for some in (*([one] for one in rivals), rivals)]
            raise table.ask(f"{listed(rivals)} could each be the {role}", *answers)
    return table.having(Role.PREDECESSORS, Role.SUCCESSORS) or table.having(*LINKS)


def spills(table: SheetTable) -> dict[SheetColumn, str]:
    """A list without quotes spills into the columns with no header after its own."""
    roles = {column: column.role for column in table.having(*LINKS)}
    for left, column in zip(table.columns, table.columns[1:], strict=False):
        bare = not column.header and column.role is Role.UNKNOWN and column.index == left.index + 1
        if bare and left in roles and all(left[row] or not column[row] for row in table.rows):
            roles[column] = roles[left]
    return {column: role for column, role in roles.items() if column.role is not role}


def direction(table: SheetTable, column: SheetColumn, task: SheetColumn) -> Role:
    """`Before` and `After` can be read both ways. Tasks are listed in the order of work."""
    row_of = {loose(task[row]): row for row in table.rows}
    named = ((row, name) for row in table.rows for name in names_in_cell(column[row]))
    upwards = {row_of[name] < row for row, name in named if name in row_of}
    if len(upwards) > 1:
        answers = ({"predecessors": [column]}, {"successors": [column]})
        raise table.ask(f"{column} could mean predecessors or successors", *answers)
    return Role.SUCCESSORS if upwards == {False} else Role.PREDECESSORS


def roles_by_cells(table: SheetTable) -> dict[SheetColumn, str]:
    """The ids and the precedence of a table with no known header, if only one reading fits."""
    columns = [c for c in table.columns[:30] if not (c.chosen or c.role in TIMES)]
    ids: dict[SheetColumn | None, list[str]] = {c: c.cells for c in columns if c.is_unique}
    if not (readings := _readings(columns, ids)):
        ids = {None: [str(number + 1) for number in range(len(table.rows))]}
        if not (readings := _readings(columns, ids)):
            return {}
    task, first, role = readings[0]
    links = [first]
    for column in table.columns[table.columns.index(first) + 1 :]:
        # A list without quotes spills into the next columns, which are mostly empty.
        full = 2 * sum(map(bool, column.cells)) > sum(map(bool, links[-1].cells)) + 2
        if column.header or full or not named_rows(ids[task], column):
            break
        links.append(column)
    timed = any(c.is_numeric for c in table.columns if c is not task and c not in links)
    if not timed or any(other is not task or c not in links for other, c, _ in readings):
        return {}
    return ({task: Role.TASK} if task else {}) | dict.fromkeys(links, role)


def _readings(
    columns: list[SheetColumn], ids: dict[SheetColumn | None, list[str]]
) -> list[tuple[SheetColumn | None, SheetColumn, str]]:
    columns = [column for column in columns if column.meaning.groups.isdisjoint(RULES)]
    pairs = [(task, column) for task in ids for column in columns if column is not task]
    return [(task, c, role) for task, c in pairs if (role := role_of(ids[task], c))]


def arc_columns(table: SheetTable) -> list[SheetColumn]:
    """The columns beside the tasks that hold a matrix, or pairs of tasks."""
    links, header = table.having(*LINKS), table.header_row
    span = None if links or header is None else matrix_span(table.sheet, header)
    if span and is_ticked(table.sheet, header or 0, span):
        return [column for column in table.columns if column.index in span[1] and not column.chosen]
    return [c for c in links or table.having(Role.UNKNOWN, Role.IGNORE) if _holds_pairs(c, table)]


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
    return not names or 2 * sum(loose(name) in known for name in names) > len(names)
