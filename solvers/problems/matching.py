"""Which of today's stations each station of a new line is, and so which tasks move.

With as many stations as today, each is the one of its number. With more, all of today's stay and
the new ones stand anywhere. With fewer, any may close. Of these matchings, the one that counts
keeps the robots and the locked tasks, and moves the fewest.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...datasets.model.schedule import Worker
from .problem import Problem


class Move(NamedTuple):
    """A task that is at another station than today. Each line has its own numbers, from 1."""

    task: str
    source: int | None  # None for a new task, which does not count as a move
    target: int


class Matching(NamedTuple):
    kept: tuple[int | None, ...]  # for each station, its number today; None for a new one
    moves: list[Move]

    @property
    def moved(self) -> int:
        return sum(move.source is not None for move in self.moves)


def matching_of(problem: Problem, workers: Sequence[Worker]) -> Matching:
    """Where the number of stations is open, one with no task is not there to be matched."""
    home, locked, names = problem.home, problem.locked, problem.instance.tasks
    station_of = {task: worker.station for worker in workers for task in worker.tasks}
    stations = range(1, workers[-1].station + 1)
    new = sorted({*station_of.values()}) if problem.stations_may_be_fewer else list(stations)
    old = list(range(1, problem.start.stations + 1)) if problem.start else []
    rule = len(names) + 1  # to keep one is worth more than all moves
    staying: Counter[tuple[int, int]] = Counter()
    for task, station in station_of.items():
        staying[station, home[task] + 1] += 1 + rule * locked[task]
    size = problem.shape.workers

    def worth(station: int, today: int) -> int:
        crew = workers[(station - 1) * size : station * size]
        return staying[station, today] - rule * len([*_changed_robots(problem, crew, today)])

    if len(new) <= len(old):
        kept = dict(zip(new, _best_partners(new, old, worth), strict=True))
    else:
        kept = dict(zip(_best_partners(old, new, lambda a, b: worth(b, a)), old, strict=True))
    moves = [
        Move(names[task], home[task] + 1 or None, station)
        for task, station in sorted(station_of.items())
        if kept.get(station) != home[task] + 1
    ]
    return Matching(tuple(map(kept.get, stations)), moves)


def _best_partners(few: list[int], many: list[int], worth: Callable[[int, int], int]) -> list[int]:
    """One of `many` for each of `few`, in order, so that the pairs are worth most."""
    spare = len(many) - len(few)
    if not spare:
        return many
    best = [[0] * (spare + 1)]  # [pairs made][at most so many skipped]
    for index, one in enumerate(few):
        row: list[int] = []
        for skipped, before in enumerate(best[-1]):
            row.append(max([before + worth(one, many[index + skipped]), *row[-1:]]))
        best.append(row)
    partners = []
    for index in reversed(range(len(few))):
        spare = best[index + 1].index(best[index + 1][spare])
        partners.append(many[index + spare])
    return partners[::-1]


def _changed_robots(
    problem: Problem, crew: Sequence[Worker], today: int
) -> Iterator[tuple[Worker, int]]:
    """Each worker that lacks the robot which it would have to keep, and that robot."""
    kept = problem.kept_robots[(today - 1) * len(crew) : today * len(crew)]
    for worker, robot in zip(crew, kept, strict=True):
        if robot not in (-1, worker.robot) and (worker.tasks or problem.builds_empty):
            yield worker, robot


def broken_holds(problem: Problem, workers: Sequence[Worker], matching: Matching) -> Iterator[str]:
    """Each robot and locked task that did not stay."""
    instance, size = problem.instance, problem.shape.workers
    for index, today in enumerate(matching.kept):
        crew = workers[index * size : (index + 1) * size]
        for worker, robot in _changed_robots(problem, crew, today) if today else ():
            yield (
                f"{worker.name} has {instance.robots[worker.robot]!r}, and must keep today's "
                f"{instance.robots[robot]!r}"
            )
    locked = {name for name, held in zip(instance.tasks, problem.locked, strict=True) if held}
    for move in matching.moves:
        if move.task in locked:
            yield f"locked: task {move.task!r} must stay at today's station {move.source}"
