"""The words of a question (layout, objective, robot rule, mix), in any usual spelling."""

from collections.abc import Collection, Sequence

from ...datasets.model.errors import InputError, unknown
from ...datasets.model.layouts import LAYOUTS
from ...datasets.model.objectives import AMOUNT_KINDS, MEASURES, measure_named
from ...datasets.model.rules.product_models import MIXES

ROBOT_RULES = ("unlimited", "limited")

_SPELLINGS = {"u_shaped": "u", "u_shape": "u", "ushaped": "u", "u_line": "u", "u_type": "u"}


def parse_layout(name: str) -> str:
    """The layout that `name` spells."""
    return _spelled("layout", name, tuple(LAYOUTS))


def parse_robots(name: str) -> str:
    """The robot rule that `name` spells."""
    return _spelled("robot rule", name, ROBOT_RULES)


def parse_mix(name: str) -> str:
    """The mix that `name` spells."""
    return _spelled("mix", name, MIXES)


def parse_objectives(
    objective: str | Sequence[str], amounts: Collection[str] = ()
) -> tuple[str, ...]:
    """One objective, or the measures of a front in their standard order, with amounts last."""
    words = objective.split(",") if isinstance(objective, str) else objective
    names = [_measure(str(word), amounts) for word in words]
    if names == ["smoothness"]:
        raise InputError("smoothness is a measure of fronts; on its own, use takt_smoothness")
    if len(names) == 1:
        return (names[0],)
    summed = sorted({name for name in names if measure_named(name).amount})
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


def listed_measures(kinds: Sequence[str]) -> str:
    """As a user would write them."""
    return ", ".join(kind + "NAME" * (kind in AMOUNT_KINDS) for kind in kinds)


def _measure(word: str, amounts: Collection[str]) -> str:
    prefix, _, amount = word.partition(":")
    kind = f"{prefix.strip().casefold()}:"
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
