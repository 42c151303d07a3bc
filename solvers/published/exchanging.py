"""Levitin's exchange procedure (2.3.3): swap pairs of tasks to relieve the most loaded station."""

import numpy as np

from ..kernels.jit import inline, kernel
from ..kernels.model import Graph, Ints, Model
from ..kernels.scoring import station_at
from .sequences import first_successor, last_predecessor


@kernel
def exchange_pairs(
    model: Model, start: Ints, sequence: Ints, position: Ints, robot: Ints, station_time: Ints
) -> bool:
    """Exchange until no pair is worthwhile, and say whether any was. Robots stay.

    The sequence is cut at `start`. It stays sorted by position, but may need a repair within each.
    """
    exchanged = False
    while True:
        heaviest = np.int64(0)
        for station in range(model.stations):
            if station_time[station] > station_time[heaviest]:
                heaviest = station
        one, other = _find_pair(model, start, sequence, position, robot, station_time, heaviest)
        if one < 0:
            return exchanged
        i, j = sequence[one], sequence[other]
        for leaving, arriving in ((i, j), (j, i)):
            station = station_at(position[leaving], model.stations)
            times = model.times[:, robot[station]]
            station_time[station] += times[arriving] - times[leaving]
        sequence[one], sequence[other] = j, i
        position[i], position[j] = position[j], position[i]
        exchanged = True


@inline
def _find_pair(
    model: Model,
    start: Ints,
    sequence: Ints,
    position: Ints,
    robot: Ints,
    station_time: Ints,
    f: int | np.int64,
) -> tuple[int, int]:
    """Where in the sequence a pair meets Eq. 14 to 16, between f and the least loaded station q."""
    graph, times, last = model.graph, model.times, 2 * model.stations - 1
    one, other, lightest = -1, -1, station_time[f]
    for here in (f, last - f):
        for a in range(start[here], start[here + 1]):
            i = sequence[a]
            earliest = max(0, last_predecessor(graph, position, i))
            for there in range(earliest, first_successor(graph, position, i, last) + 1):
                q = station_at(there, model.stations)
                if station_time[q] >= lightest:
                    continue
                for b in range(start[there], start[there + 1]):
                    j = sequence[b]
                    if (
                        times[j, robot[f]] < times[i, robot[f]]
                        and station_time[q] - station_time[f]
                        < times[j, robot[q]] - times[i, robot[q]]
                        and last_predecessor(graph, position, j) <= here
                        and here <= first_successor(graph, position, j, last)
                        and not (_precedes(graph, i, j) or _precedes(graph, j, i))
                    ):
                        one, other, lightest = a, b, station_time[q]
                        break
    return one, other


@inline
def _precedes(graph: Graph, before: int, after: int) -> bool:
    found = False
    for arc in range(graph.succ_start[before], graph.succ_start[before + 1]):
        found |= graph.succs[arc] == after
    return found
