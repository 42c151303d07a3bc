"""Writing a query's result. CSV and JSON are made a few rows at a time, to save memory."""

import sys
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ...datasets.model.errors import InputError
from ...datasets.text.files import replacing
from .tables import Table

_ROWS_AT_ONCE = 4096


def format_of(path: Path | None) -> str:
    """The format that a file's name asks for."""
    suffix = path.suffix.lower().removeprefix(".") if path else ""
    return suffix if suffix in ("csv", "json", "parquet") else "table"


def export(rows: pa.Table, format: str, path: Path | None, width: int | None = None) -> None:
    """Write rows to a file, or else to standard output."""
    if path is None:
        sys.stdout.writelines(_pieces(rows, format, width))
        return
    with replacing(path) as file:
        if format == "parquet":
            pq.write_table(rows, file, compression="zstd")
        else:
            file.writelines(piece.encode() for piece in _pieces(rows, format, width))


def _pieces(rows: pa.Table, format: str, width: int | None) -> Iterator[str]:
    rows = _with_intervals_as_text(rows)
    if format not in ("csv", "json") or rows.num_rows <= _ROWS_AT_ONCE:
        yield _table(rows).render(format, width)
        return
    # The whole is one piece's text, with the other pieces' rows after its own.
    if format == "csv":
        opening, between, closing = Table(rows.column_names, []).render("csv"), "", ""
    else:
        opening, between, closing = "[\n", ",\n", "\n]\n"
    for start in range(0, rows.num_rows, _ROWS_AT_ONCE):
        text = _table(rows.slice(start, _ROWS_AT_ONCE)).render(format)
        yield (between if start else opening) + text.removeprefix(opening).removesuffix(closing)
    yield closing


def _table(rows: pa.Table) -> Table:
    try:
        return Table.from_arrow(rows)
    except OverflowError:
        raise InputError("the result has a date beyond the year 9999; cast it to text") from None


def _with_intervals_as_text(rows: pa.Table) -> pa.Table:
    """A difference of two times would otherwise print as a list of three numbers."""
    for place, field in enumerate(rows.schema):
        if pa.types.is_interval(field.type):
            texts = [span and _interval_text(span) for span in rows[place].to_pylist()]
            rows = rows.set_column(place, field.name, pa.array(texts, pa.string()))
    return rows


def _interval_text(span: pa.MonthDayNano) -> str:
    rest = timedelta(days=span.days, microseconds=span.nanoseconds // 1000)
    text = f"-{-rest}" if rest.days < 0 else str(rest)
    return f"{span.months} months, {text}" if span.months else text
