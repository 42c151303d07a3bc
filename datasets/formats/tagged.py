"""The tagged format of the robotic benchmark, and Otto's `.alb`, which it extends."""

import math
import re
from collections.abc import Sequence
from statistics import NormalDist

from ..model import graph
from ..model.draft import READ_AS, WARNING, Draft, numbered
from ..model.errors import InputError
from ..model.instance import Instance, check_size
from ..text.numerals import numeral, parse_number, parse_times, parse_whole
from .numbered_lines import NumberedLine, content_lines, parse_arcs, parse_count
from .tagged_rules import DIRECTIONS, RULE_SECTIONS, read_setups, read_sides, rule_sections

TASKS = "number of tasks"
STATIONS = "number of stations"
ROBOTS = "type of the robots"
COUNTS = "limit of the robots"
CYCLE_TIME = "cycle time"
ORDER_STRENGTH = "order strength"
Z_ALPHA = "z_alpha"
TIMES = "task times"
ARCS = "precedence relations"
END = "end"
_SECTIONS = (
    *(TASKS, STATIONS, ROBOTS, COUNTS, CYCLE_TIME, ORDER_STRENGTH, TIMES, ARCS, END),
    *(Z_ALPHA, *RULE_SECTIONS),
)
_SYNONYMS = {"mated-station number": STATIONS, "number of mated-stations": STATIONS}
_TAG = re.compile(r"<([^<>]*)>\s*(.*)")
_OPENING = re.compile(
    r"^[^\S\n]*\"?<\s*(number\s+of\s+tasks|task\s+times)\s*>", re.IGNORECASE | re.MULTILINE
)

Sections = dict[str, list[NumberedLine]]


def recognises(text: str) -> bool:
    return "<" in text and bool(_OPENING.search(text))


def read(text: str) -> Draft:
    sections = _sections(text)
    count = parse_count(_only_line(sections, TASKS), "the number of tasks")
    if TIMES not in sections:
        raise InputError(f"there is no <{TIMES}> section; the file may be cut short")
    uncertain = Z_ALPHA in sections  # a row then has a mean and a variance
    if uncertain:
        robots = 1
    elif ROBOTS in sections:
        robots = parse_count(_only_line(sections, ROBOTS), "the number of robot types")
    else:
        robots = max([len(line.words) - 1 for line in sections[TIMES][:1]] + [1])
    check_size(count, robots)
    rows = _numbered_rows(sections, TIMES, count, robots + uncertain)
    tasks = [str(number) for number in rows]
    times = [parse_times(line.words[1 : robots + 1], line.place) for line in rows.values()]
    draft = Draft(tasks, numbered(robots, "R"), times, notes=[f"{READ_AS}the tagged format."])
    draft.arcs = parse_arcs(
        (line for line in sections.get(ARCS, []) if line.pair != (-1, -1)), tasks
    )
    if END not in sections and not _order_strength_agrees(sections, draft):
        raise InputError(
            f"there is no <{END}> line, so the file may be cut short; if it is whole, add that line"
        )
    if ARCS not in sections:
        draft.notes.append(f"{WARNING}there is no <{ARCS}>, so tasks may be done in any order.")
    if STATIONS in sections:
        draft.stations = parse_count(_only_line(sections, STATIONS), "the number of stations")
    if CYCLE_TIME in sections:
        line = _only_line(sections, CYCLE_TIME)
        draft.max_cycle_time = parse_number(line.text, line.place)
    if COUNTS in sections:
        draft.counts = _counts(sections, robots)
    if DIRECTIONS in sections:
        draft.sides = read_sides(_numbered_rows(sections, DIRECTIONS, count, 1), tasks)
    if uncertain:
        draft.deviations = list(map(_deviation, rows.values()))
        draft.confidence = _confidence(_only_line(sections, Z_ALPHA))
    draft.setups = read_setups(sections, draft)
    return draft


def _deviation(line: NumberedLine) -> float:
    if (variance := parse_number(line.words[2], line.place)) < 0:
        raise InputError(f"{line.place}: the variance is {variance:g}; it must be zero or more")
    return math.sqrt(variance)


def _confidence(line: NumberedLine) -> float:
    if not 0 <= (z := parse_number(line.text, line.place)) <= 7:
        raise InputError(f"{line.place}: <{Z_ALPHA}> is {z:g}; it must be from 0 to 7, as 1.645")
    return NormalDist().cdf(z)


def write(instance: Instance) -> str:
    robots, limit = len(instance.robots), instance.max_cycle_time
    sections: dict[str, Sequence[object]] = {
        TASKS: [len(instance.tasks)],
        STATIONS: [instance.stations] if instance.stations else [],
        CYCLE_TIME: [numeral(limit)] if limit else [],
        ROBOTS: [robots] if robots > 1 or instance.counts else [],
        COUNTS: [f"{robot} {count}" for robot, count in enumerate(instance.counts or (), 1)],
        TIMES: [
            " ".join(map(numeral, [task, *row]))
            for task, row in enumerate(instance.times.tolist(), 1)
        ],
        ARCS: [f"{before + 1},{after + 1}" for before, after in instance.arcs],
        **rule_sections(instance),
    }
    lines = [
        str(line)
        for tag, content in sections.items()
        if content or tag == ARCS
        for line in (f"<{tag}>", *content)
    ]
    return "\n".join([*lines, f"<{END}>", ""])


def _sections(text: str) -> Sections:
    sections: Sections = {}
    current: list[NumberedLine] = []  # a title above the first tag goes nowhere
    for line in content_lines(text):
        if not (match := _TAG.fullmatch(line.text)):
            current.append(line)
            continue
        tag = " ".join(match[1].lower().split())
        tag = _SYNONYMS.get(tag, tag)
        if tag not in _SECTIONS and END in sections:  # no part of the instance, such as its answer
            current = []
            continue
        if tag not in _SECTIONS:
            raise InputError(
                f"{line.place}: the section <{match[1]}> holds something that ralb-pipe does not "
                "model. Remove the section to solve the instance without it"
            )
        if tag in sections:
            raise InputError(f"{line.place}: <{tag}> appears twice; keep one instance in a file")
        current = sections[tag] = [NumberedLine(line.number, match[2])] if match[2] else []
    return sections


def _only_line(sections: Sections, tag: str) -> NumberedLine:
    if tag not in sections:
        raise InputError(f"there is no <{tag}> section")
    if len(sections[tag]) != 1:
        raise InputError(f"<{tag}> must be followed by one number, not {len(sections[tag])} lines")
    return sections[tag][0]


def _numbered_rows(sections: Sections, tag: str, count: int, width: int) -> dict[int, NumberedLine]:
    """The `count` lines of a section, each a number of its own and `width` values."""
    rows: dict[int, NumberedLine] = {}
    for line in sections[tag]:
        if len(line.words) != width + 1:
            raise InputError(
                f"{line.place}: a line of <{tag}> needs its number and {width} more, and this "
                f"has {len(line.words)} in all; the file may be cut short"
            )
        number = parse_whole(line.words[0], line.place)
        if rows.setdefault(number, line) is not line:
            raise InputError(f"{line.place}: {number} is already on {rows[number].place}")
        if not 0 <= number < 10**9:
            raise InputError(f"{line.place}: {number} cannot number a line of <{tag}>")
    if len(rows) != count:
        cause = "; the file may be cut short" if len(rows) < count else ""
        raise InputError(f"<{tag}> has {len(rows)} lines where {count} are announced{cause}")
    return dict(sorted(rows.items()))


def _counts(sections: Sections, robots: int) -> list[int]:
    rows = _numbered_rows(sections, COUNTS, robots, 1)
    if list(rows) != list(range(1, robots + 1)):
        raise InputError(f"<{COUNTS}> must number the robots from 1 to {robots}")
    return [parse_whole(line.words[1], line.place) for line in rows.values()]


def _order_strength_agrees(sections: Sections, draft: Draft) -> bool:
    """An `.alb` file states how much its arcs order, which shows that they are all there."""
    if ORDER_STRENGTH not in sections or ARCS not in sections:
        return False
    line = _only_line(sections, ORDER_STRENGTH)
    stated = parse_number(line.text.replace(",", "."), line.place)
    return abs(1 - graph.f_ratio(len(draft.tasks), draft.arcs) - stated) <= 0.00051
