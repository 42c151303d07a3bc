"""Branch, bound and remember over all schedules of a small line.

Tasks are placed in the order of their starts, each as early as it can, and a workstation gets its
robot with its first task. Then only the last task of the side that is busy longer can make another
wait. A state that has no completion is remembered, and rules out those that are nowhere better.
"""

import math
import operator
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel
from ..kernels.model import Floats, Ints
from .goal import Limits, SidedGoal
from .sided_tables import NO_ROBOT, SidedTables

MOST_TASKS = 40
_BUCKET, _SLICE, _COST = 8, 20_000, 3  # states; branches; evaluations that a branch costs
_OPEN, _FOUND, _REFUTED = range(3)
# A state is a row. Its key comes first, then the labels in which less is better, then the rest.
_DONE, _HIRED, _RUNNING, _ROBOT, _KEY = 0, 1, 2, 3, 5  # _ROBOT and _FREE have a column a side
_FREE, _STATION, _USED, _CYCLE, _LABELS = 5, 7, 8, 9, 10
_TASK, _PLACE, _BRANCH, _FULL, _COLUMNS = 10, 11, 12, 13, 14


class ProofTree(NamedTuple):
    """The path from the root, and the table of refuted states."""

    before: Ints  # each task's predecessors, as bits
    digit: Ints  # what one more of a limited robot adds to _HIRED
    frugal: Ints  # the robots by their rate
    least_energy: Floats  # per task
    depth: Ints
    path: Ints
    spent: Floats  # per state: working energy, and power beyond that of the most frugal robot
    known: Ints
    known_spent: Floats


@inline
def _spare(tables: SidedTables, tree: ProofTree, hired: int, robot: int) -> int:
    """How many of a robot are left."""
    count = tables.counts[robot]
    return count - hired // tree.digit[robot] % (count + 1) if tables.limited else count


@inline
def _branch(tables: SidedTables, tree: ProofTree, question: Limits, depth: int) -> bool:
    """Write the next child of a state. A station's last child is the empty next station."""
    state, child, robots = tree.path[depth], tree.path[depth + 1], len(tables.counts)
    last, by_energy = 2 * len(tables.least) * robots, question.energy < math.inf
    for column in range(_COLUMNS):
        child[column] = state[column] if column < _BRANCH else 0
    tree.spent[depth + 1, 0], tree.spent[depth + 1, 1] = tree.spent[depth, 0], tree.spent[depth, 1]
    while state[_BRANCH] < last:
        step, robot = divmod(state[_BRANCH], robots)
        task, side = step >> 1, step & 1
        hiring = state[_ROBOT + side] == NO_ROBOT
        blocked = state[_DONE] >> task & 1 or tree.before[task] & ~state[_DONE]
        blocked = blocked or tables.side[task] == 1 - side
        state[_BRANCH] += 1 if hiring and not blocked else robots
        if blocked or (hiring and _spare(tables, tree, state[_HIRED], robot) == 0):
            continue
        robot = robot if hiring else state[_ROBOT + side]
        start, other = state[_FREE + side], state[_FREE + 1 - side]
        start = max(start, other) if tree.before[task] & state[_RUNNING] else start
        end = start + tables.times[task, robot]
        if end > question.cycle:
            continue
        state[_FULL] |= not hiring
        child[_DONE] |= 1 << task
        child[_RUNNING] = 1 << task if end > other else state[_RUNNING] * (end < other)
        child[_FREE + side], child[_FREE + 1 - side] = end, max(start, other)
        child[_ROBOT + side], child[_TASK], child[_PLACE] = robot, task, 2 * state[_STATION] + side
        child[_CYCLE] = max(state[_CYCLE], end) * by_energy
        child[_USED] += hiring
        child[_HIRED] += hiring * tree.digit[robot]
        tree.spent[depth + 1, 0] += tables.rate[robot] * tables.times[task, robot]
        tree.spent[depth + 1, 1] += hiring * (tables.rate[robot] - tables.rate[tree.frugal[0]])
        return True
    # Time apart, a task that still fits a robot of this station is never better off at a later one.
    early = state[_FULL] and not by_energy
    if state[_BRANCH] > last or early or state[_TASK] < 0:
        return False
    state[_BRANCH] += 1
    child[_STATION], child[_TASK] = state[_STATION] + 1, -1
    child[_ROBOT] = child[_ROBOT + 1] = NO_ROBOT
    child[_FREE] = child[_FREE + 1] = child[_RUNNING] = 0
    return child[_STATION] < question.stations


@inline
def _is_hopeless(tables: SidedTables, tree: ProofTree, question: Limits, depth: int) -> bool:
    """Whether the bounds rule a state out. They are exact once all tasks are placed."""
    state, size = tree.path[depth], len(tables.least)
    left, right, rest, working = state[_FREE], state[_FREE + 1], 0, tree.spent[depth, 0]
    for task in range(size):
        if not state[_DONE] >> task & 1:
            rest += tables.least[task]
            left += tables.least[task] * (tables.side[task] == 0)
            right += tables.least[task] * (tables.side[task] == 1)
            working += tree.least_energy[task]
    stations = question.stations - state[_STATION]
    both = rest + state[_FREE] + state[_FREE + 1]
    cycle = max(-(-max(left, right) // stations), -(-both // (2 * stations)), state[_CYCLE])
    room = question.cycle * min(question.workstations - state[_USED], size)
    for side in range(2):
        room += (question.cycle - state[_FREE + side]) * (state[_ROBOT + side] != NO_ROBOT)
    if cycle > question.cycle or state[_USED] > question.workstations or rest > room:
        return True
    lowest, vacant = tables.rate[tree.frugal[0]], 2 * question.stations - state[_USED]
    power = tree.spent[depth, 1] + lowest * state[_USED]
    for robot in tree.frugal:
        taken = min(vacant, _spare(tables, tree, state[_HIRED], robot))
        vacant, power = vacant - taken, power + taken * tables.rate[robot]
        if vacant == 0:
            break
    return working + tables.standby * max(0.0, power * cycle - working) >= question.energy


@inline
def _bucket(tree: ProofTree, depth: int) -> int:
    mixed = np.uint64(0)
    for column in range(_KEY):
        mixed = (mixed + np.uint64(tree.path[depth, column] + 1)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return int(np.int64(mixed >> np.uint64(20))) & (len(tree.known) - _BUCKET)


@inline
def _dominates(one: Ints, one_spent: Floats, other: Ints, other_spent: Floats) -> bool:
    for column in range(_LABELS):
        if one[column] > other[column] or (column < _KEY and one[column] != other[column]):
            return False
    return one_spent[0] <= other_spent[0] and one_spent[1] <= other_spent[1]


@kernel
def explore(
    tables: SidedTables, tree: ProofTree, question: Limits, branches: int
) -> tuple[int, int]:
    """Go on with the search. Returns how it stands, and the branches taken."""
    path, spent, known, depth = tree.path, tree.spent, tree.known, tree.depth[0]
    for made in range(branches):
        if not _branch(tables, tree, question, depth):
            if depth == 0:
                return _REFUTED, made
            first = _bucket(tree, depth)
            slot = first + made % _BUCKET
            for row in range(first, first + _BUCKET):
                vacant = known[row, _DONE] == 0
                if vacant or _dominates(
                    path[depth], spent[depth], known[row], tree.known_spent[row]
                ):
                    slot = row
                    break
            for column in range(_LABELS):
                known[slot, column] = path[depth, column]
            tree.known_spent[slot, 0], tree.known_spent[slot, 1] = spent[depth, 0], spent[depth, 1]
            depth -= 1
        elif not _is_hopeless(tables, tree, question, depth + 1):
            depth += 1
            if path[depth, _DONE] == (1 << len(tables.least)) - 1:
                tree.depth[0] = depth
                return _FOUND, made
            first = _bucket(tree, depth)
            for row in range(first, first + _BUCKET):
                if _dominates(known[row], tree.known_spent[row], path[depth], spent[depth]):
                    depth -= 1
                    break
    tree.depth[0] = depth
    return _OPEN, branches


def can_prove(tables: SidedTables) -> bool:
    """Whether a state fits its row, and there is any hope."""
    codes = math.prod(count + 1 for count in tables.counts.tolist()) if tables.limited else 1
    return len(tables.least) <= MOST_TASKS and codes < 2**62


def proving(goal: SidedGoal, megabytes: int) -> Iterator[None]:
    """Answer the goal's first question, again and again. Yields between slices."""
    tables, run, asked = goal.tables, goal.run, None
    while True:
        question = goal.questions[0]
        if question != asked:
            # What has no completion has none under tighter limits either. But a first line
            # brings the question of energy, which the states before it were not labelled for.
            tighter = asked is not None and all(map(operator.le, question, asked))
            if not tighter or asked is None or question.energy < asked.energy == math.inf:
                tree = _new_tree(goal, megabytes)
            tree.depth[0] = tree.path[0, _BRANCH] = 0
            asked = question
        standing, made = explore(tables, tree, question, _SLICE)
        run.evaluations += min(_COST * made, run.evaluations_left)
        if standing == _REFUTED:
            goal.refute(question)
        elif standing == _FOUND:
            _hand_in(goal, tree.path[: tree.depth[0] + 1], question.stations)
        yield


def _new_tree(goal: SidedGoal, megabytes: int) -> ProofTree:
    tables, size = goal.tables, len(goal.tables.least)
    before = np.zeros(size, np.int64)
    for first, second in goal.run.problem.instance.arcs:
        before[second] |= 1 << first
    digit = np.cumprod([1, *(tables.counts[:-1] + 1)]) * tables.limited
    frugal = np.argsort(np.where(tables.counts > 0, tables.rate, np.inf), kind="stable")
    able = tables.times <= goal.bounds.limit
    least_energy = np.where(able, tables.times * tables.rate, np.inf).min(axis=1)
    path = np.zeros((2 * size + 2, _COLUMNS), np.int64)
    path[0, [_ROBOT, _ROBOT + 1, _TASK]] = -1
    rows = 2 ** min(size + 7, 19, (megabytes * 2**20 // 200).bit_length())
    room = np.zeros((len(path), 2)), np.zeros((rows, _LABELS), np.int64), np.zeros((rows, 2))
    return ProofTree(before, digit, frugal, least_energy, np.zeros(1, np.int64), path, *room)


def _hand_in(goal: SidedGoal, path: Ints, stations: int) -> None:
    steps = path[path[:, _TASK] >= 0]
    order, place = steps[:, _TASK], steps[:, _PLACE]
    position, robot = np.zeros_like(order), np.full(2 * stations, NO_ROBOT)
    position[order], robot[place] = place, steps[np.arange(len(steps)), _ROBOT + place % 2]
    goal.take(position, robot, order, int(steps[:, _FREE : _FREE + 2].max()))
