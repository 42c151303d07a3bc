"""The dynamic programme over sets of finished tasks, which are Python ints with a bit per task.

Over all the sets that precedence allows it gives the true front. Over some of them it gives the
best lines that stop only at those sets, which makes it a way to recombine lines.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.model import Ints
from ..problems.line import Assignment
from ..runs.run import Run
from .labels import LABEL, STORED, TARGET, THINNED, LabelTable, advance
from .model import FRONT, Design

_SLICE = 50_000  # evaluations, which take a few milliseconds
_MEGABYTE = 2**20
_SET_BYTES = 150  # a Python int in a set and a list, beyond its bits


class Point(NamedTuple):
    """A line with its two measures."""

    investment: float
    availability: float
    line: Assignment


def all_states(run: Run, design: Design, most: int) -> list[int] | None:
    """Every set of tasks that can be finished first; None beyond `most` sets or the budget."""
    needs = [0] * len(design.times)
    frees: list[list[int]] = [[] for _ in needs]
    for before, after in run.problem.instance.arcs:
        needs[after] |= 1 << before
        frees[before].append(after)
    states = [0]
    level = {0: [task for task, bits in enumerate(needs) if not bits]}  # with its ready tasks
    while level:
        larger: dict[int, list[int]] = {}
        for state, ready in level.items():
            # Any choice among the ready tasks makes another set.
            if max(2 ** len(ready), len(states) + len(larger)) > most or run.out_of_budget:
                return None
            for task in ready:
                if (grown := state | 1 << task) not in larger:
                    freed = [after for after in frees[task] if not needs[after] & ~grown]
                    larger[grown] = [other for other in ready if other != task] + freed
        states += larger
        level = larger
    return states


def states_within(design: Design, megabytes: float) -> int:
    """How many states take half of a memory limit; labels get the other half."""
    tasks, kinds = design.times.shape
    size = _SET_BYTES + tasks // 4 + 8 * (kinds + design.stations + 3)
    return int(megabytes * _MEGABYTE / 2 / size)


def states_of(station: Ints) -> set[int]:
    """The sets of tasks that are finished after each station of a line."""
    done = station <= np.unique(station)[:, None]
    rows = np.packbits(done, axis=1, bitorder="little")
    return {int.from_bytes(row.tobytes(), "little") for row in rows}


class Programme:
    """A resumable run over some states, with at most `width` labels a state and layer."""

    def __init__(
        self, design: Design, states: Iterable[int], width: int, megabytes: float = 500
    ) -> None:
        self._design = design
        self._most_labels = min(2**31 - 1, int(megabytes * _MEGABYTE / 3 / LABEL.itemsize))
        self.out_of_memory = False
        ordered = sorted({0, *states}, key=lambda state: (state.bit_count(), state))
        size = 8 * -(-len(design.times) // 64)
        packed = bytearray().join(state.to_bytes(size, "little") for state in ordered)
        self._bits = np.frombuffer(packed, dtype=np.uint8).reshape(len(ordered), size)
        layers = min(design.stations + 1, len(ordered))
        width = max(2, min(width, self._most_labels // (4 * layers))) if design.goal == FRONT else 1
        load, last_layer = self._loads(layers)
        self._table = LabelTable(
            members=self._bits.view(np.int64),
            load=load,
            last_layer=last_layer,
            first=np.ones((len(ordered), layers + 1), dtype=np.int64),
            labels=np.zeros(min(4096, self._most_labels + 1), dtype=LABEL),
            stairs=np.zeros((layers + 2, width + 1), dtype=LABEL),
            sizes=np.zeros(layers + 2, dtype=np.int64),
            cursor=np.zeros(4, dtype=np.int64),
        )
        # The empty line is the only label of the empty state.
        self._table.labels["availability"][0] = 1
        self._table.first[0, 0] = 0
        self._table.cursor[[TARGET, STORED]] = 1

    def _loads(self, layers: int) -> tuple[Ints, Ints]:
        design = self._design
        times = np.column_stack([design.times, design.times.min(axis=1)])
        blocks = range(0, len(self._bits), 256)
        load = np.concatenate([self._tasks_of(slice(at, at + 256)) @ times for at in blocks])
        machines_left = (load[-1, -1] - load[:, -1]) * design.build_rate
        stations_left = np.maximum(1, np.ceil(machines_left / design.max_machines - 1e-9))
        stations_left[-1] = 0
        last_layer = np.clip(design.stations - stations_left, 0, layers - 1)
        return np.ascontiguousarray(load[:, :-1]), last_layer.astype(np.int64)

    def _tasks_of(self, states: slice | list[int]) -> Ints:
        tasks = len(self._design.times)
        return np.unpackbits(self._bits[states], axis=1, count=tasks, bitorder="little")

    @property
    def finished(self) -> bool:
        return bool(self._table.cursor[TARGET] == len(self._bits))

    @property
    def kept_all(self) -> bool:
        """Whether no label was dropped for want of width."""
        return not self._table.cursor[THINNED]

    def steps(self, run: Run) -> Iterator[None]:
        """Go on until it is finished or out of memory. Yields between slices."""
        while not (self.finished or self.out_of_memory):
            done = self._advance(max(1, min(_SLICE, run.evaluations_left)))
            run.evaluations += min(done, run.evaluations_left)
            yield

    def _advance(self, evaluations: int) -> int:
        done = advance(self._design, self._table, evaluations)
        if done < evaluations and not self.finished:
            labels = self._table.labels
            self.out_of_memory = len(labels) >= self._most_labels
            if not self.out_of_memory:
                grown = np.zeros(min(2 * len(labels), self._most_labels), dtype=LABEL)
                grown[: len(labels)] = labels
                self._table = self._table._replace(labels=grown)
        return done

    def front(self) -> list[Point]:
        """The lines that no other dominates, cheapest first; none before it has finished."""
        if not self.finished:
            return []
        start, end = self._table.first[-1, [0, -1]]
        labels = self._table.labels[start:end]
        kept = stair(labels["investment"], labels["availability"])
        return [self._point(start + number) for number in kept]

    def _point(self, last: int) -> Point:
        labels, path = self._table.labels, [last]
        while parent := labels["parent"][path[-1]]:
            path.append(parent)
        stops = labels[path[::-1]]
        finished_at = self._tasks_of(stops["state"].tolist()).argmax(axis=0)
        line = Assignment(finished_at, stops["kind"].copy(), stops["machines"].copy())
        return Point(float(stops["investment"][-1]), float(stops["availability"][-1]), line)


def stair(investment: Ints, availability: Ints) -> Ints:
    """Which points no other dominates, cheapest first; of equal ones, the first."""
    order = np.lexsort((-availability, investment))
    best_before = np.maximum.accumulate(np.append(-1.0, availability[order]))[:-1]
    return order[availability[order] > best_before * (1 + 1e-13)]
