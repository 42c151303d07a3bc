"""A two-sided problem as its kernels read it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..bounds.two_sided import bounds_of
from ..kernels.model import Floats, Graph, Ints, graph_of
from ..problems.problem import Problem

NO_ROBOT = -1  # at a workstation with no task, until `staffed` gives it one


class SidedTables(NamedTuple):
    """Times are ticks. Kernels never write to it."""

    times: Ints  # [task, robot], int64; a robot that is not owned can do nothing
    least: Ints  # of each task
    side: Ints  # LEFT, RIGHT or EITHER; a task may go on side s unless this is 1 - s
    graph: Graph
    counts: Ints  # how many workstations each robot may serve
    rate: Floats  # kJ per robot and tick; zeros unless energy is the objective
    standby: float
    limited: bool


@lru_cache(maxsize=16)
def tables_of(problem: Problem) -> SidedTables:
    bounds = bounds_of(problem)
    ticks, counts = bounds.ticks, bounds.counts.astype(np.int64)
    times = np.where(counts > 0, ticks.times, ticks.cannot).astype(np.int64)
    rates = problem.energy_rates if problem.objective == "energy" else None
    rate = np.array(rates or [0.0] * len(counts)) * ticks.tick
    graph, standby = graph_of(problem.instance), float(problem.settings.standby)
    return SidedTables(
        times, bounds.least, bounds.side, graph, counts, rate, standby, problem.limited
    )


def staffed(tables: SidedTables, robot: Ints, stations: int) -> Ints:
    """Robots for so many stations: those given, and the most frugal that are left."""
    full = np.full(2 * stations, NO_ROBOT, dtype=np.int64)
    full[: len(robot)] = robot[: len(full)]
    vacant = np.flatnonzero(full == NO_ROBOT)
    spare = tables.counts - np.bincount(full[full != NO_ROBOT], minlength=len(tables.counts))
    for kind in tables.rate.argsort(kind="stable"):
        full[vacant[: spare[kind]]], vacant = kind, vacant[spare[kind] :]
    return full


def energy_of(tables: SidedTables, position: Ints, robot: Ints, cycle: int) -> float:
    """A waiting robot is on standby."""
    own = robot[position]
    working = (tables.rate[own] * tables.times[np.arange(len(own)), own]).sum()
    return float((1 - tables.standby) * working + tables.standby * tables.rate[robot].sum() * cycle)
