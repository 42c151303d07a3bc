"""Reading a document's rules: a reader for each kind of value in the table of rules."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..model.draft import WARNING, Draft
from ..model.errors import InputError, located, unknown
from ..model.instance import MAX_STATIONS
from ..model.rules.amounts import check_amounts_size
from ..model.rules.restrictions import Groups, station_numbers
from ..model.rules.rule_table import LINE_RULES, ROBOT_RULES, TASK_RULES, Kind
from ..model.rules.setups import Table, check_setup_size
from ..text.numerals import parse_number, parse_whole, shown
from .document_entries import Entry, as_list, read_side, read_text, read_times, task_finder

_RANGE = re.compile(r"([0-9]+) *(?:-|–|\.\.|to) *([0-9]+)")

_Amounts = dict[str, float | list[float]]


def read_rules(top: Entry, tasks: list[Entry], robots: list[Entry], draft: Draft) -> None:
    """Add all rules to a draft, but the models, which come with its times."""
    for rule in ROBOT_RULES:
        if values := robot_values(robots, rule.key, rule.kind, draft):
            draft.set(rule, values)
    for rule in TASK_RULES:
        if not any(rule.key in task for task in tasks):
            continue
        read, key = _READERS[rule.kind], rule.key
        values = [
            read(task[key], f"{key} of task {task['id']!r}", draft) if key in task else None
            for task in tasks
        ]
        with located(key):
            draft.set(rule, _joined(rule.kind, values, draft))
        if rule.kind is Kind.LABEL:
            draft.notes += _look_alikes(key, list(filter(None, values)))
    for rule in LINE_RULES:
        if rule.key in top and rule.kind is not Kind.MODELS:
            draft.set(rule, _READERS[rule.kind](top[rule.key], rule.key, draft))


def robot_values(robots: list[Entry], key: str, kind: Kind, draft: Draft) -> list[Any] | None:
    """If one robot has the key, all must."""
    if not any(key in robot for robot in robots):
        return None
    read = _READERS[kind]
    return [read(robot.get(key), f"{key} of robot {robot['name']!r}", draft) for robot in robots]


def _joined(kind: Kind, values: list[Any], draft: Draft) -> object:
    """The tasks' values as the instance keeps them. A task without the key has None."""
    if kind is Kind.STATIONS:
        return station_numbers([spans or () for spans in values])
    if kind is not Kind.AMOUNTS:
        return values
    names = {name for amounts in values for name in amounts or ()}
    check_amounts_size(len(names), len(draft.tasks), len(draft.robots))
    tables = {name: np.zeros((len(draft.tasks), len(draft.robots))) for name in names}
    for task, amounts in enumerate(values):
        for name, amount in (amounts or {}).items():
            tables[name][task] = amount
    return tables


def _look_alikes(kind: str, names: Sequence[str]) -> list[str]:
    """Warnings of names that differ only in letter case, letter width, spaces or a final stop."""
    first: dict[str, str] = {}
    warnings = []
    for name in dict.fromkeys(names):
        folded = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if (other := first.setdefault(folded, name)) != name:
            warnings.append(f"{WARNING}{other!r} and {name!r} are read as two different {kind}s.")
    return warnings


def _stations(given: object, place: str, _: Draft) -> list[range]:
    """Numbers, or ranges such as `2-4`."""
    if given == []:
        raise InputError(f"{place}: the list is empty; leave the key out for any station")
    spans = []
    for item in as_list(given):
        match = _RANGE.fullmatch(item) if isinstance(item, str) else None
        first, last = (parse_whole(end, place) for end in (match.groups() if match else [item] * 2))
        if last < first or last > MAX_STATIONS:
            raise InputError(f"{place}: {shown(item)} names no stations from 1 to {MAX_STATIONS:,}")
        spans.append(range(first, last + 1))
    return spans


def _amounts(given: object, place: str, draft: Draft) -> _Amounts:
    if not isinstance(given, dict):
        raise InputError(f"{place} must be as {{risk: 4}}; found {shown(given)}")
    return {name: _amount(given[name], f"{place}, {name}", draft.robots) for name in given}


def _amount(given: object, place: str, robots: list[str]) -> float | list[float]:
    """One number, or one for each robot. What is absent is 0."""
    if not isinstance(given, list | dict):
        return 0.0 if given in (None, "-") else parse_number(given, place)
    if isinstance(given, dict):
        for robot in sorted(given.keys() - set(robots)):
            raise InputError(f"{place}: {unknown('robot', robot, robots)}")
        given = [given.get(robot) for robot in robots]
    if len(given) != len(robots):
        raise InputError(
            f"{place}: {len(given)} values for {len(robots)} robots; give one number, or one for "
            "each robot"
        )
    return [0.0 if word in (None, "-") else parse_number(word, place) for word in given]


def _limits(given: object, place: str, _: Draft) -> dict[str, float]:
    if not isinstance(given, dict):
        raise InputError(f"{place} must be as {{risk: 12}}; found {shown(given)}")
    return {name: parse_number(most, f"the limit on {name!r}") for name, most in given.items()}


def _groups(given: object, key: str, draft: Draft) -> Groups:
    lists, find = as_list(given), task_finder(draft.tasks)
    if lists and not any(isinstance(item, list) for item in lists):
        lists = [lists]
    groups = []
    for number, names in enumerate(lists, 1):
        place = f"list {number} of {key}"
        groups.append(tuple(find(name, place) for name in as_list(names)))
        if len(groups[-1]) < 2 or len(set(groups[-1])) < len(groups[-1]):
            raise InputError(f"{place} must name two or more different tasks, as [[A, B], [C, D]]")
    return tuple(groups)


def _station_robots(given: object, key: str, draft: Draft) -> dict[int, list[int]]:
    if not isinstance(given, dict):
        raise InputError(f"{key} must be as {{1: [Gantry]}}; found {shown(given)}")
    allowed, robots = {}, draft.robots
    for number, names in given.items():
        station = parse_whole(number, f"a station of {key}")
        if station in allowed:
            raise InputError(f"{key} lists station {station} twice; keep one")
        for name in as_list(names):
            if name not in robots:
                raise InputError(f"{key}, station {number}: {unknown('robot', name, robots)}")
        allowed[station] = list(map(robots.index, as_list(names)))
    return allowed


def _setups(given: object, key: str, draft: Draft) -> Table | None:
    if not given and key == "setups":  # whereas an empty `return_setups` makes the returns free
        return None
    rows, size, find = as_list(given), len(draft.tasks), task_finder(draft.tasks)
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != 3:
            raise InputError(f"entry {number} of {key} must be as [A, B, 3]; found {shown(row)}")
    robots = len(draft.robots) if any(isinstance(row[2], list | dict) for row in rows) else 1
    check_setup_size(size, robots)
    table, seen = np.zeros((robots, size, size)), set()
    for number, (first, second, time) in enumerate(rows, 1):
        place = f"entry {number} of {key}"
        pair = i, j = find(first, place), find(second, place)
        if pair in seen:
            raise InputError(f"{place}: the setup from {first!r} to {second!r} is given twice")
        seen.add(pair)
        if not isinstance(time, list | dict):
            table[:, i, j] = parse_number(time, place)
            continue
        for robot, value in enumerate(read_times(time, draft.robots, place)):
            # A robot that cannot do one of the two tasks needs no setup between them.
            unused = math.inf in (draft.times[i][robot], draft.times[j][robot])
            if value == math.inf and not unused:
                raise InputError(f"{place}: give the setup on robot {draft.robots[robot]!r}, or 0")
            table[robot, i, j] = 0.0 if unused and value == math.inf else value
    return table


# Each takes what the document has, its place there, and the draft so far.
_READERS: dict[Kind, Callable[[object, str, Draft], Any]] = {
    Kind.WHOLE: lambda given, place, _: parse_whole(given, place),
    Kind.NUMBER: lambda given, place, _: parse_number(given, place),
    Kind.TIME: lambda given, place, _: parse_number(given, place),
    Kind.LABEL: lambda given, place, _: read_text(given, f"the {place}"),
    Kind.SIDE: lambda given, place, _: read_side(read_text(given, f"the {place}"), place),
    Kind.STATIONS: _stations,
    Kind.GROUPS: _groups,
    Kind.STATION_ROBOTS: _station_robots,
    Kind.SETUPS: _setups,
    Kind.AMOUNTS: _amounts,
    Kind.LIMITS: _limits,
}
