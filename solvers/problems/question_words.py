"""The words of a question (layout, objective and so on) in any usual spelling, and its numbers."""

import math
from collections.abc import Collection, Sequence
from numbers import Real

from ...datasets.model.errors import InputError, unknown
from ...datasets.model.layouts import LAYOUTS
from ...datasets.model.objectives import (
    AMOUNT_KINDS,
    FUNCTION,
    MEASURES,
    is_function,
    measure_named,
)
from ...datasets.model.rules.product_models import MIXES

ROBOT_RULES = ("unlimited", "limited")

_SPELLINGS = {"u_shaped": "u", "u_shape": "u", "ushaped": "u", "u_line": "u", "u_type": "u"}
_RANGES = {
    "max_investment": (0.0, math.inf, "0 or more"),
    "oee": (1e-6, 1.0, "a share above 0 and up to 1, as 0.85"),
    "cv": (0.0, 10.0, "a share of the time from 0 to 10, as 0.1"),
    "confidence": (0.5, math.nextafter(1, 0), "from 0.5 to below 1, as 0.95"),
}


def parse_layout(name: str) -> str:
    """The layout that `name` spells."""
    return _spelled("layout", name, tuple(LAYOUTS))


def parse_robots(name: str) -> str:
    """The robot rule that `name` spells."""
    return _spelled("robot rule", name, ROBOT_RULES)


def parse_mix(name: str) -> str:
    """The mix that `name` spells."""
    return _spelled("mix", name, MIXES)


def parse_number(name: str, value: object) -> float | None:
    """The value of `max_investment`, `oee`, `cv` or `confidence`, if it is in range."""
    if value is None:
        return None
    low, high, allowed = _RANGES[name]
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (math.isfinite(number) and low <= number <= high):
        raise InputError(f"{name} is {value!r}; it must be {allowed}")
    return number


def parse_objectives(
    objective: str | Sequence[str], amounts: Collection[str] = ()
) -> tuple[str, ...]:
    """One objective, or the measures of a front in order, with amounts and functions last."""
    words = objective.split(",") if isinstance(objective, str) else objective
    names = [_measure(str(word), amounts) for word in words]
    if names == ["smoothness"]:
        raise InputError("smoothness is a measure of fronts; on its own, use takt_smoothness")
    if len(names) == 1:
        return (names[0],)
    summed = sorted({name for name in names if measure_named(name).amount})
    summed += sorted({*filter(is_function, names)})
    families = dict.fromkeys(family for one in LAYOUTS.values() for family in one.fronts)
    for family in families:
        ordered = (*(name for name in family if name in names), *summed)
        if 2 <= len(ordered) == len(names) <= 3:
            return ordered
    choices = "; or of ".join(map(listed_measures, families))
    raise InputError(f"no front spans [{', '.join(names)}]; choose two or three of {choices}")


def parse_amount(word: str, amounts: Collection[str]) -> str:
    """The amount that `word` spells, in any case if only one is meant; or else the word."""
    word = " ".join(str(word).split())
    alike = [name for name in amounts if name.casefold() == word.casefold()]
    return alike[0] if len(alike) == 1 else word


def parse_function(word: str) -> str:
    """A user's `module:function`, without stray spaces."""
    name = ":".join(part.strip() for part in word.rsplit(":", 1))
    if name.startswith(AMOUNT_KINDS):
        module = name.partition(":")[0]
        raise InputError(f"{word!r} reads as an amount; give that module by its path, {module}.py")
    if not is_function(name) or "," in name:
        raise InputError(f"{word!r} names no function; write it as module:function, as mine:reach")
    return name


def listed_measures(kinds: Sequence[str]) -> str:
    """As a user would write them."""
    written = {FUNCTION: "MODULE:FUNCTION", **{kind: f"{kind}NAME" for kind in AMOUNT_KINDS}}
    return ", ".join(written.get(kind, kind) for kind in kinds)


def _measure(word: str, amounts: Collection[str]) -> str:
    prefix, _, amount = word.partition(":")
    kind = f"{prefix.strip().casefold()}:"
    if kind not in AMOUNT_KINDS and ":" in word:
        return parse_function(word)
    if kind not in AMOUNT_KINDS:
        return _spelled("objective", word, tuple(MEASURES))
    if not amount.strip():
        raise InputError(f"the objective {word!r} names no amount; write it as {kind}risk")
    return kind + parse_amount(amount, amounts)


def _spelled(kind: str, name: str, known: Sequence[str]) -> str:
    folded = str(name).strip().casefold().replace("-", "_").replace(" ", "_")
    folded = _SPELLINGS.get(folded, folded)
    if folded not in known:
        raise unknown(kind, name, known)
    return folded
