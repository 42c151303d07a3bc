"""Partial lines of equally many stations, and the table that remembers them.

A state is one int64 row: the columns below, then a bit for each finished task, and one for each
used unit of a scarce robot. The lower its waste, the better it is.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, kernel
from ...kernels.model import Graph, Ints

WASTE, PARENT, ROBOT, KEY, BITS = range(5)


class Level(NamedTuple):
    states: Ints  # the last row is scratch
    table: Ints  # rows by key, with -1 for none; its length is a power of two
    keys: Ints  # a random word per bit


def new_level(rows: int, bits: int) -> Level:
    return Level(
        np.empty((rows + 1, BITS + -(-bits // 64)), dtype=np.int64),
        np.empty(1 << (2 * rows).bit_length(), dtype=np.int32),
        np.random.PCG64(0).random_raw(bits).view(np.int64),
    )


@inline
def has(state: Ints, bit: int) -> bool:
    return state[BITS + (bit >> 6)] >> (bit & 63) & 1 == 1


@inline
def flip(level: Level, state: Ints, bit: int) -> None:
    state[KEY] ^= level.keys[bit]
    state[BITS + (bit >> 6)] ^= 1 << (bit & 63)


@inline
def slot_of(level: Level, state: Ints) -> int:
    """Where the table has an equal state, or else room for it. Equal keys are not trusted."""
    last = len(level.table) - 1
    slot = state[KEY] & last
    while level.table[slot] >= 0:
        same = True
        for column in range(KEY, len(state)):
            same &= level.states[level.table[slot], column] == state[column]
        if same:
            break
        slot = (slot + 1) & last
    return slot


@kernel
def index_states(level: Level, count: int) -> None:
    """Fill the table afresh with the first rows."""
    for slot in range(len(level.table)):
        level.table[slot] = -1
    for row in range(count):
        level.table[slot_of(level, level.states[row])] = row


@kernel
def mark_dominated(graph: Graph, level: Level, start: int, end: int) -> None:
    """Take the robot from each of these rows that the level also holds with one more task."""
    state = level.states[-1]
    for row in range(start, end):
        for column in range(len(state)):
            state[column] = level.states[row, column]
        for task in range(len(graph.order)):
            if has(state, task):
                continue
            ready = True
            for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
                ready &= has(state, graph.preds[arc])
            if ready:
                flip(level, state, task)
                if level.table[slot_of(level, state)] >= 0:
                    level.states[row, ROBOT] = -1
                    break
                flip(level, state, task)
