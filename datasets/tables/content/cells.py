"""Numbers and times as people write them in cells."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from ...model.errors import InputError, unknown
from ...text.numerals import FIRST_GROUP, shown
from .sheet import Number
from .words import says, time_unit

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "tmu": 0.036, "cmin": 0.6}
CLOCK = "clock"
UNCALCULATED = "#UNCALCULATED"  # stands for a formula with no stored value

_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_SIMPLE = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?")
EITHER = re.compile(FIRST_GROUP + r"[.,]\d{3}")
_GROUPED = re.compile(rf"({FIRST_GROUP}([.,'’ ])(?:\d{{2,3}}\2)*\d{{3}})(?:(?!\2)([.,])(\d+))?")
_AMOUNT = re.compile(r"([\d.,'’ ]*\d)\s*([^\d\s:.,][^\d:]*?)\s*(?=\d|$)")
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)(?: ?(min|h))?")
_SHORT_UNITS = {"m": "min", "'": "min", "′": "min", '"': "s", "''": "s", "′′": "s"}
_DASHES = frozenset("-–—−‐‑―ー_/\\∞×✗✘✕❌. ")


class Time(NamedTuple):
    """A number, and the unit that its own cell gives it. A `CLOCK` time is in seconds."""

    value: float
    unit: str | None = None


def is_dash(cell: str) -> bool:
    """Whether a cell is blank or struck out."""
    return _DASHES.issuperset(cell) or cell == "－"


def is_cannot(cell: str) -> bool:
    return is_dash(cell) or (not cell.startswith("#") and says(cell, "cannot"))


def is_formula(cell: str) -> bool:
    """Whether a cell holds a formula in place of its value."""
    return cell == UNCALCULATED or cell.startswith("=")


def flag(cell: str) -> bool | None:
    """Whether a cell is ticked or empty; None if it holds anything else."""
    if cell in ("✓", "✔", "√", "●", "○", "〇", "•", "*", "×") or re.fullmatch(r"1([.,]0+)?", cell):
        return True
    if is_dash(cell) or re.fullmatch(r"0([.,]0+)?", cell):
        return False
    if cell.isalpha() and (says(cell, "yes") or says(cell, "no")):
        return says(cell, "yes")
    return None


def is_time(cell: str) -> bool:
    """Whether a cell holds a number or a duration."""
    if cell.isdecimal():
        return True
    if not cell or not (cell[0].isdecimal() or cell[0] in "+.,"):
        return False
    return _ANY.time(cell) is not None


def rough_time(cell: str) -> float:
    """A cell's size, good enough to compare columns and rows by; NaN if it has none."""
    time = _ANY.time(cell) if cell else None
    return math.nan if time is None else time.value


def parse_decimal_mark(word: str | None) -> str | None:
    if word is not None and str(word).lower() not in _MARKS:
        raise unknown("decimal mark", word, ("point", "comma"))
    return None if word is None else _MARKS[str(word).lower()]


class Numbers:
    """Reads the numbers of one table. `1,250` is settled by the others, or else refused."""

    def __init__(
        self,
        cells: Callable[[], Iterable[str]] = tuple,
        mark: str | None = None,
        separator: str | None = None,
    ) -> None:
        self._cells = cells
        self._given = mark
        self._separator = separator
        self._usual = "," if separator == ";" else "."

    @cached_property
    def _evidence(self) -> tuple[set[str], bool]:
        """The marks that are surely decimal, and whether some numbers are in the hundreds."""
        marks, hundreds = set(), False
        for cell in self._cells():
            match = None if type(cell) is Number else re.search(r"[\d.,]*\d", cell)
            if not match or EITHER.fullmatch(digits := match[0]):
                continue
            if digits.isdecimal():
                hundreds |= len(digits) == 3
            elif _SIMPLE.fullmatch(digits):
                marks.add("," if "," in digits else ".")
            elif grouped := _GROUPED.fullmatch(digits):
                marks.add("." if grouped[2] == "," else ",")
        return marks, hundreds

    def _is_decimal(self, text: str, money: bool) -> bool:
        mark = text[-4]
        marks, hundreds = ({self._given}, False) if self._given else self._evidence
        if len(marks) == 1:
            return mark in marks
        if money and mark != self._usual:
            return False
        # Where points group digits, commas are decimal and do not separate cells.
        if mark == self._usual and not marks and (not hundreds or self._separator == ","):
            return True
        decimal, grouping = ("point", "comma") if mark == "." else ("comma", "point")
        raise InputError(
            f"{text} can mean {float(text.replace(',', '.')):g} or {text.replace(mark, '')}. Give "
            f"--decimal {decimal} for the first or --decimal {grouping} for the second"
        )

    def number(self, text: str, money: bool = False) -> float | None:
        """A number that is not negative, or None if the text is not one."""
        if type(text) is Number:
            value = float(text)
        elif EITHER.fullmatch(text) and not self._is_decimal(text, money):
            value = float(text[:-4] + text[-3:])
        elif _SIMPLE.fullmatch(text):
            value = float(text.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(text):
            value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
        else:
            return None
        return value if 0 <= value < math.inf else None

    def share(self, cell: str) -> float:
        """`0.95`, `95 %` or `95`, as a number from 0 to 1."""
        number = self.number(cell.removesuffix("%").strip() if "%" in cell else cell)
        if number is None or number > 100:
            raise InputError(why_unreadable(cell, "a share, as 0.95 or 95 %"))
        return round(number / 100, 15) if "%" in cell or number > 1 else number

    def time(self, cell: str, hours: bool = False) -> Time | None:
        """`81`, `81 s`, `1 min 21 s`, `1:21` or `0:01:21`. With `hours`, `1:21` is h:mm."""
        if (value := self.number(cell)) is not None:
            return Time(value)
        if len(cell) > 40:
            return None
        if not cell.isascii() and (plain := unicodedata.normalize("NFKC", cell)) != cell:
            return None if re.search("[¹²³¼½¾⁰-⁹⅐-⅞]", cell) else self.time(plain, hours)
        if clock := _CLOCK.fullmatch(cell):
            seconds = float(clock[1] or 0) * 3600 + float(clock[2]) * 60
            seconds += float(clock[3].replace(",", "."))
            in_hours = not clock[1] and (clock[4] == "h" or (hours and not clock[4]))
            return Time(round(seconds * (60 if in_hours else 1), 9), CLOCK)
        return self._with_units(cell)

    def _with_units(self, cell: str) -> Time | None:
        parts = []
        if _AMOUNT.sub("", cell):
            return None
        for digits, word in _AMOUNT.findall(cell):
            value, unit = self.number(digits), time_unit(word) or _SHORT_UNITS.get(word)
            if value is None or unit not in SECONDS:
                return None
            parts.append(Time(value, unit))
        if len({part.unit for part in parts}) < len(parts) or not parts:
            return None
        if len(parts) == 1:
            return parts[0]
        return Time(sum(value * SECONDS[unit or "s"] for value, unit in parts), CLOCK)


_ANY = Numbers(mark=".")


def why_unreadable(cell: str, expected: str) -> str:
    """What to say of a cell that holds something else than `expected`."""
    if cell == UNCALCULATED:
        return (
            "this formula has no stored value, as it was never calculated; open the workbook in a "
            "spreadsheet, recalculate all and save it, or type the values"
        )
    if cell.startswith("="):
        return f"the formula {shown(cell)} was never calculated; type its value"
    if re.match(r"\d{4}-\d\d-\d\d", cell):
        return (
            f"expected {expected}, found the date {cell[:10]}. The spreadsheet may have turned "
            "what was typed into a date; format the cell as text and type it again"
        )
    return f"expected {expected}, found {shown(cell)}"
