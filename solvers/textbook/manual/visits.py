"""The kernel of the best-first search: it visits the best node of each level in turn.

A visit lists a few more of a node's loads, those with the least idle time first, and queues the
node again if there may be others. So the search dives at once, and yet leaves out no load.
"""

from ...kernels.jit import inline, kernel, routine
from ...kernels.model import Ints
from .candidates import Candidates, add_up, list_candidates
from .loads import (
    ENDED,
    LAST,
    LISTED,
    PLACE,
    SIZE,
    STEPS,
    TURNING,
    Load,
    begin,
    next_load,
    resume,
)
from .nodes import (
    CURSOR,
    DONE,
    END,
    FINAL,
    IDLE,
    KEY,
    LEVEL,
    PARENT,
    ROWS,
    SCORE,
    TURN,
    Nodes,
    holds,
    pop,
    push,
    slot_of,
)
from .task_data import BACK, EITHER, FRONT, Tasks

# Why the kernel returns.
SPENT, CROWDED, FOUND, REFUTED = range(4)

_MOST_CHILDREN, _MOST_STEPS = 8, 1000  # in one visit
_ENOUGH_CHILDREN = 2  # to leave the next band of idle time for a later visit
ROWS_A_VISIT = _MOST_CHILDREN + 2


@kernel
def explore(
    tasks: Tasks, tree: Nodes, found: Candidates, load: Load, stations: int, steps: int
) -> int:
    """Look for a line of `stations`, for about `steps`, counted in `load.at[STEPS]`.

    When one is FOUND, a last station holds what node `tree.at[FINAL]` leaves. The search may then
    go on with fewer stations.
    """
    at, empty = tree.at, 0
    load.at[STEPS] = at[FINAL] = 0
    while load.at[STEPS] < steps:
        if at[ROWS] + ROWS_A_VISIT > min(len(tree.node), len(tree.table) // 2):
            return CROWDED
        level = at[TURN] if at[TURN] < stations else 0
        at[TURN] = level + 1
        if tree.queue[level]:
            empty, row = 0, pop(tree, level)
            if tree.table[slot_of(tree, row)] == row:  # else fewer stations have reached its set
                _visit(tasks, tree, found, load, row, stations - level)
            if at[FINAL]:
                return FOUND
        else:
            empty += 1
            if empty >= stations:
                return REFUTED
    return SPENT


@routine
def _visit(tasks: Tasks, tree: Nodes, found: Candidates, load: Load, row: int, left: int) -> None:
    node, at = tree.node, load.at
    work, price = _appraise(tasks, found, node, row, left, load.spare)
    at[STEPS] += len(tasks.time) // 4 + 10
    if work <= tasks.target:
        tree.at[FINAL] = row
        return
    slack = min(left * tasks.target - work, tasks.target)
    for spare in load.spare:
        slack = slack if spare >= 0 else -1
    if node[row, IDLE] > slack:
        return
    first = _prepare(tasks, found, load, node, row)
    children, steps, before = 0, at[STEPS] + _MOST_STEPS, node[row, IDLE]
    while node[row, IDLE] <= slack:
        least, cursor = node[row, IDLE], node[row, CURSOR]
        most = min(slack, max(tasks.first_idle, 3 * least))
        begin(tasks, load, first, least, most)
        if cursor:
            resume(tasks, found, load, node, cursor, node[cursor, KEY])
        # After enough children, the listing pauses at the next place from which it can resume.
        outcome = LISTED
        while outcome == LISTED:
            outcome = next_load(tasks, found, load, steps)
            if outcome == LISTED and _add_child(tasks, tree, found, load, row, price):
                children += 1
                steps = 0 if children >= _MOST_CHILDREN else steps
        if outcome != ENDED:
            _note_cursor(tree, found, load, row)
            break
        node[row, IDLE], node[row, CURSOR] = most + 1, 0
        if children >= _ENOUGH_CHILDREN:
            break
    if node[row, IDLE] <= slack:
        node[row, SCORE] -= tasks.patience + int((node[row, IDLE] - before) * tasks.tick_price)
        push(tree, row)


@inline
def _appraise(
    tasks: Tasks, found: Candidates, node: Ints, row: int, left: int, spare: Ints
) -> tuple[int, int]:
    """The work that a node leaves, and its price. Notes its tasks, and the weight to `spare`."""
    work = price = 0
    for task in range(len(tasks.time)):
        done = holds(node, row, task)
        found.placed[task] = done
        work += 0 if done else tasks.time[task]
        price += tasks.price[task] if done else 0
    for k in range(len(spare)):
        weight = 0
        for task in range(len(tasks.time)):
            weight += 0 if found.placed[task] else tasks.weight[k, task]
        spare[k] = left * tasks.capacity[k] - weight
    return work, price


@inline
def _prepare(tasks: Tasks, found: Candidates, load: Load, node: Ints, row: int) -> int:
    """List the candidates for a node's next station. Returns the place of the first."""
    first = turning = last = 0
    for end in (FRONT, BACK):
        turning = last
        if tasks.ends != 1 - end:
            last = list_candidates(tasks, found, end, last)
    if tasks.ends == EITHER:
        first, last = (0, turning) if turning <= last - turning else (turning, last)
    node[row, END] = BACK if first == turning else FRONT
    load.at[TURNING], load.at[LAST] = turning, last
    load.at[STEPS] += (last - first) * (2 + found.sums.shape[1] // 32)
    add_up(tasks, found, first, last)
    return first


@inline
def _add_child(
    tasks: Tasks, tree: Nodes, found: Candidates, load: Load, row: int, price: int
) -> bool:
    """Queue the node that the load leads to, unless it is known or leaves too much weight."""
    node, new, size = tree.node, tree.at[ROWS], load.at[SIZE]
    for k in range(len(load.spare)):
        unused = tasks.capacity[k]
        for index in range(size):
            unused -= tasks.weight[k, found.task[load.taken[index, 0]]]
        if unused > load.spare[k]:
            return False
    for column in range(node.shape[1]):
        node[new, column] = node[row, column]
    for index in range(size):
        task = found.task[load.taken[index, 0]]
        node[new, DONE + (task >> 6)] |= 1 << (task & 63)
        node[new, KEY] ^= tasks.keys[task]
        price += tasks.price[task]
    load.at[STEPS] += 8
    slot = slot_of(tree, new)
    if tree.table[slot] and node[tree.table[slot], LEVEL] <= node[row, LEVEL] + 1:
        return False
    node[new, LEVEL], node[new, PARENT], node[new, SCORE] = node[row, LEVEL] + 1, row, price
    node[new, IDLE] = node[new, CURSOR] = 0
    tree.table[slot], tree.at[ROWS] = new, new + 1
    push(tree, new)
    return True


@inline
def _note_cursor(tree: Nodes, found: Candidates, load: Load, row: int) -> None:
    node = tree.node
    if not node[row, CURSOR]:
        node[row, CURSOR] = tree.at[ROWS]
        tree.at[ROWS] += 1
    cursor = node[row, CURSOR]
    node[cursor, KEY] = load.at[PLACE]
    for column in range(DONE, node.shape[1]):
        node[cursor, column] = 0
    for index in range(load.at[SIZE]):
        task = found.task[load.taken[index, 0]]
        node[cursor, DONE + (task >> 6)] |= 1 << (task & 63)
