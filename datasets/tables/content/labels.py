"""The names of robots and product models in headers and cells."""

import re
import unicodedata
from collections.abc import Iterable

from .words import TIME_PREFIX, Unit, fold, meaning, says, split_unit

PERCENT = re.compile(r"\s*[(\[（]?(\d+(?:[.,]\d+)?) ?%[)\]）]?")
_FIRST_WORD = re.compile(r"^([^\s_:/(\[-]+)[\s_:/-]*")
_LAST_WORD = re.compile(r"[\s_:/-]+([^\s_:/-]+)$")


def without_units(headers: Iterable[str]) -> list[Unit]:
    """Each header and its unit. The S of `Model S` is no unit, unless all have it."""
    split = [(header, split_unit(header)) for header in headers]
    shared = len({unit.unit for _, unit in split}) == 1
    return [unit if unit.sure or shared else Unit(header) for header, unit in split]


def without_time_words(name: str) -> str:
    """`UR5` of `Time on UR5`."""

    def drop(match: re.Match[str]) -> str:
        found = meaning(match[1])
        spare = found.groups and not found.rest and found.groups <= {"time", "filler", "task"}
        return "" if spare else match[0]

    shorter = _LAST_WORD.sub(drop, _FIRST_WORD.sub(drop, name))
    if shorter and shorter != name:
        return without_time_words(shorter)
    return re.sub(r"^[(\[](.*)[)\]]$", r"\1", name)


def respelled(names: list[str], any_case: bool = True) -> list[str]:
    """Names that differ only in width, in case or by a last point, all spelled as the first."""
    first: dict[str, str] = {}
    keys = {name: unicodedata.normalize("NFKC", name) for name in dict.fromkeys(names)}
    new = {
        n: first.setdefault(key.casefold().rstrip(".") if any_case else key, n)
        for n, key in keys.items()
    }
    return [new[name] for name in names]


def model_key(name: str) -> str:
    """What `Model A` and `A` have in common."""
    words = fold(name).split()
    own = [word for word in words if meaning(word).groups != {"model"} or meaning(word).rest]
    return " ".join(own or words)


def robot_in(text: str, robots: list[str], whole: bool = False) -> int | None:
    """The robot that a text is, or else the one with the longest name that it holds."""
    bare = split_unit(text).bare.removeprefix(TIME_PREFIX)
    for name in (text, bare):
        if name in robots:
            return robots.index(name)
    words = f" {fold(bare)} "
    found = [
        (len(key), robot)
        for robot, key in enumerate(map(fold, robots))
        if key
        and not says(key, "setups")
        and (words == f" {key} " if whole else f" {key} " in words)
    ]
    return max(found)[1] if found else None
