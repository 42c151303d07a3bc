"""A weighted blend of a problem's measures, and the prices by which annealing pursues it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..kernels import tally
from ..kernels.jit import kernel
from ..kernels.model import Floats, Ints
from ..parts.machines import chance_up
from ..parts.tables import Tables
from .load import Load
from .prices import MachinesPrice, Price, RobotPrice, TimePrice

_SQUARED = 0.3  # the price of an overload of one typical task, squared
_LEAP = 0.1  # of a typical task, where the loads are only an estimate
_EVEN = 0.3  # typical tasks from the pivot, at which unevenness costs as much as work
_OF_MAXIMUM = 0.3  # the charge on an amount whose highest sum counts


class Blend(NamedTuple):
    """What a round pays for at each worker, each weight beside 1 for its time."""

    work: float = 1.0
    weights: Mapping[str, float] = {}  # by the names of the measures that are sums over workers
    unevenness: float = 0.0
    cycle: float = 0.0  # above 0, the round finds its own cycle time within the target


def charges_of(tables: Tables, blend: Blend) -> Floats | None:
    """What the blend charges for each task on each robot, for its amounts; None if nothing."""
    amounts, charges = tables.parts.amounts, None
    for name, (form, column, *_) in zip(
        tables.measured, tables.measures.rows.tolist(), strict=True
    ):
        if column >= 0 and (weight := blend.weights.get(name, 0.0)):
            weight *= tables.typical * (_OF_MAXIMUM if form == tally.MAXIMUM else 1)
            own = weight * amounts.table[:, :, column] / amounts.typical[column]
            charges = own if charges is None else charges + own
    return charges


class Pricing:
    """The prices of one round, which change with its pivot, overload and tolls."""

    def __init__(self, tables: Tables, blend: Blend, load: Load, wall: float, plain: bool) -> None:
        self._tables, self._blend, self._load = tables, blend, load
        self._typical = tables.typical / load.step
        self._leap = 0.0 if plain or blend.cycle else _LEAP * self._typical
        weights = np.array([blend.weights.get(name, 0.0) for name in tables.measured])
        measures, power = tables.measures, tables.parts.dictation.power
        rates, idle = (self._relative(measures.rate, one) for one in (None, measures.idle_rate))
        # Per robot: the price of a step of work, and for each step of the cycle, of being there.
        self._rate = self._relative(power[None])[0] if len(power) else weights @ (rates - idle)
        self._waiting, self._purchase = weights @ idle, weights @ self._relative(measures.fee)
        self._rows = np.zeros((3, load.width), dtype=np.float32)
        self._rows[0, : tables.robots], self._rows[1, tables.robots :] = self._rate, 1e30
        self._wall = wall / load.step if len(power) else 0.0
        self._time_only = plain and not any(blend.weights.values())
        self._risk = blend.weights.get("availability", 0.0)
        self._steepness = 1.0  # what a station's last machine costs, over a typical one
        self._machines = self._machines_price() if tables.problem.shape.parallel_machines else None

    def price(self, pivot: float, overload: float, tolls: Floats | None) -> Price:
        """The pivot is in ticks."""
        blend, typical, pivot = self._blend, self._typical, pivot / self._load.step
        evenness = blend.unevenness / (_EVEN * typical)
        squared = _SQUARED * min(abs(blend.work), 1.0) / typical + evenness
        overload = float(overload) * self._steepness
        time = TimePrice(pivot, float(blend.work), overload, squared, evenness, self._leap)
        if self._machines:
            toll = self._machines.toll if tolls is None else tolls
            return self._machines._replace(time=time, toll=toll)
        if self._time_only and tolls is None:
            return time
        rate, fee, refund = self._rows
        robots = self._tables.robots
        refund[:robots] = self._purchase * pivot
        fee[:robots] = refund[:robots] + self._waiting * pivot + (0 if tolls is None else tolls)
        return RobotPrice(time, rate, fee, refund, self._wall)

    def of_robots(self, workers: Ints, pivot: float) -> Floats:
        """About what each of the workers would pay with each robot."""
        load, pivot = self._load, pivot / self._load.step
        layers = load.sums.reshape(len(workers), -1, load.width)[:, :, : load.robots]
        times = layers[:, : len(load.shares)].max(axis=1).astype(float)
        prices = times * (self._blend.work * workers["time_weight"][:, None] + self._rate)
        prices += (self._waiting + self._purchase) * pivot + (times - pivot).clip(min=0)
        return np.asarray(prices + layers[:, len(load.shares) :].sum(axis=1))

    def _relative(self, rates: Floats, others: Floats | None = None) -> Floats:
        """Each row, or that of the `others`, over its typical value."""
        own = rates[:, : len(self._tables.problem.instance.robots)]
        typical = [np.median(row) or row.max() or 1.0 for row in own]
        return (rates if others is None else others) / np.array(typical)[:, None]

    def _machines_price(self) -> MachinesPrice:
        """Scaled so that a typical machine costs the time that it can work."""
        machines, robots, step = self._tables.parts.machines, self._tables.robots, self._load.step
        cost, built = (
            np.zeros((robots, machines.most + 1)),
            np.zeros((robots, machines.most + 1), int),
        )
        up = machines.up if len(machines.up) else np.ones(robots)
        _choose_machines(self._purchase, up, float(self._risk), cost, built)
        marginal = float(np.median(np.diff(cost[:-1], axis=1)[:, : (machines.most + 1) // 2]))
        takt = min(1 / machines.build_rate, self._tables.longest) / step
        weight = sum(value for name, value in self._blend.weights.items() if name != "moves")
        marginal = max(marginal, 1e-9 * float(cost.max())) or 1.0
        self._steepness = max(1.0, float(np.median(cost[:-1, -1] - cost[:-1, -2])) / marginal)
        scale = weight * takt / marginal
        rates = machines.demand_rate * step, machines.build_rate * step
        time, purchase = TimePrice(*[0.0] * 6), self._purchase * scale
        return MachinesPrice(time, cost * scale, built, purchase, np.zeros(robots), *rates)


@kernel
def _choose_machines(purchase: Floats, up: Floats, risk: float, cost: Floats, built: Ints) -> None:
    """For each type and number that must be up, how many to build, and what that costs."""
    for robot in range(len(cost)):
        for needed in range(1, cost.shape[1]):
            cost[robot, needed] = math.inf
            for count in range(needed, cost.shape[1]):
                chance = max(chance_up(up[robot], needed, count), 1e-30)
                own = count * purchase[robot] - risk * math.log(chance)
                if own >= cost[robot, needed]:  # it is convex in the number built
                    break
                cost[robot, needed], built[robot, needed] = own, count
