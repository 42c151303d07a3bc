"""The kernel that extends partial lines by every maximal load that wastes little enough.

Loads grow depth first from a queue of ready tasks, each of which is taken or passed over. Time is
charged at a rate, and each task is tied to one predecessor. A task's gain, the best net price of
the tree that hangs from it, then tells at once how far either choice lowers the bound.
"""

from typing import NamedTuple

import numpy as np

from ...bounds.load_forest import RATE_BITS
from ...bounds.load_pricing import HIGHEST_RATE
from ...kernels.jit import kernel, routine
from ...kernels.model import Graph, Ints
from .levels import PARENT, ROBOT, WASTE, Level, flip, has, slot_of
from .price_list import PriceList, is_free, next_unit, price_for, take_stock

# The fields of `Growth.at`. `ALLOWED` is the most waste of a state, and `COUNT` the states made.
SEED, TURN, DEPTH, COUNT, ALLOWED, STEPS, _NEARBY, _READY, _STOCK, _BASE = range(10)
# The columns of `Growth.frames`. `_SHORTEST` is the least time of a task that was passed over.
_NEXT, _END, _BOUND, _ROOM, _PRICE, _SHORTEST, _TASK = range(7)
_RATE_TRIALS = 8


class Growth(NamedTuple):
    """The search for one seed and robot. Most arrays are by task."""

    nearby: Ints  # the tasks that the next station might reach, in a workable order
    within: Ints  # those that this robot might
    reach: Ints  # the time of the longest chain of unfinished tasks up to it
    parent: Ints  # the one before it in that chain; -1 for none
    gain: Ints
    taken: Ints  # the time of the tasks that make up its gain
    waiting: Ints  # how many predecessors are unfinished and not in the load
    queue: Ints
    frames: Ints  # [tasks in the load]
    at: Ints


def new_growth(tasks: int) -> Growth:
    nearby, within, reach, parent, gain, taken, waiting, queue = np.zeros((8, tasks + 1), np.int64)
    frames, at = np.zeros((tasks + 1, _TASK + 1), np.int64), np.zeros(_BASE + 1, np.int64)
    return Growth(nearby, within, reach, parent, gain, taken, waiting, queue, frames, at)


@kernel
def extend(
    costs: PriceList, graph: Graph, growth: Growth, level: Level, seeds: Ints, effort: int
) -> bool:
    """Go on until `at[STEPS]` reaches `effort`, or the level is full. True once it is complete."""
    at = growth.at
    while at[STEPS] < effort and at[COUNT] < len(level.states) - 1:
        if at[DEPTH] >= 0:
            _grow(costs, graph, growth, level, seeds[at[SEED]], effort)
            continue
        at[TURN] += 1
        if at[TURN] >= len(costs.robots):
            at[SEED], at[TURN] = at[SEED] + 1, 0
            if at[SEED] == len(seeds):
                return True
            _look_ahead(costs, graph, growth, seeds[at[SEED]])
        robot = costs.robots[at[TURN]]
        if is_free(costs, seeds[at[SEED]], robot):
            at[_BASE] = at[_STOCK] + price_for(costs, seeds[at[SEED]], robot)
            _open(costs, graph, growth, robot)
    return False


@routine
def _look_ahead(costs: PriceList, graph: Graph, growth: Growth, seed: Ints) -> None:
    at, reach, count, ready = growth.at, growth.reach, 0, 0
    for task in graph.order:
        reach[task] = growth.gain[task] = 0
        if has(seed, task):
            continue
        longest = waiting = 0
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            longest = max(longest, reach[graph.preds[arc]])
            waiting += not has(seed, graph.preds[arc])
        reach[task], growth.waiting[task] = longest + costs.least[task], waiting
        growth.nearby[count], growth.queue[ready] = task, task
        count += reach[task] <= costs.target
        ready += not waiting
    at[_NEARBY], at[_READY], at[_STOCK] = count, ready, take_stock(costs, seed)
    at[STEPS] += len(graph.order)


@routine
def _open(costs: PriceList, graph: Graph, growth: Growth, robot: int) -> None:
    """Work out the gains for a robot, and start its search unless they rule it out."""
    at, reach, gain, queue = growth.at, growth.reach, growth.gain, growth.queue
    times, count = costs.times[robot], 0
    for task in growth.nearby[: at[_NEARBY]]:
        longest, parent = 0, -1
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            parent = graph.preds[arc] if reach[graph.preds[arc]] > longest else parent
            longest = max(longest, reach[graph.preds[arc]])
        reach[task], growth.parent[task], gain[task] = longest + times[task], parent, 0
        growth.within[count] = task
        count += reach[task] <= costs.target
    at[STEPS] += 4 + at[_NEARBY] + len(costs.aptitude[:1]) * len(times) // 16
    need = max(0, at[_BASE] - at[ALLOWED])
    bound = _tightest(costs, growth, robot, count, need)
    if bound < need << RATE_BITS:
        return
    for index in range(1, at[_READY]):  # those first that it costs most to pass over
        task, place = queue[index], index
        while place and gain[queue[place - 1]] < gain[task]:
            queue[place] = queue[place - 1]
            place -= 1
        queue[place] = task
    frame, at[DEPTH] = growth.frames[0], 0
    frame[_NEXT], frame[_END], frame[_BOUND], frame[_PRICE] = 0, at[_READY], bound, 0
    frame[_ROOM], frame[_SHORTEST] = costs.target, costs.target + 1


@routine
def _tightest(costs: PriceList, growth: Growth, robot: int, count: int, need: int) -> int:
    """Move the rate towards the least bound: the more tasks, the more that pays."""
    rate = (max(need, costs.limits[robot] // 2) << RATE_BITS) // max(1, costs.target)
    over, under, bound = (0, -1), (0, -1), 0
    for _ in range(min(2 + count // 6, _RATE_TRIALS)):
        rate = max(0, min(rate, HIGHEST_RATE))
        bound, time = _gains(costs, growth, costs.times[robot], count, rate)
        growth.at[STEPS] += count // 2
        if bound < need << RATE_BITS or time == over[1] or time == under[1]:
            break
        if time > costs.target:
            over = bound + rate * (time - costs.target), time
        else:
            under = bound + rate * (time - costs.target), time
        if min(over[1], under[1]) >= 0:
            rate = (over[0] - under[0]) // (over[1] - under[1])
        else:
            rate += 1 + rate // 4 if time > costs.target else -(rate // 5)
    return bound


@routine
def _gains(costs: PriceList, growth: Growth, times: Ints, count: int, rate: int) -> tuple[int, int]:
    """The bound on a load's price at a rate, and the time of the tasks that attain it."""
    gain, taken = growth.gain, growth.taken
    for task in growth.within[:count]:
        gain[task] = (costs.prices[task] << RATE_BITS) - rate * times[task]
        taken[task] = times[task]
    gain[-1] = taken[-1] = 0
    for index in range(count - 1, -1, -1):
        task = growth.within[index]
        gain[growth.parent[task]] += max(0, gain[task])
        taken[growth.parent[task]] += taken[task] * (gain[task] > 0)
    return gain[-1] + rate * costs.target, taken[-1]


@routine
def _grow(
    costs: PriceList, graph: Graph, growth: Growth, level: Level, seed: Ints, effort: int
) -> None:
    at, frames, queue, waiting = growth.at, growth.frames, growth.queue, growth.waiting
    times, need = costs.times[costs.robots[at[TURN]]], max(0, at[_BASE] - at[ALLOWED])
    depth, steps, least = at[DEPTH], at[STEPS], need << RATE_BITS
    while depth >= 0 and steps < effort and at[COUNT] < len(level.states) - 1:
        frame, steps = frames[depth], steps + 2
        index, end, bound, room = frame[_NEXT], frame[_END], frame[_BOUND], frame[_ROOM]
        shortest, task, gain = frame[_SHORTEST], -1, 0
        while index < end and bound >= least:
            gain = growth.gain[queue[index]]
            if times[queue[index]] <= room and bound + min(0, gain) >= least:
                task = queue[index]
                break
            index, bound = index + 1, bound - max(0, gain)
            shortest = min(shortest, times[queue[index - 1]])
        if task >= 0:
            frame[_NEXT], frame[_BOUND], frame[_TASK] = index + 1, bound - max(0, gain), task
            frame[_SHORTEST] = min(shortest, times[task])
            for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
                waiting[graph.succs[arc]] -= 1
                queue[end] = graph.succs[arc]
                end += not waiting[graph.succs[arc]]
            depth, child = depth + 1, frames[depth + 1]
            child[_NEXT], child[_END], child[_BOUND] = index + 1, end, bound + min(0, gain)
            child[_ROOM], child[_SHORTEST] = room - times[task], shortest
            child[_PRICE] = frame[_PRICE] + costs.prices[task]
            continue
        if index == end and shortest > room and frame[_PRICE] >= need:
            _close(costs, growth, level, seed, depth)
            steps += 4
        depth -= 1
        if depth >= 0:
            task = frames[depth, _TASK]
            for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
                waiting[graph.succs[arc]] += 1
    at[DEPTH], at[STEPS] = depth, steps


@routine
def _close(costs: PriceList, growth: Growth, level: Level, seed: Ints, depth: int) -> None:
    """Add the state that the load leads to, unless the level has it."""
    at = growth.at
    state, robot = level.states[at[COUNT]], costs.robots[at[TURN]]
    for column in range(len(seed)):
        state[column] = seed[column]
    state[WASTE] = at[_BASE] - growth.frames[depth, _PRICE]
    state[PARENT], state[ROBOT] = at[SEED], robot
    for place in range(depth):
        flip(level, state, growth.frames[place, _TASK])
    unit = next_unit(costs, state, robot)
    if unit >= 0:
        flip(level, state, unit)
    slot = slot_of(level, state)
    if level.table[slot] < 0:
        level.table[slot] = at[COUNT]
        at[COUNT] += 1
