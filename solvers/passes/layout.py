"""Where a state, which is a partial line, keeps what. It has a key and a row of values.

The key holds, in 64-bit words: the tasks that are done; each open worker's tasks that have a
restriction; how often each limited robot is used; the two ends of each open worker's order, for
each model; and each open worker's robot. The values are the state's rank, its tasks left, its cycle
time, the tally of each measure, and then the open station's cells, in all of which less is better.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline
from ..kernels.model import Floats, Ints
from ..kernels.tally import Tally
from ..parts.rules import concerned_tasks
from ..parts.tables import Tables

RANK, LEFT, CYCLE, TALLIES = range(4)
BUSY, ON_RETURN = 1 << 32, 1 << 33  # in a worker's word, beside its robot plus 1


class StateLayout(NamedTuple):
    crew: int
    words: int  # of the tasks that are done
    open_words: int  # of each worker's set; 0 if no task has a restriction
    counts_at: int
    ends_at: int
    crew_at: int
    usage: Ints  # [robot, 3]: the word, the shift and the mask of its uses; no mask if unlimited
    restricted: Ints  # per task
    clock_at: int  # when each worker is free, by model
    work_at: int  # its work likewise; the same cells unless waiting makes a difference that counts
    amounts_at: int
    rivals_at: int  # the work on every robot, where the objective dictates one
    variances_at: int  # by model, for the worker and then for each of those robots
    ready_at: int  # with several workers: when each task can start at the earliest, by model
    cells: int
    margin: int  # the most children that one turn of a state makes, and a row to draft another


def layout_of(tables: Tables, stations: int, measures: int, work_counts: bool) -> StateLayout:
    parts, crew, models = tables.parts, tables.crew, len(tables.timing.shares)
    words, unit = -(-tables.tasks // 64), tables.domains.unit
    restricted = concerned_tasks(parts.rules) | (np.bincount(unit)[unit] > 1)
    open_words = words * bool(restricted.any())
    counts_at = words + crew * open_words
    usage, ends_at = _usage(tables.counts, stations * crew * parts.machines.most, counts_at)
    crew_at = ends_at + crew * models * tables.timing.has_setups
    clock_at = TALLIES + 2 * measures
    work_at = clock_at + crew * models * (crew > 1 and work_counts)
    amounts_at = work_at + crew * models
    rivals_at = amounts_at + crew * len(tables.amount_names)
    variances_at = rivals_at + len(parts.dictation.power) * models
    ready_at = variances_at + (models + variances_at - rivals_at) * bool(tables.problem.z)
    return StateLayout(
        *(crew, words, open_words, counts_at, ends_at, crew_at, usage, restricted),
        *(clock_at, work_at, amounts_at, rivals_at, variances_at, ready_at),
        cells=ready_at + tables.tasks * models * (crew > 1),
        margin=(2 * tables.tasks + 2)
        * crew
        * (parts.machines.most if len(parts.machines.up) else 1),
    )


def _usage(counts: Ints, plenty: int, first_word: int) -> tuple[Ints, int]:
    """The bit fields of the robots that can run out, and the word after them."""
    usage, word, shift = np.zeros((len(counts), 3), dtype=np.int64), first_word - 1, 63
    for robot in np.flatnonzero((counts > 0) & (counts < plenty)):
        bits = int(counts[robot]).bit_length()
        if shift + bits > 63:
            word, shift = word + 1, 0
        usage[robot], shift = (word, shift, 2**bits - 1), shift + bits
    return usage, word + 1


@inline
def has(key: Ints, start: int, task: int) -> bool:
    """Whether a task is in the set that starts at a word."""
    return bool(key[np.uint64(start + (task >> 6))] >> (task & 63) & 1)


@inline
def uses(layout: StateLayout, key: Ints, robot: int) -> int:
    """The machines of a limited type at the closed stations."""
    return (key[layout.usage[robot, 0]] >> layout.usage[robot, 1]) & layout.usage[robot, 2]


@inline
def robot_of(layout: StateLayout, key: Ints, worker: int) -> int:
    """-1 while the worker's place is vacant."""
    return (key[layout.crew_at + worker] & (BUSY - 1)) - 1


@inline
def tally_of(values: Floats, measure: int, workers: int) -> Tally:
    at = TALLIES + 2 * measure
    return Tally(workers, values[CYCLE], values[at], values[at + 1])
