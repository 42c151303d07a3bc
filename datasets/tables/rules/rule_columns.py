"""The rules that stand in columns beside the tasks, by the kinds in the table of rules."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.draft import TODAYS_LINE, Draft
from ...model.errors import InputError, located
from ...model.rules.restrictions import station_numbers
from ...model.rules.rule_table import COLUMN_RULES, Kind, Rule, marked_rule, rules_of
from ..content.cells import flag, is_formula, why_unreadable
from ..content.notes import Check
from ..content.table import SheetColumn, listed
from ..content.task_names import TaskNames
from ..content.words import Role, contains, says, without
from ..files.blocks import group_kind
from .amount_columns import read_amounts
from .deviation_columns import heads_deviations, read_deviations
from .groups import groups_in_column
from .side_cells import may_mean_both_at_once, sides_in
from .station_cells import is_blank, parse_stations
from .task_rows import TaskRows

_HARMLESS = {"other", "filler", "number", "description", "type", "task", "to", "locked"}


def add_rule_columns(
    draft: Draft, columns: list[SheetColumn], rows: TaskRows, denied: set[str]
) -> dict[str, SheetColumn]:
    """Apply those of some spare columns that hold rules, and return them by what they hold."""
    applied: dict[str, SheetColumn] = {}
    guessed: dict[str, SheetColumn] = {}
    for rule in COLUMN_RULES:
        found = [c for c in columns if c.chosen and c.role == rule.role]
        if rule.kind is Kind.DEVIATIONS:
            if rule.role not in denied and not found:
                found = [c for c in columns if not c.chosen and heads_deviations(c, draft.robots)]
            applied |= _add_deviations(draft, rule, found, rows)
            continue
        if rule.role not in denied and (rule.is_named or not found):
            found += [column for column in columns if _is_headed(column, rule)]
        if rule.is_named:
            applied |= _add_amounts(draft, rule, found, rows)
            continue
        if rule.kind is Kind.STATIONS:
            found = _without_todays_line(draft, rule, found, columns, rows)
        found.sort(key=lambda column: not contains(column.header, "fixed"))
        if column := next((c for c in found if _apply(draft, rule, c, rows)), None):
            applied[rule.role] = column
            guessed |= {} if column.chosen else {rule.role: column}
    for rule in rules_of(Kind.STATIONS):
        if rule.role not in {*applied, *denied}:
            draft.notes += _doubtful_stations(rule, columns, rows)
    if guessed:
        way_out = f"--columns {next(iter(guessed))}=none leaves one out"
        text = f"applied as rules: {listed(guessed.values())}; {way_out}."
        draft.notes.append(Check(text, *guessed.values()))
    return applied


def _add_amounts(
    draft: Draft, rule: Rule, columns: list[SheetColumn], rows: TaskRows
) -> dict[str, SheetColumn]:
    if not columns:
        return {}
    earlier, amounts = (
        rule.of(draft) or {},
        read_amounts(draft, columns, rows.tasks, rows.robot, rows.mark),
    )
    for name in sorted(earlier.keys() & amounts.keys()):
        place = columns[0].sheet.place(columns[0].rows[0])
        raise InputError(f"{place}: another table gives the amount {name!r} too; keep one")
    draft.set(rule, earlier | amounts)
    names = ((marked_rule(column.header) or (rule, column.header))[1] for column in columns)
    return {f"{rule.role} {name}": column for name, column in zip(names, columns, strict=True)}


def _add_deviations(
    draft: Draft, rule: Rule, columns: list[SheetColumn], rows: TaskRows
) -> dict[str, SheetColumn]:
    """They take the place of those that readings give."""
    tables = read_deviations(draft, columns, rows)
    for table in tables.values():
        earlier = rule.of(draft)
        draft.set(rule, table if earlier is None else np.where(np.isnan(table), earlier, table))
    several = len(tables) > 1
    return {rule.title + f" ({at})" * several: column for at, column in enumerate(tables, 1)}


def _without_todays_line(
    draft: Draft, rule: Rule, found: list[SheetColumn], columns: list[SheetColumn], rows: TaskRows
) -> list[SheetColumn]:
    """The columns of stations that are rules. The others, with their robots, get a note."""
    robots = [c for c in columns if c.role is Role.ROBOT and not (c.is_numeric or c.meaning.rest)]
    rules = []
    for column in found:
        cells = {task: column[row] for row, task in reversed(rows.tasks.items()) if column[row]}
        parsed = {cell: parse_stations(cell, draft.station_names) for cell in ("", *cells.values())}
        allowed = [parsed[cells.get(task, "")] for task in range(len(draft.tasks))]
        if not _is_todays_line(column, allowed):
            rules.append(column)
            continue
        option = f'--columns "{rule.role}={column.reference}"'
        other = "" if None in allowed else f", and {option} keeps the tasks there"
        named = f"{column}, with {listed(robots)}," if robots else column
        text = f"{named} {TODAYS_LINE} and not applied; check and --from use it{other}."
        draft.notes.append(Check(text, column, *robots))
    return rules


def _is_todays_line(column: SheetColumn, allowed: list[tuple[range, ...] | None]) -> bool:
    """A plain `Station` with one for every task tells where it is, not where it must be."""
    header = column.header
    if column.chosen or contains(header, "today") or contains(header, "fixed"):
        return not column.chosen and contains(header, "today")
    given = [spans for spans in allowed if spans != ()]
    if any(spans and sum(map(len, spans)) > 1 for spans in given):
        return False
    # Merged cells leave each station's number, or its name, on its first row only.
    numbers = [spans[0].start if spans else 0 for spans in given]
    counts_up = any(numbers == list(range(n, n * len(given) + 1, n)) for n in (1, 10, 100))
    return bool(allowed[0] and given[1:] and counts_up) or 5 * len(given) >= 4 * len(allowed)


def _doubtful_stations(rule: Rule, columns: list[SheetColumn], rows: TaskRows) -> list[Check]:
    """An unknown word beside "station" may mean "allowed" as well as "forbidden"."""
    notes = []
    for column in columns:
        if _has_word(column, rule) and not (column.chosen or _is_headed(column, rule)):
            found = set(map(parse_stations, {column[row] for row in rows.tasks}))
            if any(found) and None not in found:
                option = f'--columns "{rule.role}={column.reference}"'
                text = (
                    f"{column} was not applied. If tasks must be at those stations, give {option}."
                )
                notes.append(Check(text, column))
    return notes


def _is_headed(column: SheetColumn, rule: Rule) -> bool:
    found = column.meaning
    if column.chosen:
        return False
    if rule.is_named:
        return rule.role in found.groups
    if not any(column.cells):
        return False
    if rule.kind is Kind.GROUPS:
        return group_kind(column.header) is rule
    if rule.kind is Kind.SIDE and (
        says(column.header, "direction")
        or found.groups <= {"number", "task", "filler"}
        or (rule.role in found.groups and found.rest)
    ):
        return {"left", "right"} <= set(sides_in(column.distinct).values())
    rest = re.sub(r"\b(be|at|on|if)\b", "", without(found.rest, "fixed", "today")).split()
    qualified = rule.kind is Kind.LABEL and len(rest) == 1  # as in `Vehicle zone`
    return _has_word(column, rule) and (not rest or (qualified and _sorts_tasks(column)))


def _has_word(column: SheetColumn, rule: Rule) -> bool:
    return rule.role in column.meaning.groups and column.meaning.groups - {rule.role} <= _HARMLESS


def _sorts_tasks(column: SheetColumn) -> bool:
    """Whether it has a few words, which several tasks share."""
    labels = [cell for cell in column.cells if cell]
    few = 2 <= len(set(labels)) <= len(labels) / 2
    return few and not column.is_numeric and any(flag(cell) is None for cell in labels)


def _apply(draft: Draft, rule: Rule, column: SheetColumn, rows: TaskRows) -> bool:
    """Whether the column could be applied."""
    at: dict[int, int] = {}
    for row, task in rows.tasks.items():
        if is_formula(column[row]) and column[row][0] == "#":
            raise InputError(f"{column.place(row)}: {why_unreadable(column[row], '')}")
        if task not in at or not column[at[task]]:
            at[task] = row
        elif column[row] not in ("", column[at[task]]):
            if not column.chosen:
                return False  # it belongs to the row's robot or model
            fault = f"task {draft.tasks[task]!r} has another {rule.role}"
            raise InputError(f"{column.place(row)}: {fault}")
    own = [at[task] for task in range(len(draft.tasks))]
    value = _READERS[rule.kind](_RuleColumn(draft, rule, column, own, rows.names))
    if value is not None:
        draft.set(rule, value)
    return value is not None


@dataclass(frozen=True)
class _RuleColumn:
    """A column that is headed as a rule. Its readers give None if it holds something else."""

    draft: Draft
    rule: Rule
    column: SheetColumn
    rows: list[int]  # for each task, the row that has its cell
    names: TaskNames

    @property
    def cells(self) -> list[str]:
        return [self.column[row] for row in self.rows]

    def labels(self) -> list[str]:
        spelled: dict[str, str] = {}
        texts = ["" if is_blank(c) else spelled.setdefault(c.casefold(), c) for c in self.cells]
        if several := [text for text in spelled.values() if re.search("[,;+、]", text)]:
            self._warn(f"{several[0]!r} in {self.column} was read as one {self.rule.role}.")
        return texts

    def sides(self) -> list[str] | None:
        sides = sides_in(set(self.cells))
        found = self._usable(list(map(sides.get, self.cells)), "L, R or E")
        both = {cell for cell in sides if may_mean_both_at_once(cell, self.column.header)}
        for row in (row for row in self.rows if found and self.column[row] in both):
            raise InputError(
                f"{self.column.place(row)}: {self.column[row]!r} may mean either side, or both at "
                "once. If either will do, write E. A task cannot hold both sides at once"
            )
        return found

    def flags(self) -> list[bool] | None:
        header = self.column.header.casefold()  # a cell may repeat it
        found = [cell.casefold() == header or flag(cell) for cell in self.cells]
        return self._usable(found, "yes, no or nothing")

    def groups(self) -> list[list[int]]:
        earlier = self.rule.of(self.draft) or ()
        return [*earlier, *groups_in_column(self.column, self.rows, self.names)]

    def stations(self) -> tuple[tuple[int, ...], ...] | None:
        parsed = {cell: parse_stations(cell, self.draft.station_names) for cell in set(self.cells)}
        allowed = [parsed[cell] for cell in self.cells]
        if (spans := self._usable(allowed, "stations, as 2 or 1;3")) is None:
            return None
        with located(self.column.place(self.rows[0])):
            return station_numbers(spans)

    def _usable(self, values: list[Any], expected: str) -> list[Any] | None:
        """One cell that makes no sense is a slip. Many show that the column is something else."""
        bad = [row for row, value in zip(self.rows, values, strict=True) if value is None]
        if not bad:
            return values
        fault = why_unreadable(self.column[bad[0]], expected)
        if self.column.chosen or 3 * len(bad) < sum(map(bool, self.cells)):
            way_out = f"correct it, or give --columns {self.rule.role}=none"
            raise InputError(f"{self.column.place(bad[0])}: {fault}; {way_out}")
        self._warn(f"{self.column} was not applied: {fault}.")
        return None

    def _warn(self, text: str) -> None:
        self.draft.notes.append(Check(text, self.column))


_READERS = {
    Kind.LABEL: _RuleColumn.labels,
    Kind.FLAG: _RuleColumn.flags,
    Kind.SIDE: _RuleColumn.sides,
    Kind.GROUPS: _RuleColumn.groups,
    Kind.STATIONS: _RuleColumn.stations,
}
