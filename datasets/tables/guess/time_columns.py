"""Deciding which columns hold times.

Several columns of numbers may be robots, product models, readings of a stopwatch or the parts of
one time. Each gives another line, so what neither the headers nor the cells settle is asked.
"""

import math
import re
from collections import Counter
from collections.abc import Callable
from itertools import chain, pairwise
from statistics import fmean, median, median_high
from typing import NamedTuple

from ..content.cells import is_cannot
from ..content.labels import robot_in
from ..content.notes import Check, accounted_for
from ..content.table import Answer, Question, SheetColumn, SheetTable, listed, references
from ..content.words import (
    ROBOT_DATA,
    TIMES,
    Role,
    contains,
    fold,
    heads_spread,
    meaning,
    split_unit,
)
from .units import without_conversions

_WIDEST_RATIO = 4  # between the usual times of two robots


class _Candidates(NamedTuple):
    """Columns by what their headers say. `others` are all numeric ones beside the first two."""

    robots: list[SheetColumn]
    timed: list[SheetColumn]
    others: list[SheetColumn]
    unsure: list[SheetColumn]
    summaries: list[SheetColumn]

    @classmethod
    def of(cls, table: SheetTable, free: list[SheetColumn]) -> "_Candidates":
        robots = [c for c in free if c.meaning.names_a_robot and _may_hold_times(c)]
        timed = [c for c in free if c.role is Role.TIME and _may_hold_times(c)]
        if any(not column.meaning.rest for column in timed):
            # Beside the time may stand the cycle time on every row, or the number of a worker.
            varying = [column for column in timed if len(column.distinct - {""}) > 1]
            timed = varying if len(varying) == 1 else timed
            robots = [column for column in robots if not column.counts_up]
        others = [column for column in free if column.is_numeric and column not in robots + timed]
        unsure = [c for c in table.having(Role.UNKNOWN, Role.ROBOT) if c in others]
        unsure = [column for column in unsure if not _is_no_time(column, table)]
        return cls(robots, timed, others, unsure, [c for c in others if c.role is Role.STATISTIC])

    @property
    def means(self) -> list[SheetColumn]:
        return [column for column in self.summaries if "mean" in column.meaning.groups]


def choose_times(
    table: SheetTable, free: list[SheetColumn], robots: set[str], notes: list[str]
) -> list[SheetColumn]:
    """The columns of times, among those with no other role. `robots` are names from elsewhere."""
    if chosen := [column for column in free if column.chosen and column.role in TIMES]:
        return chosen
    found = _Candidates.of(table, without_conversions([c for c in free if not c.chosen]))
    times = _whole_of_parts(table, found) or _one_time(table, found)
    times = times or _several_times(table, found, robots, notes)
    told = {*times, *accounted_for(notes)}
    if left := [c for c in found.others if c not in told and _is_missed(c, times, found.unsure)]:
        text = "were not read as times; --columns time=... names the columns that are"
        notes.append(Check(f"the numbers in {listed(left, 5)} {text}.", *left))
    return sorted(times, key=lambda column: column.index)


def _whole_of_parts(table: SheetTable, found: _Candidates) -> list[SheetColumn]:
    """Beside `Walk` or `NVA`, no other column is the whole time, unless it says so or adds up."""
    robots = [c for c in found.robots if c.meaning.rest or "brand" in c.meaning.groups]
    known = found.robots + found.timed + found.unsure
    parts = {c: _part(c, found) for c in known + found.others if c not in robots}
    terms = known + [column for column in parts if parts[column] and column not in known]
    beside = "other_part" in parts.values()
    if robots[1:] or (sum(map(_is_called_robot, known)) > 1 and not beside):
        return []
    wholes = [column for column in found.timed if not (column.meaning.rest or parts[column])]
    for whole in found.summaries + wholes:
        if _is_derived(whole, terms, summaries=(sum,), distinct=2):
            return [whole]
    units = [split_unit(column.header)[:2] for column in found.timed]
    if units == [("", "min"), ("", "s")] or (beside and terms[1:] and not wholes):
        raise _ask(table, terms, found, "parts")
    return []


def _part(column: SheetColumn, found: _Candidates) -> str | None:
    """Whether a header names the work itself or another part of a time. `Load (kg)` is neither,
    nor is `Machine` beside a column that says "time"."""
    groups, main = column.meaning.groups, contains(column.header, "main_part")
    untimed = found.timed and "resource" in groups and not ("time" in groups or _has_unit(column))
    if untimed or "%" in column.header or (groups & {"other", *ROBOT_DATA} and not main):
        return None
    return "other_part" if contains(column.header, "other_part") else "main_part" if main else None


def _one_time(table: SheetTable, found: _Candidates) -> list[SheetColumn]:
    """The time of a manual line, if the headers show one."""
    robots, timed, _, unsure, summaries = found
    if means := found.means:
        summaries = [c for c in summaries if c in means or contains(c.header, "standard")]
    if len(timed) == 1 and not robots:
        return _manual(table, timed[0], found)
    if timed and not all(column.meaning.rest for column in timed):
        raise _ask_which(table, found)
    if robots or timed:
        return []
    # `Average time` is the time, unless there are several columns for it to be the average of.
    if len(summaries) == 1 and len(unsure) <= ("time" in summaries[0].meaning.groups):
        return _manual(table, summaries[0], found)
    if len(means) == len(unsure) == 1 and _may_be_deviation(unsure[0], means[0]):
        return means
    if means and len(unsure) == 1:
        raise _ask_which(table, found._replace(timed=means + unsure))
    return []


def _ask_which(table: SheetTable, found: _Candidates) -> Question:
    """The question of which of some columns is the time."""
    timed = sorted(found.timed, key=lambda column: not contains(column.header, "standard"))
    robots = [column for column in found.robots if column.is_numeric]
    answers: list[Answer] = [{"time": [column]} for column in timed[:3]]
    answers.insert(0 if any(map(_is_called_robot, robots)) else 3, {"robots": robots})
    answers += [{kind: found.timed} for kind in ("parts", "readings") if timed[1:]]
    return table.ask(f"{listed(found.timed + robots)} could each be the time", *answers)


def _is_called_robot(column: SheetColumn) -> bool:
    return column.role is Role.ROBOT and not re.fullmatch(r"[mt] \d+", column.meaning.rest)


def _several_times(
    table: SheetTable, found: _Candidates, named: set[str], notes: list[str]
) -> list[SheetColumn]:
    """The robots' columns, or the mean of some readings."""
    sure, means = found.robots + found.timed, found.means
    if not sure + found.unsure and means[1:] and all("brand" in c.meaning.groups for c in means):
        return means
    if not (times := _robots(table, sure, found)):
        stems = Counter(map(_stem, found.others))
        series = [column for column in found.others if stems[_stem(column)] > 1]
        raise _ask(table, series or found.others, found)
    if times[1:] and not _are_surely_robots(table, times, named):
        numbered = len(times) > 2 and len(set(map(_stem, times))) == 1
        if numbered and len(means) == 1 and _is_derived(means[0], times, 0.05):
            text = f"{listed(times, 5)} were taken for readings of {means[0]}."
            notes.append(Check(text, *times))
            return means
        raise _ask(table, times, found)
    if unsure := [column for column in times if not _is_called_robot(column)]:
        other = f'. If they are something else, give --columns "ignore={references(unsure)}"'
        read = f"a robot's times{other}" if times[1:] else "the times"
        notes.append(Check(f"the numbers in {listed(unsure, 5)} were read as {read}."))
    return times


def _are_surely_robots(table: SheetTable, columns: list[SheetColumn], named: set[str]) -> bool:
    """`Atlas`, `Time B` and `M2` need a sign: a title, a price, or a cell that says "cannot"."""
    if _are_called_readings(table, columns):
        return all(column.meaning.groups & {"robot", "resource"} for column in columns)
    titles = map(meaning, (*chain(*table.titles[-2:]), table.sheet.name or ""))
    labels = (next(filter(None, table.sheet.rows[row])) for row in table.rows[:3] + table.rows[-4:])
    return (
        any(_is_called_robot(c) or contains(c.header, "robot_kinds") for c in columns)
        or any("robot" in title.groups and not title.rest for title in titles)
        or any(found.role in ROBOT_DATA[:2] and not found.rest for found in map(meaning, labels))
        or any(robot_in(c.header, list(named), whole=True) is not None for c in columns[:5])
        or any(cell.lower() in ("inf", "∞") for column in columns for cell in column.distinct)
    )


def _are_called_readings(table: SheetTable, columns: list[SheetColumn]) -> bool:
    above = [cell for cells in table.titles[-1:] for cell in cells[1:]]
    return any(contains(text, "readings") for text in (*above, *(c.header for c in columns[:9])))


def _ask(
    table: SheetTable, columns: list[SheetColumn], found: _Candidates, likeliest: str = ""
) -> Question:
    """The question of what some columns are, with every way to read them."""
    columns = sorted(columns, key=lambda column: column.index)
    if not columns[1:]:
        return table.ask("no column is headed as times", {"time": columns})
    sizes = [column.median for column in columns if column.median > 0] or [1]
    numbered = all(re.search(r"\d", column.header) for column in columns)
    if _are_called_readings(table, columns) or (
        numbered and columns[2:] and max(sizes) < 1.5 * min(sizes)
    ):
        likeliest = likeliest or "readings"
    likeliest = likeliest or ("parts" if max(sizes) > 2.5 * min(sizes) else "robots")
    more = [c for c in found.others if c.role is Role.IGNORE and _has_unit(c) and c not in columns]
    answers: list[Answer] = [{"time": found.means[:1] if likeliest == "readings" else []}]
    for kind in dict.fromkeys((likeliest, "robots", "models", "readings", "parts")):
        answers.append({kind: columns + more if kind == "parts" else columns})
    if likeliest == "robots" and not numbered:
        answers.append({"time": columns[:1]})
    return table.ask(
        f"{listed(columns, 8)} may be robots, product models, readings of a stopwatch or the parts "
        "of one time",
        *answers,
    )


def _may_be_deviation(column: SheetColumn, mean: SheetColumn) -> bool:
    return not any(2 * own > size for own, size in zip(column.sizes, mean.sizes, strict=True))


def _may_hold_times(column: SheetColumn) -> bool:
    """Cells that only resemble times count too, so that they are refused rather than left out."""
    filled = [cell for cell in column.cells if cell]
    if column.is_numeric or any(cell[0] in "#0123456789" for cell in filled):
        return True
    return bool(filled) and all(map(is_cannot, filled))


def _is_no_time(column: SheetColumn, table: SheetTable) -> bool:
    """A share, or a first column that numbers the rows."""
    steps = {after - before for before, after in pairwise(column.sizes)}
    even = len(steps) == 1 and len(column.sizes) > 3 and 0 not in steps
    index = column is table.columns[0] and (even or (not column.header and column.counts_up))
    return index or bool(re.search(r"(?<!\d)%", column.header))


def _manual(table: SheetTable, time: SheetColumn, found: _Candidates) -> list[SheetColumn]:
    """A header may be merged over more columns of times."""
    bare = [column for column in found.unsure if not column.header]
    if any(column.index == time.index + 1 and column.is_full for column in bare):
        raise _ask(table, [time, *bare], found)
    return [time]


def _robots(table: SheetTable, sure: list[SheetColumn], found: _Candidates) -> list[SheetColumn]:
    """The columns that are surely times, and those of the unsure that must be too."""
    every = sure + found.unsure
    unsure = [c for c in found.unsure if (c.header or c.is_full) and not _is_derived(c, every)]
    stems = Counter(map(_stem, sure + unsure))
    marked = [column for column in unsure if stems[_stem(column)] > 1 or _has_unit(column)]
    if sure or not all(column.header.isdecimal() for column in marked):
        sure, unsure = sure + marked, [column for column in unsure if column not in marked]
    alike = _of_the_usual_size(unsure, sure)
    if (sure[1:] and len(set(map(_stem, sure))) == 1) or (sure and all(map(_has_unit, sure))):
        doubtful = [column for column in alike if column.role is Role.UNKNOWN]
    else:
        doubtful = [column for column in unsure if column not in alike or not column.header]
    if doubtful and len(sure + unsure) > 1:
        kept = [column for column in sure + alike if column not in doubtful]
        if not kept:
            raise _ask(table, sure + unsure, found)
        answers = ({"time": kept}, {"robots": kept + doubtful}, {"parts": kept + doubtful})
        raise table.ask(f"the numbers in {listed(doubtful)} may or may not be times", *answers)
    return sure + alike or unsure


def _of_the_usual_size(unsure: list[SheetColumn], sure: list[SheetColumn]) -> list[SheetColumn]:
    sizes = [column.median for column in sure or unsure if column.median > 0] or [1]
    usual = median(sizes) if sure else median_high(sizes)
    return [
        column
        for column in unsure
        if column.median / usual >= 1 / _WIDEST_RATIO and not column.counts_up
        if column.median / usual <= _WIDEST_RATIO or column.role is Role.ROBOT
    ]


def _has_unit(column: SheetColumn) -> bool:
    unit = split_unit(column.header)
    return unit.unit is not None and unit.sure


def _stem(column: SheetColumn) -> object:
    """What `Robot 1` and `Robot 2`, or `Type A` and `Type B`, have in common."""
    words = fold(split_unit(column.header).bare or column.header)
    stem, numbered = re.subn(r"\d+|\b[a-z]$", "", words)
    return stem.strip() if numbered else column


def _is_derived(
    column: SheetColumn,
    columns: list[SheetColumn],
    tolerance: float = 0.002,
    summaries: tuple[Callable[[list[float]], float], ...] = (sum, fmean, min, max),
    distinct: int = 4,
) -> bool:
    """Whether a column is the sum, mean, least or greatest of the others on nearly all rows."""
    others = [other.sizes[:20] for other in columns if other is not column]
    rows = [
        (own, [size for size in sizes if not math.isnan(size)] or [math.nan])
        for own, *sizes in zip(column.sizes, *others, strict=False)
        if not math.isnan(own)
    ]
    if len(others) < 2 or len({own for own, _ in rows}) < distinct or column.sizes[:20] in others:
        return False
    return any(
        sum(not math.isclose(own, summary(sizes), rel_tol=tolerance) for own, sizes in rows)
        <= len(rows) // 8
        for summary in summaries
    )


def _is_missed(column: SheetColumn, times: list[SheetColumn], unsure: list[SheetColumn]) -> bool:
    """Whether to tell the user that a column of numbers was left out."""
    if heads_spread(column.header):
        return False
    if column in unsure or column.role is Role.STATISTIC:
        return not _is_derived(column, times, tolerance=0.05)
    if "time" in column.meaning.groups:
        return True
    # In a table of robots, a header with words of its own may be a name, unlike `Cost R1`.
    names = {time.meaning.rest for time in times} | {""}
    return times[0].role is not Role.TIME and column.meaning.rest not in names
