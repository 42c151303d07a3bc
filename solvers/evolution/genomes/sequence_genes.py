"""The genome of any line: a sequence for the decoder over the parts, and how to cut it.

The genes are a priority for each task; the weight of each objective; the share of the workers
whose robot is given; and for each worker, whether it is one of those, its robot, and its spares.
"""

import numpy as np

from ...kernels.model import Ints, graph_of
from ...kernels.rng import new_rng
from ...problems.line import Assignment
from ...runs.run import Run
from ...sequences.operators import new_sequencer, reorder
from ...sequences.parts_decoding import PartsDecoding
from ...sequences.robot_cuts import FREE
from .genome_pool import SCORES, VIOLATION, GenomePool


class SequenceGenes:
    """It offers the run each line as it comes."""

    def __init__(self, run: Run) -> None:
        self._run, problem = run, run.problem
        self._decoding = PartsDecoding(problem)
        self._sequencer = new_sequencer(graph_of(problem.instance), new_rng(run.seed))
        tasks, weights = len(problem.instance.tasks), len(problem.objectives)
        self._ends = np.cumsum([tasks, weights, 1]).tolist()
        self.genes = self.flown = self._ends[-1] + 3 * problem.workstations
        self.mutated, self.effort = 0, 2**62  # one genome a slice
        self._sequence = np.zeros(tasks, dtype=np.int32)

    def decode(self, pool: GenomePool, slots: Ints) -> None:
        run, decoding, problem = self._run, self._decoding, self._run.problem
        tasks, weighted, shared = self._ends
        most_spares = problem.most_machines * ("availability" in problem.objectives)
        for slot in slots:
            genome = pool.genomes[slot]
            self._sequence[:] = genome[:tasks].argsort(kind="stable")
            reorder(self._sequencer, self._sequence)
            weights = genome[tasks:weighted] + 1e-9
            free, lead = decoding.aim(weights / weights.sum())
            given, kind, spares = genome[shared:].reshape(-1, 3)[: len(free)].T * (1 - 1e-9)
            robots = np.where(
                given < genome[weighted] ** 3, kind * len(problem.instance.robots), FREE
            )
            scores = decoding.scores(self._sequence, robots, lead, spares * most_spares)
            pool.marks[slot, VIOLATION] = decoding.violation
            pool.marks[slot, SCORES:] = scores[: len(weights)] if scores else 0.0
            if scores and run.wants(scores):
                run.offer(self.last_line(), scores)

    def last_line(self) -> Assignment:
        return self._decoding.assignment(self._sequence)
