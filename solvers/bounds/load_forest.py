"""The bound on a partly chosen station load: a dynamic programme over a forest of the arcs.

Seen from one station, a task is before it, in it or after it: labels 0, 1 and 2. A U line has five
labels, with the station's two legs at 1 and 3. A set of tasks can be a load just if it has labels
that never fall along an arc. A task's domain has a bit for each label that is still open to it.

The bound keeps the arcs of a spanning forest, and relaxes the time limit with a Lagrange
multiplier, the `rate`. Any forest and any rate give a valid bound, in whole numbers.
"""

from typing import NamedTuple

from ..kernels.jit import inline, routine
from ..kernels.model import Graph, Ints

INSIDE, OUTSIDE = 0b01010, 0b10101
RATE_BITS = 10  # a rate is in 2 ** -RATE_BITS of a price per unit of time
NEVER = -(2**61)


class Forest(NamedTuple):
    """Scratch. Its nodes are the tasks whose label is open, each after its parent."""

    labels: tuple[int, ...]  # a tuple, so that loops over it are unrolled
    task: Ints
    parent: Ints  # a node; -1 for a root
    follows: Ints  # whether the node is its parent's successor
    label: Ints  # in the best labelling
    value: Ints  # [node, label]
    message: Ints  # [node, its parent's label]
    seen: Ints  # [task]
    stack: Ints  # [entry], a task, its parent and `follows`


@inline
def lowest(domain: int) -> int:
    return domain & -domain


@inline
def up_to(domain: int) -> int:
    """All labels up to a domain's highest."""
    domain |= domain >> 1
    domain |= domain >> 2
    return domain | domain >> 4


@routine
def narrow(graph: Graph, domain: Ints, tasks: Ints, count: int) -> bool:
    """Drop the labels that the arcs rule out, for tasks in a workable order. False if none stay.

    A task that is outside takes the label that leaves its neighbours freest, if there is one.
    """
    for index in range(count):
        task = tasks[index]
        mine, earlier = domain[task], 0
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            mine &= -lowest(domain[graph.preds[arc]])
            earlier |= domain[graph.preds[arc]]
        if not mine:
            return False
        domain[task] = lowest(mine) if not mine & INSIDE and earlier < 2 * lowest(mine) else mine
    for index in range(count - 1, -1, -1):
        task = tasks[index]
        mine, later = domain[task], 32
        for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
            mine &= up_to(domain[graph.succs[arc]])
            later |= domain[graph.succs[arc]]
        if not mine:
            return False
        highest = (up_to(mine) + 1) >> 1
        domain[task] = highest if not mine & INSIDE and highest <= lowest(later) else mine
    return True


@routine
def span(graph: Graph, forest: Forest, domain: Ints, tasks: Ints, count: int) -> None:
    """Span the open tasks depth first, which keeps chains whole, by the arcs that could break."""
    seen, stack, nodes = forest.seen, forest.stack, 0
    for index in range(count):
        seen[tasks[index]] = 0
    for index in range(count):
        stack[0], top = tasks[index], 1
        while top:
            top -= 1
            entry = stack[top]
            task = entry & 0xFFFFF
            if seen[task]:
                continue
            seen[task] = 1
            forest.task[nodes], forest.parent[nodes] = task, (entry >> 21) - 1
            forest.follows[nodes] = entry >> 20 & 1
            nodes += 1
            mine = domain[task]
            for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
                other = graph.preds[arc]
                stack[top] = nodes << 21 | other
                top += (seen[other] == 0) & (domain[other] >= 2 * lowest(mine))
            for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
                other = graph.succs[arc]
                stack[top] = nodes << 21 | 1 << 20 | other
                top += (seen[other] == 0) & (mine >= 2 * lowest(domain[other]))


@routine
def best_labels(
    forest: Forest, domain: Ints, count: int, prices: Ints, times: Ints, rate: int
) -> tuple[int, int]:
    """The price and time inside, of the labelling with the most price less `rate` x time."""
    value, message, labels = forest.value, forest.message, len(forest.labels)
    for node in range(count):
        task = forest.task[node]
        profit = (prices[task] << RATE_BITS) - rate * times[task]
        for label in range(labels):
            value[node, label] = profit * (label & 1)
    for node in range(count - 1, -1, -1):
        parent, mine, best = forest.parent[node], domain[forest.task[node]], NEVER
        if parent < 0:
            continue
        # Sums for a label that the parent cannot take may overflow, and are never read.
        for step in range(labels):
            label = labels - 1 - step if forest.follows[node] else step
            best = max(best, value[node, label] if mine >> label & 1 else NEVER)
            message[node, label] = best
            value[parent, label] += best
    price = time = 0
    for node in range(count):
        task, parent = forest.task[node], forest.parent[node]
        mine = domain[task]
        if parent >= 0:
            bit = 1 << forest.label[parent]
            mine &= -bit if forest.follows[node] else 2 * bit - 1
        best, chosen = NEVER, 0
        for label in range(labels):
            own = value[node, label] if mine >> label & 1 else NEVER
            chosen = label if own > best else chosen
            best = max(best, own)
        forest.label[node] = chosen
        price += prices[task] * (chosen & 1)
        time += times[task] * (chosen & 1)
    return price, time


@routine
def reduced_costs(forest: Forest, domain: Ints, count: int) -> None:
    """After `best_labels`, turn `value` into what each label loses against the best: 0 or less."""
    value, labels = forest.value, len(forest.labels)
    for node in range(count):
        parent, mine, best = forest.parent[node], domain[forest.task[node]], NEVER
        if parent >= 0:
            theirs = domain[forest.task[parent]]
            for step in range(labels):
                label = step if forest.follows[node] else labels - 1 - step
                rest = value[parent, label] - forest.message[node, label]
                best = max(best, rest if theirs >> label & 1 else NEVER)
                value[node, label] += best
        else:
            for label in range(labels):
                best = max(best, value[node, label] if mine >> label & 1 else NEVER)
            for label in range(labels):
                value[node, label] -= best
