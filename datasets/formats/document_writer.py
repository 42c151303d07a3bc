"""Writing an instance as a YAML or JSON document, with one line for each task and robot."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..model.instance import Instance
from ..model.rules.product_models import ProductModels
from ..model.rules.rule_table import LINE_RULES, ROBOT_RULES, TASK_RULES, Kind
from ..model.rules.setups import Table
from ..model.rules.station_names import station_label
from ..text.numerals import plain

_BARE = re.compile(r"[A-Za-z][A-Za-z0-9_]*( [A-Za-z0-9_]+)*|[1-9][0-9]{0,8}")
_RESERVED = ("null", "true", "false", "yes", "no", "on", "off", "y", "n")


def write_json(instance: Instance) -> str:
    parts = []
    for key, value in _document(instance).items():
        if isinstance(value, list):
            items = ",\n".join(f"    {_json(item)}" for item in value)
            parts.append(f'  "{key}": [\n{items}\n  ]')
        else:
            parts.append(f'  "{key}": {_json(value)}')
    return "{\n" + ",\n".join(parts) + "\n}\n"


def write_yaml(instance: Instance) -> str:
    lines = []
    for key, value in _document(instance).items():
        if isinstance(value, list):
            lines += [f"{key}:", *(f"  - {_yaml(item)}" for item in value)]
        else:
            lines.append(f"{key}: {_yaml(value)}")
    return "\n".join([*lines, ""])


def _json(value: object) -> str:
    """JSON that keeps letters legible and escapes what a reader might drop."""
    text = json.dumps(value, ensure_ascii=False)
    if text.isprintable():
        return text
    return "".join(
        char if char.isprintable() or ord(char) > 0xFFFF else f"\\u{ord(char):04x}" for char in text
    )


def _yaml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_yaml(key)}: {_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list) and any(isinstance(item, str) for item in value):
        return "[" + ", ".join(map(_yaml, value)) + "]"
    if isinstance(value, str) and _BARE.fullmatch(value) and value.lower() not in _RESERVED:
        return value
    return _json(value)


def _document(instance: Instance) -> dict[str, Any]:
    design = instance.design
    return _given(
        notes=list(instance.notes),
        time_unit=instance.time_unit,
        stations=instance.stations,
        max_cycle_time=instance.max_cycle_time and plain(instance.max_cycle_time),
        demand=design and plain(design.demand),
        max_machines=design and design.max_machines,
        robots=_robots(instance),
        tasks=_tasks(instance),
    ) | _line_rules(instance)


def _line_rules(instance: Instance) -> dict[str, Any]:
    return {
        rule.key: _WRITERS[rule.kind](value, instance)
        for rule in LINE_RULES
        if (value := rule.of(instance)) is not None
    }


def _robots(instance: Instance) -> list[dict[str, Any]]:
    columns = _given(
        **{rule.key: rule.of(instance) for rule in ROBOT_RULES},
        availability=instance.design and instance.design.availability,
    )
    return [
        {"name": name}
        | {
            key: plain(values[robot])
            for key, values in columns.items()
            if values[robot] is not None
        }
        for robot, name in enumerate(instance.robots)
    ]


def _tasks(instance: Instance) -> list[dict[str, Any]]:
    predecessors, rules = predecessor_names(instance), _task_rules(instance)
    key, rows = "times", instance.times.tolist()
    if instance.design and instance.time_unit == "s":
        capacities = [[_capacity(time) for time in row] for row in rows]
        if not any(None in row for row in capacities):
            key, rows = "capacities", capacities
    return [
        _given(
            id=name,
            description=instance.descriptions and instance.descriptions[task],
            predecessors=predecessors[task],
        )
        | {"id": name}
        | {key: values[task] for key, values in rules.items() if values[task] not in (None, "", [])}
        | (_model_times(instance, task) or {key: _numbers(rows[task])})
        for task, name in enumerate(instance.tasks)
    ]


def _task_rules(instance: Instance) -> dict[str, list[Any]]:
    """For the key of each rule in use, every task's value."""
    columns, tasks = {}, range(len(instance.tasks))
    for rule in TASK_RULES:
        if (values := rule.of(instance)) is None:
            continue
        if rule.is_named:
            values = [{name: values[name][task] for name in values} for task in tasks]
        columns[rule.key] = [_WRITERS[rule.kind](value, instance) for value in values]
    return columns


def _amounts(amounts: Mapping[str, Table], _: Instance) -> dict[str, Any]:
    rows = {name: _numbers(row.tolist()) for name, row in amounts.items()}
    return {name: row if len(set(row)) > 1 else row[0] for name, row in rows.items()}


def _deviations(row: Table, _: Instance) -> float | list[float | None] | None:
    numbers = [None if math.isnan(number) else plain(number) for number in row.tolist()]
    return numbers if len(set(numbers)) > 1 else numbers[0]


def _stations(numbers: Sequence[int], instance: Instance) -> list[Any]:
    names = instance.station_names
    return [station_label(number, names) if names else number for number in numbers]


def _models(models: ProductModels, _: Instance) -> list[dict[str, Any]]:
    pairs = zip(models.names, models.shares, strict=True)
    return [{"name": name, "share": plain(share)} for name, share in pairs]


def _setups(table: Table, instance: Instance) -> list[list[Any]]:
    """The pairs that cost something. One that does not stands for a table of zeros."""
    rows = []
    for i, j in np.argwhere(table.any(axis=0)).tolist() or [[0, 0]]:
        times = _numbers(table[:, i, j].tolist())
        rows.append([instance.tasks[i], instance.tasks[j], times if len(table) > 1 else times[0]])
    return rows


def _model_times(instance: Instance, task: int) -> dict[str, Any] | None:
    if not (models := instance.models):
        return None
    needed = np.flatnonzero(models.needs[:, task])
    times = {models.names[one]: _numbers(models.times[one, task].tolist()) for one in needed}
    return {"model_times": times}


def _numbers(values: list[float]) -> list[float | None]:
    return [None if value == math.inf else plain(value) for value in values]


def predecessor_names(instance: Instance) -> list[list[str]]:
    """The ids of each task's direct predecessors."""
    predecessors: list[list[str]] = [[] for _ in instance.tasks]
    for before, after in instance.arcs:
        predecessors[after].append(instance.tasks[before])
    return predecessors


def _capacity(seconds: float) -> float | None:
    """The round number of parts an hour that gives exactly this time, if there is one."""
    if seconds == math.inf:
        return math.inf
    capacity = round(3600 / seconds, 3) if seconds else 0
    return capacity if capacity and 3600 / capacity == seconds else None


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


# Each takes one value of its kind, and the instance.
_WRITERS: dict[Kind, Callable[[Any, Instance], Any]] = {
    Kind.WHOLE: lambda number, _: number,
    Kind.NUMBER: lambda number, _: plain(number),
    Kind.TIME: lambda time, _: plain(time),
    Kind.SHARE: lambda share, _: share,
    Kind.FLAG: lambda flag, _: flag or None,
    Kind.LABEL: lambda label, _: label,
    Kind.SIDE: lambda side, _: side,
    Kind.STATIONS: _stations,
    Kind.STATION_NAMES: lambda names, _: list(names),
    Kind.GROUPS: lambda groups, instance: [[instance.tasks[t] for t in one] for one in groups],
    Kind.STATION_ROBOTS: lambda pairs, instance: {
        station_label(station, instance.station_names): [
            instance.robots[robot] for robot in allowed
        ]
        for station, allowed in pairs
    },
    Kind.SETUPS: _setups,
    Kind.MODELS: _models,
    Kind.AMOUNTS: _amounts,
    Kind.LIMITS: lambda pairs, _: {name: plain(most) for name, most in pairs},
    Kind.DEVIATIONS: _deviations,
}
