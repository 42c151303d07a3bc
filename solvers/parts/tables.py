"""A problem in tables: its parts, and what the searches derive from them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...datasets.model.instance import SIDES
from ..kernels.model import Floats, Ints, graph_of
from ..kernels.tally import MOVES, NOISE
from ..problems.line import Assignment, stations_of
from ..problems.measures import TOLERANCE
from ..problems.problem import DICTATED_ROBOTS, Problem
from ..problems.ticks import common_unit, decimal_unit
from .amounts import amounts_of
from .domains import Domains
from .draft import Draft, new_draft
from .line_edits import trimmed
from .machines import machines_of
from .matchings import Matching, Matchings
from .measures import Measures, caps_of, measure_names, measures_of
from .rules import groups_of, rules_of
from .station import Dictation, Parts
from .timing import Timing, timing_of

_FINEST = 1e-11  # a common unit is of use down to this share of the largest value
_HEADROOM = 4  # times the limit: searches find their way through lines that are too slow
_RANGE = 1e120  # ticks; the squares of times beyond it, or of one over it, are not safe in floats


@dataclass(frozen=True)
class Grain:
    """A value of which all that can occur are multiples; 0 if none is known."""

    size: float

    def below(self, value: float) -> float:
        """A limit that lets every smaller value through, and not this one."""
        return min(value - self.size + 10 * NOISE * value, value * (1 - 10 * NOISE) - 1e-300)

    def at_least(self, value: float) -> float:
        """The least value that is not under a bound."""
        if self.size <= value * TOLERANCE:
            return value
        return math.ceil(value / self.size * (1 - 10 * NOISE)) * self.size


class Tables:
    """Times are in ticks: whole numbers where a unit measures them all, as `grain` then says.

    Where a worker with no task is not built, a last robot type stands for none. It is free and
    does nothing.
    """

    def __init__(self, problem: Problem, domains: Domains) -> None:
        instance, self.problem, self.domains = problem.instance, problem, domains
        self.tasks, self.crew = len(instance.tasks), problem.shape.workers
        self.robots = len(instance.robots) + (not problem.builds_empty)
        self.no_robot = -1 if problem.builds_empty else self.robots - 1
        self.u_line = problem.shape.return_leg
        # Stations after so many have no restriction of their own, so an empty one can go last.
        self.named = instance.restrictions.highest_station if instance.restrictions else 0
        self.matchings = Matchings(problem, self.named) if problem.start else None
        if problem.start and not problem.stations_may_be_fewer:
            self.named = problem.stations
        self.counts = self._counts()
        self.stations = min(problem.stations, int(self.counts.sum()) // self.crew)  # at most
        self.timing = timing = self._timing()
        self.amount_names, amounts = amounts_of(problem, self.robots)
        graph, machines = graph_of(instance), machines_of(problem, self.robots, self.tick)
        self.units = groups_of(domains.unit, graph.order)
        together, no_homes = groups_of(domains.group, graph.order), np.zeros(0, np.int32)
        rules = rules_of(instance, together, *self._choices(), no_homes)
        scratch = np.zeros(self.tasks + 1, dtype=np.int32)
        self.parts = Parts(
            graph, timing, rules, amounts, machines, self._dictation(), self.no_robot, scratch
        )
        self.names = measure_names(problem)  # by which lines are compared
        self.measured = tuple(dict.fromkeys([*self.names, *caps_of(problem)]))
        self.measures = self._measures()
        work = np.where(np.isfinite(timing.times), timing.times, 0).max(axis=(1, 2)).sum()
        setups = self.tasks * (timing.setups.max() + timing.tool_change)
        margins = math.sqrt(timing.variances.max(axis=(1, 2)).sum())
        self.longest = float(work + setups + margins) * (1 + TOLERANCE)  # of any station
        # The most that a station may take: as lenient as the checker, but for the noise of sums.
        limit = (problem.max_cycle_time or math.inf) / self.tick * (1 + TOLERANCE)
        limit = machines.most / machines.build_rate if machines.build_rate else limit
        self.limit = min(limit * (1 - NOISE), self.longest)

    @property
    def is_ordered(self) -> bool:
        """Whether the order of a station's tasks matters."""
        return self.timing.has_setups or self.crew > 1

    @property
    def is_plain(self) -> bool:
        """Whether a station is no more than one robot and the sum of its tasks' times."""
        return self.is_summed and not self.problem.shape.parallel_machines

    @property
    def is_summed(self) -> bool:
        """Whether nothing counts of a station's tasks but the sum of their times."""
        simple = not self.is_ordered and len(self.timing.shares) == 1
        simple = simple and not (self.problem.start or self.problem.z)
        return simple and not (self.problem.instance.restrictions or self.amount_names)

    @cached_property
    def has_gaps(self) -> bool:
        """Whether some robot cannot do some task."""
        return bool(np.isinf(self.means[:, : len(self.problem.instance.robots)]).any())

    @cached_property
    def means(self) -> Floats:
        """The mean time of each task on each robot."""
        return np.asarray((self.timing.times * self.timing.shares).sum(axis=2))

    @cached_property
    def typical(self) -> float:
        """The time of a typical task. Temperatures are multiples of it."""
        least = self.means.min(axis=1)
        least = least.clip(max=20 * np.median(least) or math.inf)
        return float(least.mean()) or self.longest / self.tasks or 1.0

    def parts_under(self, matching: Matching | None) -> Parts:
        """With today's homes, locks and robots where a matching puts them. `parts` has none."""
        if matching is None or self.matchings is None:
            return self.parts
        rules, robots = self.parts.rules, np.arange(self.robots)
        kept, allowed = self.matchings.kept_robots(matching)[:, :, None], rules.allowed.copy()
        allowed[: len(kept)] &= (kept < 0) | (kept == robots) | (robots == self.no_robot)
        home = self.matchings.homes(matching)
        rules = rules_of(self.problem.instance, rules.together, rules.side, allowed, home)
        return self.parts._replace(rules=rules)

    def matching_of(self, line: Assignment) -> Matching | None:
        return self.matchings.of(self._real(line)) if self.matchings else None

    def parts_for(self, line: Assignment) -> Parts:
        """Those by which a finished line is judged."""
        return self.parts_under(self.matching_of(line))

    def draft(self, line: Assignment, room: int = 0) -> Draft:
        return new_draft(self.ordered(line), self.crew, len(self.amount_names), room)

    def ordered(self, line: Assignment) -> Assignment:
        """The line with an order, even where that does not matter."""
        given = line.order is not None and self.is_ordered
        return line if given else line._replace(order=self.parts.graph.order)

    def trimmed(self, line: Assignment) -> Assignment:
        """Without needless empty stations, if the line may have fewer."""
        if not self.problem.stations_may_be_fewer:
            return line
        return trimmed(self.ordered(line), self.crew, self.named)

    def answer(self, line: Assignment) -> Assignment:
        """A line as the checker takes it."""
        return self._real(self.trimmed(line))

    def _real(self, line: Assignment) -> Assignment:
        problem = self.problem
        robot = np.where(line.robot == self.no_robot, 0, line.robot)
        machines = line.machines if problem.shape.parallel_machines else None
        return Assignment(line.position, robot, machines, line.order if self.is_ordered else None)

    def work_at(self, line: Assignment) -> Floats:
        """The least work of each worker's tasks."""
        return np.bincount(stations_of(line), self.means.min(axis=1), len(line.robot))

    def _counts(self) -> Ints:
        """The machines of each type that a line may have."""
        problem = self.problem
        plenty = problem.workstations * problem.most_machines
        counts = np.full(self.robots, plenty)
        if problem.limited and (owned := problem.instance.counts):
            counts[: len(owned)] = [min(count, plenty) for count in owned]
        return counts

    def _choices(self) -> tuple[Ints, Ints]:
        """Each task's side, and the robots that each worker may have."""
        problem, instance = self.problem, self.problem.instance
        side = np.full(self.tasks, -1, dtype=np.int32)
        if problem.shape.sides and instance.sides:
            side[:] = [-1 if one == "either" else SIDES.index(one) for one in instance.sides]
        allowed = np.tile(self.counts > 0, (problem.stations, self.crew, 1))
        for number, robots in instance.restrictions.station_robots if instance.restrictions else ():
            if number <= problem.stations:
                allowed[number - 1, :, np.setdiff1d(range(len(instance.robots)), robots)] = False
        return side, allowed

    def _timing(self) -> Timing:
        """It also sets `tick`, `grain` and `faithful`."""
        timing, models = timing_of(self.problem, self.robots), self.problem.instance.models
        if self.problem.objective != "efficiency_energy":  # far too slow is as good as unable
            most = _HEADROOM * self.problem.takt * self.problem.most_machines / timing.shares.min()
            timing.times[timing.times > most] = np.inf
        averaged = models is not None and not timing.every
        times = models.times if models and averaged else timing.times
        unit = unit_of(np.concatenate([times.ravel(), timing.setups, [timing.tool_change]]))
        needed = float(timing.times.max(axis=2).min(axis=1).clip(max=1e308).max())
        self.tick = unit or math.ldexp(1 / 1024, math.frexp(needed)[1]) or 1.0
        shares = np.array(models.shares if models and averaged else [1.0])
        self.grain = Grain(unit_of(shares) / shares.sum() if unit and not self.problem.z else 0.0)

        def counted(values: Any, whole: bool) -> Floats:
            with np.errstate(over="ignore"):
                return np.rint(values / self.tick) if whole else values / self.tick

        times = counted(timing.times, bool(unit) and not averaged)
        finite = np.isfinite(timing.times) & (timing.times > 0)
        # Whether every time is within the range. Proofs need that, as the others are left out.
        self.faithful = bool(((times < _RANGE) & (times > 1 / _RANGE))[finite].all())
        times[times >= _RANGE] = np.inf
        setups, change = (counted(one, bool(unit)) for one in (timing.setups, timing.tool_change))
        variances = counted(counted(timing.variances, False), False).clip(max=_RANGE**2)
        return timing._replace(
            times=times, variances=variances, setups=setups, tool_change=float(change)
        )

    def _dictation(self) -> Dictation:
        problem = self.problem
        power = np.zeros(self.robots if problem.objective in DICTATED_ROBOTS else 0)
        if problem.objective == "efficiency_energy":
            power[:] = problem.instance.power
        return Dictation(power, np.zeros((len(power), 2)), math.inf)

    def _measures(self) -> Measures:
        measures = measures_of(
            self.problem, self.measured, self.amount_names, self.robots, self.tick
        )
        for row, fee in zip(measures.rows, measures.fee, strict=True):
            amount = row["amount"]
            row["grain"] = unit_of(self.parts.amounts.table[:, :, amount] if amount >= 0 else fee)
        measures.rows["grain"][measures.rows["form"] == MOVES] = 1
        return measures


def unit_of(values: Floats) -> float:
    """The largest number that measures all values; 0 if none does."""
    values = np.unique(values[(values > 0) & (values < math.inf)])
    if not len(values):
        return 0.0
    finest = float(values[-1]) * _FINEST
    return common_unit(values, finest) or decimal_unit(values, finest) or 0.0
