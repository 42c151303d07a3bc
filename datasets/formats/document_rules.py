"""Reading a document's rules: a reader for each kind of value in the table of rules."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..model.draft import WARNING, Draft, Seconds
from ..model.errors import InputError, located, unknown
from ..model.instance import MAX_STATIONS
from ..model.rules.amounts import check_amounts_size
from ..model.rules.restrictions import Groups, station_numbers
from ..model.rules.rule_table import ROBOT_INPUTS, RULES, Kind, Rule, Scope
from ..model.rules.setups import Table, check_setup_size
from ..model.rules.station_names import NUMBER_MARK, station_named
from ..model.units import split_duration
from ..text.numerals import parse_number, parse_share, parse_whole, shown
from .document_entries import Entry, as_list, read_side, read_text, read_times, task_finder

_THROUGH = re.compile(r"(?<=\S) *(?:-|–|\.\.|(?<![^\W\d])to(?![^\W\d])) *(?=\S)")
_FLAGS = dict.fromkeys(("true", "yes", "y", "x", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)

_Amounts = dict[str, float | list[float]]


def read_rules(top: Entry, tasks: list[Entry], robots: list[Entry], draft: Draft) -> None:
    """Add all rules to a draft, but the models, which come with its times."""
    for rule in ROBOT_INPUTS:
        if any(rule.key in robot for robot in robots):
            draft.set(rule, [_robot_value(rule, robot, draft) for robot in robots])
    for rule in RULES:
        if rule.scope is Scope.TASK and any(rule.key in task for task in tasks):
            _read_task_rule(rule, tasks, draft)
        elif rule.scope is Scope.LINE and rule.key in top and rule.kind is not Kind.MODELS:
            draft.set(rule, _READERS[rule.kind](top[rule.key], rule.key, draft))


def _robot_value(rule: Rule, robot: Entry, draft: Draft) -> object:
    if rule.optional and robot.get(rule.key, "-") == "-":
        return None
    read = _duration if rule.kind is Kind.TIME else _READERS[rule.kind]
    return read(robot.get(rule.key), f"{rule.key} of robot {robot['name']!r}", draft)


def _read_task_rule(rule: Rule, tasks: list[Entry], draft: Draft) -> None:
    read, key = _READERS[rule.kind], rule.key
    values = [
        read(task[key], f"{key} of task {task['id']!r}", draft) if key in task else None
        for task in tasks
    ]
    with located(key):
        draft.set(rule, _joined(rule.kind, values, draft))
    if rule.kind is Kind.LABEL:
        draft.notes += _look_alikes(key, list(filter(None, values)))


def _joined(kind: Kind, values: list[Any], draft: Draft) -> object:
    """The tasks' values as the instance keeps them. A task without the key has None."""
    if kind is Kind.STATIONS:
        return station_numbers([spans or () for spans in values])
    if kind is Kind.DEVIATIONS:
        rows = [math.nan if row is None else row for row in values]
        return [row if isinstance(row, list) else [row] * len(draft.robots) for row in rows]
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


def _duration(given: object, place: str, _: Draft) -> float | Seconds:
    """A number, or one with its own unit, as `8h`."""
    if isinstance(given, str) and (parts := split_duration(given)):
        return Seconds(parse_number(parts[0], place) * parts[1])
    return parse_number(given, place)


def _flag(given: object, place: str, _: Draft) -> bool:
    if (flag := _FLAGS.get(str(given).strip().lower())) is None:
        raise InputError(f"{place}: expected true or false, found {shown(given)}")
    return flag


def _station(given: object, place: str, draft: Draft) -> int:
    """Its name or its number."""
    if not isinstance(given, str):
        return parse_whole(given, place)
    if number := station_named(given, draft.station_names):
        return number
    if draft.station_names and re.search(r"[^\W\d]", given):
        raise InputError(f"{place}: {unknown('station', given, draft.station_names)}")
    return parse_whole(given.removeprefix(NUMBER_MARK), place)


def _range_ends(item: object, names: Sequence[str] | None) -> Sequence[object]:
    """Those of `2-4` or `OP10 to OP30`. A name may hold a dash itself."""
    if isinstance(item, str) and not station_named(item, names):
        for cut in _THROUGH.finditer(item):
            ends = item[: cut.start()], item[cut.end() :]
            if all(end.isdecimal() or station_named(end, names) for end in ends):
                return ends
    return item, item


def _stations(given: object, place: str, draft: Draft) -> list[range]:
    """Numbers or names, or ranges such as `2-4`."""
    if given == []:
        raise InputError(f"{place}: the list is empty; leave the key out for any station")
    spans = []
    for item in as_list(given):
        first, last = (
            _station(end, place, draft) for end in _range_ends(item, draft.station_names)
        )
        if last < first or last > MAX_STATIONS:
            raise InputError(f"{place}: {shown(item)} names no stations from 1 to {MAX_STATIONS:,}")
        spans.append(range(first, last + 1))
    return spans


def _amounts(given: object, place: str, draft: Draft) -> _Amounts:
    if not isinstance(given, dict):
        raise InputError(f"{place} must be as {{risk: 4}}; found {shown(given)}")
    return {name: _by_robot(given[name], f"{place}, {name}", draft.robots, 0.0) for name in given}


def _by_robot(given: object, place: str, robots: list[str], absent: float) -> float | list[float]:
    """One number, or one for each robot."""
    if not isinstance(given, list | dict):
        return absent if given in (None, "-") else parse_number(given, place)
    if isinstance(given, dict):
        for robot in sorted(given.keys() - set(robots)):
            raise InputError(f"{place}: {unknown('robot', robot, robots)}")
        given = [given.get(robot) for robot in robots]
    if len(given) != len(robots):
        raise InputError(
            f"{place}: {len(given)} values for {len(robots)} robots; give one number, or one for "
            "each robot"
        )
    return [absent if word in (None, "-") else parse_number(word, place) for word in given]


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
        station = _station(number, f"a station of {key}", draft)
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
    Kind.SHARE: lambda given, place, _: parse_share(given, place),
    Kind.FLAG: _flag,
    Kind.LABEL: lambda given, place, _: read_text(given, f"the {place}"),
    Kind.SIDE: lambda given, place, _: read_side(read_text(given, f"the {place}"), place),
    Kind.STATIONS: _stations,
    Kind.STATION_NAMES: lambda given, key, _: [
        read_text(name, f"each of {key}") for name in as_list(given)
    ],
    Kind.GROUPS: _groups,
    Kind.STATION_ROBOTS: _station_robots,
    Kind.SETUPS: _setups,
    Kind.AMOUNTS: _amounts,
    Kind.LIMITS: _limits,
    Kind.DEVIATIONS: lambda given, place, draft: _by_robot(given, place, draft.robots, math.nan),
}
