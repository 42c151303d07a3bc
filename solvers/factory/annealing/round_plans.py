"""The rounds that each question gets, drawn around the best lines so far."""

import math
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from ...problems.line import Assignment, stations_of
from ...runs.run import Run
from ..model.best_lines import BestLines
from ..model.line_edits import merged, widened
from ..model.lower_bounds import Workload
from ..model.problem_tables import ProblemTables
from .rounds import Blend, RoundPlan

_HOT, _WARM = 0.85, 0.35
_MANY = 6  # times shorter, where trying many line-ups or targets pays better
_MENDING = 0.5
_SWEEPS = 150  # proposals per task squared, in the longest rounds
_WEIGHED = ("energy", "cost", "investment", "smoothness")


class RoundPlans:
    """Rounds grow longer, and start from random lines and from the best in turn."""

    def __init__(
        self, run: Run, tables: ProblemTables, workload: Workload, best: BestLines
    ) -> None:
        self._problem, self._tables = run.problem, tables
        self._workload, self._best = workload, best
        self._random = np.random.default_rng(run.seed)

    def draw(self, latest: Callable[[], Assignment | None]) -> Iterator[RoundPlan]:
        """`latest` tells how the last round ended."""
        tasks, problem = self._tables.tasks, self._problem
        length, failures = max(2_000.0, 100 * tasks), 0
        many = problem.is_front or problem.stations_may_be_fewer or problem.limited
        for turn in count():
            if not len(self._best):
                yield self._for_any_line(int(length), failures)
                failures += 1
                for _ in range(2):  # for the rules alone, at any pace
                    if not len(self._best) and (line := latest()):
                        yield RoundPlan(
                            line, int(length), _MENDING, self._tables.limit, Blend(0.05)
                        )
            elif problem.is_front:
                yield self._for_front(int(length), turn)
            else:
                yield self._for_best(int(length), turn)
            longest = max(4_000, _SWEEPS * tasks**2 / (_MANY if many else 1))
            length = min(length * (1.1 if problem.is_front else 1.6), longest)

    def _for_any_line(self, length: int, failures: int) -> RoundPlan:
        """Each failure allows slower lines, and more stations where their number is open."""
        tables, stations = self._tables, self._tables.stations
        if self._problem.stations_may_be_fewer and self._problem.max_cycle_time:
            fewest = max(self._workload.stations(tables.limit), tables.named)
            stations = min(stations, 1 + int((fewest + 1) * (1.2 + 0.2 * (failures % 12))))
        ceiling = (3 * self._workload.cycle(stations) + tables.typical) * 2.0 ** min(failures, 60)
        return RoundPlan(stations, length, _HOT, ceiling=ceiling, one_leg=failures % 2 == 1)

    def _for_best(self, length: int, turn: int) -> RoundPlan:
        tables, rates, line = self._tables, self._tables.rates, self._best.line()
        objective, fresh = self._problem.objective, turn % 2 == 0
        if objective == "cycle_time" or (objective == "takt_smoothness" and turn % 3 == 0):
            ceiling = float(self._best.cycles[0]) * (1 if objective == "cycle_time" else 2)
            return self._from(line, fresh, length)._replace(ceiling=ceiling)
        blend, takt = Blend(), rates.b1 + rates.b2 or 1.0
        match objective:
            case "stations":
                line, fresh = self._resized(line, -1), turn % 4 == 0
            case "investment":
                line, blend = self._resized(line, self._more_stations()), Blend(0.3, investment=1.0)
            case "cost":
                blend = Blend(0.01, cost=1.0)
            case "energy":
                blend = Blend(0.0, energy=1.0, cycle=rates.standby)
            case "takt_smoothness":
                blend = Blend(0.5 * rates.b1 / takt, unevenness=rates.b2 / takt, cycle=0.5)
            case _:
                blend = Blend(-1.0, cycle=1.0)
        return self._from(line, fresh, length)._replace(target=tables.limit, blend=blend)

    def _for_front(self, length: int, turn: int) -> RoundPlan:
        """For the fast end, or for a target and a mixture of the other measures near one line."""
        best, random, objectives = self._best, self._random, self._problem.objectives
        if "cycle_time" in objectives and turn % 6 == 1:
            line = best.line(int(best.cycles.argmin()))
            line = self._resized(line, min(self._tables.stations - len(line.robot), turn))
            return self._from(line, turn % 12 == 1, 2 * length)
        entry = int(random.integers(len(best)))
        if random.random() < 0.25:
            entry = int(best.scores[:, random.integers(len(objectives))].argmin())
        line, target, draw = best.line(entry), float(best.cycles[entry]), random.random()
        if "investment" in objectives:
            more = self._more_stations()
            before, line = len(line.robot), self._resized(line, more)
            target *= (before / len(line.robot)) ** (draw > 0.2)
        if draw < 0.2:
            target = self._tables.grain.below(target)
        elif draw > 0.4:
            step = math.exp(random.uniform(math.log(0.003), math.log(0.5)))
            target *= (1 + step) ** (1 if draw < 0.75 else -1)
        wanted = np.array([name in objectives for name in _WEIGHED])
        weights = random.exponential(size=4) ** (1, 1, 1, 3) * wanted
        if random.random() < 0.25:
            weights = np.eye(4)[random.choice(np.flatnonzero(wanted))]
        blend = Blend(
            0.3 if "investment" in objectives else 0.02, *(weights / weights.sum()).tolist()
        )
        fresh = random.random() < 0.1
        plan = self._from(line, fresh, length if fresh else length // int(random.choice([3, 12])))
        # A station's best robot for some weights never reaches the hollows of a front.
        pinned = plan.pinned or not (fresh or self._problem.limited or random.random() < 0.8)
        target = min(max(target, self._workload.cycle(len(line.robot))), self._tables.limit)
        return plan._replace(target=target, blend=blend, pinned=pinned, hot=plan.hot / 2)

    def _from(self, line: Assignment, fresh: bool, length: int) -> RoundPlan:
        if fresh:
            return RoundPlan(len(line.robot), length, _HOT)
        used = np.bincount(line.robot, minlength=self._tables.robots)
        within = bool((used <= self._tables.constraints.counts).all())
        pinned = self._problem.limited and within and self._random.random() < 0.5
        return RoundPlan(line, max(1_000, length // (4 if pinned else 1)), _WARM, pinned=pinned)

    def _more_stations(self) -> int:
        return int(self._random.choice([-1, -1, 0, 0, 1, 2]))

    def _resized(self, line: Assignment, more: int) -> Assignment:
        """With stations added at random, or light ones merged, mostly after those with names."""
        tables, random = self._tables, self._random
        for _ in range(min(more, tables.stations - len(line.robot))):
            line = widened(line, int(random.integers(self._first_free(line), len(line.robot) + 1)))
        for _ in range(min(-more, len(line.robot) - 1 - int(tables.constraints.earliest.max()))):
            held = np.bincount(stations_of(line), tables.means.min(axis=1), len(line.robot))
            work, first = held * random.uniform(1, 2, len(held)), self._first_free(line)
            line = merged(line, first + int(work[first:].argmin()))
        return line

    def _first_free(self, line: Assignment) -> int:
        return min(self._tables.named, len(line.robot) - 1)
