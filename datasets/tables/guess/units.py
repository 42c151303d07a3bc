"""Deciding the unit of each column of times, for the cells that state none."""

import math
import re

from ...model.errors import InputError
from ..content.cells import SECONDS
from ..content.labels import without_units
from ..content.notes import Check
from ..content.sheet import HoursAndMinutes
from ..content.table import SheetColumn, SheetTable
from ..content.words import Role, implied_unit, meaning, split_unit, time_unit
from ..plan import TYPED_MINUTES

_PREFERRED = ("s", None, "min", "ms", "cmin", "tmu", "h")


def guess_units(
    table: SheetTable,
    columns: list[SheetColumn],
    rows: list[int],
    given: str | None,
    notes: list[str],
) -> list[str]:
    """By the header or a title, the option, or a word in passing; "" if there is none."""
    stated = [header.unit for header in without_units(column.header for column in columns)]
    title = _title_unit(table.titles) if None in stated else None
    stated = [unit or title for unit in stated]
    clock = "m:ss" if re.search(r"(?i)(?<![hm:])mm\W?ss", columns[0].header) else stated[0]
    if unit := _unit_of_whole_minutes(columns, rows, clock, given, notes):
        return [unit] * len(columns)
    for column, unit in zip(columns, stated, strict=True):
        if given and unit in SECONDS and unit != given and all(stated):
            raise InputError(f"the times in {column} are in {unit}; leave out --time-unit {given}")
    if given:
        return [unit if unit and (unit != "m:ss" or given == "h") else given for unit in stated]
    units = [own or _implied(c, len(columns)) for c, own in zip(columns, stated, strict=True)]
    if not stated[0] and units[0] not in ("", "s"):
        notes.append(Check(f"{columns[0]} was read in {units[0]}; if not, give --time-unit."))
    if not any(units) and (remark := _remarked_unit(table)):
        unit, text = remark
        notes.append(Check(f"times were read in {unit}, by {text!r}; if not, give --time-unit."))
        return [unit] * len(columns)
    return units


def _implied(column: SheetColumn, count: int) -> str:
    timed = ("time" in column.meaning.groups or count == 1) and not column.meaning.names_a_robot
    return (timed and not split_unit(column.header).unit and implied_unit(column.header)) or ""


def _unit_of_whole_minutes(
    columns: list[SheetColumn],
    rows: list[int],
    stated: str | None,
    given: str | None,
    notes: list[str],
) -> str | None:
    """A spreadsheet takes a typed 1:21 for hours and minutes, so that no duration has seconds."""
    cells = {cell for column in columns for cell in set(column.on(rows)) if cell.count(":") == 2}
    whole = [re.fullmatch(r"(\d{1,6}):(\d\d):00", cell) for cell in cells]
    if not cells or not all(whole) or stated in ("h", "h:mm"):
        return None
    if given == "h":
        return given
    first, second = max((int(one[1]), int(one[2])) for one in whole if one)
    typed = any(type(cell) is HoursAndMinutes for cell in cells)
    suspect = typed or (len(cells) > 2 and (first, second) > (0, 10))
    cell, short = f"{first}:{second:02}:00", f"{first} min {second} s"
    if (stated == "m:ss" and (suspect or first)) or (given == "min" and suspect):
        notes.append(Check(f"{cell} was read as {short}, and so on; if not, give --time-unit h."))
        return TYPED_MINUTES
    ways = f"Give --time-unit min if {cell} is {short}, or --time-unit h if {first} h {second} min"
    if typed or (suspect and first):
        raise InputError(f"no time in {columns[0]} has seconds, as if typed as m:ss. {ways}")
    if suspect:
        notes.append(Check(f"every duration was read as whole minutes. {ways}."))
    return None


def _remarked_unit(table: SheetTable) -> tuple[str, str] | None:
    """The unit that a title, a footnote or the sheet's name gives in passing, and that text."""
    rows = [*table.titles, *(table.sheet.rows[row] for row in table.rows[-5:])]
    texts = ["".join(cells) for cells in rows if len(cells) - cells.count("") == 1]
    found = {}
    for text in (*texts, table.sheet.name or ""):
        groups = meaning(text).groups
        about_times = groups & {"time", "unit"} and not groups & {"statistic", "overhead"}
        if about_times and not re.search(r"\d", text) and (unit := implied_unit(text)):
            found[unit] = text
    return found.popitem() if len(found) == 1 else None


def _title_unit(titles: list[list[str]]) -> str | None:
    """The unit in a title such as `All times in minutes`, but not in `Takt time: 2 min`."""
    for cells in reversed(titles):
        for cell, right in zip(cells, [*cells[1:], ""], strict=True):
            spaced = re.search(r"[^\0-\u2fff][:：]", cell)  # as in 单位：分钟
            text = re.sub("[:：]", " ", cell.strip("()（）")) if spaced else cell
            bare, unit, sure = split_unit(text)
            groups = meaning(bare[-60:]).groups if cell else frozenset()
            if "unit" in groups and (unit := unit or time_unit(right)):
                return unit
            of_a_figure = bare[-1:].isdecimal() or right[:1].isdecimal() or "statistic" in groups
            if unit and sure and not of_a_figure and (groups & {"time", "robot"} or not bare):
                return unit
    return None


def without_conversions(columns: list[SheetColumn]) -> list[SheetColumn]:
    """Of one time in several units, keep that in seconds, or else in minutes."""
    alike: dict[str, list[SheetColumn]] = {}
    for column in columns:
        if column.role in (Role.TIME, Role.ROBOT, Role.UNKNOWN, Role.STATISTIC):
            alike.setdefault(column.meaning.rest, []).append(column)
    copies = set()
    for group in alike.values():
        if len(set(map(_unit, group))) > 1:
            best, *others = sorted(group, key=lambda c: _PREFERRED.index(_unit(c)))
            copies |= {other for other in others if _is_conversion(other, best)}
    return [column for column in columns if column not in copies]


def _unit(column: SheetColumn) -> str | None:
    unit = split_unit(column.header).unit or implied_unit(column.header)
    return unit if unit in SECONDS else None


def _is_conversion(column: SheetColumn, source: SheetColumn) -> bool:
    """Whether two columns agree as far as their digits go."""

    def seconds(of: SheetColumn) -> tuple[list[float], float]:
        factor = SECONDS[_unit(of) or "s"]
        digits = max(len(re.sub(r"^[^.,]*[.,]?", "", cell)) for cell in of.cells[:100])
        sizes = zip(of.sizes, of.cells, strict=False)
        return [size * (1 if ":" in cell else factor) for size, cell in sizes], factor / 10**digits

    (own, step), (theirs, other_step) = seconds(column), seconds(source)
    gaps = [abs(a - b) for a, b in zip(own, theirs, strict=True) if not math.isnan(a + b)]
    # The last row may be a total of rounded numbers.
    close = all(gap <= 0.501 * (step + other_step) + 1e-6 for gap in gaps[: max(4, len(gaps) - 1)])
    telling = len(gaps) > 1 and (len(set(own)) > 2 or max(gaps) < 1)
    return _unit(column) != _unit(source) and close and telling
