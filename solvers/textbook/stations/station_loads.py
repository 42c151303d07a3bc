"""The kernel that fills one station in every worthwhile way, a task at a time.

Each layer goes through four phases, any of which may be left and resumed: its states are
expanded; the best candidates grow the following layer; the seeds of that size, which closed the
last station, join it; and the states that cannot grow are closed.
"""

from typing import NamedTuple

from ...kernels.jit import kernel, routine
from ...kernels.model import Ints
from .dominance import close, close_limited
from .expansion import WORST_RANK, clear, expand, grow, open_station, sort_roughly, thin
from .states import FULL, PRICE, SIZE, WORK, Layer, Net

EXPAND, GROW, SEED, CLOSE = range(4)
# The fields of `Workspace.at`.
PHASE, CURSOR, TASKS, CANDIDATES, CUTOFF, SEEDS, CLOSED, CHEAPEST, DROPPED, PRICED = range(10)
# Why the kernel returns.
PAUSED, CROWDED, FILLED = range(3)

_CHUNK = 512
_APPRAISED_AS_ONE = 3  # tasks appraised at a station's close in the time of pricing one for it


class Workspace(NamedTuple):
    layers: tuple[Layer, Layer]  # for an even and an odd number of tasks
    width: int
    ranked: bool  # if not, the pass is worthless once it drops a state, and saves the sorting
    candidates: Ints
    ordered: Ints
    buckets: Ints
    closed: Ints
    appraisal: Ints  # scratch for `close_limited`
    at: Ints


def begin_station(space: Workspace, seeds: Ints) -> None:
    """Get ready to fill a station from `seeds`, which are in order of size."""
    at = space.at
    at[:DROPPED] = 0
    at[TASKS], at[CUTOFF], at[CHEAPEST] = seeds[0, SIZE] - 1, WORST_RANK, -(2**62)
    for layer in space.layers:
        layer.fill[:] = 0


@kernel
def fill_station(
    net: Net, space: Workspace, seeds: Ints, need: int, left: int, effort: int, most: int
) -> int:
    """Go on for about `effort` steps, or until `most` tasks are priced in `at[PRICED]`.

    A state may close the station if it has `need` work; `left` stations follow this one.
    """
    at = space.at
    at[PRICED] = 0
    while effort > 0 and at[PRICED] < most and (space.ranked or not at[DROPPED]):
        layer, following = space.layers[at[TASKS] & 1], space.layers[~at[TASKS] & 1]
        phase, start, priced = at[PHASE], at[CURSOR], at[PRICED]
        if phase == EXPAND:
            done = _expand_some(net, space, layer, need, most)
            if done:
                _rank(space, following, seeds)
        elif phase == GROW:
            done = _grow_some(net, space, layer, following)
        elif phase == SEED:
            done = _seed_some(net, space, seeds, following)
        else:
            if at[CLOSED] + net.robots > len(space.closed):
                return CROWDED
            done = _close_some(net, space, layer, following, need, left)
            at[PRICED] = min(at[PRICED], most)
        effort -= 1 + 4 * (at[CURSOR] - start) + at[PRICED] - priced
        if done:
            at[PHASE], at[CURSOR] = (phase + 1) % 4, 0
            if phase == CLOSE:
                if following.fill[0] == 0 and at[SEEDS] == len(seeds):
                    return FILLED
                at[TASKS], at[CANDIDATES], at[CUTOFF] = at[TASKS] + 1, 0, WORST_RANK
    return PAUSED


@routine
def _expand_some(net: Net, space: Workspace, layer: Layer, need: int, most: int) -> bool:
    at = space.at
    count, cutoff, priced = at[CANDIDATES], at[CUTOFF], at[PRICED]
    end = min(at[CURSOR] + _CHUNK, layer.fill[0])
    for row in range(at[CURSOR], end):
        if count + len(net.work) >= len(space.candidates):
            count, cutoff = thin(space.candidates, count)
            at[DROPPED] = 1
        count, more = expand(net, layer, row, need, cutoff, space.candidates, count, most - priced)
        priced += more
    at[CURSOR], at[CANDIDATES], at[CUTOFF], at[PRICED] = end, count, cutoff, priced
    at[DROPPED] |= priced >= most
    return end == layer.fill[0]


@routine
def _rank(space: Workspace, following: Layer, seeds: Ints) -> None:
    count = space.at[CANDIDATES]
    if space.ranked and count:
        sort_roughly(space.candidates, count, space.ordered, space.buckets)
    joining = space.at[SEEDS]
    while joining < len(seeds) and seeds[joining, SIZE] == space.at[TASKS] + 1:
        joining += 1
    room = min(count, space.width) + joining - space.at[SEEDS]
    clear(following, min(room, len(following.state)))


@routine
def _grow_some(net: Net, space: Workspace, layer: Layer, following: Layer) -> bool:
    at = space.at
    candidates = space.ordered if space.ranked else space.candidates
    start, end = at[CURSOR], min(at[CURSOR] + _CHUNK, at[CANDIDATES])
    for index in range(start, end):
        if not grow(net, layer, candidates[index], following, space.width):
            at[CURSOR], at[DROPPED] = index, 1
            return True
    at[CURSOR] = end
    return end == at[CANDIDATES]


@routine
def _seed_some(net: Net, space: Workspace, seeds: Ints, following: Layer) -> bool:
    at = space.at
    for _ in range(_CHUNK):
        if at[SEEDS] == len(seeds) or seeds[at[SEEDS], SIZE] > at[TASKS] + 1:
            return True
        if not open_station(net, seeds, at[SEEDS], following):
            at[DROPPED] = 1
        at[SEEDS] += 1
        at[CURSOR] += 1
    return False


@routine
def _close_some(
    net: Net, space: Workspace, layer: Layer, following: Layer, need: int, left: int
) -> bool:
    at, state = space.at, layer.state
    row, count = at[CURSOR], at[CLOSED]
    end = min(row + _CHUNK, layer.fill[0])
    while row < end and count + net.robots <= len(space.closed):
        if state[row, WORK] >= need:
            if len(net.units):
                count, appraised = close_limited(
                    net, layer, row, left, space.closed, count, space.appraisal
                )
                at[PRICED] += appraised * (len(net.work) - state[row, SIZE]) // _APPRAISED_AS_ONE
            elif state[row, FULL] and state[row, PRICE] >= at[CHEAPEST]:
                count = close(net, layer, row, following, left, space.closed, count)
        row += 1
    at[CURSOR], at[CLOSED] = row, count
    return row == layer.fill[0]
