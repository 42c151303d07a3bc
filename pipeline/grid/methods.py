"""The key `algorithms`: each setting of each algorithm, under a label of its own."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from ...datasets.text.values import value_text
from ...solvers.registry import find_algorithm
from ...solvers.runs.algorithm import Algorithm
from ...solvers.runs.budget import BudgetRule
from .budgets import read_budget
from .programs import PROGRAM_KEYS, read_program
from .syntax.entry import Entry, GridError
from .syntax.limits import check_limit
from .syntax.sweep import Sweep
from .syntax.unique_names import same_notice

_KEYS = ("name", "params", "label", "budget")


class Method(NamedTuple):
    """An algorithm with its full parameters, and its own budget or else the grid's."""

    algorithm: Algorithm
    params: Any
    label: str
    budget: BudgetRule

    @property
    def setting(self) -> tuple[str, ...]:
        """What its label stands for."""
        return self.algorithm.name, self.algorithm.version, repr(self.params)


def read_methods(
    entry: Entry | None, folder: Path, budget: BudgetRule, notices: list[str]
) -> list[Method]:
    """A setting that is listed twice is kept once, with a notice if its labels differ."""
    if entry is None:
        auto = find_algorithm("auto")
        return [Method(auto, auto.parse(), auto.name, budget)]
    by_setting: dict[tuple[object, BudgetRule], Method] = {}
    by_label: dict[str, tuple[str, ...]] = {}
    for item in entry.each():
        with item.place():
            for method in _settings(item, folder, budget, notices, len(by_setting)):
                setting = method.setting
                if by_label.setdefault(method.label, setting) != setting:
                    raise item.error(
                        f"the label {method.label!r} stands for two different settings; "
                        "give each its own label"
                    )
                first = by_setting.setdefault((setting, method.budget), method).label
                if first != method.label:
                    notices.append(same_notice(method.label, first))
    return list(by_setting.values())


def _settings(
    item: Entry, folder: Path, budget: BudgetRule, notices: list[str], earlier: int
) -> Iterator[Method]:
    keys = _keys(item)
    budget = read_budget(keys["budget"], notices) if "budget" in keys else budget
    algorithm = read_algorithm(keys, "name", folder, budget, notices)
    sweep = Sweep.of_fields(keys.get("params"), algorithm.parameters)
    check_limit("settings", earlier + sweep.count)
    stem = keys["label"].text() if "label" in keys else algorithm.title
    shown = sweep.swept if "label" in keys else sweep.choices
    for values in sweep:
        with keys.get("params", item).place():
            params = algorithm.parse(values)
        yield Method(algorithm, params, label_of(stem, params, shown), budget)


def read_algorithm(
    keys: Mapping[str, Entry], key: str, folder: Path, budget: BudgetRule, notices: list[str]
) -> Algorithm:
    """The one that is named under `key`, or else the program under `command`."""
    if key not in keys:
        return read_program(keys, folder, budget, notices)
    if "command" in keys:
        raise keys[key].error(f"give {key} or command, not both; a program is named by its label")
    for other in PROGRAM_KEYS:
        if other in keys:
            raise keys[other].error(f"{other} belongs to a program, which has the key command")
    return keys[key].word(lambda name: find_algorithm(name, folder))


def _keys(item: Entry) -> dict[str, Entry]:
    if not item.is_mapping:
        return {"name": item}
    if all(value.is_null for key, value in item.mapping().items() if key in ("name", "command")):
        raise item.error(
            "an algorithm needs a name; write `pso`, or `{name: pso, params: {population: 50}}`"
        )
    try:
        return item.given((*_KEYS, *PROGRAM_KEYS))
    except GridError as error:
        raise GridError(f"{error} The algorithm's own parameters go under params.") from None


def label_of(stem: str, params: Any, shown: Iterable[str]) -> str:
    """`pso(population=25)`. Sorted keys and checked values give one setting one label."""
    names = {item.name.casefold(): item.name for item in fields(params)}
    parts = [f"{names[key]}={value_text(getattr(params, names[key]))}" for key in sorted(shown)]
    return f"{stem}({', '.join(parts)})" if parts else stem
