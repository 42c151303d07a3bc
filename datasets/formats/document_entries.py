"""The parts of a parsed document: mappings with known keys, lists, text, times and task ids."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ..model.errors import InputError, unknown
from ..model.instance import SIDES
from ..text.mappings import read_mapping
from ..text.numerals import parse_times, shown

TIME_KEYS = ("time", "times", "capacities")

Entry = dict[str, Any]


def read_entry(value: object, keys: Sequence[str], place: str) -> Entry:
    """A mapping with known keys in any letter case; a key with no value is left out."""
    if not isinstance(value, dict):
        raise InputError(f"{place} must have keys such as {keys[0]!r}; found {shown(value)}")
    entry = read_mapping((re.sub("[- ]", "_", key.strip().lower()), value[key]) for key in value)
    for key in entry:
        if key not in keys:
            raise InputError(f"{place}: {unknown('key', key, keys)}")
    return {key: item for key, item in entry.items() if item is not None}


def read_entries(top: Entry, section: str, keys: Sequence[str]) -> list[Entry]:
    """Tasks or robots, from a list or from a mapping by name. The first key is the name's."""
    items, name, entries = top.get(section, []), keys[0], []
    named = items.items() if isinstance(items, dict) else [(None, item) for item in as_list(items)]
    for number, (key, item) in enumerate(named, 1):
        place = f"entry {number} of {section}"
        if key is None and isinstance(item, str):
            key, item = item, None
        entry = {name: key} | read_entry({} if item is None else item, keys, place)
        entry[name] = read_text(entry[name], f"the {name} in {place}")
        entries.append(entry)
    return entries


def as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def read_text(value: object, what: str) -> str:
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise InputError(f"{what} must be text; found {shown(value)}")
    return value


def read_times(row: object, robots: Sequence[str], place: str) -> list[float]:
    """A time for each robot, from a list or from a mapping by name."""
    if isinstance(row, dict):
        for robot in sorted(row.keys() - set(robots)):
            raise InputError(f"{place}: {unknown('robot', robot, robots)}")
        row = [row.get(robot) for robot in robots]
    values = parse_times(as_list(row), place)
    if len(values) != len(robots):
        raise InputError(
            f"{place}: {len(values)} values for {len(robots)} robots; write null for 'cannot do'"
        )
    return values


def read_side(word: str, place: str) -> str:
    """A side, from its name or first letter. No word means either."""
    folded = word.strip().casefold() or "either"
    for side in SIDES:
        if folded in (side, side[0]):
            return side
    raise InputError(f"{place}: {unknown('side', word, SIDES)}")


def task_finder(tasks: Sequence[str]) -> Callable[[object, str], int]:
    """A function from a task's id, and the place where it stands, to its index."""
    index = {name: position for position, name in enumerate(tasks)}

    def find(name: object, place: str) -> int:
        if not isinstance(name, str) or name not in index:
            raise InputError(f"{place}: {shown(name)} is no task; write a list of ids, as [A, B]")
        return index[name]

    return find
