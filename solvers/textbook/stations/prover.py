"""Branch, bound and remember: passes that drop nothing, and so settle their target."""

from collections.abc import Iterator

from ...bounds.bin_packing import packing_bound, station_bound
from ...runs.run import UNBOUNDED
from ..goal import CycleGoal
from .pass_data import new_net, width_within
from .station_pass import StationPass

_BOUNDING_WIDTHS = (200, 3_000, 50_000)
_HISTORY_SHARE = 0.2  # of the memory, for the sets that opened each station


class Prover:
    """Proves bounds for an goal within `megabytes`, or finds the better line."""

    def __init__(self, goal: CycleGoal, megabytes: float) -> None:
        self._goal, self._memory = goal, megabytes * 1e6
        self._question, self._outlook = goal.question, 0

    @property
    def outlook(self) -> int:
        """A guess at the states yet to visit, so that a portfolio can set a hopeless proof aside.

        A better line makes the proof easier, and so worth another try.
        """
        return self._outlook if self._question == self._goal.question else 0

    @property
    def beaten(self) -> bool:
        """Whether the proof for the goal's target has outgrown the memory."""
        return self.outlook == UNBOUNDED

    def bound_by_packing(self) -> None:
        goal = self._goal
        if goal.done:
            return
        stations = station_bound(goal.model, goal.target)
        if stations > goal.model.stations:
            goal.refute(goal.target)
        elif goal.counts_stations:
            goal.run.prove_bound(stations)
        else:
            goal.refute(packing_bound(goal.model, goal.floor, goal.target) - 1)

    def settle(self) -> Iterator[None]:
        """Try to refute the goal's target, anew whenever that falls. Idles once beaten."""
        goal = self._goal
        while not goal.done:
            self._question, self._outlook = goal.question, 0
            self.bound_by_packing()
            if not goal.done:
                for outlook in self._attempt(goal.target, UNBOUNDED):
                    self._outlook = outlook
                    yield
            while not goal.done and self._question == goal.question:
                self._outlook = UNBOUNDED
                yield

    def raise_bound(self) -> Iterator[None]:
        """Refute targets from below, ever more widely: low ones leave no slack and are easy."""
        for width in _BOUNDING_WIDTHS:
            yield from self._raise_bound(width)

    def _raise_bound(self, width: int) -> Iterator[None]:
        goal, step = self._goal, 1
        too_hard = goal.target
        while not goal.done and goal.floor < min(too_hard, goal.target):
            gap = min(too_hard, goal.target) - goal.floor
            if gap <= goal.floor // 2000:
                return
            step = max(1, min(max(step, goal.floor // 200), gap // 2))
            target = goal.floor + step - 1
            for _ in self._attempt(target, width):
                yield
            if goal.floor > target:
                step *= 2
            else:
                too_hard = target

    def _attempt(self, target: int, width: int) -> Iterator[int]:
        """Search a straight line from both ends, each bounding the work that the other leaves.

        Yields the outlook between slices.
        """
        goal = self._goal
        model, directions = goal.model, (False,) if goal.model.u_line else (False, True)
        memory = self._memory / len(directions)
        passes = []
        for backward in directions:
            net = new_net(goal.run.problem, model, target, backward)
            most = width_within(net, memory * (1 - _HISTORY_SHARE), False, 0)
            passes.append(StationPass(goal, net, backward, min(width, most), False))
        if len(passes) == 2:
            passes[0].far_reach, passes[1].far_reach = passes[1].reach, passes[0].reach
        running = {search: search.steps() for search in passes}
        passes.clear()  # a pass that gives up should free its memory
        while running and goal.model is model and goal.floor <= target <= goal.target:
            search = min(running, key=lambda search: search.states)
            ended = next(running[search], True)
            if ended or search.history_bytes > memory * _HISTORY_SHARE:
                del running[search]
            yield min((search.states * search.tasks_left for search in running), default=0)
            if goal.done:
                return
