"""The annealing kernel for cycle time.

It minimises the sum over stations of time + weight x overload, where the overload is the time
beyond a target. The plain sum steers each task towards a robot that suits it.
"""

from typing import NamedTuple

from ..kernels.jit import inline, kernel
from ..kernels.model import Ints
from ..kernels.rng import below
from ..kernels.scoring import station_at
from .lanes import least
from .walk import Walk, make_move, patience, propose, trade_robots

ROBOT_TRADES = 16  # with pinned robots, one proposal in so many trades two of them


class Record(NamedTuple):
    """The best line that a walk has met."""

    position: Ints
    robot: Ints


@inline
def _strain(time: int, target: int, weight: float) -> float:
    return time + weight * max(0, time - target)


@kernel
def anneal_cycle(
    walk: Walk,
    time: Ints,
    record: Record,
    target: int,
    floor: int,
    temperature: float,
    weight: float,
    proposals: int,
) -> tuple[int, int]:
    """Whenever the line meets the target, record it and aim one tick below it, down to `floor`.

    Returns the last target and the proposals made. `time` is scratch, one per station.
    """
    load, times = walk.load, walk.times
    stations, none = len(load), len(walk.position)
    overloaded = 0
    for station in range(stations):
        time[station] = least(load, station, times, none, none)
        overloaded += time[station] > target
    for made in range(proposals + 1):
        if overloaded == 0:
            target, overloaded = _record(walk, time, record)
            if target < floor:
                return target, made
        if made == proposals:
            break
        trade = walk.pinned and made % ROBOT_TRADES == 0
        task = new = back = 0
        partner = none
        if trade:
            here, there = below(walk.rng, stations), below(walk.rng, len(walk.robot))
            other, there = there, there if there < stations else here
            trade_robots(walk, here, other)
            task = none
        else:
            task, new, partner, back = propose(walk)
            if task < 0:
                continue
            here, there = station_at(walk.position[task], stations), station_at(new, stations)
            other = there
            if here == there:
                make_move(walk, task, new, none, 0)
                continue
        time_here = least(load, here, times, partner, task)
        time_there = least(load, there, times, task, partner)
        worsening = _strain(time_here, target, weight) - _strain(time[here], target, weight)
        if here != there:
            worsening += _strain(time_there, target, weight) - _strain(time[there], target, weight)
        if worsening > temperature * patience(walk):
            if trade:
                trade_robots(walk, here, other)
        elif trade or make_move(walk, task, new, partner, back):
            overloaded += (time_here > target) - (time[here] > target)
            time[here] = time_here
            overloaded += (time_there > target) - (time[there] > target)
            time[there] = time_there
    return target, proposals


@inline
def _record(walk: Walk, time: Ints, record: Record) -> tuple[int, int]:
    """Copy the line; return the next target, and how many stations are over it."""
    for task in range(len(walk.position)):
        record.position[task] = walk.position[task]
    cycle, slowest = -1, 0
    for station in range(len(time)):
        robot = 0
        while walk.load[station, robot] != time[station]:
            robot += 1
        record.robot[station] = robot
        if time[station] > cycle:
            cycle, slowest = time[station], 0
        slowest += time[station] == cycle
    return cycle - 1, slowest
