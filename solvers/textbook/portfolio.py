"""The members that search for the cycle time or the stations of a textbook line."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..annealing.rounds import WARM, Annealer, Plan, Robots
from ..parts.line_edits import resized
from ..problems.line import Assignment
from ..search.incumbent import Incumbent
from ..search.turns import Member, Setting
from .beam import Beam, BeamParameters
from .crowded.robot_orders import RobotOrders, is_crowded
from .goal import CycleGoal
from .manual.targets import Sampler, Settler, is_manual, proving_ends
from .manual.task_data import TaskData
from .priced.load_bound import LoadBound
from .priced.members import EAGER, PATIENT, bound_member, dual_member, robot_member
from .stations.prover import Prover

_SWEEPS, _GROWTH = 80, 1.3  # proposals per task squared in the first rounds, and in the next
_PINNED = 40  # times shorter: robots that are pinned from a round's start gain little from care


def members(incumbent: Incumbent, setting: Setting) -> list[Member]:
    portfolio = _Portfolio(incumbent, setting.megabytes)
    searches = portfolio.proving() if setting.proving else portfolio.searching()
    return [Member(portfolio.opening(), opens=True), *searches]


class _Portfolio:
    """The searches, within `megabytes` between them. The best-first ones serve manual lines."""

    def __init__(self, incumbent: Incumbent, megabytes: int) -> None:
        self._incumbent, self._run, self._megabytes = incumbent, incumbent.run, megabytes
        self._goal = goal = CycleGoal(incumbent.run)
        incumbent.goals.append(goal)
        self._annealer = Annealer(incumbent)
        self._beam = Beam(goal, BeamParameters(megabytes=max(1, megabytes // 5)))
        self._crowded = is_crowded(goal)
        self._sampler: Sampler | None = None
        self._settlers: list[Settler] = []
        if is_manual(goal):
            data = TaskData(goal.model, incumbent.problem.instance.arcs)
            self._sampler = Sampler(goal, data, megabytes * 0.1)
            ends = proving_ends(goal)
            self._settlers = [
                Settler(goal, data, end, megabytes * 0.35 / len(ends)) for end in ends
            ]
        self._prover = Prover(goal, megabytes * (0.25 if self._sampler else 0.55))

    def opening(self) -> Iterator[int | None]:
        """A fair line, quickly."""
        goal = self._goal
        self._prover.bound_by_packing()
        if goal.done:
            return
        if goal.counts_stations:
            _fill_in_order(goal)
        else:
            robots = Robots.PINNED if self._run.problem.limited else Robots.FREE
            yield from self._annealer.round(
                Plan(goal.model.stations, 100 * len(goal.model.times), robots=robots)
            )
        if self._sampler:
            yield from self._sampler.try_bound()
        if not (self._crowded and goal.line):  # there its passes are slow, and find no better
            yield from self._beam.descend()

    def proving(self) -> list[Member]:
        """For `exact`: heuristics only supply the line to beat."""
        members = []
        if self._run.thread == 0:  # the run ends with this thread; the others supply lines
            proofs: list[Prover | Settler] = [self._prover, *self._settlers]
            for proof in proofs:
                unbeaten = partial(_unbeaten, proof)
                members.append(Member(proof.settle(), 1.0, unbeaten, may_prove=unbeaten))
            members.append(Member(self._prover.raise_bound(), 0.15))
        members.append(Member(self._beam.widen(), 0.25))
        if self._sampler:
            members.append(Member(self._sampler.sample(), 0.5))
        else:
            members.append(Member(self._annealing(), 2.0 if self._crowded else 0.1))
        return members + self._bounding(EAGER)

    def searching(self) -> list[Member]:
        """For `auto`. The threads of a run all look for lines, but each proof is one thread's."""
        run, goal, prover = self._run, self._goal, self._prover
        proofs = [Member(prover.settle(), 0.3, lambda: prover.outlook <= run.evaluations / 4)]
        proofs += [Member(one.settle(), 1.0, one.promising) for one in self._settlers]
        if self._sampler:
            beam = Member(self._beam.widen(), 2.0, lambda: not goal.splits_hairs)
            members = [Member(self._sampler.sample()), beam]
        else:
            members = self._robotic()
        members += proofs[run.thread :: run.threads]
        if run.thread == 0:
            members.append(Member(prover.raise_bound(), 0.06 if self._sampler else 0.02))
        return members + self._bounding(EAGER if self._sampler else PATIENT)

    def _robotic(self) -> list[Member]:
        """Annealing wins where stations hold many tasks, and the beam where they hold few."""
        goal, limited, megabytes = self._goal, self._run.problem.limited, self._megabytes * 0.1
        crowd = len(goal.model.times) / max(1, goal.model.stations)
        share = min(max((crowd - (2 if goal.model.u_line or limited else 4)) / 10, 0.2), 0.85)
        share = 0.95 if self._crowded else share
        annealing, beam = Member(self._annealing(), share), self._beam.widen()
        if goal.model.u_line:
            return [annealing, Member(beam, 1 - share)]
        if limited:
            loads = robot_member(goal, megabytes, 2 * (1 - share))
            return [annealing, Member(beam, 0.1 * (1 - share)), loads]
        return [annealing, Member(beam, 1 - share), dual_member(goal, megabytes, 1 - share)]

    def _bounding(self, delay: int) -> list[Member]:
        """The bound from station loads, if this is the last thread."""
        if self._run.thread < self._run.threads - 1:
            return []
        return [bound_member(self._goal, LoadBound(self._goal, self._megabytes * 0.15), delay)]

    def _annealing(self) -> Iterator[int | None]:
        """Ever longer rounds: from a random line, from the beam's last, and from the best."""
        goal, sweeps = self._goal, float(_SWEEPS)
        if self._crowded:
            yield from RobotOrders(goal, self._annealer, self._incumbent.until).cycles()
        while True:
            yield from self._round(sweeps, None)
            yield from self._round(sweeps, self._beam.latest)
            yield from self._round(sweeps, goal.line)
            if not self._run.problem.limited:  # there, more orders of robots pay better
                sweeps *= _GROWTH

    def _round(self, sweeps: float, start: Assignment | None) -> Iterator[int]:
        model, tables = self._goal.model, self._incumbent.tables
        plan = Plan(model.stations, max(4_000, int(sweeps * tables.tasks**2)))
        if start is not None:
            plan = plan._replace(start=resized(tables.ordered(start), 1, model.stations), hot=WARM)
        if start is not None and tables.problem.limited:
            plan = plan._replace(length=max(4_000, plan.length // _PINNED), robots=Robots.KICKED)
        return self._annealer.round(plan)


def _unbeaten(proof: Prover | Settler) -> bool:
    return not proof.beaten


def _fill_in_order(goal: CycleGoal) -> None:
    """A first line, since a round saves one station only: each is filled from a workable order."""
    model = goal.model
    left, position = model.counts.copy(), np.zeros(len(model.times), dtype=np.int32)
    robots: list[int] = []
    load = np.zeros(len(left), dtype=np.int64)
    for task in model.graph.order:
        if not ((load + model.times[task] <= model.limit) & (left > 0)).any():
            robots.append(int(np.where(left > 0, load, model.cannot).argmin()))
            left[robots[-1]] -= 1
            load[:] = 0
            if not ((model.times[task] <= model.limit) & (left > 0)).any():
                return
        load += model.times[task]
        position[task] = len(robots)
    robots.append(int(np.where(left > 0, load, model.cannot).argmin()))
    if len(robots) <= model.stations:
        goal.improve(Assignment(position, np.array(robots)), model.limit)
