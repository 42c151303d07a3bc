"""A beam over whole loads that aims below the best line, under whatever price list it is given."""

from collections.abc import Callable, Iterator

import numpy as np

from ....datasets.model.graph import followers
from ...bounds.load_pricing import MOST_TIME
from ...kernels.model import Floats, Ints, Model
from ..goal import CycleGoal
from .load_pass import LoadPass, offer, width_within
from .price_list import PriceList

# Takes a model, its times by robot, a target, and the share of all tasks that waits for each.
Pricer = Callable[[Model, Ints, int, Floats, np.random.Generator], PriceList]

_ANY_WASTE = 2**50
_FINEST_STEP = 2000  # a pass aims at least 1 / this below the best cycle
_FIRST_WIDTH, _BOLD_WIDTH = 4.0, 32  # passes narrower than the second aim further after a success


def load_beam(goal: CycleGoal, pricer: Pricer, growth: float, megabytes: float) -> Iterator[int]:
    """Passes from either end, `growth` times wider after each failure. Yields their effort."""
    instance, rng = goal.run.problem.instance, np.random.default_rng(goal.run.seed)
    tasks, arcs = len(instance.tasks), instance.arcs
    waiting = [
        np.array([after.bit_count() / tasks for after in followers(tasks, way)])
        for way in (arcs, [arc[::-1] for arc in arcs])
    ]
    width, backward, step = _FIRST_WIDTH, bool(rng.integers(2)), 0
    while not goal.done:
        model, question = goal.model, goal.question
        fixed = goal.counts_stations or goal.line is None
        aim = goal.target - (0 if fixed else max(step, goal.target // _FINEST_STEP))
        target = max(goal.floor, aim)
        costs = pricer(model, *_in_grains(model, target), waiting[backward], rng)
        yield 2 * model.times.size + 5_000
        most = width_within(model, megabytes * 1e6)
        search = LoadPass(model, costs, backward, min(int(width), most))
        for _ in range(model.stations):
            yield from search.fill_station(_ANY_WASTE)
            outdated = goal.target < target or goal.model is not model
            if search.line is not None or search.least_waste is None or outdated:
                break
        if search.line is not None:
            offer(goal, search.line)
            step = 2 * step + 1 + target // 200 if width < _BOLD_WIDTH else 0
        elif step:
            step //= 4
        elif question == goal.question:
            backward, width = not backward, min(width * growth, most)


def _in_grains(model: Model, target: int) -> tuple[Ints, int]:
    """Times and target, small enough for the kernels. Times are rounded up, so that lines hold."""
    grain = 1 + target // MOST_TIME
    times = np.minimum(-(-model.times.T.astype(np.int64) // grain), MOST_TIME)
    times = np.where(model.counts[:, None] > 0, times, MOST_TIME)
    return np.ascontiguousarray(times), target // grain
