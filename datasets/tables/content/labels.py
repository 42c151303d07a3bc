"""The names of robots and product models in headers and cells."""

import re

from .words import TIME_PREFIX, fold, meaning, says, split_unit

PERCENT = re.compile(r"\s*[(\[（]?(\d+(?:[.,]\d+)?) ?%[)\]）]?")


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
