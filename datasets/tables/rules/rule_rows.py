"""The rules of an instance as the columns and sheets that hold them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...model.instance import Instance
from ...model.rules.product_models import ProductModels
from ...model.rules.restrictions import Groups
from ...model.rules.rule_table import COLUMN_RULES, LINE_RULES, Kind, Rule
from ...model.rules.setups import Table
from ...model.rules.station_names import NUMBER_MARK, station_label
from ...text.numerals import plain
from ..content.words import TIME_PREFIX
from .amount_columns import split_header, without_unit
from .deviation_columns import DEVIATION_PREFIX
from .station_cells import may_be_names, parse_stations

Rows = list[list[Any]]
SETTINGS_SHEET = "Line"


def table_unit(instance: Instance) -> str:
    """The unit of time that a table states."""
    return "s" if instance.time_unit == "thesis" else instance.time_unit


def rule_columns(instance: Instance, groups: bool) -> dict[str, Sequence[Any]]:
    """Columns to stand beside the tasks; with `groups`, also those of together and apart."""
    columns: dict[str, Sequence[Any]] = {}
    for rule in COLUMN_RULES:
        if (values := rule.of(instance)) is None:
            continue
        if rule.kind is Kind.AMOUNTS:
            columns |= _amount_columns(rule, values, list(instance.robots))
        elif rule.kind is Kind.STATIONS:
            columns[rule.heading] = _station_cells(values, instance, named=not groups)
        elif rule.kind is Kind.DEVIATIONS:
            columns |= _deviation_columns(values, instance)
        elif rule.kind is Kind.FLAG:
            columns[rule.heading] = ["yes" * flag for flag in values]
        elif rule.kind is not Kind.GROUPS:
            columns[rule.heading] = values
        elif groups:
            columns[rule.heading] = _group_labels(values, len(instance.tasks))
    return columns


def _amount_columns(
    rule: Rule, amounts: Mapping[str, Table], robots: list[str]
) -> Iterator[tuple[str, list[float]]]:
    for name, table in amounts.items():
        header = f"{rule.heading}: {_quoted(name, robots)}"
        if (table == table[:, :1]).all():
            yield header, list(map(plain, table[:, 0].tolist()))
        else:
            for robot, own in zip(robots, table.T.tolist(), strict=True):
                yield f"{header} / {robot}", list(map(plain, own))


def _deviation_columns(table: Table, instance: Instance) -> Iterator[tuple[str, list[Any]]]:
    headers = [DEVIATION_PREFIX + robot for robot in instance.robots]
    for header, own in zip(headers if headers[1:] else ["sd"], table.T.tolist(), strict=True):
        cells = ["" if math.isnan(number) else plain(number) for number in own]
        yield f"{header} ({table_unit(instance)})", cells


def _station_cell(number: int, names: Sequence[str]) -> str:
    """Its name, unless that would not read back from a list."""
    label = station_label(number, names)
    sound = ";" not in label and parse_stations(label, names) == (range(number, number + 1),)
    return label if sound else f"{NUMBER_MARK}{number}"


def _quoted(name: str, robots: list[str]) -> str:
    """In quotes, if a part of the name would be taken for a unit or a robot."""
    whole = split_header(name, robots) == (name, None) and without_unit(name) == name
    return name if whole else f'"{name}"'


def _station_cells(lists: Groups, instance: Instance, named: bool) -> list[str]:
    if named and (names := instance.station_names):
        return ["; ".join(_station_cell(n, names) for n in numbers) for numbers in lists]
    mark = NUMBER_MARK * may_be_names([numbers[0] for numbers in lists if numbers])
    return [
        f"{mark}{numbers[0]}-{numbers[-1]}"
        if len(numbers) > 12 and numbers[-1] - numbers[0] == len(numbers) - 1
        else "; ".join(f"{mark}{number}" for number in numbers)
        for numbers in lists
    ]


def _group_labels(groups: Groups, tasks: int) -> list[str]:
    labels: list[list[str]] = [[] for _ in range(tasks)]
    for number, group in enumerate(groups, 1):
        for task in group:
            labels[task].append(f"group {number}")
    return list(map("; ".join, labels))


def rule_sheets(instance: Instance) -> dict[str, Rows]:
    """The sheets of the rules that it has. Rules may share one."""
    sheets: dict[str, Rows] = {}
    for rule in LINE_RULES:
        if (value := rule.of(instance)) is not None:
            name, header, rows = _SHEETS[rule.kind]
            sheet = sheets.setdefault(name or rule.title.capitalize(), [header] if header else [])
            sheet += rows(rule, value, instance)
    return sheets


def _setting(rule: Rule, value: float, instance: Instance) -> Rows:
    unit = f" ({table_unit(instance)})" * (rule.kind is Kind.TIME)
    return [[rule.title.capitalize() + unit, plain(value)]]


def _limits(rule: Rule, limits: Sequence[tuple[str, float]], _: Instance) -> Rows:
    label = rule.heading.capitalize()
    return [[f"{label}: {_quoted(name, [])}", plain(most)] for name, most in limits]


def _groups(rule: Rule, groups: Groups, instance: Instance) -> Rows:
    return [[rule.key, "; ".join(instance.tasks[task] for task in group)] for group in groups]


def _station_robots(
    _: Rule, pairs: Sequence[tuple[int, Sequence[int]]], instance: Instance
) -> Rows:
    marked = may_be_names([station for station, _ in pairs])
    cells = {station: f"{NUMBER_MARK}{station}" if marked else station for station, _ in pairs}
    if names := instance.station_names:
        cells = {station: _station_cell(station, names) for station in cells}
    return [[cells[station], instance.robots[k]] for station, allowed in pairs for k in allowed]


def _shares(_: Rule, models: ProductModels, instance: Instance) -> Rows:
    return [[name, plain(share)] for name, share in zip(models.names, models.shares, strict=True)]


def _setups(_: Rule, table: Table, instance: Instance) -> Rows:
    """A list, or where most pairs have a setup, a matrix for each robot."""
    tasks, unit = instance.tasks, table_unit(instance)
    labels = [f"{TIME_PREFIX}{robot} ({unit})" for robot in instance.robots]
    labels = labels if len(table) > 1 else [f"setup ({unit})"]
    pairs = np.argwhere(table.any(axis=0)).tolist() or [[0, 0]]
    if len(pairs) <= max(100, len(tasks) ** 2 // 10):
        rows = [[tasks[i], tasks[j], *map(plain, table[:, i, j].tolist())] for i, j in pairs]
        return [["from", "to", *labels], *rows]
    rows = []
    for label, times in zip(labels, table.tolist(), strict=True):
        rows += [[label], ["from \\ to", *tasks]]
        rows += [*([task, *map(plain, own)] for task, own in zip(tasks, times, strict=True)), []]
    return rows


# For each kind: its sheet, unless that is named after the rule; the header; and the rows.
_SHEETS: dict[Kind, tuple[str, list[str], Callable[[Rule, Any, Instance], Rows]]] = {
    Kind.WHOLE: (SETTINGS_SHEET, [], _setting),
    Kind.NUMBER: (SETTINGS_SHEET, [], _setting),
    Kind.TIME: (SETTINGS_SHEET, [], _setting),
    Kind.SHARE: (SETTINGS_SHEET, [], _setting),
    Kind.STATION_NAMES: (
        SETTINGS_SHEET,
        [],
        lambda rule, names, _: [[rule.title.capitalize(), *names]],
    ),
    Kind.LIMITS: (SETTINGS_SHEET, [], _limits),
    Kind.GROUPS: ("Groups", ["rule", "tasks"], _groups),
    Kind.STATION_ROBOTS: ("", ["station", "allowed robots"], _station_robots),
    Kind.MODELS: ("", ["model", "share"], _shares),
    Kind.SETUPS: ("", [], _setups),
}
