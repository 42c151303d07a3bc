"""The figures that a plant decides by, with their units."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...catalog.output.line_figure import leading_amounts
from ...catalog.output.line_words import has_units, is_person, rounded
from ...catalog.output.tables import Table
from ...datasets.model.demand import parse_demand
from ...datasets.model.instance import TIME_UNITS
from ...datasets.model.objectives import AMOUNT_KINDS, measure_named
from ...datasets.model.schedule import Worker
from ...solvers.problems.checker import workers_of
from ...solvers.problems.line import Line
from ...solvers.problems.problem import Problem
from ...solvers.problems.station_time import work_of

SHIFT = 8.0  # hours, unless the demand is given for a shift
MOST_AMOUNTS = 4  # in text; the other forms have them all
_EXACT = 6  # digits of a time or an objective


class KeyFigure(NamedTuple):
    """`digits` is how many of the value's are worth reading."""

    title: str
    value: float
    unit: str = ""
    digits: int = 3

    @property
    def text(self) -> str:
        return f"{rounded(self.value, self.digits)} {self.unit}".rstrip()


def shift_of(demand: str | None) -> float:
    """The hours of a shift: 7.5 for a demand of 450/7h30."""
    hours = parse_demand(demand).seconds / 3600 if demand else 0
    return hours if 4 <= hours <= 12 else SHIFT


def parts_an_hour(problem: Problem, cycle: float) -> float:
    """At a cycle time, in the share of the hour that the line produces."""
    seconds = cycle * TIME_UNITS[problem.instance.time_unit][0]
    return 3600 * (problem.oee or 1) / seconds if seconds else math.inf


def measure_figure(problem: Problem, name: str, value: float) -> KeyFigure:
    """A measure of the checker. An objective keeps more digits than the others."""
    instance = problem.instance
    title, _, unit = (measure := measure_named(name)).title.removesuffix(")").partition(" (")
    if measure.amount:
        title, unit = measure.title, ""
    elif name in ("cycle_time", "smoothness", "takt_smoothness") and has_units(instance):
        unit = instance.time_unit
    elif name in ("energy", "cost") and has_units(instance):
        title += " a part"
    exact = name in (*problem.objectives, "cycle_time", "availability") or measure.amount
    return KeyFigure(title, value, unit, _EXACT if exact else 3)


def measure_title(problem: Problem, name: str) -> str:
    """Over a column or along an axis, as `cycle time (s)`."""
    title, _, unit, _ = measure_figure(problem, name, 0)
    return f"{title} ({unit})" if unit else title


def key_figures(
    problem: Problem, line: Line, shift: float = SHIFT, amounts: int | None = MOST_AMOUNTS
) -> list[KeyFigure]:
    """The objectives, what the line makes, who makes it, and what that costs."""
    if not line.measures:
        return []

    def measured(*names: str) -> list[KeyFigure]:
        known = filter(line.measures.__contains__, names)
        return [measure_figure(problem, name, line.measures[name]) for name in known]

    workers = workers_of(problem, line.stations)
    built = [worker for worker in workers if worker.tasks or problem.builds_empty]
    cycle = line.measures["cycle_time"]
    timed = has_units(problem.instance) and cycle > 0
    leading = leading_amounts(problem.instance, problem.objectives)[:amounts]
    figures = [
        *measured(*problem.objectives, "stations", "cycle_time"),
        *(_output(problem, cycle, shift) if timed else ()),
        *measured("moves", "availability", "machines", "workstations"),
        *_people(problem, built),
        *measured("efficiency", "smoothness", "investment", "cost"),
        *(_wages(problem, built, cycle) if timed else ()),
        *measured("energy"),
        *(_yearly_energy(problem, built, cycle) if timed else ()),
        *measured(*(kind + name for name in leading for kind in AMOUNT_KINDS)),
    ]
    return list({figure.title: figure for figure in figures}.values())


def _output(problem: Problem, cycle: float, shift: float) -> Iterator[KeyFigure]:
    yield KeyFigure("parts an hour", made := parts_an_hour(problem, cycle))
    if made * shift < math.inf:
        whole = math.floor(made * shift + 1e-6) if made * shift >= 10 else made * shift
        yield KeyFigure(f"parts a shift of {rounded(shift)} h", whole)


def _people(problem: Problem, built: list[Worker]) -> Iterator[KeyFigure]:
    instance = problem.instance
    if any(is_person(instance, robot) for robot in range(len(instance.robots))):
        people = sum(worker.machines for worker in built if is_person(instance, worker.robot))
        yield KeyFigure("people", people)


def _wages(problem: Problem, built: list[Worker], cycle: float) -> Iterator[KeyFigure]:
    """First those in the cost, for one cycle. But people are also paid while the line waits."""
    if wage := problem.instance.wage:
        hourly = math.fsum(wage[worker.robot] * worker.machines for worker in built)
        yield KeyFigure("wages a part", hourly * (problem.oee or 1) / parts_an_hour(problem, cycle))
        if problem.takt < math.inf:
            paced = parts_an_hour(problem, max(cycle, problem.takt))
            yield KeyFigure("wages a part at the demand", hourly / paced)


def _yearly_energy(problem: Problem, built: list[Worker], cycle: float) -> Iterator[KeyFigure]:
    """The line makes what is needed, or what it can, and stands by for the rest of the time."""
    instance, settings = problem.instance, problem.settings
    if power := instance.power:
        pace = max(cycle, problem.takt) if problem.takt < math.inf else cycle
        kilowatts = 0.0
        for worker in built:
            working = work_of(problem, worker.robot, worker.tasks).mean * (problem.oee or 1) / pace
            idle = worker.machines - working
            kilowatts += power[worker.robot] * (working + settings.standby * idle)
        title = f"energy a year of {rounded(settings.hours_per_year)} h"
        yield KeyFigure(title, kilowatts * settings.hours_per_year, "kWh")


def comparison(lines: Mapping[str, list[KeyFigure]]) -> Table:
    """A column for each line. Each after the first also has its change from the first."""
    by_title = [{figure.title: figure for figure in figures} for figures in lines.values()]
    rows = []
    for title in dict.fromkeys(title for figures in by_title for title in figures):
        first, *others = (figures.get(title) for figures in by_title)
        row = [title, first and first.text]
        for other in others:
            row += [other and other.text, _change(first, other)]
        rows.append(row)
    first_name, *names = lines
    return Table(["", first_name, *(word for name in names for word in (name, "change"))], rows)


def _change(old: KeyFigure | None, new: KeyFigure | None) -> str:
    if not (old and new and old.value) or math.isclose(old.value, new.value):
        return ""
    return f"{100 * (new.value / old.value - 1):+.1f} %"
