"""Price lists for the beam over whole loads.

Both charge more for a task that many others wait for. So the tasks that can go anywhere are saved
for the last stations, which have the least choice.
"""

import numpy as np

from ...bounds.load_prices import LoadPrices
from ...bounds.load_pricing import MOST_PRICE
from ...kernels.model import Floats, Ints, Model
from .price_list import PriceList, new_price_list

_STATION = MOST_PRICE // 16  # the price of an average robot
_MARKUP = 1.3  # all tasks cost so much more than all robots
_URGENCY = 3.0  # how much dearer a task is that all others wait for


def by_duals(
    duals: LoadPrices,
    model: Model,
    times: Ints,
    target: int,
    waiting: Floats,
    rng: np.random.Generator,
) -> PriceList:
    """The bound's prices, in a random blend with the least times."""
    least, prices = times.min(axis=0), duals.prices
    blend, urgency = rng.uniform(0, 0.4), rng.uniform(0.05, 0.4)
    shares = (1 - blend) * prices / (prices.sum() or 1) + blend * least / (least.sum() or 1)
    shares *= 1 + urgency * waiting ** rng.uniform(0.5, 1)
    whole = (shares * (_STATION * model.stations / (shares.sum() or 1))).astype(np.int64)
    limits = np.full(len(times), _STATION)
    return new_price_list(model, times, target, whole.clip(max=MOST_PRICE), limits, None)


def by_robots_left(
    model: Model, times: Ints, target: int, waiting: Floats, rng: np.random.Generator
) -> PriceList:
    """Prices that follow the limited robots that each partial line leaves."""
    shares = times / max(1, target) + 1e-3
    affinity = (times <= target) / shares**2
    worth = _robot_worth(model, shares, affinity)
    urgency = (1 + _URGENCY * np.sqrt(waiting)) * rng.uniform(0.95, 1.05, len(waiting))
    aptitude = affinity / (worth[:, None] * urgency) ** 2
    supply = aptitude.sum(axis=0)
    total = (1 / np.sqrt(supply[supply > 0])).sum() or 1.0
    aptitude *= (total / (_MARKUP * _STATION * model.stations)) ** 2
    limits = (worth * _STATION).astype(np.int64)
    return new_price_list(model, times, target, np.zeros_like(times[0]), limits, aptitude)


def _robot_worth(model: Model, shares: Floats, affinity: Floats) -> Floats:
    """Weights on the robots' times under which each would get its share of the work."""
    worth, counts = np.ones(len(shares)), model.counts
    for _ in range(12):
        liking = affinity / worth[:, None] ** 2
        work = (liking / (liking.sum(axis=0) + 1e-30) * shares).sum(axis=1) + 1e-3
        worth *= (work / counts.clip(1) / (work.sum() / model.stations)) ** 0.35
        used = np.sort(np.repeat(worth, counts))[-model.stations :]
        worth = (worth.clip(used[0]) / used.mean()).clip(0.05, 8)
    return worth
