"""A draft that changes by small steps. Precedence always holds, and other rules need not."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel, unsigned
from ..kernels.model import Floats, Graph, Ints
from ..kernels.rng import Rng, random_bits
from ..kernels.scoring import station_at
from ..parts.draft import Draft, tasks_at
from .load import Load, shift

# Quantiles of -log(uniform): a move is accepted if it worsens by less than temperature x one.
_PATIENCE = -np.log((np.arange(1024) + 0.5) / 1024)


class Walk(NamedTuple):
    draft: Draft
    graph: Graph
    slot: Ints  # where each task is in its station's list
    reach: Ints  # [task, 2]: the first and last position that the fixed stations leave it
    window: Ints  # the same within what its neighbours leave it
    pinned: bool  # whether robots change only by trades, or each worker takes its best
    trading: bool
    spare: Ints  # of each pinned robot
    patience: Floats
    rng: Rng


class Move(NamedTuple):
    """A task goes from one worker to another, who may give a partner back. Or robots change."""

    here: int  # -1 if the task that was drawn cannot move
    there: int
    task: int  # one past the last for none, like the partner
    position: int
    partner: int
    back: int  # the partner's new position
    robot: int  # in a trade, the new one here; the one that was here goes there. Else -1
    with_units: bool  # whether the tasks that belong with these two go along
    pushes: bool  # whether the task takes along those that it would overtake


def new_walk(draft: Draft, graph: Graph, reach: Ints, robots: int, rng: Rng) -> Walk:
    """`rebuild` makes it ready."""
    slot, spare = np.zeros_like(draft.position), np.zeros(robots, dtype=np.int64)
    return Walk(draft, graph, slot, reach, reach.copy(), False, False, spare, _PATIENCE, rng)


@kernel
def rebuild(walk: Walk, load: Load) -> None:
    """Work out the slots and windows, and add every task to an empty load."""
    draft = walk.draft
    for station in range(draft.stations):
        for slot, task in enumerate(tasks_at(draft, station)):
            walk.slot[task] = slot
            walk.window[task, 0], walk.window[task, 1] = free_positions(walk, task)
            for cell in range(load.rows.shape[1]):
                load.sums[draft.worker[task], cell] += load.rows[task, cell]


@inline
def patience(walk: Walk) -> float:
    """How many temperatures worse the next move may be."""
    return walk.patience[random_bits(walk.rng) >> np.uint64(54)]


@inline
def free_positions(walk: Walk, task: int) -> tuple[int, int]:
    """The first and the last position that a task's neighbours leave it."""
    graph, position, own = walk.graph, walk.draft.position, unsigned(task)
    earliest, latest = walk.reach[own, 0], walk.reach[own, 1]
    for arc in range(np.uint64(graph.pred_start[own]), np.uint64(graph.pred_start[own + 1])):
        earliest = max(earliest, position[unsigned(graph.preds[arc])])
    for arc in range(np.uint64(graph.succ_start[own]), np.uint64(graph.succ_start[own + 1])):
        latest = min(latest, position[unsigned(graph.succs[arc])])
    return earliest, latest


@inline
def narrow_neighbours(walk: Walk, task: int) -> None:
    """Renew the windows that depend on a task's position."""
    graph = walk.graph
    for start, others in ((graph.pred_start, graph.preds), (graph.succ_start, graph.succs)):
        for arc in range(np.uint64(start[task]), np.uint64(start[task + 1])):
            other = unsigned(others[arc])
            walk.window[other, 0], walk.window[other, 1] = free_positions(walk, other)


@inline
def make_plain_move(walk: Walk, load: Load, move: Move) -> bool:
    """Where order does not matter. It fails if the two tasks would cross an arc between them."""
    draft, graph, none = walk.draft, walk.graph, len(walk.slot)
    if move.partner < none:
        forward = move.back < move.position
        early, late = (move.task, move.partner) if forward else (move.partner, move.task)
        for arc in range(graph.succ_start[early], graph.succ_start[early + 1]):
            if graph.succs[arc] == late:
                return False
    if draft.size[move.there] + 1 == draft.tasks.shape[1] and move.task < none:
        return False
    for task, position in ((move.partner, move.back), (move.task, move.position)):
        if task < none:
            _relocate(walk, load, task, position)
    return True


@inline
def _relocate(walk: Walk, load: Load, task: int, position: int) -> None:
    draft = walk.draft
    source, goal = unsigned(draft.worker[task]), unsigned(station_at(position, draft.stations))
    draft.position[task], draft.worker[task] = position, goal
    narrow_neighbours(walk, task)
    shift(load, task, source, goal)
    draft.size[source] -= 1
    last = draft.tasks[source, draft.size[source]]
    draft.tasks[source, walk.slot[task]], walk.slot[last] = last, walk.slot[task]
    draft.tasks[goal, draft.size[goal]], walk.slot[task] = task, draft.size[goal]
    draft.size[goal] += 1
