"""The beam's kernel: it fills both sides of one station, many times over, and keeps good loads.

The side that is free first takes the available task that gains most value for the time that it
uses, waiting included, with some noise. A climb then redoes the end of the schedule, or all of
it with another robot, and keeps what is no worse.
"""

from typing import NamedTuple

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Floats, Ints
from ..kernels.rng import Rng, below, uniform
from .sided_tables import NO_ROBOT, SidedTables

_CANDIDATES = 40  # tasks that fit, after which a side looks no further
_ROBOT_CHANGES = 0.4  # of the steps of a climb
_IMBALANCE = 2.0  # the price of one side's work that no longer fits the stations left
_AVAILABLE, _DEPTH, _LOOKED = range(3)


class PairLayer(NamedTuple):
    """The best lines of one number of workstations, a row each. A free row has no `score`."""

    position: Ints  # [row, task], or -1
    order: Ints  # [row, step]
    robot: Ints  # [row, workstation]
    placed: Ints
    stations: Ints
    digest: Ints  # of the set of tasks
    score: Floats
    cycle: Ints


class Quota(NamedTuple):
    """What one pass of the beam is after."""

    cycle: int
    stations: int
    value: Floats  # of placing each task
    noise: float
    climbs: int  # for each partial line
    steps: int  # in a climb


class OpenPair(NamedTuple):
    """The station that is being filled."""

    rng: Rng
    keys: Ints  # random bits for each task
    tally: Ints  # by _AVAILABLE, _DEPTH and _LOOKED
    waits: Ints  # each task's predecessors that are not placed
    available: Ints
    slot: Ints  # of a task in `available`
    ready: Ints  # when its predecessors at this station end
    end: Ints
    path: Ints  # 2 x task + side, in the order of placing
    freed: Ints  # when that side was free before
    best: Ints  # the path of the climb's best load
    free: Ints  # per side
    robot: Ints
    spare: Ints  # per robot


@inline
def _release(pair: OpenPair, task: int) -> None:
    pair.available[pair.tally[_AVAILABLE]], pair.slot[task] = task, pair.tally[_AVAILABLE]
    pair.tally[_AVAILABLE] += 1


@inline
def _withdraw(pair: OpenPair, task: int) -> None:
    pair.tally[_AVAILABLE] -= 1
    last = pair.available[pair.tally[_AVAILABLE]]
    pair.available[pair.slot[task]], pair.slot[last] = last, pair.slot[task]


@routine
def _place(tables: SidedTables, pair: OpenPair, step: int) -> None:
    graph, task, side, depth = tables.graph, step >> 1, step & 1, pair.tally[_DEPTH]
    pair.path[depth], pair.freed[depth], pair.tally[_DEPTH] = step, pair.free[side], depth + 1
    start = max(pair.free[side], pair.ready[task])
    pair.free[side] = pair.end[task] = start + tables.times[task, pair.robot[side]]
    _withdraw(pair, task)
    for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
        after = graph.succs[arc]
        pair.waits[after] -= 1
        if pair.waits[after] == 0:
            ready = 0
            for back in range(graph.pred_start[after], graph.pred_start[after + 1]):
                ready = max(ready, pair.end[graph.preds[back]])
            pair.ready[after] = ready
            _release(pair, after)


@routine
def _rewind(tables: SidedTables, pair: OpenPair, shared: int, depth: int) -> None:
    """Go to the first `depth` steps of the best path, of which `shared` are in place."""
    graph = tables.graph
    while pair.tally[_DEPTH] > min(shared, depth):
        pair.tally[_DEPTH] -= 1
        step = pair.path[pair.tally[_DEPTH]]
        task, pair.free[step & 1] = step >> 1, pair.freed[pair.tally[_DEPTH]]
        for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
            if pair.waits[graph.succs[arc]] == 0:
                _withdraw(pair, graph.succs[arc])
            pair.waits[graph.succs[arc]] += 1
        _release(pair, task)
    while pair.tally[_DEPTH] < depth:
        _place(tables, pair, pair.best[pair.tally[_DEPTH]])


@inline
def _choose(tables: SidedTables, pair: OpenPair, quota: Quota, side: int, noise: float) -> int:
    """The next task of a side, or -1."""
    robot, free, count = pair.robot[side], pair.free[side], pair.tally[_AVAILABLE]
    chosen, most, fitting = -1, -1.0, 0
    if robot == NO_ROBOT:
        return chosen
    slot = below(pair.rng, count) if count > _CANDIDATES else 0
    for _ in range(count):
        task, slot = pair.available[slot], slot + 1 if slot + 1 < count else 0
        end = max(free, pair.ready[task]) + tables.times[task, robot]
        if end <= quota.cycle and tables.side[task] != 1 - side:
            gain = quota.value[task] / (end - free + 1e-9) * (1 + noise * uniform(pair.rng))
            if gain > most:
                chosen, most = task, gain
            fitting += 1
            if fitting == _CANDIDATES:
                break
    pair.tally[_LOOKED] += 12 + min(count, 2 * _CANDIDATES)
    return chosen


@routine
def _fill(tables: SidedTables, pair: OpenPair, quota: Quota) -> None:
    noise, stalled = quota.noise * uniform(pair.rng), 0
    side = below(pair.rng, 2)
    while stalled < 2:
        if stalled or pair.free[1 - side] < pair.free[side]:
            side = 1 - side
        task = _choose(tables, pair, quota, side, noise)
        stalled = stalled + 1 if task < 0 else 0
        if task >= 0:
            _place(tables, pair, 2 * task + side)


@routine
def _hire(tables: SidedTables, pair: OpenPair, side: int) -> None:
    """Give a side the robot that is fastest on one available task, or now and then any."""
    task, robots = pair.available[below(pair.rng, pair.tally[_AVAILABLE])], len(pair.spare)
    blind, first, chosen = below(pair.rng, 4) == 0, below(pair.rng, robots), NO_ROBOT
    for offset in range(robots):
        robot = first + offset - robots * (first + offset >= robots)
        if pair.spare[robot] > (robot == pair.robot[1 - side]) and (
            chosen == NO_ROBOT
            or (not blind and tables.times[task, robot] < tables.times[task, chosen])
        ):
            chosen = robot
    pair.robot[side] = chosen


@routine
def _climb(tables: SidedTables, pair: OpenPair, quota: Quota, left: int, right: int) -> float:
    """Leave a good load at the station. `left` and `right` are the work that must be done here."""
    most, length, shared = -1e300, 0, 0
    for step in range(quota.steps):
        side = below(pair.rng, 2)
        side = 1 - side if pair.robot[side] == NO_ROBOT else side
        robot = pair.robot[side]
        change = step > 0 and len(pair.spare) > 1 and uniform(pair.rng) < _ROBOT_CHANGES
        cut = 0 if change else max(below(pair.rng, length), below(pair.rng, length + 1) - 1)
        _rewind(tables, pair, shared, cut)
        if change:
            _hire(tables, pair, side)
        _fill(tables, pair, quota)
        gain, on_left, on_right = 0.0, left, right
        for depth in range(pair.tally[_DEPTH]):
            task = pair.path[depth] >> 1
            gain += quota.value[task]
            on_left -= tables.least[task] * (tables.side[task] == 0)
            on_right -= tables.least[task] * (tables.side[task] == 1)
        gain -= _IMBALANCE * (max(0, on_left) + max(0, on_right))
        shared = cut
        if gain >= most:
            most, length, shared = gain, pair.tally[_DEPTH], pair.tally[_DEPTH]
            for depth in range(cut, length):
                pair.best[depth] = pair.path[depth]
            if pair.tally[_AVAILABLE] == 0:
                break
        else:
            pair.robot[side] = robot
    _rewind(tables, pair, shared, length)
    return most


@inline
def _lay_out(
    tables: SidedTables, pair: OpenPair, quota: Quota, lines: PairLayer, row: int
) -> tuple[float, int, int]:
    """Open the next station of a line. Returns its value and each side's work left."""
    graph, position, value, left, right = tables.graph, lines.position[row], 0.0, 0, 0
    pair.tally[_AVAILABLE] = pair.tally[_DEPTH] = pair.free[0] = pair.free[1] = 0
    for task in range(len(position)):
        pair.waits[task] = pair.ready[task] = pair.end[task] = 0
        if position[task] >= 0:
            value += quota.value[task]
            continue
        left += tables.least[task] * (tables.side[task] == 0)
        right += tables.least[task] * (tables.side[task] == 1)
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            pair.waits[task] += position[graph.preds[arc]] < 0
        if pair.waits[task] == 0:
            _release(pair, task)
    for robot in range(len(pair.spare)):
        pair.spare[robot] = tables.counts[robot]
    for robot in lines.robot[row, : 2 * lines.stations[row]]:
        pair.spare[robot] -= robot != NO_ROBOT
    pair.tally[_LOOKED] += 2 * len(position)
    return value, left, right


@inline
def _keep(pair: OpenPair, lines: PairLayer, row: int, kept: PairLayer, score: float) -> None:
    """Put the line with its new station in place of the worst, or of one with the same tasks."""
    digest, slot, length = lines.digest[row], 0, pair.tally[_DEPTH]
    for depth in range(length):
        digest ^= pair.keys[pair.path[depth] >> 1]
    for other in range(len(kept.score)):
        if kept.digest[other] == digest:
            slot = other
            break
        if kept.score[other] < kept.score[slot]:
            slot = other
    if length == 0 or score <= kept.score[slot]:
        return
    station, placed = lines.stations[row], lines.placed[row]
    for task in range(len(pair.keys)):
        kept.position[slot, task] = lines.position[row, task]
        kept.order[slot, task] = lines.order[row, task]
    for place in range(kept.robot.shape[1]):
        kept.robot[slot, place] = lines.robot[row, place]
    for depth in range(length):
        task, side = pair.path[depth] >> 1, pair.path[depth] & 1
        kept.position[slot, task], kept.order[slot, placed + depth] = 2 * station + side, task
        kept.robot[slot, 2 * station + side] = pair.robot[side]
    kept.placed[slot], kept.stations[slot] = placed + length, station + 1
    kept.digest[slot], kept.score[slot] = digest, score
    kept.cycle[slot] = max(lines.cycle[row], pair.free[0], pair.free[1])


@kernel
def extend(
    tables: SidedTables,
    pair: OpenPair,
    quota: Quota,
    lines: PairLayer,
    rows: Ints,
    sides: int,
    kept: PairLayer,
) -> int:
    """Add a station with one side or two to each of the rows. Returns the tasks looked at."""
    pair.tally[_LOOKED] = 0
    for row in rows:
        value, left, right = _lay_out(tables, pair, quota, lines, row)
        later = quota.cycle * min(quota.stations - lines.stations[row] - 1, len(pair.keys))
        for _ in range(quota.climbs):
            _rewind(tables, pair, 0, 0)
            pair.robot[0] = pair.robot[1] = NO_ROBOT
            first = below(pair.rng, 2)
            for side in range(sides):
                _hire(tables, pair, first ^ side)
            gain = _climb(tables, pair, quota, left - later, right - later)
            _keep(pair, lines, row, kept, value + gain if pair.tally[_AVAILABLE] else 1e300)
    return pair.tally[_LOOKED]
