"""Floors under the cycle time and the moves that an engineer can work out by hand."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...catalog.output.line_words import is_manual, station_name, time_text
from ...catalog.output.wording import listed
from ...datasets.model.instance import Instance
from ...datasets.text.wording import counted
from ...solvers.problems.measures import TOLERANCE
from ...solvers.problems.problem import Problem

_MOST_ENDS = 60  # of the stretches of stations that are tried


class Floor(NamedTuple):
    """No line is faster than `time`, for this `cause`."""

    time: float
    cause: str
    detail: str


def least_times(problem: Problem) -> np.ndarray:
    """`times[model, task, robot]` of each model that must keep the pace, on the robots at hand."""
    instance = problem.instance
    each = instance.models.times if instance.models and problem.mix == "every" else None
    times = instance.times[None] if each is None else each
    owned = np.array(instance.counts) > 0 if problem.limited else True
    return np.where(owned, times, math.inf)


def task_text(instance: Instance, task: int) -> str:
    """As `110 (Leak test)`."""
    about = instance.descriptions and instance.descriptions[task]
    return instance.tasks[task] + (f" ({about})" if about and about != instance.tasks[task] else "")


def at_best(instance: Instance) -> str:
    return "" if len(instance.robots) == 1 or is_manual(instance) else " at best"


def floors(problem: Problem) -> Iterator[Floor]:
    """The plainest first: one long task, the total work, tasks that must meet, a pinned chain."""
    instance, times = problem.instance, least_times(problem)
    alone = times.max(axis=0).min(axis=1)
    task, best = int(alone.argmax()), at_best(instance)
    yield Floor(
        alone[task],
        f"Task {task_text(instance, task)}",
        f"it alone takes {time_text(instance, alone[task])}{best}, so more stations cannot help",
    )
    yield _shared(problem, "The total work", times, range(len(alone)), 1, problem.stations)
    for group in instance.restrictions.together if instance.restrictions else ():
        time = times[:, list(group)].sum(axis=1).max(axis=0).min()
        detail = (
            f"{_names(instance, group)} must stay together, and take {time_text(instance, time)}"
        )
        yield Floor(time, "A group of tasks", detail + best)
    for tasks, first, last in _pinned(problem):
        yield _shared(problem, "A pinned chain", times, tasks, first, last)


def _shared(
    problem: Problem, cause: str, times: np.ndarray, tasks: Sequence[int], first: int, last: int
) -> Floor:
    """The work of some tasks, spread evenly over the stations from the first to the last."""
    instance, own = problem.instance, times[:, list(tasks)]
    workers = (last - first + 1) * problem.shape.workers
    work = own.sum(axis=1).max(axis=0).min() if workers == 1 else own.min(axis=2).sum(axis=1).max()
    amount, each = (
        time_text(instance, work) + at_best(instance),
        time_text(instance, work / workers, 4),
    )
    finite = own[np.isfinite(own)]
    whole = not (finite % 1).any() and work < math.inf
    time = math.ceil(work / workers) if whole else work / workers
    if (first, last) == (1, problem.stations):
        places = counted(workers, "workstation" if problem.shape.sides else "station")
        return Floor(time, cause, f"{amount} over {places} is {each} each")
    ends = " to ".join(dict.fromkeys(station_name(instance, end) for end in (first, last)))
    detail = f"fixed stations and precedence hold {_names(instance, tasks)} at station"
    detail += f"{'s' * (last > first)} {ends}, where they take {amount}"
    return Floor(time, cause, detail + f", or {each} each" * (workers > 1))


def _pinned(problem: Problem) -> Iterator[tuple[list[int], int, int]]:
    """Tasks that cannot leave a stretch of stations. On a U, precedence narrows no stretch."""
    instance = problem.instance
    allowed = instance.restrictions.stations if instance.restrictions else ()
    first = np.array([own[0] if own else 1 for own in allowed])
    last = np.array(
        [min(own[-1], problem.stations) if own else problem.stations for own in allowed]
    )
    if allowed and not problem.shape.return_leg:
        rank = {task: step for step, task in enumerate(instance.order)}
        arcs = sorted(instance.arcs, key=lambda arc: rank[arc[0]])
        for before, after in arcs:
            first[after] = max(first[after], first[before])
        for before, after in reversed(arcs):
            last[before] = min(last[before], last[after])
    for start in np.unique(first)[:_MOST_ENDS].tolist():
        for end in np.unique(last[last >= start])[:_MOST_ENDS].tolist():
            if tasks := np.flatnonzero((first >= start) & (last <= end)).tolist():
                yield tasks, start, end


def least_shed(problem: Problem) -> dict[int, int]:
    """For each of today's stations that is over the takt, the fewest tasks that must leave it."""
    if not problem.start or problem.shape.workers > 1:
        return {}
    times, home, shed = problem.instance.times, np.array(problem.home), {}
    room = problem.takt * problem.most_machines * (1 + TOLERANCE)
    for station, robot in enumerate(problem.kept_robots):
        own = times[home == station][:, slice(None) if robot < 0 else [robot]]
        staying = (np.sort(own, axis=0).cumsum(axis=0) <= room).sum(axis=0).max()
        if leaving := len(own) - int(staying):
            shed[station + 1] = leaving
    return shed


def _names(instance: Instance, tasks: Sequence[int]) -> str:
    return listed((instance.tasks[task] for task in tasks), 8)
