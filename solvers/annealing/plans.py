"""The rounds that each question gets, drawn around the best lines so far."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from ..kernels import tally
from ..parts.line_edits import merged, widened
from ..problems.line import Assignment
from ..problems.problem import DICTATED_ROBOTS
from ..search.incumbent import Incumbent
from ..search.turns import Member, Setting
from .blend import Blend
from .rounds import COLD, HOT, WARM, Annealer, Plan, Robots

_MANY = 6  # times shorter, where trying many sets of robots or many targets pays better
_MENDING = 0.5  # the temperature at which a line that breaks rules is mended
_FAST = 24  # one round in so many of a front is for its fast end
# The others: the chance of each kind, its share of the length, and its first temperature.
_KINDS = ((0.03, 1.0, 0.4), (0.22, 0.24, 0.22), (0.75, 0.04, 0.1))
_BALANCING, _UNPACED = 0.4, 0.6  # on the first temperature: for even times, and where none counts
_LEAP = 5  # and in one fresh round of four, where a better line lies beyond much worse ones
_FINE = 0.2  # on the last temperature, where small gaps between the workers' times count
_SWEEPING = (0.5, 5.0)  # the price of overload in the short rounds of a front
_FIRM = (1.5, 4.0)  # the price of overload, where a machine more would end it
_STRICT = (1e4, 1e4)  # a price of overload that nothing outweighs
_MOVING, _MOVING_HEAT, _MOVING_OVERLOAD = Blend(0.1, {"moves": 0.6}), (0.25, 0.06), (0.3, 3.0)
_OUTLIER = 64  # times what a task takes at least, beyond which its robot is not worth a thought


def members(incumbent: Incumbent, setting: Setting) -> list[Member]:
    return [Member(Planner(incumbent, setting).rounds())]


class Planner:
    """Rounds grow longer, and start from random lines and from the best in turn."""

    def __init__(self, incumbent: Incumbent, setting: Setting) -> None:
        self._incumbent, self._sweeps = incumbent, setting.sweeps
        self._annealer = Annealer(incumbent, setting.heat)
        self._tables, self._problem = incumbent.tables, incumbent.problem
        self._random = np.random.default_rng(incumbent.run.seed)
        times, least = self._tables.means, self._tables.means.min(axis=1, keepdims=True)
        outliers = np.isfinite(times) & (times > _OUTLIER * least.clip(min=self._tables.typical))
        self._plausible = 4 * _OUTLIER * float(least.sum()) if outliers.any() else math.inf

    def rounds(self) -> Iterator[int]:
        """Anneal for as long as it is asked to."""
        for plan in self._plans():
            yield from self._annealer.round(plan)

    def tie_rounds(self) -> Iterator[int]:
        """Anneal for a cheaper line of the best one's value. First the tasks stay as they are."""
        length = max(2_000, 100 * self._tables.tasks)
        for turn in count():
            plan = self._for_tie(int(length * min(1.3**turn, 100)), turn)
            yield from self._annealer.round(plan)

    def _plans(self) -> Iterator[Plan]:
        tasks, problem, incumbent = self._tables.tasks, self._problem, self._incumbent
        many = problem.is_front or problem.stations_may_be_fewer or problem.limited
        longest = max(4_000, self._sweeps * tasks**2 / (_MANY if many else 1))
        length, failures = max(2_000.0, 100 * tasks), 0
        for turn in count():
            if not len(incumbent) and problem.objective == "moves" and turn % 3:
                yield self._for_moves(self._tables.stations, int(length), turn)
            elif not len(incumbent):
                yield self._for_any_line(int(length), failures)
                failures += 1
                for _ in range(2):  # for the rules alone, at any pace
                    if not len(incumbent) and (line := self._annealer.latest):
                        yield Plan(line, int(length), _MENDING, blend=Blend(0.05))
            else:
                plan = (self._for_front if problem.is_front else self._for_best)(int(length), turn)
                ceiling = max(self._plausible, 2 * float(incumbent.cycles.max()))
                yield plan._replace(ceiling=min(plan.ceiling, ceiling))
            length = min(length * (1.07 if problem.is_front else 1.6), longest)

    def _for_any_line(self, length: int, failures: int) -> Plan:
        """Each failure allows slower lines, and more stations where their number is open."""
        tables, workload, stations = self._tables, self._incumbent.workload, self._tables.stations
        if self._problem.stations_may_be_fewer and tables.limit < tables.longest:
            fewest = max(workload.stations(tables.limit), tables.named)
            stations = min(stations, 1 + int((fewest + 1) * (1.2 + 0.2 * (failures % 12))))
        ceiling = (3 * workload.cycle(stations) + tables.typical) * 2.0 ** min(failures**1.5, 400)
        if tables.timing.times.max() <= ceiling:
            ceiling = math.inf
        robots = Robots.PINNED if self._problem.limited and not failures else Robots.FREE
        return Plan(stations, length, ceiling=ceiling, robots=robots, one_leg=failures % 2 == 1)

    def _for_best(self, length: int, turn: int) -> Plan:
        measures, line = self._tables.measures, self._incumbent.line()
        objective, fresh = self._problem.objective, turn % 2 == 0
        blend, takt = Blend(0.01, {objective: 1.0}), measures.b1 + measures.b2 or 1.0
        match self._problem.measures[0].kind:
            case "cycle_time":
                return self._from(line, fresh, length)
            case "takt_smoothness" if turn % 3 == 0:
                ceiling = 2 * float(self._incumbent.cycles[0])
                return self._from(line, fresh, length)._replace(ceiling=ceiling)
            case "stations" if self._problem.tie_break and turn % 3 == 2:
                return self._from(line, False, length)._replace(blend=self._tie_blend())
            case "stations":
                return self._from(self._resized(line, -1), turn % 4 == 0, length)
            case "investment" | "machines":
                blend = blend._replace(work=0.3)
            case "moves":
                return self._for_moves(line, length, turn)
            case "energy" | "cost" if objective == "energy" or measures.idle_rate[0].any():
                standby = measures.idle_rate[0].sum() / (measures.rate[0].sum() or 1)
                blend = blend._replace(work=0.0, cycle=float(standby))
            case "takt_smoothness":
                # The price squares what the measure takes the root of, so no one weight is right.
                unevenness = measures.b2 / takt * 4 ** self._random.uniform(-1.5, 0.5)
                blend = Blend(0.5 * measures.b1 / takt, {}, unevenness, cycle=0.5)
            case "efficiency" | "efficiency_energy":
                blend = Blend(-1.0, cycle=1.0)
        if self._problem.stations_may_be_fewer:
            line = self._resized(line, self._more_stations())
        plan = self._from(line, fresh, length)._replace(blend=blend)
        if self._problem.stations_may_be_fewer:
            return plan._replace(overload=_FIRM)
        heat = _BALANCING if objective in DICTATED_ROBOTS else 1.0 if blend.cycle else _UNPACED
        heat *= _LEAP if turn % 8 == 4 else 1
        return plan._replace(hot=heat * plan.hot, cold=_FINE * COLD)

    def _for_moves(self, line: Assignment | int, length: int, turn: int) -> Plan:
        """From today's line, or from the best. Late in the round, overload outweighs any move."""
        if not isinstance(line, int) and turn % 3 == 0:
            if self._problem.stations_may_be_fewer:
                line = self._resized(line, self._more_stations())
            line = len(line.robot) // self._tables.crew
        return Plan(line, length, *_MOVING_HEAT, _MOVING, overload=_MOVING_OVERLOAD)

    def _for_tie(self, length: int, turn: int) -> Plan:
        line, blend = self._incumbent.line(), self._tie_blend()
        if self._problem.start and self._problem.objective == "cycle_time":
            return self._for_moves(line, length, turn)
        if turn == 0:
            return Plan(line, length, COLD, COLD, blend, overload=_STRICT)
        if self._problem.stations_may_be_fewer and self._problem.objective != "stations":
            line = self._resized(line, self._more_stations())
        return self._from(line, turn % 3 == 0, length)._replace(blend=blend)

    def _tie_blend(self) -> Blend:
        """Each measure that is a sum outweighs the next."""
        names = [name for name in self._tables.names if name not in ("cycle_time", "stations")]
        return Blend(0.3, {name: 0.3**rank for rank, name in enumerate(names)})

    def _for_front(self, length: int, turn: int) -> Plan:
        """For the fast end, or for a target and a mixture of the other measures near one line."""
        incumbent, random, tables = self._incumbent, self._random, self._tables
        if "cycle_time" in tables.names and turn % _FAST == 1:
            line = incumbent.line(int(incumbent.cycles.argmin()))
            return self._from(self._resized(line, turn), False, length)
        entry = int(random.integers(len(incumbent)))
        if random.random() < 0.25:
            entry = int(incumbent.scores[:, random.integers(len(tables.names))].argmin())
        line, target = self._near(entry)
        if "moves" in tables.names and random.random() < 0.5:
            return self._for_moves(line, length // 4, turn)._replace(target=target)
        _, share, hot = _KINDS[random.choice(len(_KINDS), p=[kind[0] for kind in _KINDS])]
        fresh = share == 1
        plan = self._from(line, fresh, int(share * length))
        # A worker's best robot for some weights never reaches the hollows of a front.
        if not (fresh or self._problem.limited) and random.random() < 0.2:
            plan = plan._replace(robots=Robots.PINNED)
        plan = plan._replace(
            target=target, hot=hot, overload=_SWEEPING, most=self._most_near(entry)
        )
        blend = self._mixture()
        plan = plan._replace(blend=blend, cold=COLD * (_FINE if blend.unevenness else 1))
        return plan._replace(overload=_FIRM) if self._problem.stations_may_be_fewer else plan

    def _near(self, entry: int) -> tuple[Assignment, float]:
        """An entry's line, and its cycle time, one just under it, or a step of any size from it."""
        incumbent, tables, random = self._incumbent, self._tables, self._random
        line, target, draw = incumbent.line(entry), float(incumbent.cycles[entry]), random.random()
        if self._problem.stations_may_be_fewer:
            before, line = len(line.robot), self._resized(line, self._more_stations())
            target *= (before / len(line.robot)) ** (draw > 0.2)
        if self._problem.shape.parallel_machines or (
            self._problem.stations_may_be_fewer and "cycle_time" not in tables.names
        ):
            return line, math.inf
        if draw < 0.2:
            target = tables.grain.below(target)
        elif draw > 0.4:
            step = math.exp(random.uniform(math.log(0.003), math.log(0.5)))
            target *= (1 + step) ** (1 if draw < 0.75 else -1)
        floor = incumbent.workload.cycle(len(line.robot) // tables.crew)
        if "cycle_time" in tables.names:
            floor = max(floor, tables.grain.below(float(incumbent.cycles.min())))
        return line, max(target, floor)

    def _most_near(self, entry: int) -> dict[str, float]:
        """For each highest sum of an amount: the entry's, one just under it, or a looser one."""
        most, draw = {}, self._random.random
        for index, measure in enumerate(self._problem.measures):
            if measure.kind == "max:" and measure.amount:
                own = float(self._incumbent.scores[entry, index])
                lower = self._incumbent.to_beat(index, own)
                most[measure.amount] = lower if draw() < 0.4 else own * (1 + 1e-9 + draw() ** 4)
        return most

    def _mixture(self) -> Blend:
        """Of the measures of a front: now and then one alone, else all."""
        random, forms = self._random, self._tables.measures.rows["form"][: len(self._tables.names)]
        weights = random.exponential(size=len(forms)) * (forms != tally.CYCLE)
        weights **= np.where(forms == tally.SMOOTHNESS, 3, 1)
        weights *= np.where(forms == tally.AVAILABILITY, 10 ** random.uniform(0, 2.5), 1)
        if random.random() < 0.25:
            weights = np.eye(len(forms))[random.choice(np.flatnonzero(forms != tally.CYCLE))]
        named = dict(zip(self._tables.names, (weights / weights.sum()).tolist(), strict=True))
        work = 0.3 if "investment" in named else 0.02
        return Blend(work, unevenness=named.pop("smoothness", 0.0), weights=named)

    def _from(self, line: Assignment, fresh: bool, length: int) -> Plan:
        if fresh:
            return Plan(len(line.robot) // self._tables.crew, length, HOT)
        if self._problem.limited and self._random.random() < 0.5:
            return Plan(line, max(1_000, length // 4), WARM, robots=Robots.PINNED)
        return Plan(line, max(1_000, length), WARM)

    def _more_stations(self) -> int:
        if self._problem.objective == "availability" and self._random.random() < 0.3:
            return self._tables.stations  # light stations need the fewest of their machines
        return int(self._random.choice([-1, -1, 0, 0, 1, 2]))

    def _resized(self, line: Assignment, more: int) -> Assignment:
        """With stations added at random, or light ones merged, mostly after those with names."""
        tables, random, crew = self._tables, self._random, self._tables.crew
        stations, fewest = len(line.robot) // crew, int(tables.domains.earliest.max()) + 1
        for had in range(stations, min(stations + more, tables.stations)):
            line = widened(line, crew, int(random.integers(min(tables.named, had - 1), had + 1)))
        for had in range(stations, max(stations + more, fewest), -1):
            work = tables.work_at(line).reshape(had, crew).sum(axis=1) * random.uniform(1, 2, had)
            first = min(tables.named, had - 1)
            line = merged(line, crew, first + int(work[first:].argmin()))
        return line
