"""Instances described for people: one in full, or many in a table."""

import math
from dataclasses import replace
from typing import Any

from ...catalog.output.escaping import visible
from ...catalog.output.tables import Column, Table, display, to_json
from ...datasets import InputError, Instance, load, sources
from ...datasets.formats.document_writer import predecessor_names
from ...datasets.model.layouts import LAYOUTS
from ...datasets.model.rules.rule_table import ROBOT_RULES, RULES
from ...datasets.named_sets import named_sets, set_of
from ...datasets.published import BEST_KNOWN, PublishedResult, published
from ...solvers.bounds.simple import simple_bound
from ...solvers.problems.problem import Problem
from .rule_text import rule_facts, task_rules

_SHOWN_TASKS = 12
_SHOWN_ROBOTS = 8
_UNITS = {"thesis": "seconds for energy and minutes for cost, as in the thesis"}
_RATIOS = (Column("f_ratio", "F-ratio", ".2f"), Column("west_ratio", "WEST", ".1f"))


def instance_table(pattern: str | None = None) -> Table:
    """A row for each instance that a glob matches; by default, the bundled ones and Gao's."""
    rows: list[list[Any]] = []
    notes = []
    if pattern and sources.names(pattern.lower().rstrip("/")):
        pattern = f"{pattern.rstrip('/')}/*"
    if not pattern:
        others = [f"{name} ({len(one.members)})" for name, one in named_sets().items()][1:]
        notes.append(f"More sets, for datasets list SET: {', '.join(others)}")
    listed = sources.expand(pattern) if pattern else sources.names("builtin") + sources.names("gao")
    for name in listed:
        if (named := set_of(name)) and not named.is_fetched(name):
            tasks, robots, stations = named.members[name][2:5]
            west = tasks / stations if tasks and stations else None
            rows.append([name, tasks, robots, stations, None, west, "not fetched"])
            hint = f"To get the {named.name} instances: ralb-pipe datasets fetch {named.name}"
            notes += [hint] * (hint not in notes)
            continue
        try:
            one = load(name)
        except InputError as error:
            if name == pattern:
                raise
            rows.append([name, *[None] * 5, "unreadable"])
            notes.append(str(error))
            continue
        sizes = [len(one.tasks), len(one.robots), one.stations, one.f_ratio, one.west_ratio]
        rows.append([name, *sizes, ", ".join(_extras(one))])
    return Table(["instance", "tasks", "robots", "stations", *_RATIOS, "data"], rows, notes=notes)


def instance_json(instance: Instance, stations: int | None = None) -> str:
    """The figures of `instance_text`, and all the data, with arcs between task ids."""
    digest, instance = instance.hash, _with_stations(instance, stations)
    arcs = [[instance.tasks[before], instance.tasks[after]] for before, after in instance.arcs]
    figures = {"f_ratio": instance.f_ratio, "west_ratio": instance.west_ratio}
    return to_json(
        {**instance.to_dict(), "arcs": arcs, "hash": digest, **figures, "bounds": _bounds(instance)}
    )


def instance_text(instance: Instance, stations: int | None = None) -> str:
    """Sizes, ratios and bounds, where the data came from, and the first tasks as they were read."""
    own_stations = stations in (None, instance.stations)
    instance = _with_stations(instance, stations)
    facts = _facts(instance)
    for result in _best_published(instance.name) if own_stations else ():
        rule = ", limited" if result.robots == "limited" else ""
        facts[f"Published, {result.layout}{rule}"] = (
            f"{result.objective.replace('_', ' ')} {display(result.value)}{_by(result.method)} "
            f"({result.source})"
        )
    width = max(map(len, facts))
    lines = [instance.name, *(f"  {key:{width}}  {value}" for key, value in facts.items())]
    lines += ["", *instance.notes]
    tables = [_robot_table(instance), _task_table(instance)]
    return "\n".join([*map(visible, lines), "", *(table.render() for table in tables if table)])


def _by(method: str) -> str:
    return f", the {method}" if method == BEST_KNOWN else f" by {method}"


def _with_stations(instance: Instance, stations: int | None) -> Instance:
    return instance if stations is None else replace(instance, stations=stations)


def _extras(instance: Instance) -> list[str]:
    data = [rule.field for rule in RULES if not rule.feature and rule.of(instance) is not None]
    return [*data, *["line design"] * bool(instance.design), *sorted(instance.features)]


def _bounds(instance: Instance) -> dict[str, float | None]:
    """The simple lower bound of each objective that the instance has the data for."""
    wanted = {
        "cycle_time": instance.stations,
        "energy": instance.stations and instance.power,
        "cost": instance.stations and instance.price and not instance.design,
        "stations": instance.max_cycle_time,
    }
    problems = {name: Problem.of(instance, "straight", name) for name in wanted if wanted[name]}
    bounds = {name: simple_bound(problem) for name, problem in problems.items()}
    if instance.sides:
        for name in filter(LAYOUTS["two_sided"].objectives.__contains__, problems):
            problem = replace(problems[name], layout="two_sided", confidence=None)
            bounds[f"two_sided_{name}"] = simple_bound(problem)
    return bounds


def _facts(instance: Instance) -> dict[str, str]:
    least, design = instance.times.min(axis=1), instance.design
    bounds = [
        f"{name.replace('_', ' ').replace('two sided', 'two-sided')} {display(v)}"
        for name, v in _bounds(instance).items()
        if v is not None
    ]
    facts = {
        "Tasks": display(len(instance.tasks)),
        "Robot types": display(len(instance.robots)),
        "Arcs": display(len(instance.arcs)),
        "Stations": display(instance.stations) if instance.stations else "not given",
        "Cycle time given": instance.max_cycle_time and display(instance.max_cycle_time),
        "Demand": design and f"{display(design.demand)} parts an hour",
        "Machines a station": design and f"at most {design.max_machines}",
        "Time unit": _UNITS.get(instance.time_unit, instance.time_unit),
        "Least work": f"{display(float(least.sum()))} (longest task {display(float(least.max()))})",
        '"Cannot do" cells': int((instance.times == math.inf).sum()),
        **rule_facts(instance),
        "F-ratio": f"{instance.f_ratio:.3f}",
        "WEST ratio": f"{instance.west_ratio:.2f}" if instance.west_ratio else "needs --stations",
        "Lower bounds": ", ".join(bounds) or (not instance.stations and "need --stations"),
    }
    return {key: str(value) for key, value in facts.items() if value}


def _best_published(name: str) -> list[PublishedResult]:
    """The least cycle time or stations on each layout under each robot rule, misprints aside."""
    results = [
        result
        for result in published()
        if result.instance == name
        and result.objective in ("cycle_time", "stations")
        and not result.doubt
    ]
    best: dict[tuple[str, bool], PublishedResult] = {}
    for result in sorted(results, key=lambda result: result.value):
        best.setdefault((result.layout, result.robots == "limited"), result)
    return [best[case] for case in sorted(best)]


def _robot_table(instance: Instance) -> Table | None:
    data = {rule.heading: rule.of(instance) for rule in ROBOT_RULES}
    data["availability"] = instance.design and instance.design.availability
    data = {name: values for name, values in data.items() if values}
    rows = zip(instance.robots, *data.values(), strict=True)
    return Table(["robot", *data], rows) if data else None


def _task_table(instance: Instance) -> Table:
    tasks, robots = instance.tasks[:_SHOWN_TASKS], instance.robots[:_SHOWN_ROBOTS]
    texts = {
        "task": tasks,
        "description": instance.descriptions,
        "predecessors": [", ".join(names) for names in predecessor_names(instance)],
        **task_rules(instance, len(tasks)),
    }
    columns = {name: cells for name, cells in texts.items() if cells}
    times = instance.times[: len(tasks), : len(robots)].tolist()
    rows = [
        [*cells, *(None if time == math.inf else time for time in row)]
        for *cells, row in zip(*columns.values(), times, strict=False)
    ]
    cut = (len(tasks), len(robots)) != instance.times.shape
    notes = [f"The first {len(tasks)} tasks and {len(robots)} robots; --json has them all."]
    means = ["Times are the models' mean by share."] * bool(instance.models)
    return Table([*columns, *robots], rows, notes=notes * cut + means)
