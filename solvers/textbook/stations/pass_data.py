"""Builds what a pass of the station-by-station search reads and works in."""

from functools import lru_cache

import numpy as np

from ....datasets.model.graph import followers
from ...bounds.bin_packing import sixths
from ...kernels.model import Floats, Graph, Ints, Model, typical_task
from ...kernels.robot_rows import barred, empty_rows, padded_times
from ...problems.problem import Problem
from ...problems.ticks import ticks_for
from .expansion import BUCKETS, ROW_BITS
from .states import DONE, STATION_PRICE, Layer, Net
from .station_loads import PRICED, Workspace

_CANDIDATES_PER_STATE = 12
_MOST_TASKS_FOR_DOMINANCE = 400  # finding the pairs is quadratic


def new_net(
    problem: Problem, model: Model, target: int, backward: bool, prices: Floats | None = None
) -> Net:
    """`prices` are in proportion to what each task is expected to take; by default, its least."""
    tasks, robots = model.times.shape
    graph, work = model.graph, model.times.min(axis=1).astype(np.int64)
    if backward:
        graph = Graph(
            graph.succ_start, graph.succs, graph.pred_start, graph.preds, graph.order[::-1].copy()
        )
    units = np.zeros(0, dtype=np.int64)
    if problem.limited:
        units = tasks + np.concatenate([[0], np.minimum(model.counts, model.stations).cumsum()])
    bits = int(units[-1]) if problem.limited else tasks
    # All prices add up to the line's capacity, unless it has far more than the tasks can use.
    line_price = STATION_PRICE * min(model.stations, 1.5 * float(work.sum()) / max(1, target))
    shares = work if prices is None else prices
    packing = sixths(work, target)
    plain = model.u_line or problem.limited or tasks > _MOST_TASKS_FOR_DOMINANCE
    easier = _no_pairs(tasks) if plain else _dominated(problem, backward)
    return Net(
        times=padded_times(np.minimum(model.times, target + 1)),
        robots=robots,
        barred=barred(model.times.dtype),
        graph=graph,
        u_line=model.u_line,
        target=target,
        words=-(-bits // 64),
        keys=_keys(bits),
        work=work,
        sixths=packing if packing.any() else packing[:0],
        price=(shares * (line_price / (float(shares.sum()) or 1.0))).astype(np.int64),
        tick_price=STATION_PRICE / max(1, target),
        caution=0.5,
        regret=int(3 * typical_task(model)),
        ranking=_ranking(problem) if problem.limited else np.zeros((0, 0), np.uint16),
        units=units,
        easier_start=easier[0],
        easier=easier[1],
    )


def first_state(net: Net) -> Ints:
    """The one seed of the first station: nothing is finished."""
    ready = np.zeros(64 * net.words, dtype=bool)
    ready[: len(net.work)] = np.diff(net.graph.pred_start) == 0
    if net.u_line:
        ready[: len(net.work)] |= np.diff(net.graph.succ_start) == 0
    state = np.zeros((1, DONE + 2 * net.words), dtype=np.int64)
    state[0, DONE + net.words :] = np.packbits(ready, bitorder="little").view("<i8")
    return state


def new_workspace(net: Net, width: int, ranked: bool) -> Workspace:
    """Room for `width` states a layer. Memory that a pass never reaches is never touched."""
    columns, rows = DONE + 2 * net.words, 2 * width if ranked else width

    def layer() -> Layer:
        return Layer(
            state=np.empty((rows, columns), dtype=np.int64),
            load=empty_rows(rows, net.robots, net.times.dtype),
            table=np.empty(4 * rows + 8, dtype=np.int32),
            fill=np.zeros(2, dtype=np.int64),
        )

    candidates = _CANDIDATES_PER_STATE * width + 5 * len(net.work)
    return Workspace(
        layers=(layer(), layer()),
        width=width,
        ranked=ranked,
        candidates=np.empty(candidates, dtype=np.int64),
        ordered=np.empty(candidates if ranked else 0, dtype=np.int64),
        buckets=np.empty(BUCKETS + 1, dtype=np.int64),
        closed=np.empty((rows + net.robots, columns), dtype=np.int64),
        appraisal=np.empty((net.robots + 1, 3), dtype=np.int64),
        at=np.zeros(PRICED + 1, dtype=np.int64),
    )


def width_within(net: Net, memory: float, ranked: bool, stations: int) -> int:
    """The widest workspace that fits in `memory` bytes, with `stations` sets of seeds kept."""
    state = 8 * (DONE + 2 * net.words)
    layers = 2 * (state + net.times[0].nbytes + 16)
    each = (layers + 2 * state + 8 * _CANDIDATES_PER_STATE) * (2 if ranked else 1)
    return max(1, min(int(memory / (each + stations * 8 * net.words)), 2 ** (ROW_BITS - 1) - 1))


@lru_cache(maxsize=16)
def _keys(bits: int) -> Ints:
    keys = np.random.PCG64(0).random_raw(bits + 1).view(np.int64)
    keys[-1] = 0
    return keys


@lru_cache(maxsize=16)
def _ranking(problem: Problem) -> Ints:
    return ticks_for(problem).times.argsort(axis=1, kind="stable").astype(np.uint16, order="C")


def _no_pairs(tasks: int) -> tuple[Ints, Ints]:
    return np.zeros(tasks + 1, dtype=np.int64), np.zeros(0, dtype=np.int64)


@lru_cache(maxsize=16)
def _dominated(problem: Problem, backward: bool) -> tuple[Ints, Ints]:
    """For each task, those that take no longer on any robot and hold up no other followers."""
    instance, times = problem.instance, ticks_for(problem).times
    arcs = [arc[::-1] for arc in instance.arcs] if backward else instance.arcs
    after = followers(len(times), arcs)
    totals = times.sum(axis=1).tolist()
    start, easier = [0], []
    for task, row in enumerate(times):
        for other in np.flatnonzero((times <= row).all(axis=1)).tolist():
            twin = totals[other] == totals[task] and after[other] == after[task]
            covered = not after[other] & ~after[task] and not after[task] >> other & 1
            if covered and not (twin and other <= task):
                easier.append(other)
        start.append(len(easier))
    return np.array(start, dtype=np.int64), np.array(easier, dtype=np.int64)
