"""A station time that no best line reaches, so that ticks need not count beyond it."""

import math

import numpy as np
from numpy.typing import NDArray

from ..problem import Problem

_HEADROOM = 4  # searches find their way through lines that are too slow
_OUTLIER = 100  # times the longest time that is known to be needed
_LEVELS = 6  # of ever longer outliers that are tried
_EFFORT = 1_000_000  # tasks looked at in the search for a line without outliers


def limit_ceiling(problem: Problem) -> float:
    """The ceiling that the cycle-time limit or the demand sets."""
    if problem.shape.parallel_machines:
        return _HEADROOM * problem.most_machines / problem.parts_per_time
    return _HEADROOM * (problem.max_cycle_time or math.inf)


def loses_nothing(problem: Problem) -> bool:
    """Whether all lines beyond `objective_ceiling` are worse. A slow line may be well balanced."""
    return set(problem.objectives) <= {"cycle_time", "energy", "cost"}


def objective_ceiling(problem: Problem) -> float:
    """Beyond this, a station alone is slower, and spends more, than a line known to exist."""
    if problem.stations_may_be_fewer or not problem.is_textbook:
        return math.inf
    factor = float(_HEADROOM)
    for name, rates in (("energy", problem.energy_rates), ("cost", problem.cost_rates)):
        if name in problem.objectives and rates:
            if not min(rates):
                return math.inf
            factor = max(factor, 2 * problem.stations * max(rates) / min(rates))
    times = problem.instance.times
    shortest = float(times.min(where=times > 0, initial=math.inf))
    return factor * max(_reachable_cycle(problem), shortest / 2 / factor)


def _reachable_cycle(problem: Problem) -> float:
    """A cycle time that some line keeps; infinite if none is found."""
    instance, cycle = problem.instance, math.inf
    times = instance.times
    with np.errstate(over="ignore"):
        if not problem.limited:
            parts = np.array_split(times[list(instance.order)], min(problem.stations, len(times)))
            cycle = max(float(part.sum(axis=0).min()) for part in parts)
        needed = float(times.min(axis=1).max())
        for _ in range(_LEVELS):
            if cycle <= _OUTLIER * needed:
                break
            usable = np.isfinite(times) & (times <= _OUTLIER * needed)
            if _has_line(problem, usable):
                return min(cycle, float(times.max(axis=1, where=usable, initial=0).sum()))
            needed = float(times.min(where=~usable, initial=math.inf))
    return cycle


def _has_line(problem: Problem, usable: NDArray[np.bool_]) -> bool:
    """Whether a short search finds robots, station after station, that between them do all tasks.

    Time is no object, so each station takes every task that its robot can get to.
    """
    instance, stations = problem.instance, problem.stations
    before: list[list[int]] = [[] for _ in instance.tasks]
    after: list[list[int]] = [[] for _ in instance.tasks]
    for first, second in instance.arcs:
        before[second].append(first)
        after[first].append(second)
    legs = [(instance.order, before), (instance.order[::-1], after)][: 1 + problem.shape.return_leg]
    able = usable.T.tolist()
    counts = instance.counts if problem.limited and instance.counts else (stations,) * len(able)

    def grown(done: frozenset[int], robot: int) -> frozenset[int]:
        more = set(done)
        for order, waits_for in legs:
            for task in order:
                if able[robot][task] and more.issuperset(waits_for[task]):
                    more.add(task)
        return frozenset(more)

    stack: list[tuple[frozenset[int], tuple[int, ...]]] = [(frozenset(), ())]
    seen, effort = set(stack), _EFFORT
    while stack and effort > 0:
        done, used = stack.pop()
        children = []
        for robot, count in enumerate(counts):
            if used.count(robot) < count and len(more := grown(done, robot)) > len(done):
                if len(more) == len(before):
                    return True
                children.append((more, tuple(sorted((*used, robot)))))
        effort -= usable.size
        if len(used) + 1 < stations:
            stack += sorted((one for one in children if one not in seen), key=lambda c: len(c[0]))
            seen.update(children)
    return False
