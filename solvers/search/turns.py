"""Searches that take turns on one core.

Turns are shared out by evaluations, not by the clock, so that a seed repeats itself.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .incumbent import Incumbent

_LEADER_BONUS = 2  # on the share of whoever found the best line
_TURN_COST = 1_000  # what a turn costs beyond its evaluations


@dataclass(frozen=True)
class Setting:
    """What an algorithm asks of its members."""

    algorithm: str
    megabytes: int = 100
    heat: float = 1.0  # a factor on all temperatures
    sweeps: int = 150  # proposals per task squared, in the longest rounds of annealing

    @property
    def proving(self) -> bool:
        """Whether proofs come first, and heuristics only supply a line to beat."""
        return self.algorithm == "exact"


@dataclass
class Member:
    """A search that yields between slices, its share of the effort, and when it deserves any.

    It may yield the effort that a slice took beyond its evaluations. One that `opens` the search
    has every turn until it ends.
    """

    steps: Iterator[int | None]
    share: float | Callable[[], float] = 1.0
    promising: Callable[[], bool] = lambda: True
    opens: bool = False
    may_prove: Callable[[], bool] = lambda: False  # whether it has not yet run out of memory
    spent: float = 0.0

    def precedence(self) -> tuple[bool, bool, float]:
        return (False, False, 0.0) if self.opens else (True, not self.promising(), self.spent)


def take_turns(
    incumbent: Incumbent, members: list[Member], give_up: Callable[[], bool] = lambda: False
) -> None:
    """Go on until the incumbent is done, or its share of the budget is spent.

    Members that end leave the list. A run that has done nothing yet gets a turn whatever its
    progress, so that it has a line.
    """
    run, leader = incumbent.run, None
    incumbent.catch_up()
    while members and not incumbent.done and not give_up():
        if run.progress >= incumbent.until and run.evaluations:
            return
        member = min(members, key=Member.precedence)
        evaluations, changes = run.evaluations, incumbent.changes
        extra = next(member.steps, -1) or 0
        if extra < 0:
            members.remove(member)
        incumbent.catch_up()
        if incumbent.changes > changes:
            leader = member
        share = member.share() if callable(member.share) else member.share
        share *= _LEADER_BONUS if member is leader else 1
        member.spent += (run.evaluations - evaluations + extra + _TURN_COST) / share
