"""The annealing loop. It is compiled for each kind of price, with a trial and without.

Every move is first priced from the loads of its two workers. On a plain line that is exact, and
decides. On any other it is optimistic, and the moves that pass go on to a `Trial`.
"""

import math
from typing import NamedTuple

from ..kernels.jit import inline, kernel
from ..kernels.tally import NOISE
from ..parts.draft import Draft, Worker
from ..parts.rules import is_moved
from ..parts.station import displacement, is_sound
from ..search.archive import Archive, consider, is_full
from .load import Change, Load, Work
from .prices import Price
from .proposals import propose, propose_plain, propose_trade, stay
from .trial import DISPLACED, REJECTED, Trial, find_stray, try_move
from .walk import Move, Walk, make_plain_move, patience

_TRADES = 16  # with pinned robots, one proposal in so many trades two of them
_DETOURS = 16  # and one in so many is tried whatever its loads say: a task may shorten the setups


class Slice(NamedTuple):
    """One call of the kernel."""

    proposals: int
    temperature: float
    ceiling: float  # in ticks; slower lines are not shown to the archive
    tightens: bool  # whether each line that it keeps lowers the ceiling
    no_robot: int  # as in `Parts`


@kernel
def anneal(
    walk: Walk, load: Load, price: Price, trial: Trial | None, archive: Archive, plan: Slice
) -> tuple[int, int]:
    """Show the archive each line within the ceiling that keeps the rules.

    It starts by pricing each worker, in a move of nothing. It returns the proposals made, which
    are fewer than asked if the archive fills up, and how many of them went to trial.
    """
    draft, ceiling, trials = walk.draft, plan.ceiling, 0
    unsound, stray = 0, -1  # a worker and a task that keep the line from the archive
    if trial is not None:
        stray = find_stray(draft, trial, 0)
    for made in range(-draft.stations * draft.crew, plan.proposals):
        move = _next_move(walk, trial, made, stray >= 0)
        if move.here < 0:
            continue
        allowance = plan.temperature * patience(walk) if made >= 0 else math.inf
        here = _quote(walk, load, price, trial, move, True)
        there = _quote(walk, load, price, trial, move, False)
        worsening = here[1] - draft.workers[move.here].price
        if move.here != move.there:
            worsening += there[1] - draft.workers[move.there].price
        if trial is None:
            if worsening > allowance or not make_plain_move(walk, load, move):
                continue
            _note_trade(walk, move, draft.workers[move.here].robot)
            _adopt(draft, move.there, there)
            _adopt(draft, move.here, here)
        else:
            hope = worsening if _loads_can_tell(draft, trial, move, made, stray >= 0) else -math.inf
            if hope > allowance:
                continue
            robot, trials = draft.workers[move.here].robot, trials + 1
            outcome = try_move(walk, load, price, trial, move, hope, allowance)
            if outcome == REJECTED:
                continue
            _note_trade(walk, move, robot)
            if outcome == DISPLACED:
                stray = find_stray(draft, trial, stray if stray >= 0 else move.task)
        if made >= -1 and stray < 0 and is_sound(draft.workers[unsound], ceiling):
            unsound, ceiling = _show(draft, load, archive, plan, unsound, ceiling)
            if is_full(archive):
                return made + 1, trials
    return plan.proposals, trials


@inline
def _next_move(walk: Walk, trial: Trial | None, made: int, strays: bool) -> Move:
    if made < 0:
        return stay(walk, made + walk.draft.stations * walk.draft.crew)
    if walk.trading and made % _TRADES == 0:
        return propose_trade(walk)
    if trial is None:
        return propose_plain(walk)
    return propose(walk, trial.parts, trial.units, strays)


@inline
def _quote(
    walk: Walk, load: Load, price: Price, trial: Trial | None, move: Move, here: bool
) -> tuple[Work, float]:
    """The work and the price of one of a move's two workers, by its load."""
    workers, none = walk.draft.workers, len(walk.slot)
    task = move.task if move.here != move.there else none
    index, added, removed = (
        (move.here, move.partner, task) if here else (move.there, task, move.partner)
    )
    worker, robot, overhead, for_moves = workers[index], -1, 0.0, 0.0
    if walk.pinned:
        traded = move.robot if here else workers[move.here].robot
        robot = worker.robot if move.robot < 0 else traded
    if trial is not None:
        overhead = max(0.0, worker.overhead - trial.saving[removed]) / load.step * (move.robot < 0)
        if trial.move_price:
            rules, station = trial.parts.rules, index // walk.draft.crew
            moved = worker.moved + is_moved(rules, added, station)
            for_moves = trial.move_price * (moved - is_moved(rules, removed, station))
    busy = worker.tasks + (added < none) > (removed < none)
    work = price.work_after(load, worker, Change(index, added, removed, overhead, busy), robot)
    return work, price.price_of(worker, work) + for_moves


@inline
def _loads_can_tell(draft: Draft, trial: Trial, move: Move, made: int, strays: bool) -> bool:
    """Whether a move adds to the prices at least what the loads say."""
    if move.robot >= 0:
        return True
    if move.with_units or move.pushes or move.here == move.there:
        return False
    if trial.parts.timing.has_setups and made % _DETOURS == 1:
        return False
    return not (strays and displacement(draft, trial.parts.rules, move.task))


@inline
def _note_trade(walk: Walk, move: Move, old: int) -> None:
    if move.robot >= 0 and move.here == move.there:
        walk.spare[old] += 1
        walk.spare[move.robot] -= 1


@inline
def _adopt(draft: Draft, index: int, quote: tuple[Work, float]) -> None:
    worker, work = draft.workers[index], quote[0]
    worker.robot, worker.tasks, worker.price = work.robot, draft.size[index], quote[1]
    worker.time = worker.mean = worker.end = work.time


@inline
def _show(
    draft: Draft, load: Load, archive: Archive, plan: Slice, unsound: int, ceiling: float
) -> tuple[int, float]:
    """Show the line to the archive, or find a worker that rules it out. Returns the new ceiling."""
    workers = draft.stations * draft.crew
    for _ in range(workers):
        unsound = unsound + 1 if unsound + 1 < workers else 0
        if not is_sound(draft.workers[unsound], ceiling):
            return unsound, ceiling
    for index in range(workers):
        _name_robot(draft.workers[index], load, index, plan.no_robot)
    cycle = consider(archive, draft)
    return unsound, cycle * (1 - 10 * NOISE) if plan.tightens and cycle >= 0 else ceiling


@inline
def _name_robot(worker: Worker, load: Load, index: int, no_robot: int) -> None:
    """A plain line has so far only known the time of a worker's fastest robot."""
    if no_robot >= 0 and not worker.tasks:
        worker.robot = no_robot
    elif worker.robot < 0:
        worker.robot = 0
        while load.sums[index, worker.robot] != worker.time:
            worker.robot += 1
