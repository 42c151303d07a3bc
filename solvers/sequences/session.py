"""What the methods share while they run: the decoder, the operators, and the pace.

A method is a loop in Python over kernels that each treat a range of rows of a population.
The session cuts those ranges into slices of a few milliseconds and watches the budget.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..kernels.jit import kernel
from ..kernels.model import Floats, Ints, graph_of
from ..kernels.rng import new_rng
from ..problems.line import Assignment
from ..problems.parameters import parameter
from ..runs.run import Run
from .line_decoder import DECODERS, decode_rows, new_decoding
from .operators import Sequencer, copy, new_sequencer, random_sequence

MAX_POPULATION = 100_000
_SLICE = 0.003  # seconds
_GRACE = 1.02  # of a time budget: no step starts that is expected to end later


@dataclass(frozen=True)
class DecoderParameters:
    """The parameter that every method has."""

    decoder: str = parameter("consecutive", "how a sequence becomes a line", choices=DECODERS)


class _BudgetSpent(Exception):
    pass


class Session(ABC):
    """One run of a published method. An evaluation is one sequence decoded."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.sequencer = new_sequencer(graph_of(run.problem.instance), new_rng(run.seed))
        self.size = len(run.problem.instance.tasks)
        self.span = 0.0, 1.0  # the shares of the budget at which the method starts and ends
        self.seconds_left = np.array([np.inf])  # at the start of a slice, for kernels to read
        self._pace: dict[object, tuple[float, int]] = {}  # seconds a row, and rows in a slice

    def until_budget_ends(self) -> suppress:
        """A context that the end of the budget leaves, from wherever the method then is."""
        return suppress(_BudgetSpent)

    def iterations(self, count: int) -> Iterator[float]:
        """The share of the run that is over, before each iteration. A budget overrides `count`."""
        if not self.run.budget:
            yield from (iteration / count for iteration in range(count))
        while self.run.budget:
            start, end = self.span
            yield min(1.0, max(0.0, self.run.progress - start) / (end - start))

    def new_sequences(self, count: int) -> Ints:
        """Rows to be filled."""
        return np.zeros((count, self.size), dtype=np.int32)

    def random_sequences(self, count: int) -> Ints:
        """Random workable sequences, one a row."""
        sequences = self.new_sequences(count)
        self.each(_random_rows, count, self.sequencer, sequences)
        return sequences

    @abstractmethod
    def evaluate(self, sequences: Ints, fitness: Floats) -> None:
        """Decode each row, and offer the run each record."""

    def check_budget(self) -> None:
        """Leave the method if its share is spent. However short that is, a run decodes once."""
        if self.run.evaluations and self.run.progress >= self.span[1]:
            raise _BudgetSpent

    def each(self, rows: Callable[..., None], count: int, *args: Any) -> None:
        """Call `rows(*args, start, stop)` until it has treated `count` rows."""
        start = 0
        while start < count:
            stop, began = self._plan(rows, start, count)
            rows(*args, start, stop)
            self._note_pace(rows, stop - start, began)
            start = stop

    @property
    def overdue(self) -> bool:
        """Whether the time is up, with the grace that a last improvement may take."""
        return self.run.seconds > _GRACE * (self.run.budget.seconds or np.inf)

    def _plan(self, rows: object, start: int, count: int) -> tuple[int, float]:
        """Where the next slice stops, and the time now."""
        run, now = self.run, self.run.seconds
        row_seconds, most = self._pace.get(rows, (0.0, 1))
        if not run.evaluations_left:
            raise _BudgetSpent
        seconds = run.budget.seconds or np.inf
        self.seconds_left[0] = seconds - now
        # However short the time, a run decodes one sequence, so that it has a line to show.
        if run.budget.seconds and run.evaluations:
            if now >= seconds or now + row_seconds > _GRACE * seconds:
                raise _BudgetSpent
            most = min(most, 1 + int((seconds - now) / max(row_seconds, 1e-9)))
        return min(count, start + most), now

    def _note_pace(self, rows: object, count: int, began: float) -> None:
        row_seconds = max(self.run.seconds - began, 1e-9) / count
        self._pace[rows] = row_seconds, max(1, min(32 * count, int(_SLICE / row_seconds)))


class PaperSession(Session):
    """On the textbook line, where kernels call the papers' decoders."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.decoding = new_decoding(run.problem, run.params.decoder)

    def evaluate(self, sequences: Ints, fitness: Floats) -> None:
        self.each_evaluation(decode_rows, len(sequences), self.decoding, sequences, fitness)

    def each_evaluation(
        self,
        rows: Callable[..., int],
        count: int,
        *args: Any,
        until: Ints | None = None,
    ) -> None:
        """Like `each`, for a kernel that decodes once a row and returns where it stopped.

        The kernel may end the work early by raising the flag `until[0]`.
        """
        run, decoding, start = self.run, self.decoding, 0
        while start < count and (until is None or not until[0]):
            stop, began = self._plan(rows, start, min(count, start + run.evaluations_left))
            record = decoding.record[0]
            stop = rows(*args, start, stop)
            self._note_pace(rows, stop - start, began)
            run.evaluations += stop - start
            if decoding.record[0] < record:
                line = Assignment(decoding.best_position, decoding.best_robot)
                run.offer(line, decoding.record[0])
            start = stop


@kernel
def _random_rows(sequencer: Sequencer, sequences: Ints, start: int, stop: int) -> None:
    for row in range(start, stop):
        random_sequence(sequencer, sequences[row])


@kernel
def keep_fitter(
    new: Ints, new_fitness: Floats, kept: Ints, kept_fitness: Floats, start: int, stop: int
) -> None:
    """Replace each kept row by the new one if that is fitter."""
    for row in range(start, stop):
        if new_fitness[row] < kept_fitness[row]:
            kept_fitness[row] = new_fitness[row]
            copy(new[row], kept[row])
