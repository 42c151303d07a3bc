"""One best-first search, for one target cycle time."""

import numpy as np

from ...kernels.model import Ints
from ..goal import CycleGoal
from ..stations.line_recovery import as_line
from .candidates import new_candidates
from .loads import STEPS, new_load
from .nodes import DONE, END, FINAL, PARENT, ROWS, Nodes, rehash
from .task_data import BACK, BOTH, Style, TaskData
from .visits import CROWDED, FOUND, REFUTED, ROWS_A_VISIT, explore

_FIRST_SLOTS = 8192
_TABLE_BYTES = 40  # a node, at most: just as the table has grown fourfold
_SLICE = 25_000  # steps; under a millisecond


class BestFirst:
    """Reports its lines and its proof to the goal, and goes on if that wants fewer stations.

    On a U, any ends but BOTH look for straight lines, and so prove nothing.
    """

    def __init__(
        self, goal: CycleGoal, data: TaskData, target: int, style: Style, megabytes: float
    ) -> None:
        self._goal, model = goal, goal.model
        aim = max(1, goal.run.bound) if goal.counts_stations else model.stations
        self._tasks = tasks = data.tasks(target, aim, style)
        self._candidates, self._load = new_candidates(tasks), new_load(tasks)
        columns = DONE + -(-len(tasks.time) // 64)
        rows = min(int(megabytes * 1e6 / (8 * columns + _TABLE_BYTES)), 2**27) + 2
        self._tree = tree = Nodes(
            node=np.empty((rows, columns), np.int64),  # rows that are never used are never touched
            table=np.zeros(_FIRST_SLOTS, np.int32),
            queue=np.zeros(model.stations + 1, np.int64),
            at=np.zeros(FINAL + 1, np.int64),
        )
        tree.node[:2], tree.table[0], tree.queue[0], tree.at[ROWS] = 0, 1, 1, 2  # the root is row 1
        self.spent = 0
        self.ended = False  # with no node left, or no memory

    @property
    def open(self) -> bool:
        """Whether it could still tell the goal something."""
        goal = self._goal
        wanted = goal.floor <= self._tasks.target <= goal.target
        return wanted and not self.ended and not goal.done

    def advance(self) -> None:
        """Search for a slice, or up to the next line."""
        goal, tasks, tree, run = self._goal, self._tasks, self._tree, self._goal.run
        stations = min(goal.model.stations, len(tasks.time))
        steps = min(_SLICE, run.evaluations_left)
        outcome = explore(tasks, tree, self._candidates, self._load, stations, steps)
        made = min(int(self._load.at[STEPS]), run.evaluations_left)
        run.evaluations += made
        self.spent += made
        if outcome == FOUND:
            self._report()
        elif outcome == CROWDED and tree.at[ROWS] + ROWS_A_VISIT <= len(tree.node):
            self._tree = tree._replace(table=np.zeros(4 * len(tree.table), np.int32))
            rehash(tree.table, self._tree)
        elif outcome in (CROWDED, REFUTED):
            self.ended = True
            if outcome == REFUTED and (tasks.ends == BOTH or not goal.model.u_line):
                goal.refute(tasks.target)

    def _report(self) -> None:
        goal, model = self._goal, self._goal.model
        station_of = self._stations()
        times = np.zeros(station_of.max() + 1, np.int64)
        np.add.at(times, station_of, self._tasks.time)
        robot = np.full(len(times), model.times.sum(axis=0).argmin(), np.int32)
        stations = len(times) if goal.counts_stations else model.stations
        goal.improve(as_line(model, station_of, robot, stations, False), int(times.max()))

    def _stations(self) -> Ints:
        """Each task's station, from the path to the final node."""
        node, path = self._tree.node, [int(self._tree.at[FINAL])]
        while parent := int(node[path[-1], PARENT]):
            path.append(parent)
        rows = node[path[::-1]]
        sets = rows[:, DONE:].astype("<i8").view(np.uint8)
        done = np.unpackbits(sets, axis=1, count=len(self._tasks.time), bitorder="little")
        added_at = len(path) - 1 - done.sum(axis=0, dtype=np.int32)
        back = (rows[:, END] == BACK) & (self._tasks.ends != BOTH)
        station = np.where(back, len(path) - back.cumsum(), (~back).cumsum() - 1)
        return station[added_at].astype(np.int32)
