"""The published methods beyond the textbook line, where they decode over the parts."""

import zlib
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from ..kernels.model import Floats, Ints
from ..runs.run import Run
from .line_decoder import UNFIT
from .parts_decoding import PartsDecoding
from .session import Session

_STEPS = {1: 1, 2: 4}  # between two objectives' weights, by their number; else 2


class PartsSession(Session):
    """One stage of a run. A front has a stage for each of several weighted sums."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._decoding = PartsDecoding(run.problem)
        self._weights, self._scale = np.ones(1), np.zeros(0)
        self.signature = 0  # of the last line; equal lines have the same

    def stages(self) -> Iterator[None]:
        """Set the weights and the share of the budget of each stage in turn."""
        count = len(self.run.problem.objectives)
        steps = _STEPS.get(count, 2)
        weights = [one for one in product(range(steps, -1, -1), repeat=count) if sum(one) == steps]
        for stage, weight in enumerate(weights):
            self._weights = np.array(weight) / steps
            self.span = stage / len(weights), (stage + 1) / len(weights)
            yield

    def evaluate(self, sequences: Ints, fitness: Floats) -> None:
        def decode(row: int) -> None:
            fitness[row] = self.fitness(sequences[row])

        self.each_one(decode, len(sequences))

    def each_one(
        self, step: Callable[[int], object], count: int, until: Ints | None = None
    ) -> None:
        """Call `step(row)`, which decodes once, for `count` rows or until a flag is raised."""
        for row in range(count):
            if until is not None and until[0]:
                return
            self.check_budget()
            step(row)

    def fitness(self, sequence: Ints) -> float:
        """Decode a sequence, count that, and offer the run its line."""
        run, decoding = self.run, self._decoding
        scores = decoding.scores(sequence, *decoding.aim(self._weights))
        run.evaluations += 1
        if scores is None:
            self.signature = zlib.crc32(sequence.tobytes())
            return UNFIT * (2 + decoding.violation)
        self.signature = hash((decoding.signature(), scores))
        if run.wants(scores):
            run.offer(decoding.assignment(sequence), scores)
        if not run.problem.is_front:
            # Of lines with equally many stations, that with the emptiest last one is the fittest.
            return scores[0] + (run.problem.objective == "stations" and decoding.last_load())
        if not len(self._scale):
            self._scale = np.array([abs(score) or 1.0 for score in scores])
        return float(self._weights @ (scores / self._scale))
