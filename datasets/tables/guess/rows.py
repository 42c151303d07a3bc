"""Telling the rows of tasks from totals, headings, remarks and rows about the robots."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from ...model.draft import WARNING
from ...model.errors import InputError
from ...model.rules.rule_table import SETTING_RULES, marked_rule
from ..content.cells import is_dash, is_time, rough_time
from ..content.notes import Unused
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import loose, names_no_task
from ..content.words import ROBOT_DATA, contains, meaning, mentions, says
from ..plan import Roles
from .dummies import dummy_rows
from .uneven_rows import check_lengths

_WORD = re.compile(r"[^\W\d]{3}|[^\0-\u2fff]{2}")
_MOST_SUMMED = 300  # rows above a possible subtotal; adding up at every row would be quadratic


@dataclass
class SortedRows:
    tasks: list[int] = field(default_factory=list)
    robot_data: dict[str, tuple[str, int]] = field(default_factory=dict)  # label and row
    shares: int | None = None
    dummies: list[str] = field(default_factory=list)


def sort_rows(
    table: SheetTable, roles: Roles, references: set[str], notes: list[str]
) -> SortedRows:
    """A row that precedence names is always a task. Any other must look like one."""
    judge, rows, skipped = _Judge(table, roles, references), SortedRows(), []
    if dummies := dummy_rows(table, roles):
        rows.dummies = list(dict.fromkeys(roles.task[row] for row in sorted(dummies)))
        notes.append(
            f"{WARNING}{listed(map(repr, rows.dummies))} was left out as a dummy start or end. "
            "To keep such a task, write its time as 0 s."
        )
    closed = False
    for row in table.rows:
        if row in dummies:
            continue
        if row in judge.named or (row in judge.linked and not judge.is_total(row, rows.tasks)):
            rows.tasks.append(row)
            continue
        label = judge.label(row)
        words = judge.words(row) if judge.is_numbered(row) else ""
        where = f"{table.sheet.place(row)} ({(words or label)[:30] or 'no label'})"
        if roles.models and judge.is_shares(row):
            rows.shares = row
        elif (role := judge.robot_role(row)) is not None:
            rows.robot_data[role] = (label, row)
            if not judge.is_odd(row) and "(" not in label:
                notes.append(f"{WARNING}{where} was read as the robots' {role}, and not as a task.")
        elif closed or judge.is_no_task(row, rows.tasks):
            closed = closed or judge.closes(row, rows.tasks)
            if judge.is_numbered(row) and judge.has_time(row) and label not in ("Σ", "∑"):
                notes.append(f"{WARNING}{where} was taken for a total or a summary, not a task.")
            elif not (_is_setting(label) or contains(label, "stations")):
                skipped.append(where.removeprefix(f"sheet {table.sheet.name!r}, "))
        elif judge.is_stray(row, rows.tasks):
            notes.append(
                f"{WARNING}{where} stands apart, has no precedence and was not read as a task. "
                "If it is one, give it an id like the others'."
            )
        else:
            if judge.is_doubtful(row, rows.tasks):
                notes.append(
                    f"{WARNING}{where} was read as a task with no precedence. If it is a total "
                    "or a remark, delete it."
                )
            rows.tasks.append(row)
    if skipped:
        notes.append(f"Skipped as totals, headings or remarks: {listed(skipped)}.")
        notes.append(Unused(listed(skipped, 3)))
    if not rows.tasks:
        raise InputError(f"{table}: no row under this header is a task with a time")
    check_lengths(table, roles, rows.tasks, notes)
    return rows


class _Shape(NamedTuple):
    """What the ids of one table have in common."""

    digits: bool
    words: bool
    empty: bool

    @staticmethod
    @lru_cache(maxsize=16)
    def of(name: str) -> "_Shape":
        return _Shape(any(map(str.isdecimal, name)), bool(_WORD.search(name)), is_dash(name))


class _Judge:
    def __init__(self, table: SheetTable, roles: Roles, references: set[str]) -> None:
        self.table, self.roles = table, roles
        ids = roles.task.distinct - {""}
        self.ids = set(map(loose, ids))
        named = {name for name in ids if loose(name) in references}
        self.named = set(compress(table.rows, map(named.__contains__, roles.task.cells)))
        others = (row for row in table.rows if row not in self.named)
        self.linked = self.named.union(filter(self._has_links, others))
        self.last_linked = max(self.linked, default=-1)
        shapes = Counter(map(_Shape.of, named or ids))
        self.shapes = set(shapes) if named else {shape for shape, _ in shapes.most_common(1)}

    def label(self, row: int) -> str:
        return self.words(row) if is_dash(self.roles.task[row]) else self.roles.task[row]

    def words(self, row: int) -> str:
        cells = (column[row] for column in self.table.columns if column is not self.roles.task)
        return next((cell for cell in cells if not is_dash(cell) and not is_time(cell)), "")

    def _has_links(self, row: int) -> bool:
        """`Total` may stand in the column of predecessors, and a remark may spill into it."""
        cells = [column[row] for column in self.roles.links if not names_no_task(column[row])]
        if self.roles.task[row] and self.has_time(row):
            return bool(cells)
        return any(
            loose(name) in self.ids
            for cell in cells
            for name in (cell, *re.split("[,; ]", cell)[:1])
        )

    def has_time(self, row: int) -> bool:
        return any(is_time(column[row]) for column in self.roles.times)

    def _has_robot(self, row: int) -> bool:
        robot = self.roles.robot[row] if self.roles.robot else ""
        return not is_dash(robot) and not says(robot, "total")

    def is_odd(self, row: int) -> bool:
        return _Shape.of(self.roles.task[row]) not in self.shapes

    def is_numbered(self, row: int) -> bool:
        """Whether the row has a number or a letter like the others', as no total or heading has."""
        shape = _Shape.of(self.roles.task[row])
        return shape in self.shapes and (shape.digits or not shape.words)

    def is_shares(self, row: int) -> bool:
        """Whether the row holds the share or the demand of each product model."""
        found = meaning(self.label(row))
        named = bool(found.groups & {"share", "count"}) and not found.rest
        weighed = any(is_time(column[row].rstrip("% ")) for column in self.roles.times)
        return named and weighed and row not in self.linked

    def robot_role(self, row: int) -> str | None:
        if self.is_numbered(row) or self.roles.robot or not self.has_time(row):
            return None
        found = meaning(self.label(row))
        bare = found.rest in ("", "kw") and not found.groups & {"task", "time", "statistic"}
        if "other" in found.groups and "(" not in self.label(row):  # `Power tool` may be a task
            return None
        return found.role if found.role in ROBOT_DATA and bare else None

    def is_no_task(self, row: int, above: list[int]) -> bool:
        return self.is_total(row, above) or self.is_summary(row) or self.is_remark(row)

    def closes(self, row: int, above: list[int]) -> bool:
        """Under the grand total stand figures such as a target or an efficiency, but no tasks."""
        if self.roles.robot or not row > self.last_linked >= 0 or row not in self.table.rows[-9:]:
            return False
        column = self.roles.times[0]
        later = [other for other in self.table.rows[-9:] if other > row]
        further = any(
            contains(f"{self.label(other)} {self.words(other)}", "total")
            and not rough_time(column[other]) < rough_time(column[row]) / 10
            for other in later
        )
        return not further and self._is_sum(row, above)

    def is_total(self, row: int, above: list[int]) -> bool:
        """A total is known by its word, or in any language by adding up."""
        if self.is_numbered(row) and not self.roles.task[row].startswith(("Σ", "∑")):
            return self._is_numbered_total(row, above)
        label = _without_brackets(self.label(row))
        if says(label, "total") and (row not in self.linked or self.is_odd(row)):
            return True
        if self._has_robot(row):
            return False
        if row in self.linked:
            return (self.is_odd(row) or says(label, "total")) and self._is_sum(row, above)
        if self.is_odd(row) or row > self.last_linked:
            worded = mentions(label, "total") and (self.is_odd(row) or self._is_large(row, above))
            return worded or self._is_sum(row, above)
        return mentions(label, "total") and self._is_sum(row, above)

    def _is_numbered_total(self, row: int, above: list[int]) -> bool:
        """Numbers dragged down a column reach the total too, and so may its precedence."""
        if self._has_robot(row):
            return False
        last = row > self.last_linked >= 0
        if (row in self.linked and row != self.last_linked) or not self.words(row):
            return last and self._is_sum(row, above)
        if not contains(self.words(row), "total"):
            return last and self._is_sum(row, above)
        if row in self.linked:
            return self._is_sum(row, above)
        if not self.has_time(row):
            return True
        # The total may stand on top, or date from before the last change.
        others = above if len(above) > 2 else [other for other in self.table.rows if other != row]
        column = max(self.roles.times, key=lambda column: is_time(column[row]))
        sizes = [size for other in others if (size := rough_time(column[other])) > 0]
        near = len(sizes) > 5 and math.isclose(rough_time(column[row]), sum(sizes), rel_tol=0.3)
        return near or self._is_sum(row, above)

    def is_summary(self, row: int) -> bool:
        """An average, a takt time or the like."""
        if self._has_robot(row):
            return False
        if marked_rule(self.label(row)):
            return True
        if self.is_numbered(row):
            words = _without_brackets(self.words(row))
            return row > self.last_linked >= 0 and says(words, "summary")
        label = _without_brackets(self.label(row))
        if self.is_odd(row) and _is_setting(label):
            return True
        exact = says(label, "summary") or says(label, "stations")
        return exact or (self.is_odd(row) and mentions(label, "summary"))

    def _is_sum(self, row: int, above: list[int]) -> bool:
        """Whether the row adds up all the tasks above, or those since the last gap."""
        if row != self.table.rows[-1] and len(above) > _MOST_SUMMED:
            return False
        columns = [column for column in self.roles.times[:8] if is_time(column[row])][:3]
        start = len(above) - 1
        while start > 0 and above[start - 1] == above[start] - 1:
            start -= 1
        # Two or three numbers may add up by chance, but a row with no id is no task anyway.
        needed = 4 if self.roles.task[row] else 2
        return any(_terms_summed(columns, row, part) >= needed for part in (above, above[start:]))

    def _is_large(self, row: int, above: list[int]) -> bool:
        column = max(self.roles.times, key=lambda column: is_time(column[row]))
        return not any(2 * rough_time(column[r]) > rough_time(column[row]) for r in above[-50:])

    def is_remark(self, row: int) -> bool:
        """A heading, a footnote or an unused row of a template."""
        if self.is_odd(row) and says(self.roles.task[row], "example"):
            return True
        if self.has_time(row) or self._has_robot(row) and not self.is_odd(row):
            return False
        if not self.roles.task[row]:  # `ca. 30` with no id is a slip, and must be refused
            return not any(re.search(r"\d", column[row]) for column in self.roles.times)
        return self.is_odd(row) or sum(bool(column[row]) for column in self.roles.used) == 1

    def is_stray(self, row: int, above: list[int]) -> bool:
        apart = bool(above) and above[-1] < row - 1 and row > self.last_linked
        return apart and self.is_odd(row) and bool(self.label(row)) and not self._has_robot(row)

    def is_doubtful(self, row: int, above: list[int]) -> bool:
        if not self.roles.task[row] or self._has_robot(row):
            return False
        if self.is_numbered(row):
            if row > self.last_linked >= 0 and mentions(self.words(row), "total"):
                return True
            return row == self.table.rows[-1] and self._is_sum(row, above)
        return self.is_odd(row) or row > self.last_linked >= 0


def _is_setting(label: str) -> bool:
    worded = (rule.key for rule in SETTING_RULES if not rule.is_named)
    return bool(marked_rule(label)) or any(contains(label, key) for key in worded)


def _without_brackets(label: str) -> str:
    return re.sub(r"\s*[(\[].*", "", label).replace("∑", "Σ")


def _terms_summed(columns: list[SheetColumn], row: int, rows: list[int]) -> int:
    """Of how many numbers a row is the sum; 0 if it is not their sum in every column."""
    counts = []
    for column in columns:
        sizes = [size for other in rows if (size := rough_time(column[other])) > 0]
        if not math.isclose(rough_time(column[row]), sum(sizes), rel_tol=0.002):
            return 0
        counts.append(len(sizes))
    return sum(counts) if max(counts, default=0) > 1 else 0
