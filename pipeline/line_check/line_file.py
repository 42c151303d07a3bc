"""A user's line in a file: what `solve --output` writes, or a table of task and station."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...datasets.model.draft import ReadOptions
from ...datasets.model.errors import InputError, located
from ...datasets.model.instance import Instance
from ...datasets.tables.content.cells import is_dash, is_time
from ...datasets.tables.content.sheet import Sheet
from ...datasets.tables.content.task_names import TaskNames
from ...datasets.tables.content.words import Role, contains, fold, meaning, says, without
from ...datasets.tables.files.table_file import SheetFile
from ...datasets.text.charsets import decode, is_workbook, read_bytes
from ...datasets.text.numerals import parse_number, parse_whole, shown

_ROLES = {
    **{role: role for role in ("leg", "machines", "side", "start", "point")},
    **dict.fromkeys(("order", "sequence", "seq", "position"), "order"),
    "workers": "machines",
    "start time": "start",
}
_HEADER_ROWS = 30  # in which a header is looked for


class GivenRow(NamedTuple):
    """One row of a line. What it does not say is empty or None."""

    where: str  # in the file
    station: str
    task: int | None  # None keeps an empty station
    robot: str = ""
    leg: str = ""
    machines: int | None = None
    order: float | None = None
    side: str = ""
    start: float | None = None


def read_line(
    path: Path, instance: Instance, point: int | None = None, sheet: str | None = None
) -> list[GivenRow]:
    """The rows of a line, in the file's order; of a front, those of one point.

    A workbook's `sheet` is looked at first. A task with no station is new, and has no row.
    """
    data, names = read_bytes(path), LineNames(instance)
    with located(path):
        text = None if is_workbook(data) else decode(data).text.strip()
        if text == "":
            raise InputError("the file is empty")
        if text and text.startswith(("{", "[")):
            return list(_from_json(text, names, point))
        sheets = SheetFile.of(data, ReadOptions(), main=False).sheets
        return _from_sheets(sheets, sheet or "Tasks", names, point)


class LineNames(TaskNames):
    """Finds tasks as the table of tasks does, but guesses at no list.

    If they are `numbered`, tasks go by their places from 1, whatever their ids.
    """

    def __init__(self, instance: Instance, numbered: bool = False) -> None:
        numbers = [str(number) for number in range(1, len(instance.tasks) + 1)]
        super().__init__(numbers if numbered else instance.tasks, instance.descriptions or (), [])
        self._instance, self.robots = instance.name, instance.robots

    def listed_in(self, cell: str) -> dict[str, int | None]:
        """A cell names one task, or lists several."""
        for separators in ("$^", "[,;、，]", r"[,;\s]"):
            names = filter(None, map(str.strip, re.split(separators, cell)))
            found = {name: self.find(name) for name in names}
            if None not in found.values():
                break
        return found if any(task is not None for task in found.values()) else {cell: None}

    def unknown(self, name: object, where: str) -> InputError:
        return InputError(f"{where}: {shown(name)} is no task of {self._instance}")


def _chosen(points: Sequence[str], point: int | None) -> str:
    if point is None and len(points) == 1:
        return points[0]
    if str(point) not in points:
        raise InputError(f"it holds a front; choose with --point, from {points[0]} to {points[-1]}")
    return str(point)


def _from_json(text: str, names: LineNames, point: int | None) -> Iterator[GivenRow]:
    try:
        line: Any = json.loads(text, parse_int=str, parse_float=str)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"it is not JSON: {error}") from None
    if isinstance(line, dict) and isinstance(front := line.get("front"), list) and front:
        line = front[int(_chosen([str(number) for number in range(len(front))], point))]
    return rows_of_entries(line.get("stations") if isinstance(line, dict) else line, names)


def rows_of_entries(stations: Any, names: LineNames) -> Iterator[GivenRow]:
    """From the `stations` of a line in JSON, whose numbers were read as text."""
    if not (stations and isinstance(stations, list) and all(type(s) is dict for s in stations)):
        raise InputError('it has no line; write {"stations": [{"tasks": ["A", "B"]}, ...]}')
    for number, station in enumerate(stations, 1):
        where = f"entry {number} of stations"
        texts = {key: str(station.get(key) or "") for key in ("name", "station", "robot", "side")}
        machines = parse_whole(station["machines"], where) if station.get("machines") else None
        shared = GivenRow(
            where,
            texts["name"] or texts["station"] or str(number),
            None,
            texts["robot"],
            "",
            machines,
        )
        yield (shared := shared._replace(side=texts["side"]))
        for leg, key in (("entry", "tasks"), ("return", "exit_tasks")):
            tasks, starts = station.get(key) or [], station.get("starts") or []
            if not isinstance(tasks, list) or not isinstance(starts, list):
                raise InputError(f"{where}: {key} and starts must be lists")
            for step, name in enumerate(tasks):
                if (task := names.find(str(name))) is None:
                    raise names.unknown(name, where)
                start = parse_number(starts[step], where) if step < len(starts) else None
                yield shared._replace(task=task, leg=leg, order=step, start=start)


def _from_sheets(
    sheets: Sequence[Sheet], first: str, names: LineNames, point: int | None
) -> list[GivenRow]:
    # The sheet `Tasks` of our own workbook says more than its overview does.
    wanted = sheets[int(first) - 1 : int(first)] if first.isdecimal() else []
    wanted = [sheet for sheet in sheets if fold(sheet.name or "") == fold(first)] or wanted
    for sheet in sorted(sheets, key=lambda sheet: (sheet not in wanted, sheet.hidden)):
        if found := _columns(sheet, names):
            return list(_rows(sheet, *found, names, point))
    raise InputError(
        "no table has a column of the instance's tasks and one of stations; "
        "head them `task` and `station`"
    )


def _heads_stations(word: str) -> bool:
    """True of `Station` and `Current station`, and false of `Fixed station` and `Station time`."""
    found = meaning(without(word, "today"))
    plain = found.groups - {"other", "filler"} == {"station"} and not found.rest
    return (plain and not contains(word, "fixed")) or word in ("st", "stn")


def _columns(sheet: Sheet, names: LineNames) -> tuple[int, dict[str, int]] | None:
    """The first row of data, and each column by its role. Tasks are known by their content."""
    first, columns, headers = 0, {}, [""] * sheet.width
    for row, cells in enumerate(sheet.rows[:_HEADER_ROWS]):
        words = [re.sub(r"\b(no|nr|number|id)\b", "", fold(cell)).strip() for cell in cells]
        stations = [column for column, word in enumerate(words) if _heads_stations(word)]
        if stations and sum(map(bool, cells)) > 1:
            first, columns, headers = row + 1, {"station": stations[0]}, cells
            columns |= {_ROLES[word]: column for column, word in enumerate(words) if word in _ROLES}
            break
    roles = [meaning(header).role for header in headers]
    if (robot := _robot_column(sheet, first, headers, names.robots)) is not None:
        columns["robot"] = robot

    def fit(column: int) -> tuple[bool, int]:
        cells = {cells[column] for cells in sheet.rows[first:]}
        tasks = {task for cell in cells for task in names.listed_in(cell).values()} - {None}
        return roles[column] is Role.TASK and bool(tasks), len(tasks)

    others = [column for column in range(sheet.width) if column not in columns.values()]
    if not others or not fit(task := max(others, key=fit))[1]:
        return None
    if "station" not in columns and sheet.width != 2:
        return None
    return first, {"station": 1 - task, **columns, "task": task}


def _robot_column(
    sheet: Sheet, first: int, headers: Sequence[str], robots: Sequence[str]
) -> int | None:
    """Headed as `Robot` or `Current robot`. One of times, as `Robot (s)` may be, is not it."""
    known = {"", *(robot.casefold() for robot in robots)}
    strange: dict[int, int] = {}
    for column, header in enumerate(headers):
        found = meaning(without(fold(header), "today"))
        if found.role is Role.ROBOT and not found.names_a_robot:
            cells = {row[column].casefold() for row in sheet.rows[first:]}
            if cells - {""} and not any(map(is_time, cells - known)):
                strange[column] = len(cells - known)
    return min(strange, key=strange.__getitem__, default=None)


def _rows(
    sheet: Sheet, first: int, columns: dict[str, int], names: LineNames, point: int | None
) -> Iterator[GivenRow]:
    rows = [
        (sheet.place(row), {role: cells[column] for role, column in columns.items()})
        for row, cells in enumerate(sheet.rows[first:], first)
    ]
    if "point" in columns and rows:
        chosen = _chosen(list(dict.fromkeys(cells["point"] for _, cells in rows)), point)
        rows = [(where, cells) for where, cells in rows if cells["point"] == chosen]
    labels = [cells["station"] for _, cells in rows if cells["station"]]
    # Where each station is named once, its name also serves the rows under it: merged cells.
    merged, station = len(labels) == len(set(labels)), ""
    for where, cells in rows:
        total = (
            any(says(cell, "total") for cell in cells.values())
            and names.find(cells["task"]) is None
        )
        if total or not (cells["station"] or cells["task"]):
            continue
        station = cells["station"] or (station if merged else "")
        station = "" if is_dash(station) else station
        numbers: dict[str, Any] = {
            role: (parse_whole if role == "machines" else parse_number)(cells[role], where)
            for role in ("machines", "order", "start")
            if cells.get(role)
        }
        words: dict[str, Any] = {role: cells.get(role, "") for role in ("robot", "leg", "side")}
        for name, task in names.listed_in(cells["task"]).items():
            if name and task is None:
                raise names.unknown(name, where)
            if station:
                yield GivenRow(where, station, task, **words, **numbers)
