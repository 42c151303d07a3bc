"""Attempts that learn their priorities: a task that misses its last station is due earlier next.

That is squeaky wheel optimisation. Each try goes back a few stations from the furthest that any
has come, so a long line is mended where it is hard, and not begun again.
"""

from collections.abc import Generator, Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import count

import numpy as np

from ..kernels.model import Floats
from ..kernels.rng import new_rng
from ..parts.domains import domains_of
from ..parts.draft import line_on
from ..parts.station import Parts
from ..parts.tables import Tables
from ..search.due_dates import bring_forward
from ..search.incumbent import Incumbent
from ..search.turns import Member, Setting
from .filling import Filling, Priorities, fill, new_filling

_SLICE = 30_000  # evaluations
_CALL = 100  # what a call of the kernel costs, in those
_FIRST_LIMIT, _LOOSENING = 2.0, 1.1  # times the cycle time's bound, and after each setback
_LEAST_BOLDNESS = 0.05  # of the way from the fastest line to the bound
_BOOST, _FADING = 4.0, 0.8  # in stations, on a late task's priority; and what is left after a try
_HORIZON = 30.0  # the longest `Priorities.horizon`
_SAMPLES = 7  # of each station, at most, once an attempt has failed somewhere
_BACK = 0.1  # stations further back, for each setback in a row
_SETBACKS = 2  # in a row for each station, after which an attempt is given up


def members(incumbent: Incumbent, setting: Setting) -> list[Member]:
    """One attempt opens the search. Others follow while there is no line, or they do best."""
    attempts = Attempts(incumbent)
    later = Member(attempts.later_lines(), lambda: 0.3 if len(incumbent) else 1.5)
    return [Member(attempts.first_line([0]), opens=True), later]


class Attempts:
    """A U line is tried as a straight one too, whose fixed stations tell more about each task."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._random = incumbent, np.random.default_rng([incumbent.run.seed, 2])
        self._rng = new_rng(incumbent.run.seed, "filling")
        self._shapes = [incumbent.tables]
        straight = (
            replace(incumbent.problem, layout="straight") if incumbent.tables.u_line else None
        )
        if straight and (domains := domains_of(straight)):
            self._shapes.insert(0, Tables(straight, domains))

    def first_line(self, turns: Iterable[int]) -> Iterator[None]:
        """An attempt for each turn, until there is a line."""
        incumbent, tables = self._incumbent, self._incumbent.tables
        limit = _FIRST_LIMIT * incumbent.workload.cycle(tables.stations) + tables.typical
        if incumbent.problem.stations_may_be_fewer and tables.limit < tables.longest:
            limit = tables.limit
        for turn in turns:
            if len(incumbent):
                return
            shape = self._shapes[turn % 3 // 2 % len(self._shapes)]
            yield from self._attempt(shape, limit * 2.0 ** min(turn**2, 400), tables.limit)

    def later_lines(self) -> Iterator[None]:
        """Then aim below the fastest line, until that has failed a few times in a row."""
        incumbent, boldness = self._incumbent, 0.5
        yield from self.first_line(count(1))
        floor = incumbent.workload.cycle(incumbent.tables.stations)
        while incumbent.problem.objective == "cycle_time" and boldness > _LEAST_BOLDNESS:
            limit = incumbent.ceiling - boldness * (incumbent.ceiling - floor)
            found = yield from self._attempt(self._shapes[0], limit, limit)
            boldness = min(0.5, boldness * 1.5) if found else boldness / 2

    def _attempt(self, tables: Tables, limit: float, most: float) -> Generator[None, None, bool]:
        """The limit on a station's time rises towards `most` where the line is hard."""
        random, filling, matchings = self._random, new_filling(tables), tables.matchings
        parts = tables.parts_under(matchings.drawn(tables.stations, random) if matchings else None)
        if tables.problem.limited:
            filling.dislike[:] = random.uniform(1, 1.3, tables.robots)
        boost, station, samples, furthest, setbacks = np.zeros(tables.tasks), 0, 0, 0, 0
        while setbacks <= _SETBACKS * min(tables.stations, tables.tasks):
            loosened = min(limit * _LOOSENING ** min(setbacks, 100), most)
            priorities = self._priorities(tables, loosened, boost, samples)
            station = yield from self._try(parts, filling, priorities, station)
            if not station:
                return True
            late = (filling.draft.position < 0) & (tables.domains.latest < station)
            boost = _FADING * boost + late * random.uniform(0, _BOOST, tables.tasks)
            setbacks = 0 if station > furthest else setbacks + 1
            if station >= furthest:
                furthest, kept = station, deepcopy(filling.draft)
            else:
                filling = filling._replace(draft=deepcopy(kept))
            station = max(0, furthest - 2 - int(random.exponential(2 + _BACK * setbacks)))
            samples = int(random.integers(1, _SAMPLES + 1))
        return False

    def _try(
        self, parts: Parts, filling: Filling, priorities: Priorities, station: int
    ) -> Generator[None, None, int]:
        """Fill from a station on. Returns the number of one that fails, or 0 for a line."""
        run, stations, failed = self._incumbent.run, filling.draft.stations, False
        while station < stations and not failed:
            station, failed, effort = fill(filling, parts, priorities, station, _SLICE)
            run.evaluations += min(effort + _CALL, run.evaluations_left)
            if station == stations and not failed:
                self._incumbent.submit(line_on(filling.draft))
            yield
        return station if failed else 0

    def _priorities(self, tables: Tables, limit: float, boost: Floats, samples: int) -> Priorities:
        random, graph = self._random, tables.parts.graph
        work = tables.means.min(axis=1).clip(max=1e300) + tables.typical
        work *= random.uniform(0.5, 1.5, tables.tasks)
        due = tables.domains.latest + random.uniform(0.5, 1.0, tables.tasks) - boost
        stations = random.uniform(0.2, 0.8) * tables.stations
        bring_forward(graph, work, stations, np.empty_like(due), due)
        sequence = graph.order[np.argsort(due[graph.order], kind="stable")]
        return Priorities(
            sequence, due, _HORIZON ** random.random(), float(limit), samples, self._rng
        )
