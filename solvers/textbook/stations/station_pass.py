"""One pass down the line, station by station, for one target cycle time."""

from collections.abc import Iterator

import numpy as np

from ...kernels.model import Ints
from ...problems.line import Assignment
from ..goal import CycleGoal
from .line_recovery import as_line, retrace
from .pass_data import first_state, new_workspace
from .states import DONE, KEY, PRICE, SIZE, WORK, Net
from .station_loads import (
    CHEAPEST,
    CLOSED,
    CROWDED,
    DROPPED,
    FILLED,
    PRICED,
    TASKS,
    begin_station,
    fill_station,
)

_EFFORT = 200_000  # steps in a slice; a few milliseconds


class StationPass:
    """Keeps the `width` best states at each step, and reports what it finds to the goal.

    A pass that drops no state and finds no line has refuted its target. One that is not `ranked`
    gives up at the first drop. With `extra` stations it goes on beyond the goal's, so that
    `station_of` shows how it would have ended.
    """

    def __init__(
        self,
        goal: CycleGoal,
        net: Net,
        backward: bool,
        width: int,
        ranked: bool,
        extra: int = 0,
    ) -> None:
        self.net, self.backward, self.model = net, backward, goal.model
        self._goal, self._stations = goal, self.model.stations + extra
        self._space = new_workspace(net, width, ranked)
        self._history: list[Ints] = []
        self.found = False
        self.station_of: Ints | None = None
        self.robot: Ints | None = None
        # `reach[k]` bounds the work in the first k stations of any line within the target, and
        # `far_reach` does so from the other end.
        self.reach = [0]
        self.far_reach = [0]

    @property
    def dropped(self) -> bool:
        return bool(self._space.at[DROPPED])

    @property
    def states(self) -> int:
        """How many states the widest live layer holds."""
        return max(int(layer.fill[0]) for layer in self._space.layers)

    @property
    def tasks_left(self) -> int:
        return len(self.net.work) - int(self._space.at[TASKS])

    @property
    def history_bytes(self) -> int:
        return sum(sets.nbytes for sets in self._history)

    def steps(self) -> Iterator[None]:
        """Run the pass, yielding between slices."""
        net, space, run = self.net, self._space, self._goal.run
        seeds, total = first_state(net), int(net.work.sum())
        for left in reversed(range(self._stations)):
            self._history.append(seeds[:, DONE : DONE + net.words].copy())
            begin_station(space, seeds)
            outcome = None
            while outcome != FILLED:
                known = min(left, len(self.far_reach) - 1)
                need = max(0, total - self.far_reach[known] - (left - known) * net.target)
                outcome = fill_station(net, space, seeds, need, left, _EFFORT, run.evaluations_left)
                run.evaluations += int(space.at[PRICED])
                if outcome == CROWDED:
                    self._keep_best()
                if not run.evaluations_left or (self.dropped and not space.ranked):
                    space.at[DROPPED] = 1
                    return
                yield
            closed = space.closed[: space.at[CLOSED]]
            if not len(closed):
                break
            if closed[-1, SIZE] == len(net.work):
                self._finish(closed[-1, DONE : DONE + net.words].copy())
                break
            if not self.dropped:
                self.reach.append(int(closed[:, WORK].max()))
            self._keep_best()
            seeds = space.closed[: space.at[CLOSED]].copy()
        if not self.found and not self.dropped and self._goal.model is self.model:
            self._goal.refute(net.target)

    def _keep_best(self) -> None:
        """Cut the closed states down to the width, keeping their order, which is by size."""
        space = self._space
        closed = space.closed[: space.at[CLOSED]]
        if len(closed) <= space.width:
            return
        space.at[DROPPED] = 1
        if not space.ranked:
            return
        if len(self.net.units):  # the same robots, used in another order, close twice
            closed = closed[np.sort(np.unique(closed[:, KEY], return_index=True)[1])]
        if len(closed) > space.width:
            price = closed[:, PRICE]
            space.at[CHEAPEST] = cheapest = np.partition(price, -space.width)[-space.width]
            kept = price > cheapest
            kept[np.flatnonzero(price == cheapest)[: space.width - kept.sum()]] = True
            closed = closed[kept]
        space.closed[: len(closed)] = closed
        space.at[CLOSED] = len(closed)

    def _finish(self, last: Ints) -> None:
        goal, model = self._goal, self.model
        self.station_of, self.robot = retrace(self.net, self._history, last)
        self.found = len(self.robot) <= model.stations
        if not self.found:
            return
        cycle = int(self.station_times().max())
        if cycle <= goal.target and len(self.robot) <= goal.model.stations:
            goal.improve(self.line(), cycle)

    def line(self) -> Assignment:
        """The line that the pass ended with; it may have extra stations."""
        assert self.station_of is not None and self.robot is not None
        used = len(self.robot)
        stations = used if self._goal.counts_stations else max(used, self.model.stations)
        return as_line(self.model, self.station_of, self.robot, stations, self.backward)

    def station_times(self) -> Ints:
        """The ticks at each station of that line, in the order of the pass."""
        assert self.station_of is not None and self.robot is not None
        times = np.zeros(len(self.robot), dtype=np.int64)
        tasks = np.arange(len(self.station_of))
        np.add.at(times, self.station_of, self.model.times[tasks, self.robot[self.station_of]])
        return times
