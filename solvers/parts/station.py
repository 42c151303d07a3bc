"""The one model of a station, made of its parts. It measures a draft's stations afresh."""

import math
from typing import NamedTuple

from ..kernels.jit import inline, merged, routine
from ..kernels.model import Floats, Graph, Ints
from ..kernels.parts import violations
from ..problems.measures import TOLERANCE
from .amounts import Amounts, add_amounts, excess
from .draft import Draft, Worker, tasks_at, tasks_of
from .machines import Machines, machines_for, risk_of
from .rules import Rules, is_moved
from .schedule import schedule
from .timing import Timing, work_of

TIME, MEAN = range(2)  # the columns of `Dictation.works`


class Dictation(NamedTuple):
    """Some objectives dictate a station's robot: the fastest of those that use least energy."""

    power: Floats  # per robot: zeros if only speed counts, and empty if the robots are free
    works: Floats  # scratch: [robot, 2]
    unable: float  # the mean time from which a robot cannot do the tasks


class Parts(NamedTuple):
    graph: Graph
    timing: Timing
    rules: Rules
    amounts: Amounts
    machines: Machines
    dictation: Dictation
    no_robot: int  # the type that a worker with no task has, or -1 if it has a real one
    own_tasks: Ints  # scratch


@merged
def measure_station(draft: Draft, parts: Parts, station: int) -> None:
    """With the robots and machines that its workers have, unless the problem asks for others."""
    count_clashes(draft, parts, station)
    for index in range(station * draft.crew, (station + 1) * draft.crew):
        tasks, worker = tasks_of(draft, station, index, parts.own_tasks), draft.workers[index]
        dictate_robot(parts, station, worker, tasks)
        measure_work(parts, station, worker, tasks, draft.amounts[index])
        fewest = machines_for(worker.time, parts.machines.build_rate)
        equip(parts.machines, worker, max(worker.machines, fewest))
    if draft.crew > 1:
        schedule(draft, parts.graph, parts.timing, station)


@inline
def count_clashes(draft: Draft, parts: Parts, station: int) -> None:
    """All that a station's tasks break, whichever robots do them, and how many have moved."""
    shared = violations(parts.rules.of_station, tasks_at(draft, station), station) / draft.crew
    for index in range(station * draft.crew, (station + 1) * draft.crew):
        tasks, worker = tasks_of(draft, station, index, parts.own_tasks), draft.workers[index]
        worker.tasks, worker.moved = len(tasks), 0
        for slot in range(len(tasks) if len(parts.rules.home) else 0):
            worker.moved += is_moved(parts.rules, tasks[slot], station)
        worker.clashes = shared + violations(parts.rules.of_worker, tasks, station)


@inline
def measure_work(parts: Parts, station: int, worker: Worker, tasks: Ints, sums: Floats) -> None:
    """All that depends on a worker's robot: its times, its amounts, and what those break."""
    worker.time, worker.mean, worker.overhead = work_of(parts.timing, tasks, worker.robot)
    worker.end = worker.time
    for column in range(len(sums)):
        sums[column] = 0.0
    add_amounts(parts.amounts, tasks, worker.robot, sums)
    allowed = parts.rules.allowed[station, worker.side, worker.robot]
    worker.excess = excess(parts.amounts, sums) + (not allowed)


@inline
def is_sound(worker: Worker, ceiling: float) -> bool:
    """Whether a measured worker ends in time, and breaks no rule."""
    return worker.end <= ceiling and worker.clashes + worker.excess == 0


@inline
def equip(machines: Machines, worker: Worker, built: int) -> None:
    worker.machines = built
    worker.risk = risk_of(machines, worker.robot, worker.time, built) if worker.tasks else 0.0


@inline
def dictate_robot(parts: Parts, station: int, worker: Worker, tasks: Ints) -> bool:
    """Give a worker the robot that it must have, and say whether there is such a one."""
    dictation = parts.dictation
    if not len(tasks) and parts.no_robot >= 0:
        worker.robot = parts.no_robot
        return True
    for robot in range(len(dictation.power)):
        time, mean, _ = work_of(parts.timing, tasks, robot)
        barred = 0.0 if parts.rules.allowed[station, worker.side, robot] else math.inf
        dictation.works[robot, TIME], dictation.works[robot, MEAN] = time + barred, mean + barred
    if len(dictation.power):
        worker.robot = dictated_robot(dictation, worker.robot)
    return len(dictation.power) > 0


@routine
def dictated_robot(dictation: Dictation, own: int) -> int:
    """From the `works` of all robots. Of several that will do, a station keeps its own."""
    power, works, least = dictation.power, dictation.works, math.inf
    for robot in range(len(power)):
        if works[robot, MEAN] < dictation.unable:
            least = min(least, power[robot] * works[robot, MEAN])
    chosen, fastest = own, math.inf
    for robot in range(len(power)):
        time, mean = works[robot, TIME] * (1 - TOLERANCE / 2 * (robot == own)), works[robot, MEAN]
        frugal = mean < dictation.unable and power[robot] * mean <= least * (1 + TOLERANCE)
        if (frugal or least == math.inf) and (time < fastest or (time == fastest and robot == own)):
            chosen, fastest = robot, time
    return chosen


@inline
def displacement(draft: Draft, rules: Rules, task: int) -> int:
    """How far a task is from where the rules want it."""
    station = draft.worker[task] // draft.crew
    return violations(rules.of_task, task, station) + rules.together.distance(draft, task)


@inline
def is_on_its_side(draft: Draft, rules: Rules, task: int) -> bool:
    return rules.side[task] < 0 or rules.side[task] == draft.worker[task] % draft.crew
