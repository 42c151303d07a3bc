"""One stored run, as `show` gives it."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...catalog.output.escaping import visible
from ...catalog.query.reader import Catalog
from ...catalog.store.schema import FINISHED
from ...datasets.model.errors import InputError
from ...solvers.runs.result import Result
from ..experiments.stored_results import problem_of, result_of
from ..experiments.verify import check_run
from .answer import Answer
from .answer_text import answer_text, effort_text
from .line_text import line_text, problem_text


def checked_result(catalog: Catalog, run: Mapping[str, Any]) -> Result:
    """The result of a stored run, once the checker has passed its lines again."""
    instance = replace(catalog.instance(run["instance_hash"]), name=run["instance"])
    result = result_of(run, problem_of(run, instance))
    check_run(run, result)
    return result


def check_point(result: Result, point: int | None) -> None:
    """Refuse a point that the run does not have."""
    count = len(result.lines)
    if point is not None and not 0 <= point < count:
        held = f"its points go from 0 to {count - 1}" if count else "it has no line"
        raise InputError(f"the run has no point {point}: {held}")


def run_text(run: Mapping[str, Any], result: Result, point: int | None = None) -> str:
    """The line, the front, one point of it or the failure; then where it came from."""
    problem = result.problem
    if point is not None:
        line = line_text(problem, result.lines[point])
        body = f"{problem_text(problem)}\n\nPoint {point}:\n{line}"
    elif result.status in FINISHED:
        body = answer_text(Answer.of(result)) + effort_text(result)
    else:
        failure = f"{run['label']}, seed {run['seed']}: {run['status']}: {run['error']}"
        rows = [*failure.splitlines(), *(run["traceback"] or "").splitlines()]
        body = "\n".join([problem_text(problem), "", *map(visible, rows), ""])
    params = ", ".join(f"{name}={json.dumps(value)}" for name, value in result.params.items())
    origin = (
        f"Run {run['run_id']}: {run['algorithm']}({params}) on {run['host']}, "
        f"{run['finished_at']:%Y-%m-%d %H:%M} UTC, ralb-pipe {run['version']}."
    )
    return f"{body}{visible(origin)}\n"
