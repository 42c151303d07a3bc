"""Stored runs as results again, to be checked, printed and drawn."""

import json
from collections.abc import Mapping
from dataclasses import asdict, fields, is_dataclass
from typing import Any

from ...catalog.store.schema import MEASURE_COLUMNS, ProblemRow, function_versions
from ...datasets.model.instance import Instance
from ...datasets.model.objectives import is_function
from ...solvers.problems.functions import UserFunction
from ...solvers.problems.line import Line, Station
from ...solvers.problems.problem import Problem, Settings
from ...solvers.problems.simulation_settings import SimulationSettings
from ...solvers.problems.today import Today
from ...solvers.runs.budget import Budget
from ...solvers.runs.result import Result
from ...solvers.runs.run import Improvement

_STATION_FIELDS = [field.name for field in fields(Station)]


def json_text(values: Any) -> str:
    """Settings or parameters as a catalog holds them."""
    plain = asdict(values) if is_dataclass(values) and not isinstance(values, type) else values
    return json.dumps(plain or {}, sort_keys=True, default=str)


def problem_row(problem: Problem) -> ProblemRow:
    """A problem as a catalog holds it. `problem_of` is the way back."""
    return ProblemRow(
        instance_hash=problem.instance.hash,
        layout=problem.layout,
        robots=problem.robots,
        objective=problem.objective,
        station_count=problem.stations,
        max_cycle_time=problem.max_cycle_time,
        settings=json_text(problem.settings),
        mix=problem.mix,
        max_machines=problem.max_machines,
        start_line=json_text(problem.start.to_dict()) if problem.start else None,
        max_moves=problem.max_moves,
        change_robots=problem.change_robots or None,
        max_investment=problem.max_investment,
        oee=problem.oee,
        cv=problem.cv,
        confidence=problem.confidence,
        simulate=json_text(problem.simulation.key()) if problem.simulation else None,
        constraints=",".join(problem.constraints) or None,
        functions=",".join(f"{one.name}@{one.version}" for one in problem.code) or None,
    )


def problem_of(run: Mapping[str, Any], instance: Instance) -> Problem:
    """The problem that a stored run solved. Its user's functions have no code, and never run."""
    start, simulate, constraints = run["start_line"], run["simulate"], run["constraints"]
    code = dict(function_versions(run["functions"]))
    names = [*filter(is_function, run["objective"].split(",")), *(constraints or "").split(",")]
    return Problem(
        instance,
        run["layout"],
        tuple(run["objective"].split(",")),
        run["station_count"],
        run["robots"],
        run["max_cycle_time"],
        Settings(**json.loads(run["settings"])),
        run["mix"],
        run["max_machines"],
        start=Today.from_dict(json.loads(start)) if start else None,
        max_moves=run["max_moves"],
        change_robots=bool(run["change_robots"]),
        max_investment=run["max_investment"],
        oee=run["oee"],
        cv=run["cv"],
        confidence=run["confidence"],
        simulation=SimulationSettings.of(json.loads(simulate)) if simulate else None,
        constraints=tuple(constraints.split(",")) if constraints else (),
        code=tuple(UserFunction(name, code.get(name, "")) for name in names if name),
    )


def budget_of(run: Mapping[str, Any]) -> Budget:
    """The budget that a stored run had."""
    limits = run["budget_seconds"], run["budget_evaluations"]
    return Budget(*limits, run["budget_clock"] or "wall", run.get("budget_rule"))


def result_of(run: Mapping[str, Any], problem: Problem) -> Result:
    """A stored run, with the measures that it states: nothing is checked. It goes by its label."""
    return Result(
        problem=problem,
        algorithm=run["label"],
        params=json.loads(run["params"]),
        seed=run["seed"],
        budget=budget_of(run),
        status=run["status"],
        seconds=run["seconds"] or 0.0,
        evaluations=run["evaluations"] or 0,
        lines=tuple(map(_line, [run] if run["stations"] else run["front"] or ())),
        lower_bound=run["lower_bound"],
        proven_optimal=run["proven_optimal"],
        trace=tuple(Improvement(**step) for step in run["trace"] or ()),
        reason=run["error"],
        cpu_seconds=run["cpu_seconds"],
        overrun=run["overrun"],
    )


def named_measures(line: Mapping[str, Any]) -> dict[str, float]:
    """Those of a stored line that have no column."""
    return {measure["name"]: measure["value"] for measure in line.get("named_measures") or ()}


def _station(stored: Mapping[str, Any]) -> Station:
    """A field that is NULL keeps its default."""
    given: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name in _STATION_FIELDS
        if (value := stored[name]) is not None
    }
    return Station(**given)


def _line(stored: Mapping[str, Any]) -> Line:
    stations = tuple(map(_station, stored["stations"]))
    measures = {name: stored[column] for name, column in MEASURE_COLUMNS.items()}
    stated = {name: value for name, value in measures.items() if value is not None}
    return Line(stations, stated | named_measures(stored))
