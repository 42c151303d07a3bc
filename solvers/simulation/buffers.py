"""Where a number of waiting places give the most output.

Places are added a few at a time where they gain the most, and then moved while that gains more.
All choices are compared on common random numbers, which the reported figures do not use.
"""

import math
from collections.abc import Iterator
from functools import cache

from .flow import Plan
from .replication import Replication, effort
from .sampling import is_random, pilot_of

Buffers = tuple[int, ...]

_POINTS = 20  # on the curve, beside that of no places
_EFFORT = 5 * 10**8  # in steps, for all comparisons
_PARTS = (3_000, 100_000)  # the least and the most for one


def placements(plan: Plan, gaps: int, places: int, seed: int) -> list[Buffers]:
    """The best buffers found for some totals, from none up to `places`."""
    totals = sorted({round(places * point / _POINTS) for point in range(_POINTS + 1)})
    warm_up = pilot_of(plan, _even(places, gaps), seed).warm_up
    comparisons = 3 * gaps * len(totals)
    parts = min(max(_EFFORT // (comparisons * effort(plan)), _PARTS[0], warm_up), _PARTS[1])

    @cache
    def rank(buffers: Buffers) -> tuple[float, int]:
        """Of equal buffers, the most even."""
        run = Replication(plan, buffers, seed, "placing")
        run.run(min(warm_up, parts))
        time = run.run(parts if is_random(plan) else 1_000).time
        return float(f"{time:.9g}"), sum(size * size for size in buffers)

    found = [(0,) * gaps]
    for total in totals[1:]:
        step = total - sum(found[-1])
        best = min(*_changed(found[-1], step), _even(total, gaps), key=rank)
        while step:
            fewer = min(_changed(best, -step), key=rank, default=None)
            moved = min(_changed(fewer, step), key=rank) if fewer else best
            if rank(moved) < rank(best):
                best = moved
            else:
                step = step // 2 if total == places else 0
        found.append(best)
    return found


def _changed(buffers: Buffers, step: int) -> Iterator[Buffers]:
    for gap, size in enumerate(buffers):
        if size + step >= 0:
            yield (*buffers[:gap], size + step, *buffers[gap + 1 :])


def _even(places: int, gaps: int) -> Buffers:
    ends = [math.floor(places * gap / gaps + 0.5) for gap in range(gaps + 1)]
    return tuple(ends[gap + 1] - ends[gap] for gap in range(gaps))
