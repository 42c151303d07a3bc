"""The kernel: each station takes the ready tasks that fit, in the order of their priorities.

Tasks that must share a station go in together or not at all. A task not yet placed is at -1.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel, merged, wide
from ..kernels.model import Floats, Graph, Ints
from ..kernels.parts import violations
from ..kernels.rng import Rng, uniform
from ..parts.domains import Domains
from ..parts.draft import Draft, tasks_at, tasks_of
from ..parts.machines import machines_for
from ..parts.rules import Groups, members_of
from ..parts.schedule import schedule
from ..parts.station import Parts, count_clashes, is_sound, measure_work
from ..parts.tables import Tables
from ..problems.line import Assignment

BEFORE, AFTER = range(2)  # the columns of `Filling.waiting`
_URGENT, _SAMPLED, _ALL, _RETURNING = range(4)  # the sweeps over the tasks
_PASSED_OVER = 0.3  # the share of the tasks that a sample leaves for later
_PATIENCE = 300  # tasks in a row that do not fit, after which a station is taken to be full
_MOST_SLOTS = 20_000_000  # in the lists of all stations


class Filling(NamedTuple):
    """A line in the making."""

    draft: Draft
    units: Groups
    domains: Domains
    side: Ints  # that of each task's group
    u_line: bool
    may_end_early: bool  # whether the line may have fewer stations
    means: Floats  # [task, robot]
    counts: Ints
    dislike: Floats  # a factor on each robot's time, when one is chosen
    waiting: Ints  # [task, 2]: its neighbours that are not placed
    spare: Ints  # per robot, after the closed stations
    loads: Floats  # scratch, per robot
    robots: Ints  # scratch, per worker


def new_filling(tables: Tables) -> Filling:
    workers, first = tables.stations * tables.crew, np.zeros(tables.tasks, dtype=np.int32)
    room = min(tables.tasks, _MOST_SLOTS // tables.stations)
    spread = np.arange(tables.tasks) % workers
    draft = tables.draft(Assignment(spread, np.zeros(workers, dtype=np.int32)), room)
    np.maximum.at(first, tables.domains.group, tables.parts.rules.side + 1)
    return Filling(
        *(draft, tables.units, tables.domains, first[tables.domains.group] - 1, tables.u_line),
        *(
            tables.problem.stations_may_be_fewer,
            tables.means,
            tables.counts,
            np.ones(tables.robots),
        ),
        waiting=np.zeros((tables.tasks, 2), dtype=np.int32),
        spare=tables.counts.copy(),
        loads=np.zeros(tables.robots),
        robots=np.zeros(tables.crew, dtype=np.int64),
    )


class Priorities(NamedTuple):
    """How the stations choose."""

    sequence: Ints  # the tasks by when they are due, which is a workable order
    due: Floats  # in stations
    horizon: float  # the stations that a task can wait, at which it has a quarter of the urgency
    limit: float
    samples: int  # of each station's tasks, of which it keeps the most urgent
    rng: Rng


@kernel
def fill(
    filling: Filling, parts: Parts, priorities: Priorities, first: int, allowance: int
) -> tuple[int, bool, int]:
    """Keep the stations before `first`, and fill the others until the allowance is spent.

    It returns the next station to fill, whether the one before that has failed, and the effort.
    """
    draft, rng, effort = filling.draft, priorities.rng, len(priorities.sequence) // 4
    rewind(filling, parts.graph, first)
    for station in range(first, draft.stations):
        chosen, most = rng[0], -1.0
        for sample in range(priorities.samples + 1):  # the last makes the best one again
            rng[0] = seed = chosen if sample == priorities.samples else rng[0]
            if sample:
                clear_station(filling, parts.graph, station)
            effort += _fill_station(filling, parts, priorities, station)
            urgency = _urgency(draft, priorities, station)
            chosen, most = seed if urgency > most else chosen, max(most, urgency)
        failed, whole = not _close(filling, parts, station), True
        for task in range(len(draft.position)):
            last = min(filling.domains.latest[task], draft.stations - 1)
            failed |= draft.position[task] < 0 and last <= station
            whole &= draft.position[task] >= 0
        if whole and filling.may_end_early and not failed:
            for later in range(station + 1, draft.stations):
                draft.size[later] = 0
            break
        if failed or effort >= allowance:
            return station + 1, failed, effort
    return draft.stations, False, effort


@inline
def _urgency(draft: Draft, priorities: Priorities, station: int) -> float:
    urgency = 0.0
    for task in tasks_at(draft, station):
        urgency += 1 / (1 + max(0.0, priorities.due[task] - station) / priorities.horizon) ** 2
    return urgency


@inline
def clear_station(filling: Filling, graph: Graph, station: int) -> None:
    for task in tasks_at(filling.draft, station):
        filling.draft.position[task] = -1
        _tell_neighbours(filling, graph, task, 1)


@merged
def rewind(filling: Filling, graph: Graph, first: int) -> None:
    draft = filling.draft
    for task in range(len(draft.position)):
        filling.waiting[task, BEFORE] = graph.pred_start[task + 1] - graph.pred_start[task]
        filling.waiting[task, AFTER] = graph.succ_start[task + 1] - graph.succ_start[task]
    for task in range(len(draft.position)):
        if draft.position[task] >= 0 and draft.worker[task] < first * draft.crew:
            _tell_neighbours(filling, graph, task, -1)
        else:
            draft.position[task] = -1
    for robot in range(len(filling.spare)):
        filling.spare[robot] = filling.counts[robot]
    for worker in draft.workers[: first * draft.crew]:
        filling.spare[worker.robot] -= worker.machines


@inline
def _tell_neighbours(filling: Filling, graph: Graph, task: int, change: int) -> None:
    for after in graph.succs[graph.succ_start[task] : graph.succ_start[task + 1]]:
        filling.waiting[after, BEFORE] += change
    for before in graph.preds[graph.pred_start[task] : graph.pred_start[task + 1]]:
        filling.waiting[before, AFTER] += change


@merged
def _fill_station(filling: Filling, parts: Parts, priorities: Priorities, station: int) -> int:
    """It sweeps over the tasks that can wait no longer, over a sample of the others, over them
    all, and over those of the return leg. The first few decide its zone and tools.
    """
    draft, sequence, effort = filling.draft, priorities.sequence, len(priorities.sequence) // 8
    draft.size[station] = 0
    for worker in draft.workers[station * draft.crew : (station + 1) * draft.crew]:
        worker.robot, worker.end, worker.time, worker.tasks = -1, 0.0, 0.0, 0
    for sweep in range(_RETURNING + filling.u_line):
        failures = _PATIENCE if sweep == _SAMPLED and not priorities.samples else 0
        for step in range(len(sequence)):
            task = wide(sequence[len(sequence) - 1 - step if sweep == _RETURNING else step])
            if failures >= _PATIENCE:
                break
            if draft.position[task] >= 0 or filling.waiting[task, wide(sweep == _RETURNING)]:
                continue
            if sweep == _URGENT and filling.domains.latest[task] > station:
                continue
            if sweep == _SAMPLED and uniform(priorities.rng) < _PASSED_OVER:
                continue
            placed = _place_unit(filling, parts, priorities.limit, station, task)
            failures, effort = 0 if placed else failures + 1, effort + 1 + draft.size[station] // 4
    return effort


@merged
def _place_unit(filling: Filling, parts: Parts, limit: float, station: int, task: int) -> bool:
    draft, members = filling.draft, members_of(filling.units, task)
    crew = draft.workers[station * draft.crew : (station + 1) * draft.crew]
    for offset, worker in enumerate(crew):
        filling.robots[offset] = worker.robot
    placed = 0
    for step in range(len(members) * (1 + filling.u_line)):  # on a U, forwards and then backwards
        member = members[step if step < len(members) else len(members) - 1 - step]
        if draft.position[member] < 0 and _place(filling, parts, limit, station, member):
            placed += 1
        elif not filling.u_line:
            break
    if placed < len(members):
        for member in members:
            if draft.position[member] >= 0:
                take_out(filling, parts.graph, station, member)
        for offset, worker in enumerate(crew):
            worker.robot = filling.robots[offset]
    return placed == len(members)


@merged
def _place(filling: Filling, parts: Parts, limit: float, station: int, task: int) -> bool:
    """With the worker that it must have, or else with the first one free that it fits."""
    draft, entering = filling.draft, not filling.waiting[task, BEFORE]
    ready = entering or (filling.u_line and not filling.waiting[task, AFTER])
    if not ready or filling.domains.earliest[task] > station:
        return False
    if (
        violations(parts.rules.of_task, task, station)
        or draft.size[station] + 1 == draft.tasks.shape[1]
    ):
        return False
    first, side, soonest = station * draft.crew, filling.side[task], 0
    for mate in members_of(parts.rules.together, task):
        side = draft.worker[mate] - first if draft.position[mate] >= 0 else side
    for offset in range(draft.crew):
        if draft.workers[first + offset].end < draft.workers[first + soonest].end:
            soonest = offset
    for turn in range(draft.crew if side < 0 else 1):
        offset = (soonest + turn) % draft.crew if side < 0 else side
        position = station if entering else 2 * draft.stations - 1 - station
        put_in(filling, parts.graph, task, position, first + offset)
        if _fits(filling, parts, limit, station, offset):
            return True
        take_out(filling, parts.graph, station, task)
    return False


@inline
def put_in(filling: Filling, graph: Graph, task: int, position: int, worker: int) -> None:
    """After the entry leg, and before the return leg."""
    draft, station = filling.draft, worker // filling.draft.crew
    tasks, slot = draft.tasks[station], draft.size[station]
    while slot and draft.position[tasks[slot - 1]] != station:
        tasks[slot], slot = tasks[slot - 1], slot - 1
    tasks[slot], draft.position[task], draft.worker[task] = task, position, worker
    draft.size[station] += 1
    _tell_neighbours(filling, graph, task, -1)


@inline
def take_out(filling: Filling, graph: Graph, station: int, task: int) -> None:
    draft, size = filling.draft, 0
    for other in tasks_at(draft, station):
        draft.tasks[station, size] = other
        size += other != task
    draft.size[station], draft.position[task] = size, -1
    _tell_neighbours(filling, graph, task, 1)


@merged
def _fits(filling: Filling, parts: Parts, limit: float, station: int, offset: int) -> bool:
    """Whether the station keeps the rules and the limit with some robot for one of its workers."""
    draft, first, loads = filling.draft, station * filling.draft.crew, filling.loads
    crew = draft.workers[first : first + draft.crew]
    worker, own = crew[offset], crew[offset].robot
    count_clashes(draft, parts, station)
    if worker.clashes:
        return False
    tasks = tasks_of(draft, station, first + offset, parts.own_tasks)
    for robot in range(len(loads)):
        loads[robot] = 0.0 if parts.rules.allowed[station, offset, robot] else math.inf
    for task in tasks:
        for robot in range(len(loads)):
            loads[robot] += filling.means[task, robot]
    worker.robot = -1
    for _ in range(len(loads)):
        robot = _next_robot(filling, loads, limit, crew)
        if robot < 0:
            break
        worker.robot, loads[robot] = robot, math.inf
        measure_work(parts, station, worker, tasks, draft.amounts[first + offset])
        worker.machines = machines_for(worker.time, parts.machines.build_rate)
        if draft.crew > 1:
            schedule(draft, parts.graph, parts.timing, station)
        sound = worker.machines <= filling.spare[robot] and is_sound(worker, limit)
        for other in crew:
            sound &= other.end <= limit
        if sound:
            return True
        worker.robot = -1
    worker.robot = own
    return False


@inline
def _next_robot(filling: Filling, loads: Floats, limit: float, crew: Ints) -> int:
    """The one with the least load of those that are left; -1 if none is within the limit."""
    chosen, least = -1, math.inf
    for robot in range(len(loads)):
        spare = filling.spare[robot]
        for worker in crew:
            spare -= worker.robot == robot
        if spare > 0 and loads[robot] <= limit and loads[robot] * filling.dislike[robot] < least:
            chosen, least = robot, loads[robot] * filling.dislike[robot]
    return chosen


@merged
def _close(filling: Filling, parts: Parts, station: int) -> bool:
    """Count the station's machines. It fails if no robot is left for a worker with no task."""
    draft, spare = filling.draft, filling.spare
    crew = draft.workers[station * draft.crew : (station + 1) * draft.crew]
    for offset, worker in enumerate(crew):
        tasks = tasks_of(draft, station, station * draft.crew + offset, parts.own_tasks)
        if worker.robot >= 0:
            measure_work(
                parts, station, worker, tasks, draft.amounts[station * draft.crew + offset]
            )
            worker.machines = machines_for(worker.time, parts.machines.build_rate)
            spare[worker.robot] -= worker.machines
    for worker in crew:
        if worker.robot < 0:
            worker.robot, worker.machines, most = parts.no_robot, 1, 0
            for robot in range(len(spare) if parts.no_robot < 0 else 0):
                if parts.rules.allowed[station, worker.side, robot] and spare[robot] > most:
                    worker.robot, most = robot, spare[robot]
            if worker.robot < 0:
                return False
            spare[worker.robot] -= 1
    return True
