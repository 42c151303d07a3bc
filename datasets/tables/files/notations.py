"""Tables in other notations: a bare list of times, records in JSON, and a Graphviz graph."""

import json
import re

from ...model.instance import MAX_TASKS
from ..content.cells import is_time
from ..content.sheet import Sheet

_GRAPH = re.compile(r"\s*(?:(?://|#).*\n\s*)*(?:strict )?digraph\b[^{]*\{", re.IGNORECASE)
_NAMED_TIME = re.compile(r"(\d+|[^\W\d](?:(?! [\d.:]+ )[^,;|\t])*?):? +([\d.:]+)")
_NO_ARCS = re.compile(r'\[(?:"[^"]*"|[^]"])*\]|/\*[\s\S]*?\*/|(?://|^\s*#).*', re.MULTILINE)


def list_sheet(text: str, decimal_commas: bool) -> Sheet | None:
    """Times down the lines or along one, perhaps under titles, or each after a name."""
    lines = [line.strip(" \t,;[]") for line in text.split("\n", 2 * MAX_TASKS)]
    start = next((at for at, line in enumerate(lines) if line[:1].isdecimal()), len(lines))
    body = lines[start:]
    if (sheet := _named_times(lines)) or re.search("[,;\t|]", "".join(lines[:start])):
        return sheet
    if sum(map(bool, body)) == 1:
        body = re.split(r"[,;]?\s+(?=\d)|;|,(?!.*[;\s])", body[0])
    times = list(filter(None, body))
    if len(times) < 3 or not all(is_time(t) and (decimal_commas or "," not in t) for t in times):
        return None
    return Sheet.of_text([[line] for line in lines[:start] + body], ";")


def _named_times(lines: list[str]) -> Sheet | None:
    """`Fit seal 12`; but in `B A 12` the A is a predecessor, as it starts another line."""
    rows = [list(found.groups()) if (found := _NAMED_TIME.fullmatch(n)) else [] for n in lines]
    names = [row[0].split() for row in rows if row and is_time(row[1])]
    starts = {words[0] for words in names}
    linked = len(starts) == len(names) and any(starts.intersection(w[1:]) for w in names)
    whole = 2 < len(names) == sum(map(bool, lines))
    return Sheet.of_text(rows, " ") if whole and not linked else None


def record_sheet(text: str) -> Sheet | None:
    """A list of flat objects, alone or under a key. Other keys become titles above it."""
    try:
        top = json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError):
        return None
    entries = top if isinstance(top, dict) else {"": top}
    titles = [[key, value] for key, value in entries.items() if isinstance(value, str)]
    records, *others = [v for v in entries.values() if not isinstance(v, str)] or [None]
    if others or not isinstance(records, list) or {type(one) for one in records} != {dict}:
        return None
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = [[_cell(record.get(key)) for key in header] for record in records]
    return Sheet.of_text([*titles, header, *rows], ",")


def _cell(value: object) -> str:
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value or "")


def graph_sheet(text: str) -> Sheet | None:
    """A row for each arc of `digraph { a -> b -> {c d} }`."""
    if not (start := _GRAPH.match(text)):
        return None
    body = re.sub(r"\s*->\s*", "->", _NO_ARCS.sub("", text[start.end() :]))
    body = re.sub(r"\{([^{}>=]*)\}", lambda group: re.sub("[;\n]", " ", group[1]), body)
    chains = [line.replace('"', "").split("->") for line in re.split(r"[;\n{}]", body)]
    arcs = [chain[at : at + 2] for chain in chains for at in range(len(chain) - 1)]
    return Sheet.of_text([["from", "to"], *arcs], ",")
