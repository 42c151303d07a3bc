"""A problem as the kernels read it."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...datasets.model.instance import Instance
from ..problems.problem import Problem
from ..problems.ticks import ticks_for

# Elements are typed Any because compiled code mixes them freely with Python's int and float.
Ints = NDArray[Any]
Floats = NDArray[Any]

CYCLE_TIME, ENERGY, COST, EFFICIENCY, EFFICIENCY_ENERGY, TAKT_SMOOTHNESS, SMOOTHNESS = range(7)
CODES = {
    "cycle_time": CYCLE_TIME,
    "stations": CYCLE_TIME,  # searched as a cycle time to meet with ever fewer stations
    "energy": ENERGY,
    "cost": COST,
    "efficiency": EFFICIENCY,
    "efficiency_energy": EFFICIENCY_ENERGY,
    "takt_smoothness": TAKT_SMOOTHNESS,
    "smoothness": SMOOTHNESS,
}


class Graph(NamedTuple):
    """Precedence, in int32. A task's predecessors are `preds[pred_start[t]:pred_start[t + 1]]`."""

    pred_start: Ints
    preds: Ints
    succ_start: Ints
    succs: Ints
    order: Ints  # a workable order of all tasks


class Model(NamedTuple):
    """Times are whole ticks, int32 or int64 (see `ticks`). Kernels never write to a model."""

    times: Ints  # [task, robot]; one task's times on all robots are contiguous
    graph: Graph
    stations: int
    u_line: bool
    objective: int  # one of CODES; for a front, its first measure
    limit: int  # the most ticks that a station may take; always below `cannot`
    cannot: int  # the time of a task that a robot cannot do
    tick: float
    energy_rate: Floats  # per robot and tick; zeros where the instance has no data
    cost_rate: Floats
    counts: Ints  # how many stations each robot may serve
    standby: float
    b1: float
    b2: float


@lru_cache(maxsize=16)
def model_of(problem: Problem) -> Model:
    """The model of a problem. Vary it with `_replace`."""
    instance, settings = problem.instance, problem.settings
    ticks, none = ticks_for(problem), [0.0] * len(instance.robots)
    counts = instance.counts if problem.limited else None
    return Model(
        times=ticks.times,
        graph=graph_of(instance),
        stations=problem.stations,
        u_line=problem.shape.return_leg,
        objective=CODES[problem.objectives[0]],
        limit=ticks.within(problem.max_cycle_time),
        cannot=ticks.cannot,
        tick=ticks.tick,
        energy_rate=np.array(problem.energy_rates or none) * ticks.tick,
        cost_rate=np.array(problem.cost_rates or none) * ticks.tick,
        counts=np.array(
            [min(count, problem.stations) for count in counts or [problem.stations] * len(none)],
            dtype=np.int32,
        ),
        standby=settings.standby,
        b1=settings.b1,
        b2=settings.b2,
    )


@lru_cache(maxsize=16)
def graph_of(instance: Instance) -> Graph:
    """The precedence graph of an instance."""
    size = len(instance.tasks)
    before, after = np.array(instance.arcs, dtype=np.int32).reshape(-1, 2).T
    order = np.array(instance.order, dtype=np.int32)
    return Graph(*_grouped(size, after, before), *_grouped(size, before, after), order)


def _grouped(size: int, keys: Ints, values: Ints) -> tuple[Ints, Ints]:
    start = np.zeros(size + 1, dtype=np.int32)
    start[1:] = np.bincount(keys, minlength=size).cumsum()
    return start, np.ascontiguousarray(values[np.argsort(keys, kind="stable")])


def typical_task(model: Model) -> float:
    """The mean of the tasks' least times, in ticks."""
    return max(1.0, float(model.times.min(axis=1).mean()))
