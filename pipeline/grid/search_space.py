"""The key `params` under `tune`: the values that each parameter may take."""

import math
from dataclasses import MISSING, Field, dataclass, fields
from typing import Any, get_args

from ...datasets.model.errors import unknown
from ...datasets.text.values import parse_parameter, parse_value
from ...solvers.runs.algorithm import Algorithm
from .syntax.entry import Entry

_RANGE_KEYS = ("low", "high", "log")
_DIGITS = 3  # of a decimal value: more would only make it harder to read


@dataclass(frozen=True)
class NumberRange:
    """Both ends belong to it."""

    low: float
    high: float
    log: bool
    whole: bool

    def __contains__(self, value: object) -> bool:
        return isinstance(value, int | float) and self.low <= value <= self.high

    def rounded(self, value: float) -> float:
        if self.whole:
            return value
        scale = min(value, self.high - self.low) if self.log else self.high - self.low
        digits = _DIGITS - math.ceil(math.log10(scale))
        return min(max(round(value, digits) + 0.0, self.low), self.high)


@dataclass(frozen=True)
class SearchSpace:
    """By the parameters' names in lower case. `start` has what makes the default setting: the
    fixed values, and the first value of each searched parameter that has no default.
    """

    searched: dict[str, NumberRange | list[Any]]
    fixed: dict[str, Any]
    start: dict[str, Any]


def read_space(entry: Entry, algorithm: Algorithm, notices: list[str]) -> SearchSpace:
    """A mapping is a range, a list has the choices, and a single value is fixed."""
    declared = {item.name.casefold(): item for item in fields(algorithm.parameters) if item.init}
    items, space = entry.mapping(), SearchSpace({}, {}, {})
    for name, item in sorted(items.items()):
        if name not in declared:
            raise item.error(unknown(f"parameter of {algorithm.title}", name, declared))
        field = declared[name]
        values = _range(item, field) if item.is_mapping else _choices(item, algorithm)
        if isinstance(values, list) and len(values) == 1:
            space.fixed[name] = space.start[name] = values[0]
            continue
        space.searched[name] = values
        if field.default is MISSING and field.default_factory is MISSING:
            space.start[name] = _samples(values)[0]
            notices.append(f"{name} has no default, so {space.start[name]!r} stands in for one.")
    if not space.searched:
        raise entry.error(
            "there is nothing to tune; give a parameter a list of choices, or a range such as "
            "{low: 5, high: 200}"
        )
    with entry.place():
        algorithm.parse(space.start)
    for name, values in space.searched.items():
        with items[name].place():
            parsed = [algorithm.parse({**space.start, name: one}) for one in _samples(values)]
        if isinstance(values, list):  # as the algorithm spells them
            values[:] = [getattr(params, declared[name].name) for params in parsed]
    return space


def _samples(values: NumberRange | list[Any]) -> list[Any]:
    return values if isinstance(values, list) else [values.low, values.high]


def _choices(item: Entry, algorithm: Algorithm) -> list[Any]:
    values = [parse_parameter(algorithm.parameters, item.key, one.raw()) for one in item.each()]
    return list({repr(value): value for value in values}.values())


def _range(item: Entry, field: Field[Any]) -> NumberRange:
    keys, kinds = item.given(_RANGE_KEYS), get_args(field.type) or (field.type,)
    if str in kinds or bool in kinds:
        raise item.error(f"{field.name} is no number, so it has no range; list its choices")
    if not {"low", "high"} <= keys.keys():
        raise item.error(f"the range of {field.name} needs both ends, as in {{low: 5, high: 200}}")
    low, high = keys["low"].number(), keys["high"].number()
    if not isinstance(log := parse_value(keys["log"].raw()) if "log" in keys else False, bool):
        raise keys["log"].wrong("true or false")
    # Where a function has no annotation, the ends say which it is.
    whole = float not in kinds and (int in kinds or (type(low), type(high)) == (int, int))
    if whole:
        low, high = (keys[end].whole(-(2**53), 2**53, "a whole number") for end in ("low", "high"))
    if not low < high:
        raise item.error(f"the range of {field.name} is from {low} to {high}; low must be less")
    if log and low <= 0:
        raise keys["low"].wrong("above zero on a log scale")
    return NumberRange(*((low, high) if whole else (float(low), float(high))), log, whole)
