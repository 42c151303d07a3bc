"""The nodes of the best-first search, the table that remembers them, and their queues.

A node is a set of finished tasks and the number of stations that hold them, its level. It is one
int64 row: the columns below, then a bit per finished task. Row 0 stands for no node. Each level's
queue is a pairing heap, linked through the rows.
"""

from typing import NamedTuple

from ...kernels.jit import inline, kernel, routine
from ...kernels.model import Ints

KEY = 0  # a hash of the finished set
LEVEL = 1
PARENT = 2
END = 3  # the end of the line at which its children add a station
IDLE = 4  # its loads with less idle time than this have all been listed
CURSOR = 5  # a spare row with the load at which the listing paused, and the place in its KEY
SCORE = 6  # the highest is visited first
CHILD = 7
SIBLING = 8
DONE = 9

# The fields of `Nodes.at`.
ROWS, TURN, FINAL = range(3)


class Nodes(NamedTuple):
    node: Ints
    table: Ints  # rows by key; its size is a power of two
    queue: Ints  # [level], the row of its best node
    at: Ints


@inline
def holds(bits: Ints, row: int, task: int) -> bool:
    return bits[row, DONE + (task >> 6)] >> (task & 63) & 1 == 1


@inline
def slot_of(tree: Nodes, row: int) -> int:
    """The table slot of the node with the same set as a row, or the free slot for it."""
    node, mask = tree.node, len(tree.table) - 1
    slot = node[row, KEY] & mask
    while tree.table[slot]:
        found = tree.table[slot]
        same = node[found, KEY] == node[row, KEY]
        # Keys may collide, and a proof must not rest on their not doing so.
        for column in range(DONE, node.shape[1] if same else 0):
            same &= node[found, column] == node[row, column]
        if same:
            break
        slot = (slot + 1) & mask
    return slot


@kernel
def rehash(old: Ints, tree: Nodes) -> None:
    """Enter the nodes of an old table in the tree's empty one."""
    for row in old:
        if row:
            tree.table[slot_of(tree, row)] = row


@inline
def _meld(node: Ints, one: int, other: int) -> int:
    if one == 0 or other == 0:
        return one + other
    if node[other, SCORE] > node[one, SCORE]:
        one, other = other, one
    node[other, SIBLING], node[one, CHILD] = node[one, CHILD], other
    return one


@routine
def push(tree: Nodes, row: int) -> None:
    node, level = tree.node, tree.node[row, LEVEL]
    node[row, CHILD] = node[row, SIBLING] = 0
    tree.queue[level] = _meld(node, tree.queue[level], row)


@routine
def pop(tree: Nodes, level: int) -> int:
    """Take the best node from a queue that has one."""
    node, best = tree.node, tree.queue[level]
    pairs, one = 0, node[best, CHILD]
    while one:
        other = node[one, SIBLING]
        following = node[other, SIBLING] if other else 0
        pair = _meld(node, one, other)
        node[pair, SIBLING], pairs, one = pairs, pair, following
    top = 0
    while pairs:
        following = node[pairs, SIBLING]
        top, pairs = _meld(node, top, pairs), following
    tree.queue[level] = top
    return best
