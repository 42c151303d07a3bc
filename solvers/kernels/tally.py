"""The evaluator: every measure of a line is a tally over its workers, in one of a few forms.

A tally holds at the longest cycle time met so far, and is lifted when a later worker takes longer.
No term is ever taken off a sum, so a sum is right to `NOISE` however its terms differ in size.
"""

import math
from typing import NamedTuple

from .jit import inline

NOISE = 1e-12  # relative; what the order of a sum may change

CYCLE, STATIONS, SUM, MOVES, MAXIMUM, AVAILABILITY = range(6)
EFFICIENCY, SMOOTHNESS, TAKT_SMOOTHNESS = range(6, 9)  # these depend on the idle times


class Formula(NamedTuple):
    """How one measure follows from the workers."""

    form: int
    standby: float  # the least share of its rate that a worker draws while it does not work
    b1: float
    b2: float
    tick: float  # in the instance's unit of time
    crew: int  # the workers at a station


class Tally(NamedTuple):
    """One measure over some workers."""

    workers: int
    cycle: float
    total: float
    slope: float  # how fast the total grows with the cycle time


@inline
def lifted(formula: Formula, tally: Tally, cycle: float) -> Tally:
    """The same workers in a cycle of at least `cycle`."""
    if cycle <= tally.cycle:
        return tally
    rise = cycle - tally.cycle
    bend = tally.workers * rise if formula.form >= SMOOTHNESS else 0.0
    total = tally.total + rise * (tally.slope + bend)
    return Tally(tally.workers, cycle, total, tally.slope + 2 * bend)


@inline
def with_worker(
    formula: Formula,
    tally: Tally,
    time: float,
    mean: float,
    rates: tuple[float, float],
    lump: float,
) -> Tally:
    """With one more worker, who ends within the tally's cycle.

    It spends at one of the `rates` for the `mean` of its product models, at the other for the rest
    of the cycle, and the `lump` whatever its time.
    """
    total, slope, idle = tally.total, tally.slope, tally.cycle - time
    if formula.form == MAXIMUM:
        total = max(total, lump)
    elif formula.form == EFFICIENCY:
        total, slope = total + idle, slope + 1
    elif formula.form >= SMOOTHNESS:
        total, slope = total + idle * idle, slope + 2 * idle
    else:
        total += rates[0] * mean + rates[1] * (tally.cycle - mean) + lump
        slope += rates[1]
    return Tally(tally.workers + 1, tally.cycle, total, slope)


@inline
def score_of(formula: Formula, tally: Tally) -> float:
    """The measure in its natural unit, negated if it is maximised."""
    form, cycle = formula.form, tally.cycle
    if form == CYCLE:
        return cycle * formula.tick
    if form == STATIONS:
        return tally.workers / formula.crew
    if form == AVAILABILITY:
        return -math.exp(-tally.total)
    if form == EFFICIENCY:
        return 100 * (tally.total / (tally.workers * cycle) - 1) if cycle else -100.0
    if form < SMOOTHNESS:
        return tally.total
    smoothness = math.sqrt(tally.total / tally.workers)
    if smoothness < 10 * NOISE * cycle:  # equal times, summed in different orders
        smoothness = 0.0
    if form == SMOOTHNESS:
        return smoothness * formula.tick
    return (formula.b1 * cycle + formula.b2 * smoothness) * formula.tick
