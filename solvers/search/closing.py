"""Which states may end a station: the dominance rules, and the bounds on what is left."""

from ..kernels.jit import inline, routine
from ..kernels.model import Ints
from .states import (
    DONE,
    PRICE,
    Layer,
    Net,
    appraise,
    copy_row,
    has,
    is_free,
    locate,
    lowest_bit,
    mark,
)


@routine
def close(
    net: Net, layer: Layer, row: int, following: Layer, left: int, closed: Ints, count: int
) -> int:
    """Append a full state to `closed`, if `left` more stations might finish it best of all.

    It is dominated when these stations also reach it with one more task, or with a task swapped
    for a harder one: no faster on any robot, and holding up all that the first holds up.
    """
    state = layer.state
    for word in range(net.words):
        ready = state[row, DONE + net.words + word]
        while ready:
            task = 64 * word + lowest_bit(ready)
            ready &= ready - 1
            if _holds(net, following, state, row, task, -1):
                return count
            for index in range(net.easier_start[task], net.easier_start[task + 1]):
                easier = net.easier[index]
                if has(state, row, easier) and _holds(net, layer, state, row, task, easier):
                    return count
    sixths = 0
    for task in range(len(net.sixths)):
        sixths += 0 if has(state, row, task) else net.sixths[task]
    if sixths > 6 * left:
        return count
    copy_row(state, row, closed, count)
    return count + 1


@routine
def _holds(net: Net, layer: Layer, state: Ints, row: int, one: int, other: int) -> bool:
    return layer.table[locate(net, layer, state, row, one, other)] >= 0


@routine
def close_limited(net: Net, layer: Layer, row: int, left: int, closed: Ints, count: int) -> int:
    """Append a state to `closed` once for each free robot that it fills.

    Each is bounded and priced by its remaining tasks' times on the robots that remain.
    """
    state, load = layer.state, layer.load
    for robot in range(net.robots):
        time = load[row, robot]
        if time > net.target or _has_room(net, state, row, robot, net.target - time):
            continue
        copy_row(state, row, closed, count)
        unit = net.units[robot]
        while has(state, row, unit):
            unit += 1
        mark(net, closed, count, unit)
        if not is_free(net, closed, count, robot):
            load[row, robot] = net.barred
        work = longest = price = 0
        for task in range(len(net.work)):
            if not has(state, row, task):
                need, worth = appraise(net, load, row, task)
                work, longest, price = work + need, max(longest, need), price + worth
        load[row, robot] = time
        closed[count, PRICE] = -price
        count += longest <= net.target and work <= left * net.target
    return count


@inline
def _has_room(net: Net, state: Ints, row: int, robot: int, room: int) -> bool:
    for word in range(net.words):
        ready = state[row, DONE + net.words + word]
        while ready:
            if net.times[64 * word + lowest_bit(ready), robot] <= room:
                return True
            ready &= ready - 1
    return False
