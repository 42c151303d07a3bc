"""From a finished state back to its line. States hold no parents, so each is looked up."""

import numpy as np

from ...kernels.jit import kernel
from ...kernels.model import Graph, Ints, Model
from ...problems.line import Assignment
from .states import Net, lowest_bit


def retrace(net: Net, history: list[Ints], last: Ints) -> tuple[Ints, Ints]:
    """Each task's station and each station's robot, from the finished sets that opened each."""
    station_of = np.zeros(len(net.work), dtype=np.int32)
    robot = np.zeros(len(history), dtype=np.int32)
    load = np.zeros(net.robots, dtype=np.int64)
    for station in reversed(range(len(history))):
        row, robot[station] = _parent(net, history[station], last, load, station_of, station)
        last = history[station][row]
    return station_of, robot


def as_line(
    model: Model, station_of: Ints, robot: Ints, stations: int, backward: bool
) -> Assignment:
    """The line, filled up to `stations` with empty ones."""
    if backward:
        station_of, robot = len(robot) - 1 - station_of, robot[::-1]
    left = model.counts - np.bincount(robot, minlength=len(model.counts))
    spare = np.repeat(np.arange(len(left)), np.maximum(0, left))
    robot = np.concatenate([robot, spare[: stations - len(robot)]]).astype(np.int32)
    position = station_of.copy()
    if model.u_line:
        _choose_legs(model.graph, position, stations)
    return Assignment(position, robot)


@kernel
def _parent(
    net: Net, sets: Ints, child: Ints, load: Ints, station_of: Ints, station: int
) -> tuple[int, int]:
    """A set within `child` whose rest is one station's load: its row, and the best robot."""
    for row in range(len(sets) - 1, -1, -1):
        inside = True
        for word in range(net.words):
            inside &= sets[row, word] & ~child[word] == 0
        if not inside:
            continue
        best = -1
        for robot in range(net.robots):
            load[robot] = 0
        for word in range(net.words):
            rest = child[word] & ~sets[row, word]
            while rest:
                bit = 64 * word + lowest_bit(rest)
                rest &= rest - 1
                if bit >= len(net.work):
                    best = 0
                    while net.units[best + 1] <= bit:
                        best += 1
                    continue
                # A wrong guess does no harm: its tasks belong to this or an earlier station.
                station_of[bit] = station
                for robot in range(net.robots):
                    load[robot] += net.times[bit, robot]
        if best < 0:
            best = 0
            for robot in range(net.robots):
                best = robot if load[robot] < load[best] else best
        if load[best] <= net.target:
            return row, best
    return -1, -1


@kernel
def _choose_legs(graph: Graph, position: Ints, stations: int) -> None:
    """Turn stations into positions: the entry leg wherever the predecessors allow it."""
    for task in graph.order:
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            if position[graph.preds[arc]] > position[task]:
                position[task] = 2 * stations - 1 - position[task]
                break
