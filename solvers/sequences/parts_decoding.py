"""From a sequence to a line on any layout, under any rules and for any objective."""

import math
import zlib
from functools import cache

import numpy as np

from ..bounds.workload import Workload
from ..greedy.filling import new_filling
from ..kernels import tally
from ..kernels.model import Floats, Ints
from ..parts.domains import domains_of
from ..parts.draft import line_on
from ..parts.line_edits import resized
from ..parts.tables import Tables
from ..problems.line import Assignment
from ..problems.problem import Problem
from ..problems.scores import scores_of
from ..problems.start import start_of
from ..search.archive import SIZE, judge, line_at, new_archive, submit
from .consecutive import TIME, Order, cut
from .robot_cuts import FREE

_UNSOUND = 0.5  # the violation of a whole line that the evaluator turns away; a user's is less


class PartsDecoding:
    """It cuts for one objective, the `lead`, and the search's own evaluator measures the line.

    Where the rules contradict each other, no sequence has a line.
    """

    def __init__(self, problem: Problem) -> None:
        self.violation = 1.0  # how far the last sequence is from a line: the tasks left over
        self._whole, problem = problem, problem.without_functions()
        domains = domains_of(problem)
        tables = Tables(problem, domains) if domains else None
        self._is_open = bool(tables and tables.stations)
        if not (tables and self._is_open):
            return
        self._tables, self._filling = tables, new_filling(tables)
        self._archive, self._workload = new_archive(tables, 2), Workload(tables)
        self._claimed = len(problem.objectives) + bool(problem.tie_break)
        self._tasks = np.zeros(tables.tasks, dtype=np.int32)
        self._robots, self._spares = np.zeros((2, tables.stations * tables.crew), dtype=np.int32)
        self._work, self._used = tables.means.min(axis=1).clip(max=tables.longest), 0
        self._fewest = min(self._workload.stations(tables.limit), tables.stations)
        # Today's stations are matched to those of today's line, as far as there is room for them.
        today = start_of(problem)
        self._parts = tables.parts
        if today is not None:
            stations = min(len(today.robot) // tables.crew, tables.stations)
            stations = stations if problem.stations_may_be_fewer else tables.stations
            self._parts = tables.parts_for(resized(tables.ordered(today), tables.crew, stations))
        self._order = cache(self._new_order)

    def aim(self, weights: Floats) -> tuple[Ints, int]:
        """The `robots`, all free, and the `lead` for weights of the objectives that add up to 1.

        Where the stations are free too, a fast line has the more the more its time weighs.
        """
        if not self._is_open:
            return np.zeros(0, dtype=np.int32), 0
        tables, problem = self._tables, self._tables.problem
        stations, lead = tables.stations, int(weights[: len(problem.objectives)].argmax())
        if problem.stations_may_be_fewer and problem.objectives[0] == "cycle_time" and weights[0]:
            stations, lead = round(self._fewest * (stations / self._fewest) ** weights[0]), 0
        return np.full(stations * tables.crew, FREE), lead

    def scores(
        self, tasks: Ints, robots: Ints | None = None, lead: int = 0, spares: Floats | None = None
    ) -> tuple[float, ...] | None:
        """With as many stations as have `robots`, and so many machines beyond the fewest."""
        if not self._is_open:
            return None
        tables, stations = self._tables, self._tables.stations
        self._tasks[:], self._robots[:] = tasks, FREE
        self._spares[:] = tables.problem.most_machines * (tables.names[lead] == "availability")
        if robots is not None:
            stations = min(stations, len(robots) // tables.crew)
            self._robots[: len(robots)] = robots[: len(self._robots)]
        if spares is not None:
            self._spares[: len(spares)] = spares
        order = self._order(stations, lead)
        self._used, left = cut(self._filling, self._parts, order)
        if left and order.has_deadlines:  # once more, with the tasks that are due earlier first
            self._tasks[:] = tasks[tables.domains.latest[tasks].argsort(kind="stable")]
            self._used, over = cut(self._filling, self._parts, order)
            left = min(left, over)
        self.violation = left or self._measure()
        if self.violation:
            return None
        if not self._whole.code:
            return tuple(self._archive.scores[0, : self._claimed].tolist())
        values, broken = scores_of(self._whole, self.assignment(tasks))
        self.violation = _UNSOUND * (broken / (1 + broken) if broken < math.inf else 1)
        return None if broken else values

    def assignment(self, tasks: Ints) -> Assignment:
        return self._tables.answer(line_at(self._archive, 0, self._tables.tasks))

    def signature(self) -> int:
        """The same for all lines that give each task to the same worker as the last one."""
        return zlib.crc32(self._filling.draft.worker.tobytes())

    def last_load(self) -> float:
        """The share of all work that the last line has at its last station."""
        draft, last = self._filling.draft, self._used - 1
        load = self._work[draft.tasks[last, : draft.size[last]]].sum()
        return float(load / (self._work.sum() or 1))

    def _measure(self) -> float:
        """Put the line that was cut in the archive, and return its violation."""
        tables, draft = self._tables, self._filling.draft._replace(stations=self._used)
        has_gaps = tables.problem.stations_may_be_fewer and not draft.size[: self._used].all()
        if has_gaps or tables.matchings:
            return 0.0 if judge(self._archive, tables, line_on(draft)) else _UNSOUND
        self._archive.state[SIZE] = 0
        submit(self._archive, draft, tables.parts, tables.limit)
        return 0.0 if self._archive.state[SIZE] else _UNSOUND

    def _new_order(self, stations: int, lead: int) -> Order:
        tables, measures = self._tables, self._tables.measures
        form, grain = (measures.rows[name][lead].item() for name in ("form", "grain"))
        is_fee = form == tally.AVAILABILITY or bool(measures.fee[lead].any())
        weight = lead if is_fee or form in (tally.SUM, tally.MAXIMUM, tally.MOVES) else TIME
        if weight == TIME:
            floor = tables.limit if form == tally.STATIONS else self._workload.cycle(stations)
            floor, grain = min(floor, tables.limit), tables.grain.size
        else:
            spend = self._workload.spend(lead, tables.limit)
            floor = max(spend.max(), spend.sum() / (stations * tables.crew))
        return Order(
            tasks=self._tasks,
            stations=stations,
            robots=self._robots,
            spares=self._spares,
            measures=measures,
            weight=weight,
            is_fee=is_fee,
            floor=max(0.0, float(floor) - grain) if floor < math.inf else 0.0,
            grain=float(grain),
            ceiling=float(tables.limit),
            work=self._work,
            has_deadlines=bool(tables.domains.latest.min() < stations - 1),
        )
