"""Our own format, in YAML or JSON, which holds everything that an instance has."""

import json
import math
import re
from typing import Any

from ..model.demand import seconds_per_part, takt
from ..model.draft import READ_AS, Draft, numbered
from ..model.errors import InputError
from ..model.instance import LineDesign, check_size
from ..model.rules.rule_table import LINE_RULES, ROBOT_INPUTS, TASK_RULES
from ..model.units import parse_time_unit
from ..text.mappings import read_mapping
from ..text.numerals import parse_number, parse_whole, shown
from ..text.yaml_text import parse_yaml
from .document_entries import (
    TIME_KEYS,
    Entry,
    as_list,
    read_entries,
    read_entry,
    read_text,
    read_times,
    task_finder,
)
from .document_models import read_models
from .document_rules import read_rules

_KEYS = (
    *("name", "notes", "time_unit", "stations", "max_cycle_time", "demand", "max_machines"),
    *("robots", "tasks", "arcs", *(rule.key for rule in LINE_RULES)),
)
_ROBOT_KEYS = ("name", *(rule.key for rule in ROBOT_INPUTS))
_TASK_KEYS = (
    *("id", "description", "predecessors", "successors", *TIME_KEYS, "model_times"),
    *(rule.key for rule in TASK_RULES),
)
# A key with a list or a mapping under it, unlike the title `Tasks:` above a table.
_SECTION = re.compile(
    r"^[^\S\n]*[\"']?(tasks?|robots|instances)[\"']? *:[^\S\n]*"
    r"([\[{&]|(#.*)?\n([^\S\n]*(#.*)?\n)*[^\S\n]*(-\s|[^\n,;]*:(\s|$)))",
    re.IGNORECASE | re.MULTILINE,
)


def recognises(text: str) -> bool:
    return bool(re.match(r"\s*(```.*\s*)?\{", text) or (":" in text and _SECTION.search(text)))


def read(text: str) -> Draft:
    parsed = _parse(text)
    if isinstance(parsed, dict) and "instances" in parsed:
        raise InputError("this is a grid, not an instance; run it with ralb-pipe launch")
    top = read_entry(parsed, _KEYS, "the document")
    tasks = read_entries(top, "tasks", _TASK_KEYS)
    if not tasks:
        raise InputError("the document has no tasks; list them under the key 'tasks'")
    robots = read_entries(top, "robots", _ROBOT_KEYS) or _robots_named_by(tasks)
    check_size(len(tasks), len(robots))
    names = [robot["name"] for robot in robots]
    models = read_models(top, tasks, names)
    times = models.mean_times.tolist() if models else [_times(task, names) for task in tasks]
    draft = Draft([task["id"] for task in tasks], names, times, models=models)
    draft.arcs = _arcs(top, tasks)
    draft.descriptions = [read_text(task.get("description", ""), "a description") for task in tasks]
    draft.notes = [read_text(note, "a note") for note in as_list(top.get("notes"))]
    draft.notes.append(f"{READ_AS}a document in YAML or JSON.")
    _read_unit(top, tasks, draft)
    read_rules(top, tasks, robots, draft)
    draft.design = _design(top, draft)
    if "stations" in top:
        draft.stations = parse_whole(top["stations"], "stations")
    _read_pace(top, draft)
    return draft


def _read_unit(top: Entry, tasks: list[Entry], draft: Draft) -> None:
    if "time_unit" in top:
        draft.time_unit = parse_time_unit(read_text(top["time_unit"], "time_unit"))
    if any("capacities" in task for task in tasks):
        if draft.time_unit not in (None, "s"):
            raise InputError("capacities are parts an hour and give seconds; remove time_unit")
        draft.time_unit = "s"


def _read_pace(top: Entry, draft: Draft) -> None:
    """The cycle time that is given, or that a demand sets."""
    if "max_cycle_time" in top:
        draft.max_cycle_time = parse_number(top["max_cycle_time"], "max_cycle_time")
    if "demand" in top and not draft.design:
        if "max_cycle_time" in top:
            raise InputError("the demand sets max_cycle_time; give one or the other")
        draft.time_unit = draft.time_unit or "s"
        draft.max_cycle_time = takt(_demand(top), draft.time_unit)


def _parse(text: str) -> Any:
    """Every scalar stays text, so that the ids `1.10`, `007` and `no` stay what they are."""
    if text.lstrip().startswith("{"):
        try:
            return json.loads(
                text,
                parse_int=str,
                parse_float=str,
                parse_constant=str,
                object_pairs_hook=read_mapping,
            )
        except (json.JSONDecodeError, RecursionError):
            pass  # it may be YAML in braces; if not, that parser names the line
    return parse_yaml(text, "the document")


def _robots_named_by(tasks: list[Entry]) -> list[Entry]:
    rows = [task.get("times", task.get("capacities")) for task in tasks]
    by_model = (task["model_times"] for task in tasks if isinstance(task.get("model_times"), dict))
    rows = [
        row for row in (*rows, *(row for one in by_model for row in one.values())) if row
    ] or rows
    names = dict.fromkeys(name for row in rows if isinstance(row, dict) for name in row)
    return [{"name": name} for name in names or numbered(max(1, len(as_list(rows[0]))), "R")]


def _times(task: Entry, robots: list[str]) -> list[float]:
    given = [key for key in TIME_KEYS if key in task]
    if len(given) != 1:
        raise InputError(f"task {task['id']!r} needs one of the keys time, times and capacities")
    values = read_times(task[given[0]], robots, f"{given[0]} of task {task['id']!r}")
    if given == ["capacities"]:
        return [math.inf if rate in (0, math.inf) else 3600 / rate for rate in values]
    return values


def _arcs(top: Entry, tasks: list[Entry]) -> list[tuple[int, int]]:
    find, arcs = task_finder([task["id"] for task in tasks]), []
    for position, task in enumerate(tasks):
        for name in as_list(task.get("predecessors")):
            arcs.append((find(name, f"predecessors of task {task['id']!r}"), position))
        for name in as_list(task.get("successors")):
            arcs.append((position, find(name, f"successors of task {task['id']!r}")))
    for number, arc in enumerate(as_list(top.get("arcs")), 1):
        if not isinstance(arc, list) or len(arc) != 2:
            raise InputError(f"arc {number} must be a pair, as [A, B]; found {shown(arc)}")
        arcs.append((find(arc[0], f"arc {number}"), find(arc[1], f"arc {number}")))
    return arcs


def _demand(top: Entry) -> str | float:
    """Parts an hour, or text such as `450/7.5h`."""
    demand = top["demand"]
    rate = isinstance(demand, str) and re.search("/|per", demand, re.IGNORECASE)
    return demand if rate else parse_number(demand, "demand")


def _design(top: Entry, draft: Draft) -> LineDesign | None:
    availability = [share for share in draft.availability or () if share is not None]
    if "max_machines" not in top:
        for robot in draft.lacking_repairs()[:1]:
            raise InputError(
                f"robot {robot!r} has an availability, which needs its mttr (mean time to repair) "
                "to be simulated. Or for a line-design case, give demand (parts an hour) and "
                "max_machines (at one station)"
            )
        return None
    if len(availability) < len(draft.robots) or "demand" not in top:
        raise InputError(
            "a line-design case needs demand (parts an hour), max_machines (at one station) and "
            "the availability of each machine type under robots. Without availability, leave "
            "max_machines out here and give --max-machines"
        )
    demand = _demand(top)
    return LineDesign(
        demand if isinstance(demand, float) else float(f"{3600 / seconds_per_part(demand):.15g}"),
        tuple(availability),
        parse_whole(top["max_machines"], "max_machines"),
    )
