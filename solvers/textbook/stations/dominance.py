"""Which states may end a station: the dominance rules, and the bounds on what is left."""

from ...kernels.jit import inline, routine
from ...kernels.model import Ints
from .states import (
    DONE,
    PRICE,
    Layer,
    Net,
    copy_row,
    has,
    locate,
    lowest_bit,
    mark,
    next_free,
    worth,
)

# The columns of an appraisal.
_WORK, _LONGEST, _PRICE = range(3)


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
def close_limited(
    net: Net, layer: Layer, row: int, left: int, closed: Ints, count: int, appraisal: Ints
) -> tuple[int, bool]:
    """Append a state to `closed` once for each free robot that it fills.

    Each is bounded and priced by its remaining tasks' times on the robots that remain. Returns the
    new count, and whether those tasks were appraised.
    """
    state, load, appraised = layer.state, layer.load, False
    for robot in range(net.robots):
        time = load[row, robot]
        if time > net.target or _has_room(net, state, row, robot, net.target - time):
            continue
        if not appraised:
            _appraise(net, layer, row, appraisal)
            appraised = True
        unit = net.units[robot]
        while has(state, row, unit):
            unit += 1
        work, longest, price = appraisal[-1, _WORK], appraisal[-1, _LONGEST], appraisal[-1, _PRICE]
        if unit + 1 == net.units[robot + 1]:  # its last
            work, price = work + appraisal[robot, _WORK], price + appraisal[robot, _PRICE]
            longest = max(longest, appraisal[robot, _LONGEST])
        if longest <= net.target and work <= min(left, len(net.work)) * net.target:
            copy_row(state, row, closed, count)
            mark(net, closed, count, unit)
            closed[count, PRICE] = -price
            count += 1
    return count, appraised


@inline
def _appraise(net: Net, layer: Layer, row: int, appraisal: Ints) -> None:
    """The last row sums up a state's remaining tasks. The others hold what losing a robot adds."""
    for robot in range(net.robots + 1):
        appraisal[robot, _WORK] = appraisal[robot, _LONGEST] = appraisal[robot, _PRICE] = 0
    work = longest = price = 0
    for task in range(len(net.work)):
        if has(layer.state, row, task):
            continue
        place, first, best = next_free(net, layer.load, row, task, 0)
        place, runner_up, second = next_free(net, layer.load, row, task, place)
        third = next_free(net, layer.load, row, task, place)[2]
        own = worth(net, best, second)
        work, longest, price = work + best, max(longest, best), price + own
        # With no such robot the index is -1, and the last row is filled in below.
        appraisal[first, _WORK] += second - best
        appraisal[first, _LONGEST] = max(appraisal[first, _LONGEST], second)
        appraisal[first, _PRICE] += worth(net, second, third) - own
        appraisal[runner_up, _PRICE] += worth(net, best, third) - own
    appraisal[-1, _WORK], appraisal[-1, _LONGEST], appraisal[-1, _PRICE] = work, longest, price


@inline
def _has_room(net: Net, state: Ints, row: int, robot: int, room: int) -> bool:
    for word in range(net.words):
        ready = state[row, DONE + net.words + word]
        while ready:
            if net.times[64 * word + lowest_bit(ready), robot] <= room:
                return True
            ready &= ready - 1
    return False
