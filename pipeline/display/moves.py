"""What differs between today's line and a new one: the tasks that move, and the stations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

from ...catalog.output.line_words import station_name
from ...catalog.output.tables import Table
from ...catalog.output.wording import listed
from ...datasets.model.instance import Instance
from ...datasets.text.wording import counted
from ...solvers.problems.checker import kept_stations, moves_of
from ...solvers.problems.line import Line
from ...solvers.problems.measures import is_built
from ...solvers.problems.problem import Problem
from .station_rows import station_cell

_MOST_LISTED = 20


class NamedMove(NamedTuple):
    """Stations are as a table shows them. A new task has no `source`."""

    task: str
    source: str | int | None
    target: str | int


@dataclass(frozen=True)
class Moves:
    """`problem` has the names that the new line's stations go by. `others` are sentences."""

    problem: Problem
    tasks: list[NamedMove]
    new_tasks: list[NamedMove]
    others: list[str]
    renumbered: bool
    refitted: int  # changes of a robot or of a number of machines

    @classmethod
    def of(cls, problem: Problem, line: Line) -> "Moves":
        """For a problem that has a start."""
        old, kept = problem.instance, kept_stations(problem, line)
        displaced = any(number not in (None, place) for place, number in enumerate(kept, 1))
        shifted = any(number != place for place, number in enumerate(kept, 1))
        new = (
            replace(old, station_names=_names(old, kept)) if shifted and old.station_names else old
        )
        every = [
            NamedMove(task, source and station_cell(old, source), station_cell(new, target))
            for task, source, target in moves_of(problem, line)
        ]
        fresh = [move for move in every if move.source is None]
        places = listed((f"{task} at {target}" for task, _, target in fresh), _MOST_LISTED)
        equipment = list(_equipment(problem, new, line, kept))
        others = [
            *([f"New tasks: {places}."] if fresh else []),
            *_stations(problem, new, kept),
            *equipment,
        ]
        return cls(
            problem if new is old else replace(problem, instance=new),
            [move for move in every if move.source is not None],
            fresh,
            others,
            renumbered=displaced and not old.station_names,
            refitted=len(equipment),
        )

    @property
    def summary(self) -> str:
        """As `2 tasks moved`."""
        moved = f"{counted(len(self.tasks), 'task') if self.tasks else 'no task'} moved"
        return moved + f" and {counted(self.refitted, 'change')} of equipment" * bool(self.refitted)

    def table(self) -> Table:
        instance = self.problem.instance
        ends = ["from today's", "to the new line's"] if self.renumbered else ["from", "to"]
        if not instance.descriptions:
            return Table(["move task", *ends], self.tasks)
        about = dict(zip(instance.tasks, instance.descriptions, strict=True))
        rows = [[task, about[task], source, target] for task, source, target in self.tasks]
        return Table(["move task", "description", *ends], rows)

    def to_dict(self) -> dict[str, Any]:
        return {
            "moves": [{"task": task, "from": old, "to": new} for task, old, new in self.tasks],
            "new_tasks": [{"task": task, "to": new} for task, _, new in self.new_tasks],
        }


def _names(instance: Instance, kept: Sequence[int | None]) -> tuple[str, ...]:
    """A name stays with its physical station."""
    spare = (name for n in count(1) if (name := f"New {n}") not in (instance.station_names or ()))
    return tuple(station_name(instance, number) if number else next(spare) for number in kept)


def _stations(problem: Problem, new: Instance, kept: Sequence[int | None]) -> Iterator[str]:
    assert problem.start
    closed = sorted(set(range(1, problem.start.stations + 1)) - set(kept))
    if names := [station_name(problem.instance, number) for number in closed]:
        yield f"Close today's station{'s' * bool(names[1:])} {listed(names, _MOST_LISTED)}."
    for place, number in enumerate(kept, 1):
        if number is None:
            where = f"after {station_name(new, place - 1)}" if place > 1 else "at the start"
            yield f"Add station {station_name(new, place)} {where}."


def _equipment(
    problem: Problem, new: Instance, line: Line, kept: Sequence[int | None]
) -> Iterator[str]:
    """Each change of robot or of the number of machines, where today's line names them."""
    today, size = problem.start, problem.shape.workers
    assert today
    for index, worker in enumerate(line.stations):
        place, side = divmod(index, size)
        if not ((number := kept[place]) and is_built(problem, worker)):
            continue
        before = today.workers[former := (number - 1) * size + side]
        name = f"Station {station_name(new, place + 1)}" + f", {worker.side}," * bool(worker.side)
        if before.robot != worker.robot and former not in today.open_robots:
            yield f"{name} changes from {before.robot} to {worker.robot}."
        if before.machines != worker.machines:
            yield f"{name} goes from {before.machines} to {worker.machines} in parallel."
