"""Drawing a move."""

import numpy as np

from ..kernels.jit import inline, unsigned, wide
from ..kernels.rng import below
from ..kernels.scoring import station_at
from ..parts.rules import Groups, members_of
from ..parts.station import Parts, displacement
from .walk import Move, Walk

# One proposal in so many, on a line with more than sums to it:
_REORDER = 8  # gives a task another slot at its station
_PUSH = 32  # sends it a step beyond its window
_ALONE = 4  # leaves behind the tasks that belong with it


@inline
def stay(walk: Walk, worker: int) -> Move:
    """The move that changes nothing at a worker; for -1, no move at all."""
    none = len(walk.slot)
    return Move(worker, worker, none, 0, none, 0, -1, False, False)


@inline
def propose_trade(walk: Walk) -> Move:
    """A worker takes a spare robot, or trades with another."""
    draft, none = walk.draft, len(walk.slot)
    here = there = below(walk.rng, draft.stations * draft.crew)
    robot = below(walk.rng, len(walk.spare))
    if walk.spare[robot] <= 0:
        there = below(walk.rng, draft.stations * draft.crew)
        robot = draft.workers[there].robot
    return Move(here, there, none, 0, none, 0, robot, False, False)


@inline
def propose_plain(walk: Walk) -> Move:
    """A task goes to another position in its window, perhaps in exchange for one that is there."""
    task = below(walk.rng, len(walk.slot))
    own = np.uint64(task)
    return _shift_or_swap(walk, task, walk.window[own, 0], walk.window[own, 1], False)


@inline
def propose(walk: Walk, parts: Parts, units: Groups, strays: bool) -> Move:
    """Any move of tasks. Those that are out of place are pushed more often."""
    draft, rng, none = walk.draft, walk.rng, len(walk.slot)
    task = below(rng, none)
    here, old = wide(draft.worker[task]), wide(draft.position[task])
    worker = draft.workers[here]
    if (parts.timing.has_setups or worker.end > worker.time) and not below(rng, _REORDER):
        return Move(here, here, task, old, none, 0, -1, False, False)
    with_unit = len(members_of(units, task)) > 1 and below(rng, _ALONE) > 0
    urgent = strays and below(rng, 2) > 0 and displacement(draft, parts.rules, task) > 0
    if urgent or not below(rng, _PUSH):
        new = old + 2 * below(rng, 2) - 1
        if walk.reach[task, 0] <= new <= walk.reach[task, 1]:
            there = station_at(new, draft.stations) * draft.crew + here % draft.crew
            pushes = not walk.window[task, 0] <= new <= walk.window[task, 1]
            return Move(here, there, task, new, none, 0, -1, with_unit, pushes)
        if draft.crew == 1:
            return stay(walk, -1)
    earliest, latest = wide(walk.window[task, 0]), wide(walk.window[task, 1])
    if with_unit:  # its mates narrow its window, and will not once they have moved
        steps = 1 + below(rng, 3) * below(rng, 3)
        earliest = max(wide(walk.reach[task, 0]), min(earliest, old - steps))
        latest = min(wide(walk.reach[task, 1]), max(latest, old + steps))
    if draft.crew > 1:
        move = _among_workers(walk, parts, task, earliest, latest)
    else:
        move = _shift_or_swap(walk, task, earliest, latest, with_unit)
    if move.partner < none:
        with_unit |= len(members_of(units, move.partner)) > 1 and below(rng, _ALONE) > 0
    pushes = (
        move.partner == none and not walk.window[task, 0] <= move.position <= walk.window[task, 1]
    )
    return Move(*move[:7], with_unit, pushes)


@inline
def _shift_or_swap(walk: Walk, task: int, earliest: int, latest: int, with_unit: bool) -> Move:
    if earliest == latest:
        return stay(walk, -1)
    draft, none, own = walk.draft, len(walk.slot), np.uint64(task)
    old, mirror = draft.position[own], 2 * draft.stations - 1
    new = earliest + below(walk.rng, latest - earliest)
    new += new >= old
    here, there = wide(draft.worker[own]), station_at(new, draft.stations)
    size = draft.size[np.uint64(there)]
    pick, partner, back = below(walk.rng, size + 1), none, 0
    if pick < size and here != there:
        other = unsigned(draft.tasks[np.uint64(there), np.uint64(pick)])
        back = old if walk.window[other, 0] <= old <= walk.window[other, 1] else mirror - old
        if walk.window[other, 0] <= back <= walk.window[other, 1]:
            partner = wide(other)
    return Move(here, there, task, new, partner, back, -1, with_unit, False)


@inline
def _among_workers(walk: Walk, parts: Parts, task: int, earliest: int, latest: int) -> Move:
    """The same where a station has several workers, so that a task may stay at its station."""
    draft, rng, side, none = walk.draft, walk.rng, parts.rules.side, len(walk.slot)
    here, old = wide(draft.worker[task]), wide(draft.position[task])
    new = earliest + below(rng, latest - earliest + 1)
    there = new * draft.crew + (side[task] if side[task] >= 0 else below(rng, draft.crew))
    if there == here:
        return stay(walk, -1)
    partner = none
    for _ in range(3 if draft.size[new] and below(rng, 4) else 0):
        other = wide(draft.tasks[new, below(rng, draft.size[new])])
        if draft.worker[other] == there:
            fits = side[other] < 0 or side[other] == here % draft.crew
            partner = (
                other if fits and walk.window[other, 0] <= old <= walk.window[other, 1] else none
            )
            break
    return Move(here, there, task, new, partner, old, -1, False, False)
