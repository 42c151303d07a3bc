"""A header and the rows under it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ...model.errors import InputError
from .cells import is_cannot, is_time, rough_time
from .sheet import Sheet, letter
from .words import Meaning

_SAMPLE_ROWS = 100
_MOST_LISTED = 30


class Question(InputError):
    """What only the user can settle. `answers` are roles for `--columns`, the likeliest first."""

    answers: list[dict[str, str]]


@dataclass(eq=False, frozen=True)
class SheetColumn:
    """`role` is the header's, until the user has `chosen` another or the cells have shown it."""

    sheet: Sheet
    rows: list[int]
    index: int
    header: str
    meaning: Meaning
    role: str
    chosen: bool = False

    def __getitem__(self, row: int) -> str:
        return self.sheet.rows[row][self.index]

    def __str__(self) -> str:
        return repr(self.header) if self.header else self.sheet.column_name(self.index)

    @property
    def reference(self) -> str:
        """What stands for this column in `--columns`."""
        awkward = any(mark in self.header for mark in ",;+='\"$`!\\")
        return self.header if self.header and not awkward else letter(self.index)

    @cached_property
    def cells(self) -> list[str]:
        return self.on(self.rows)

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    def on(self, rows: list[int]) -> list[str]:
        """The cells on some rows, which are in order."""
        cells = self.sheet.columns[self.index]
        if rows and rows[-1] - rows[0] == len(rows) - 1:
            return cells[rows[0] : rows[-1] + 1]
        return [cells[row] for row in rows]

    @cached_property
    def sizes(self) -> list[float]:
        """The rough values of the first cells; NaN where there is none."""
        return [rough_time(cell) for cell in self.cells[:_SAMPLE_ROWS]]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether enough cells are numbers that the others are more likely slips than the rule."""
        filled = list(filter(None, self.cells))
        step = max(1, len(filled) // _SAMPLE_ROWS)
        verdicts = [is_time(c) for c in filled[::step] if c.isdecimal() or not is_cannot(c)]
        return any(verdicts) and 3 * sum(verdicts) >= len(verdicts)

    @cached_property
    def median(self) -> float:
        sizes = sorted(size for size in self.sizes if size > 0)
        return sizes[(len(sizes) - 1) // 2] if sizes else math.nan

    @property
    def is_full(self) -> bool:
        return 2 * sum(map(bool, self.cells)) > len(self.cells)

    @cached_property
    def is_unique(self) -> bool:
        """Whether it could hold ids."""
        return self.is_full and len(self.distinct - {""}) == sum(map(bool, self.cells))

    @property
    def counts_up(self) -> bool:
        """Station and row numbers go up in steps of one or none, as times never do for long."""
        sizes = [size for size in self.sizes if not math.isnan(size)]
        return len(sizes) > 4 and all(after - before in (0, 1) for before, after in pairwise(sizes))

    def place(self, row: int) -> str:
        column = f"{'row' if self.sheet.turned else 'column'} {self}" if self.header else self
        return f"{self.sheet.place(row)}, {column}"


Answer = Mapping[str, list[SheetColumn] | str]


@dataclass(eq=False, frozen=True)
class SheetTable:
    """`rows` are the sheet's rows that hold something. `titles` are the rows above the header."""

    sheet: Sheet
    header_row: int | None
    columns: list[SheetColumn]
    rows: list[int]
    titles: list[list[str]]

    def __str__(self) -> str:
        return self.sheet.place(self.rows[0] if self.header_row is None else self.header_row)

    def having(self, *roles: str) -> list[SheetColumn]:
        return [column for column in self.columns if column.role in roles]

    def with_roles(self, roles: Mapping[SheetColumn, str], chosen: bool = False) -> "SheetTable":
        """The table with other roles for some columns. Nothing else changes a role."""
        columns = [
            replace(c, role=roles[c], chosen=chosen or c.chosen) if c in roles else c
            for c in self.columns
        ]
        return replace(self, columns=columns)

    def ask(self, problem: str, *answers: Answer) -> Question:
        """The error for what only the user can settle, with the answers to try."""
        question = Question(
            f"{self}: {problem}. The columns found are {listed(self.columns)}. Say what they are "
            "with --columns (in a grid, columns:)"
        )
        question.answers = [
            {role: v if isinstance(v, str) else references(v) for role, v in answer.items() if v}
            for answer in answers
            if any(answer.values())
        ]
        return question


def listed(items: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Names for a message, cut short if there are very many."""
    names = list(map(str, items))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def references(columns: list[SheetColumn]) -> str:
    """What stands for some columns in `--columns`."""
    if len(columns) > 6 and columns[-1].index - columns[0].index == len(columns) - 1:
        return f"{columns[0].reference}..{columns[-1].reference}"
    return ",".join(column.reference for column in columns)
