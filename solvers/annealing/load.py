"""Each worker's load: the sums that ignore the order of its tasks, on every robot at once.

So a move is priced, with the best robot for the new tasks, from three rows. A row has a layer for
each product model, and may have one more for what the tasks are charged. Values are whole steps of
32 bits, which are the problem's ticks where those fit, and else only an estimate.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline
from ..kernels.model import Floats, Ints
from ..kernels.robot_rows import LANES, barred, empty_rows
from ..parts.tables import Tables
from ..parts.timing import Timing

_ROOM = 2**29  # steps, for the largest load


class Load(NamedTuple):
    rows: Ints  # [task, layer and robot], padded; a last row of zeros stands for no task
    sums: Ints  # the same by worker; a robot that is out of the question is barred
    robots: int
    width: int  # of a layer
    shares: Floats  # of the models
    every: bool  # whether the slowest model sets the pace, and not their mean
    step: float  # in ticks


class Change(NamedTuple):
    """What a move does to one worker."""

    worker: int
    added: int  # a task, or one past the last for none
    removed: int
    overhead: float  # in steps: the least of its setups and its margin that stays
    busy: bool  # whether it then has tasks


class Work(NamedTuple):
    """What a worker's price depends on, in steps."""

    robot: int  # -1 for whichever is the fastest
    time: float
    mean: float
    end: float
    charge: float
    busy: bool


def task_rows(timing: Timing, charges: Floats | None, whole: bool) -> tuple[Ints, float]:
    """The rows of finite times and of `charges[task, robot]`, and their step."""
    layers = timing.times if charges is None else np.dstack([timing.times, charges])
    tasks, robots, depth = layers.shape
    largest = float(layers.sum(axis=0).max() + 2 * layers.max())
    step = 1.0 if whole and largest < _ROOM else largest / _ROOM or 1.0
    rows = empty_rows(tasks + 1, depth * -(-robots // LANES) * LANES, np.int32)
    rows[:] = 0
    rows[:tasks].reshape(tasks, depth, -1)[:, :, :robots] = np.rint(layers / step).swapaxes(1, 2)
    return rows, step


def new_load(tables: Tables, allowed: Ints, rows: Ints, step: float) -> Load:
    """Of workers that have no task yet, and are `allowed` robots by [station, side, robot]."""
    width, workers = -(-tables.robots // LANES) * LANES, len(allowed) * tables.crew
    sums = empty_rows(workers, rows.shape[1], np.int32)
    sums[:] = barred(np.int32)
    sums.reshape(workers, -1, width)[:, :, : tables.robots] *= ~allowed.reshape(workers, 1, -1)
    return Load(rows, sums, tables.robots, width, tables.timing.shares, tables.timing.every, step)


@inline
def has_layers(load: Load) -> bool:
    return load.rows.shape[1] > load.width


@inline
def cell_after(load: Load, change: Change, cell: int) -> float:
    cell_, rows = np.uint64(cell), load.rows
    plus, minus = rows[np.uint64(change.added), cell_], rows[np.uint64(change.removed), cell_]
    return float(load.sums[np.uint64(change.worker), cell_] + plus - minus)


@inline
def work_on(load: Load, change: Change, robot: int) -> Work:
    """A worker's work after a change, if it were to have a robot and never to wait."""
    time = mean = cell_after(load, change, robot) + change.overhead
    charge, models = 0.0, len(load.shares)
    if has_layers(load):
        mean *= load.shares[0]
        for model in range(1, models):
            own = cell_after(load, change, model * load.width + robot) + change.overhead
            time, mean = max(time, own), mean + load.shares[model] * own
        time = time if load.every else mean
        if load.rows.shape[1] > models * load.width:
            charge = cell_after(load, change, models * load.width + robot)
    return Work(robot, time, mean, time, charge, change.busy)


@inline
def shift(load: Load, task: int, source: int, goal: int) -> None:
    """Take a task from one worker's load to another's."""
    row, less, more = load.rows[task], load.sums[source], load.sums[goal]
    for cell in range(len(row)):
        less[cell] -= row[cell]
    for cell in range(len(row)):
        more[cell] += row[cell]
