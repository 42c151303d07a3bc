"""Today's line as a part: which of its stations each station of a new line is, and what follows.

A matching has today's station for each of a line's, or else `NEW`. Where the number of stations is
open, one with no task is `EMPTY`, and is left out of the count. A round or a pass has one matching.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ..kernels.model import Ints
from ..problems.checker import workers_of
from ..problems.line import Assignment, name_stations
from ..problems.matching import matching_of
from ..problems.problem import Problem

Matching = tuple[int, ...]
NEW, EMPTY = -1, -2
CLOSED = 2**30  # the home of a task whose station is not kept


class Matchings:
    """Those of one problem that has a start."""

    def __init__(self, problem: Problem, named: int) -> None:
        """An empty station is of use only among the first `named`."""
        assert problem.start
        self._gaps = named * problem.stations_may_be_fewer
        self._problem, self._today = problem, problem.start.stations
        self._home, self._locked = np.array(problem.home), np.array(problem.locked)
        self._robots = np.array(problem.kept_robots).reshape(self._today, -1)
        self.vary = problem.stations_may_be_fewer or problem.stations != self._today

    def every(self, stations: int) -> Iterator[Matching]:
        gaps = range(min(self._gaps, stations - 1))
        for empty in (one for size in range(len(gaps) + 1) for one in combinations(gaps, size)):
            busy = stations - len(empty)
            for chosen in combinations(range(max(busy, self._today)), min(busy, self._today)):
                others = iter(self._matching(busy, chosen))
                yield tuple(EMPTY if place in empty else next(others) for place in range(stations))

    def drawn(self, stations: int, random: np.random.Generator) -> Matching:
        """Stations with few tasks tend to close, and those with a locked one do not."""
        few, many = sorted((stations, self._today))
        claim = random.random(many)
        if stations < self._today:
            known = self._home >= 0
            claim *= np.bincount(self._home[known], 1 + 1e9 * self._locked[known], many)
        return self._matching(stations, tuple(sorted(np.argsort(-claim)[:few].tolist())))

    def of(self, line: Assignment) -> Matching:
        """The one by which the moves of a finished line are counted."""
        if not self.vary:
            return tuple(range(self._today))
        workers = workers_of(self._problem, name_stations(self._problem, line))
        return tuple((number or 0) - 1 for number in matching_of(self._problem, workers).kept)

    def homes(self, matching: Matching) -> Ints:
        """Each task's station of today, by its place in the new line; -1 for a new task."""
        place = {NEW: -1} | {today: place for place, today in enumerate(matching) if today >= 0}
        return np.array([place.get(home, CLOSED) for home in self._problem.home], dtype=np.int32)

    def kept_robots(self, matching: Matching) -> Ints:
        """By [station, side]; -1 where any will do."""
        return np.where(np.array(matching)[:, None] < 0, -1, self._robots[np.maximum(matching, 0)])

    def _matching(self, stations: int, chosen: tuple[int, ...]) -> Matching:
        """From today's stations that stay, or with more stations, from the places of today's."""
        if stations <= self._today:
            return chosen
        today = {place: station for station, place in enumerate(chosen)}
        return tuple(today.get(place, NEW) for place in range(stations))
