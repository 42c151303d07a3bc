"""A line as a table with a row for each task, in the order in which its station works."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...catalog.output.tables import Table
from ...datasets.model.instance import Instance
from ...datasets.model.rules.rule_table import TASK_RULES, Kind
from ...datasets.model.schedule import Schedule, Worker
from ...datasets.model.steps import steps_of
from ...solvers.problems.checker import workers_of
from ...solvers.problems.line import Line, Station
from ...solvers.problems.measures import is_built
from ...solvers.problems.problem import Problem
from ...solvers.runs.result import Result
from .shown_line import ShownLine
from .station_rows import crew_schedules, station_cell

Record = dict[str, Any]

_COLUMNS = ("station", "robot", "machines", "leg", "task", "description", "time", "station_time")


def saved_tasks(result: Result) -> Table:
    """The table of a result's line, or of all those of its front."""
    points = range(len(result.lines))
    return task_table([ShownLine.of(result, point=point) for point in points])


def task_table(lines: Sequence[ShownLine]) -> Table:
    """An empty station keeps one row, with no task. A rule's columns come last, if it applies."""
    records = []
    for point, shown in enumerate(lines):
        problem, line = shown.problem, shown.line
        start = {name: line.measures[name] for name in problem.objectives if problem.is_front}
        start = {"point": point, **start} if start else {}
        for station, tasks in station_records(problem, line):
            records += [{**start, **station, **task} for task in tasks or [{}]]
    front = ["point", *problem.objectives] if problem.is_front else []
    columns = list(dict.fromkeys([*front, *_COLUMNS, *(key for one in records for key in one)]))
    return Table(columns, [[record.get(name) for name in columns] for record in records])


def station_records(problem: Problem, line: Line) -> Iterator[tuple[Record, list[Record]]]:
    """What there is to say of each station or side, and of each of its tasks."""
    instance, workers = problem.instance, workers_of(problem, line.stations)
    crews = crew_schedules(problem, line, workers) if problem.shape.sides else []
    for station, worker in zip(line.stations, workers, strict=True):
        record = {
            "station": station_cell(instance, worker.station),
            "robot": station.robot if is_built(problem, station) else None,
            "machines": station.machines,
            "station_time": station.time,
            **({"side": station.side} if station.side else {}),
        }
        tasks = _task_records(instance, station, worker)
        _add_times(tasks, instance, worker, crews[worker.station - 1] if crews else [])
        yield record, list(tasks.values())


def _task_records(instance: Instance, station: Station, worker: Worker) -> dict[int, Record]:
    labels = [
        rule for rule in reversed(TASK_RULES) if rule.kind is Kind.LABEL and rule.of(instance)
    ]
    amounts = (instance.amounts or {}).items()
    return {
        task: {
            "leg": "entry" if step < len(station.tasks) else "return",
            "task": instance.tasks[task],
            "description": instance.descriptions and instance.descriptions[task],
            "time": instance.times.item(task, worker.robot),
            **({"start": station.starts[step]} if station.starts else {}),
            **{rule.key: rule.of(instance)[task] for rule in labels},
            **{f"amount: {name}": table.item(task, worker.robot) for name, table in amounts},
        }
        for step, task in enumerate(worker.tasks)
    }


def _add_times(
    records: dict[int, Record], instance: Instance, worker: Worker, schedules: list[Schedule]
) -> None:
    """With models, `time` is the mean by share; a model that skips a task has no cell for it."""
    models = instance.models
    for model, suffix in enumerate([f" {name}" for name in models.names] if models else [""]):
        done = {step.task: step for step in steps_of(instance, worker.robot, worker.tasks, model)}
        starts = {slot.task: slot.start for slot in schedules[model].slots} if schedules else {}
        for task, record in records.items():
            if schedules:
                record[f"start{suffix}"] = starts[task] if task in done else None
            record[f"time{suffix}"] = done[task].time if task in done else None
            if instance.setups:
                record[f"setup_after{suffix}"] = done[task].setup if task in done else None
