"""The price of a worker, whose sum annealing minimises. Prices are times, in steps of the load.

A worker pays for its time, which steers each task to a robot that suits it, and for its overload,
the time beyond a pivot. Both have a weight that rises while the worker is slow, like a Lagrange
multiplier: that pushes work along the line and away from bottlenecks.

Each kind of price has three methods. `work_after` gives a worker's work after a change, on the
robot given or else on the best. `price_of` prices it, and `machines_on` counts its machines.
"""

from typing import Any, NamedTuple

from ..kernels.jit import inline
from ..kernels.model import Floats, Ints
from ..kernels.parts import part
from ..kernels.robot_rows import least
from ..parts.draft import Worker
from ..parts.machines import machines_for
from .cheapest_robot import cheapest_robot
from .load import Change, Load, Work, cell_after, has_layers, work_on

Price = Any  # one of the kinds below

_WAITING = 0.2  # the price of waiting for another worker, beside 1 for work
_TILT = 0.6  # how much of a machine's price is let off as its share of the load nears zero


@part
class TimePrice(NamedTuple):
    """Time alone, so that each worker takes its fastest robot. Its load has one layer."""

    pivot: float
    work: float
    overload: float
    overload_squared: float
    idle_squared: float
    leap: float  # added to any overload

    def work_after(self, load: Load, worker: Worker, change: Change, robot: int) -> Work:
        if robot < 0:
            time = float(least(load.sums, change.worker, load.rows, change.added, change.removed))
        else:
            time = cell_after(load, change, robot)
        return Work(robot, time, time, time, 0.0, True)

    def price_of(self, worker: Worker, work: Work) -> float:
        gap = work.end - self.pivot
        over, idle = max(gap, 0.0), min(gap, 0.0)
        price = self.work * worker.time_weight * work.time + self.idle_squared * idle * idle
        slope = self.overload * worker.overload_weight
        return price + (slope + self.overload_squared * over) * over + slope * self.leap * (gap > 0)


@part
class RobotPrice(NamedTuple):
    """Time, and what each robot costs. Rows are float32, and padded like those of the load."""

    time: TimePrice
    rate: Floats  # for each step of mean time
    fee: Floats
    refund: Floats  # the part of the fee that a worker with no task does not pay
    wall: float  # with dictated robots, the time of what cannot be done; else 0

    def work_after(self, load: Load, worker: Worker, change: Change, robot: int) -> Work:
        if robot < 0 and has_layers(load):
            robot = worker.robot if self.wall else _best_robot(self, load, worker, change)
        elif robot < 0:
            time, rows = self.time, load.rows
            work, over = time.work * worker.time_weight, time.overload * worker.overload_weight
            terms = time.pivot - change.overhead, work, time.idle_squared, over
            if self.wall:  # the least energy, and then the least time, whatever their price
                terms = self.wall - 1, 1e-6, 0.0, 1e6
            loads = load.sums[change.worker], rows[change.added], rows[change.removed]
            robot = cheapest_robot(loads, (self.rate, self.fee), terms)
        return work_on(load, change, robot)

    def price_of(self, worker: Worker, work: Work) -> float:
        price = self.time.price_of(worker, work) + _WAITING * (work.end - work.time)
        if self.wall:
            return price
        price += self.fee[work.robot] + self.rate[work.robot] * work.mean + work.charge
        return price if work.busy else price - self.refund[work.robot]

    def machines_on(self, work: Work) -> int:
        return 1


@part
class MachinesPrice(NamedTuple):
    """On a parallel line: the best number of each type, by the machines that must be up."""

    time: TimePrice
    cost: Floats  # [robot, needed], with the risk that too few are up
    built: Ints  # the same
    purchase: Floats  # of one machine
    toll: Floats
    demand_rate: float  # as in `Machines`, for each step
    build_rate: float

    def work_after(self, load: Load, worker: Worker, change: Change, robot: int) -> Work:
        robot = _best_robot(self, load, worker, change) if robot < 0 else robot
        return work_on(load, change, robot)

    def price_of(self, worker: Worker, work: Work) -> float:
        """Whole machines make plateaus, which are tilted towards an emptier last machine."""
        if not work.busy:
            return 0.0
        robot, most = work.robot, self.cost.shape[1] - 1
        needed = min(machines_for(work.time, self.demand_rate), most)
        last = self.cost[robot, needed] - self.cost[robot, needed - 1]
        built, spare = self.machines_on(work), needed - work.time * self.demand_rate
        if built > self.built[robot, needed]:
            last, spare = self.purchase[robot], built - work.time * self.build_rate
        price = self.cost[robot, needed] - _TILT * last * spare * abs(spare)
        price += (built - self.built[robot, needed]) * self.purchase[robot]
        return price + built * self.toll[robot] + work.charge + self.time.price_of(worker, work)

    def machines_on(self, work: Work) -> int:
        most = self.cost.shape[1] - 1
        needed = min(machines_for(work.time, self.demand_rate), most)
        fewest = min(machines_for(work.time, self.build_rate), most)
        return max(fewest, self.built[work.robot, needed])


@inline
def _best_robot(price: Price, load: Load, worker: Worker, change: Change) -> int:
    chosen, lowest = 0, 1e300
    for robot in range(load.robots):
        own = price.price_of(worker, work_on(load, change, robot))
        chosen, lowest = robot if own < lowest else chosen, min(own, lowest)
    return chosen
