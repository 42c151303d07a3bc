"""A line-design problem as the kernels read it, and what one station needs and delivers."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...datasets.model.instance import TIME_UNITS
from ..kernels.jit import inline
from ..kernels.model import Floats, Graph, Ints, graph_of
from ..problems.checker import TOLERANCE
from ..problems.problem import Problem
from ..problems.ticks import ticks_for

FRONT, INVESTMENT, AVAILABILITY = range(3)
_GOALS = {"investment": INVESTMENT, "availability": AVAILABILITY}


class Design(NamedTuple):
    """A station's load is the ticks that one machine takes for all its tasks."""

    times: Ints  # [task, machine type], int64
    graph: Graph
    stations: int  # at most
    max_machines: int
    cannot: int
    demand_rate: float  # the machines that must be up, per tick of load
    build_rate: float  # the machines that must be built; more where max_cycle_time is tighter
    price: Floats  # 1 where the objective counts machines
    up: Floats  # the availability of one machine
    goal: int


@lru_cache(maxsize=16)
def design_of(problem: Problem) -> Design:
    """The model of a problem on the parallel layout."""
    instance, ticks = problem.instance, ticks_for(problem)
    given, ones = instance.design, (1.0,) * len(instance.robots)
    hours = ticks.tick * TIME_UNITS[instance.time_unit][0] / 3600
    parts = given.demand * hours if given else ticks.tick * problem.parts_per_time
    # The tolerance keeps a demand that is met exactly from costing another machine.
    demand_rate = parts * (1 - TOLERANCE)
    limit_rate = ticks.tick / (problem.max_cycle_time or math.inf) / (1 + TOLERANCE)
    return Design(
        times=ticks.times.astype(np.int64),
        graph=graph_of(instance),
        stations=min(problem.stations, len(instance.tasks)),
        max_machines=problem.most_machines,
        cannot=ticks.cannot,
        demand_rate=demand_rate,
        build_rate=max(demand_rate, limit_rate),
        price=np.array(ones if problem.objective == "machines" else instance.price),
        up=np.array(given.availability if given else ones),
        goal=_GOALS.get(problem.objective, FRONT),
    )


@inline
def fits(design: Design, load: int) -> bool:
    """Whether a station can hold enough machines for a load."""
    return load < design.cannot and load * design.build_rate <= design.max_machines


@inline
def needed(design: Design, load: int) -> int:
    """The machines that must be up to meet the demand."""
    return max(1, math.ceil(load * design.demand_rate))


@inline
def fewest(design: Design, load: int) -> int:
    """The machines that must be built."""
    return max(1, math.ceil(load * design.build_rate))


def requirement(problem: Problem) -> str:
    """What decides the number of machines, in words."""
    design, given = design_of(problem), problem.instance.design
    if given is None or design.build_rate > design.demand_rate:
        return f"max_cycle_time {problem.max_cycle_time:g}"
    return f"the demand of {given.demand:g} parts an hour"


def no_split(problem: Problem) -> str:
    """The reason why there is no line, after a full search."""
    robots = ", with the limited robots" if problem.limited else ""
    return (
        f"no split of the tasks meets {requirement(problem)} within "
        f"{problem.stations} stations of {problem.most_machines} machines{robots}"
    )


def why_infeasible(problem: Problem) -> str | None:
    """The reason why no line meets the demand, where a glance at the data shows it."""
    design, instance = design_of(problem), problem.instance
    each = instance.times * (design.build_rate / ticks_for(problem).tick)
    machines = each.min(axis=1)
    task, most = int(machines.argmax()), design.max_machines
    if machines[task] > most:
        return (
            f"for {requirement(problem)}, task {instance.tasks[task]!r} alone needs "
            f"{np.ceil(machines[task]):g} machines of its fastest type; a station holds {most}"
        )
    if problem.limited and instance.counts:
        owned = np.minimum(instance.counts, most)
        for task in np.flatnonzero(~((each <= owned) & (owned > 0)).any(axis=1)).tolist():
            return (
                f"for {requirement(problem)}, task {instance.tasks[task]!r} needs more machines "
                "than the count of any type allows"
            )
    if machines.sum() > most * problem.stations:
        return (
            f"{requirement(problem)} needs at least {np.ceil(machines.sum()):g} machines; "
            f"the line holds {problem.stations} x {most}"
        )
    return None
