"""A demand, such as `450/7h30`, as the cycle time that meets it."""

import math
import re
from typing import NamedTuple

from .errors import InputError
from .instance import TIME_UNITS
from .units import UNIT_OF_WORD

_NUMBER = r"(?:\d+(?:\.\d*)?(?:e[-+]?\d+)?|\.\d+)"
_PARTS = r"(?:parts?|pieces?|pcs?\.?|units?|jobs?|products?|stk\.?|stück)"
_DEMAND = re.compile(rf"({_NUMBER}) ?{_PARTS}? ?(?:(?:/|(?:per|in|an?|every|pro)\b)(.+)|[pju]ph)?")
_PERIOD = r"(?:shift|day|week|month|year)s?"  # none of these says how long the line works
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,' \u00a0\u202f’])\d{3}(\1\d{3})*(?!\d)")
_SMALLER = {"h": "min", "min": "s"}


class Demand(NamedTuple):
    """So many parts in so many seconds of working time."""

    parts: float
    seconds: float


def parse_demand(demand: str | float) -> Demand:
    """A bare number is parts an hour."""
    text = " ".join(str(demand).casefold().split())
    if grouped := _THOUSANDS.match(text):
        text = re.sub(r"\D", "", grouped[0]) + text[grouped.end() :]
    text = re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", text)
    if match := _DEMAND.fullmatch(text):
        parts, seconds = float(match[1]), _working_time(match[2] or "h")
        if parts and 0 < seconds / parts < math.inf:
            return Demand(parts, seconds)
    period = re.search(_PERIOD, text)
    why = f"say how long the line works in a {period[0].rstrip('s')}, and " if period else ""
    raise InputError(
        f"the demand is {demand!r}; {why}give parts over working time in h, min or s, "
        "as 450/7.5h, 450/7h30 or 60/h"
    )


def _working_time(text: str) -> float:
    """The seconds in `7h30`, `shift of 8h - 30min` or `2 x 7.5h`; not a number if it is none."""
    text = re.sub(rf"^ ?{_PERIOD} (?:of |\()|\)$|(?<=\D)[ -]{_PERIOD}$", "", text).strip()
    if repeated := re.fullmatch(rf"({_NUMBER}) ?(?:[x×*]|{_PERIOD} (?:of|x)) ?([^x×*-]+)", text):
        return float(repeated[1]) * _duration(repeated[2])
    whole, *breaks = re.split(r"(?<!\de)-", text)
    return _duration(whole) - sum(_duration(one, alone=False) for one in breaks)


def _duration(text: str, alone: bool = True) -> float:
    """`7:30` needs its unit, since it may be hours or minutes. If `alone`, `h` is one hour."""
    text = re.sub(r"^(\d+):([0-5]\d) ?(\D+)$", r"\1\3\2", text.strip())
    match = re.fullmatch(rf"({_NUMBER})?[ -]?([^\d\s]+)(?: ?({_NUMBER}) ?([^\d\s]+)?)?", text)
    if not match or not (match[1] or (alone and not match[3])):
        return math.nan
    if not (unit := UNIT_OF_WORD.get(match[2])):
        return math.nan
    seconds = float(match[1] or 1) * TIME_UNITS[unit][0]
    if not match[3]:
        return seconds
    smaller = _SMALLER.get(unit)
    named = UNIT_OF_WORD.get("min" if match[4] == "m" else match[4]) if match[4] else smaller
    if not smaller or named != smaller or float(match[3]) >= 60:
        return math.nan
    return seconds + float(match[3]) * TIME_UNITS[smaller][0]


def seconds_per_part(demand: str | float) -> float:
    """The takt in seconds."""
    parts, seconds = parse_demand(demand)
    return seconds / parts


def takt(demand: str | float, time_unit: str) -> float:
    """The longest cycle time that meets a demand, in a unit of time."""
    return float(f"{seconds_per_part(demand) / TIME_UNITS[time_unit][0]:.15g}")
