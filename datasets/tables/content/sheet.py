"""A grid of cells as text, from a file of text or from one sheet of a workbook."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from ...model.errors import InputError
from ...text.formulas import from_csv_text

MAX_CELLS = 25_000_000
_ANY_SHEET = 2_000_000  # cells that a sheet may span, however few are filled

_EXCEL_TEXT = re.compile(r'="(.*)"|\'(\d[\d.,]*)')


class Number(str):
    """A fraction that a workbook stores as a number, so that its point is surely decimal."""


class HoursAndMinutes(str):
    """A duration that a workbook shows as h:mm, as it does when 1:21 is typed."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """All rows are equally long. In a file of text, `lengths` has their lengths as written.

    Where long gaps were closed, `true_rows` and `true_columns` have the positions in the file.
    """

    rows: list[list[str]]
    name: str | None = None
    separator: str | None = None
    lengths: list[int] | None = None
    hidden: bool = False
    turned: bool = False
    true_rows: list[int] | None = None
    true_columns: list[int] | None = None

    @classmethod
    def of_text(cls, rows: list[list[str]], separator: str) -> "Sheet":
        lengths = list(map(len, rows))
        width = max(lengths, default=0)
        check_span(len(rows), width, sum(lengths))
        untidy = {
            cell: new for cell in set(chain.from_iterable(rows)) if (new := tidy(cell)) != cell
        }
        if untidy or min(lengths, default=0) < width:
            rows = [[*map(untidy.get, row, row), *[""] * (width - len(row))] for row in rows]
        return cls(rows, separator=separator, lengths=lengths)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @cached_property
    def columns(self) -> list[list[str]]:
        cells = list(chain.from_iterable(self.rows))
        return [cells[column :: self.width] for column in range(self.width)]

    def transposed(self) -> "Sheet":
        return replace(self, rows=self.columns, lengths=None, turned=not self.turned)

    def row_name(self, row: int) -> str:
        return self._column(row) if self.turned else self._row(row)

    def column_name(self, column: int) -> str:
        return self._row(column) if self.turned else self._column(column)

    def _row(self, row: int) -> str:
        return f"row {(self.true_rows[row] if self.true_rows else row) + 1}"

    def _column(self, column: int) -> str:
        return f"column {letter(self.true_columns[column] if self.true_columns else column)}"

    def place(self, row: int) -> str:
        sheet = "" if self.name is None else f"sheet {self.name!r}, "
        return sheet + self.row_name(row)


def check_span(height: int, width: int, filled: int) -> None:
    """Refuse a sheet that would not fit in memory, or that is large and nearly empty."""
    if height * width > (limit := min(MAX_CELLS, max(_ANY_SHEET, 50 * filled))):
        raise InputError(
            f"a sheet spans {height:,} rows and {width:,} columns, beyond the limit of "
            f"{limit:,} cells for what it holds; delete what lies far outside the table"
        )


def tidy(cell: str) -> str:
    """A cell on one line, without padding or the marks that tell a spreadsheet that it is text."""
    if cell.isalnum():
        return cell
    cell = " ".join(cell.split())
    if cell.startswith(("'", "=")):
        match = _EXCEL_TEXT.fullmatch(cell)
        return (match[1] or match[2] or "") if match else from_csv_text(cell)
    return cell


def letter(column: int) -> str:
    """The name that a spreadsheet gives a column, counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
