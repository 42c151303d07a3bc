"""`anneal`: simulated annealing on task positions, restarted for as long as the budget lasts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from ...datasets.objectives import LINE_OBJECTIVES
from ..algorithm import Algorithm
from ..kernels.model import model_of
from ..kernels.rng import new_rng
from ..line import Assignment
from ..parameters import parameter
from ..run import Run
from .blend_annealer import BlendAnnealer
from .cycle_annealer import CycleAnnealer, Schedule
from .incumbent import Incumbent

_OWN_EFFORT = 20_000_000  # the most proposals of a run with no budget


@dataclass(frozen=True)
class AnnealParameters:
    hot: float = parameter(0.35, "first temperature, in mean least task times", low=1e-6)
    cold: float = parameter(0.03, "last temperature, in the same unit", low=1e-6)
    sweeps: int = parameter(400, "proposals in a round, per task squared", low=1, high=10**9)


def round_length(run: Run, sweeps: int) -> int:
    return max(50_000, sweeps * len(run.problem.instance.tasks) ** 2)


def shorten_cycle(
    incumbent: Incumbent, params: AnnealParameters, until: float = 1.0
) -> Iterator[None]:
    """Anneal for the incumbent, round after round."""
    run = incumbent.run
    annealer = CycleAnnealer(incumbent, new_rng(run.seed, "cycle"))
    length = round_length(run, params.sweeps)
    while True:
        yield from annealer.round(Schedule(params.hot, params.cold), length, until)
        if incumbent.done or run.progress >= until:
            return


def improve_blend(run: Run, params: AnnealParameters, start: Assignment | None) -> None:
    """Anneal for the run's objective, from `start` first if there is one."""
    problem = run.problem
    weights = {problem.objective: 1.0}
    annealer = BlendAnnealer(
        run, model_of(problem), weights, new_rng(run.seed, "blend"), problem.limited
    )
    length = round_length(run, params.sweeps) // 4
    for turn in count():
        warm = start if turn % 2 == 0 else None
        for improved in annealer.round(params.hot, params.cold / 6, length, start=warm):
            if improved and annealer.best:
                run.offer(annealer.best, annealer.score)
        if run.settled or run.out_of_budget:
            return


def search(run: Run) -> None:
    run.default_to(min(_OWN_EFFORT, 8 * round_length(run, run.params.sweeps)))
    if run.problem.objective in ("cycle_time", "stations"):
        for _ in shorten_cycle(Incumbent(run), run.params):
            pass
    else:
        improve_blend(run, run.params, None)


ALGORITHMS = (
    Algorithm(
        "anneal",
        "simulated annealing on task positions",
        search,
        AnnealParameters,
        objectives=(*LINE_OBJECTIVES, "stations"),
        limited=True,
    ),
)
