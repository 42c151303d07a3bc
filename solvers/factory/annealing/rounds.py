"""One round of annealing: what it aims at, and how it cools."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...fronts.limits import last_progress
from ...kernels.model import Floats
from ...kernels.rng import new_rng
from ...problems.line import Assignment
from ...runs.run import Run
from ...search.annealing.temperature import between, cooling
from ..model.best_lines import BestLines
from ..model.line_edits import trimmed
from ..model.problem_tables import ProblemTables
from ..model.timing import Timing
from .draft_line import TIME, DraftLine, line_on, new_draft
from .moves import anneal
from .penalties import Penalties, keeps_restrictions, new_weights, reweigh
from .robot_counts import pin_robots, revise_tolls
from .starts import random_line

_LOOSE = 0.5  # the part of a round in which limited robots are bid for, and "cannot do" is soft
_TOLL_STEP = 0.3  # of the typical task
_DRIFT, _PUSH = 0.02, 0.3  # how fast the weights of a slow station's time and overload rise
_HASTE, _SWEEPS_TO_MEND = 1.5, 6_000
_STRICTEST = 30.0
_CALL = 1_000  # the effort of a call of the kernel
_COLD = 0.05
_OVERLOAD, _FAULT = (0.3, 2.3), (0.5, 2.0)  # their prices at a round's start and end
_SQUARED, _STEP = 0.3, 0.1


class Blend(NamedTuple):
    """What a round pays for at each station, each in units of its time."""

    work: float = 1.0
    energy: float = 0.0
    cost: float = 0.0
    investment: float = 0.0
    unevenness: float = 0.0
    cycle: float = 0.0  # above 0, the round finds its own cycle time within the target


class RoundPlan(NamedTuple):
    """The plan of a round. Temperatures are multiples of the typical task."""

    start: Assignment | int  # a line, or the stations of a random one
    length: int
    hot: float
    target: float | None = None  # the cycle time; None for just under the fastest line
    blend: Blend = Blend()
    ceiling: float = math.inf  # no slower line is of use
    pinned: bool = False  # whether the start's robots change only by moves of their own
    one_leg: bool = False  # whether a random U line starts as a straight one


class DraftAnnealer:
    """Carries out rounds for the best lines, which others may improve between any two slices."""

    def __init__(self, run: Run, tables: ProblemTables, best: BestLines) -> None:
        self._run, self._tables, self._best = run, tables, best
        self._rng = new_rng(run.seed, "factory")
        means, typical = tables.means[:, : tables.no_robot], tables.typical
        loss = float((means - means.min(axis=1, keepdims=True)).clip(max=3 * typical).mean())
        self._spread = min(1.0, 1.5 * loss / typical)
        self._strictness = [1.0, 1.0]  # on the price of faults, from a line and from none
        self.effort = 0  # in evaluations of a pass, which take about as long
        self.latest: Assignment | None = None  # how the last round ended, perhaps with faults
        self._frugal = run.problem.objective == "efficiency_energy"
        self._has_gaps = bool(np.isinf(means).any())
        self._true = self._walled(self._wall(tables.longest))

    def submit(self, line: Assignment) -> None:
        """Measure a line, and keep it if it keeps the rules and is among the best."""
        tables = self._tables
        if tables.problem.stations_may_be_fewer:
            line = trimmed(line, tables.named)
        draft, wall = new_draft(tables, line, self._rng), self._wall(tables.longest)
        penalties = self._penalties(draft, Blend(), tables.limit, wall, not tables.rates.dictated)
        self._anneal(draft, self._true, penalties, tables.limit, 0.0, 0)

    def round(self, plan: RoundPlan) -> Iterator[None]:
        """Cool once. Yields between slices."""
        run, tables, best, typical = self._run, self._tables, self._best, self._tables.typical
        start, blend, fresh = plan.start, plan.blend, isinstance(plan.start, int)
        draft = new_draft(
            tables,
            random_line(tables, start, plan.one_leg, self._rng)
            if isinstance(start, int)
            else start,
            self._rng,
        )
        ceiling = min(plan.ceiling, tables.limit)
        wall = self._wall(tables.longest if self._frugal else ceiling)
        timing = self._walled(wall)
        # At first a task that a robot cannot do is only slow, so that tasks can pass each other.
        soft = self._walled(wall, 4 * typical) if fresh and self._has_gaps else None
        pivot = min(ceiling, plan.target or typical * tables.tasks / draft.stations)
        penalties = self._penalties(draft, blend, pivot, wall, plan.pinned)
        tolls = np.zeros(tables.robots) if run.problem.limited and not plan.pinned else None
        # Where robots are alike, tasks have none to choose, and all that is left is fine packing.
        hot, cold = plan.hot * max(self._spread, 0.3), _COLD * max(self._spread, 0.1)
        hot *= max(1, tables.tasks / draft.stations / 16) ** (0.5 * fresh)
        blind = not len(best) and not fresh  # it only mends, and ends with the first line
        hot *= 0.6 if run.problem.limited else 1  # the tolls stir the line as well
        strictness, kept = self._strictness[fresh] if len(best) else 1.0, False
        cold *= 0.2 if blend.unevenness or blend.cycle else 1
        for cooled, proposals in cooling(run, plan.length, last_progress(run, best.lines_to_check)):
            loose = cooled < _LOOSE
            if tolls is not None and (loose or cooled == 0):
                revise_tolls(tolls, draft, tables, _TOLL_STEP * typical)
            elif tolls is not None:
                pin_robots(draft, tables, penalties._replace(fee=self._fees(blend, pivot)))
                tolls, penalties = None, penalties._replace(pinned=True)
            if soft is not None and not loose and penalties.pinned == run.problem.limited:
                soft = None
            cooled **= 2  # the robots settle while it is hot, and matter most
            overload = between(*_OVERLOAD, cooled)
            if blend.cycle:
                overload = blend.cycle * between(2.0, max(2.0, draft.stations), cooled)
            penalties = penalties._replace(
                fee=self._fees(blend, pivot) + (0 if tolls is None else tolls),
                pivot=float(pivot),
                overload=overload,
                fault=strictness * typical * between(*_FAULT, cooled),
            )
            if run.problem.objective == "cycle_time" and len(best):
                ceiling = min(ceiling, tables.grain.below(best.cycles[0]))
            heat, within = typical * between(hot, cold, cooled), -1.0 if soft else ceiling
            run.evaluations += self._anneal(
                draft, soft or timing, penalties, within, heat, proposals
            )
            pivot = self._reweigh(draft, penalties, plan, ceiling)
            if blind and len(best):
                break
            kept = kept or (cooled > 0.3 and keeps_restrictions(draft, tables.constraints))
            yield
        self.latest = line_on(draft)
        # Tight restrictions that are once broken are not mended, and slack ones are best crossed.
        strictness = self._strictness[fresh]
        if not kept and fresh:
            self._strictness[False] = max(self._strictness[False], strictness)
        self._strictness[fresh] = (
            max(1.0, strictness / 1.5) if kept else min(3 * strictness, _STRICTEST)
        )

    def _reweigh(
        self, draft: DraftLine, penalties: Penalties, plan: RoundPlan, ceiling: float
    ) -> float:
        """Returns the next pivot."""
        tables, blend, target = self._tables, plan.blend, plan.target
        if target is None:
            target = min(ceiling, tables.grain.below(self._best.cycles.min(initial=2 * ceiling)))
        weights, drift = (penalties.weight, penalties.pull), _DRIFT * (blend.work > 0)
        haste = max(_HASTE, _SWEEPS_TO_MEND * tables.tasks / plan.length)
        push = _PUSH / 2 if tables.problem.limited else _PUSH
        mean = reweigh(
            draft, tables.constraints, *weights, target, drift, push, haste, tables.typical
        )
        if blend.cycle:  # as many stations are over it as pay for a longer cycle
            over = math.ceil(blend.cycle * draft.stations / penalties.overload + 0.01)
            times = np.sort(draft.gauge[: draft.stations, TIME])
            return min(target, float(times[-min(over, draft.stations)]))
        return min(target, mean) if plan.target is None else target

    def _anneal(
        self,
        draft: DraftLine,
        timing: Timing,
        penalties: Penalties,
        ceiling: float,
        temperature: float,
        proposals: int,
    ) -> int:
        tables, store = self._tables, self._best.store
        rules = tables.graph, timing, tables.constraints, tables.rates
        made, listed = anneal(
            draft, *rules, penalties, store, float(ceiling), temperature, proposals
        )
        self.effort += made + listed // 4 + _CALL
        self._best.update()
        return made

    def _wall(self, ceiling: float) -> float:
        """A time that rules a station out, even if only its rarest model takes it."""
        timing = self._tables.timing
        share = 1.0 if timing.every and not self._frugal else float(timing.shares.min())
        return float(1.01 * ceiling + self._tables.typical) / share

    def _walled(self, wall: float, cannot: float | None = None) -> Timing:
        tables = self._tables
        times = tables.timing.times.clip(max=wall)
        if cannot is not None:
            times[np.isinf(tables.timing.times)] = cannot
        if tables.no_robot is not None:
            times[:-1, -len(tables.timing.shares) :] = 5 * wall
        return tables.timing._replace(times=times)

    def _penalties(
        self, draft: DraftLine, blend: Blend, pivot: float, wall: float, pinned: bool
    ) -> Penalties:
        tables, rates, typical = self._tables, self._tables.rates, self._tables.typical
        rate = blend.energy * (1 - rates.standby) * self._relative(rates.energy)
        evenness = blend.unevenness / (0.3 * typical)
        return Penalties(
            *new_weights(draft.stations, tables.tasks),
            rate=rate + blend.cost * self._relative(rates.cost),
            fee=self._fees(blend, pivot),
            work=float(blend.work),
            pivot=float(pivot),
            overload=1.0,
            overload_squared=_SQUARED / typical + evenness,
            step=0.0 if blend.cycle else _STEP * typical,
            idle_squared=evenness,
            fault=typical,
            wall=wall,
            unable=0.999 * wall * float(tables.timing.shares.min()) if self._frugal else math.inf,
            pinned=pinned,
        )

    def _fees(self, blend: Blend, cycle: float) -> Floats:
        rates = self._tables.rates
        waiting = blend.energy * rates.standby * self._relative(rates.energy)
        return (waiting + blend.investment * self._relative(rates.price)) * cycle

    def _relative(self, rates: Floats) -> Floats:
        return rates / (float(np.median(rates[: self._tables.no_robot])) or rates.max() or 1.0)
