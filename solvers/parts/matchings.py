"""Today's line as a part: which of its stations each station of a new line is, and what follows.

A matching has today's station for each new one, or -1. One round or pass works under one matching.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb

import numpy as np

from ..kernels.model import Ints
from ..problems.checker import workers_of
from ..problems.line import Assignment, name_stations
from ..problems.matching import matching_of
from ..problems.problem import Problem

Matching = tuple[int, ...]
CLOSED = 2**30  # the home of a task whose station is not kept


class Matchings:
    """Those of one problem that has a start."""

    def __init__(self, problem: Problem) -> None:
        assert problem.start
        self._problem, self._today = problem, problem.start.stations
        self._home, self._locked = np.array(problem.home), np.array(problem.locked)
        self._robots = np.array(problem.kept_robots).reshape(self._today, -1)
        self.vary = problem.stations_may_be_fewer or problem.stations != self._today

    def count(self, stations: int) -> int:
        return comb(max(stations, self._today), min(stations, self._today))

    def every(self, stations: int) -> Iterator[Matching]:
        few, many = sorted((stations, self._today))
        return (self._matching(stations, chosen) for chosen in combinations(range(many), few))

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
        place = np.full(self._today + 1, CLOSED, dtype=np.int32)
        place[list(matching)] = range(len(matching))
        place[-1] = -1
        return np.asarray(place[self._home])

    def kept_robots(self, matching: Matching) -> Ints:
        """By [station, side]; -1 where any will do."""
        return np.where(np.array(matching)[:, None] < 0, -1, self._robots[list(matching)])

    def _matching(self, stations: int, chosen: tuple[int, ...]) -> Matching:
        """From today's stations that stay, or with more stations, from the places of today's."""
        if stations <= self._today:
            return chosen
        today = {place: station for station, place in enumerate(chosen)}
        return tuple(today.get(place, -1) for place in range(stations))
