"""Partial lines, of which those with one key merge unless each is better in some way.

A key holds, in 64-bit words: the tasks that are done; the open station's tasks that have a
restriction; how often each limited robot is used; for each model the two ends of the open
station's order; and last the open station's robot and leg. A closed state has only the first and
the third. A row of values holds the rank, the tasks left, the tally and the open station's loads.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, kernel, routine
from ...kernels.model import Floats, Ints
from ..model.tally import Tally, lifted
from ..model.timing import NOISE

RANK, LEFT, TALLY = range(3)
LOADS = TALLY + len(Tally._fields)


class States(NamedTuple):
    """The row after the last state is where the next is drafted."""

    keys: Ints
    values: Floats
    origin: Ints  # [state, 3]: the parent's step, the task or -1, and the robot
    chain: Ints  # the next state in the same bucket
    buckets: Ints
    size: Ints  # of one element
    cutoff: Floats  # of one element: states of a worse rank have been dropped


class Criteria(NamedTuple):
    """What tells a better state from a worse one."""

    tally: Floats  # 1 for each field that matters
    exact_loads: bool  # whether a longer station can be the better one


def new_states(room: int, words: int, values: int) -> States:
    return States(
        keys=np.empty((room, words), dtype=np.int64),
        values=np.empty((room, values)),
        origin=np.empty((room, 3), dtype=np.int32),
        chain=np.empty(room, dtype=np.int32),
        buckets=np.full(1 << room.bit_length(), -1, dtype=np.int32),
        size=np.zeros(1, dtype=np.int64),
        cutoff=np.full(1, np.inf),
    )


def keep_best(states: States, width: int, rehash: bool) -> None:
    """Drop all but the `width` best states. Only after a rehash can more be added."""
    rank = states.values[: states.size[0], RANK]
    rows = np.flatnonzero(rank < np.inf)
    if len(rows) > width:
        rows = rows[np.argsort(rank[rows], kind="stable")[:width]]
        states.cutoff[0] = rank[rows[-1]]
    for table in (states.keys, states.values, states.origin):
        table[: len(rows)] = table[rows]
    states.size[0] = len(rows)
    if rehash:
        states.buckets.fill(-1)
        _rehash(states)


def clear(states: States) -> None:
    states.buckets.fill(-1)
    states.size[0], states.cutoff[0] = 0, np.inf


@kernel
def _rehash(states: States) -> None:
    for state in range(states.size[0]):
        bucket = _bucket(states, state)
        states.chain[state], states.buckets[bucket] = states.buckets[bucket], state


@inline
def _bucket(states: States, state: int) -> int:
    mixed = np.uint64(0)
    for word in states.keys[state]:
        mixed = (mixed ^ np.uint64(word)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mixed = (mixed * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(33)
    return np.int64(mixed) & (len(states.buckets) - 1)  # type: ignore[return-value]


@inline
def tally_of(row: Floats) -> Tally:
    return Tally(row[2], row[3], row[4], row[5], row[6], row[7], row[8])


@inline
def _dominates(criteria: Criteria, stations: int, first: Floats, second: Floats) -> bool:
    for cell in range(LOADS, len(first)):
        if first[cell] > second[cell] * (1 + NOISE / 100):
            return False
        if criteria.exact_loads and second[cell] > first[cell] * (1 + NOISE / 100):
            return False
    tally = lifted(tally_of(first), stations, second[TALLY] * criteria.tally[0])
    for field in range(len(criteria.tally)):
        if criteria.tally[field] * tally[field] > second[TALLY + field] * (1 + NOISE / 100):
            return False
    return True


@routine
def add_draft(states: States, criteria: Criteria, stations: int) -> None:
    """Keep the drafted state unless one with its key is as good. It has closed `stations`."""
    new = states.size[0]
    bucket, draft = _bucket(states, new), states.values[new]
    state, free = states.buckets[bucket], -1
    while state >= 0:
        same = states.values[state, RANK] < np.inf
        for word in range(states.keys.shape[1]):
            same &= states.keys[state, word] == states.keys[new, word]
        if same and _dominates(criteria, stations, states.values[state], draft):
            return
        if same and _dominates(criteria, stations, draft, states.values[state]):
            states.values[state, RANK], free = np.inf, state
        state = states.chain[state]
    if free < 0:
        states.chain[new], states.buckets[bucket] = states.buckets[bucket], new
        states.size[0] += 1
        return
    for cell in range(len(draft)):
        states.values[free, cell] = draft[cell]
    for cell in range(3):
        states.origin[free, cell] = states.origin[new, cell]
