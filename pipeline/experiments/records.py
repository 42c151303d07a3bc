"""Results, failures and launches as rows of the catalog."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from ...catalog.store.schema import (
    ADDED_COLUMNS,
    MEASURE_COLUMNS,
    NESTED,
    RUNS,
    WHOLE_MEASURES,
    Row,
    added_columns,
    attempt_order,
    storable,
)
from ...catalog.store.writer import Writer
from ...catalog.store.writer import pack as pack
from ...solvers.problems.line import Line
from ...solvers.runs.result import Result
from .experiment import Cell, Experiment
from .provenance import provenance
from .sources import source_rows
from .stored_results import json_text, named_measures, problem_row

_LONGEST_MESSAGE = 20_000
_SEEDS_IN_A_ROW = 2048  # of a plan, so that no list is too long to read in one piece
_NOT_PRINTED = ("cell", "attempt_order", *NESTED)
_PRINTED = [
    *(name for name in RUNS.names if name not in (*_NOT_PRINTED, *ADDED_COLUMNS)),
    *added_columns("runs"),
]


class Recorder:
    """Makes the rows of one cell's runs. What they share is worked out once."""

    def __init__(self, cell: Cell) -> None:
        self._shared = {**cell_columns(cell), **provenance()._asdict()}

    def result(self, run_id: str, result: Result) -> Row:
        """The row of a run that ended by itself, with or without a line."""
        row = self._row(run_id, result.seed, result.status, result.reason)
        row.update(
            value=result.value,
            lower_bound=result.lower_bound,
            proven_optimal=result.proven_optimal,
            points=len(result.lines),
            seconds=result.seconds,
            cpu_seconds=result.cpu_seconds,
            overrun=result.overrun,
            evaluations=result.evaluations,
            trace=result.trace,
            front_trace=result.front_trace or None,
            counters=[{"name": storable(k), "value": v} for k, v in result.counters.items()]
            or None,
        )
        if result.line:
            row.update(_line_columns(result.line))
        elif result.lines:
            row["front"] = [_line_columns(line) for line in result.lines]
        return row

    def failure(
        self,
        run_id: str,
        seed: int,
        status: str,
        message: str,
        seconds: float | None = None,
        traceback: str | None = None,
        host: str | None = None,
    ) -> Row:
        """The row of an `error` or a `timeout`. Give `host` if it happened on another machine."""
        row = self._row(run_id, seed, status, message)
        row.update(points=0, seconds=seconds)
        if traceback:
            row["traceback"] = storable(traceback[-_LONGEST_MESSAGE:])
        if host and host != row["host"]:
            row.update(host=host, cpu=None)
        return row

    def _row(self, run_id: str, seed: int, status: str, message: str | None) -> Row:
        now = time.time_ns()
        return {
            **self._shared,
            "run_id": run_id,
            "seed": seed,
            "status": status,
            "error": message and storable(message[:_LONGEST_MESSAGE]),
            "finished_at": now // 1000,
            "attempt_order": attempt_order(status, now),
        }


def json_object(run_id: str, cell: Cell, result: Result) -> dict[str, Any]:
    """A result as `solve --json` prints it."""
    row: dict[str, Any] = Recorder(cell).result(run_id, result)
    row["finished_at"] = datetime(1970, 1, 1) + timedelta(microseconds=row["finished_at"])
    return printable(row)


def printable(row: dict[str, Any]) -> dict[str, Any]:
    """A run in values that JSON can hold: the columns of `runs`, and `stations` or `front`."""
    shown = {name: row.get(name) for name in _PRINTED}
    shown["finished_at"] = row["finished_at"].isoformat()
    shown |= _printable_line(row)
    if counters := row.get("counters"):
        shown["counters"] = {counter["name"]: counter["value"] for counter in counters}
    if "," in row["objective"]:
        shown["front"] = [
            {column: point[column] for column in MEASURE_COLUMNS.values()} | _printable_line(point)
            for point in row.get("front") or ()
        ]
    return shown


def _printable_line(line: dict[str, Any]) -> Row:
    """Its stations, without the fields that do not apply, and the measures that have no column."""
    stations = [
        {name: value for name, value in station.items() if value is not None}
        for station in line.get("stations") or ()
    ]
    return {**named_measures(line), "stations": stations}


def record_launch(
    writer: Writer, experiment: Experiment, ids_of: Callable[[Cell], Sequence[str]]
) -> None:
    """Store an experiment's instances, plan, grid and sources. `ids_of` gives a cell's ids."""
    writer.add_instances(cell.problem.instance for cell in experiment.cells)
    seeds = experiment.seeds
    plan = (row for cell in experiment.cells for row in plan_rows(cell, seeds, ids_of(cell)))
    runs = len(experiment.cells) * len(seeds)
    writer.add_launch(launch_row(experiment.name, runs, experiment.path, experiment.text), plan)
    writer.add_sources(source_rows(experiment.cells))


def launch_row(experiment: str, runs: int, path: Path, grid: str) -> Row:
    """The row of a launch that starts now."""
    return {
        "experiment": storable(experiment),
        "launched_at": time.time_ns() // 1000,
        "runs": runs,
        "grid_path": storable(str(path)),
        "grid": storable(grid),
        **provenance()._asdict(),
    }


def plan_rows(cell: Cell, seeds: Sequence[int], ids: Sequence[str]) -> Iterator[Row]:
    """The rows of a plan that ask for one cell's runs."""
    columns = cell_columns(cell)
    for start in range(0, len(ids), _SEEDS_IN_A_ROW):
        part = slice(start, start + _SEEDS_IN_A_ROW)
        yield {**columns, "seeds": list(seeds[part]), "run_ids": list(ids[part])}


def cell_columns(cell: Cell) -> Row:
    """All that the runs of a cell share."""
    problem, params, budget = cell.problem, cell.params, cell.budget
    columns: Row = {
        **problem_row(problem)._asdict(),
        "algorithm": cell.algorithm.name,
        "algorithm_version": cell.algorithm.version_for(problem),
        "params": json_text(params),
        "budget_seconds": budget.seconds,
        "budget_evaluations": budget.evaluations,
        "budget_clock": None if budget.clock == "wall" else budget.clock,
    }
    stated = {k: v for k, v in columns.items() if v is not None or k not in ADDED_COLUMNS}
    digest = hashlib.sha256(json.dumps(stated).encode()).digest()
    return {
        **columns,
        "cell": int.from_bytes(digest[:8], signed=True),
        "instance": storable(problem.instance.name),
        "label": storable(cell.label),
        "budget_rule": budget.rule and storable(budget.rule),
    }


def _line_columns(line: Line) -> Row:
    columns: Row = {column: line.measures.get(name) for name, column in MEASURE_COLUMNS.items()}
    for name in WHOLE_MEASURES:
        if name in line.measures:
            columns[MEASURE_COLUMNS[name]] = round(line.measures[name])
    named = [(name, value) for name, value in line.measures.items() if name not in MEASURE_COLUMNS]
    columns["named_measures"] = [{"name": name, "value": value} for name, value in named] or None
    # Not `Line.station_dicts`, whose deep copies would cost more than the rest of the row.
    columns["stations"] = [
        {**vars(station), "tasks": [*station.tasks], "exit_tasks": [*station.exit_tasks]}
        for station in line.stations
    ]
    return columns
