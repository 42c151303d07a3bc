"""The priced searches as members of a portfolio, each with the turns that it deserves."""

from collections.abc import Iterator
from functools import partial

from ...runs.run import Run
from ...search.turns import Member
from ..goal import CycleGoal
from .load_beam import load_beam
from .load_bound import LoadBound
from .pricers import by_duals, by_robots_left

# The bound needs some thousand evaluations per task squared, so a run must be long to afford it.
PATIENT, EAGER = 2500, 200
_HOPEFUL_SHARE, _IDLE_SHARE = 0.45, 0.05  # of the evaluations since it started
_MODEST_SHARE = 0.15  # on a U, and with one robot type, where the prices lead to no lines
_ROBOT_GROWTH, _DUAL_GROWTH = 1.5, 1.15  # the second's passes differ more, so more of them pay


def bound_member(goal: CycleGoal, bound: LoadBound, delay: int) -> Member:
    """The bound from station loads, after `delay` evaluations per task squared."""
    run, start = goal.run, delay * len(goal.model.times) ** 2

    modest = goal.model.u_line or len(goal.model.counts) == 1
    most = _MODEST_SHARE if modest else _HOPEFUL_SHARE
    run.common["load bound"] = bound

    def is_due() -> bool:
        share = most if bound.hopeful else _IDLE_SHARE
        return bound.spent < share * (run.evaluations * min(run.threads, 2) - start)

    return Member(_counted(run, bound.steps()), 100.0, is_due)


def robot_member(goal: CycleGoal, megabytes: float, share: float) -> Member:
    """The beam for limited robots on a straight line."""
    passes = load_beam(goal, by_robots_left, _ROBOT_GROWTH, megabytes)
    return Member(_counted(goal.run, passes), share)


def dual_member(goal: CycleGoal, megabytes: float, share: float) -> Member:
    """The beam under the bound's prices on a straight line, once it has them."""

    common = goal.run.common

    def is_due() -> bool:
        return "load bound" in common and not common["load bound"].climbing

    def passes() -> Iterator[int]:
        if is_due() and (prices := common["load bound"].prices):
            yield from load_beam(goal, partial(by_duals, prices), _DUAL_GROWTH, megabytes)

    return Member(_counted(goal.run, passes()), share, is_due)


def _counted(run: Run, efforts: Iterator[int]) -> Iterator[None]:
    for effort in efforts:
        run.evaluations += min(effort, run.evaluations_left)
        yield
