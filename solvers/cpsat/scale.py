"""Times as CP-SAT's integers. What does not fit is rounded down, so that bounds still hold."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..problems.problem import Problem
from ..problems.ticks import common_unit, decimal_unit, has_plain_unit, ticks_of

Floats = NDArray[Any]
Ints = NDArray[np.int64]

MOST = 2**30  # in any variable; beyond 32 bits, OR-Tools 9.15 proves false optima
SAFE_SUM = 2**29  # of coefficients; presolve adds several such sums in 32 bits
_SMALL_TICKS, _SMALL_PRICE = 2**28, 2**22


def is_small(problem: Problem) -> bool:
    """Whether it has no rules, and its own ticks fit in 32 bits, outliers, prices and all."""
    if problem.features or not has_plain_unit(problem.instance):
        return False
    ticks, price = ticks_of(problem.instance), 1
    if problem.objective in ("energy", "cost"):
        price = int(in_units(tick_rates(problem, ticks.tick), _SMALL_PRICE)[0].max())
    return ticks.cannot < _SMALL_TICKS and ticks.cannot * price < SAFE_SUM


def tick_rates(problem: Problem, tick: float) -> Floats:
    """For each robot, the price of a tick of work, and of a tick of the cycle."""
    energy = problem.objective == "energy"
    standby = problem.settings.standby if energy else 0.0
    rates = np.array(problem.energy_rates if energy else problem.cost_rates) * tick
    wages = 0.0 if energy else np.array(problem.wage_rates) * tick
    return np.array([(1 - standby) * rates, standby * rates + wages])


def in_units(prices: Floats, most: float = MOST) -> tuple[Floats, float]:
    """Prices as multiples of a unit, up to `most` and whole if they can be; and that unit."""
    finest, values = float(prices.max()) / most or 1.0, np.unique(prices[prices > 0])
    if unit := len(values) and common_unit(values, finest):
        return np.rint(prices / unit), unit
    return prices / finest, finest


def floored(values: Floats) -> Ints:
    return np.floor(values).astype(np.int64)


def model_times(problem: Problem) -> Floats:
    """`[model, task, robot]`; a line without models has one."""
    instance = problem.instance
    return instance.models.times if instance.models else instance.times[None]


def setup_tables(problem: Problem) -> Floats | None:
    """`[onward or return, robot, task, task]`, tool changes included; one robot may be all."""
    instance, setups = problem.instance, problem.instance.setups
    if setups is None:
        return None
    tools = np.array(instance.tools or [""] * len(instance.tasks))
    changes = (tools[:, None] != tools)[None] * (setups.tool_change or 0.0)
    onward = changes if setups.forward is None else setups.forward + changes
    back = onward if setups.back is None else setups.back + changes
    return np.array(np.broadcast_arrays(onward, back))


class TimeScale:
    """Counts in `tick`s, up to the `limit` that stands for a station of `ceiling` time.

    `weights` pairs models with the factors by which their times and setups will be multiplied.
    """

    def __init__(self, problem: Problem, weights: list[tuple[int, float]], ceiling: float) -> None:
        self._problem, self.exact, self._ceiling = problem, True, math.inf
        if is_small(problem):
            ticks = ticks_of(problem.instance)
            self.tick, self.limit = ticks.tick, ticks.within(ceiling)
            return
        times, tables = model_times(problem), setup_tables(problem)
        times = np.where(np.isfinite(times), times, 0.0)
        setups = np.zeros(1) if tables is None else tables
        with np.errstate(over="ignore"):
            longest = times.max(axis=(0, 2)).sum() + setups.max() * times.shape[1]
        self._ceiling = ceiling = min(ceiling, float(longest), 1e300) * (1 + 1e-10)
        parts = [weight * np.append(times[model], setups) for model, weight in weights]
        values = np.unique(np.concatenate(parts))
        values = values[(values > 0) & (values <= ceiling)]
        finest = ceiling / MOST or 1.0
        unit = common_unit(values, finest) or decimal_unit(values, finest) if len(values) else None
        self.exact, self.tick = unit is not None, unit or finest
        self.limit = math.floor(ceiling / self.tick)

    def within(self, time: float) -> int:
        """The most ticks that fit in a time."""
        return math.floor(min(time * (1 + 1e-10) / self.tick, self.limit))

    def count(self, times: Floats) -> Ints:
        """In ticks; one over the limit for all that is beyond it."""
        with np.errstate(over="ignore"):
            ticks = np.where(times > self._ceiling, np.inf, times / self.tick)
        ticks = np.minimum(ticks, self.limit + 1)
        return floored(np.rint(ticks) if self.exact else ticks)

    def prices(self) -> tuple[Floats, float, int]:
        """`tick_rates` in a unit, that unit, and the ticks that must be priced as one.

        A variable can only be multiplied by a whole price, so the two share the precision.
        """
        rates = tick_rates(self._problem, self.tick)
        if is_small(self._problem):
            prices, unit = in_units(rates, _SMALL_PRICE)
            return np.floor(prices * (1 + 1e-11)), unit, 1
        prices, unit = in_units(rates, MOST / (self.limit + 1))
        return prices, unit, 1 + self.limit // math.isqrt(MOST) if (prices % 1).any() else 1
