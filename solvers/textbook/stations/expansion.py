"""From one layer of states to the next: price each ready task, rank, and keep the best.

A candidate is one int64: its rank (lower is better), its parent's row, and its task.
"""

from ...kernels.jit import inline, routine
from ...kernels.model import Ints
from ...kernels.robot_rows import least
from .states import (
    DONE,
    FULL,
    PRICE,
    STATION_PRICE,
    WORK,
    Layer,
    Net,
    copy_row,
    finish,
    is_free,
    locate,
    lowest_bit,
    next_free,
    worth,
)

TASK_BITS, ROW_BITS = 16, 25
WORST_RANK = 2**21 - 1
BUCKETS = 4096
_RANK_SHIFT = TASK_BITS + ROW_BITS


@inline
def _task_price(net: Net, layer: Layer, row: int, task: int) -> int:
    if len(net.units):
        place, _, best = next_free(net, layer.load, row, task, 0)
        return worth(net, best, next_free(net, layer.load, row, task, place)[2])
    return net.price[task]


@inline
def expand(
    net: Net, layer: Layer, row: int, need: int, cutoff: int, out: Ints, count: int, most: int
) -> tuple[int, int]:
    """List a state's children that fit, rank within `cutoff`, and can still reach `need` work.

    Prices at most `most` tasks. Returns the new count of candidates and the tasks priced.
    """
    state, none = layer.state, len(net.work)
    slack = state[row, WORK] + net.target - need
    behind = state[0, PRICE] - state[row, PRICE]
    load_price = STATION_PRICE / max(1, net.target)
    full, priced = True, 0
    for word in range(net.words):
        ready = state[row, DONE + net.words + word]
        while ready and priced < most:
            task = 64 * word + lowest_bit(ready)
            ready &= ready - 1
            priced += 1
            time = least(layer.load, row, net.times, task, none)
            rank = behind + int(time * load_price) - _task_price(net, layer, row, task)
            rank = max(-WORST_RANK, min(rank, WORST_RANK))
            out[count] = rank << _RANK_SHIFT | row << TASK_BITS | task
            fits = time <= net.target
            full &= not fits
            count += fits & (time <= slack + net.work[task]) & (rank <= cutoff)
    state[row, FULL] = full
    return count, priced


@routine
def thin(candidates: Ints, count: int) -> tuple[int, int]:
    """Make room by keeping the candidates of mean rank or better. Returns count and cutoff."""
    total = 0
    for index in range(count):
        total += candidates[index] >> _RANK_SHIFT
    cutoff, kept = total // count, 0
    for index in range(count):
        candidates[kept] = candidates[index]
        kept += candidates[index] >> _RANK_SHIFT <= cutoff
    return min(kept, 3 * count // 4), cutoff


@routine
def sort_roughly(candidates: Ints, count: int, out: Ints, starts: Ints) -> None:
    """Copy candidates to `out` in order of rank, to within one of `BUCKETS` buckets."""
    lowest = highest = candidates[0]
    for index in range(count):
        lowest, highest = min(lowest, candidates[index]), max(highest, candidates[index])
    buckets, shift = min(BUCKETS, count + 1), _RANK_SHIFT
    while (highest >> shift) - (lowest >> shift) >= buckets:
        shift += 1
    base = lowest >> shift
    for bucket in range(buckets + 1):
        starts[bucket] = 0
    for index in range(count):
        starts[(candidates[index] >> shift) - base + 1] += 1
    for bucket in range(buckets):
        starts[bucket + 1] += starts[bucket]
    for index in range(count):
        bucket = (candidates[index] >> shift) - base
        out[starts[bucket]] = candidates[index]
        starts[bucket] += 1


@routine
def clear(layer: Layer, most: int) -> None:
    """Empty a layer that will hold up to `most` states."""
    size = 8
    while size < 2 * most:
        size *= 2
    for slot in range(size):
        layer.table[slot] = -1
    layer.fill[0], layer.fill[1] = 0, size - 1


@inline
def grow(net: Net, layer: Layer, candidate: int, following: Layer, width: int) -> bool:
    """Merge a candidate into the following layer, unless it is new and that holds `width`."""
    row, task = candidate >> TASK_BITS & (1 << ROW_BITS) - 1, candidate & (1 << TASK_BITS) - 1
    slot = locate(net, following, layer.state, row, task, -1)
    new, load, times = following.table[slot], following.load, net.times
    if new >= 0:
        for robot in range(load.shape[1]):
            time = load.dtype.type(layer.load[row, robot] + times[task, robot])
            load[new, robot] = min(load[new, robot], time)
        return True
    new = following.fill[0]
    if new >= width:
        return False
    following.table[slot], following.fill[0] = new, new + 1
    for robot in range(load.shape[1]):
        load[new, robot] = layer.load[row, robot] + times[task, robot]
    copy_row(layer.state, row, following.state, new)
    following.state[new, PRICE] += _task_price(net, layer, row, task)
    finish(net, following.state, new, task)
    return True


@routine
def open_station(net: Net, seeds: Ints, row: int, layer: Layer) -> bool:
    """Add a state that closed the last station, now with an empty one, if there is room."""
    slot = locate(net, layer, seeds, row, -1, -1)
    new = layer.table[slot]
    if new < 0:
        new = layer.fill[0]
        if new == len(layer.state):
            return False
        layer.table[slot], layer.fill[0] = new, new + 1
    copy_row(seeds, row, layer.state, new)
    for robot in range(layer.load.shape[1]):
        free = robot < net.robots and is_free(net, seeds, row, robot)
        layer.load[new, robot] = 0 if free else net.barred
    return True
