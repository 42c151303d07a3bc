"""What a program prints, handed to its run: lines, bounds and counts."""

import json
import logging
import math
from pathlib import Path
from typing import Any

from ...datasets.model.errors import InputError
from ...datasets.model.objectives import measure_named
from ...solvers.problems.checker import check
from ...solvers.runs.run import UNBOUNDED, Run
from ..experiments.program import Program
from ..line_check.given_line import GivenLine
from ..line_check.line_file import LineNames, rows_of_entries
from .inputs import NUMBERED_FORMATS


class Printout:
    """`take` raises `InputError` or `InvalidLine` for a line that is none."""

    def __init__(self, program: Program, run: Run) -> None:
        self._run, self._title, instance = run, program.title, run.problem.instance
        numbered = program.format in NUMBERED_FORMATS
        self._names = LineNames(instance, numbered)
        self._robots = {str(n): name for n, name in enumerate(instance.robots, 1) if numbered}
        self._said: set[str] = set()
        self.came_late = False  # whether it has printed a line after its budget

    def take(self, text: bytes) -> None:
        try:
            printed = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
        except (ValueError, RecursionError):
            return
        run, has_line = self._run, isinstance(printed.get("stations"), list)
        try:
            evaluations, bound, counters = _numbers(printed)
        except InputError:
            if has_line:
                raise
            return  # a log of its own, which happens to have such a key
        run.evaluations = max(run.evaluations, int(min(evaluations or 0, UNBOUNDED)))
        run.counters.update(counters)
        if not run.budget.allows(run.seconds, run.evaluations):
            self.came_late |= has_line
            return
        if has_line and evaluations is None and run.budget.evaluations:
            self._say("A line with no `evaluations` counts, whatever the budget of evaluations.")
        if has_line and printed["stations"]:
            self._offer(printed["stations"])
        if bound is not None and run.problem.is_front:
            self._say("A `bound` is ignored on a front.")
        elif bound is not None:
            run.prove_bound(run.sign * bound)

    def _offer(self, entries: list[Any]) -> None:
        problem = self._run.problem
        rows = [
            row._replace(robot=self._robots.get(row.robot, row.robot))
            for row in rows_of_entries(entries, self._names)
        ]
        given = GivenLine(rows, problem.stations, problem.instance, Path(self._title))
        line = check(problem, given.stations(problem))
        for remark in given.remarks:
            self._say(remark)
        names = filter(None, (*problem.objectives, problem.tie_break))
        self._run.offer(line, [measure_named(name).sign * line.measures[name] for name in names])

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            logging.getLogger(__name__).warning(f"{self._title}: {text}")


def _numbers(printed: dict[str, Any]) -> tuple[float | None, float | None, dict[str, float]]:
    """Its evaluations, its bound and its counters."""
    if not isinstance(counters := printed.get("counters") or {}, dict):
        raise InputError('counters must be an object, such as {"restarts": 3}')
    evaluations, bound = (
        None if printed.get(key) is None else _number(key, printed[key])
        for key in ("evaluations", "bound")
    )
    return evaluations, bound, {name: _number(name, value) for name, value in counters.items()}


def _number(name: str, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} is {str(value)[:40]!r}; it must be a number")
    return number
