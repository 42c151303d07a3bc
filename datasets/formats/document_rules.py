"""A document's keys for restrictions, setups, product models and sides."""

import math
import re
import unicodedata
from collections.abc import Callable

import numpy as np

from ..model.draft import WARNING, Draft
from ..model.errors import InputError, unknown
from ..model.instance import MAX_STATIONS, check_size
from ..model.rules.product_models import ProductModels
from ..model.rules.restrictions import Groups, Restrictions
from ..model.rules.setups import Setups, Table, check_setup_size
from ..text.numerals import parse_number, parse_whole, shown
from .document_entries import (
    TIME_KEYS,
    Entry,
    as_list,
    read_entries,
    read_side,
    read_text,
    read_times,
    task_finder,
)

LINE_RULE_KEYS = (
    *("max_tools", "together", "apart", "station_robots"),
    *("setups", "return_setups", "tool_change", "models", "limits"),
)
TASK_RULE_KEYS = ("stations", "zone", "tool", "side", "amounts", "model_times")

_RANGE = re.compile(r"([0-9]+) *(?:-|–|\.\.|to) *([0-9]+)")

_Find = Callable[[object, str], int]


def read_models(top: Entry, tasks: list[Entry], robots: list[str]) -> ProductModels | None:
    """A task with plain `times` takes them for every model."""
    if isinstance(listed := top.get("models"), dict):  # as {Basic: 5, Van: 2}
        listed = {n: {"share": one} if isinstance(one, str) else one for n, one in listed.items()}
    models = read_entries({"models": listed}, "models", ("name", "share"))
    for task in tasks:
        if not isinstance(task.get("model_times", {}), dict):
            raise InputError(f"model_times of task {task['id']!r} must be as {{Basic: [23, 28]}}")
    named = dict.fromkeys(name for task in tasks for name in task.get("model_times", ()))
    names = [model["name"] for model in models] or list(named)
    if not names:
        return None
    check_size(len(tasks), len(robots), models=len(names))
    times = np.zeros((len(names), len(tasks), len(robots)))
    needs = np.zeros(times.shape[:2], dtype=bool)
    for index, task in enumerate(tasks):
        given = [key for key in (*TIME_KEYS, "model_times") if key in task]
        if len(given) != 1 or given == ["capacities"]:
            raise InputError(f"task {task['id']!r} needs one of the keys model_times and times")
        rows = (
            task["model_times"] if "model_times" in task else dict.fromkeys(names, task[given[0]])
        )
        for name, row in rows.items():
            place = f"{given[0]} of task {task['id']!r}"
            if name not in names:
                raise InputError(f"{place}: {unknown('model', name, names)}")
            if row is not None:
                times[names.index(name), index] = read_times(row, robots, f"{place} for {name}")
                needs[names.index(name), index] = True
    shares = [1.0] * len(names)
    if any("share" in model for model in models):
        shares = _shares(models)
    return ProductModels(tuple(names), tuple(shares), times, needs)


def read_rules(top: Entry, tasks: list[Entry], draft: Draft) -> None:
    """Add all rules but the models to a draft."""
    find = task_finder(tasks)

    def texts(key: str) -> tuple[str, ...]:
        if not any(key in task for task in tasks):
            return ()
        return tuple(
            read_text(one.get(key, ""), f"the {key} of task {one['id']!r}") for one in tasks
        )

    def stations(task: Entry) -> tuple[int, ...]:
        place = f"stations of task {task['id']!r}"
        if task.get("stations") == []:
            raise InputError(f"{place}: the list is empty; leave the key out for any station")
        return tuple(n for item in as_list(task.get("stations")) for n in _stations(item, place))

    draft.tools = texts("tool")
    for key in ("zone", "tool"):
        draft.notes += _look_alikes(key, texts(key))
    draft.sides = [
        read_side(side, f"task {task['id']!r}")
        for side, task in zip(texts("side"), tasks, strict=False)
    ]
    draft.restrictions = Restrictions(
        tuple(map(stations, tasks)) if any("stations" in task for task in tasks) else (),
        texts("zone"),
        parse_whole(top["max_tools"], "max_tools") if "max_tools" in top else None,
        _groups(top, "together", find),
        _groups(top, "apart", find),
        _station_robots(top.get("station_robots", {}), draft.robots),
        _limits(top.get("limits", {})),
    )
    draft.amounts = _amounts(tasks, draft.robots)
    draft.setups = Setups(
        _table(top, "setups", draft, find) if top.get("setups") else None,
        _table(top, "return_setups", draft, find) if "return_setups" in top else None,
        parse_number(top["tool_change"], "tool_change") if "tool_change" in top else None,
    )


def _limits(given: object) -> tuple[tuple[str, float], ...]:
    if not isinstance(given, dict):
        raise InputError(f"limits must be as {{risk: 12}}; found {shown(given)}")
    return tuple((name, parse_number(given[name], f"the limit on {name!r}")) for name in given)


def _amounts(tasks: list[Entry], robots: list[str]) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for index, task in enumerate(tasks):
        place, given = f"amounts of task {task['id']!r}", task.get("amounts", {})
        if not isinstance(given, dict):
            raise InputError(f"{place} must be as {{risk: 4}}; found {shown(given)}")
        for name, value in given.items():
            if name not in tables:
                check_size(len(tasks), len(robots), models=len(tables) + 1)
                tables[name] = np.zeros((len(tasks), len(robots)))
            if isinstance(value, list | dict):
                values = read_times(value, robots, f"{place}, {name}")
                tables[name][index] = np.nan_to_num(values, posinf=0.0)
            elif value is not None:
                tables[name][index] = parse_number(value, f"{place}, {name}")
    return tables


def _shares(models: list[Entry]) -> list[float]:
    """Weights, or all in per cent."""
    shares = [model.get("share", "") for model in models]
    if all(isinstance(share, str) and share.endswith("%") for share in shares):
        shares = [share.removesuffix("%") for share in shares]
    return [
        parse_number(share, f"share of model {model['name']!r}")
        for model, share in zip(models, shares, strict=True)
    ]


def _stations(item: object, place: str) -> range:
    """One number, or a range such as `2-4`."""
    match = _RANGE.fullmatch(item) if isinstance(item, str) else None
    first, last = (parse_whole(end, place) for end in (match.groups() if match else (item, item)))
    if last < first or last > MAX_STATIONS:
        raise InputError(f"{place}: {shown(item)} names no stations from 1 to {MAX_STATIONS:,}")
    return range(first, last + 1)


def _look_alikes(kind: str, names: tuple[str, ...]) -> list[str]:
    """Warnings of names that differ only in letter case, letter width, spaces or a final stop."""
    first: dict[str, str] = {}
    warnings = []
    for name in dict.fromkeys(names):
        folded = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if (other := first.setdefault(folded, name)) != name:
            warnings.append(f"{WARNING}{other!r} and {name!r} are read as two different {kind}s.")
    return warnings


def _groups(top: Entry, key: str, find: _Find) -> Groups:
    lists = as_list(top.get(key))
    if lists and not any(isinstance(item, list) for item in lists):
        lists = [lists]
    groups = []
    for number, names in enumerate(lists, 1):
        place = f"list {number} of {key}"
        groups.append(tuple(find(name, place) for name in as_list(names)))
        if len(groups[-1]) < 2 or len(set(groups[-1])) < len(groups[-1]):
            raise InputError(f"{place} must name two or more different tasks, as [[A, B], [C, D]]")
    return tuple(groups)


def _station_robots(given: object, robots: list[str]) -> tuple[tuple[int, tuple[int, ...]], ...]:
    if not isinstance(given, dict):
        raise InputError(f"station_robots must be as {{1: [Gantry]}}; found {shown(given)}")
    allowed = {}
    for key, names in given.items():
        station = parse_whole(key, "a station of station_robots")
        if station in allowed:
            raise InputError(f"station_robots lists station {station} twice; keep one")
        for name in as_list(names):
            if name not in robots:
                raise InputError(f"station_robots, station {key}: {unknown('robot', name, robots)}")
        allowed[station] = tuple(map(robots.index, as_list(names)))
    return tuple(allowed.items())


def _table(top: Entry, key: str, draft: Draft, find: _Find) -> Table:
    rows, size = as_list(top[key]), len(draft.tasks)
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
