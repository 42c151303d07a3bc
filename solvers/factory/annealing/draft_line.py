"""A line that changes by small steps, and may break restrictions on the way. Precedence holds."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline
from ...kernels.model import Floats, Graph, Ints
from ...kernels.rng import Rng
from ...problems.line import Assignment, stations_of
from ..model.constraints import new_counters
from ..model.line_edits import along_path
from ..model.problem_tables import ProblemTables
from .starts import position_ranges

TIME, MEAN, PRICE, CLASHES = range(4)  # the columns of `DraftLine.gauge`
_MOST_SLOTS = 20_000_000


class DraftLine(NamedTuple):
    """Tables by station have two more rows, in which a move is tried out."""

    stations: int
    position: Ints
    reach: Ints  # [task, 2]: the first and last position that the fixed stations leave it
    window: Ints  # the same within what its neighbours leave it
    tasks: Ints  # [station, slot], in the order in which they are done
    size: Ints
    robot: Ints
    used: Ints  # the stations that each robot serves
    load: Floats
    gauge: Floats
    saving: Floats  # the setups on both sides of each task, and 0 for no task
    moved: Ints  # the tasks of the move that is being tried
    origin: Ints  # the position that each of those comes from, and -1 for the others
    kin: Ints  # -1 and 1 for the predecessors and successors of a task that is being placed
    counters: Ints
    rng: Rng


def new_draft(tables: ProblemTables, line: Assignment, rng: Rng) -> DraftLine:
    """A draft of a line, which must have an order."""
    stations, tasks, station = len(line.robot), tables.tasks, stations_of(line)
    size = np.bincount(station, minlength=stations + 2)
    slots = max(int(size.max()), min(tasks, _MOST_SLOTS // stations))
    order = along_path(line)
    order = order[np.argsort(station[order], kind="stable")]
    table = np.zeros((stations + 2, slots + 1), dtype=np.int32)
    table[station[order], np.arange(tasks) - (size.cumsum() - size)[station[order]]] = order
    reach = position_ranges(tables, stations)
    if ((line.position < reach[:, 0]) | (line.position > reach[:, 1])).any():
        reach[:] = 0, stations * (1 + tables.u_line) - 1
    return DraftLine(
        stations=stations,
        position=line.position.astype(np.int64),
        reach=reach,
        window=np.zeros((tasks, 2), dtype=np.int64),
        tasks=table,
        size=size,
        robot=np.append(line.robot, [0, 0]).astype(np.int64),
        used=np.zeros(tables.robots, dtype=np.int64),
        load=np.zeros((stations + 2, tables.timing.times.shape[1])),
        gauge=np.zeros((stations + 2, 4)),
        saving=np.zeros(tasks + 1),
        moved=np.zeros(tasks, dtype=np.int64),
        origin=np.full(tasks, -1),
        kin=np.zeros(tasks, dtype=np.int8),
        counters=new_counters(tables.constraints),
        rng=rng,
    )


def line_on(draft: DraftLine) -> Assignment:
    stations = draft.stations
    order = np.concatenate([draft.tasks[one, : draft.size[one]] for one in range(stations)])
    return Assignment(draft.position, draft.robot[:stations], order=order).copy()


@inline
def station_at(draft: DraftLine, position: int) -> int:
    return min(position, 2 * draft.stations - 1 - position)


@inline
def free_positions(draft: DraftLine, graph: Graph, task: int) -> tuple[int, int]:
    """The first and the last position that a task's neighbours leave it."""
    earliest, latest = draft.reach[task, 0], draft.reach[task, 1]
    for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
        earliest = max(earliest, draft.position[graph.preds[arc]])
    for arc in range(graph.succ_start[task], graph.succ_start[task + 1]):
        latest = min(latest, draft.position[graph.succs[arc]])
    return earliest, latest
