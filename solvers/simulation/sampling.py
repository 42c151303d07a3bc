"""How long to run a line: its warm-up, its replications, and the interval that they give."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .flow import FAILURE_RATE, MTTR, SERVICE_EVERY, WORKING, Floats, Plan
from .replication import Replication, Tally, effort

PRECISION = 0.005  # half the interval, as a share of the throughput
MOST_EFFORT = 2 * 10**9  # in steps, where the user sets no horizon: some tens of seconds
_LEAST_EFFORT = 10**7
_LEAST_PARTS = 2_000
_REPLICATIONS, _MOST_REPLICATIONS = 20, 1_000
BATCHES = 10  # of a lone replication
_PILOTS, _PILOT_BATCHES = 3, 50
_LEAST_STOPS = 400  # of each robot that matters, before the interval is believed


class Pilot(NamedTuple):
    """What a first look at a line shows."""

    warm_up: int  # products
    cycle: float  # the mean time between two of them
    settled: bool  # whether the warm-up was seen to end
    between_stops: float  # products, for the rarest stop that matters to the throughput


class Design(NamedTuple):
    """The runs that an estimate rests on."""

    warm_up: int
    parts: int  # in each replication
    replications: int


class Estimate(NamedTuple):
    """The sum of some replications. `margin` is half the 95 % interval, as a share."""

    design: Design
    total: Tally
    margin: float

    @property
    def cycle(self) -> float:
        return self.total.time / self.total.parts


def is_random(plan: Plan) -> bool:
    """Whether two replications can differ."""
    stops = plan.robots[:, FAILURE_RATE].any() or _is_serviced(plan)
    return bool(stops or plan.steps[:, 1].any() or len(plan.shares) > 1)


def pilot_of(plan: Plan, buffers: Sequence[int], seed: int) -> Pilot:
    """Find the warm-up by White's MSER rule, on the time that products spend in the line.

    The pilot runs grow until it ends in their first half. Their numbers serve nothing else.
    """
    held = int(plan.first_machine[-1] + plan.lag.max()) + sum(buffers)
    size = max(20, held)
    while True:
        runs = (Replication(plan, buffers, seed, f"pilot {at}") for at in range(_PILOTS))
        tallies = [[run.run(size) for _ in range(_PILOT_BATCHES)] for run in runs]
        series = np.mean([[one.inside for one in batches] for batches in tallies], axis=0)
        settled = (cut := _truncation(series)) < _PILOT_BATCHES // 2
        if settled or 4 * size * _PILOTS * _PILOT_BATCHES * effort(plan) > MOST_EFFORT / 10:
            break
        size *= 4
    total = _sum([one for batches in tallies for one in batches[_PILOT_BATCHES // 2 :]])
    between, cycle = _between_stops(plan, total), total.time / total.parts
    return Pilot(2 * (cut + 2) * size, cycle, settled, between)


def _truncation(series: Floats) -> int:
    """Where the mean of the rest has the least standard error; the first such place."""
    scaled = (series / (series.max() or 1)).round(9)
    errors = [scaled[cut:].var() / (len(series) - cut) for cut in range(len(series) * 3 // 4)]
    return int(np.argmin(np.round(errors, 18)))


def _between_stops(plan: Plan, tally: Tally) -> float:
    """A pilot may have seen none of a rare, long repair, so this goes by the robots' data."""
    work, rate = tally.spent[:, WORKING], plan.robots[:, FAILURE_RATE]
    matters = work * rate * plan.robots[:, MTTR] > PRECISION / 10 * tally.time
    return float((tally.parts / (work * rate)[matters]).max(initial=0))


def estimate(plan: Plan, buffers: Sequence[int], design: Design, seed: int) -> Estimate:
    """The interval is Student's, over the replications, or over batches if there is only one."""
    from scipy.special import stdtrit

    times, total = [], None
    for tally in _tallies(plan, buffers, design, seed):
        times.append(tally.time / tally.parts)
        total = _sum([total, tally]) if total else tally
    assert total is not None
    if not (is_random(plan) and total.time):
        return Estimate(design, total, 0.0)
    error = np.std(times, ddof=1) / math.sqrt(len(times)) / np.mean(times)
    return Estimate(design, total, float(stdtrit(len(times) - 1, 0.975) * error))


def _tallies(plan: Plan, buffers: Sequence[int], design: Design, seed: int) -> Iterator[Tally]:
    batches = BATCHES if design.replications == 1 and is_random(plan) else 1
    for at in range(design.replications):
        run = Replication(plan, buffers, seed, f"replication {at}")
        run.run(design.warm_up)
        yield from (run.run(math.ceil(design.parts / batches)) for _ in range(batches))


def _sum(tallies: Sequence[Tally]) -> Tally:
    return Tally._make(map(sum, zip(*tallies, strict=True)))


def fixed_design(plan: Plan, pilot: Pilot, horizon: float, replications: int | None) -> Design:
    """Each replication makes as many products as leave the line in the horizon, on average.

    To count those of a fixed time would add an error that no number of replications removes.
    """
    parts = max(1, round(horizon / pilot.cycle))
    if is_random(plan):
        return Design(pilot.warm_up, parts, replications or _replications(plan, pilot, parts))
    return Design(pilot.warm_up, _whole_rounds(plan, min(parts, 10 * pilot.warm_up)), 1)


def _replications(plan: Plan, pilot: Pilot, parts: int) -> int:
    """One long run is enough, but for planned stops: those may keep in step for ever."""
    least = max(_LEAST_PARTS, _LEAST_STOPS * pilot.between_stops)
    if parts >= max(least, 100 * _LEAST_PARTS, 1_000 * pilot.warm_up) and not _is_serviced(plan):
        return 1
    return min(max(_REPLICATIONS, math.ceil(least / parts)), _MOST_REPLICATIONS)


def _is_serviced(plan: Plan) -> bool:
    return bool(plan.robots[:, SERVICE_EVERY].min() < math.inf)


def _whole_rounds(plan: Plan, parts: int) -> int:
    """With fixed times, parallel machines give their products in a pattern that repeats."""
    period = min(math.lcm(*np.diff(plan.first_machine).tolist()), 720_720)
    return math.ceil(parts / period) * period


def precise_estimate(
    plan: Plan, buffers: Sequence[int], pilot: Pilot, replications: int | None, seed: int
) -> Estimate:
    """Run until the interval is within `PRECISION`, or `MOST_EFFORT` is spent."""
    count = replications or _REPLICATIONS
    most = MOST_EFFORT // effort(plan)
    least = max(_LEAST_EFFORT / effort(plan), _LEAST_STOPS * pilot.between_stops)
    parts = math.ceil(max(min(least, most / 4) / count, 5 * pilot.warm_up))
    design = Design(pilot.warm_up, parts, count)
    if not is_random(plan):
        design = Design(pilot.warm_up, _whole_rounds(plan, parts), 1)
    while (found := estimate(plan, buffers, design, seed)).margin > PRECISION:
        growth = min(1.5 * (found.margin / PRECISION) ** 2, most / found.total.parts)
        if growth < 1.2:
            break
        more = 1 if replications else growth**0.25  # some lines never forget how they started
        count = math.ceil(design.replications * more)
        design = Design(design.warm_up, math.ceil(design.parts * growth / more), count)
    return found
