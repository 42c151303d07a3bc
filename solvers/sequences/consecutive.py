"""The consecutive procedure over the parts, for any layout and rules.

Each station takes the next tasks of the sequence until one is too much for every robot. A task
that a rule keeps from the station is passed over, and so are its successors.

A worker's weight is its time, or what it adds to a measure. Either it has a limit, the least that
a bisection finds; or it is a fee, and each station stops where it gets the most work for that.
"""

import math
from typing import NamedTuple

from ..greedy.filling import AFTER, BEFORE, Filling, clear_station, put_in, rewind, take_out
from ..kernels.jit import inline, kernel, merged, routine, wide
from ..kernels.model import Floats, Ints
from ..kernels.parts import violations
from ..kernels.tally import Tally
from ..parts.draft import Worker, tasks_at, tasks_of
from ..parts.machines import machines_for
from ..parts.measures import Measures, count_in
from ..parts.rules import members_of
from ..parts.schedule import schedule
from ..parts.station import Parts, count_clashes, dictate_robot, equip, is_sound, measure_work
from .operators import ZERO
from .robot_cuts import FREE

TIME = -1  # in place of the measure that weighs
_PLACED, _BARRED, _TOO_MUCH = range(3)  # what becomes of a task
_URGENT, _ENTERING, _RETURNING = range(3)  # the sweeps over the sequence
_HASTES = (1.0, 1.25, 2.0, 50.0)  # powers of a station's work, against its fee
_FIRST_RISE, _LAST_RISE = 1.25, 100.0  # factors on a limit that fails; then it is lifted
_PRECISION = 1 / 1024  # of the bisection
_PATIENCE = 3  # tasks that are too much, which a station passes over for each further worker
_ANY = 2**31  # units at a station


class Order(NamedTuple):
    """A sequence, and how to cut it."""

    tasks: Ints
    stations: int  # at most
    robots: Ints  # per worker, or FREE
    spares: Ints  # per worker: its machines beyond the fewest, as far as there is room
    measures: Measures
    weight: int  # the index of a measure, or TIME
    is_fee: bool
    floor: float  # no line has a lighter heaviest worker
    grain: float  # weights are multiples of this; 0 if none is known
    ceiling: float  # on a station's time
    work: Floats  # each task's least
    has_deadlines: bool  # whether some task cannot wait for the last station


@kernel
def cut(filling: Filling, parts: Parts, order: Order) -> tuple[int, int]:
    """Leave a sequence's line in the draft. Returns its stations, and the tasks left over.

    A setting is a limit on the weight, or for a fee a haste. The best is tried again at the end.
    """
    low, high, best, fewest, rise = order.floor, math.inf, math.nan, len(order.tasks), _FIRST_RISE
    setting, turn, settled = _HASTES[0] if order.is_fee else low * rise, 0, False
    while True:
        stations, left, weight = _fill_line(filling, parts, order, setting)
        if not left and weight < high:
            best, high = setting, weight
        turn, fewest, tried = turn + 1, min(fewest, left), setting
        if order.is_fee:
            settled |= turn == len(_HASTES)
            setting = _HASTES[turn % len(_HASTES)]
        elif high < math.inf:
            low = setting if left else low
            settled |= high - low <= max(order.grain, _PRECISION * high, _PRECISION**4)
            setting = (low + high) / 2
        else:
            settled |= setting >= (order.ceiling if order.weight == TIME else math.inf)
            low, rise = setting, rise * rise
            setting = setting * rise if rise < _LAST_RISE else math.inf
        if settled and (fewest or best == tried):
            return stations, fewest or _finish(filling, parts, order, stations, high)
        setting = best if settled else setting


@merged
def _fill_line(
    filling: Filling, parts: Parts, order: Order, setting: float
) -> tuple[int, int, float]:
    """Returns the stations used, the tasks left over, and the fees or the heaviest weight."""
    draft, left, weight, head = filling.draft, len(order.tasks), 0.0, ZERO
    limit = math.inf if order.is_fee else setting
    rewind(filling, parts.graph, ZERO)
    for station in range(order.stations):
        units = wide(_ANY)
        while head < len(order.tasks) and draft.position[order.tasks[head]] >= 0:
            head += 1
        while True:  # under a fee, once more to stop at the best number of units
            best = _fill_station(filling, parts, order, station, head, limit, setting, units)
            if best < 0 or units < _ANY or station == order.stations - 1:
                break
            clear_station(filling, parts.graph, station)
            units = best
        for index in range(station * draft.crew, (station + 1) * draft.crew):
            worker = draft.workers[index]
            if worker.robot >= 0:
                filling.spare[worker.robot] -= worker.machines
                weight = weight + worker.price if order.is_fee else max(weight, worker.price)
        left -= draft.size[station]
        if not left and filling.may_end_early:
            return station + 1, left, weight
    return order.stations, left, weight


@merged
def _fill_station(
    filling: Filling,
    parts: Parts,
    order: Order,
    station: int,
    head: int,
    limit: float,
    haste: float,
    most: int,
) -> int:
    """With at `most` so many units, from the sequence's `head` on.

    Returns how many give the most work for their fee, or -1 if no fewer than it took do.
    """
    draft, size = filling.draft, len(order.tasks)
    crew = draft.workers[station * draft.crew : (station + 1) * draft.crew]
    for worker in crew:
        worker.robot, worker.end, worker.price = FREE, 0.0, 0.0
    draft.size[station] = units = best = 0
    sweep, merit = _URGENT if order.has_deadlines else _ENTERING, 0.0
    while sweep <= _ENTERING + filling.u_line:
        before, barred, patience = units, False, _PATIENCE * (draft.crew - 1)
        for step in range(size - head):
            task = wide(order.tasks[size - 1 - step if sweep == _RETURNING else head + step])
            if patience < 0 or units == most:
                break
            if not _is_next(filling, task, station, sweep):
                continue
            outcome = _place_unit(filling, parts, order, station, task, limit)
            units, barred = units + (outcome == _PLACED), barred or outcome == _BARRED
            patience -= outcome == _TOO_MUCH and sweep != _URGENT
            if outcome == _PLACED and order.is_fee:
                new = _merit(filling, order, station, haste)
                if new >= merit or sweep == _URGENT:
                    merit, best = new, units
        # A unit that was barred may have waited for a task that came after it.
        sweep += not (barred and units > before and patience >= 0)
    return best if order.is_fee and best < units else -1


@inline
def _is_next(filling: Filling, task: int, station: int, sweep: int) -> bool:
    """Whether a sweep tries a task's unit. One of several tasks is tried at each of them."""
    if filling.draft.position[task] >= 0:
        return False
    if sweep == _URGENT:
        return filling.domains.latest[task] <= station
    waits = filling.waiting[task, AFTER if sweep == _RETURNING else BEFORE]
    return not waits or len(members_of(filling.units, task)) > 1


@inline
def _merit(filling: Filling, order: Order, station: int, haste: float) -> float:
    draft, work, fee = filling.draft, 1e-300, 1e-300
    for task in tasks_at(draft, station):
        work += order.work[task]
    for worker in draft.workers[station * draft.crew : (station + 1) * draft.crew]:
        fee += worker.price
    return haste * math.log(work) - math.log(fee)


@merged
def _place_unit(
    filling: Filling, parts: Parts, order: Order, station: int, task: int, limit: float
) -> int:
    """Tasks that must share a station go in together or not at all."""
    draft, members, first = (
        filling.draft,
        members_of(filling.units, task),
        station * filling.draft.crew,
    )
    # The spare station keeps the workers as they were.
    _copy_crew(draft.workers, first, draft.stations * draft.crew, draft.crew)
    placed, outcome = 0, _BARRED
    for step in range(len(members) * (1 + filling.u_line)):  # on a U, forwards and then backwards
        member = wide(members[step if step < len(members) else len(members) - 1 - step])
        if draft.position[member] < 0:
            outcome = _place(filling, parts, order, station, member, limit)
            placed += outcome == _PLACED
        if placed == len(members):
            return _PLACED
        if outcome == _TOO_MUCH:
            break
    for member in members:
        if draft.position[member] >= 0:
            take_out(filling, parts.graph, station, wide(member))
    _copy_crew(draft.workers, draft.stations * draft.crew, first, draft.crew)
    return _TOO_MUCH if outcome == _TOO_MUCH else _BARRED


@inline
def _copy_crew(workers: Ints, source: int, target: int, crew: int) -> None:
    for offset in range(crew):
        workers[target + offset] = workers[source + offset]


@merged
def _place(
    filling: Filling, parts: Parts, order: Order, station: int, task: int, limit: float
) -> int:
    """With the worker that it must have, or else with the first one free that it fits."""
    draft, entering = filling.draft, not filling.waiting[task, BEFORE]
    ready = entering or (filling.u_line and not filling.waiting[task, AFTER])
    if not ready or violations(parts.rules.of_task, task, station):
        return _BARRED
    if draft.size[station] + 1 == draft.tasks.shape[1]:
        return _TOO_MUCH
    first, side, outcome = station * draft.crew, wide(filling.side[task]), _BARRED
    for mate in members_of(parts.rules.together, task):
        side = draft.worker[mate] - first if draft.position[mate] >= 0 else side
    soonest = _first_worker(filling, order, station)
    for turn in range(draft.crew if side < 0 else 1):
        index = first + ((soonest + turn) % draft.crew if side < 0 else side)
        position = station if entering else 2 * draft.stations - 1 - station
        put_in(filling, parts.graph, task, position, index)
        count_clashes(draft, parts, station)
        if not draft.workers[index].clashes:
            enough = draft.workers[index].price if order.is_fee else limit
            if _staff(filling, parts, order, index, limit, enough):
                return _PLACED
            outcome = _TOO_MUCH
        take_out(filling, parts.graph, station, task)
    return outcome


@inline
def _first_worker(filling: Filling, order: Order, station: int) -> int:
    """The one that is free soonest. Under a fee, one that is paid for comes first."""
    draft, chosen, least = filling.draft, 0, math.inf
    for offset in range(draft.crew):
        worker = draft.workers[station * draft.crew + offset]
        free = math.inf if order.is_fee and worker.robot < 0 else worker.end
        if free < least:
            chosen, least = offset, free
    return chosen


@routine
def _staff(
    filling: Filling, parts: Parts, order: Order, index: int, limit: float, enough: float
) -> bool:
    """Give a worker its lightest robot within the limits, and say whether there is one.

    It keeps its own if that weighs no more than `enough`. The weight becomes its `price`.
    """
    draft, station, loads = filling.draft, index // filling.draft.crew, filling.loads
    worker, tasks = draft.workers[index], tasks_of(draft, station, index, parts.own_tasks)
    own, built, given = worker.robot, worker.machines, wide(order.robots[index])
    if given >= 0 and _spare(filling, index, given) <= 0:
        given = FREE
    if len(tasks) and len(parts.dictation.power):
        worker.robot = max(own, 0)
        dictate_robot(parts, station, worker, tasks)
        given = worker.robot
    ceiling = min(order.ceiling, limit) if order.weight == TIME else order.ceiling
    chosen, least, robot = own if given < 0 else given, math.inf, FREE
    for turn in range(len(loads) + 2):  # its own, the others, and again the best
        if turn == 1:
            _sum_loads(filling, tasks, given < 0)
        robot = turn - 1 if 0 < turn <= len(loads) else chosen
        if robot < 0 or (0 < turn <= len(loads) and loads[robot] > ceiling):
            continue
        worker.robot = robot
        weight = _weigh(filling, parts, order, index, tasks, ceiling)
        if weight < math.inf and weight <= limit and (weight < least or turn > len(loads)):
            chosen, least = robot, weight
            if turn > len(loads) or (turn == 0 and (weight <= enough or given >= 0)):
                worker.price = weight
                return True
    worker.robot, worker.machines = own, built
    return False


@inline
def _sum_loads(filling: Filling, tasks: Ints, free: bool) -> None:
    """A bound on the time of the tasks on each robot that is `free` to take them."""
    for robot in range(len(filling.loads)):
        filling.loads[robot] = 0.0 if free else math.inf
    for task in tasks:
        for robot in range(len(filling.loads)):
            filling.loads[robot] += filling.means[task, robot] * (1 - _PRECISION**4)


@inline
def _spare(filling: Filling, index: int, robot: int) -> int:
    """The machines of a type that closed stations and the rest of its crew leave a worker."""
    draft, spare = filling.draft, wide(filling.spare[robot])
    first = index - index % draft.crew
    for other in range(first, first + draft.crew):
        spare -= other != index and draft.workers[other].robot == robot
    return spare


@merged
def _weigh(
    filling: Filling, parts: Parts, order: Order, index: int, tasks: Ints, ceiling: float
) -> float:
    """Measure a worker with the robot that it has. Its weight is infinite if that will not do."""
    draft, station = filling.draft, index // filling.draft.crew
    worker, sums = draft.workers[index], draft.amounts[index]
    measure_work(parts, station, worker, tasks, sums)
    fewest = machines_for(worker.time, parts.machines.build_rate)
    if not is_sound(worker, ceiling) or fewest > _spare(filling, index, worker.robot):
        return math.inf
    if draft.crew > 1:
        schedule(draft, parts.graph, parts.timing, station)
    slowest = 0.0
    for other in draft.workers[station * draft.crew : (station + 1) * draft.crew]:
        slowest = max(slowest, other.end)
    weight = slowest
    if order.weight != TIME:
        equip(parts.machines, worker, min(fewest + order.spares[index], parts.machines.most))
        weight = count_in(
            order.measures, order.weight, Tally(0, worker.time, 0.0, 0.0), worker, sums
        ).total
    worker.machines = fewest
    return weight if slowest <= ceiling else math.inf


@merged
def _finish(filling: Filling, parts: Parts, order: Order, stations: int, heaviest: float) -> int:
    """Give each worker its lightest robot and its spares. Returns how many get no robot."""
    draft, spare, unstaffed = filling.draft, filling.spare, 0
    limit = math.inf if order.is_fee else heaviest
    for station in range(stations):
        crew = draft.workers[station * draft.crew : (station + 1) * draft.crew]
        count_clashes(draft, parts, station)
        for worker in crew:
            spare[max(worker.robot, 0)] += worker.machines * (worker.robot >= 0)
        for offset, worker in enumerate(crew):
            if worker.tasks:
                _staff(filling, parts, order, station * draft.crew + offset, limit, -1.0)
        for worker in crew:
            spare[max(worker.robot, 0)] -= worker.machines * (worker.robot >= 0)
        for task in tasks_at(draft, station):
            draft.position[task] -= (
                2 * (draft.stations - stations) * (draft.position[task] > station)
            )
    for index in range(stations * draft.crew):
        worker = draft.workers[index]
        if worker.tasks:
            room = min(parts.machines.most - worker.machines, spare[worker.robot])
            worker.machines += min(room, order.spares[index])
            spare[worker.robot] -= min(room, order.spares[index])
        else:
            unstaffed += not _staff_idle(filling, parts, order, index, worker)
    return unstaffed


@inline
def _staff_idle(filling: Filling, parts: Parts, order: Order, index: int, worker: Worker) -> bool:
    """A worker with no task gets the robot given, or the one that is cheapest to leave idle."""
    worker.robot, worker.machines, least = parts.no_robot, 1, math.inf
    allowed, given = parts.rules.allowed[index // filling.draft.crew], order.robots[index]
    for robot in range(len(filling.spare) if parts.no_robot < 0 else 0):
        rate = order.measures.idle_rate[max(order.weight, 0), robot]
        wanted = given < 0 or robot == given or filling.spare[given] <= 0
        if wanted and filling.spare[robot] > 0 and allowed[worker.side, robot] and rate < least:
            worker.robot, least = robot, rate
    filling.spare[worker.robot] -= worker.robot >= 0
    return worker.robot >= 0
