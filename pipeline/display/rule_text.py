"""An instance's rules in words: a way to put each kind of value in the table of rules."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from ...catalog.output.tables import display
from ...datasets import Instance, ProductModels
from ...datasets.model.rules.restrictions import Groups
from ...datasets.model.rules.rule_table import RULES, TASK_RULES, Kind, Scope
from ...datasets.model.rules.setups import Table
from ...datasets.model.rules.station_names import station_label
from ...datasets.text.wording import counted

_MOST_LISTED = 6


def rule_facts(instance: Instance) -> dict[str, str]:
    """A line of text for each rule that the instance has, by its title."""
    return {
        rule.title.capitalize(): _SUMMARIES[rule.kind](value, instance)
        for rule in RULES
        if rule.scope is not Scope.ROBOT and (value := rule.of(instance)) is not None
    }


def task_rules(instance: Instance, tasks: int) -> dict[str, Sequence[Any]]:
    """The columns that the rules add to a table of the first tasks."""
    columns: dict[str, Sequence[Any]] = {}
    for rule in TASK_RULES:
        if (values := rule.of(instance)) is None:
            continue
        if rule.kind is Kind.AMOUNTS:
            for name, table in values.items():
                cells = [_span(row.min(), row.max()) for row in table[:tasks]]
                columns[f"{rule.heading}: {name}"] = cells
        elif rule.kind is Kind.STATIONS:
            columns[rule.key] = [_stations(allowed, ", ", instance) for allowed in values[:tasks]]
        elif rule.kind is Kind.DEVIATIONS:
            columns[rule.heading] = [_deviations(row, instance) for row in values[:tasks]]
        elif rule.kind is Kind.FLAG:
            columns[rule.key] = ["yes" * flag for flag in values[:tasks]]
        else:
            columns[rule.key] = values[:tasks]
    return columns


def _listed(items: Iterable[str], joint: str = "; ") -> str:
    shown = list(items)
    if len(shown) > _MOST_LISTED:
        shown[_MOST_LISTED:] = [f"and {len(shown) - _MOST_LISTED:,} more"]
    return joint.join(shown)


def _span(least: float, most: float) -> str:
    return " to ".join(dict.fromkeys(display(float(end)) for end in (least, most)))


def _stations(allowed: Sequence[int], joint: str, instance: Instance) -> str:
    if len(allowed) > 3 and allowed[-1] - allowed[0] == len(allowed) - 1:
        allowed, joint = (allowed[0], allowed[-1]), " to "
    return joint.join(station_label(number, instance.station_names) for number in allowed)


def _deviations(table: Table, _: Instance) -> str:
    given = table[~np.isnan(table)]
    return _span(given.min(), given.max()) if given.size else ""


def _numbers(values: float | Sequence[float], _: Instance) -> str:
    """The line's own number, or the least and the most of the tasks'."""
    return _span(np.min(values), np.max(values))


def _labels(values: Sequence[str], _: Instance) -> str:
    counts = Counter(filter(None, values))
    return _listed(f"{name} ({counted(n, 'task')})" for name, n in sorted(counts.items()))


def _fixed(stations: Groups, instance: Instance) -> str:
    pairs = zip(instance.tasks, stations, strict=True)
    return _listed(
        f"{task} at {_stations(allowed, ' or ', instance)}" for task, allowed in pairs if allowed
    )


def _groups(groups: Groups, instance: Instance) -> str:
    return _listed(", ".join(instance.tasks[task] for task in group) for group in groups)


def _station_robots(pairs: Sequence[tuple[int, Sequence[int]]], instance: Instance) -> str:
    return _listed(
        f"{' or '.join(instance.robots[robot] for robot in allowed)} at "
        f"{station_label(station, instance.station_names)}"
        for station, allowed in pairs
    )


def _setups(table: Table, instance: Instance) -> str:
    parts = [counted(int(table.any(axis=0).sum()), "pair"), f"up to {display(float(table.max()))}"]
    if len(table) > 1:
        parts.append("by robot")
    if instance.setups and instance.setups.back is None:
        parts.append("also for the return")
    return ", ".join(parts)


def _models(models: ProductModels, _: Instance) -> str:
    pairs = zip(models.names, models.weights, strict=True)
    return _listed(f"{name} {100 * weight:.3g} %" for name, weight in pairs)


def _amounts(amounts: Mapping[str, Table], instance: Instance) -> str:
    """The least and the most that each can add up to, on robots that can do the tasks."""
    able, texts = np.isfinite(instance.times), []
    for name, table in amounts.items():
        least = table.min(axis=1, where=able, initial=np.inf).sum()
        most = table.max(axis=1, where=able, initial=0).sum()
        texts.append(f"{name} ({_span(least, most)} in all)")
    return _listed(texts)


def limits_text(limits: Sequence[tuple[str, float]]) -> str:
    """As `risk at most 12`."""
    return _listed((f"{name} at most {display(most)}" for name, most in limits), ", ")


_SUMMARIES: dict[Kind, Callable[[Any, Instance], str]] = {
    Kind.WHOLE: _numbers,
    Kind.NUMBER: _numbers,
    Kind.TIME: _numbers,
    Kind.SHARE: lambda share, _: f"{100 * share:.4g} %",
    Kind.FLAG: lambda flags, instance: _listed(compress(instance.tasks, flags), ", "),
    Kind.LABEL: _labels,
    Kind.SIDE: _labels,
    Kind.STATIONS: _fixed,
    Kind.STATION_NAMES: lambda names, _: _listed(names, ", "),
    Kind.GROUPS: _groups,
    Kind.STATION_ROBOTS: _station_robots,
    Kind.SETUPS: _setups,
    Kind.MODELS: _models,
    Kind.AMOUNTS: _amounts,
    Kind.LIMITS: lambda limits, _: limits_text(limits),
    Kind.DEVIATIONS: _deviations,
}
