"""Annealing, beam search and the prover, working on one incumbent."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from ..kernels.rng import new_rng
from .beam import Beam, BeamParameters
from .cycle_annealer import CycleAnnealer, Schedule
from .incumbent import Incumbent
from .prover import Prover
from .turns import Member, take_turns

T = dict(
    share=None,
    warm=0.2,
    mode="cbi",
    first=1500,
    grow=1.3,
    prove=0.3,
    passes=12,
    learning=0.4,
    kw={},
)


class Portfolio:
    """The three searches, within `megabytes` between them."""

    def __init__(self, incumbent: Incumbent, megabytes: int, until: float = 1.0) -> None:
        self._incumbent, self._until = incumbent, until
        self._annealer = CycleAnnealer(incumbent, new_rng(incumbent.run.seed, "cycle"))
        self.beam = Beam(
            incumbent,
            BeamParameters(
                megabytes=max(1, megabytes // 5), passes=T["passes"], learning=T["learning"]
            ),
        )
        self.prover = Prover(incumbent, megabytes * 0.7)

    def opening(self) -> Iterator[None]:
        """A fair line, quickly."""
        incumbent = self._incumbent
        self.prover.bound_by_packing()
        if not incumbent.counts_stations and not incumbent.done:
            yield from self._annealer.round(
                Schedule(), 100 * len(incumbent.model.times), self._until
            )
        yield from self.beam.descend()

    def annealing(self) -> Iterator[None]:
        """Ever longer rounds: from a random line, from the beam's last, and from the best."""
        incumbent = self._incumbent
        tasks = len(incumbent.model.times)
        length = T["first"] * tasks
        base = replace(Schedule(), **T["kw"])
        for turn in count():
            mode = T["mode"][turn % len(T["mode"])]
            start = {"c": None, "i": incumbent.line, "b": self.beam.latest}[mode]
            schedule = base if start is None else replace(base, hot=T["warm"])
            yield from self._annealer.round(schedule, int(length), self._until, start)
            length = min(length * T["grow"], 400 * tasks**2)
            yield


def shorten(incumbent: Incumbent, until: float = 1.0, megabytes: int = 600) -> None:
    """Improve the incumbent until it is done, or the run's progress reaches `until`."""
    portfolio = Portfolio(incumbent, megabytes, until)
    run, prover, share = incumbent.run, portfolio.prover, T["share"] or _annealing_share(incumbent)
    take_turns(incumbent, [Member(portfolio.opening())], until)
    members = [
        Member(portfolio.annealing(), share),
        Member(portfolio.beam.widen(), 1 - share),
        Member(prover.settle(), T["prove"], lambda: prover.outlook <= run.evaluations / 4),
        Member(prover.raise_bound(), 0.02),
    ]
    take_turns(incumbent, members, until)


def _annealing_share(incumbent: Incumbent) -> float:
    """Annealing wins where stations hold many tasks, and the beam where they hold few."""
    if incumbent.run.problem.limited:
        return 0.2
    crowd = len(incumbent.model.times) / max(1, incumbent.model.stations)
    return min(max((crowd - (2 if incumbent.model.u_line else 4)) / 10, 0.2), 0.85)
