"""Telling the rows of tasks from totals, headings, remarks and rows about the robots."""

import math
import re
from collections import Counter
from enum import Enum, auto
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from ...model.errors import InputError
from ...model.rules.rule_table import SETTING_RULES, marked_rule
from ..content.cells import is_dash, is_time, rough_time
from ..content.notes import Check, Unused
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import TaskNames, loose, names_no_task
from ..content.words import ROBOT_DATA, contains, meaning, mentions, says
from ..plan import Roles, Rows
from .dummies import dummy_rows
from .totals import adds_up, total_rows
from .uneven_rows import check_lengths

_WORD = re.compile(r"[^\W\d]{3}|[^\0-\u2fff]{2}")
_MOST_SUMMED = 300  # rows above a possible subtotal; adding up at every row would be quadratic


class _Kind(Enum):
    """What a row is, if not plainly a task."""

    DOUBTFUL = auto()  # read as a task
    SHARES = auto()
    ROBOT_DATA = auto()
    SUMMARY = auto()
    REMARK = auto()
    STRAY = auto()


def sort_rows(table: SheetTable, roles: Roles, arcs: list[SheetColumn], notes: list[str]) -> Rows:
    """A row that precedence names, here or in `arcs`, is a task. Any other must look like one."""
    judge, dummies = _Judge(table, roles, _references(roles, arcs)), dummy_rows(table, roles)
    if names := list(dict.fromkeys(roles.task[row] for row in sorted(dummies))):
        text = f"{listed(map(repr, names))} was left out as a dummy start or end."
        notes.append(Check(f"{text} To keep such a task, write its time as 0 s."))
    tasks: list[int] = []
    others: dict[int, _Kind] = {}
    for row in (row for row in table.rows if row not in dummies):
        if row not in judge.named and (kind := judge.kind(row, tasks)):
            others[row] = kind
        if row not in others or others[row] is _Kind.DOUBTFUL:
            tasks.append(row)
    if not tasks:
        raise InputError(f"{table}: no row under this header is a task with a time")
    # With no header, a first row that was split in another way passes for a title.
    above = range(table.rows[0] if table.header_row is None else 0)
    others |= {row: _Kind.STRAY for row in above if "".join(table.sheet.rows[row])[:1].isdecimal()}
    _tell(judge, others, notes)
    check_lengths(table, roles, tasks, notes)
    data = [row for row, kind in others.items() if kind is _Kind.ROBOT_DATA]
    return Rows(
        tasks,
        {meaning(judge.label(row)).role: (judge.label(row), row) for row in data},
        next((row for row, kind in others.items() if kind is _Kind.SHARES), None),
        names,
        [row for row, kind in others.items() if judge.is_dropped(row, kind)],
    )


def _references(roles: Roles, arcs: list[SheetColumn]) -> set[str]:
    """The ids that precedence names, before it is known which rows are tasks."""
    ids = list(dict.fromkeys(filter(None, roles.task.cells)))
    names = TaskNames(ids, (), [])
    found: set[str] = set()
    for column in roles.links + arcs:
        # A heading repeated across the table stands in this column too, and names nothing.
        ids_beside = roles.task.cells if column in roles.links else [None] * len(column.rows)
        cells = zip(column.cells, ids_beside, column.rows, strict=True)
        rows = {cell: row for cell, beside, row in cells if cell != beside}
        for cell, row in rows.items():
            try:
                found.update(loose(ids[task]) for task in names.in_cell(column, row))
            except InputError:  # raised again later, if the row turns out to be a task
                found.update(map(loose, re.split(r"\s*[,;.]\s*", cell)))
    return found


def _tell(judge: "_Judge", kinds: dict[int, _Kind], notes: list[str]) -> None:
    sheet, skipped = judge.table.sheet, []
    for row, kind in kinds.items():
        label, numbered = judge.label(row), judge.is_numbered(row)
        name = f"({((judge.words(row) if numbered else '') or label)[:30] or 'no label'})"
        text = ""
        if kind is _Kind.DOUBTFUL:
            text = "was read as a task with no precedence. If it is a total or a remark, delete it"
        elif kind is _Kind.STRAY:
            text = "stands apart, has no precedence and was not read as a task. If it is one, "
            text += "give it an id like the others'"
        elif kind is _Kind.ROBOT_DATA:
            if not judge.is_odd(row) and "(" not in label:
                text = f"was read as the robots' {meaning(label).role}, and not as a task"
        elif kind is _Kind.SUMMARY and judge.looks_like_a_task(row):
            text = "was taken for a total or a summary, not a task"
        elif not (kind is _Kind.SHARES or _is_setting(label) or contains(label, "stations")):
            skipped.append(f"{sheet.row_name(row)} {name}")
        if text:
            notes.append(Check(f"{sheet.place(row)} {name} {text}."))
    if skipped:
        notes.append(f"Skipped as totals, headings or remarks: {listed(skipped)}.")
        notes.append(Unused(listed(skipped, 3)))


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
        self.totals = set() if roles.robot else total_rows(table, roles.times)
        if self.linked and not roles.robot:  # as the summary tasks of a project plan
            alone = set(table.rows) - self.linked
            sections = total_rows(table, roles.times, alone) if len(alone) > 1 else set()
            self.totals |= sections if len(sections - self.totals) > 1 else set()
        self.closed = False

    def kind(self, row: int, above: list[int]) -> _Kind | None:
        """What a row is that precedence does not name. `above` are the tasks so far."""
        total = self.is_total(row, above) or (row not in self.linked and self._adds_up(row))
        if row in self.linked and not total:
            return None
        if self.roles.models and self.is_shares(row):
            return _Kind.SHARES
        if self.is_robot_data(row):
            return _Kind.ROBOT_DATA
        if self.closed or total or self.is_summary(row):
            self.closed = self.closed or self.closes(row, above)
            return _Kind.SUMMARY
        if self.is_remark(row):
            return _Kind.REMARK
        if self.is_stray(row, above):
            return _Kind.STRAY
        return _Kind.DOUBTFUL if self.is_doubtful(row, above) else None

    def _adds_up(self, row: int) -> bool:
        """With an id like the others' and no precedence to leave it out, a first row is a task."""
        if row != self.table.rows[0] or self.roles.robot:
            return row in self.totals
        if self.is_numbered(row):
            return row in self.totals and (bool(self.linked) or len(self.table.rows) > 6)
        summed = _terms_summed(self.roles.times[:3], row, self.table.rows[1:_MOST_SUMMED])
        return row in self.totals or (self.is_odd(row) and summed > 1)

    def looks_like_a_task(self, row: int) -> bool:
        label = self.label(row)
        on_top = row == self.table.rows[0] and not (self.is_odd(row) or contains(label, "total"))
        return (on_top or self.is_numbered(row)) and self.has_time(row) and label not in ("Σ", "∑")

    def is_dropped(self, row: int, kind: _Kind) -> bool:
        """Whether a row is left out that may be a task with its time in another column."""
        numeric = [c for c in self.table.columns if c.is_numeric and c is not self.roles.task]
        return kind is _Kind.STRAY or (
            kind is _Kind.REMARK and any(is_time(c[row]) for c in numeric)
        )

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
        """Whether its id is unlike the others'. Among names, `Screw M4` is one more."""
        shape = _Shape.of(self.roles.task[row])
        name = shape.words and self.has_time(row) and shape._replace(digits=False) in self.shapes
        return shape not in self.shapes and not name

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

    def is_robot_data(self, row: int) -> bool:
        if self.is_numbered(row) or self.roles.robot or not self.has_time(row):
            return False
        found = meaning(self.label(row))
        bare = found.rest in ("", "kw") and not found.groups & {"task", "time", "statistic"}
        other = "other" in found.groups and "(" not in self.label(row)  # `Power tool` is a task
        return found.role in ROBOT_DATA and bare and not other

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
        if not adds_up(rough_time(column[row]), sizes):
            return 0
        counts.append(len(sizes))
    return sum(counts) if max(counts, default=0) > 1 else 0
