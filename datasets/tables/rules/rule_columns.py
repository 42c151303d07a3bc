"""The rules that stand beside each task: stations, zone, tool, side, together and apart."""

import re
from dataclasses import replace
from typing import Any

from ...model.draft import WARNING, Draft
from ...model.errors import InputError
from ...model.instance import MAX_STATIONS, SIDES
from ...model.rules.restrictions import Restrictions
from ..content.cells import flag, is_dash, is_formula, why_unreadable
from ..content.table import SheetColumn, listed
from ..content.task_names import TaskNames
from ..content.words import contains, fold, meaning, says, without
from ..files.blocks import group_kind
from ..rule_headers import RULES, Rule

# The initials of left, right and either. E is left in Portuguese, so the others come first.
_INITIALS = ("l r eab", "i d ac", "e d a", "i d eac", "g d ei", "s d e", "l p od", "л п ол")
_HARMLESS = {"other", "filler", "number", "description", "type", "task", "to"}
_THROUGH = re.compile(r"(?<=\d) ?(?:[-–~～]|\.\.|to|bis|a|à|до) ?(?=\D{0,9}\d)")
_AND = re.compile(r"\s*[,;/+&|、，或]\s*|(?<=\d)(?:\.| (?:or|oder|ou|o|veya|atau|или|and|und) | )")
_STATION = re.compile(r"([^\W\d]*)[ .#-]*(\d{1,6})(?:[.,]0+)?([^\W\d]*)")

TaskRows = list[int]  # for each task, the row that has its cell


def add_rule_columns(
    draft: Draft,
    columns: list[SheetColumn],
    rows: dict[int, int],
    names: TaskNames,
    denied: set[str],
) -> dict[str, SheetColumn]:
    """Apply those of some spare columns that hold rules. `rows` gives each row's task."""
    applied: dict[str, SheetColumn] = {}
    for role in RULES:
        found = [c for c in columns if c.chosen and c.role == role]
        found = found or [c for c in columns if role not in denied and _is_headed(c, role)]
        found.sort(key=lambda column: not contains(column.header, "fixed"))
        for column in found:
            if role not in applied and _apply(draft, role, column, rows, names):
                applied[role] = column
    for column in () if Rule.STATION in {*applied, *denied} else columns:
        # An unknown word beside "station" may mean "allowed" as well as "forbidden".
        if _has_word(column, Rule.STATION) and not (
            column.chosen or _is_headed(column, Rule.STATION)
        ):
            found_stations = {parse_stations(column[row]) for row in rows}
            if any(found_stations) and None not in found_stations:
                draft.notes.append(
                    f"{WARNING}{column} was not applied. If tasks must be at those stations, "
                    f'give --columns "station={column.reference}".'
                )
    if guessed := [role for role, column in applied.items() if not column.chosen]:
        draft.notes.append(
            f"{WARNING}applied as rules: {listed(applied[role] for role in guessed)}; "
            f"--columns {guessed[0]}=none leaves one out."
        )
    return applied


def restrict(draft: Draft, **rules: Any) -> None:
    """Set some fields of the draft's restrictions."""
    draft.restrictions = replace(draft.restrictions or Restrictions(), **rules)


def add_groups(draft: Draft, role: Rule, groups: list[list[int]]) -> None:
    """Add lists of tasks that must be together, or apart."""
    restrict(draft, **{role: [*getattr(draft.restrictions, role, ()), *groups]})


def parse_stations(cell: str) -> tuple[int, ...] | None:
    """`2`, `S2`, `1; 3` or `2-4`. None if the cell holds something else."""
    if _is_blank(cell) or cell == "0":
        return ()
    numbers: list[int] = []
    for part in _AND.split(_THROUGH.sub("~", re.sub(r"[.,]0+$", "", cell.strip("[]()")))):
        ends = [_STATION.fullmatch(end) for end in part.split("~")]
        found = [int(end[2]) for end in ends if end and _is_station_word(end[1] + end[3])]
        if not len(ends) == len(found) < 3 or not 0 < found[0] <= found[-1] <= MAX_STATIONS:
            return None
        numbers += range(found[0], found[-1] + 1)
    return tuple(numbers)


def _is_station_word(word: str) -> bool:
    return (
        len(word) < 3 or word.lower() in ("sta", "stn", "est") or "station" in meaning(word).groups
    )


def _is_blank(cell: str) -> bool:
    return (
        is_dash(cell)
        or says(cell, "anywhere")
        or (says(cell, "no_task") and not says(cell, "dummy"))
    )


def _is_headed(column: SheetColumn, role: Rule) -> bool:
    found = column.meaning
    if column.chosen or not any(column.cells):
        return False
    if role in (Rule.TOGETHER, Rule.APART):
        return group_kind(column.header) is role
    if role is Rule.SIDE and (
        says(column.header, "direction")
        or found.groups <= {"number", "task", "filler"}
        or (role in found.groups and found.rest)
    ):
        return {"left", "right"} <= set(_sides(column.distinct).values())
    rest = re.sub(r"\b(be|at|on|if)\b", "", without(found.rest, "fixed", "today"))
    if role in (Rule.ZONE, Rule.TOOL) and len(rest.split()) == 1:  # as in `Vehicle zone`
        labels = [cell for cell in column.cells if cell]
        sorts = not column.is_numeric and 2 <= len(set(labels)) <= len(labels) / 2
        rest = "" if sorts and any(flag(cell) is None for cell in labels) else rest
    return _has_word(column, role) and not rest.strip()


def _has_word(column: SheetColumn, role: Rule) -> bool:
    return role in column.meaning.groups and column.meaning.groups - {role} <= _HARMLESS


def _apply(
    draft: Draft, role: Rule, column: SheetColumn, rows: dict[int, int], names: TaskNames
) -> bool:
    at: dict[int, int] = {}
    for row, task in rows.items():
        if is_formula(column[row]) and column[row][0] == "#":
            raise InputError(f"{column.place(row)}: {why_unreadable(column[row], '')}")
        if task not in at or not column[at[task]]:
            at[task] = row
        elif column[row] not in ("", column[at[task]]):
            if not column.chosen:
                return False  # it belongs to the row's robot or model
            raise InputError(f"{column.place(row)}: task {draft.tasks[task]!r} has another {role}")
    own = [at[task] for task in range(len(draft.tasks))]
    cells = [column[row] for row in own]
    if role is Rule.STATION:
        return _add_stations(draft, column, own)
    if role is Rule.SIDE:
        sides = _sides(set(cells))
        if usable := _is_usable(draft, column, own, list(map(sides.get, cells)), "L, R or E", role):
            draft.sides = [sides[cell] for cell in cells]
        return usable
    if role in (Rule.TOGETHER, Rule.APART):
        add_groups(draft, role, _groups(column, own, names))
        return True
    spelled: dict[str, str] = {}
    texts = ["" if _is_blank(cell) else spelled.setdefault(cell.casefold(), cell) for cell in cells]
    if role is Rule.ZONE:
        restrict(draft, zones=texts)
    else:
        draft.tools = texts
    if several := [text for text in spelled.values() if re.search("[,;+、]", text)]:
        draft.notes.append(f"{WARNING}{several[0]!r} in {column} was read as one {role}.")
    return True


def _is_usable(
    draft: Draft, column: SheetColumn, rows: TaskRows, values: list[Any], expected: str, role: Rule
) -> bool:
    """One cell that makes no sense is a slip. Many show that the column is about something else."""
    bad = [row for row, value in zip(rows, values, strict=True) if value is None]
    if not bad:
        return True
    fault = why_unreadable(column[bad[0]], expected)
    if column.chosen or 3 * len(bad) < sum(bool(column[row]) for row in rows):
        raise InputError(
            f"{column.place(bad[0])}: {fault}; correct it, or give --columns {role}=none"
        )
    draft.notes.append(f"{WARNING}{column} was not applied: {fault}.")
    return False


def _add_stations(draft: Draft, column: SheetColumn, rows: TaskRows) -> bool:
    """A plain `Station` with one for every task tells where it is today, not where it must be."""
    allowed = [parse_stations(column[row]) for row in rows]
    firm = column.chosen or (
        contains(column.header, "fixed") and not contains(column.header, "today")
    )
    given = [stations for stations in allowed if stations != ()]
    single = all(stations is None or len(stations) == 1 for stations in given)
    # Merged cells leave each station's number on its first row only.
    counts_up = allowed[0] and given[1:] and given == [(n + 1,) for n in range(len(given))]
    full = 5 * len(given) >= 4 * len(rows)
    if not firm and (contains(column.header, "today") or (single and (full or counts_up))):
        other = f'; --columns "station={column.reference}" keeps the tasks there'
        draft.notes.append(
            f"{WARNING}{column} was taken for today's line and not applied"
            f"{'' if None in allowed else other}."
        )
        return False
    if usable := _is_usable(draft, column, rows, allowed, "stations, as 2 or 1;3", Rule.STATION):
        restrict(draft, stations=allowed)
    return usable


def _sides(cells: set[str]) -> dict[str, str]:
    """The side that each cell means, with initials in the language that explains the most."""
    sides = {}
    for cell in cells:
        word = " ".join(w for w in fold(cell).split() if "side" not in meaning(w).groups) or cell
        if _is_blank(word) or _is_blank(cell) or fold(cell) in ("l r", "lr", "r l"):
            sides[cell] = "either"
        elif side := next((side for side in SIDES[:2] if says(word, side)), None):
            sides[cell] = side
    languages = [
        {initial: side for side, some in zip(SIDES, one.split(), strict=True) for initial in some}
        for one in _INITIALS
    ]
    initials = max(languages, key=lambda one: sum(cell.casefold() in one for cell in cells))
    return sides | {
        cell: initials[cell.casefold()] for cell in cells if cell.casefold() in initials
    }


def _groups(column: SheetColumn, rows: TaskRows, names: TaskNames) -> list[list[int]]:
    """Cells name the other tasks, or else hold labels that the tasks of a group share."""
    filled = {task: row for task, row in enumerate(rows) if not _is_blank(column[row])}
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
