"""Partial lines, of which those with one key merge unless each is better in some way."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Floats, Ints
from ..kernels.tally import NOISE, lifted
from ..parts.measures import Measures, formula_of
from .layout import CYCLE, RANK, StateLayout, tally_of

PARENT, MOVE, ROBOT, MACHINES = range(4)  # the columns of `States.origin`
_SAME = 1 + NOISE / 100


class States(NamedTuple):
    """The row after the last state is where the next is drafted."""

    keys: Ints
    values: Floats
    origin: Ints  # [state, 4]: the step that made it
    chain: Ints  # the next state in the same bucket
    buckets: Ints
    size: Ints  # of one element
    cutoff: Floats  # of one element: states of a worse rank have been dropped


class Dominance(NamedTuple):
    """What tells a better state from a worse one with the same key."""

    measures: Measures
    first_cell: int
    by_cycle: bool  # whether some measure grows with the cycle time
    exact_cells: bool  # whether a longer station can be the better one


def new_states(room: int, layout: StateLayout) -> States:
    return States(
        keys=np.empty((room, layout.crew_at + layout.crew), dtype=np.int64),
        values=np.empty((room, layout.cells)),
        origin=np.empty((room, 4), dtype=np.int32),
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
    if len(rows) < len(rank):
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
def copy_row(source: Ints | Floats, goal: Ints | Floats) -> None:
    for cell in range(len(source)):
        goal[cell] = source[cell]


@inline
def _dominates(dominance: Dominance, workers: int, first: Floats, second: Floats) -> bool:
    for cell in range(dominance.first_cell, len(first)):
        if first[cell] > second[cell] * _SAME:
            return False
        if dominance.exact_cells and second[cell] > first[cell] * _SAME:
            return False
    if dominance.by_cycle and first[CYCLE] > second[CYCLE] * _SAME:
        return False
    for index in range(len(dominance.measures.rows)):
        formula, theirs = formula_of(dominance.measures, index), tally_of(second, index, workers)
        ours = lifted(formula, tally_of(first, index, workers), theirs.cycle)
        if ours.total > theirs.total * _SAME or ours.slope > theirs.slope * _SAME:
            return False
    return True


@routine
def add_draft(states: States, dominance: Dominance, workers: int) -> None:
    """Keep the drafted state unless one with its key is as good. It has closed so many workers."""
    new = states.size[0]
    bucket, draft = _bucket(states, new), states.values[new]
    state, free = states.buckets[bucket], -1
    while state >= 0:
        same = states.values[state, RANK] < np.inf
        for word in range(states.keys.shape[1]):
            same &= states.keys[state, word] == states.keys[new, word]
        if same and _dominates(dominance, workers, states.values[state], draft):
            return
        if same and _dominates(dominance, workers, draft, states.values[state]):
            states.values[state, RANK], free = np.inf, state
        state = states.chain[state]
    if free < 0:
        states.chain[new], states.buckets[bucket] = states.buckets[bucket], new
        states.size[0] += 1
    else:
        copy_row(draft, states.values[free])
        copy_row(states.origin[new], states.origin[free])
