"""Numbers in the benchmark formats and in documents, which know no units or digit groups."""

import math
import re
from collections.abc import Iterable

from ..model.errors import InputError

# Parts of patterns, for every reader that meets digits in groups of three.
FIRST_GROUP = r"[1-9]\d{0,2}"
AMBIGUOUS_COMMA = FIRST_GROUP + r",\d{3}"  # 1,250

_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,3})?")
_PLAIN = re.compile(r"[0-9]{1,30}(\.[0-9]*)?")
_GROUPED = re.compile(AMBIGUOUS_COMMA, re.ASCII)
_CANNOT = frozenset(("inf", ".inf", "+inf", "infinity", "∞", "-", "--", "–", "—", ""))


def parse_number(word: object, place: str) -> float:
    """A finite number, with a decimal point or comma."""
    text = word.strip() if isinstance(word, str) else ""
    if _GROUPED.fullmatch(text):
        raise InputError(
            f"{place}: {text} is ambiguous; write {text.replace(',', '')} or "
            f"{text.replace(',', '.')}"
        )
    if not _NUMBER.fullmatch(text) or math.isinf(value := float(text.replace(",", "."))):
        raise InputError(f"{place}: expected a number, found {shown(word)}")
    return value


def parse_whole(word: object, place: str) -> int:
    """A whole number."""
    value = parse_number(word, place)
    if not value.is_integer():
        raise InputError(f"{place}: expected a whole number, found {shown(word)}")
    return int(value)


def parse_share(word: object, place: str) -> float:
    """A number such as `0.95` or `95 %`."""
    if isinstance(word, str) and word.rstrip().endswith("%"):
        return float(f"{parse_number(word.rstrip()[:-1], place) / 100:.15g}")
    return parse_number(word, place)


def parse_times(words: Iterable[object], place: str) -> list[float]:
    """Times, infinite where a word says "cannot do"."""
    return [
        float(word) if isinstance(word, str) and _PLAIN.fullmatch(word) else _time(word, place)
        for word in words
    ]


def _time(word: object, place: str) -> float:
    if word is None or (isinstance(word, str) and word.strip().lower() in _CANNOT):
        return math.inf
    return parse_number(word, place)


def plain(value: float) -> int | float:
    """The same number, without `.0` if it is whole."""
    return int(value) if float(value).is_integer() and abs(value) < 1e15 else value


def numeral(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return "Inf" if value == math.inf else repr(plain(value))


def shown(value: object) -> str:
    """What a user wrote, short enough for a message."""
    if value is None or value == "":
        return "nothing"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a mapping"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
