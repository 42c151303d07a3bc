"""One round of annealing: where it starts, what it aims at, and how it cools."""

import math
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..kernels.model import Floats, Ints
from ..kernels.rng import Rng, new_rng
from ..parts.draft import line_on, staff_of
from ..parts.matchings import Matching
from ..parts.station import Parts
from ..parts.tables import Tables
from ..parts.timing import Timing
from ..problems.line import Assignment
from ..search.incumbent import Incumbent
from .auction import Auction, assign_robots, demand_of
from .blend import Blend, Pricing, charges_of
from .cooling import between, cooling
from .kernel import Slice, anneal
from .load import new_load, task_rows
from .placement import new_movers
from .starts import fresh_line, reach_of
from .surcharges import Surcharges
from .trial import new_trial
from .walk import new_walk, rebuild
from .weights import reweigh_times, reweigh_violations

HOT, WARM, COLD = 0.85, 0.35, 0.035  # temperatures are multiples of the typical task
_CROWD = 16  # tasks of a worker, beyond which it takes more heat to change its robot
_LOOSE = 0.5  # the part of a round in which limited robots are bid for, and "cannot do" is soft
_SOFT = 4  # typical tasks, which a task then takes on a robot that cannot do it
_TOLL_STEP = 0.2  # of the typical task
_DRIFT, _PUSH = 0.035, 0.2  # how fast the weights of a slow worker's time and overload rise
_PENALTY = (0.5, 2.0)  # the price of a violation at a round's start and end, in typical tasks
_HASTE, _SWEEPS_TO_MEND = 1.5, 6_000  # how fast its weight rises: at least, and in a short round
_STRICTEST = 30.0
_MOST_SLOTS = 20_000_000  # in the lists of all stations


class Robots(Enum):
    """How a round treats the robots."""

    FREE = auto()  # each worker takes its best; limited ones are auctioned, and then pinned
    PINNED = auto()  # they change only by trades
    KICKED = auto()  # two are traded whatever it costs, and the tasks then settle round them
    HELD = auto()  # they do not change


class Plan(NamedTuple):
    """The plan of a round. Times are in ticks."""

    start: Assignment | int  # a line, or the stations of a fresh one
    length: int  # in proposals
    hot: float = HOT
    cold: float = COLD
    blend: Blend = Blend()  # with time alone, it aims just under the fastest line
    target: float = math.inf  # the cycle time, if that is less than the ceiling
    ceiling: float = math.inf  # no slower line is of use
    most: Mapping[str, float] = {}  # the highest sum of some amounts, below their limits
    robots: Robots = Robots.FREE
    overload: tuple[float, float] = (0.2, 2.3)  # its price at the round's start and end
    one_leg: bool = False  # whether a random U line starts as a straight one


class Annealer:
    """Carries out rounds for an incumbent, which others may improve between any two slices."""

    def __init__(self, incumbent: Incumbent, heat: float = 1.0) -> None:
        self._incumbent, self._heat, tables = incumbent, heat, incumbent.tables
        self._rng = new_rng(incumbent.run.seed, "annealing")
        means = tables.means[:, : len(tables.problem.instance.robots)]
        loss = (means - means.min(axis=1, keepdims=True)).clip(max=3 * tables.typical).mean()
        self._spread = min(1.0, 1.5 * float(loss) / tables.typical)
        self._strictness = {False: 1.0, True: 1.0}  # on penalties, from a line and from none
        self._surcharges = Surcharges(tables)
        self.latest: Assignment | None = None  # how the last round ended, perhaps with faults

    def round(self, plan: Plan) -> Iterator[int]:
        """Cool once. Between slices, it yields the effort that went into trials."""
        incumbent, fresh = self._incumbent, isinstance(plan.start, int)
        run, had_line = incumbent.run, len(incumbent) > 0
        parts = incumbent.tables.parts_under(self._matching(plan.start))
        state = _Round(incumbent, plan, parts, self._rng, self._surcharges)
        hot, cold = self._temperatures(plan, state.workers)
        strictness, kept = self._strictness[fresh] if had_line else 1.0, False
        for cooled, proposals in cooling(run, plan.length, incumbent.until):
            if cooled >= _LOOSE:
                state.tighten()
            cooled **= 2  # the robots settle while it is hot, and matter most
            penalty = strictness * between(*_PENALTY, cooled)
            effort = state.advance(cooled, between(hot, cold, cooled), penalty, proposals)
            kept = kept or (cooled > 0.3 and state.keeps_rules)
            yield effort
            if state.is_outdone() or (not (had_line or fresh) and len(incumbent)):
                break
        self.latest = state.line()
        self._learn_strictness(fresh, kept)

    def _matching(self, start: Assignment | int) -> Matching | None:
        tables = self._incumbent.tables
        if isinstance(start, int):
            random = np.random.default_rng(self._rng)
            return tables.matchings.drawn(start, random) if tables.matchings else None
        return tables.matching_of(start)

    def _temperatures(self, plan: Plan, workers: int) -> tuple[float, float]:
        """Where robots are alike, tasks have none to choose, and only fine packing is left."""
        hot, cold = plan.hot * max(self._spread, 0.3), plan.cold * max(self._spread, 0.1)
        if isinstance(plan.start, int):
            hot *= max(1, self._incumbent.tables.tasks / workers / _CROWD) ** 0.5
        return self._heat * hot, self._heat * cold

    def _learn_strictness(self, fresh: bool, kept: bool) -> None:
        """Tight restrictions, once broken, are not mended. Slack ones are best crossed."""
        old = self._strictness[fresh]
        if fresh and not kept:
            self._strictness[False] = max(self._strictness[False], old)
        self._strictness[fresh] = max(1.0, old / 1.5) if kept else min(3 * old, _STRICTEST)


class _Round:
    """The walk of one round, with its load, its prices and its auction."""

    def __init__(
        self, incumbent: Incumbent, plan: Plan, parts: Parts, rng: Rng, surcharges: Surcharges
    ) -> None:
        self._parts, self._surcharges = parts, surcharges
        self._incumbent, self._plan, self._tables = incumbent, plan, incumbent.tables
        tables, line = incumbent.tables, plan.start
        if isinstance(line, int):
            line = fresh_line(tables, parts.rules, line, plan.one_leg, rng)
        self.workers = len(line.robot)
        stations = self.workers // tables.crew
        draft = tables.draft(line, min(tables.tasks, _MOST_SLOTS // stations))
        reach = reach_of(tables, parts.rules, stations, draft.position)
        self._walk = new_walk(draft, tables.parts.graph, reach, tables.robots, rng)
        self._staff = staff_of(draft)
        self._ceiling = min(plan.ceiling, incumbent.ceiling)
        self._levels = plan.blend == Blend()
        even = tables.typical * tables.tasks / self.workers
        self._pivot = min(self._target(), even if self._levels or plan.blend.cycle else math.inf)
        self.keeps_rules = True
        # At first a task that a robot cannot do is only slow, so that tasks can pass each other.
        self._soft = isinstance(plan.start, int) and tables.has_gaps
        self._trial, self._auction = None, None
        # Whether the loads are exact and say all. They stay so, as the wall can only fall.
        self._plain = tables.is_plain and tables.grain.size == 1
        self._plain &= not tables.parts.dictation.power.any()
        self._plain = self._plain and _walled(tables, _wall(tables, self._ceiling), False)[2] == 1
        self._lay_out()
        if plan.robots is not Robots.FREE and not tables.problem.shape.parallel_machines:
            self._pin(anew=isinstance(plan.start, int))
        elif tables.problem.limited:
            self._auction = Auction(tables.counts, _TOLL_STEP * tables.typical / self._load.step)

    def advance(self, cooled: float, heat: float, penalty: float, proposals: int) -> int:
        """Make a slice of proposals, and revise the weights. Returns the effort of its trials."""
        incumbent, tables, plan = self._incumbent, self._tables, self._plan
        typical, trial = tables.typical / self._load.step, self._trial
        overload = between(*plan.overload, cooled)
        if plan.blend.cycle:
            overload = plan.blend.cycle * between(2.0, max(2.0, self.workers), cooled)
        price = self._pricing.price(
            self._pivot, overload, self._auction.tolls if self._auction else None
        )
        if trial:
            for_move = self._blend().weights.get("moves", 0.0)
            trial = trial._replace(penalty=penalty * typical, move_price=for_move * typical)
            trial.parts.amounts.limit[:] = self._limits()
        self._ceiling = min(self._ceiling, incumbent.ceiling)
        tightens = tables.problem.objective == "cycle_time" and not incumbent.breaks_ties
        ceiling = -1.0 if self._soft else self._ceiling
        work = Slice(proposals, typical * heat, ceiling, tightens, tables.no_robot)
        made, trials = anneal(self._walk, self._load, price, trial, incumbent.archive, work)
        incumbent.run.evaluations += made
        incumbent.update()
        self._reweigh(overload)
        return trials * (2 + tables.tasks // self.workers // 2)

    def tighten(self) -> None:
        """End the loose part of the round. Several machines at a station are bid for to the end."""
        if self._auction and not self._tables.problem.shape.parallel_machines:
            self._auction = None
            self._pin(anew=True)
        elif self._soft:  # a slice later, so that pinned robots first draw their tasks
            self._soft = False
            self._lay_out()

    def is_outdone(self) -> bool:
        """Whether the line has no fewer stations than the best, where those are the objective."""
        incumbent = self._incumbent
        if incumbent.problem.objective != "stations" or not len(incumbent) or not self._levels:
            return False
        return bool(incumbent.scores[0, 0] <= self._walk.draft.stations)

    def line(self) -> Assignment:
        unnamed = self._staff["robot"] < 0
        self._staff["robot"][unnamed] = self._load.sums[unnamed].argmin(axis=1)
        return line_on(self._walk.draft)

    def _lay_out(self) -> None:
        """Make the load, the prices and the trial, for times that stop at a wall."""
        tables, blend, parts = self._tables, self._plan.blend, self._parts
        wall = _wall(tables, self._ceiling)
        timing, rows, step = _walled(tables, wall, self._soft)
        if (charges := charges_of(tables, blend)) is not None:
            rows, step = task_rows(timing, charges, False)
        self._load = new_load(tables, parts.rules.allowed[: self._walk.draft.stations], rows, step)
        rebuild(self._walk, self._load)
        self._pricing_of = partial(Pricing, tables, load=self._load, wall=wall, plain=self._plain)
        self._pricing = self._pricing_of(self._blend())
        if not self._plain:
            frugal = parts.dictation.power.any()
            unable = 0.999 * wall * float(timing.shares.min()) if frugal else math.inf
            parts = parts._replace(
                timing=timing,
                amounts=parts.amounts._replace(limit=self._limits()),
                dictation=parts.dictation._replace(unable=unable),
            )
            trial = self._trial or new_trial(parts, tables.units, new_movers(tables.tasks))
            self._trial = trial._replace(parts=parts)

    def _blend(self) -> Blend:
        return self._surcharges.added_to(self._plan.blend)

    def _pin(self, anew: bool) -> None:
        """Pin the robots that the workers have, or else the best within the counts."""
        counts, staff = self._tables.counts, self._staff
        if anew or (demand_of(staff, len(counts)) > counts).any():
            staff["robot"] = assign_robots(self._pricing.of_robots(staff, self._pivot), counts)
        spare = counts - demand_of(staff, len(counts))
        if self._plan.robots is Robots.KICKED:
            fleet = np.concatenate([staff["robot"], np.repeat(np.arange(len(spare)), spare)])
            pair = np.random.default_rng(self._walk.rng).integers([len(staff), len(fleet)])
            fleet[pair] = fleet[pair[::-1]]
            staff["robot"] = fleet[: len(staff)]
        self._walk.spare[:] = counts - demand_of(staff, len(counts))
        trading = self._plan.robots in (Robots.FREE, Robots.PINNED)
        self._walk = self._walk._replace(pinned=True, trading=trading)

    def _limits(self) -> Floats:
        """Those on the amounts, and just under the best line's highest sum if that is to fall."""
        tables, incumbent, most = self._tables, self._incumbent, dict(self._plan.most)
        measure = tables.problem.measures[0]
        if measure.kind == "max:" and len(incumbent) and not tables.problem.is_front:
            most[measure.amount or ""] = incumbent.to_beat(0, float(incumbent.scores[0, 0]))
        wanted = [most.get(name, math.inf) for name in tables.amount_names]
        return np.minimum(tables.parts.amounts.limit, wanted)

    def _target(self) -> float:
        incumbent, target = self._incumbent, min(self._plan.target, self._ceiling)
        if self._levels and incumbent.problem.is_front and len(incumbent):
            return min(target, self._tables.grain.below(float(incumbent.cycles.min())))
        return target

    def _reweigh(self, overload: float) -> None:
        tables, plan, staff, target = self._tables, self._plan, self._staff, self._target()
        mean = reweigh_times(staff, target, tables.typical, _DRIFT * (plan.blend.work > 0), _PUSH)
        if self._trial:
            haste = max(_HASTE, _SWEEPS_TO_MEND * tables.tasks / plan.length)
            draft, rules = self._walk.draft, self._parts.rules
            self.keeps_rules = reweigh_violations(draft, rules, self._trial.pull, haste)
        if self._auction:
            self._auction.revise(staff)
        self._surcharges.revise(staff)
        if self._surcharges.on_robots:
            self._pricing = self._pricing_of(self._blend())
        self._pivot = min(target, mean) if self._levels else target
        if plan.blend.cycle:  # as many workers are over it as pay for a longer cycle
            over = math.ceil(plan.blend.cycle * self.workers / overload + 0.01)
            self._pivot = min(target, float(np.sort(staff["end"])[-min(over, self.workers)]))


def _wall(tables: Tables, ceiling: float) -> float:
    """A time that rules a worker out, even if only its rarest model takes it.

    A low wall is easier to walk through. A frugal robot is dictated however slow it is.
    """
    frugal, timing = tables.parts.dictation.power.any(), tables.timing
    share = 1.0 if timing.every and not frugal else float(timing.shares.min())
    ceiling = 1.01 * tables.longest if frugal else ceiling
    return float(np.ceil((ceiling * (1 + 1e-6) + tables.typical) / share))


@lru_cache(maxsize=4)
def _walled(tables: Tables, wall: float, soft: bool) -> tuple[Timing, Ints, float]:
    """The times up to a wall, and their rows and step in a load."""
    times = tables.timing.times.clip(max=wall)
    if soft:
        times[np.isinf(tables.timing.times)] = min(wall, np.ceil(_SOFT * tables.typical))
    if tables.no_robot >= 0:
        times[:, tables.no_robot] = 5 * wall
    timing = tables.timing._replace(times=times)
    return timing, *task_rows(timing, None, tables.grain.size == 1)
