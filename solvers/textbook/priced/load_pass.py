"""One pass down a straight line, a whole load at a time."""

from collections.abc import Iterator

import numpy as np

from ...kernels.model import Graph, Model
from ...problems.line import Assignment
from ..goal import CycleGoal
from .levels import BITS, PARENT, ROBOT, WASTE, index_states, mark_dominated, new_level
from .next_loads import ALLOWED, COUNT, DEPTH, SEED, STEPS, TURN, extend, new_growth
from .price_list import PriceList

_SLICE = 300_000  # steps; a few milliseconds
_STEPS_AS_ONE = 5  # in the time of one evaluation of the other searches


def width_within(model: Model, memory: float) -> int:
    """The widest pass that fits in `memory` bytes."""
    scarce = int(model.counts[model.counts < model.stations].sum())
    state = 8 * (BITS + 1 + (len(model.times) + scarce) // 64)
    return max(1, int(memory / (state * (model.stations + 4) + 64)))


class LoadPass:
    """Keeps the `width` least wasteful states at each station. `line` is set once one is whole."""

    def __init__(self, model: Model, costs: PriceList, backward: bool, width: int) -> None:
        graph = model.graph
        if backward:
            order = graph.order[::-1].copy()
            graph = Graph(graph.succ_start, graph.succs, graph.pred_start, graph.preds, order)
        self._graph, self._costs, self._backward, self._width = graph, costs, backward, width
        self._level = new_level(2 * width + 8, int(costs.units[-1]))
        self._growth = new_growth(len(graph.order))
        self._history = [np.zeros_like(self._level.states[:1])]
        bits = np.arange(64 * (self._level.states.shape[1] - BITS))
        self._every_task = np.packbits(bits < len(graph.order), bitorder="little").view("<i8")
        self.line: Assignment | None = None

    @property
    def least_waste(self) -> int | None:
        """Among the states of the last station filled; None if it has none."""
        return int(self._history[-1][0, WASTE]) if len(self._history[-1]) else None

    @property
    def complete_to(self) -> int:
        """The waste up to which the last station filled dropped no state."""
        return int(self._growth.at[ALLOWED])

    def fill_station(self, allowed: int) -> Iterator[int]:
        """Add a station, for a waste of at most `allowed` in all. Yields each slice's effort."""
        at, level, seeds = self._growth.at, self._level, self._history[-1]
        at[SEED], at[TURN], at[DEPTH] = -1, len(self._costs.robots), -1
        at[COUNT], at[ALLOWED], filled = 0, allowed, False
        while not filled:
            index_states(level, at[COUNT])
            while not filled and at[COUNT] < len(level.states) - 1:
                at[STEPS] = 0
                filled = extend(self._costs, self._graph, self._growth, level, seeds, _SLICE)
                yield int(at[STEPS]) // _STEPS_AS_ONE + 300
            yield from self._thin(filled)
        states = level.states[: at[COUNT]].copy()
        self._history.append(states)
        whole = np.flatnonzero(~(~states[:, BITS:] & self._every_task).any(axis=1))
        if len(whole):
            self.line = self._retrace(int(whole[0]))

    def _thin(self, last: bool) -> Iterator[int]:
        """Keep the best states in order, and allow no more waste than they have."""
        at, states, tasks = self._growth.at, self._level.states, len(self._graph.order)
        count, chunk = int(at[COUNT]), 1 + 2 * _SLICE // tasks
        for start in range(0, count if last else 0, chunk):
            mark_dominated(self._graph, self._level, start, min(count, start + chunk))
            yield min(chunk, count - start) * (2 + tasks // 16)
        rows = np.flatnonzero(states[:count, ROBOT] >= 0)
        rows = rows[np.argsort(states[rows, WASTE], kind="stable")]
        if len(rows) > self._width:
            at[ALLOWED] = min(at[ALLOWED], states[rows[self._width], WASTE] - 1)
        at[COUNT] = min(len(rows), self._width)
        states[: at[COUNT]] = states[rows[: self._width]]

    def _retrace(self, row: int) -> Assignment:
        """The line of a whole state, with only the stations that it used."""
        tasks, used = len(self._graph.order), len(self._history) - 1
        position, robot = np.zeros(tasks, dtype=np.int32), np.zeros(used, dtype=np.int32)
        for station in reversed(range(used)):
            state = self._history[station + 1][row]
            place = used - 1 - station if self._backward else station
            done = np.unpackbits(state[BITS:].astype("<i8").view(np.uint8), bitorder="little")
            position[done[:tasks] == 1], robot[place], row = place, state[ROBOT], state[PARENT]
        return Assignment(position, robot)


def offer(goal: CycleGoal, line: Assignment) -> None:
    """Hand in a pass's line, filled up with empty stations, if its true times beat the best."""
    model, robot = goal.model, line.robot
    loads = np.zeros(len(robot), dtype=np.int64)
    np.add.at(loads, line.position, model.times[np.arange(len(model.times)), robot[line.position]])
    if loads.max() > goal.target or len(robot) > model.stations:
        return
    if not goal.counts_stations:
        left = model.counts - np.bincount(robot, minlength=len(model.counts))
        spare = np.repeat(np.arange(len(left), dtype=np.int32), left)
        robot = np.concatenate([robot, spare[: model.stations - len(robot)]])
    goal.improve(Assignment(line.position, robot), int(loads.max()))
