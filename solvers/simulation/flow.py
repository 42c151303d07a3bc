"""The kernel: products flow through a line.

There is no list of events. In one sweep along the line each station takes in one product and lets
one go, and each of these moments is the latest of some that are already known. A product leaves
when it is finished and there is room; and with b places before the next station, there is room
once that station has let go the product of b + 1 sweeps ago. A station of k machines keeps k - 1
products between sweeps, and lets go the one that is finished first, so products overtake.

The random numbers of a task depend only on the task and the product's number. So two lines meet
the same slow products and the same failures, wherever they do the task.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import inline, kernel
from ..kernels.rng import Rng, uniform
from .draws import exponential, task_time

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, so that compiled code need not allow for negative ones

# The columns of `State.spent`.
WORKING, DOWN, SERVICE, BLOCKED, STARVED, WAITING = range(6)
# The columns of `Plan.steps`, after the four `constants` of the task's time.
SETUP, EARLIEST = 4, 5
# The columns of `Plan.robots`.
FAILURE_RATE, MTTR, SERVICE_EVERY, SERVICE_TIME = range(4)

_PRODUCT_STRIDE = np.uint64(0x9E3779B97F4A7C15 * 65_537 % 2**64)  # so many numbers for each


class Plan(NamedTuple):
    """A line as arrays. A step is one task of one product model.

    Each `first_` array has one entry more than it has owners, so that neighbours bound a range.
    """

    first_step: Indices  # by model, then station, then leg
    steps: Floats  # [step, column]
    worker: Ints  # of each step; -1 if the model skips it, and it only hands on precedence
    key: NDArray[np.uint64]  # of each step's random numbers
    first_before: Indices  # by step, into `before`
    before: Indices  # the steps that one must wait for, at a station of several workers
    robots: Floats  # [worker, column]
    first_machine: Indices  # by station
    lag: Ints  # [station, leg]: on a paced line, how many products went in after the one there
    shares: Floats  # of the models, added up
    crew: int  # workers at each station
    distribution: int
    paced: bool
    takt: float  # a paced line moves no sooner
    allowed: Floats  # by station: a product that takes longer is late


class State(NamedTuple):
    """A line in motion. A machine is one copy of a station with all its workers."""

    seed: Rng
    rng: Rng
    products: Ints  # one number: how many have gone in
    turn: Indices  # by station: the machine that takes the next product
    held: Ints  # by machine: its product
    entered: Floats  # when that went into the line
    finished: Floats
    left: Floats  # when the last one left it
    ready: Floats  # [machine, member]: when that worker's service ends
    due: Floats  # [machine, member]: the working time until its next
    first_place: Indices  # by gap, into `room`
    place: Indices  # the oldest entry of each gap's ring
    room: Floats  # for each gap, when the station after it let go its last products
    free: Floats  # by member: when it can go on, counted from the product's arrival
    ends: Floats  # by step, likewise
    late: Ints  # by station: so many products were
    spent: Floats  # [worker, column], summed over its copies


@kernel
def advance(plan: Plan, state: State, exits: Floats) -> float:
    """Fill `exits` with the times at which the next products leave the line.

    Returns:
        The time that they were in it, unless it is paced.
    """
    stations, inside = len(state.turn), 0.0
    for count in range(len(exits)):
        product = state.products[0]
        state.products[0] += 1
        now = move = entered = 0.0
        for station in range(stations):
            machine = state.turn[station]
            arrival = max(now, state.left[machine])
            entered = entered if station else arrival
            state.held[machine], state.entered[machine] = product, entered
            if plan.crew == 1:
                time = _work_alone(plan, state, station, machine, arrival)
            else:
                time = _work_together(plan, state, station, machine, arrival)
            state.finished[machine] = arrival + time
            state.late[station] += time > plan.allowed[station]
            machine = state.turn[station] = _next_out(plan, state, station, machine)
            if plan.paced:
                move = max(move, state.finished[machine], arrival + plan.takt)
            else:
                now = _way_out(state, station, state.finished[machine])
                _let_go(plan, state, station, machine, now)
                product, entered = state.held[machine], state.entered[machine]
        if plan.paced:
            for station in range(stations):
                _let_go(plan, state, station, state.turn[station], move)
            exits[count] = move
        else:
            exits[count] = now
            inside += now - entered
    return inside


@inline
def _work_alone(plan: Plan, state: State, station: int, machine: int, arrival: float) -> float:
    """The time that a lone worker takes over its product; on a U, over one on each leg."""
    work = down = 0.0
    rate, mttr = plan.robots[station, FAILURE_RATE], plan.robots[station, MTTR]
    for leg in range(plan.lag.shape[1]):
        stream, first, end = _steps(plan, state, station, machine, leg)
        for step in range(first, end):
            time, repairs, later = _draw(plan, state.rng, stream, step, rate, mttr)
            work += time + plan.steps[step, SETUP]
            down += repairs + later
    rest, spent = arrival - state.ready[machine, 0], state.spent
    spent[station, STARVED] += max(rest, 0.0)
    spent[station, WORKING] += work
    spent[station, DOWN] += down
    state.due[machine, 0] -= work
    return max(-rest, 0.0) + work + down


@inline
def _work_together(plan: Plan, state: State, station: int, machine: int, arrival: float) -> float:
    """The time that several workers take, who wait for each other's tasks."""
    first_worker, spent, free, ends = station * plan.crew, state.spent, state.free, state.ends
    for member in range(plan.crew):
        rest = arrival - state.ready[machine, member]
        spent[first_worker + member, STARVED] += max(rest, 0.0)
        free[member] = max(-rest, 0.0)
    stream, first, end = _steps(plan, state, station, machine, 0)
    for step in range(first, end):
        ends[step], worker = plan.steps[step, EARLIEST], plan.worker[step]
        for at in range(plan.first_before[step], plan.first_before[step + 1]):
            ends[step] = max(ends[step], ends[plan.before[at]])
        if worker >= 0:
            member, robot = worker - first_worker, plan.robots[worker]
            time, repairs, later = _draw(
                plan, state.rng, stream, step, robot[FAILURE_RATE], robot[MTTR]
            )
            start, setup = max(ends[step], free[member]), plan.steps[step, SETUP]
            spent[worker, WAITING] += start - free[member]
            spent[worker, WORKING] += time + setup
            spent[worker, DOWN] += repairs + later
            state.due[machine, member] -= time + setup
            ends[step] = start + time + repairs
            free[member] = ends[step] + setup + later
    time = 0.0
    for member in range(plan.crew):
        time = max(time, free[member])
    for member in range(plan.crew):
        spent[first_worker + member, WAITING] += time - free[member]
    return time


@inline
def _steps(
    plan: Plan, state: State, station: int, machine: int, leg: int
) -> tuple[np.uint64, int, int]:
    """The random stream of the product on a leg, and the range of its model's steps there."""
    product, model = state.held[machine] - plan.lag[station, leg], 0
    stream = state.seed[0] + np.uint64(product) * _PRODUCT_STRIDE
    if len(plan.shares) > 1:
        state.rng[0] = stream
        drawn = uniform(state.rng)
        for other in range(len(plan.shares) - 1):
            model += drawn >= plan.shares[other]
    at = np.uint32((model * len(state.turn) + station) * plan.lag.shape[1] + leg)
    return stream, plan.first_step[at], plan.first_step[at + 1]


@inline
def _draw(
    plan: Plan, rng: Rng, stream: np.uint64, step: int, rate: float, mttr: float
) -> tuple[float, float, float]:
    """A task's time, that of the repairs during it, and that of those during its setup."""
    rng[0], steps = stream + plan.key[step], plan.steps
    luck, repairs, later = uniform(rng), 0.0, 0.0
    time = task_time(
        rng, plan.distribution, steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
    )
    if luck < (time + steps[step, SETUP]) * rate:  # failures have no memory, so each task draws
        failure = exponential(luck) / rate
        while failure < time + steps[step, SETUP]:
            repair = exponential(uniform(rng)) * mttr
            repairs, later = (
                (repairs + repair, later) if failure < time else (repairs, later + repair)
            )
            failure += exponential(uniform(rng)) / rate
    return time, repairs, later


@inline
def _next_out(plan: Plan, state: State, station: int, last: int) -> int:
    """The machine whose product leaves next: on a paced line in turn, and else the first done."""
    first, end = plan.first_machine[station], plan.first_machine[station + 1]
    if plan.paced:
        return last + 1 if last + 1 < end else first
    best = first
    for machine in range(first + 1, end):
        best = machine if state.finished[machine] < state.finished[best] else best
    return best


@inline
def _way_out(state: State, station: int, finished: float) -> float:
    """When a finished product can leave. That makes room in the gap before its station."""
    leaves = finished
    if station < len(state.place):
        leaves = max(leaves, state.room[state.place[station]])
    if station:
        oldest, gap = state.place[station - 1], station - 1
        state.room[oldest] = leaves
        wraps = oldest + 1 == state.first_place[station]
        state.place[gap] = state.first_place[gap] if wraps else oldest + 1
    return leaves


@inline
def _let_go(plan: Plan, state: State, station: int, machine: int, time: float) -> None:
    """The product leaves, and the service that has fallen due begins."""
    state.left[machine] = time
    for member in range(plan.crew):
        worker, service = station * plan.crew + member, 0.0
        state.spent[worker, BLOCKED] += time - state.finished[machine]
        if state.due[machine, member] <= 0:
            stops = 1 + math.floor(-state.due[machine, member] / plan.robots[worker, SERVICE_EVERY])
            state.due[machine, member] += stops * plan.robots[worker, SERVICE_EVERY]
            service = stops * plan.robots[worker, SERVICE_TIME]
            state.spent[worker, SERVICE] += service
        state.ready[machine, member] = time + service
