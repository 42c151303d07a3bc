"""Deciding which columns hold times: one for each robot, or the one of a manual line.

A column of numbers that is wrongly taken for a robot, or wrongly left out, changes the answer
without a sign. So what neither the header nor the numbers settle is asked, or at least told.
"""

import math
import re
from collections import Counter
from itertools import pairwise
from statistics import fmean, median, median_high

from ...model.draft import WARNING
from ...model.errors import InputError
from ..content.cells import SECONDS, is_cannot
from ..content.table import SheetColumn, SheetTable, listed, references
from ..content.words import TIME_PREFIX, Role, contains, fold, implied_unit, meaning, split_unit

_PREFERRED = ("s", None, "min", "ms", "cmin", "tmu", "h")
_WIDEST_RATIO = 4  # between the usual times of two robots
_FIRST_WORD = re.compile(r"^([^\s_:/(\[-]+)[\s_:/-]*")
_LAST_WORD = re.compile(r"[\s_:/-]+([^\s_:/-]+)$")


def choose_times(table: SheetTable, free: list[SheetColumn], notes: list[str]) -> list[SheetColumn]:
    """The columns of times, among those that have no other role yet."""
    if chosen := [column for column in free if column.chosen and column.role is Role.TIME]:
        return chosen
    free = _without_conversions([column for column in free if not column.chosen])
    robots = [c for c in free if c.meaning.names_a_robot and _may_hold_times(c)]
    timed = [c for c in free if c.role is Role.TIME and _may_hold_times(c)]
    if any(not column.meaning.rest for column in timed):
        # Beside the time may stand the cycle time on every row, or the number of a worker.
        varying = [column for column in timed if len(column.distinct - {""}) > 1]
        timed = varying if len(varying) == 1 else timed
        robots = [column for column in robots if not _looks_like_labels(column)]
    numeric = [column for column in free if column.is_numeric and column not in robots + timed]
    unsure = [
        c for c in numeric if c.role in (Role.UNKNOWN, Role.ROBOT) and not _is_index(c, table)
    ]
    summaries = [column for column in numeric if column.role is Role.STATISTIC]
    if means := [column for column in summaries if "mean" in column.meaning.groups]:
        summaries = [c for c in summaries if c in means or contains(c.header, "standard")]

    _check_parts(table, timed)
    if len(timed) == 1 and not robots:
        times = _manual(table, timed[0], unsure)
    elif timed and not all(column.meaning.rest for column in timed):
        raise table.ask(
            f"{listed(timed + robots)} could each be the time",
            time=[column for column in robots if column.is_numeric]
            or [max(timed, key=lambda c: (contains(c.header, "standard"), _unit(c) == "s"))],
        )
    elif not robots + timed and len(summaries) == 1 and _is_the_time(summaries[0], unsure):
        times = _manual(table, summaries[0], unsure)
    elif not robots + timed and means and len(unsure) == 1:
        if means[1:] or not _may_be_deviation(unsure[0], means[0]):
            raise table.ask(f"{listed(means + unsure)} could each be the time", time=means[:1])
        times = means
    elif (
        not robots + timed + unsure
        and means[1:]
        and all("brand" in c.meaning.groups for c in means)
    ):
        times = means
    else:
        times = _robots(table, robots + timed, unsure)
        if len(means) == 1 and _are_readings(times, means[0]):
            notes.append(f"{WARNING}{listed(times, 5)} were taken for readings of {means[0]}.")
            return means
        _tell_of_guessed_robots(times, notes)
    if not times:
        alike = [column for column in numeric if _stem(column) == _stem(numeric[0])]
        raise table.ask("no column is headed as times", time=alike or "COLUMN")
    left = [c for c in numeric if c not in times and _might_be_missed(c, times, unsure)]
    if left:
        notes.append(
            f"{WARNING}the numbers in {listed(left, 5)} were not read as times; --columns "
            "time=... names the columns that are."
        )
    return sorted(times, key=lambda column: column.index)


def _check_parts(table: SheetTable, timed: list[SheetColumn]) -> None:
    """Either column alone would be a wrong time."""
    bare = {_unit(column): column for column in timed if not split_unit(column.header).bare}
    if len(timed) == 2 and set(bare) == {"min", "s"} and not any(s >= 60 for s in bare["s"].sizes):
        raise InputError(f"{table}: {listed(timed)} seem to be parts of a time; join them, as 1:21")


def _may_be_deviation(column: SheetColumn, mean: SheetColumn) -> bool:
    return not any(2 * own > size for own, size in zip(column.sizes, mean.sizes, strict=True))


def _may_be_no_robot(column: SheetColumn) -> bool:
    return column.role is not Role.ROBOT or bool(re.fullmatch(r"[mt] \d+", column.meaning.rest))


def _are_readings(columns: list[SheetColumn], mean: SheetColumn) -> bool:
    """A time study numbers its readings, and gives their mean."""
    numbered = len(columns) > 2 and len(set(map(_stem, columns))) == 1
    return numbered and all(map(_may_be_no_robot, columns)) and _is_derived(mean, columns, 0.05)


def _tell_of_guessed_robots(times: list[SheetColumn], notes: list[str]) -> None:
    """`Sedan`, `Time B` and `M2` may as well be products, or readings of a stopwatch."""
    unsure = list(filter(_may_be_no_robot, times))
    if len(unsure) == len(times) > 1:
        notes.append(
            f"{WARNING}{listed(times, 5)} were read as a robot's times each. If they are product "
            f'models, give --columns "models={references(times)}".'
        )
    elif len(times) == 1 and times[0].role is not Role.ROBOT:
        notes.append(f"{WARNING}the numbers in {times[0]} were read as the times.")
    elif unsure := [column for column in unsure if column.role is not Role.ROBOT]:
        notes.append(
            f"{WARNING}the numbers in {listed(unsure, 5)} were read as a robot's times. If they "
            f'are something else, give --columns "ignore={references(unsure)}".'
        )


def _without_conversions(columns: list[SheetColumn]) -> list[SheetColumn]:
    """Of one time in several units, keep that in seconds, or else in minutes."""
    alike: dict[str, list[SheetColumn]] = {}
    for column in columns:
        if column.role in (Role.TIME, Role.ROBOT, Role.UNKNOWN, Role.STATISTIC):
            alike.setdefault(column.meaning.rest, []).append(column)
    copies = set()
    for group in alike.values():
        if len(set(map(_unit, group))) > 1:
            best, *others = sorted(group, key=lambda c: _PREFERRED.index(_unit(c)))
            copies |= {other for other in others if _is_conversion(other, best)}
    return [column for column in columns if column not in copies]


def _unit(column: SheetColumn) -> str | None:
    unit = split_unit(column.header).unit or implied_unit(column.header)
    return unit if unit in SECONDS else None


def _is_conversion(column: SheetColumn, source: SheetColumn) -> bool:
    """Whether two columns agree as far as their digits go."""

    def seconds(of: SheetColumn) -> tuple[list[float], float]:
        factor = SECONDS[_unit(of) or "s"]
        digits = max(len(re.sub(r"^[^.,]*[.,]?", "", cell)) for cell in of.cells[:100])
        sizes = zip(of.sizes, of.cells, strict=False)
        return [size * (1 if ":" in cell else factor) for size, cell in sizes], factor / 10**digits

    (own, step), (theirs, other_step) = seconds(column), seconds(source)
    gaps = [abs(a - b) for a, b in zip(own, theirs, strict=True) if not math.isnan(a + b)]
    # The last row may be a total of rounded numbers.
    close = all(gap <= 0.501 * (step + other_step) + 1e-6 for gap in gaps[: max(4, len(gaps) - 1)])
    telling = len(gaps) > 1 and (len(set(own)) > 2 or max(gaps) < 1)
    return _unit(column) != _unit(source) and close and telling


def robot_names(columns: list[SheetColumn]) -> list[str]:
    """Each column's header, without its unit and without words such as `time on`."""
    units = [split_unit(column.header) for column in columns]
    shared = len({unit.unit for unit in units}) == 1
    names = []
    for number, (column, unit) in enumerate(zip(columns, units, strict=True), 1):
        name = unit.bare if unit.sure or shared else column.header
        if name.lower().startswith(TIME_PREFIX):
            name = name[len(TIME_PREFIX) :]
        elif len(columns) == 1 and column.meaning.role in (Role.TIME, Role.STATISTIC):
            name = ""
        elif "time" in column.meaning.groups:
            name = without_time_words(name)
        names.append(name or f"R{number}")
    return names


def without_time_words(name: str) -> str:
    """`UR5` of `Time on UR5`."""

    def drop(match: re.Match[str]) -> str:
        found = meaning(match[1])
        spare = found.groups and not found.rest and found.groups <= {"time", "filler", "task"}
        return "" if spare else match[0]

    shorter = _LAST_WORD.sub(drop, _FIRST_WORD.sub(drop, name))
    if shorter and shorter != name:
        return without_time_words(shorter)
    return re.sub(r"^[(\[](.*)[)\]]$", r"\1", name)


def _may_hold_times(column: SheetColumn) -> bool:
    """Cells that only resemble times count too, so that they are refused rather than left out."""
    filled = [cell for cell in column.cells if cell]
    if column.is_numeric or any(cell[0] in "#0123456789" for cell in filled):
        return True
    return bool(filled) and all(map(is_cannot, filled))


def _is_index(column: SheetColumn, table: SheetTable) -> bool:
    return column is table.columns[0] and not column.header and _looks_like_labels(column)


def _looks_like_labels(column: SheetColumn) -> bool:
    """Station and row numbers go up in steps of one or none, as times never do for long."""
    sizes = [size for size in column.sizes if not math.isnan(size)]
    return len(sizes) > 4 and all(after - before in (0, 1) for before, after in pairwise(sizes))


def _manual(table: SheetTable, time: SheetColumn, unsure: list[SheetColumn]) -> list[SheetColumn]:
    for column in unsure:
        if not column.header and column.index == time.index + 1 and _is_full(column):
            raise table.ask(
                f"{column} has numbers and no header, and may hold more times",
                time=[time, *(other for other in unsure if not other.header)],
            )
    return [time]


def _is_full(column: SheetColumn) -> bool:
    return 2 * sum(map(bool, column.cells)) > len(column.cells)


def _is_the_time(summary: SheetColumn, unsure: list[SheetColumn]) -> bool:
    """`Average time` is the time, unless there are robots' columns for it to be the average of."""
    return "time" in summary.meaning.groups and len(unsure) < 2 or not unsure


def _robots(
    table: SheetTable, sure: list[SheetColumn], unsure: list[SheetColumn]
) -> list[SheetColumn]:
    """The columns that are surely robots', and those of the `unsure` that must be too."""
    unsure = [c for c in unsure if (c.header or _is_full(c)) and not _is_derived(c, sure + unsure)]
    stems = Counter(_stem(column) for column in sure + unsure)
    marked = [c for c in unsure if stems[_stem(c)] > 1 or _has_unit(c)]
    if not sure and all(column.header.isdecimal() for column in marked):
        marked = []
    sure, unsure = sure + marked, [column for column in unsure if column not in marked]
    usual = (median if sure else median_high)(
        [c.median for c in sure or unsure if c.median > 0] or [1]
    )
    alike = [
        column
        for column in unsure
        if column.median / usual >= 1 / _WIDEST_RATIO
        and (column.median / usual <= _WIDEST_RATIO or column.role is Role.ROBOT)
        and not _looks_like_labels(column)
    ]
    strange = [column for column in alike if column.role is Role.UNKNOWN]
    numbered = len(sure) > 1 and len({_stem(column) for column in sure}) == 1
    if numbered or (sure and all(map(_has_unit, sure))):
        doubtful = strange
    else:
        doubtful = [column for column in unsure if column not in alike or not column.header]
    if doubtful and len(sure + unsure) > 1:
        raise table.ask(
            f"the numbers in {listed(doubtful)} may or may not be a robot's times",
            time=[c for c in table.columns if c in sure + alike and c not in doubtful] or unsure,
        )
    return sure + alike or unsure


def _has_unit(column: SheetColumn) -> bool:
    unit = split_unit(column.header)
    return unit.unit is not None and unit.sure


def _stem(column: SheetColumn) -> object:
    """What `Robot 1` and `Robot 2`, or `Type A` and `Type B`, have in common."""
    words = fold(split_unit(column.header).bare or column.header)
    stem, numbered = re.subn(r"\d+|\b[a-z]$", "", words)
    return stem.strip() if numbered else column


def _is_derived(column: SheetColumn, columns: list[SheetColumn], tolerance: float = 0.002) -> bool:
    """Whether a column is the sum, mean, least or greatest of the others on nearly all rows."""
    others = [other.sizes[:20] for other in columns if other is not column]
    rows = [
        (own, [size for size in sizes if not math.isnan(size)] or [math.nan])
        for own, *sizes in zip(column.sizes, *others, strict=False)
        if not math.isnan(own)
    ]
    if len(others) < 2 or len({own for own, _ in rows}) < 4 or column.sizes[:20] in others:
        return False
    return any(
        sum(not math.isclose(own, summary(sizes), rel_tol=tolerance) for own, sizes in rows)
        <= len(rows) // 8
        for summary in (sum, fmean, min, max)
    )


def _might_be_missed(
    column: SheetColumn, times: list[SheetColumn], unsure: list[SheetColumn]
) -> bool:
    """Whether to tell the user that a column of numbers was left out."""
    if column in unsure or column.role is Role.STATISTIC:
        return not _is_derived(column, times, tolerance=0.05)
    if "time" in column.meaning.groups:
        return True
    # In a table of robots, a header with words of its own may be a name, unlike `Cost R1`.
    names = {time.meaning.rest for time in times} | {""}
    return times[0].role is not Role.TIME and column.meaning.rest not in names
