"""The robots that stations may have: a list beside each station, or a column of ticks for each."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from ...model.draft import Draft
from ...model.errors import InputError, located
from ...model.rules.restrictions import check_named_stations
from ...model.rules.rule_table import Kind, rules_of
from ..content.cells import flag, is_dash, why_unreadable
from ..content.labels import robot_in
from ..content.notes import Check
from ..content.table import SheetColumn, listed
from ..content.words import contains, says
from ..files.blocks import RowBlock
from .station_cells import parse_stations


def add_station_robots(draft: Draft, block: RowBlock, chosen: bool) -> list[SheetColumn]:
    """Apply the block, and return its column of stations if it could be."""
    columns = block.columns(headed=not parse_stations(block.top[0], draft.station_names))
    if len(columns) < 2:
        return []
    station = next((c for c in columns if "station" in c.meaning.groups), columns[0])
    robots = _robots_by_row([c for c in columns if c is not station], draft.robots, chosen)
    if robots is None:  # as in a list of today's workers
        draft.notes.append(Check(f"{block} was not applied, as it names none of the robots."))
        return []
    (rule,) = rules_of(Kind.STATION_ROBOTS)
    draft.set(rule, _by_station(station, robots, rule.of(draft) or (), draft.station_names))
    if chosen or any(contains(text, "fixed") for text in (*block.top, *block.titles)):
        draft.notes.append(f"Robots of stations: {block}.")
    else:
        way_out = f"--columns {block.kind}=none leaves that out"
        draft.notes.append(
            Check(f"stations may have only the robots listed at {block}; {way_out}.")
        )
    return [station]


def _robots_by_row(
    columns: list[SheetColumn], robots: list[str], chosen: bool
) -> dict[int, list[int]] | None:
    """None if the columns name no robot, and the user has not `chosen` them."""
    rows = columns[0].rows
    if ticked := _ticked(columns, robots):
        return {row: [robot for c, robot in ticked.items() if flag(c[row])] for row in rows}
    lists = [c for c in columns if c.meaning.groups & {"robot", "resource"}] or columns[:1]
    named = {robot_in(cell, robots) for column in lists for cell in column.distinct}
    if named == {None} and not chosen:
        return None
    return {row: _listed_robots(lists, row, robots) for row in rows}


def _ticked(columns: list[SheetColumn], robots: list[str]) -> dict[SheetColumn, int]:
    """The columns of ticks under a robot's name, and that robot."""
    ticks = [column for column in columns if None not in map(flag, column.distinct)]
    return {c: robot for c in ticks if (robot := robot_in(c.header, robots)) is not None}


def _by_station(
    station: SheetColumn,
    robots: dict[int, list[int]],
    earlier: Iterable[tuple[int, Iterable[int]]],
    names: Sequence[str] | None,
) -> dict[int, set[int]]:
    allowed = {number: set(own) for number, own in earlier}
    count = 0
    for row, own in robots.items():
        with located(station.place(row)):
            if not (spans := parse_stations(station[row], names)):
                raise InputError(why_unreadable(station[row], "a station"))
            check_named_stations(count := count + sum(map(len, spans)) * len(own))
        for number in chain.from_iterable(spans if own else ()):
            allowed.setdefault(number, set()).update(own)
    return allowed


def _listed_robots(columns: list[SheetColumn], row: int, robots: list[str]) -> list[int]:
    return [robot for column in columns for robot in _robots_in(column, row, robots)]


def _robots_in(column: SheetColumn, row: int, robots: list[str]) -> list[int]:
    cell = column[row]
    if cell not in robots and (is_dash(cell) or says(cell, "anywhere") or says(cell, "both")):
        return []
    for parts in ([cell], cell.split(";"), re.split(r"[,;/+&、，]| or ", cell)):
        found = [robot_in(part.strip(), robots, whole=True) for part in parts]
        if None not in found:
            return [robot for robot in found if robot is not None]
    raise InputError(
        f"{column.place(row)}: {why_unreadable(cell, f'robots among {listed(robots)}')}"
    )
