"""For a line-up of robots, each task's odds of being at each position, by belief propagation.

A task prefers the stations at which its time, by their weights, is short. Along each arc, the two
tasks tell each other where that leaves room. The weights rise at slow stations until all are level,
and the mean load then tells how good the line-up is, at a fortieth of the cost of annealing it.
It is an estimate, and never a bound.
"""

import math
from typing import NamedTuple

import numpy as np

from ....datasets.model.graph import Arcs
from ...kernels.jit import inline, kernel
from ...kernels.model import Floats, Ints
from ...kernels.scoring import station_at

_LEAST_EXPONENT = -40.0
_LEAST_WORD = 1e-90  # or the liking of many tasks together would outweigh an arc
_LEAST_ODDS = 1e-290
_PACE, _LONGEST_STEP = 0.2, 0.15  # of Newton's step, and of a weight's logarithm


class Network(NamedTuple):
    """The tasks and arcs. Task t has the arcs from `into[t]` up to `into[t + 1]` as its own."""

    times: Floats  # [task, robot]
    order: Ints
    before: Ints  # with `after`, each arc's tasks
    after: Ints
    into: Ints
    out: Ints  # the arcs that leave task t are `leaving[out[t]:out[t + 1]]`
    leaving: Ints


class Beliefs(NamedTuple):
    """Those of one line-up are a good start for those of a similar one."""

    weight: Floats  # of each station; their mean is 1
    odds: Floats  # [task, position]
    onward: Floats  # [arc, position]: the odds that its first task is here or earlier
    backward: Floats  # and that its second is here or later
    liking: Floats  # [task, position], whatever the other tasks do
    load: Floats  # of each station
    variance: Floats  # of its load

    def take(self, other: "Beliefs") -> None:
        for own, given in zip(self[:4], other, strict=False):
            own[...] = given


def new_network(times: Floats, order: Ints, arcs: Arcs) -> Network:
    """No arc should follow from others, or what it says would count twice."""
    after, before = np.array(sorted((b, a) for a, b in arcs), dtype=np.int64).reshape(-1, 2).T
    leaving, tasks = before.argsort(kind="stable"), np.arange(len(times) + 1)
    into, out = after.searchsorted(tasks), before[leaving].searchsorted(tasks)
    return Network(times, order, before.copy(), after.copy(), into, out, leaving)


def new_beliefs(network: Network, stations: int, positions: int) -> Beliefs:
    odds, liking = np.ones((2, len(network.times), positions))
    onward, backward = np.ones((2, len(network.before), positions))
    weight, load, variance = np.ones((3, stations))
    return Beliefs(weight, odds, onward, backward, liking, load, variance)


@inline
def _believe(network: Network, beliefs: Beliefs, task: int) -> None:
    odds, positions = beliefs.odds, beliefs.odds.shape[1]
    for at in range(positions):
        odds[task, at] = beliefs.liking[task, at]
    for arc in range(network.into[task], network.into[task + 1]):
        for at in range(positions):
            odds[task, at] *= beliefs.onward[arc, at]
    for place in range(network.out[task], network.out[task + 1]):
        arc = network.leaving[place]
        for at in range(positions):
            odds[task, at] *= beliefs.backward[arc, at]
    total = 0.0
    for at in range(positions):
        odds[task, at] += _LEAST_ODDS
        total += odds[task, at]
    scale = 1 / total
    for at in range(positions):
        odds[task, at] *= scale


@inline
def _tell(odds: Floats, task: int, heard: Floats, said: Floats, arc: int, onward: bool) -> None:
    """Sum up a task's odds, less what it has heard along this very arc."""
    positions, total = odds.shape[1], 0.0
    for step in range(positions):
        at = step if onward else positions - 1 - step
        total += odds[task, at] / heard[arc, at]
        said[arc, at] = total
    scale = 1 / total
    for at in range(positions):
        said[arc, at] = said[arc, at] * scale + _LEAST_WORD


@inline
def _like(network: Network, beliefs: Beliefs, robot: Ints, temperature: float, task: int) -> None:
    liking, stations, least = beliefs.liking, len(robot), math.inf
    for at in range(stations):
        liking[task, at] = beliefs.weight[at] * network.times[task, robot[at]]
        least = min(least, liking[task, at])
    for at in range(stations):
        liking[task, at] = math.exp(max(_LEAST_EXPONENT, (least - liking[task, at]) / temperature))
    for at in range(stations, liking.shape[1]):
        liking[task, at] = liking[task, station_at(at, stations)]


@kernel
def sweep(
    network: Network, beliefs: Beliefs, robot: Ints, temperature: float
) -> tuple[float, float]:
    """Pass word up and down the line, and reweigh. Returns the mean load and the longest."""
    odds, load, weight, stations = beliefs.odds, beliefs.load, beliefs.weight, len(robot)
    for task in network.order:
        _like(network, beliefs, robot, temperature, task)
        for arc in range(network.into[task], network.into[task + 1]):
            _tell(odds, network.before[arc], beliefs.backward, beliefs.onward, arc, True)
        _believe(network, beliefs, task)
    for station in range(stations):
        load[station] = beliefs.variance[station] = 0.0
    for task in network.order[::-1]:
        for place in range(network.out[task], network.out[task + 1]):
            arc = network.leaving[place]
            _tell(odds, network.after[arc], beliefs.onward, beliefs.backward, arc, False)
        _believe(network, beliefs, task)
        for at in range(odds.shape[1]):
            station = station_at(at, stations)
            time, chance = network.times[task, robot[station]], odds[task, at]
            load[station] += time * chance
            beliefs.variance[station] += time * time * chance * (1 - chance)
    mean = longest = total = 0.0
    for station in range(stations):
        mean += weight[station] * load[station] / stations
        longest = max(longest, load[station])
    for station in range(stations):
        # This slope ignores the arcs, which make whole groups move at once.
        slope = weight[station] * beliefs.variance[station] / temperature + _LEAST_WORD
        step = _PACE * (load[station] - mean) / slope
        weight[station] *= math.exp(max(-_LONGEST_STEP, min(step, _LONGEST_STEP)))
        total += weight[station]
    for station in range(stations):
        weight[station] *= stations / total
    return mean, longest


def settle(network: Network, beliefs: Beliefs, robot: Ints) -> Ints:
    """Fill each position with its expected load, of the tasks likeliest to be there or earlier.

    A large group may be torn between two stations, so each task's best guess would not be level.
    """
    odds, robots = beliefs.odds, np.concatenate([robot, robot[::-1]])
    by_then, waiting = odds.cumsum(axis=1), network.order
    position = np.full(len(odds), odds.shape[1] - 1, dtype=np.int32)
    for at in range(odds.shape[1] - 1):
        times = network.times[:, robots[at]]
        waiting = waiting[(-by_then[waiting, at]).argsort(kind="stable")]
        middles = times[waiting].cumsum() - times[waiting] / 2
        taken = middles.searchsorted(math.fsum(times * odds[:, at]))
        position[waiting[:taken]], waiting = at, waiting[taken:]
    _keep_precedence(network, position)
    return position


@kernel
def _keep_precedence(network: Network, position: Ints) -> None:
    for task in network.order:
        for arc in range(network.into[task], network.into[task + 1]):
            position[task] = max(position[task], position[network.before[arc]])
