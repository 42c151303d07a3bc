"""The non-dominated lines seen so far, which for one objective is the best line."""

from typing import NamedTuple

import numpy as np

from ...fronts.limits import most_lines
from ...fronts.spread import thinned
from ...kernels.jit import inline
from ...kernels.model import Floats, Ints
from ...problems.line import Assignment
from ...runs.run import Run
from .line_edits import trimmed
from .problem_tables import ProblemTables
from .timing import NOISE

SIZE, HINT, ADDED = range(3)  # the places in `LineStore.state`


class LineStore(NamedTuple):
    """Entry i has `scores[i]`, and its line in the rows `slot[i]`, so that no line is moved."""

    measures: Ints
    scores: Floats  # [entry, measure]; a last row holds those of the line to be judged
    slot: Ints
    position: Ints  # [slot, task]
    order: Ints  # [slot, step]
    robot: Ints  # [slot, station], then -1
    cycle: Floats  # [slot]
    state: Ints  # the entries, the one that last turned a line away, and the lines ever added


def new_store(tables: ProblemTables, measures: Ints, room: int) -> LineStore:
    position, order = np.zeros((2, room, tables.tasks), dtype=np.int32)
    robot = np.zeros((room, tables.stations + 1), dtype=np.int32)
    scores, state = np.zeros((room + 1, len(measures))), np.zeros(3, dtype=np.int64)
    return LineStore(
        measures, scores, np.arange(room), position, order, robot, np.zeros(room), state
    )


@inline
def covers(first: Floats, second: Floats) -> bool:
    """Whether the first scores are as good as the second in every measure."""
    covered = True
    for measure in range(len(first)):
        covered &= first[measure] <= second[measure] + 4 * NOISE * abs(second[measure])
    return covered


@inline
def admit(store: LineStore) -> int:
    """The slot for the line whose scores are in the last row, or -1 if an entry is as good."""
    scores, size, new = store.scores, store.state[SIZE], store.scores[len(store.slot)]
    if size and covers(scores[store.state[HINT] % size], new):
        return -1
    for entry in range(size):
        if covers(scores[entry], new):
            store.state[HINT] = entry
            return -1
    for entry in range(size - 1, -1, -1):
        if covers(new, scores[entry]):
            size -= 1
            for measure in range(len(new)):
                scores[entry, measure] = scores[size, measure]
            store.slot[entry], store.slot[size] = store.slot[size], store.slot[entry]
    for measure in range(len(new)):
        scores[size, measure] = new[measure]
    store.state[SIZE] = size + 1
    store.state[ADDED] += 1
    return store.slot[size]


def line_of(store: LineStore, entry: int) -> Assignment:
    slot = store.slot[entry]
    robot = store.robot[slot, : np.argmax(store.robot[slot] < 0)]
    return Assignment(store.position[slot], robot, order=store.order[slot]).copy()


class BestLines:
    """A run's store, thinned whenever it holds twice the lines that a front may have."""

    def __init__(self, run: Run, tables: ProblemTables) -> None:
        self._run, self._tables = run, tables
        self._most = most_lines(run) if run.problem.is_front else 1
        self._offered = 0
        self.store = new_store(tables, tables.measures, 2 * self._most)
        self.kept_all = True

    def __len__(self) -> int:
        return int(self.store.state[SIZE])

    @property
    def added(self) -> int:
        return int(self.store.state[ADDED])

    @property
    def lines_to_check(self) -> int:
        return min(len(self), self._most)

    @property
    def scores(self) -> Floats:
        return self.store.scores[: len(self)]

    @property
    def cycles(self) -> Floats:
        return self.store.cycle[self.store.slot[: len(self)]]

    def line(self, entry: int = 0) -> Assignment:
        return line_of(self.store, entry)

    def update(self) -> None:
        """Call this after every kernel that adds lines; a kernel stops when the store is full."""
        if len(self) == len(self.store.slot):
            self._thin()
        if self._offered < self.added and not self._run.problem.is_front:
            self._offered = self.added
            self._run.offer(self._answer(0), float(self.scores[0, 0]))

    def hand_in(self, complete: bool) -> None:
        """End the run. `complete` states that no line is missing."""
        if self._run.problem.is_front:
            self._thin()
            exact = complete and self.kept_all and len(self) > 0
            self._run.offer_front(map(self._answer, range(len(self))), exact=exact)
        elif complete and len(self):
            self._run.prove_bound(self._run.best_score)

    def _answer(self, entry: int) -> Assignment:
        tables, line = self._tables, self.line(entry)
        if tables.no_robot is not None:
            line = trimmed(line, tables.named)
        robot = np.where(line.robot < len(tables.problem.instance.robots), line.robot, 0)
        return Assignment(line.position, robot, order=line.order if tables.timing.ordered else None)

    def _thin(self) -> None:
        store, kept = self.store, thinned(self.scores, self._most)
        self.kept_all &= len(kept) == len(self)
        order = np.concatenate([kept, np.setdiff1d(np.arange(len(store.slot)), kept)])
        store.scores[:-1], store.slot[:] = store.scores[order], store.slot[order]
        store.state[SIZE] = len(kept)
