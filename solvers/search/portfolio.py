"""Annealing, beam search and the exact searches, working on one incumbent."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..kernels.rng import new_rng
from ..problems.line import Assignment
from ..runs.incumbent import Incumbent
from ..runs.run import Run
from ..runs.turns import Member, take_turns
from .anneal import fill_in_order
from .annealing.cycle_annealer import Cooling, CycleAnnealer, round_length
from .annealing.weighted_search import improve_blend
from .beam import Beam, BeamParameters
from .crowded.line_ups import LineUps, is_crowded
from .manual.targets import Sampler, Settler, is_manual, proving_ends
from .manual.task_data import TaskData
from .priced.load_bound import LoadBound
from .priced.members import EAGER, PATIENT, bound_member, dual_member, robot_member
from .stations.prover import Prover

_REHEAT = replace(Cooling(), hot=0.35)  # keeps most of a line's robots


class Portfolio:
    """The searches, within `megabytes` between them. The best-first ones serve manual lines."""

    def __init__(self, incumbent: Incumbent, megabytes: int, until: float = 1.0) -> None:
        self._incumbent, self._until = incumbent, until
        self._annealer = CycleAnnealer(incumbent, new_rng(incumbent.run.seed, "cycle"))
        self.beam = Beam(incumbent, BeamParameters(megabytes=max(1, megabytes // 5)))
        self.crowded = is_crowded(incumbent)
        self.sampler: Sampler | None = None
        self.settlers: list[Settler] = []
        if is_manual(incumbent):
            data = TaskData(incumbent.model, incumbent.run.problem.instance.arcs)
            self.sampler = Sampler(incumbent, data, megabytes * 0.1)
            ends = proving_ends(incumbent)
            each = megabytes * 0.35 / len(ends)
            self.settlers = [Settler(incumbent, data, end, each) for end in ends]
        self.prover = Prover(incumbent, megabytes * (0.25 if self.sampler else 0.55))
        self._bound = LoadBound(incumbent, megabytes * 0.15)

    def bounding(self, delay: int) -> list[Member]:
        """The bound from station loads, if this is the last thread."""
        run = self._incumbent.run
        last = run.thread == run.threads - 1
        return [bound_member(self._incumbent, self._bound, delay)] if last else []

    def opening(self) -> Iterator[None]:
        """A fair line, quickly."""
        incumbent = self._incumbent
        self.prover.bound_by_packing()
        if incumbent.done:
            return
        if incumbent.counts_stations:
            fill_in_order(incumbent)
        else:
            yield from self._annealer.round(
                Cooling(), 100 * len(incumbent.model.times), self._until
            )
        if self.sampler:
            yield from self.sampler.try_bound()
        if not (self.crowded and incumbent.line):  # there its passes are slow, and find no better
            yield from self.beam.descend()

    def annealing(self) -> Iterator[None]:
        """Ever longer rounds: from a random line, from the beam's last, and from the best."""
        incumbent, sweeps = self._incumbent, 80.0
        if self.crowded:
            yield from LineUps(incumbent, self._annealer, self._until).cycles()
        while True:
            yield from self._round(sweeps, None)
            yield from self._round(sweeps, self.beam.latest)
            yield from self._round(sweeps, incumbent.line)
            if not incumbent.run.problem.limited:  # there, more line-ups of robots pay better
                sweeps *= 1.3

    def _round(self, sweeps: float, start: Assignment | None) -> Iterator[None]:
        schedule = Cooling() if start is None else _REHEAT
        length = round_length(self._incumbent, sweeps, start)
        yield from self._annealer.round(schedule, length, self._until, start)
        yield


def search(run: Run) -> None:
    """`auto` for one objective."""
    run.default_to(min(60_000_000, 20_000 * len(run.problem.instance.tasks) ** 2))
    portfolio = partial(shorten, megabytes=run.params.megabytes)
    if run.problem.objective in ("cycle_time", "stations"):
        portfolio(Incumbent(run))
    else:
        improve_blend(run, portfolio)


def prove(run: Run) -> None:
    """`exact`. Heuristics supply the line to beat; with no budget, a proof or memory ends it."""
    incumbent = Incumbent(run)
    portfolio = Portfolio(incumbent, run.params.megabytes)
    prover = portfolio.prover
    take_turns(incumbent, [Member(portfolio.opening())])
    proofs: list[Prover | Settler] = [prover, *portfolio.settlers]
    members = []
    if run.thread == 0:  # the run ends with this thread; the others supply lines and the bound
        members = [Member(one.settle(), 1.0, partial(_unbeaten, one)) for one in proofs]
        members.append(Member(prover.raise_bound(), 0.15))
    members.append(Member(portfolio.beam.widen(), 0.25))
    if portfolio.sampler:
        members.append(Member(portfolio.sampler.sample(), 0.5))
    else:
        members.append(Member(portfolio.annealing(), 2.0 if portfolio.crowded else 0.1))
    members += portfolio.bounding(EAGER)
    take_turns(incumbent, members, give_up=lambda: not (run.budget or any(map(_unbeaten, proofs))))


def shorten(incumbent: Incumbent, until: float = 1.0, megabytes: int = 600) -> None:
    """Improve the incumbent until it is done, or the run's progress reaches `until`."""
    portfolio = Portfolio(incumbent, megabytes, until)
    run, prover = incumbent.run, portfolio.prover
    take_turns(incumbent, [Member(portfolio.opening())], until)
    proofs = [Member(prover.settle(), 0.3, lambda: prover.outlook <= run.evaluations / 4)]
    proofs += [Member(one.settle(), 1.0, one.promising) for one in portfolio.settlers]
    if portfolio.sampler:
        members = [
            Member(portfolio.sampler.sample()),
            Member(portfolio.beam.widen(), 2.0, lambda: not incumbent.splits_hairs),
        ]
    else:
        members = _robotic_members(incumbent, portfolio, megabytes * 0.1)
    # The threads of a run all look for lines, but each proof is one thread's.
    members += proofs[run.thread :: run.threads]
    if run.thread == 0:
        members.append(Member(prover.raise_bound(), 0.06 if portfolio.sampler else 0.02))
    members += portfolio.bounding(EAGER if portfolio.sampler else PATIENT)
    take_turns(incumbent, members, until)


def _robotic_members(incumbent: Incumbent, portfolio: Portfolio, megabytes: float) -> list[Member]:
    share = 0.95 if portfolio.crowded else _annealing_share(incumbent)
    annealing, beam = Member(portfolio.annealing(), share), portfolio.beam.widen()
    if incumbent.model.u_line:
        return [annealing, Member(beam, 1 - share)]
    if incumbent.run.problem.limited:
        loads = robot_member(incumbent, megabytes, 2 * (1 - share))
        return [annealing, Member(beam, 0.1 * (1 - share)), loads]
    return [annealing, Member(beam, 1 - share), dual_member(incumbent, megabytes, 1 - share)]


def _unbeaten(proof: Prover | Settler) -> bool:
    return not proof.beaten


def _annealing_share(incumbent: Incumbent) -> float:
    """Annealing wins where stations hold many tasks, and the beam where they hold few."""
    crowd = len(incumbent.model.times) / max(1, incumbent.model.stations)
    hard_on_the_beam = incumbent.model.u_line or incumbent.run.problem.limited
    return min(max((crowd - (2 if hard_on_the_beam else 4)) / 10, 0.2), 0.85)
