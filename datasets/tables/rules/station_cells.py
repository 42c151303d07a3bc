"""Stations in cells: numbers, ranges, and names such as OP10 that stand for numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.draft import Draft
from ...model.errors import InputError
from ...model.instance import MAX_STATIONS
from ...model.rules.restrictions import Restrictions
from ...model.rules.station_names import NUMBER_MARK, station_named
from ..content.cells import is_dash
from ..content.notes import Check
from ..content.table import SheetColumn, listed
from ..content.words import contains, meaning, says

_THROUGH = re.compile(r"(?<=\d) ?(?:[-–~～]|\.\.|to|bis|a|à|до) ?(?=\D{0,9}\d)")
_DASH = re.compile(r"[-–~～]|\.\.| to ")
_AND = re.compile(r"\s*[,;/+&|、，或]\s*|(?<=\d)(?:\.| (?:or|oder|ou|o|veya|atau|или|and|und) | )")
_STATION = re.compile(r"([^\W\d]*)[ .#-]*(\d{1,6})(?:[.,]0+)?([^\W\d]*)")
_OPERATION = ("op", "af", "ag")  # operations are counted in tens


class _Label(NamedTuple):
    """One station as a cell has it."""

    text: str
    word: str
    number: int


def is_blank(cell: str) -> bool:
    """Whether a cell of a rule asks for nothing."""
    none = says(cell, "no_task") and not says(cell, "dummy")
    return is_dash(cell) or none or says(cell, "anywhere") or says(cell, "both")


def parse_stations(cell: str, names: Sequence[str] | None = None) -> tuple[range, ...] | None:
    """`2`, `S2`, `1; 3` or `2-4`, or the same in `names`. None if the cell holds something else."""
    if names and not is_blank(cell):
        return _named_stations(cell, names)
    if (spans := _spans(cell)) is None:
        return None
    return tuple(range(ends[0].number, ends[-1].number + 1) for ends in spans)


def _named_stations(cell: str, names: Sequence[str]) -> tuple[range, ...] | None:
    def number(text: str) -> int | None:
        digits = re.fullmatch(rf"{NUMBER_MARK}?([1-9]\d{{0,3}})", text.strip())
        return station_named(text.strip(), names) or (int(digits[1]) if digits else None)

    def span(text: str) -> range | None:
        cuts = ((text[: cut.start()], text[cut.end() :]) for cut in _DASH.finditer(text))
        for first, last in (map(number, ends) for ends in ((text, text), *cuts)):
            if first and last and first <= last:
                return range(first, last + 1)
        return None

    for parts in ([cell], cell.split(";"), re.split(r"[,;/+&|、，]| or ", cell)):
        if all(spans := list(map(span, parts))):
            return tuple(filter(None, spans))
    return None


def _spans(cell: str) -> list[list[_Label]] | None:
    """Each station, or the two ends of each range."""
    if is_blank(cell) or cell == "0":
        return []
    spans = []
    for part in _AND.split(_THROUGH.sub("~", re.sub(r"[.,]0+$", "", cell.strip("[]()")))):
        found = [_STATION.fullmatch(end) for end in part.split("~")]
        ends = [_Label(end[0], (end[1] + end[3]).lower(), int(end[2])) for end in found if end]
        if not len(found) == len(ends) < 3 or not all(_is_station_word(end.word) for end in ends):
            return None
        if not 0 < ends[0].number <= ends[-1].number <= MAX_STATIONS:
            return None
        spans.append(ends)
    return spans


def _is_station_word(word: str) -> bool:
    return len(word) < 3 or word in ("sta", "stn", "est") or "station" in meaning(word).groups


def may_be_names(numbers: Sequence[int]) -> bool:
    """Whether some stations' numbers could pass for names, and so need the `NUMBER_MARK`."""
    return min(numbers, default=0) >= 5


def add_worded_names(draft: Draft, columns: Sequence[SheetColumn]) -> None:
    """Where fixed stations have names such as Welding, today's line gives their order."""
    fixed = [column for column in columns if contains(column.header, "fixed")]
    for column in (column for column in columns if column not in fixed):
        names = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell)]
        cells = {cell for one in fixed for cell in one.distinct if parse_stations(cell) is None}
        if cells and all(parse_stations(cell, names) for cell in cells):
            if all(re.search(r"\d", name) for name in names):
                names.sort(key=lambda name: list(map(int, re.findall(r"\d{1,9}", name))))
            draft.station_names = names
            other = "If not, list them on a row 'Station names'"
            draft.notes.append(
                Check(f"the stations were put in the order {listed(names, 12)}. {other}.")
            )
            return


def number_stations(draft: Draft, columns: Sequence[SheetColumn]) -> None:
    """Where the `columns` of stations call them OP10, OP20 or the like, keep those as names."""
    rules = draft.restrictions or Restrictions()
    used = {*(n for allowed in rules.stations for n in allowed), *dict(rules.station_robots)}
    if draft.station_names or (used and not may_be_names(list(used))):
        return
    labels, complete = _labels(columns, len(draft.tasks))
    if not (labels and (used or complete)) or any(NUMBER_MARK in label.text for label in labels):
        return
    texts = listed((label.text for label in labels), 12)
    if not _are_names(labels, complete, draft):
        if used and all(label.number % 10 == 0 for label in labels):
            advice = "If that is a name, number the stations from 1."
            draft.notes.append(
                Check(f"station {texts} was counted from the line's start. {advice}")
            )
        return
    places = _places(labels, complete)
    draft.station_names = _names(labels, places)
    if not used:
        return
    stations = [[places[n] for n in allowed if n in places] for allowed in rules.stations]
    robots = [(places[n], allowed) for n, allowed in rules.station_robots if n in places]
    draft.restrictions = replace(
        rules, stations=tuple(map(tuple, stations)), station_robots=tuple(robots)
    )
    if complete and all(label.word for label in labels):
        return
    numbers = listed((places[label.number] for label in labels), 12)
    draft.notes.append(
        Check(
            f"the station names {texts} were taken for the line's stations {numbers}. If they are "
            f"numbers themselves, write them as {NUMBER_MARK}{labels[0].number}."
        )
    )


def _names(labels: list[_Label], places: dict[int, int]) -> list[str]:
    """A station that no cell names is spelled as the first that one does."""
    texts, first = {label.number: label.text for label in labels}, labels[0]
    return [texts.get(n) or first.text.replace(str(first.number), str(n), 1) for n in places]


def _labels(columns: Sequence[SheetColumn], tasks: int) -> tuple[list[_Label], bool]:
    """The stations that are named, in order, and whether a column shows all that the line has."""
    labels: dict[int, _Label] = {}
    complete = False
    for column in columns:
        spans = {cell: _spans(cell) or [] for cell in sorted(column.distinct)}
        labels |= {end.number: end for own in spans.values() for ends in own for end in ends}
        single = {cell for cell, own in spans.items() if list(map(len, own)) == [1]}
        complete |= sum(cell in single for cell in column.cells) >= tasks
    return [labels[number] for number in sorted(labels)], complete


def _are_names(labels: list[_Label], complete: bool, draft: Draft) -> bool:
    first, last = labels[0].number, labels[-1].number
    if all(label.word in _OPERATION and label.number % 5 == 0 for label in labels):
        return True
    if first < 5 or last <= (draft.stations or 0):
        return False
    if (complete and last > 2 * len(labels) + 1) or first > max(99, len(draft.tasks)):
        return True
    if any(label.number % 10 for label in labels):
        return False
    # Numbers are seldom all round by chance, and a line seldom has more stations than tasks.
    beyond = last > len(draft.tasks) and bool(labels[1:] or labels[0].word)
    return len(labels) > 2 or beyond


def _places(labels: list[_Label], complete: bool) -> dict[int, int]:
    """For the number in each name, its station's place on the line."""
    numbers = [label.number for label in labels]
    if complete:
        return {number: place for place, number in enumerate(numbers, 1)}
    for step in (100, 10):
        if numbers[0] < 10 * step and not any(number % step for number in numbers):
            return {number: number // step for number in range(step, numbers[-1] + 1, step)}
    raise InputError(
        f"the stations {listed((label.text for label in labels), 12)} seem to be names, which do "
        "not tell how many stations lie before and between them. Number the stations from 1, or "
        f"if these are numbers, write them as {NUMBER_MARK}{numbers[0]}"
    )
