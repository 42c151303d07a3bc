"""Taking the tables of rules out of a file, so that none passes for the tasks or their arcs.

A block is a run of rows between empty ones. Its header, title or sheet's name tells its kind.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from itertools import compress, count, groupby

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
    Role,
    contains,
    meaning,
    says,
    split_unit,
    time_unit,
    without,
)

_MOST_BLOCKS = 300
_TOP_ROWS = 30
TOGETHER, APART = rules_of(Kind.GROUPS)

# Each has its words in `words.toml`.
_SETTINGS = (
    *(rule.key for rule in SETTING_RULES if not rule.is_named),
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
        if titles and _is_example(sheet, rows, titles[0], filled):
            kind = BlockKind.EXAMPLE
        going_on = bool(blocks) and taken[-1] == filled[filled.index(rows[0]) - 1] and not above
        if not kind and going_on and by_name and any(map(is_time, sheet.rows[rows[0]])):
            blocks[-1].rows += rows
        elif kind := kind or _kind_by_name(name, [sheet.rows[row] for row in rows]):
            blocks.append(RowBlock(kind, sheet, rows, [*titles, sheet.name or ""]))
        else:
            continue
        taken += above + rows
    if not blocks:
        return sheet, []
    left = list(sheet.rows)
    for row in taken:
        left[row] = [""] * sheet.width
    return replace(sheet, rows=left), blocks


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


def _is_example(sheet: Sheet, rows: list[int], title: str, filled: list[int]) -> bool:
    """Whether a table of tasks is titled as an example, and another follows it."""
    if len(title.split()) > 3 or not contains(title, "example"):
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
    cells = [cell for cell in sheet.rows[row][:60] if cell and not is_time(cell)]
    found = [meaning(cell) for cell in cells]
    timed = any(
        f.role is Role.TIME or f.names_a_robot or f.role is Role.MODEL and f.rest for f in found
    )
    if not timed or not any(f.role in (*NAMES, *LINKS) and not f.rest for f in found):
        return False
    linked = sum(f.role in LINKS for f in found) == 1
    if not linked and not any(f.role is Role.TIME for f in found):
        span = matrix_span(sheet, row)  # tasks called T1 and T2 look like robots
        if span and len(span[1]) + 2 > len(cells) and is_ticked(sheet, row, span):
            return False
    setups = contains(sheet.name or "", "setups")
    return linked or not (setups and (_heads_pairs(cells) or matrix_span(sheet, row)))


def _kind_by_content(
    sheet: Sheet, rows: list[int], titles: list[str], name: str
) -> BlockKind | None:
    top = sheet.rows[rows[0]]
    if any(_heads_tasks(sheet, row) for row in rows[:_TOP_ROWS]):
        return None
    words = [cell for cell in top[:60] if cell and not is_time(cell)]
    setups = any(contains(text, "setups") for text in (*titles[:2], *words, name))
    span = matrix_span(sheet, rows[0])
    if span and not setups:
        other = any(group_kind(text) for text in (*titles[:2], *words[:1], name))
        if is_ticked(sheet, rows[0], span):
            return BlockKind.GROUPS if other else BlockKind.ARCS
    worded = len(words) == len(top) - top.count("")
    if setups and (span or (worded and _heads_pairs(top))):
        return BlockKind.SETUPS if meaning(name).role not in LINKS else None
    if _is_ticked_square(sheet, rows) or (not _kind_by_name(name, []) and _are_pairs(sheet, rows)):
        return BlockKind.ARCS
    if name and _are_settings(sheet, rows, name):
        return BlockKind.SETTINGS
    return _kind_by_header(sheet, rows, titles) if worded and rows[1:] else None


def _are_settings(sheet: Sheet, rows: list[int], name: str) -> bool:
    found = (setting_on(cells) for _, cells in setting_rows(sheet, rows[:_TOP_ROWS]))
    keys = {setting[0] for setting in found if setting}
    return bool(keys) and (any(r.key in keys for r in SETTING_RULES) or contains(name, "settings"))


def _kind_by_header(sheet: Sheet, rows: list[int], titles: list[str]) -> BlockKind | None:
    found = [meaning(cell) for cell in sheet.rows[rows[0]] if cell]
    groups = {group for one in found for group in one.groups}
    if len(found) < 2 or "time" in groups or any(one.role in LINKS for one in found):
        return None
    texts = [*titles[:1], *sheet.rows[rows[0]], *sheet.rows[rows[1]]]
    if any(group_kind(text) and not meaning(text).rest for text in texts):
        return BlockKind.GROUPS
    roles = {rule.role for rule in COLUMN_RULES}
    if found[0].role in NAMES and all(one.groups & roles for one in found[1:]):
        return BlockKind.TASK_RULES
    if "task" in groups or any(one.role in ROBOT_DATA[:2] for one in found):
        return None
    ticks = {cell for row in rows[1:] for cell in sheet.rows[row][1:]}
    robots = groups & {"robot", "resource"} or (found[2:] and None not in map(flag, ticks))
    if "station" in groups and robots and "count" not in groups:
        return BlockKind.STATION_ROBOTS
    shared = "model" in groups and "share" in groups and "robot" not in groups
    return BlockKind.SHARES if shared else None


def _kind_by_name(name: str, rows: list[list[str]]) -> BlockKind | None:
    """With no `rows`, whether the name alone tells of a rule."""
    if not name:
        return None
    if group_kind(name) or says(name, "groups"):
        kinds = group_kind(name) or not rows or any(any(map(group_kind, row)) for row in rows)
        return BlockKind.GROUPS if kinds else None
    if contains(name, "setups") and rows and all(len(row) - row.count("") > 2 for row in rows):
        return BlockKind.SETUPS
    listed = all(len(row) - row.count("") == 2 for row in rows) or len(rows) == 2
    if listed and meaning(name).groups & {"model", "share"}:
        weights = sum(is_time(cell.rstrip("% ")) for row in rows for cell in row)
        robots = any(
            meaning(cell).role in (Role.ROBOT, *ROBOT_DATA[:2]) for row in rows[:1] for cell in row
        )
        return BlockKind.SHARES if weights > 1 and not robots else None
    return None


def _is_ticked_square(sheet: Sheet, rows: list[int]) -> bool:
    if not 3 < len(rows) <= sheet.width:
        return False
    cells = [[cell for cell in sheet.rows[row] if cell] for row in rows]
    return all(len(row) == len(rows) and {"0", "1"}.issuperset(row) for row in cells)


def _are_pairs(sheet: Sheet, rows: list[int]) -> bool:
    found = [pairs_on(sheet.rows[row]) for row in rows[:_TOP_ROWS]]
    return sum(map(len, found)) > 1 and 5 * sum(map(bool, found[1:])) >= 4 * len(found[1:])
