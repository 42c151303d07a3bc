"""A table of results, and its text in each format. Users' words stay words in all of them."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ...datasets.model.errors import unknown
from ...datasets.text.formulas import csv_text
from . import latex
from .escaping import markdown_text, slug, visible

FORMATS = ("table", "csv", "json", "markdown", "latex")
ABSENT = "-"

_GAP = "  "
_WIDEST_PROSE = 100


@dataclass(frozen=True)
class Column:
    """CSV and JSON use `name` and exact values; people see `title` and numbers in `format`."""

    name: str
    title: str | None = None
    format: str = ""  # as for Python's format(), such as ".2f"; by default, up to 6 digits
    attached: bool = False  # whether it needs the column to its left, where a table is folded

    @property
    def heading(self) -> str:
        return self.name if self.title is None else self.title


class Table:
    """Rows of numbers, text, lists or None. `bold` holds the (row, column) places to stress.

    The first `keys` columns say what a row is about, and are repeated where the table is folded.
    With `starred`, plain text shows a star for bold. `name` gives it its LaTeX label and the name
    of its files. It is the title, without any words that change with the results.
    """

    def __init__(
        self,
        columns: Iterable[Column | str],
        rows: Iterable[Sequence[Any]],
        title: str = "",
        notes: Iterable[str] = (),
        bold: Iterable[tuple[int, int]] = (),
        keys: int = 1,
        starred: bool = False,
        name: str = "",
    ) -> None:
        self.columns = tuple(c if isinstance(c, Column) else Column(c) for c in columns)
        self.rows = [tuple(map(plain, row)) for row in rows]
        self.title = title
        self.name = name or title
        self.notes = tuple(notes)
        self.bold = frozenset(bold)
        self.keys = keys
        self.starred = starred
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"every row must have {len(self.columns)} cells")

    @classmethod
    def from_arrow(cls, table: Any, title: str = "") -> "Table":
        """The rows of a `pyarrow.Table`."""
        columns = [column.to_pylist() for column in table.columns]
        return cls(table.column_names, zip(*columns, strict=True), title)

    def texts(self) -> list[list[str]]:
        """Each cell as people read it, not yet escaped."""
        specs = [column.format for column in self.columns]
        return [list(map(display, row, specs)) for row in self.rows]

    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers and nothing else."""
        kinds = [{type(row[i]) for row in self.rows} for i in range(len(self.columns))]
        return [bool(kind) and kind <= {int, float, type(None)} for kind in kinds]

    def records(self) -> list[dict[str, Any]]:
        """One object a row. A repeated column name gets a suffix, so that no value is lost."""
        names: list[str] = []
        for column in self.columns:
            name, copy = column.name, 0
            while name in names:
                copy += 1
                name = f"{column.name}_{copy}"
            names.append(name)
        return [dict(zip(names, row, strict=True)) for row in self.rows]

    def render(self, format: str = "table", width: int | None = None) -> str:
        """The text to print, with its last newline. A `table` is folded to fit `width`."""
        if format == "table":
            return _aligned(self, width)
        if format not in _RENDERERS:
            raise unknown("format", format, FORMATS)
        return _RENDERERS[format](self)


def plain(value: Any) -> Any:
    """The value in the types that JSON has, with None for NaN and infinity."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        return int(value)
    if isinstance(value, Real | Decimal):
        return plain(float(value))
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, bytes):
        return value.hex()
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def to_json(value: Any) -> str:
    """Strict JSON, indented, with its last newline."""
    return json.dumps(plain(value), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def value_format(values: Iterable[float | None]) -> str:
    """One number of decimals for a whole column, with four digits for its smallest value."""
    sizes = {abs(value) for value in values if value}
    if sizes and not 1e-4 <= min(sizes) <= max(sizes) < 1e12:
        return ".6g"
    if all(size == round(size) for size in sizes):
        return ".0f"
    return f".{max(1, 3 - math.floor(math.log10(min(sizes))))}f"


def display(value: Any, spec: str = "") -> str:
    """A value as people read it."""
    if value is None:
        return ABSENT
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        if not spec and isinstance(value, float):
            spec = ".0f" if 999_999.5 <= abs(value) < 1e15 else ".6g"
        text = format(value, spec)
        return text if text.strip("-+0.%") else text.lstrip("-+")  # zero has no sign
    if isinstance(value, list):
        return "[" + ", ".join(display(item, spec) for item in value) + "]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else str(value)


def _aligned(table: Table, width: int | None) -> str:
    """Columns that do not fit side by side continue below, after the key columns again."""
    from rich.cells import cell_len

    lines = [[column.heading for column in table.columns], *table.texts()]
    for place in {place for _, place in table.bold if table.starred}:
        for row, line in enumerate(lines, -1):
            line[place] += "*" if (row, place) in table.bold else " "
    columns = []
    for cells, right in zip(zip(*lines, strict=True), table.numeric(), strict=True):
        simple = (whole := "".join(cells)).isascii() and whole.isprintable()
        texts = list(cells if simple else map(visible, cells))
        length: Callable[[str], int] = len if simple else cell_len
        size = max(map(length, texts))
        texts.insert(1, "-" * min(size, width or size))
        pads = (" " * (size - length(text)) for text in texts)
        columns.append([p + t if right else t + p for t, p in zip(texts, pads, strict=True)])
    blocks = [columns[: table.keys + 1]]
    for column in columns[table.keys + 1 :]:
        if width and cell_len(_GAP.join(c[0] for c in [*blocks[-1], column])) > width:
            blocks.append(columns[: table.keys])
        blocks[-1].append(column)
    body = "\n\n".join(
        "\n".join(_GAP.join(row).rstrip() for row in zip(*block, strict=True)) for block in blocks
    )
    notes = [*table.notes, *["A star stands for bold."] * table.starred]
    parts = [visible(table.title), body, *(paragraph(note, width) for note in notes)]
    return "\n".join(filter(None, parts)) + "\n"


def paragraph(text: str, width: int | None) -> str:
    """Text that is safe to print, wrapped at spaces to fit `width`."""
    from textwrap import fill

    width = min(width or _WIDEST_PROSE, _WIDEST_PROSE)
    return fill(visible(text), width, break_long_words=False, break_on_hyphens=False)


def _csv(table: Table) -> str:
    def cell(value: Any) -> Any:
        if isinstance(value, bool | list | dict):
            return json.dumps(value, ensure_ascii=False)
        return csv_text(value) if isinstance(value, str) else value

    def line(row: Iterable[Any]) -> str:
        # The writer quotes a carriage return only when that is part of its line end.
        buffer = io.StringIO()
        csv.writer(buffer).writerow(map(cell, row))
        return buffer.getvalue().removesuffix("\r\n") + "\n"

    return "".join(map(line, [[column.name for column in table.columns], *table.rows]))


def _markdown(table: Table) -> str:
    cells = [list(map(markdown_text, texts)) for texts in table.texts()]
    for row, column in table.bold:
        cells[row][column] = f"**{cells[row][column]}**"
    rows = [
        [markdown_text(column.heading) for column in table.columns],
        ["---:" if right else ":---" for right in table.numeric()],
        *cells,
    ]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    title = [f"**{markdown_text(table.title)}**"] if table.title else []
    return "\n\n".join([*title, body, *map(markdown_text, table.notes)]) + "\n"


def _latex(table: Table) -> str:
    texts = table.texts()
    strips = [
        latex.Strip(
            heading=column.heading,
            cells=[row[place] for row in texts],
            numbers=[isinstance(row[place], int | float) for row in table.rows],
            right=right,
            bold=frozenset(row for row, other in table.bold if other == place),
            attached=column.attached,
        )
        for place, (column, right) in enumerate(zip(table.columns, table.numeric(), strict=True))
    ]
    caption = " ".join([table.title.rstrip(".") + ".", *table.notes]).lstrip(". ")
    return latex.table(strips, table.keys, caption, table.name and f"tab:{slug(table.name)}")


_RENDERERS: dict[str, Callable[[Table], str]] = {
    "csv": _csv,
    "json": lambda table: to_json(table.records()),
    "markdown": _markdown,
    "latex": _latex,
}
