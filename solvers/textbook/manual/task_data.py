"""What the best-first search reads about the tasks. Arrays have a row for each end of the line."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....datasets.model.graph import Arcs, followers
from ...bounds.bin_packing import packing_weights
from ...kernels.model import Ints, Model

# Where a search adds stations: at one end, at whichever has fewer candidates, or across a U.
FRONT, BACK, EITHER, BOTH = range(4)

_STATION_PRICE = 2.0**40
_WEIGHTS = 3  # packing bounds that each node must pass
_LEAST_SPARE = 0.0005  # of the target; a line with less idle time is priced as if it had this
_NOISE = 0.3
_PATIENCE = 0.1  # of a station's idle time


class Style(NamedTuple):
    """How a search goes about it. Every style finds a line if there is one."""

    ends: int
    longest_first: bool = False  # else tasks are tried by positional weight
    thrift: float = 4.0  # the tolls of a station's tasks, in multiples of its share of idle time
    seed: int = 0  # varies the prices, unless it is 0


class Precedence(NamedTuple):
    """From `end`, task t waits for `waits[end, start[end, t]:start[end, t + 1]]`."""

    start: Ints
    waits: Ints  # those that the other end tries first come last
    order: Ints  # all tasks; those to try first come last
    harder: Ints  # [end, task], a bit for each task that dominates it


class Tasks(NamedTuple):
    """What one search reads."""

    time: Ints
    target: int
    ends: int
    precedence: Precedence
    keys: Ints  # a random word per task
    weight: Ints  # [k, task]: no station holds more than `capacity[k]`
    capacity: Ints
    price: Ints  # a node's score is the sum over its finished tasks
    tick_price: float
    patience: int  # what a node's score loses with each visit
    first_idle: int  # the most idle time of the loads that are listed first


class TaskData:
    """The tasks at their least times, with what all searches on them share."""

    def __init__(self, model: Model, arcs: Arcs) -> None:
        self._graph, self._arcs = model.graph, arcs
        self._time = model.times.min(axis=1).astype(np.int64)
        self._keys = np.random.PCG64(0).random_raw(len(self._time)).view(np.int64)
        self._precedences: dict[bool, Precedence] = {}

    def tasks(self, target: int, stations: float, style: Style) -> Tasks:
        """Priced for a line of about `stations`.

        Each task's price is its time less a toll. So of two nodes with about the same work, the
        better has done fewer tasks, and has more short ones left to fill stations with.
        """
        time, tick_price = self._time, _STATION_PRICE / max(1, target)
        spare = max(0.0, target - int(time.sum()) / stations)
        unit = max(spare, 0.5, _LEAST_SPARE * target)
        toll = np.full(len(time), style.thrift * unit * min(1.0, stations / len(time)))
        if style.seed:
            toll *= 1 + _NOISE * np.random.default_rng(style.seed).uniform(-1, 1, len(time))
        if style.longest_first not in self._precedences:
            self._precedences[style.longest_first] = self._precedence(style.longest_first)
        weight, capacity = packing_weights(time, target, _WEIGHTS)
        return Tasks(
            time=time,
            target=target,
            ends=style.ends,
            precedence=self._precedences[style.longest_first],
            keys=self._keys,
            weight=weight,
            capacity=capacity,
            price=((time - toll) * tick_price).astype(np.int64),
            tick_price=tick_price,
            patience=int(_PATIENCE * unit * tick_price),
            first_idle=int(spare / 2),
        )

    def _precedence(self, longest_first: bool) -> Precedence:
        graph, time = self._graph, self._time
        start = np.stack([graph.pred_start, graph.succ_start])
        waits, order = np.stack([graph.preds, graph.succs]), np.empty((2, len(time)), np.int32)
        for end, other in ((FRONT, BACK), (BACK, FRONT)):
            after = _rows(self._after[end]).view(np.uint8)
            after = np.unpackbits(after, axis=1, count=len(time), bitorder="little")
            weight = time + np.einsum("ij,j->i", after, time)
            order[end] = np.lexsort((weight, time) if longest_first else (time, weight))
            owner = np.repeat(np.arange(len(time)), np.diff(start[other]))
            waits[other] = waits[other, np.lexsort((order[end].argsort()[waits[other]], owner))]
        return Precedence(start, waits, order, self._harder)

    @cached_property
    def _after(self) -> list[list[int]]:
        """From each end, each task's followers as a bit set."""
        both = self._arcs, [(after, before) for before, after in self._arcs]
        return [followers(len(self._time), arcs) for arcs in both]

    @cached_property
    def _harder(self) -> Ints:
        """One task dominates another if it is no shorter, and holds up all that the other does."""
        ends = []
        for end, other in ((FRONT, BACK), (BACK, FRONT)):
            # One order breaks all ties, so that no two tasks dominate each other.
            ranking = np.lexsort(([bits.bit_count() for bits in self._after[end]], self._time))
            harder, above = [0] * len(ranking), 0
            for task in ranking[::-1].tolist():
                harder[task], above = above, above | 1 << task
            for arc in self._arcs:
                harder[arc[end]] &= self._after[other][arc[other]]
            ends.append(_rows(harder))
        return np.stack(ends)


def _rows(sets: list[int]) -> Ints:
    size = 8 * -(-len(sets) // 64)
    packed = b"".join(bits.to_bytes(size, "little") for bits in sets)
    return np.frombuffer(packed, "<i8").reshape(len(sets), -1)
