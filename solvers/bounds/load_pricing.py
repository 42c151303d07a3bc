"""The pricing problem: the load of the highest price that one robot can do in a given time.

It is a depth-first branch and bound. A branch puts a task inside the load, and then outside. Each
depth has a row of domains (see `load_forest`) and a list of the tasks whose label is still open.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Graph, Ints
from .load_forest import (
    INSIDE,
    OUTSIDE,
    RATE_BITS,
    Forest,
    best_labels,
    narrow,
    reduced_costs,
    span,
)

# With prices and times up to these, and up to `MOST_TASKS` tasks, no sum overflows.
MOST_PRICE, MOST_TIME, MOST_TASKS = 2**22, 2**18, 1024
HIGHEST_RATE = 2**31

# The fields of `Pricing.at`. `BEST` is the price to beat, and `FOUND` whether a load has.
DEPTH, BEST, FOUND, STEPS = range(4)
# The columns of `Pricing.frames`: open tasks, the price and time of the others, the last rate.
_OPEN, _PRICE, _TIME, _RATE = range(4)
_RATE_TRIALS = 3


class Pricing(NamedTuple):
    graph: Graph
    forest: Forest
    domains: Ints  # [depth, task]
    open_tasks: Ints  # [depth], in a workable order
    frames: Ints  # [depth]
    load: Ints  # [task], whether it is in the best load found
    at: Ints


def new_pricing(graph: Graph, u_line: bool) -> Pricing:
    tasks, labels = len(graph.order), 5 if u_line else 3
    task, parent, follows, label = np.zeros((4, tasks), dtype=np.int64)
    value, message = np.zeros((2, tasks, labels), dtype=np.int64)
    seen, stack = np.ones(tasks, np.int64), np.zeros(2 * len(graph.preds) + 2, np.int64)
    return Pricing(
        graph,
        Forest(tuple(range(labels)), task, parent, follows, label, value, message, seen, stack),
        np.zeros((tasks + 1, tasks), dtype=np.int8),
        np.zeros((tasks + 1, tasks), dtype=np.int32),
        np.zeros((tasks + 1, 4), dtype=np.int64),
        np.zeros(tasks, dtype=np.bool_),
        np.zeros(STEPS + 1, dtype=np.int64),
    )


@kernel
def begin(pricing: Pricing, times: Ints, limit: int, to_beat: int, required: Ints) -> None:
    """Start a search for loads that hold the `required` tasks and cost more than `to_beat`."""
    every = (1 << len(pricing.forest.labels)) - 1
    for task in range(len(times)):
        domain = every & INSIDE if required[task] else every
        pricing.domains[0, task] = domain & OUTSIDE if times[task] > limit else domain
        pricing.open_tasks[0, task] = pricing.graph.order[task]
    frame, at = pricing.frames[0], pricing.at
    frame[_OPEN], frame[_PRICE], frame[_TIME] = len(times), 0, 0
    frame[_RATE] = min((max(to_beat, 1) << RATE_BITS) // max(limit, 1), HIGHEST_RATE)
    at[DEPTH], at[BEST], at[FOUND] = 0, to_beat, 0


@kernel
def advance(pricing: Pricing, prices: Ints, times: Ints, limit: int, effort: int) -> bool:
    """Search on for about `effort` steps, which add to `at[STEPS]`. True once it is complete."""
    at = pricing.at
    end = at[STEPS] + effort
    while at[DEPTH] >= 0 and at[STEPS] < end:
        at[DEPTH] += _visit(pricing, at[DEPTH], prices, times, limit)
    return at[DEPTH] < 0


@kernel
def complete_loads(
    pricing: Pricing,
    prices: Ints,
    times: Ints,
    limit: int,
    to_beat: Ints,
    robots: Ints,
    loads: Ints,
    effort: int,
) -> None:
    """Turn each row of `loads` into the best load round it that a short search finds.

    `times` and `to_beat` are by robot. A row is left empty if nothing beats its robot's price.
    """
    for row in range(len(loads)):
        begin(pricing, times[robots[row]], limit, to_beat[robots[row]], loads[row])
        advance(pricing, prices, times[robots[row]], limit, effort)
        for task in range(len(prices)):
            loads[row, task] = pricing.load[task] and pricing.at[FOUND] == 1


@routine
def _visit(pricing: Pricing, depth: int, prices: Ints, times: Ints, limit: int) -> int:
    """Bound a node, and narrow or split it. Returns the change of depth."""
    domain, tasks, frame = pricing.domains[depth], pricing.open_tasks[depth], pricing.frames[depth]
    forest, at = pricing.forest, pricing.at
    at[STEPS] += 4 + frame[_OPEN]
    if not narrow(pricing.graph, domain, tasks, frame[_OPEN]):
        return -1
    undecided, held_price, held_time = _close_tasks(domain, tasks, frame, prices, times)
    count = frame[_OPEN]
    room = limit - frame[_TIME]
    if held_time > room:
        return -1
    if not undecided:
        if frame[_PRICE] + held_price > at[BEST]:
            at[BEST], at[FOUND] = frame[_PRICE] + held_price, 1
            for task in range(len(domain)):
                pricing.load[task] = domain[task] & INSIDE != 0
        return -1
    span(pricing.graph, forest, domain, tasks, count)
    slack = _lagrangian_slack(
        forest, domain, frame, prices, times, room, at[BEST] + 1 - frame[_PRICE]
    )
    if slack < 0:
        return -1
    reduced_costs(forest, domain, count)
    task = _fix_by_reduced_cost(forest, domain, count, prices, times, room - held_time, slack)
    if task < 0:
        return 0
    _branch(pricing, depth, task)
    return 1


@inline
def _close_tasks(
    domain: Ints, tasks: Ints, frame: Ints, prices: Ints, times: Ints
) -> tuple[int, int, int]:
    """Take the tasks with one label left off the list of open ones.

    Returns how many may still be inside or outside, and the price and time of the open ones that
    are surely inside.
    """
    count = undecided = held_price = held_time = 0
    for index in range(frame[_OPEN]):
        task = tasks[index]
        mine = domain[task]
        inside, is_open = mine & OUTSIDE == 0, mine & (mine - 1) != 0
        tasks[count] = task
        count += is_open
        undecided += (mine & INSIDE != 0) & (not inside)
        if inside and is_open:  # on either leg of a U line
            held_price, held_time = held_price + prices[task], held_time + times[task]
        elif inside:
            frame[_PRICE] += prices[task]
            frame[_TIME] += times[task]
    frame[_OPEN] = count
    return undecided, held_price, held_time


@inline
def _branch(pricing: Pricing, depth: int, task: int) -> None:
    """Put a task inside the load at the next depth, and outside at this one."""
    domain, tasks, frame = pricing.domains[depth], pricing.open_tasks[depth], pricing.frames[depth]
    for other in range(len(domain)):
        pricing.domains[depth + 1, other] = domain[other]
    for index in range(frame[_OPEN]):
        pricing.open_tasks[depth + 1, index] = tasks[index]
    for column in range(len(frame)):
        pricing.frames[depth + 1, column] = frame[column]
    pricing.domains[depth + 1, task] &= INSIDE
    domain[task] &= OUTSIDE


@routine
def _lagrangian_slack(
    forest: Forest, domain: Ints, frame: Ints, prices: Ints, times: Ints, room: int, need: int
) -> int:
    """By how much the bound exceeds `need`, at a rate that is moved towards the tightest."""
    rate, slack = frame[_RATE], 0
    over_price = over_time = under_price = under_time = -1
    for trial in range(_RATE_TRIALS):
        price, time = best_labels(forest, domain, frame[_OPEN], prices, times, rate)
        slack = ((price - need) << RATE_BITS) + rate * (room - time)
        frame[_RATE] = rate
        if slack < 0 or time == room:
            break
        if time > room:
            over_price, over_time = price, time
        else:
            under_price, under_time = price, time
        if over_time >= 0 and under_time >= 0:
            rate = ((over_price - under_price) << RATE_BITS) // (over_time - under_time)
        elif time > room:
            rate += 1 + (rate >> (4 - trial))
        else:
            rate -= rate >> (4 - trial)
        rate = max(0, min(rate, HIGHEST_RATE))
    return slack


@routine
def _fix_by_reduced_cost(
    forest: Forest, domain: Ints, count: int, prices: Ints, times: Ints, room: int, slack: int
) -> int:
    """Drop the labels that lose more than `slack`. Returns a task to branch on, or -1 for none."""
    chosen, highest, again = -1, -(2**62), False
    for node in range(count):
        task = forest.task[node]
        mine, inside, outside = domain[task], -slack - 1, -slack - 1
        undecided = mine & INSIDE != 0 and mine & OUTSIDE != 0
        for label in range(len(forest.labels)):
            loss = forest.value[node, label] if mine >> label & 1 else -slack - 1
            mine &= ~((loss < -slack) << label)
            if label & 1:
                inside = max(inside, loss)
            else:
                outside = max(outside, loss)
        if undecided and times[task] > room:
            mine &= OUTSIDE
        domain[task] = mine
        again |= not mine or (undecided and not mine & OUTSIDE)
        if mine & INSIDE and mine & OUTSIDE:
            merit = inside - outside + (prices[task] << RATE_BITS) // 8
            if merit > highest:
                chosen, highest = task, merit
    return -1 if again else chosen
