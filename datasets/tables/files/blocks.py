"""Taking the tables of rules out of a file, so that none passes for the tasks or their arcs.

A block is a run of rows between empty ones. Its header, title or sheet's name tells its kind.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from itertools import chain, compress, count, groupby

from ...model.rules.rule_table import COLUMN_RULES, SETTING_RULES, Kind, Rule, marked_rule, rules_of
from ..content.cells import flag, is_time
from ..content.matrix import is_ticked, matrix_span
from ..content.pairs import pairs_on
from ..content.sheet import Sheet
from ..content.table import SheetColumn
from ..content.words import (
    LINKS,
    NAMES,
    ROBOT_DATA,
    Meaning,
    Role,
    contains,
    heads_spread,
    meaning,
    says,
    split_unit,
    time_unit,
    without,
)

_MOST_BLOCKS = 300
_TOP_ROWS = 30
TOGETHER, APART = rules_of(Kind.GROUPS)
(_STATION_NAMES,) = rules_of(Kind.STATION_NAMES)

# Each has its words in `words.toml`.
_SETTINGS = (
    *(rule.key for rule in SETTING_RULES if not (rule.is_named or rule is _STATION_NAMES)),
    *("stations", "demand", "working_time", "takt"),
)
_SETTING = re.compile(r"(\D{2,60}?)[\s:=：]*(\d.{0,30})")


class BlockKind(StrEnum):
    """But for the last two, these are also roles in `--columns`, which take a sheet's name."""

    SETUPS = auto()
    RETURN_SETUPS = auto()
    GROUPS = auto()
    SHARES = auto()
    STATION_ROBOTS = auto()
    SETTINGS = auto()
    TASK_RULES = auto()  # columns such as stations or zones, with a row for a task
    ARCS = auto()  # a precedence matrix, or pairs in cells
    EXAMPLE = auto()  # a table of tasks that shows how to fill in the next


@dataclass
class RowBlock:
    """`rows` start with the header, if there is one. `titles` end with the sheet's name."""

    kind: BlockKind
    sheet: Sheet
    rows: list[int]
    titles: list[str]

    def __str__(self) -> str:
        return self.sheet.place(self.rows[0])

    @property
    def top(self) -> list[str]:
        return self.sheet.rows[self.rows[0]]

    def columns(self, headed: bool) -> list[SheetColumn]:
        """Those that hold something."""
        rows = self.rows[headed:]
        columns = [
            SheetColumn(self.sheet, rows, at, text, meaning(text), meaning(text).role)
            for at, text in enumerate(self.top if headed else [""] * self.sheet.width)
        ]
        return [column for column in columns if any(column.cells)]


def take_blocks(
    sheet: Sheet, named: BlockKind | None, by_name: bool
) -> tuple[Sheet, list[RowBlock]]:
    """The sheet without its blocks, and those. `named` is the kind that the user gave the sheet."""
    filled = list(compress(count(), map(any, sheet.rows)))
    by_name = by_name and not any(_heads_tasks(sheet, row) for row in filled[:_TOP_ROWS])
    name = sheet.name or "" if by_name else ""
    blocks: list[RowBlock] = []
    taken: list[int] = []
    for above, rows in _titled_runs(sheet, filled, bool(named or _kind_by_name(name, []))):
        titles = [cell for row in reversed(above) for cell in sheet.rows[row] if cell]
        kind = named or _kind_by_content(sheet, rows, titles, name)
        if _is_example(sheet, rows, titles, filled):
            kind = BlockKind.EXAMPLE
        if by_name and not (kind or above) and _goes_on(sheet, rows[0], taken):
            blocks[-1].rows += rows
        elif kind := kind or _kind_by_name(name, [sheet.rows[row] for row in rows]):
            blocks.append(RowBlock(kind, sheet, rows, [*titles, sheet.name or ""]))
        else:
            continue
        taken += above + rows
    return _emptied(sheet, taken), blocks


def _goes_on(sheet: Sheet, row: int, taken: list[int]) -> bool:
    """Whether a row has numbers, and only empty rows part it from the last one taken."""
    if not taken or any(map(any, sheet.rows[taken[-1] + 1 : row])):
        return False
    return any(map(is_time, sheet.rows[row]))


def _emptied(sheet: Sheet, rows: list[int]) -> Sheet:
    if not rows:
        return sheet
    left = list(sheet.rows)
    for row in rows:
        left[row] = [""] * sheet.width
    return replace(sheet, rows=left)


def _titled_runs(
    sheet: Sheet, filled: list[int], lone_cells: bool
) -> Iterator[tuple[list[int], list[int]]]:
    """The rows of titles and the other rows of each run. A run of titles alone heads the next,
    unless `lone_cells` are known to be data."""
    if filled and filled[-1] - filled[0] < len(filled):
        runs = [filled]
    else:
        runs = [[row for _, row in run] for _, run in groupby(enumerate(filled), _offset)]
    above: list[int] = []
    for run in runs[:_MOST_BLOCKS]:
        start = next((at for at, row in enumerate(run) if not _is_title(sheet.rows[row])), None)
        if start is None and not lone_cells:
            above = run
        else:
            yield above + run[: start or 0], run[start:]
            above = []


def _is_example(sheet: Sheet, rows: list[int], titles: list[str], filled: list[int]) -> bool:
    """Whether a table of tasks is titled as an example, and another follows it."""
    if not titles or len(titles[0].split()) > 3 or not contains(titles[0], "example"):
        return False
    later = (row for row in filled[:200] if row > rows[-1])
    return _heads_tasks(sheet, rows[0]) and any(_heads_tasks(sheet, row) for row in later)


def setting_rows(sheet: Sheet, rows: list[int]) -> list[tuple[int, list[str]]]:
    """Rows with their cells. A row of labels above one of values is turned into pairs."""
    cells = [sheet.rows[row] for row in rows]
    if (
        len(rows) == 2
        and not re.search(r"\d", "".join(cells[0]))
        and is_time("".join(filter(None, cells[1]))[:1])
    ):
        return [(rows[1], list(pair)) for pair in zip(*cells, strict=True)]
    return list(zip(rows, cells, strict=True))


def setting_on(cells: list[str]) -> tuple[str, str, str] | None:
    """The setting that a row such as `Max tools: 2` gives, its label and its value."""
    filled = [cell for cell in cells if cell]
    if filled and (setting := _named_setting(*filled[:2])):
        return setting
    if filled[1:] and says(filled[0], _STATION_NAMES.key):
        return _STATION_NAMES.key, filled[0], "\n".join(filled[1:])
    units = [cell for cell in filled[2:3] if len(cell) < 10]  # and not a remark
    match = _SETTING.fullmatch(" ".join(filled[:2] + units)[:90])
    if not match:
        return None
    label = split_unit(match[1]).bare
    for key in _SETTINGS:
        if says(label, key) or (key not in ("stations", "takt") and _is_qualified(label, key)):
            return key, match[1], match[2]
    return None


def _named_setting(label: str, value: str = "") -> tuple[str, str, str] | None:
    """`Limit: risk` beside its value, or `Limit: risk = 12` in one cell."""
    if not value:
        label, _, value = map(str.strip, label.partition("="))
    marked = marked_rule(label)
    return (
        (marked[0].key, label, value) if marked and marked[0] in SETTING_RULES and value else None
    )


def _is_qualified(label: str, key: str) -> bool:
    """True of `Demand per shift` and `Tool change time`, and false of `Demand planning`."""
    if not contains(label, key):
        return False
    found = meaning(without(re.sub(r"[(\[].*", "", label), key, "period"))
    return len(found.rest) < 2 or bool(time_unit(found.rest))


def group_kind(text: str) -> Rule | None:
    """Whether a few words say "together" or "apart"."""
    found = meaning(text)
    kinds = [rule for rule in (APART, TOGETHER) if rule.role in found.groups]
    if not kinds or len(found.rest.split()) > 4:
        return None
    return APART if contains(text, "negation") else kinds[0]


def _offset(pair: tuple[int, int]) -> int:
    return pair[1] - pair[0]


def _is_title(cells: list[str]) -> bool:
    return len(cells) - cells.count("") == 1 and not (pairs_on(cells) or setting_on(cells))


def _heads_pairs(cells: list[str]) -> bool:
    """Whether a header has two columns of tasks."""
    roles = [meaning(cell).role for cell in cells if cell and not is_time(cell)]
    ends = (Role.FROM, Role.TO, *LINKS)
    tasks = sum(
        "task" in meaning(cell).groups and meaning(cell).role is Role.TASK for cell in cells
    )
    return sum(role in ends for role in roles) > 1 or tasks > 1


def _heads_tasks(sheet: Sheet, row: int) -> bool:
    """Whether a row is the header of a table of tasks and their times."""
    cells = _words_in(sheet.rows[row])
    found = list(map(meaning, cells))
    named = any(one.role in (*NAMES, *LINKS) and not one.rest for one in found)
    if not (named and any(map(_is_timed, found))):
        return False
    if sum(one.role in LINKS for one in found) == 1:
        return True
    if Role.TIME not in {one.role for one in found} and _heads_ticks(sheet, row, len(cells)):
        return False
    setups = contains(sheet.name or "", "setups")
    return not (setups and (_heads_pairs(cells) or matrix_span(sheet, row)))


def _words_in(cells: list[str]) -> list[str]:
    return [cell for cell in cells[:60] if cell and not is_time(cell)]


def _is_timed(header: Meaning) -> bool:
    of_a_model = header.role is Role.MODEL and bool(header.rest)
    return header.role is Role.TIME or header.names_a_robot or of_a_model


def _heads_ticks(sheet: Sheet, row: int, words: int) -> bool:
    """Above a matrix of ticks, tasks called T1 and T2 look like robots."""
    span = matrix_span(sheet, row)
    return bool(span and len(span[1]) + 2 > words and is_ticked(sheet, row, span))


def _kind_by_content(
    sheet: Sheet, rows: list[int], titles: list[str], name: str
) -> BlockKind | None:
    if any(_heads_tasks(sheet, row) for row in rows[:_TOP_ROWS]):
        return None
    top = sheet.rows[rows[0]]
    words, span = _words_in(top), matrix_span(sheet, rows[0])
    headed = len(words) == len(top) - top.count("")
    if any(contains(text, "setups") for text in (*titles[:2], *words, name)):
        if span or (headed and _heads_pairs(top)):
            return BlockKind.SETUPS if meaning(name).role not in LINKS else None
    elif span and is_ticked(sheet, rows[0], span):
        grouped = any(map(group_kind, (*titles[:2], *words[:1], name)))
        return BlockKind.GROUPS if grouped else BlockKind.ARCS
    if _are_bare_arcs(sheet, rows, name):
        return BlockKind.ARCS
    if _are_settings(sheet, rows, name):
        return BlockKind.SETTINGS
    return _kind_by_header(sheet, rows, titles) if headed and rows[1:] else None


def _are_bare_arcs(sheet: Sheet, rows: list[int], name: str) -> bool:
    paired = not _kind_by_name(name, []) and _are_pairs(sheet, rows)
    return paired or _is_ticked_square(sheet, rows)


def _are_settings(sheet: Sheet, rows: list[int], name: str) -> bool:
    if not name:
        return False
    found = (setting_on(cells) for _, cells in setting_rows(sheet, rows[:_TOP_ROWS]))
    keys = {setting[0] for setting in found if setting}
    return bool(keys) and (any(r.key in keys for r in SETTING_RULES) or contains(name, "settings"))


def _kind_by_header(sheet: Sheet, rows: list[int], titles: list[str]) -> BlockKind | None:
    headers = list(filter(None, sheet.rows[rows[0]]))
    found = list(map(meaning, headers))
    words, roles = set().union(*(one.groups for one in found)), {one.role for one in found}
    if len(found) < 2 or "time" in words or roles.intersection(LINKS):
        return None
    if any(map(_says_only_a_group, [*titles[:1], *sheet.rows[rows[0]], *sheet.rows[rows[1]]])):
        return BlockKind.GROUPS
    if found[0].role in NAMES and all(map(_heads_a_rule, headers[1:])):
        return BlockKind.TASK_RULES
    if "task" in words or roles.intersection(ROBOT_DATA[:2]):
        return None
    if _are_station_robots(sheet, rows, words, len(found)):
        return BlockKind.STATION_ROBOTS
    return BlockKind.SHARES if words >= {"model", "share"} and "robot" not in words else None


def _says_only_a_group(text: str) -> bool:
    return bool(group_kind(text)) and not meaning(text).rest


def _heads_a_rule(header: str) -> bool:
    return heads_spread(header) or any(rule.role in meaning(header).groups for rule in COLUMN_RULES)


def _are_station_robots(sheet: Sheet, rows: list[int], words: set[str], columns: int) -> bool:
    """Stations beside a column of robots, or beside several of ticks."""
    if "station" not in words or "count" in words:
        return False
    ticks = {cell for row in rows[1:] for cell in sheet.rows[row][1:]}
    return bool(words & {"robot", "resource"}) or (columns > 2 and None not in map(flag, ticks))


def _kind_by_name(name: str, rows: list[list[str]]) -> BlockKind | None:
    """With no `rows`, whether the name alone tells of a rule."""
    if not name:
        return None
    if group_kind(name) or says(name, "groups"):
        told = not rows or any(map(group_kind, chain([name], *rows)))
        return BlockKind.GROUPS if told else None
    widths = {len(row) - row.count("") for row in rows}
    if contains(name, "setups") and min(widths, default=0) > 2:
        return BlockKind.SETUPS
    paired = widths <= {2} or len(rows) == 2
    return BlockKind.SHARES if paired and _are_shares(name, rows) else None


def _are_shares(name: str, rows: list[list[str]]) -> bool:
    if not (rows and meaning(name).groups & {"model", "share"}):
        return False
    robots = any(meaning(cell).role in (Role.ROBOT, *ROBOT_DATA[:2]) for cell in rows[0])
    return not robots and sum(is_time(cell.rstrip("% ")) for cell in chain(*rows)) > 1


def _is_ticked_square(sheet: Sheet, rows: list[int]) -> bool:
    if not 3 < len(rows) <= sheet.width:
        return False
    cells = [[cell for cell in sheet.rows[row] if cell] for row in rows]
    return all(len(row) == len(rows) and {"0", "1"}.issuperset(row) for row in cells)


def _are_pairs(sheet: Sheet, rows: list[int]) -> bool:
    found = [pairs_on(sheet.rows[row]) for row in rows[:_TOP_ROWS]]
    return sum(map(len, found)) > 1 and 5 * sum(map(bool, found[1:])) >= 4 * len(found[1:])
