"""Telling the rows of tasks from totals, headings, remarks and rows about the robots."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

from ..draft import WARNING
from ..errors import InputError
from .cells import is_dash, is_time, rough_time
from .links import loose, names_no_task
from .roles import Roles
from .table import Table, listed
from .words import ROBOT_DATA, Role, meaning, mentions, says


@dataclass
class SortedRows:
    tasks: list[int] = field(default_factory=list)
    robot_data: dict[Role, tuple[str, int]] = field(default_factory=dict)  # label and row


def sort_rows(table: Table, roles: Roles, references: set[str], notes: list[str]) -> SortedRows:
    """A row that takes part in precedence is always a task. Any other must look like one."""
    judge, rows, skipped = _Judge(table, roles, references), SortedRows(), []
    for row in table.rows:
        label = judge.label(row)
        if judge.is_linked(row):
            rows.tasks.append(row)
        elif (role := judge.robot_role(row)) is not None:
            rows.robot_data[role] = (label, row)
        elif judge.is_summary(row, rows.tasks) or judge.is_remark(row):
            skipped.append(f"{table.sheet.row_name(row)} ({label[:30] or 'no label'})")
        elif judge.is_stray(row, rows.tasks):
            notes.append(
                f"{WARNING}{table.sheet.place(row)} ({label[:30]}) stands apart, has no precedence "
                "and was not read as a task. If it is one, give it an id like the others'."
            )
        else:
            rows.tasks.append(row)
            if judge.is_doubtful(row):
                notes.append(
                    f"{WARNING}{table.sheet.place(row)} ({label[:30]}) was read as a task with no "
                    "precedence. If it is a total or a remark, delete it."
                )
    if skipped:
        notes.append(f"Skipped as totals, headings or remarks: {listed(skipped)}.")
    if not rows.tasks:
        raise InputError(f"{table}: no row under this header is a task with a time")
    _check_lengths(table, roles, rows.tasks, notes)
    return rows


def _shape(name: str) -> tuple[bool, bool, bool]:
    """What the ids of one table have in common: digits or none, and words or none."""
    return (
        any(map(str.isdecimal, name)),
        bool(re.search(r"[^\W\d]{3}|[^\0-\u2fff]{2}", name)),
        not name,
    )


class _Judge:
    def __init__(self, table: Table, roles: Roles, references: set[str]) -> None:
        self.table, self.roles, self.references = table, roles, references
        linked = [row for row in table.rows if self.is_linked(row)]
        self.last_linked = linked[-1] if linked else -1
        shapes = Counter(_shape(roles.task[row]) for row in linked or table.rows if roles.task[row])
        self.shapes = set(shapes) if linked else {shape for shape, _ in shapes.most_common(1)}

    def label(self, row: int) -> str:
        cells = [self.roles.task[row], *self.table.sheet.rows[row]]
        return next((cell for cell in cells if not is_dash(cell) and not is_time(cell)), cells[0])

    def is_linked(self, row: int) -> bool:
        name = self.roles.task[row]
        if name and loose(name) in self.references:
            return True
        return any(not names_no_task(column[row]) for column in self.roles.links) and (
            self._names_a_task(row)
        )

    def _names_a_task(self, row: int) -> bool:
        """`Total` may stand in the column of predecessors, and a remark may spill into it."""
        if self.roles.task[row] and self._has_time(row):
            return not says(self.roles.task[row], "total") or not self._is_last(row)
        cells = [column[row] for column in self.roles.links if column[row]]
        return all(len(cell) < 4 or any(map(str.isdecimal, cell)) for cell in cells) and not any(
            mentions(cell, "total") for cell in (*cells, self.roles.task[row])
        )

    def _is_last(self, row: int) -> bool:
        return row == self.table.rows[-1]

    def _has_time(self, row: int) -> bool:
        return any(is_time(column[row]) for column in self.roles.times)

    def _is_odd(self, row: int) -> bool:
        return _shape(self.roles.task[row]) not in self.shapes

    def _is_numbered(self, row: int) -> bool:
        """Whether the row has a short id like the others', which no total or heading has."""
        _, worded, _ = _shape(self.roles.task[row])
        return not self._is_odd(row) and (not worded or _shape(self.roles.task[row])[0])

    def robot_role(self, row: int) -> Role | None:
        found = meaning(self.label(row))
        if self._is_numbered(row) or self.roles.robot or found.rest not in ("", "kw"):
            return None
        return found.role if found.role in ROBOT_DATA and self._has_time(row) else None

    def is_summary(self, row: int, above: list[int]) -> bool:
        label = self.label(row)
        if self.roles.robot and not is_dash(robot := self.roles.robot[row]):
            return says(label, "total") or says(robot, "total")
        if self._is_numbered(row):
            return says(label, "total") and self._is_sum(row, above)
        bare = re.sub(r"\s*[(\[].*", "", label)
        if any(says(bare, group) for group in ("total", "summary", "stations")):
            return True
        if any(mentions(bare, group) for group in ("total", "summary")) and self._is_odd(row):
            return True
        if not (self._is_odd(row) or row > self.last_linked or mentions(bare, "total")):
            return False
        return self._is_sum(row, above) or (mentions(bare, "total") and self._is_last(row))

    def _is_sum(self, row: int, above: list[int]) -> bool:
        """Whether the row adds up all the tasks above, or those since the last gap."""
        columns = [column for column in self.roles.times if is_time(column[row])][:3]
        start = len(above) - 1
        while start > 0 and above[start - 1] == above[start] - 1:
            start -= 1
        return bool(columns) and any(
            len(part) > (1 if self._is_odd(row) else 3)
            and all(_adds_up(column[row], [column[r] for r in part]) for column in columns)
            for part in (above, above[start:])
        )

    def is_remark(self, row: int) -> bool:
        """A heading, a footnote or an unused row of a template."""
        if self._has_time(row) or (self.roles.robot and not self._is_odd(row)):
            return False
        if self.roles.robot and self.roles.robot[row] and not self.roles.task[row]:
            return False
        filled = sum(bool(column[row]) for column in self.roles.used)
        return self._is_odd(row) or filled <= 1

    def is_stray(self, row: int, above: list[int]) -> bool:
        apart = bool(above) and above[-1] < row - 1 and row > self.last_linked
        return apart and self._is_odd(row) and bool(self.label(row)) and not self.roles.robot

    def is_doubtful(self, row: int) -> bool:
        if not self.roles.task[row] or self._is_numbered(row):
            return False
        return self._is_odd(row) or row > self.last_linked >= 0


def _adds_up(total: str, cells: list[str]) -> bool:
    sizes = [size for size in map(rough_time, cells) if not math.isnan(size)]
    return math.isclose(rough_time(total), sum(sizes), rel_tol=0.002)


def _check_lengths(table: Table, roles: Roles, rows: list[int], notes: list[str]) -> None:
    """In a file of text, a separator too many or too few moves values into the wrong columns."""
    sheet = table.sheet
    if sheet.lengths is None or table.header_row is None:
        return
    header = max(sheet.lengths[table.header_row], *(c.index + 1 for c in roles.used if c.header))
    spill = {column.index for column in roles.links}
    for row in rows:
        cells = sheet.rows[row]
        if any(cells[index] for index in range(header, len(cells)) if index not in spill):
            raise InputError(
                f"{sheet.place(row)} has {sheet.lengths[row]} cells under {header} headers. Put "
                f'quotes round a cell that holds a separator, as in "3{sheet.separator}4"'
            )
    if any(column.index >= header for column in roles.links):
        notes.append(
            f"{WARNING}values beyond the last header were read as more {roles.links[-1].role}."
        )
    elif 0 < 2 * len(long := [row for row in rows if sheet.lengths[row] > header]) < len(rows):
        notes.append(f"{WARNING}{sheet.place(long[0])} has more separators than the header.")
    short = [row for row in rows if sheet.lengths[row] <= roles.times[-1].index]
    if short == [table.rows[-1]]:
        raise InputError(
            f"{sheet.place(short[0])} has {sheet.lengths[short[0]]} cells under {header} headers; "
            "the file may be cut short. Write - where a robot cannot do the task"
        )
    if short:
        notes.append(
            f"{WARNING}{listed(map(sheet.row_name, short))}: fewer cells than headers; the "
            'missing times were read as "cannot do".'
        )
