"""The thesis's exchange procedure (5.1.1 d): shift single tasks between adjacent stations."""

from collections.abc import Iterator

import numpy as np

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Ints, Model
from ..kernels.scoring import score, station_at
from ..problems.line import Assignment
from .line_decoder import best_robot
from .operators import first_successor, last_predecessor
from .session import PaperSession, Session


def improve_best_line(session: Session, rounds: int) -> None:
    """Shift tasks in the run's best textbook line, and offer the outcome of each round."""
    run = session.run
    if run.best is None or not rounds or not isinstance(session, PaperSession):
        return
    model, line = session.decoding.model, run.best.copy()
    for station_time in shift_rounds(model, line, rounds):
        run.offer(line, score(model, model.objective, station_time, line.robot))
        if session.overdue:
            break


def shift_rounds(model: Model, line: Assignment, rounds: int) -> Iterator[Ints]:
    """Change `line` in place, and yield its station times after each round that shifts a task."""
    loads = np.zeros((model.stations + 1, model.times.shape[1]), dtype=model.times.dtype)
    _sum_loads(model.times, line.position, loads)
    station_time = loads[np.arange(model.stations), line.robot].astype(np.int64)
    for _ in range(rounds):
        state = (model, line.position, line.robot, loads, station_time)
        relieved = _shift(*state, int(station_time.argmax()), True)
        filled = _shift(*state, int(station_time.argmin()), False)
        if not (relieved or filled):
            return
        yield station_time


@kernel
def _sum_loads(times: Ints, position: Ints, loads: Ints) -> None:
    """`loads[station, robot]` has a last row to spare, for trials."""
    for task in range(len(position)):
        load = loads[station_at(position[task], len(loads) - 1)]
        for robot in range(len(load)):
            load[robot] += times[task, robot]


@routine
def _add(load: Ints, times: Ints, sign: int, total: Ints) -> None:
    for robot in range(len(load)):
        total[robot] = load[robot] + sign * times[robot]


@kernel
def _shift(
    model: Model,
    position: Ints,
    robot: Ints,
    loads: Ints,
    station_time: Ints,
    station: int,
    gives: bool,
) -> bool:
    """Make the best worthwhile shift from a station to a neighbour, or to it from one."""
    stations, trial = model.stations, loads[model.stations]
    least, best_task, best_position = model.cannot, -1, -1
    for task in range(len(position)):
        source = station_at(position[task], stations)
        for target in (source - 1, source + 1):
            if not 0 <= target < stations or (source if gives else target) != station:
                continue
            place = _place_at(model, position, task, target)
            if place < 0 or station_time[target] >= station_time[source]:
                continue
            longer = 0
            for changed, sign in ((source, -1), (target, 1)):
                _add(loads[changed], model.times[task], sign, trial)
                longer = max(longer, trial[best_robot(model, trial)])
            if longer < min(least, station_time[source]):
                least, best_task, best_position = longer, task, place
    if best_task < 0:
        return False
    source, target = station_at(position[best_task], stations), station_at(best_position, stations)
    for changed, sign in ((source, -1), (target, 1)):
        _add(loads[changed], model.times[best_task], sign, loads[changed])
        robot[changed] = best_robot(model, loads[changed])
        station_time[changed] = loads[changed, robot[changed]]
    position[best_task] = best_position
    return True


@inline
def _place_at(model: Model, position: Ints, task: int, station: int) -> int:
    """A position at a station that precedence allows a task, or -1."""
    back = 2 * model.stations - 1 - station
    earliest = last_predecessor(model.graph, position, task)
    latest = first_successor(model.graph, position, task, 2 * model.stations)
    if earliest <= station <= latest:
        return station
    return back if model.u_line and earliest <= back <= latest else -1
