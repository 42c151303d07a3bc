"""Today's line from its file: as rows, as the start of a search, and as the checker measures it."""

import re
from dataclasses import replace
from pathlib import Path

from ...catalog.output.line_words import station_name
from ...datasets.model.draft import TODAYS_LINE
from ...datasets.model.errors import InputError, located
from ...datasets.model.instance import Instance
from ...solvers.problems.checker import review
from ...solvers.problems.problem import Problem
from ...solvers.problems.today import Today
from ..display.own_columns import is_table
from ..display.shown_line import ShownLine
from .given_line import GivenLine
from .line_file import read_line

# A user's text in quotes, which stays as it is, or else the numbers of stations.
_STATIONS = re.compile(r"""'(?:[^'\\]|\\.)*'|"[^"]*"|(station|fixed at) \d+(?:(?:,| or) \d+)*""")


def given_line(
    path: Path | None,
    instance: Instance,
    stations: int | None = None,
    point: int | None = None,
    source: Path | None = None,
    sheet: str | None = None,
) -> GivenLine:
    """The line in a file, which by default is the `source` of the instance, whose tasks are on
    `sheet`. The line's `instance` also has the names that it gives its stations."""
    own = source is not None and source.is_file() and (not path or _is_same(path, source))
    advice = "Give the line as a second file, or in a column `Current station` beside the tasks"
    if not (file := path or (source if own and is_table(instance) else None)):
        raise InputError(f"{instance.name} does not say where the tasks are today. {advice}")
    try:
        rows = read_line(file, instance, point, sheet if own else None)
    except InputError as error:
        raise InputError(f"{error}. {advice}" if not path else error) from None
    if own:
        notes = tuple(note for note in instance.notes if TODAYS_LINE not in note)
        instance = replace(instance, notes=notes)
    with located(file):
        return GivenLine(rows, stations or instance.stations, instance, file)


def read_today(path: Path, problem: Problem, point: int | None = None) -> Today:
    """The start that a file gives to a problem that has none."""
    return given_line(path, problem.instance, point=point).today(problem)


def _is_same(path: Path, other: Path) -> bool:
    return path.exists() and path.samefile(other)


def measured(given: GivenLine, problem: Problem, title: str) -> ShownLine:
    """With every rule that it breaks."""
    with located(given.path):
        faults, line = review(problem, given.stations(problem))
    return ShownLine(title, problem, line, faults=[_named(problem.instance, one) for one in faults])


def _named(instance: Instance, fault: str) -> str:
    """The checker numbers the stations."""

    def name(number: re.Match[str]) -> str:
        return station_name(instance, int(number[0]))

    return _STATIONS.sub(
        lambda found: re.sub(r"\d+", name, found[0]) if found[1] else found[0], fault
    )
