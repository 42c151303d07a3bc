"""Drawing a move, and a quick estimate of what it is worth."""

import math

import numpy as np

from ...kernels.jit import inline
from ...kernels.rng import Rng, below, random_bits
from ..model.constraints import Constraints
from ..model.tally import Rates
from ..model.timing import Timing
from .draft_line import PRICE, DraftLine, station_at
from .penalties import WORK, Penalties, astray, strain

# Quantiles of -log(uniform): a move is accepted if it worsens by less than temperature x one.
_PATIENCE = -np.log((np.arange(1024) + 0.5) / 1024)
_PUSHES = 32  # one proposal in so many goes a step beyond the task's window


@inline
def patience(rng: Rng) -> float:
    """How many temperatures worse the next move may be."""
    return _PATIENCE[random_bits(rng) >> np.uint64(54)]


@inline
def propose(
    draft: DraftLine, constraints: Constraints, ordered: bool, strays: bool
) -> tuple[int, int, int, int, bool]:
    """A task, its new position, a partner there, that one's new position, and if units follow.

    The task is -1 if the one drawn cannot move. The partner is "no task" in a plain move.
    """
    none, rng, last = len(draft.position), draft.rng, 2 * draft.stations - 1
    task, dice = below(rng, none), below(rng, 8 * 4 * 2 * _PUSHES)
    old, earliest, latest = draft.position[task], draft.window[task, 0], draft.window[task, 1]
    if ordered and dice % 8 == 0:
        return task, old, none, 0, False
    with_unit = _has_mates(constraints, task) and dice // 8 % 4 > 0
    if dice < 8 * 4 * 2 or (strays and dice % 2 == 1 and astray(draft, constraints, task) > 0):
        new = old + (1 if dice // 32 % 2 else -1)
        reachable = draft.reach[task, 0] <= new <= draft.reach[task, 1]
        return task if reachable else -1, new, none, 0, with_unit
    if with_unit:  # its mates narrow its window, and will not once they have moved
        steps = 1 + below(rng, 3) * below(rng, 3)
        earliest = max(draft.reach[task, 0], min(earliest, old - steps))
        latest = min(draft.reach[task, 1], max(latest, old + steps))
    if earliest == latest:
        return -1, old, none, 0, False
    new = earliest + below(rng, latest - earliest)
    new += new >= old
    station = station_at(draft, new)
    pick = below(rng, draft.size[station] + 1)
    if pick < draft.size[station] and new + old != last:
        partner = int(draft.tasks[station, pick])
        with_units = with_unit or (_has_mates(constraints, partner) and dice // 8 % 4 > 0)
        for back in (old, last - old):
            if draft.window[partner, 0] <= back <= draft.window[partner, 1]:
                return task, new, partner, back, with_units
    return task, new, none, 0, with_unit


@inline
def _has_mates(constraints: Constraints, task: int) -> bool:
    unit = constraints.unit[task]
    return bool(constraints.unit_start[unit + 1] - constraints.unit_start[unit] > 1)


@inline
def propose_trade(draft: DraftLine, constraints: Constraints) -> tuple[int, int, int]:
    """Two stations and the first one's new robot. With a spare robot, both stations are one."""
    here, robot = below(draft.rng, draft.stations), below(draft.rng, len(draft.used))
    if draft.used[robot] < constraints.counts[robot]:
        return here, here, robot
    there = below(draft.rng, draft.stations)
    return here, there, draft.robot[there]


@inline
def estimate(
    draft: DraftLine,
    timing: Timing,
    rates: Rates,
    penalties: Penalties,
    station: int,
    added: int,
    removed: int,
) -> float:
    """The change in a station's price if one task's setups and all clashes were to go."""
    models, robot = len(timing.shares), draft.robot[station]
    load, plus, minus = draft.load[station], timing.times[added], timing.times[removed]
    low, high = (robot, robot + 1) if penalties.pinned else (0, len(draft.used))
    saving, work = draft.saving[removed], penalties.work * penalties.weight[station, WORK]
    fastest = cheapest = math.inf
    for robot in range(np.uint64(low), np.uint64(high)):
        time = mean = load[robot] + plus[robot] - minus[robot] - saving
        if models > 1:
            time = mean = 0.0
            for model in range(models):
                cell = np.int64(robot) * models + model
                own = load[cell] + plus[cell] - minus[cell] - saving
                time, mean = max(time, own), mean + timing.shares[model] * own
            time = time if timing.every else mean
        fastest = min(fastest, time)
        cheapest = min(cheapest, penalties.fee[robot] + penalties.rate[robot] * mean + work * time)
    if rates.dictated and penalties.unable == math.inf:
        cheapest = work * fastest
    return float(cheapest + strain(penalties, station, fastest) - draft.gauge[station, PRICE])
