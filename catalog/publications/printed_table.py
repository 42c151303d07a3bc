"""A paper's table in a CSV file: long, or with a column for each method."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...datasets.model.errors import InputError, located, unknown
from ...datasets.model.layouts import LAYOUTS
from ..csv_table import Line, has_decimal_commas, number_in, read_table
from ..output.wording import listed
from ..pareto.points import parse_measure

_CHOICES = {
    "layout": tuple(LAYOUTS),
    "robots": ("unlimited", "limited"),
    "statistic": ("best", "mean"),
}
_ROLES = {
    **{name: name for name in (*_CHOICES, "objective", "value")},
    **dict.fromkeys(("instance", "problem", "case", "dataset", "name"), "instance"),
    **dict.fromkeys(("method", "algorithm", "label"), "method"),
    **dict.fromkeys(("max_cycle_time", "cycle_time_limit"), "cycle_time_limit"),
}
# Headings of columns that describe an instance or a method's effort, and hold no results.
_NO_METHOD = re.compile(
    r"(no\.? of |number of |#)?(tasks|stations|workstations|robots)|n[trs]?|m|no\.?|#|size|lb|"
    r"(lower )?bound|(.*[\W_])?(cpu|time|seconds|sec|sd|std|gap|dev|rpd|arpd)\.?( ?\((s|%)\)| ?%)?"
)
_STATISTIC = re.compile(r"(.+?)[\s_(-]+(best|mean|avg|average)\.?\)?", re.IGNORECASE)
_SUMMARY = re.compile(r"(overall )?(avg|average|mean|total|sum)\.?", re.IGNORECASE)
_ADVICE = "Give a column instance and one for each method, or the columns instance,method,value"


class _Results(NamedTuple):
    """A column of values. In a long table it has no method, as each row names its own."""

    place: int
    method: str | None
    statistic: str | None


def read_printed(
    path: str | Path, defaults: Mapping[str, str], methods: Sequence[str] = ()
) -> tuple[list[dict[str, Any]], list[str]]:
    """A row for each value, and notes on what was left out.

    `defaults` has the layout, robots, objective and statistic of the rows that state none.
    """
    defaults = {role: _checked(role, text) for role, text in defaults.items()}
    header, lines = read_table(path, _lacking, _ADVICE, _ROLES)
    named = [_ROLES.get(heading.casefold()) for heading in header].index("instance")
    summaries = {
        number: word
        for number, cells in lines
        if _SUMMARY.fullmatch(word := cells[named] or cells[0])
    }
    lines = [line for line in lines if line[0] not in summaries]
    roles = _roles(header, lines)
    columns = list(_columns(header, roles, methods, path))
    texts = (_bare(cells[column.place]) for _, cells in lines for column in columns)
    comma, rows = has_decimal_commas(texts), []
    for number, cells in lines:
        place = f"{path}, line {number}"
        with located(place):
            stated = {
                role: cells[at] for role, at in roles.items() if cells[at] and role != "value"
            }
            shared = defaults | _stated(stated, comma, long="value" in roles)
        for at, method, statistic in columns:
            if (value := number_in(_bare(cells[at]), f"{place}, {header[at]}", comma)) is not None:
                own = {"method": method, "statistic": statistic}
                rows.append(shared | {k: v for k, v in own.items() if v} | {"value": value})
    if methods and "value" in roles:
        rows = _of_methods(rows, methods, lambda row: row["method"])
    if not rows:
        raise InputError(f"{path} has no values. {_ADVICE}")
    used = {*roles.values(), *(column.place for column in columns)}
    unused = [heading for at, heading in enumerate(header) if heading and at not in used]
    notes = [f"Columns that were left out: {listed(unused, 20)}."] if unused else []
    return rows, notes + [f"The row {word} was left out." for word in summaries.values()]


def _lacking(header: Sequence[str]) -> list[str]:
    roles = set(map(_ROLES.get, header))
    if "instance" not in roles or len(header) < 2:
        return ["instance"]
    return ["method"] if "value" in roles and "method" not in roles else []


def _roles(header: Sequence[str], lines: Sequence[Line]) -> dict[str, int]:
    """The place of each column that says what a row is about."""
    roles: dict[str, int] = {}
    for at, heading in enumerate(header):
        role = _ROLES.get(heading.casefold())
        counts_robots = role == "robots" and all(cells[at].isdecimal() for _, cells in lines)
        if role and not counts_robots:
            roles.setdefault(role, at)
    if "method" in roles and "value" not in roles:
        raise InputError(f"there is a column {header[roles['method']]}, but none value. {_ADVICE}")
    return roles


def _columns(
    header: Sequence[str], roles: Mapping[str, int], methods: Sequence[str], path: str | Path
) -> Iterator[_Results]:
    if "value" in roles:
        yield _Results(roles["value"], None, None)
        return
    columns = []
    for at, heading in enumerate(header):
        if heading and at not in roles.values():
            named = _STATISTIC.fullmatch(heading)
            statistic = named and ("best" if named[2].casefold() == "best" else "mean")
            columns.append(_Results(at, named[1] if named else heading, statistic))
    if methods:
        columns = _of_methods(columns, methods, lambda column: column.method)
    else:
        columns = [c for c in columns if not _NO_METHOD.fullmatch(header[c.place].casefold())]
    seen = set()
    for column in columns:
        if column[1:] in seen:
            raise InputError(f"{path} has two columns for {header[column.place]}; rename one")
        seen.add(column[1:])
        yield column


def _of_methods(items: list[Any], methods: Sequence[str], name: Callable[[Any], str]) -> list[Any]:
    known = list(dict.fromkeys(map(name, items)))
    for method in methods:
        if method not in known:
            raise unknown("method", method, known)
    return [item for item in items if name(item) in methods]


def _stated(texts: Mapping[str, str], comma: bool, long: bool) -> dict[str, Any]:
    for role in ("instance", "method")[: 1 + long]:
        if role not in texts:
            raise InputError(f"the {role} is empty")
    limit = number_in(texts.get("cycle_time_limit", ""), "the limit on the cycle time", comma)
    return {role: _checked(role, text) for role, text in texts.items()} | {
        "cycle_time_limit": limit
    }


def _checked(role: str, text: str) -> str:
    if role == "objective":
        return parse_measure(text)
    if role not in _CHOICES:
        return text
    if (word := re.sub("[- ]", "_", text.strip().casefold())) not in _CHOICES[role]:
        raise unknown("robot rule" if role == "robots" else role, text, _CHOICES[role])
    return word


def _bare(cell: str) -> str:
    """Without the marks by which papers stress a value."""
    return cell.rstrip("*†‡ ")
