"""A table of results in a CSV file of any usual dialect."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from unicodedata import normalize

from ..datasets.model.errors import InputError
from ..datasets.text.charsets import read_text
from ..datasets.text.formulas import from_csv_text
from ..datasets.text.numerals import AMBIGUOUS_COMMA, FIRST_GROUP, parse_number, shown
from .output.wording import listed

Line = tuple[int, list[str]]  # its number, and its cells

# 1,234 alone could be either; any other comma between digits shows how the file writes numbers.
_DECIMAL_COMMA = re.compile(rf"[-+−]?(?!{AMBIGUOUS_COMMA}$)[\d.\s]+,\d+([eE][-+]?\d+)?")
_POINT_GROUPS = re.compile(rf"[-+]?{FIRST_GROUP}(\.\d{{3}})+,\d+")
_COMMA_GROUPS = re.compile(rf"[-+]?{FIRST_GROUP}(,\d{{3}})+\.\d+")
_SPACED_GROUP = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_NO_VALUE = re.compile(r"|[-–—]|[-+]?(nan|inf|infinity)|#?n/?a|null|none", re.IGNORECASE)
_LARGEST = 1e100  # so that no sum or square overflows
_TITLE_ROWS = 20


def read_table(
    path: str | Path,
    lacking: Callable[[Sequence[str]], list[str]],
    advice: str,
    single: Iterable[str],
) -> tuple[list[str], list[Line]]:
    """The header and the rows below it. The separator is the one that finds a header.

    `lacking` gives the columns that a row, in lower case, lacks to be the header. Those in
    `single` may not come twice.
    """
    if Path(path).suffix.lower() in (".xlsx", ".xls", ".ods", ".parquet"):
        raise InputError(f"{path}: save the results as a CSV file")
    text = read_text(path)
    closest: list[str] = []
    for separator in ",;\t| ":
        rows = _rows(text, separator, path)
        for _, (_, cells) in zip(range(_TITLE_ROWS), rows, strict=False):
            header = [cell.casefold() for cell in cells]
            if not (absent := lacking(header)):
                if repeated := [name for name in single if header.count(name) > 1]:
                    raise InputError(f"{path} has two columns named {repeated[0]}")
                if not (body := list(_body(rows, header, path))):
                    raise InputError(f"{path} has a header but no results")
                return cells, body
            if (-len(absent), separator == ",") > (-len(lacking(closest)), bool(closest)):
                closest = header
    found = f"found {listed(map(shown, closest), 12)}" if closest else "found no header"
    raise InputError(f"{path} has no column {' or '.join(lacking(closest))}; {found}. {advice}")


def has_decimal_commas(cells: Iterable[str]) -> bool:
    return any(map(_DECIMAL_COMMA.fullmatch, cells))


def number_in(text: str, place: str, comma: bool) -> float | None:
    """A cell's number, or None for a dash and the like. `comma` is for decimal commas."""
    if _NO_VALUE.fullmatch(text):
        return None
    text = _SPACED_GROUP.sub("", normalize("NFKC", text).replace("−", "-"))
    if comma and "." in text and not _POINT_GROUPS.fullmatch(text):
        raise InputError(f"{place}: {shown(text)} has a point, but other values a decimal comma")
    if comma:
        text = text.replace(".", "").replace(",", ".")
    value = parse_number(text.replace(",", "") if _COMMA_GROUPS.fullmatch(text) else text, place)
    if abs(value) > _LARGEST:
        raise InputError(f"{place}: {text} is too large; leave the value of a failed run empty")
    return value


def _rows(text: str, separator: str, path: str | Path) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None


def _body(rows: Iterator[Line], header: list[str], path: str | Path) -> Iterator[Line]:
    width = max(number for number, name in enumerate(header, 1) if name)
    for line, cells in rows:
        if cells[0].startswith("#") and not any(cells[1:]):
            continue
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"{path}, line {line}: found {len(cells)} cells under a header of {width}. "
                "Put quotes around a cell that holds the separator"
            )
        # Files that were joined end to end repeat their header.
        if cells[0].casefold() != header[0] or [cell.casefold() for cell in cells] != header:
            yield line, list(map(from_csv_text, cells))
