"""A run whose ticks are too coarse to trust, so that the checker measures every line offered."""

from collections.abc import Iterable, Sequence

from ..problems.line import Assignment, Line, assignment_of
from ..problems.ticks.true_line import true_line
from .run import Run


class BlurredRun(Run):
    """It drops lines that are over the limit in true times, and takes no front as complete."""

    def offer(
        self, assignment: Assignment | Line, score: float | Sequence[float] | None = None
    ) -> bool:
        line = true_line(self.problem, assignment_of(self.problem, assignment))
        return line is not None and super().offer(line)

    def offer_front(self, assignments: Iterable[Assignment | Line], *, exact: bool = False) -> None:
        lines = (true_line(self.problem, assignment_of(self.problem, one)) for one in assignments)
        super().offer_front(line for line in lines if line is not None)
