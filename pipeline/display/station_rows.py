"""A line as a table with a row for each station, or for each of its sides."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ...catalog.output.line_figure import leading_amounts
from ...catalog.output.line_words import is_manual, station_name, with_unit
from ...datasets.model.instance import Instance
from ...datasets.model.schedule import Schedule, Worker, model_schedule
from ...solvers.problems.checker import workers_of
from ...solvers.problems.line import Line
from ...solvers.problems.measures import amount_of, exceeds, is_built
from ...solvers.problems.problem import Problem
from ...solvers.problems.station_time import mean_by_share, schedule_of

_Column = tuple[str, Sequence[Any]]


def station_table(
    problem: Problem, line: Line, amounts: int | None = None
) -> tuple[list[str], list[list[Any]]]:
    """Columns and rows, with so many `amounts`. The last is the share of the takt, or else of
    the cycle time."""
    titles, columns = zip(*_columns(problem, line, amounts), strict=True)
    return list(titles), list(map(list, zip(*columns, strict=True)))


def station_cell(instance: Instance, number: int) -> str | int:
    """A station in a table: its name, or its number as a number."""
    return station_name(instance, number) if instance.station_names else number


def task_lists(line: Line) -> list[str]:
    """Each worker's tasks in one cell."""
    legs = ((", ".join(one.tasks), ", ".join(one.exit_tasks)) for one in line.stations)
    return [
        (entry + f"; return leg: {back}" * bool(back)).removeprefix("; ") for entry, back in legs
    ]


def station_paces(problem: Problem, line: Line) -> list[float]:
    """For each station, the time from one part to the next."""
    workers, size = workers_of(problem, line.stations), problem.shape.workers
    if size == 1:
        return [station.time / max(1, station.machines) for station in line.stations]
    starts: dict[int, float] = {}
    for worker, station in zip(workers, line.stations, strict=True):
        starts.update(zip(worker.tasks, station.starts or (), strict=True))
    crews = (workers[first : first + size] for first in range(0, len(workers), size))
    return [schedule_of(problem, crew, starts).time for crew in crews]


def _columns(problem: Problem, line: Line, amounts: int | None) -> Iterator[_Column]:
    instance, shape, stations = problem.instance, problem.shape, line.stations
    workers, cycle = workers_of(problem, stations), line.measures["cycle_time"]
    yield "station", [station_cell(instance, worker.station) for worker in workers]
    if shape.sides:
        yield "side", [station.side for station in stations]
    robots = [station.robot if is_built(problem, station) else "" for station in stations]
    if not (manual := is_manual(instance)):
        yield "type" if shape.parallel_machines else "robot", robots
    if shape.parallel_machines:
        yield "people" if manual else "machines", [station.machines for station in stations]
    yield with_unit("time", instance), [station.time for station in stations]
    if problem.z:
        yield "mean", [station.time - (station.margin or 0) for station in stations]
        yield "margin", [station.margin for station in stations]
    if instance.setups:
        yield "setups", [station.setup_time for station in stations]
    if shape.sides:
        yield from _schedule_columns(problem, line, workers)
    elif instance.models:
        by_model = zip(*(station.model_times or () for station in stations), strict=True)
        yield from zip(instance.models.names, by_model, strict=True)
    for name in leading_amounts(instance, problem.objectives)[:amounts]:
        yield name, [amount_of(instance, name, worker) for worker in workers]
    title, whole = ("load of takt", problem.takt) if problem.takt < math.inf else ("load", cycle)
    yield title, [one.time / max(1, one.machines) / whole if whole else 0.0 for one in stations]


def _schedule_columns(problem: Problem, line: Line, workers: list[Worker]) -> Iterator[_Column]:
    """When each worker is ready for the next product, and how long it waits until then."""
    instance, size = problem.instance, problem.shape.workers
    crews = crew_schedules(problem, line, workers)
    by_model = [
        [_end(schedule, index) for schedule in schedules]
        for schedules in crews
        for index in range(size)
    ]
    by_mean = problem.mix == "mean"
    ends = [mean_by_share(instance, own) if by_mean else max(own) for own in by_model]
    pairs = zip(ends, line.stations, strict=True)
    yield "waiting", [end - one.time if exceeds(end, one.time) else 0.0 for end, one in pairs]
    yield "end", ends
    if instance.models:
        titles = [f"{name} end" for name in instance.models.names]
        yield from zip(titles, zip(*by_model, strict=True), strict=True)
    if by_mean:  # for each model, the later side counts
        means = [mean_by_share(instance, [one.time for one in schedules]) for schedules in crews]
        yield "station end", [mean for mean in means for _ in range(size)]


def _end(schedule: Schedule, worker: int) -> float:
    return max((s.end + s.setup for s in schedule.slots if s.worker == worker), default=0.0)


def crew_schedules(problem: Problem, line: Line, workers: list[Worker]) -> list[list[Schedule]]:
    """For each station of a two-sided line, the schedule of each product model, or the only one."""
    instance, size = problem.instance, problem.shape.workers
    starts: dict[int, float] = {}
    for worker, station in zip(workers, line.stations, strict=True) if not instance.models else ():
        starts.update(zip(worker.tasks, station.starts or (), strict=True))
    models = range(len(instance.models.names) if instance.models else 1)
    return [
        [model_schedule(instance, workers[first : first + size], model, starts) for model in models]
        for first in range(0, len(workers), size)
    ]
