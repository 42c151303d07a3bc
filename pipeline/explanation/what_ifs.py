"""The questions next to the one that was asked: a station more, a faster robot, a rule less."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...catalog.output.line_words import is_manual, rounded, time_text
from ...datasets.model.errors import InputError
from ...datasets.model.instance import MAX_STATIONS, Instance
from ...datasets.model.rules.rule_table import RULES, Kind, Rule
from ...datasets.text.wording import counted
from ...solvers.problems.line import Line
from ...solvers.problems.problem import Problem

_STEP = 0.1  # by which a robot gets faster, or the takt longer
_MOST_ROBOTS = 4
_NO_LIMIT: dict[str, Any] = {"objectives": ("cycle_time",), "max_cycle_time": None}


@dataclass(frozen=True)
class WhatIf:
    """A change in words, and the fields of the problem that it sets.

    `kind` is `stations`, `machines`, `robot`, `rule` or `demand`. Its value is that of the changed
    problem, divided among `copies`.
    """

    change: str
    kind: str
    fields: dict[str, Any] = field(repr=False)
    subject: str = ""  # the rule, as a sentence names it
    copies: int = 1


def what_ifs(problem: Problem, line: Line | None) -> list[tuple[WhatIf, Problem]]:
    """Each that can be asked, with its problem. `line` is the best one, if there is any."""
    found = []
    for one in (
        *(_within_reach(problem) if line is None else ()),
        *_stations(problem, line),
        *_rules(problem),
        *_faster_robots(problem, line),
        *_longer_takt(problem),
    ):
        with suppress(InputError):  # such as no stations at all
            found.append((one, replace(problem, **one.fields)))
    return found


def _within_reach(problem: Problem) -> Iterator[WhatIf]:
    """What the line can make in place of the demand, and how long a line would meet that."""
    instance, fastest = problem.instance, "the fastest line, whatever the demand"
    if problem.takt == math.inf:
        return
    if problem.shape.parallel_machines:
        # With every station full, it is a straight line whose work the machines share.
        if not (problem.limited or problem.start) and problem.max_investment is None:
            fields = {**_NO_LIMIT, "layout": "straight"}
            yield WhatIf(fastest, "demand", fields, copies=problem.most_machines)
        return
    stations = problem.stations
    if problem.stations_may_be_fewer and problem.limited:
        stations = min(stations, sum(instance.counts or ()) // problem.shape.workers)
    yield WhatIf(fastest, "demand", {**_NO_LIMIT, "stations": stations})
    most = min(problem.stations + len(instance.tasks), MAX_STATIONS)
    if problem.stations < len(instance.tasks):
        fields = {"objectives": ("stations",), "stations": most}
        yield WhatIf("as many stations as the demand needs", "demand", fields)


def _stations(problem: Problem, line: Line | None) -> Iterator[WhatIf]:
    """Where their number is the objective, another number gives a cycle time."""
    built = round(line.measures["stations"]) if line else problem.stations
    counts_them = line is not None and problem.objective == "stations"
    is_cap = problem.stations_may_be_fewer and not counts_them
    for count in (built - 1, built + 1):
        idle = (
            is_cap and count > built and not built == problem.stations < len(problem.instance.tasks)
        )
        if not (idle or (line is None and count < built)):
            fields = {"stations": count, **(_NO_LIMIT if counts_them else {})}
            yield WhatIf("at most " * is_cap + counted(count, "station"), "stations", fields)
    if problem.shape.parallel_machines:
        for count in (problem.most_machines - 1, problem.most_machines + 1):
            copies = counted(count, "worker" if is_manual(problem.instance) else "machine")
            change = f"at most {copies} a station"
            yield WhatIf(change, "machines", {"max_machines": count})


def _rules(problem: Problem) -> Iterator[WhatIf]:
    instance = problem.instance

    def lifted(subject: str, **fields: Any) -> WhatIf:
        return WhatIf(f"without {subject}", "rule", fields, subject)

    for rule in RULES:
        if rule.feature and rule.of(instance) is not None:
            for subject, freer in _without(instance, rule):
                yield lifted(subject, instance=freer)
    if problem.mix == "every":
        yield lifted("the need for every model to keep the pace", mix="mean")
    if problem.limited:
        yield lifted("the robots' counts", robots="unlimited")
    for name in problem.constraints:
        others = tuple(other for other in problem.constraints if other != name)
        yield lifted(f"the constraint {name}", constraints=others)
    if problem.z:
        yield lifted("the margin for uncertain times", confidence=None)
    if problem.max_investment is not None:
        yield lifted("the limit on investment", max_investment=None)
    if problem.max_moves is not None:
        yield lifted("the limit on moves", max_moves=None)
    if any(problem.locked):
        yield lifted("the locking of tasks", instance=replace(instance, locked=None))
    if problem.start and max(problem.kept_robots) >= 0:
        yield lifted("keeping today's robots", change_robots=True)
    if instance.arcs:
        yield lifted("precedence", instance=replace(instance, arcs=()))


def _without(instance: Instance, rule: Rule) -> Iterator[tuple[str, Instance]]:
    """Each limit goes on its own, and the return setups go with the others."""
    holder, _, name = rule.field.partition(".")
    part = getattr(instance, holder)
    if rule.kind is Kind.LIMITS:
        for amount, _ in part.limits:
            others = tuple(limit for limit in part.limits if limit[0] != amount)
            yield (
                f"the limit on {amount}",
                replace(instance, **{holder: replace(part, limits=others)}),
            )
    elif rule.kind is Kind.SETUPS:
        if name == "forward" or part.forward is None:
            yield "the setups", replace(instance, setups=replace(part, forward=None, back=None))
    elif rule.kind is not Kind.MODELS:
        rest: Any = replace(part, **{name: getattr(type(part), name)}) if name else None
        yield f"the rule '{rule.title}'", replace(instance, **{holder: rest})


def _faster_robots(problem: Problem, line: Line | None) -> Iterator[WhatIf]:
    """The types that do most of the line's work, or else of today's."""
    instance, work = problem.instance, Counter[str]()
    for station in line.stations if line else problem.start.workers if problem.start else ():
        work[station.robot] += len(station.tasks) + len(station.exit_tasks)
    names = [name for name, tasks in work.most_common() if tasks] or instance.robots
    for name in names[:_MOST_ROBOTS]:
        factors = np.where(np.array(instance.robots) == name, 1 - _STEP, 1.0)
        models = instance.models
        models = models and replace(models, times=_scaled(models.times, factors))
        times = models.mean_times if models else _scaled(instance.times, factors)
        spread = None if instance.deviations is None else _scaled(instance.deviations, factors)
        faster = replace(instance, times=times, models=models, deviations=spread)
        who = "every task" if is_manual(instance) else name
        change = f"{who} takes {rounded(100 * _STEP)} % less time"
        yield WhatIf(change, "robot", {"instance": faster})


def _scaled(times: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """In tenths, so that whole times become plain decimals."""
    return np.where(factors < 1, times * np.round(10 * factors) / 10, times)


def _longer_takt(problem: Problem) -> Iterator[WhatIf]:
    if problem.max_cycle_time and problem.objective != "cycle_time":
        longer = float(f"{problem.max_cycle_time * (1 + _STEP):.12g}")
        change = f"a takt of {time_text(problem.instance, longer, 4)}"
        yield WhatIf(change, "demand", {"max_cycle_time": longer})
