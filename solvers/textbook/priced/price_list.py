"""What tasks and robots are worth to a search, and so what a partial line has wasted.

With fixed prices, a load wastes what its price falls short of its robot's limit. With `aptitude`,
the tasks are priced anew for each choice of robot, by a soft minimum of their times on the robots
that it leaves. The waste is then the price of the tasks left, and the limits of the robots used.
"""

from typing import NamedTuple

import numpy as np

from ...bounds.load_pricing import MOST_PRICE
from ...kernels.jit import inline, routine
from ...kernels.model import Floats, Ints, Model
from .levels import WASTE, has


class PriceList(NamedTuple):
    times: Ints  # [robot, task], up to `MOST_TIME`
    least: Ints  # [task], its time on its fastest robot
    target: int
    robots: Ints  # those that there are any of
    units: Ints  # a scarce robot r has the bits from units[r] to units[r + 1]
    limits: Ints  # [robot]
    prices: Ints  # [task]; scratch if there are aptitudes
    aptitude: Floats  # [robot, task], 1 / its price squared, were that robot the only one; or empty
    supply: Floats  # scratch: the sum of aptitudes over the robots left; infinite for a task done


def new_price_list(
    model: Model, times: Ints, target: int, prices: Ints, limits: Ints, aptitude: Floats | None
) -> PriceList:
    scarce = np.where(model.counts < model.stations, model.counts, 0)
    return PriceList(
        times,
        times.min(axis=0),
        target,
        np.flatnonzero(model.counts),
        len(prices) + np.concatenate([[0], scarce.cumsum()]),
        limits,
        prices,
        np.ascontiguousarray(np.zeros((0, 0)) if aptitude is None else aptitude, dtype=np.float32),
        np.zeros(len(prices), dtype=np.float32),
    )


@inline
def is_free(costs: PriceList, state: Ints, robot: int) -> bool:
    end = costs.units[robot + 1]
    return costs.units[robot] == end or not has(state, end - 1)


@inline
def next_unit(costs: PriceList, state: Ints, robot: int) -> int:
    """The bit that using a free robot sets; -1 if it is not scarce."""
    for unit in range(costs.units[robot], costs.units[robot + 1]):
        if not has(state, unit):
            return unit
    return -1


@routine
def take_stock(costs: PriceList, state: Ints) -> int:
    """Get ready to price a state's next loads. Returns the waste that they all start from."""
    if not len(costs.aptitude):
        return state[WASTE]
    supply, used = costs.supply, 0
    for task in range(len(supply)):
        supply[task] = np.inf if has(state, task) else 0
    for robot in costs.robots:
        for unit in range(costs.units[robot], costs.units[robot + 1]):
            used += costs.limits[robot] * has(state, unit)
        if is_free(costs, state, robot):
            aptitude = costs.aptitude[robot]
            for task in range(len(supply)):
                supply[task] += aptitude[task]
    return used


@routine
def price_for(costs: PriceList, state: Ints, robot: int) -> int:
    """Set the prices for a robot's load. Returns what an empty load would add to the waste."""
    total = costs.limits[robot]
    if len(costs.aptitude):
        aptitude, supply, prices = costs.aptitude[robot], costs.supply, costs.prices
        gone = np.float32(next_unit(costs, state, robot) + 1 == costs.units[robot + 1])
        for task in range(len(prices)):
            left = max(supply[task] - gone * aptitude[task], np.float32(MOST_PRICE**-2.0))
            prices[task] = np.int32(np.float32(1) / np.sqrt(left))
            total += prices[task]
    return total
