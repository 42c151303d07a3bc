"""What the words in a header or a cell mean, in the major languages (see `words.toml`)."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from enum import StrEnum, auto
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from ...model.rules.rule_table import COLUMN_RULES, ROBOT_INPUTS, marked_rule
from ...model.rules.stops import STOPS
from ...model.units import UNIT_OF_WORD

# The header `time: NAME` marks a robot's column whatever the name is.
TIME_PREFIX = "time: "
# And `model: NAME` a product model's, which may go on with ` / time: NAME`.
MODEL_PREFIX = "model: "

_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")
_WORD = re.compile(r"[^* ]+")
_BREAKS = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z]In)(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])"
)
_LETTERS = str.maketrans({"ı": "i", "ł": "l", "đ": "d", "ø": "o", "æ": "ae", "#": " no "})
_BRACKETS = re.compile(r"[(\[（【]\s*(?:in |en |em )?([^()\[\]（）【】]*?)\.?\s*[)\]）】]")
_LAST_WORD = re.compile(r"(\s+(?:in|en|em|в)\s+|\s*[/,]\s*|[\s_]+|^)([^\s_/,.]+)\.?$", re.I)
_CLOCK_UNIT = re.compile(
    r"(?:(h+|std)[:.]m+(?:in)?(?::s+)?|(?:m+|min\w*)[:.,'](?:s+|se\w+)(?:\.0+)?|分:秒)"
)
_OTHER_UNIT = re.compile(r"k?g|[cm]m|nm?|k?wh|k?j|%|pcs|stk|k?[$€£¥]|k?(eur|usd|gbp|rmb)", re.I)
_MONEY_AN_HOUR = re.compile(
    r"([$€£¥₩₹]|\b(eur|usd|gbp|chf|rmb|cny|jpy|inr)) ?(/|per) ?(h|std)", re.I
)
_NUMBERED_ROBOT = re.compile(r"(r|rb|rob|m|mc|w|t|р) \d+")
_LONGEST_HEADER = 120


class Role(StrEnum):
    """What a column holds, unless it is a rule: then the role is that rule's name."""

    TASK = auto()
    DESCRIPTION = auto()
    PREDECESSORS = auto()
    SUCCESSORS = auto()
    BEFORE = auto()  # these two can mean either direction
    AFTER = auto()
    FROM = auto()
    TO = auto()
    TIME = auto()
    ROBOT = auto()  # names of robots, or one robot's times
    READINGS = auto()  # of a stopwatch, whose mean is the time
    PARTS = auto()  # whose sum is the time
    STATISTIC = auto()
    UNIT = auto()
    POWER = auto()
    PRICE = auto()
    COUNT = auto()
    MODEL = auto()  # names of product models, or one model's times
    ARCS = auto()  # pairs of tasks or part of a matrix, which is read apart from its rows
    IGNORE = auto()
    UNKNOWN = auto()


NAMES = (Role.TASK, Role.DESCRIPTION)
LINKS = (Role.PREDECESSORS, Role.SUCCESSORS, Role.BEFORE, Role.AFTER)
ROBOT_DATA = tuple(rule.role for rule in ROBOT_INPUTS)
TIMES = (Role.TIME, Role.READINGS, Role.PARTS)
# Groups in `words.toml`, in the order in which they are tried.
SPREADS = ("cv", "variance", "deviation")
RULES = tuple(rule.role for rule in COLUMN_RULES)


class Meaning(NamedTuple):
    """A header's role, the groups of words in it, and the words that are in no group."""

    role: str
    groups: frozenset[str] = frozenset()
    rest: str = ""

    @property
    def names_a_robot(self) -> bool:
        """True of `Robot 2` and `KUKA`, and false of `Robot` and `Robot type`."""
        return self.role is Role.ROBOT and bool(self.rest or self.groups & {"brand", "time"})


class Unit(NamedTuple):
    """A header without its unit of time, and that unit. `Robot H` has one that is not `sure`."""

    bare: str
    unit: str | None = None
    sure: bool = True


def fold(text: str) -> str:
    """The words of a text without case, accents and punctuation."""
    text = re.sub(r"\b[nN]\.? ?[°º]", "no ", text)
    text = _BREAKS.sub(" ", unicodedata.normalize("NFKC", text)).casefold()
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)).translate(_LETTERS)
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text)))


@cache
def _sections() -> dict[str, dict[str, str]]:
    paths = (Path(__file__).parents[1] / folder / "words.toml" for folder in ("rules", "content"))
    rules, others = (tomllib.loads(path.read_text("utf-8")) for path in paths)
    return {section: rules[section] | others[section] for section in others}


@cache
def _words(section: str, group: str) -> list[tuple[str, str]]:
    """Each word's longest fixed part and its pattern, in the order in which they are tried."""
    words = [word.strip() for word in _sections()[section][group].split(",")]
    found = []
    for word in sorted(words, key=lambda word: (not _UNSPACED.match(word), -len(word))):
        plain = (
            word if word.isascii() and "'" not in word else _WORD.sub(lambda m: fold(m[0]), word)
        )
        pattern = plain.replace("*", r"\w*")
        bounded = pattern if _UNSPACED.match(word) else rf"\b{pattern}\b"
        found.append((max(plain.split("*"), key=len), bounded))
    return found


def _pattern(section: str, group: str, folded: str) -> re.Pattern[str]:
    """The words of a group that may be in a text. Compiling all would take longer than reading."""
    return re.compile("|".join([p for part, p in _words(section, group) if part in folded]) or "$x")


@lru_cache(maxsize=4096)
def says(cell: str, group: str) -> bool:
    """Whether the whole of a cell is one of a group of words."""
    if len(cell) >= _LONGEST_HEADER:
        return False
    return bool(_pattern("cells", group, text := fold(cell)).fullmatch(text))


def contains(text: str, group: str) -> bool:
    """Whether one of a group of words stands anywhere in a short text."""
    if len(text) >= _LONGEST_HEADER:
        return False
    return bool(_pattern("cells", group, text := fold(text)).search(text))


def without(text: str, *groups: str) -> str:
    """The folded words of a text that are in none of some groups."""
    text = fold(text)
    for group in groups:
        text = _pattern("cells", group, text).sub(" ", text)
    return " ".join(text.split())


def mentions(cell: str, group: str) -> bool:
    """Whether a cell begins or ends with one of a group of words."""
    words = fold(cell[:_LONGEST_HEADER]).split()
    return any(says(word, group) for word in words[:1] + words[-1:])


def time_unit(word: str) -> str | None:
    """The unit that a word such as `sec.` or `mm:ss` stands for."""
    word = unicodedata.normalize("NFKC", word).strip(" .()[]").casefold()
    if clock := _CLOCK_UNIT.fullmatch(word):
        return "h:mm" if clock[1] else "m:ss"
    return UNIT_OF_WORD.get(word) or {"tmu": "tmu", "cmin": "cmin", "mn": "min"}.get(word)


def split_unit(header: str) -> Unit:
    """Take `(s)`, `[min/part]` or `in seconds` out of a header."""
    if _is_deviation(header):
        return Unit(header)
    if "min" in header.lower() and contains(header, "hundredths"):
        return Unit(_BRACKETS.sub("", header).strip(), "cmin")
    for match in _BRACKETS.finditer(header):
        if unit := time_unit(re.split("/| per ", match[1])[0]):
            bare = " ".join(f"{header[: match.start()]} {header[match.end() :]}".split())
            return Unit(bare, unit, match[1] not in ("S", "H"))
    last = _LAST_WORD.search(_BREAKS.sub(" ", header) if header.isalpha() else header)
    if last and (unit := time_unit(last[2])) and (last[1] or len(last[2]) > 2):
        bare = header[: header.rindex(last[2])].removesuffix(last[1])
        return Unit(bare, unit, len(last[2]) > 2 or bool(last[1].strip(" _")))
    return Unit(header)


def _is_deviation(header: str) -> bool:
    """A last word `Std` means hours only in German."""
    if not (last := re.search(r"(?<![a-z])([(\[]?)std\W*([(\[]\w+[)\]])?$", header, re.I)):
        return False
    german = re.search("zeit|dauer|aufwand|roboter| in std", header, re.I)
    return bool(last[2] or not (german or (last[1] and "time" not in header.lower())))


def implied_unit(header: str) -> str | None:
    """The unit that a header names in passing, as `SMV` and `Minutes per piece` do."""
    if contains(header, "standard_minutes"):
        return "min"
    words = fold(header).split()
    units = {time_unit(word) for word in words[words[:1] == ["min"] :] if len(word) > 2}
    units -= {None, "h"}  # as in `Std time`
    return units.pop() if len(units) == 1 else None


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """What a header says about its column."""
    if rule := _claiming_rule(header):
        return Meaning(Role.IGNORE, frozenset((rule, "other")))
    if header.lower().startswith(MODEL_PREFIX) and header[len(MODEL_PREFIX) :]:
        return Meaning(Role.MODEL, frozenset(("time", "model")), header)
    if _MONEY_AN_HOUR.search(header):
        return Meaning("wage", frozenset(("wage",)))
    if _is_deviation(header):
        return Meaning(Role.IGNORE, frozenset(("overhead",)))
    if header.lower().startswith(TIME_PREFIX) and split_unit(header).bare[len(TIME_PREFIX) :]:
        return Meaning(Role.ROBOT, frozenset(("time", "robot")), header)
    if len(header) > _LONGEST_HEADER:
        return Meaning(Role.UNKNOWN, rest=header)
    unit = split_unit(re.sub(r"(?<=\w{4})\((s|n|en|es)\)$", _plural, header))
    groups, rest = _groups_in(unit.bare)
    if fold(header) == "min":
        groups.add("statistic")
    groups, rest = _with_implied_time(groups, rest, unit)
    return Meaning(_role(groups, rest), frozenset(groups), rest)


def heads_spread(header: str) -> bool:
    """Whether it names a deviation, or another measure of how something varies."""
    return "overhead" in meaning(header).groups and any(contains(header, kind) for kind in SPREADS)


def header_meanings(headers: Sequence[str]) -> list[Meaning]:
    """Those of a table's headers. `Service time` alone is that of a task, and no robot's stop."""
    found = list(map(meaning, headers))
    roles = {one.role for one in found}
    alone = {length for between, length in STOPS if roles.isdisjoint((between, "availability"))}
    return [
        Meaning(Role.TIME, frozenset(("time",)), one.role)
        if one.role in alone and "mttr" not in header.lower()
        else one
        for header, one in zip(headers, found, strict=True)
    ]


def _groups_in(text: str) -> tuple[set[str], str]:
    """The groups of the words in a header with no unit of time, and the words that are left."""
    groups = set()
    for inside in _BRACKETS.findall(text):
        if inside.lower() in ("w", "kw") or _OTHER_UNIT.fullmatch(inside):
            groups.add("power" if inside.lower() in ("w", "kw") else "other")
            text = _BRACKETS.sub(" ", text)
    rest = fold(text).replace("end effector", "effector")  # a tool, and no end time
    if rest in ("kw", "min"):
        groups.add("power" if rest == "kw" else "statistic")
    for group in _sections()["headers"]:
        rest, found = _pattern("headers", group, rest).subn(" ", rest)
        if found:
            groups.add(group)
    rest = " ".join(rest.split())
    if groups.intersection((*RULES, "share")):
        groups.add("other")
    if re.fullmatch("[a-z0-9 ]+型", rest):
        groups.add("model")
    return groups | {"statistic"} if "mean" in groups else groups, rest


def _with_implied_time(groups: set[str], rest: str, header: Unit) -> tuple[set[str], str]:
    """`Minutes per piece`, `t` and `(s)` are times, and `R1` is a robot's."""
    bare, unit, sure = header
    each = groups - {"other"} if re.search(r"per (piece|part)", bare.lower()) else groups
    if each <= {"task", "filler", "time"} and rest in UNIT_OF_WORD and implied_unit(bare):
        groups, rest = each | {"time"}, ""
    if _NUMBERED_ROBOT.fullmatch(rest) and groups <= {"time", "filler"}:
        groups.add("brand")
    if rest == "t" or (unit and sure and not rest and groups <= {"task", "filler", "statistic"}):
        groups, rest = groups | {"time"}, ""
    return groups, f"{rest} {unit}".strip() if unit and not sure and "time" not in groups else rest


def _claiming_rule(header: str) -> str | None:
    """The rule that a header names outright, as `amount: risk` does."""
    rule = (marked_rule(header) or [None])[0]
    return rule.role if rule in COLUMN_RULES and rule else None


def _plural(match: re.Match[str]) -> str:
    """`Task(s)` is a plural, and `Time(s)` is in seconds."""
    return "" if meaning(match.string[: match.start()]).role in NAMES + LINKS else match[0]


def _role(groups: set[str], rest: str) -> str:
    role: str
    if "tally" in groups:
        return Role.COUNT if groups & {"robot", "unit", "resource"} else Role.IGNORE
    for role in (Role.PREDECESSORS, Role.SUCCESSORS):
        if role in groups:
            return Role.IGNORE if groups & {"count", "time", "type", "overhead"} else role
    for role in (Role.BEFORE, Role.AFTER, Role.FROM, Role.TO):
        if role in groups and not rest and groups <= {role, "task", "number", "filler"}:
            return role
    if "overhead" in groups and "wage" not in groups:
        return Role.IGNORE
    for role in ROBOT_DATA:
        if role in groups:
            return role
    if "other" in groups:
        return Role.STATISTIC if "time" in groups else Role.IGNORE
    if "model" in groups and not groups & {"robot", "resource"}:
        return Role.MODEL
    if "statistic" in groups and not (rest and groups & {"robot", "brand"}):
        return Role.STATISTIC
    if groups & {"robot", "brand", "resource"}:
        return Role.ROBOT
    for role in (Role.TIME, Role.UNIT, Role.DESCRIPTION):
        if role in groups:
            return role
    if "type" in groups:
        return Role.UNKNOWN if rest else Role.IGNORE
    return Role.TASK if groups & {"task", "number"} else Role.UNKNOWN


def known_words(text: str) -> int:
    """How many words with letters beyond ASCII, at the top of a text, are headers that we know."""
    foreign = map(meaning, _foreign_cells(text))
    return sum(found.role is not Role.UNKNOWN and not found.rest for found in foreign)


def familiarity(text: str) -> int:
    """The same, and the words for "none" in other scripts than Latin."""
    cells = [cell for cell in _foreign_cells(text) if not fold(cell).isascii()]
    return known_words(text) + sum(says(cell, "no_task") for cell in cells)


def _foreign_cells(text: str) -> set[str]:
    cells = re.split(r'[\n\r,;\t|"]+', text[:2000])
    return {cell.strip() for cell in cells if re.search(r"(?![\0-\x7f])\w", cell)}
