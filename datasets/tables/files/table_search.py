"""Finding the tables on a sheet, among titles and notes, above or beside one another."""

from collections import Counter
from itertools import accumulate, compress, count, dropwhile, pairwise
from string import digits

from ...model.errors import InputError
from ..content.cells import is_cannot, is_dash, is_time
from ..content.sheet import Sheet
from ..content.table import SheetColumn, SheetTable
from ..content.words import (
    LINKS,
    NAMES,
    ROBOT_DATA,
    Meaning,
    Role,
    fold,
    header_meanings,
    meaning,
    says,
    split_unit,
    time_unit,
)

_TOP_ROWS = 60
_LARGEST_TURNED = 200  # rows of a sheet whose tasks run across it


def tables_on(sheet: Sheet, chosen: set[str]) -> list[SheetTable]:
    """The tables under known headers, or else the likeliest one."""
    return find_tables(sheet, chosen) or list(filter(None, [_likely_table(sheet)]))


def find_tables(sheet: Sheet, chosen: set[str]) -> list[SheetTable]:
    """The tables under headers that we know, or that hold the folded words in `chosen`."""
    tables = [table for span in _panels(sheet, chosen) for table in _stacked(sheet, span, chosen)]
    if len(sheet.rows) > _LARGEST_TURNED or any(
        t.having(*LINKS, Role.TIME, Role.TO, Role.POWER) for t in tables
    ):
        return tables
    turned = _stacked(sheet.transposed(), range(len(sheet.rows)), chosen)
    telling = (*LINKS, Role.TIME, *(() if tables else ROBOT_DATA))
    headers = [column.meaning for table in turned for column in table.having(*telling)]
    return turned if any(not found.rest for found in headers) else tables


def _likely_table(sheet: Sheet) -> SheetTable | None:
    """The table on a sheet with no header that we know: under its widest row of words, if any."""
    span = range(sheet.width)
    filled = [row for row, cells in enumerate(sheet.rows) if _count(cells) > 1]
    if not filled:
        return _list_of_times(sheet)
    widest = max(_count(sheet.rows[row]) for row in filled[:_TOP_ROWS])
    top = [row for row in filled[:_TOP_ROWS] if 2 * _count(sheet.rows[row]) > widest]
    first = next((row for row in top if any(map(is_time, sheet.rows[row]))), None)
    worded = [row for row in top if first is None or row < first]
    header = max(worded, key=lambda row: _count(sheet.rows[row]), default=None)
    rows = []
    if header is None:  # a first task has no predecessor, and may have only its time
        rows = _filled(sheet, span, 0)
        rows = list(dropwhile(lambda r: r < top[0] and not any(map(is_time, sheet.rows[r])), rows))
    return _table(sheet, span, header, rows or _filled(sheet, span, (header or 0) + 1), 0)


def _list_of_times(sheet: Sheet) -> SheetTable | None:
    """Numbers in one column, under `Time` or no header."""
    span = range(sheet.width)
    rows = _filled(sheet, span, 0)
    timed = list(dropwhile(lambda row: not any(map(is_time, sheet.rows[row])), rows))
    above = {row: meaning("".join(sheet.rows[row])) for row in rows[: len(rows) - len(timed)]}
    header = max((row for row, found in above.items() if "time" in found.groups), default=None)
    if header is None and any(found.groups and not found.rest for found in above.values()):
        return None  # as under `Station`
    table = _table(sheet, span, header, timed, 0)
    return table if table and timed[1:] and table.columns[-1].is_numeric else None


def _count(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _filled(sheet: Sheet, span: range, start: int, end: int | None = None) -> list[int]:
    if len(span) == sheet.width:
        return list(compress(count(start), map(any, sheet.rows[start:end])))
    rows = enumerate(sheet.rows[start:end], start)
    return [row for row, cells in rows if any(cells[span.start : span.stop])]


def _is_header(cells: list[str], chosen: set[str], first: bool, settled: bool) -> bool:
    """Numbers may name robots in a header, but not once a table is `settled` under another."""
    if _count(cells) < 2 or (settled and any(map(is_time, cells))):
        return False
    if chosen and len(chosen.intersection(map(fold, cells))) >= min(2, len(chosen)):
        return True
    numbers = [cell for cell in cells if is_time(cell)]
    meanings = header_meanings([cell for cell in cells if cell and not is_time(cell)])
    plain = {found.role for found in meanings if not found.rest}
    if not first and not _opens_another_table(cells, plain):
        return False
    if not numbers:
        return _heads_a_table(meanings, plain)
    counted = first and len(numbers) > 1 and _counts_up(numbers) and cells.index("1") > 0
    return not plain.isdisjoint(NAMES) and (counted or not plain.isdisjoint(LINKS))


def _heads_a_table(meanings: list[Meaning], plain: set[str]) -> bool:
    """Whether words head tasks, arcs or robots. `plain` are the roles with no unknown word."""
    roles = {found.role for found in meanings}
    named, linked = plain.intersection(NAMES), plain.intersection(LINKS)
    models = sum(found.role is Role.MODEL and bool(found.rest) for found in meanings)
    if named and (models > 1 or roles & {*LINKS, Role.TIME, Role.ROBOT, Role.STATISTIC}):
        return True
    if len(linked) > 1 or (linked and roles & {Role.TIME, Role.ROBOT}):
        return True
    arcs = Role.FROM in plain and plain & {Role.TO, Role.AFTER}
    robots = plain.intersection(ROBOT_DATA) and (named or Role.ROBOT in plain)
    return bool(arcs or robots or Role.POWER in plain)


def _heads_times(cells: list[str], below: list[str]) -> bool:
    """`Time` above a number is a header, whatever words stand beside it."""
    if _count(cells) < 2 or any(map(is_time, cells)) or any(map(is_cannot, filter(None, cells))):
        return False
    timed = (meaning(cell) for cell, under in zip(cells, below, strict=True) if is_time(under))
    return any(found.role is Role.TIME and not found.rest for found in timed)


def _repeats(cells: list[str], header: list[str]) -> bool:
    """As on each printed page, or as `Station 2, Time` under the tasks of `Station 1, Time`."""
    return cells[1:] == header[1:] and cells[0].rstrip(digits) == header[0].rstrip(digits)


def _opens_another_table(cells: list[str], plain: set[str]) -> bool:
    """A task that no robot on its row can do has no numbers either, and must not end its table."""
    filled = [cell for cell in cells if cell]
    if any(map(is_cannot, filled[1:])):
        return False
    return not plain.isdisjoint((*LINKS, Role.TIME)) or not meaning(filled[0]).rest


def _counts_up(cells: list[str]) -> bool:
    return cells == [str(number) for number in range(1, len(cells) + 1)]


def _panels(sheet: Sheet, chosen: set[str]) -> list[range]:
    """Split the sheet at each empty column that has a whole table on either side."""
    used = list(map(any, sheet.columns))
    gaps = [column for column in range(1, sheet.width) if used[column] and not used[column - 1]]
    edges = [sheet.width]
    for gap in reversed(gaps[:_TOP_ROWS]):
        if all(_stands_alone(sheet, s, chosen) for s in (range(gap, edges[-1]), range(gap))):
            edges.append(gap)
    return [range(start, end) for start, end in pairwise([0, *reversed(edges)])]


def _stands_alone(sheet: Sheet, span: range, chosen: set[str]) -> bool:
    for table in _stacked(sheet, span, chosen, _TOP_ROWS):
        links = [cell for column in table.having(*LINKS) for cell in column.cells]
        if table.having(*NAMES) or not (any(map(is_dash, links)) or table.having(Role.TIME)):
            return True
    return False


def _stacked(
    sheet: Sheet, span: range, chosen: set[str], end: int | None = None
) -> list[SheetTable]:
    """The tables in some columns. A header that repeats starts none."""
    blocks: list[tuple[int, list[int]]] = []
    header: list[str] = []
    first = True  # no table of tasks or arcs is open, whose rows might pass for headers
    for seen, row in enumerate(_filled(sheet, span, 0, end)):
        cells = sheet.rows[row][span.start : span.stop]
        if header and cells[-1] == header[-1] and _repeats(cells, header):
            continue
        if seen >= _TOP_ROWS and blocks and any(map(str.isdecimal, cells)):  # the usual row
            blocks[-1][1].append(row)
            continue
        settled = seen >= _TOP_ROWS or bool(blocks and len(blocks[-1][1]) > 2)
        below = sheet.rows[min(row + 1, len(sheet.rows) - 1)][span.start : span.stop]
        headed = (blocks or seen < 10 * _TOP_ROWS) and _is_header(cells, chosen, first, settled)
        free = seen < _TOP_ROWS and (not blocks or blocks[-1][1])  # and no second row of a header
        if headed or (free and _heads_times(cells, below)):
            blocks.append((row, []))
            header, roles = cells, {meaning(cell).role for cell in cells[:60]}
            first = roles.isdisjoint((Role.TASK, Role.FROM, *LINKS))
        elif blocks:
            blocks[-1][1].append(row)
    tables, top = [], 0
    for row, rows in blocks:
        if table := _table(sheet, span, row, rows, top):
            tables.append(table)
            top = rows[-1] + 1 if len(rows) > 2 else top
    return tables


def _table(
    sheet: Sheet, span: range, header: int | None, rows: list[int], top: int
) -> SheetTable | None:
    def part(row: int) -> list[str]:
        return sheet.rows[row][span.start : span.stop]

    headers = [""] * len(span) if header is None else part(header)
    if header is not None:
        if header > 0:
            headers = _with_row_above(part(header - 1), headers)
        while rows and (joined := _with_row_below(headers, part(rows[0]))):
            headers, rows = joined, rows[1:]
    if not rows:
        return None
    columns = [
        SheetColumn(sheet, rows, index, text, found, found.role)
        for index, text, found in zip(span, headers, header_meanings(headers), strict=True)
    ]
    columns = [column for column in columns if column.header or any(column.cells)]
    titles = [part(row) for row in range(top, rows[0] if header is None else header)]
    return SheetTable(sheet, header, columns, rows, titles)


def _spread(cells: list[str]) -> list[str]:
    """A header merged over several columns is stored in the first."""
    return list(accumulate(cells, lambda left, cell: cell or left, initial=""))[1:]


def _with_row_above(above: list[str], headers: list[str]) -> list[str]:
    """Tell equal headers apart by their groups, and fill gaps from a header two rows high."""
    uses = Counter(headers)
    return [
        f"{group} {text}".strip()
        if text and (uses[text] > 1 or _is_under_models(group, text))
        else text or (own if meaning(own).role in LINKS else "")
        for own, group, text in zip(above, _spread(above), headers, strict=True)
    ]


def _is_under_models(group: str, header: str) -> bool:
    above, unknown = meaning(group), meaning(header).role in (Role.UNKNOWN, Role.FROM)  # `Van`
    return above.role is Role.MODEL and not above.rest and unknown


def _with_row_below(headers: list[str], below: list[str]) -> list[str] | None:
    """The headers with a second row of units or of robots' names; None if that row is data."""
    numbers = [cell for cell in below if is_time(cell)]
    if not numbers and any(time_unit(c) or c.strip("()[]") in ("W", "kW") for c in below[1:]):
        return list(map(_with_unit, headers, below))
    pairs = list(zip(headers, below, strict=True))
    if (
        not _counts_up(numbers)
        or any(cell for text, cell in pairs if meaning(text).role in NAMES)
        or not any(cell and not text for text, cell in pairs[1:])
        or _count(below) < 2
        or any(says(cell, "total") for cell in below)
    ):
        return None
    return [
        f"{group} {cell}".strip() if cell else text
        for group, (text, cell) in zip(_spread(headers), pairs, strict=True)
    ]


def _with_unit(header: str, cell: str) -> str:
    word = cell.strip("()[]")
    stated, unit = split_unit(header), time_unit(word)
    if unit and stated.unit and stated.sure:
        if unit != stated.unit:
            raise InputError(f"the header {header!r} has the unit {cell!r} under it; keep one unit")
        return header
    return f"{header} ({word})" if unit or word in ("W", "kW") else header
