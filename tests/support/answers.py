"""What `solve` would say of a given line."""

from ralb.pipeline.display.answer import Answer
from ralb.solvers import Result
from ralb.solvers.runs.budget import Budget


def answer_with(problem, line, **more):
    return Answer.of(Result(problem, "given", None, 0, Budget(), "ok", 0.0, 0, (line,)), **more)
