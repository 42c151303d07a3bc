"""Tasks that must be together or apart: in a column beside them, or in a table of their own."""

import re
from collections.abc import Iterator

from ...model.draft import Draft
from ...model.errors import InputError
from ...model.rules.rule_table import Rule
from ..content.cells import flag, why_unreadable
from ..content.matrix import read_matrix
from ..content.notes import Check, Unused
from ..content.table import SheetColumn, listed
from ..content.task_names import TaskNames
from ..content.words import Role, says
from ..files.blocks import APART, RowBlock, group_kind
from .station_cells import is_blank

_Group = tuple[Rule, list[int]]


def groups_in_column(column: SheetColumn, rows: list[int], names: TaskNames) -> list[list[int]]:
    """Cells name the other tasks, or else hold labels that the tasks of a group share."""
    filled = {task: row for task, row in enumerate(rows) if not is_blank(column[row])}
    labelled: dict[str, list[int]] = {}
    for task, row in filled.items():
        for label in re.split(r"\s*[;,]\s*", column[row].casefold()):
            labelled.setdefault(label, []).append(task)
    shared = all(len(tasks) > 1 for tasks in labelled.values())
    try:
        pairs = [[t, other] for t, row in filled.items() for other in names.in_cell(column, row, t)]
    except InputError:
        if not shared:
            raise
        return list(labelled.values())
    if shared and not all(pair[::-1] in pairs and pair[0] != pair[1] for pair in pairs):
        if all(names.find(label) in tasks for label, tasks in labelled.items()):
            return list(labelled.values())  # each group is called after one of its tasks
        raise InputError(
            f"{column.place(next(iter(filled.values())))}: the cells may name tasks or groups. "
            "Call a group G1, or list its tasks on a sheet named Together or Apart"
        )
    return pairs


def add_groups(draft: Draft, block: RowBlock, names: TaskNames) -> None:
    """A matrix ticks pairs. A row lists a group, or one member and its group."""
    titled = next(filter(None, map(group_kind, block.titles)), None)
    if matrix := read_matrix(block.sheet, block.rows[0], names.label):
        rule, cells = group_kind(matrix.corner) or titled or APART, block.sheet.rows
        groups = [(rule, [i, j]) for r, c, i, j in matrix.cells() if flag(cells[r][c])]
        unused = []
    else:
        table = _GroupTable(block, names)
        if table.columns and not table.members:
            draft.notes.append(Check(f"{block} was not applied, as no column names tasks."))
            return
        groups, unused = table.groups(titled), table.unused
    for rule in {rule for rule, _ in groups}:
        own = [tasks for kind, tasks in groups if kind is rule]
        draft.set(rule, [*(rule.of(draft) or ()), *own])
    draft.notes.append(f"Groups: {block}.")
    if unused:
        draft.notes.append(Unused(f"{listed(unused, 5)} at {block}"))


class _GroupTable:
    """A list of groups. A cell, a header or the title says together or apart."""

    def __init__(self, block: RowBlock, names: TaskNames) -> None:
        self.block, self.names = block, names
        self.columns = block.columns(headed=not any(map(names.names_tasks, block.top)))
        self.rule = self._column_of_rules()
        others = [column for column in self.columns if column is not self.rule]
        self.label = next(filter(self._names_groups, others), None)
        others = [column for column in others if column is not self.label]
        self.members = list(filter(self._names_tasks, others))
        self.unused = [column for column in others if column not in self.members]

    def groups(self, titled: Rule | None) -> list[_Group]:
        """`titled` is the rule of the rows that name none."""
        rows = list(self._rules_of_rows(titled))
        if any(group_kind(column.header) for column in self.members):
            groups = [group for row, _ in rows for group in self._under_headers(row)]
        else:
            groups = self._listed(rows)
        if any(len(set(tasks)) < 2 for _, tasks in groups):
            raise InputError(f"{self.block}: each group needs two or more tasks; list them as A; B")
        return groups

    def _rules_of_rows(self, rule: Rule | None) -> Iterator[tuple[int, Rule | None]]:
        """An empty cell goes on with the rule above."""
        for row in self.columns[0].rows if self.columns else ():
            if self.rule and (cell := self.rule[row]) and not (rule := group_kind(cell)):
                fault = why_unreadable(cell, "together or apart")
                raise InputError(f"{self.rule.place(row)}: {fault}")
            yield row, rule

    def _listed(self, rows: list[tuple[int, Rule | None]]) -> list[_Group]:
        """Rows of one task each are joined by their label."""
        groups: dict[tuple[Rule, str | int], list[int]] = {}
        label = ""
        for row, rule in rows:
            label = (self.label[row] or label) if self.label else ""
            if not (tasks := self._tasks(row)):
                continue
            if rule is None:
                raise InputError(f"{self.block}: add a column Rule that says together or apart")
            groups.setdefault((rule, label if label and len(tasks) == 1 else row), []).extend(tasks)
        return [(rule, tasks) for (rule, _), tasks in groups.items()]

    def _under_headers(self, row: int) -> Iterator[_Group]:
        """`Task, Not with` parts the task from each other one, not those among them."""
        tasks = self._tasks(row)
        for column in self.members:
            if (rule := group_kind(column.header)) and (others := self.names.in_cell(column, row)):
                lists = [[*tasks, other] for other in others] if tasks else [others]
                yield from ((rule, group) for group in lists)

    def _tasks(self, row: int) -> list[int]:
        plain = [column for column in self.members if not group_kind(column.header)]
        return [task for column in plain for task in self.names.in_cell(column, row)]

    def _column_of_rules(self) -> SheetColumn | None:
        sure = [c for c in self.columns if all(map(group_kind, c.distinct - {""}))]
        others = (c for c in self.columns if not self._names_tasks(c))
        return next(iter(sure or (c for c in others if any(map(group_kind, c.distinct)))), None)

    def _names_groups(self, column: SheetColumn) -> bool:
        named = says(column.header, "groups") or column.meaning.groups - {"filler"} == {"number"}
        lists = (cell for cell in column.distinct if re.search("[,;]", cell))
        return named and not any(map(self.names.names_tasks, lists))

    def _names_tasks(self, column: SheetColumn) -> bool:
        if column.role == Role.TASK or group_kind(column.header):
            return True
        filled = [cell for cell in column.cells if cell]
        return 2 * sum(map(self.names.names_tasks, filled)) >= len(filled)
