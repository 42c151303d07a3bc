"""A line as the annealer holds it, fitted to the question that it is to answer."""

from typing import NamedTuple

import numpy as np

from ...kernels.model import Floats, Ints
from ...kernels.rng import Rng
from ...kernels.robot_rows import barred, empty_rows, padded_times
from ...problems.line import Assignment
from ..sided_tables import SidedTables, staffed
from .goal import Goal, Limits


class Timetable(NamedTuple):
    """A line under change. The task one past the last stands for none, and takes no time."""

    rng: Rng
    times: Ints  # as `padded_times`
    position: Ints
    items: Ints  # [station, step]
    size: Ints  # per station
    robot: Ints  # per workstation, like the next five
    load: Ints  # [workstation, robot], padded
    end: Ints
    fine: Ints  # added to the end of one that should stay empty, if it does not
    work_weight: Floats
    late_weight: Floats
    spare: Ints  # per robot
    slot: Ints  # per task, scratch, like the next
    finish: Ints
    trial: Ints  # two rows like those of `items`
    best_position: Ints
    best_robot: Ints
    best_order: Ints


def new_timetable(
    goal: Goal, start: Assignment, question: Limits, rng: Rng, random: np.random.RandomState
) -> Timetable:
    """Light workstations, by some luck, are the ones that should stay empty."""
    tables, ticks, stations = goal.tables, goal.bounds.ticks, question.stations
    position, robot = _fitted(tables, start, stations)
    size, places, order = len(position), 2 * stations, np.asarray(start.order)
    work = np.bincount(position, tables.least, places) * random.uniform(1, 2, places)
    closed = np.sort(np.argsort(work, kind="stable")[: places - question.workstations])
    for place in closed:
        _clear(tables, position, order, place, stations)
    # Any time over the target rules a line out, and a lower wall is easier to walk through.
    wall = min(ticks.cannot, question.cycle + 1 + int(tables.least.mean()))
    times = padded_times(tables.times.clip(max=wall).astype(ticks.times.dtype))
    load = empty_rows(places, len(tables.counts), times.dtype)
    load[:], load[:, len(tables.counts) :] = 0, barred(times.dtype)
    np.add.at(load, position, times[:size])
    sizes = np.bincount(position // 2, minlength=stations)
    room = min(size, max(sizes.max(), 8 * size // stations + 64)) + 1
    items = np.zeros((stations, room), np.int32)
    items[np.arange(room) < sizes[:, None]] = order[np.argsort(position[order] // 2, kind="stable")]
    spare = tables.counts - np.bincount(robot, minlength=len(tables.counts))
    return Timetable(
        rng=rng,
        times=times,
        position=np.append(position, 0),
        items=items,
        size=sizes,
        robot=robot,
        load=load,
        end=np.minimum(load[np.arange(places), robot], wall).astype(np.int64),
        fine=np.isin(np.arange(places), closed) * (question.cycle + 1),
        work_weight=np.ones(places),
        late_weight=np.ones(places),
        spare=spare if tables.limited else np.full_like(spare, 2**62),
        slot=np.zeros(size, np.int64),
        finish=np.zeros(size, np.int64),
        trial=np.zeros((2, room), np.int32),
        best_position=np.zeros(size, np.int32),
        best_robot=robot.copy(),
        best_order=np.zeros(size, np.int32),
    )


def _fitted(tables: SidedTables, line: Assignment, stations: int) -> tuple[Ints, Ints]:
    """Positions and robots. A line with too many stations is cut anew, into equal work."""
    position, robot = np.array(line.position, np.int64), line.robot
    if len(robot) > 2 * stations:
        order = np.asarray(line.order)
        order = order[np.argsort(position[order] // 2, kind="stable")]
        work = tables.least[order] + 1.0
        station = ((work.cumsum() - work / 2) / work.sum() * stations).astype(np.int64)
        position[order] = 2 * station.clip(max=stations - 1) + position[order] % 2
        nearest = ((np.arange(stations) + 0.5) * len(robot) / 2 / stations).astype(np.int64)
        robot = robot.reshape(-1, 2)[nearest].ravel()
    return position, staffed(tables, robot, stations)


def _clear(tables: SidedTables, position: Ints, order: Ints, place: int, stations: int) -> None:
    """Move the tasks that need a workstation's side to a neighbour, with all that may pin them.

    No single move could do it where the other side has a predecessor and a successor.
    """
    step = 1 if place // 2 + 1 < stations else -1
    tasks = order[position[order] // 2 == place // 2][::step]
    bound = np.flatnonzero(tables.side[tasks] == place % 2)
    if len(bound) and stations > 1:
        position[tasks[bound[0] :]] += 2 * step
