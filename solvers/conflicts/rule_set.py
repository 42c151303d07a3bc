"""A problem's rules one by one, the problem that a few of them leave, and those few in words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...datasets.model.graph import followers
from ...datasets.model.rules.restrictions import Restrictions
from ...datasets.model.rules.station_names import station_label
from ..problems.problem import Problem

_NO_LIMIT = 1e300
_MOST_NAMED = 12
_GENERAL = ("setups", "sides", "limit", "counts", "precedence", "confidence")  # no restrictions


class Rule(NamedTuple):
    """One statement. For a list, it is that one task is on it."""

    kind: str
    key: int = 0  # the list, the station, or the task that comes before
    task: int = -1


def rules_of(problem: Problem) -> list[Rule]:
    """Those that say least about a contradiction come first."""
    instance, rules = problem.instance, problem.instance.restrictions or Restrictions()
    whole = {
        "setups": instance.setups,
        "sides": problem.shape.sides and instance.sides,
        "limit": problem.max_cycle_time,
        "counts": problem.limited,
        "precedence": instance.arcs,
        "max_tools": rules.max_tools,
        "confidence": problem.z,
        "max_investment": problem.max_investment is not None,
        "kept_robots": max(problem.kept_robots, default=-1) >= 0,
        "locked": any(problem.locked),
        "max_moves": problem.max_moves is not None,
    }
    found = [Rule(kind) for kind, used in whole.items() if used]
    found += [Rule("station_robots", station) for station, _ in rules.station_robots]
    found += [Rule("limits", index) for index in range(len(rules.limits))]
    tools = (rules.max_tools and instance.tools) or ()
    for kind, values in (("tool", tools), ("zone", rules.zones), ("fixed", rules.stations)):
        found += [Rule(kind, 0, task) for task, value in enumerate(values) if value]
    for kind, groups in (("apart", rules.apart), ("together", rules.together)):
        found += [Rule(kind, key, task) for key, group in enumerate(groups) for task in group]
    return found


def arcs_among(problem: Problem, rules: Iterable[Rule]) -> list[Rule]:
    """Precedence between the tasks that some rules name."""
    tasks = sorted({rule.task for rule in rules} - {-1})[: 2 * _MOST_NAMED]
    after = followers(len(problem.instance.tasks), problem.instance.arcs)
    return [Rule("before", i, j) for i in tasks for j in tasks if after[i] >> j & 1]


def _grouped(rules: Iterable[Rule]) -> defaultdict[str, dict[int, list[int]]]:
    """The tasks by kind and key."""
    found: defaultdict[str, dict[int, list[int]]] = defaultdict(dict)
    for kind, key, task in rules:
        found[kind].setdefault(key, []).append(task)
    return found


def under(problem: Problem, rules: Iterable[Rule]) -> Problem:
    """The problem with only these rules. It asks for any line that the problem would take."""
    instance, kept = problem.instance, _grouped(rules)
    old = instance.restrictions or Restrictions()
    fixed, zoned, tooled = (set(kept[kind].get(0, ())) for kind in ("fixed", "zone", "tool"))
    named = tuple(tool * (task in tooled) for task, tool in enumerate(instance.tools or ()))
    tools = instance.tools if kept["setups"] and "tool_change" in instance.features else named
    restrictions = Restrictions(
        stations=tuple(one * (task in fixed) for task, one in enumerate(old.stations)),
        zones=tuple(one * (task in zoned) for task, one in enumerate(old.zones)),
        max_tools=old.max_tools if kept["max_tools"] and any(named) and named == tools else None,
        together=tuple(map(tuple, kept["together"].values())),
        apart=tuple(map(tuple, kept["apart"].values())),
        station_robots=tuple(one for one in old.station_robots if one[0] in kept["station_robots"]),
        limits=tuple(old.limits[index] for index in kept["limits"]),
    )
    arcs = tuple((before, after) for before, tasks in kept["before"].items() for after in tasks)
    instance = replace(
        instance,
        arcs=instance.arcs if kept["precedence"] else arcs,
        restrictions=restrictions,
        setups=instance.setups if kept["setups"] else None,
        tools=tools,
        sides=instance.sides if kept["sides"] else None,
        locked=instance.locked if kept["locked"] else None,
    )
    from_today = bool(kept["kept_robots"] or kept["locked"] or kept["max_moves"])
    objective = "investment" if "investment" in problem.objectives else "stations"
    objective = "machines" if problem.shape.parallel_machines else objective
    return replace(
        problem,
        instance=instance,
        objectives=(objective if problem.stations_may_be_fewer else "cycle_time",),
        robots=problem.robots if kept["counts"] else "unlimited",
        max_cycle_time=problem.max_cycle_time if kept["limit"] else _NO_LIMIT,
        start=problem.start if from_today else None,
        change_robots=from_today and not kept["kept_robots"],
        max_moves=problem.max_moves if kept["max_moves"] else None,
        max_investment=problem.max_investment if kept["max_investment"] else None,
        confidence=problem.confidence if kept["confidence"] else None,
    )


def in_words(problem: Problem, rules: Sequence[Rule], any_length: bool, any_robots: bool) -> str:
    """The contradiction. It may hold on a line of any length, or whatever the robots can do."""
    kept, stations = _grouped(rules), f"{problem.stations} station{'s' * (problem.stations > 1)}"
    if all(rule.kind in _GENERAL for rule in rules):
        within = f" within {problem.max_cycle_time:.10g}" if kept["limit"] else ""
        robots = "the limited robots" if kept["counts"] else "the robots"
        setups = " and their setups" if kept["setups"] else ""
        machines = f" of {problem.most_machines} machines" * (problem.most_machines > 1)
        sure = f", at a confidence of {problem.confidence}" if kept["confidence"] else ""
        return f"{robots} cannot do all tasks{setups}{within} at {stations}{machines}{sure}"
    clauses = [*_clauses(problem, kept), *_conditions(problem, kept)]
    if not any_robots:
        clauses += _abilities(problem, sorted({rule.task for rule in rules} - {-1}))
    if not any_length or len(clauses) < 2:
        has = "may have at most" if problem.stations_may_be_fewer else "has"
        clauses.append(f"the line {has} {stations}")
    if len(clauses) > _MOST_NAMED:
        clauses[_MOST_NAMED:] = [f"{len(clauses) - _MOST_NAMED} more rules hold"]
    return f"{clauses[0]}, but {_listed(clauses[1:], ', and ')}" if clauses[1:] else clauses[0]


def _clauses(problem: Problem, kept: defaultdict[str, dict[int, list[int]]]) -> Iterator[str]:
    instance = problem.instance
    rules, names = instance.restrictions or Restrictions(), instance.tasks
    label = partial(station_label, names=instance.station_names)
    holder = "side" if problem.shape.sides else "station"
    for kind in ("together", "apart"):
        for tasks in kept[kind].values():
            yield f"{_listed([names[task] for task in tasks])} must be {kind}"
    for before, tasks in kept["before"].items():
        yield f"{names[before]} comes before {_listed([names[task] for task in tasks])}"
    if kept["max_tools"]:
        yield f"a {holder} may have at most {rules.max_tools} tool{'s' * (rules.max_tools != 1)}"
    for kind, verb, what in (
        (
            "fixed",
            "is fixed ",
            lambda task: f"at station {_either(map(label, rules.stations[task]))}",
        ),
        ("zone", "is ", lambda task: f"in zone {rules.zones[task]}"),
        ("tool", "needs ", lambda task: f"the tool {(instance.tools or ())[task]}"),
    ):
        tasks = kept[kind].get(0, [])
        if parts := [f"{names[one]} {verb * (one == tasks[0])}{what(one)}" for one in tasks]:
            yield _listed(parts)
    for station, robots in rules.station_robots:
        if station in kept["station_robots"]:
            some = _either(instance.robots[robot] for robot in robots)
            yield f"station {label(station)} may have only {some}"
    for name, most in (rules.limits[index] for index in kept["limits"]):
        yield f"a {holder} may have a {name} of at most {most:.10g}"


def _conditions(problem: Problem, kept: defaultdict[str, dict[int, list[int]]]) -> Iterator[str]:
    """The clauses that name no task."""
    instance = problem.instance
    if kept["max_moves"]:
        yield f"at most {problem.max_moves} of the tasks may move"
    if kept["locked"]:
        yield "the locked tasks must stay where they are"
    if kept["kept_robots"]:
        yield "each station must keep today's robot"
    if kept["max_investment"]:
        yield f"the robots may cost at most {problem.max_investment:,.10g}"
    if kept["limit"]:
        each = f" for each of its {problem.most_machines} machines" * (problem.most_machines > 1)
        yield f"no station may take over {problem.max_cycle_time:.10g}{each}"
    if kept["confidence"]:
        yield f"a confidence of {problem.confidence} adds to the times"
    if kept["setups"]:
        yield "setups add to the times"
    if kept["counts"]:
        counts = zip(instance.counts or (), instance.robots, strict=True)
        yield f"the robots are limited to {_listed([f'{n} of {name}' for n, name in counts])}"
    if kept["sides"]:
        yield "the tasks must keep their sides"
    if kept["precedence"]:
        yield "the tasks must keep their precedence"


def _abilities(problem: Problem, tasks: Sequence[int]) -> list[str]:
    instance, found = problem.instance, []
    for task in tasks:
        able = [
            name
            for name, time in zip(instance.robots, instance.times[task], strict=True)
            if time < _NO_LIMIT
        ]
        if len(able) < len(instance.robots):
            found.append(f"only {_either(able)} can do {instance.tasks[task]}")
    return found or ["not every robot can do every task"]


def _listed(words: Sequence[str], last: str = " and ") -> str:
    if len(words) > _MOST_NAMED + 1:
        words = [*words[:_MOST_NAMED], f"{len(words) - _MOST_NAMED} more"]
    return last.join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _either(values: Iterable[object]) -> str:
    return _listed(list(map(str, values)), " or ")
