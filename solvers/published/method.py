"""What makes a search over sequences an algorithm for every problem that can be decoded."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from ..kernels import clock
from ..problems.problem import Problem
from ..runs.algorithm import Algorithm, refuses_extreme_times
from ..runs.run import Run
from ..sequences.scope import SCOPE, is_published
from ..sequences.session import PaperSession, Session

_MAX_GENES = 100_000_000  # tasks times population


def method(
    name: str, summary: str, search: Callable[[Session], None], parameters: type, source: str
) -> Algorithm:
    return Algorithm(
        name, summary, partial(_run, search), parameters, refuses=_refuses, source=source, **SCOPE
    )


def _run(search: Callable[[Session], None], run: Run) -> None:
    if is_published(run.problem):
        search(PaperSession(run))
        return
    with clock.paused:  # the parts are loaded only when a run needs them
        module = import_module("..sequences.parts_session", __package__)
    session = module.PartsSession(run)
    for _ in session.stages():
        search(session)


def _refuses(problem: Problem, params: Any) -> str | None:
    if params.decoder == "recursive" and problem.layout != "straight":
        return "has the recursive decoder for straight lines only"
    if params.decoder == "recursive" and not is_published(problem):
        return "has the recursive decoder for the textbook line only"
    if params.population * len(problem.instance.tasks) > _MAX_GENES:
        return f"holds at most {_MAX_GENES:,} tasks in all its population"
    return refuses_extreme_times(problem, params)
