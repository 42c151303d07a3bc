"""Partial lines in the station-by-station search, and the tables that remember them.

A state is a set of finished tasks, with the open station's load on every robot. It is one int64
row: the columns below, then `words` words with a bit per finished task, then as many with a bit
per task that is ready. Limited robots have a bit per unit after the tasks', set once it is used.
Routes that reach one set are merged by keeping the least load on each robot.
"""

from typing import Any, NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ...kernels.jit import inline
from ...kernels.model import Graph, Ints

KEY = 0  # a hash of the finished set
WORK = 1  # the sum of its tasks' least times, which bounds what is left
PRICE = 2  # the sum of its tasks' prices, by which states are ranked
SIZE = 3  # how many tasks it has
FULL = 4  # whether no ready task fits the open station
DONE = 5

STATION_PRICE = 2**18  # the price of one station's whole time

lowest_bit: Any = trailing_zeros


class Net(NamedTuple):
    """What one pass reads."""

    times: Ints  # padded rows; the last stands for no task
    robots: int
    barred: int
    graph: Graph  # reversed in a backward pass
    u_line: bool
    target: int
    words: int
    keys: Ints  # a random word per bit
    work: Ints
    sixths: Ints  # of a station, that each task takes up whatever shares the station with it
    price: Ints
    tick_price: float  # with `caution` and `regret`: how `worth` prices for limited robots
    caution: float
    regret: int
    ranking: Ints  # [task], its robots from the fastest on; empty unless they are limited
    units: Ints  # limited robot r has the bits from units[r] to units[r + 1]; else empty
    easier_start: Ints  # `easier[easier_start[t]:easier_start[t + 1]]` are dominated by task t
    easier: Ints


class Layer(NamedTuple):
    """States with equally many tasks. `table` holds rows by key, with -1 for none."""

    state: Ints
    load: Ints
    table: Ints
    fill: Ints  # [the number of states, the part of the table that is in use - 1]


@inline
def has(state: Ints, row: int, bit: int) -> bool:
    return state[row, DONE + (bit >> 6)] >> (bit & 63) & 1 == 1


@inline
def locate(net: Net, layer: Layer, state: Ints, row: int, one: int, other: int) -> int:
    """The table slot of a state with up to two bits flipped (-1 for none), or the free slot."""
    key = state[row, KEY] ^ net.keys[one] ^ net.keys[other]  # the last key is 0
    slot = key & layer.fill[1]
    while layer.table[slot] >= 0:
        found = layer.table[slot]
        same = layer.state[found, KEY] == key
        # Keys may collide, and a proof must not rest on their not doing so.
        for word in range(net.words if same else 0):
            bits = state[row, DONE + word] ^ layer.state[found, DONE + word]
            bits ^= (one >> 6 == word) << (one & 63) ^ (other >> 6 == word) << (other & 63)
            same &= bits == 0
        if same:
            break
        slot = (slot + 1) & layer.fill[1]
    return slot


@inline
def copy_row(source: Ints, row: int, goal: Ints, new: int) -> None:
    for column in range(source.shape[1]):
        goal[new, column] = source[row, column]


@inline
def mark(net: Net, state: Ints, row: int, bit: int) -> None:
    state[row, KEY] ^= net.keys[bit]
    state[row, DONE + (bit >> 6)] |= 1 << (bit & 63)


@inline
def finish(net: Net, state: Ints, row: int, task: int) -> None:
    """Mark a task finished, and those that it frees ready: on a U line, from either end."""
    graph = net.graph
    mark(net, state, row, task)
    state[row, SIZE] += 1
    state[row, WORK] += net.work[task]
    state[row, DONE + net.words + (task >> 6)] &= ~(1 << (task & 63))
    _release(net, state, row, task, graph.succ_start, graph.succs, graph.pred_start, graph.preds)
    if net.u_line:
        _release(
            net, state, row, task, graph.pred_start, graph.preds, graph.succ_start, graph.succs
        )


@inline
def _release(
    net: Net,
    state: Ints,
    row: int,
    task: int,
    out_start: Ints,
    out: Ints,
    in_start: Ints,
    into: Ints,
) -> None:
    for arc in range(out_start[task], out_start[task + 1]):
        freed = out[arc]
        ready = not has(state, row, freed)
        for other in range(in_start[freed], in_start[freed + 1]):
            ready &= has(state, row, into[other])
        state[row, DONE + net.words + (freed >> 6)] |= ready << (freed & 63)


@inline
def is_free(net: Net, state: Ints, row: int, robot: int) -> bool:
    """Whether a state has a unit of a robot left."""
    if len(net.units) == 0:
        return True
    return net.units[robot] < net.units[robot + 1] and not has(state, row, net.units[robot + 1] - 1)


@inline
def next_free(net: Net, load: Ints, row: int, task: int, place: int) -> tuple[int, int, int]:
    """The first robot in a task's ranking, from `place` on, that is not barred in a row of loads.

    Returns the place after it, the robot and its time; with none, -1 and a time over the target.
    """
    while place < net.robots:
        robot = net.ranking[task, place]
        place += 1
        if load[row, robot] < net.barred:
            return place, robot, net.times[task, robot]
    return place, -1, net.target + 1


@inline
def worth(net: Net, best: int, second: int) -> int:
    """A task's price, from its two least times on limited robots.

    Its best robot may be needed elsewhere, so the price counts part of the way to the next best.
    """
    return int((best + net.caution * min(second - best, net.regret)) * net.tick_price)
