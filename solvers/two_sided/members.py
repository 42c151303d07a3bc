"""The members that serve a two-sided line with no rule: its beam, and its prover."""

from collections.abc import Iterator

from ..search.incumbent import Incumbent
from ..search.turns import Member, Setting
from .beam import StationBeam
from .goal import SidedGoal
from .prover import can_prove, proving

_HEAD_START = 50_000  # of the prover, which settles a tiny case before more has to be compiled
_TINY = 16  # tasks


def members(incumbent: Incumbent, setting: Setting) -> list[Member]:
    """The beam packs better than annealing, which is better at matching tasks with robots."""
    goal = SidedGoal(incumbent)
    incumbent.goals.append(goal)
    beam, robotic = StationBeam(goal, setting.megabytes // 2), len(goal.tables.counts) > 1

    def knows_enough() -> bool:
        """The beam knows only times."""
        return not (robotic and goal.objective == "energy" and goal.line)

    found = [
        Member(beam.opening(), opens=True),
        Member(beam.widening(), 0.1 if robotic else 1.5, knows_enough),
    ]
    if can_prove(goal.tables):
        tiny = len(goal.tables.least) <= _TINY
        steps: Iterator[None] = proving(goal, setting.megabytes // 2)
        share = 10.0 if setting.proving else 2.0 if tiny else 0.5
        found.append(Member(steps, share, may_prove=lambda: True, spent=-_HEAD_START * tiny))
    return found
