"""How many like machines a parallel station needs, and the risk that too few of them are up."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline
from ..kernels.model import Floats
from ..problems.measures import TOLERANCE
from ..problems.problem import Problem


class Machines(NamedTuple):
    """On other layouts the rates are 0, so that each worker is one machine."""

    most: int  # at one station
    demand_rate: float  # the machines that must be up, for each tick of a station's time
    build_rate: float  # the machines that must be built; more where max_cycle_time is tighter
    up: Floats  # the availability of one machine of each type; empty unless it is a measure


def machines_of(problem: Problem, robots: int, tick: float) -> Machines:
    if not problem.shape.parallel_machines:
        return Machines(1, 0.0, 0.0, np.zeros(0))
    design, up = problem.instance.design, np.zeros(0)
    if design and "availability" in problem.objectives:
        up = np.array([*design.availability, 1.0][:robots])
    # The tolerance keeps a demand that is met exactly from costing another machine.
    demand_rate = tick * problem.parts_per_time * (1 - TOLERANCE)
    limit_rate = tick / (problem.max_cycle_time or math.inf) / (1 + TOLERANCE)
    return Machines(problem.most_machines, demand_rate, max(demand_rate, limit_rate), up)


@inline
def machines_for(time: float, rate: float) -> int:
    return max(1, math.ceil(min(time * rate, 1e9)))


@inline
def risk_of(machines: Machines, robot: int, time: float, built: int) -> float:
    """Minus the log of a station's availability; 0 where that does not count."""
    if not len(machines.up):
        return 0.0
    needed = min(machines_for(time, machines.demand_rate), built)
    return -math.log(max(chance_up(machines.up[robot], needed, built), 1e-300))


@inline
def chance_up(up: float, wanted: int, built: int) -> float:
    """The chance that at least `wanted` of `built` independent machines are up.

    Each term is the chance that the last wanted machine is found after so many failed ones.
    """
    term = total = up**wanted
    for failed in range(built - wanted):
        term *= (1.0 - up) * (wanted + failed) / (failed + 1)
        total += term
    return total
