"""One pass along the line, which keeps at most `width` states at each step."""

from collections.abc import Iterator

import numpy as np

from ...kernels.model import Ints
from ...problems.line import Assignment
from ...runs.run import Run
from ..model.constraints import new_counters
from ..model.problem_tables import ProblemTables
from .expansion import expand
from .pass_goal import PassGoal
from .remainder import Scratch
from .states import LEFT, LOADS, RANK, States, clear, keep_best, new_states

_SLICE = 60_000  # tasks tried
_CALL = 1_000  # what a call of the kernel costs, in those
_ROOM = 3  # states held for each that is kept


def widest(tables: ProblemTables, goal: PassGoal, megabytes: float) -> int:
    """The width that fits in memory; under 1 if not even the children of one state do."""
    state = 8 * (goal.layout.width + LOADS + len(goal.closing)) + 24
    room = megabytes * 1e6 - 8 * tables.tasks * state
    return int(room / ((4 * _ROOM + 1) * state + 36 * tables.tasks))


class LinePass:
    """`lines` holds what it found, and `complete` tells whether it ended with nothing dropped."""

    def __init__(self, run: Run, tables: ProblemTables, goal: PassGoal, width: int) -> None:
        self._run, self._tables, self._goal, self._width = run, tables, goal, width
        tasks = tables.tasks
        self._scratch = Scratch(
            moves=np.zeros(2 * tasks + 2, dtype=np.int64),
            held=np.zeros(tasks + 1, dtype=np.int32),
            present=np.zeros(tasks, dtype=np.int8),
            left=np.zeros((tasks, 2)),
            spare=np.zeros(tables.robots, dtype=np.int64),
            load=np.zeros(len(goal.closing)),
            counters=new_counters(tables.constraints),
        )
        # For each step of the pass: its first number, the station filled, and its states' origins.
        self._trail: list[tuple[int, int, Ints]] = []
        self._steps = 0
        self.dropped = self.complete = False
        self.lines: list[Assignment] = []
        self.furthest: Assignment | None = None  # of a lenient pass; tasks left are at position -1

    def steps(self) -> Iterator[None]:
        """Yields between slices."""
        tables, goal = self._tables, self._goal
        room, words = _ROOM * self._width + 4 * tables.tasks + 64, goal.layout.width
        opened, spare = (new_states(room, words, LOADS + len(goal.closing)) for _ in range(2))
        done, closed = (new_states(room, words, LOADS) for _ in range(2))
        done.keys[0], done.values[0], done.origin[0], done.size[0] = 0, 0.0, -1, 1
        done.values[0, LEFT], end = tables.tasks, None
        for depth in range(goal.stations):
            clear(closed)
            parents = done
            while parents.size[0]:
                clear(opened)
                yield from self._expand(parents, opened, closed, depth, parents is done)
                self._thin(opened, False)
                parents, opened, spare = opened, spare, opened
            self._thin(closed, False)
            done, closed = closed, done
            self._harvest(done, depth)
            if not done.size[0] or (self.lines and not len(goal.measures)):
                break
            if goal.lenient and not self.lines:
                end = done.origin[done.values[: done.size[0], RANK].argmin()].copy(), depth
        self.complete = not (self.dropped or goal.lenient)
        if goal.lenient and self.lines:
            self.furthest = self.lines[0]
        elif end:
            self.furthest = self._line(*end)

    def _expand(
        self, parents: States, opened: States, closed: States, depth: int, opening: bool
    ) -> Iterator[None]:
        run, tables, first = self._run, self._tables, self._steps
        self._trail.append((first, depth - opening, parents.origin[: parents.size[0]].copy()))
        self._steps += int(parents.size[0])
        turns = parents.size[0] * (tables.robots if opening and not tables.rates.dictated else 1)
        rules = tables.graph, tables.timing, tables.constraints, tables.rates
        fixed = self._goal, *rules, self._scratch
        cursor = 0
        while cursor < turns:
            allowance = max(1, min(_SLICE, run.evaluations_left))
            cursor, tried = expand(parents, opened, closed, *fixed, depth, first, cursor, allowance)
            run.evaluations += min((tried + _CALL) // 2, run.evaluations_left)
            for states in (opened, closed):
                if states.size[0] + 2 * tables.tasks + 2 > len(states.keys):
                    self._thin(states, True)
            yield

    def _thin(self, states: States, rehash: bool) -> None:
        keep_best(states, self._width, rehash)
        self.dropped |= bool(states.cutoff[0] < np.inf)

    def _harvest(self, done: States, depth: int) -> None:
        """Take the lines that are finished out of the closed states."""
        problem, goal = self._tables.problem, self._goal
        values = done.values[: done.size[0]]
        finished = values[:, LEFT] == 0
        if not finished.any():
            return
        if problem.stations_may_be_fewer or depth == goal.stations - 1:
            rows = np.flatnonzero(finished)[: None if len(goal.measures) else 1]
            self.lines += [self._line(done.origin[row], depth) for row in rows]
            values[finished, RANK] = np.inf
        elif not len(goal.measures) and not problem.limited:
            values[~finished, RANK] = np.inf  # empty stations are all that is missing
        keep_best(done, self._width, False)

    def _line(self, origin: Ints, last: int) -> Assignment:
        """The line that leads to a state which has closed the station `last`."""
        depth, layer, backward = last, len(self._trail), self._goal.backward
        position, robot = np.full(self._tables.tasks, -1), np.zeros(last + 1, dtype=np.int64)
        entering: list[int] = []
        returning: list[int] = []
        seen = -1
        while depth >= 0:
            step, move, chosen = origin.tolist()
            station = last - depth if backward else depth
            if depth != seen:  # only the state that closed a station knows a dictated robot
                robot[station], seen = chosen, depth
            if move >= 0:
                (returning if move & 1 else entering).append(move >> 1)
                position[move >> 1] = (
                    station if backward or not move & 1 else 2 * last + 1 - station
                )
            while layer == len(self._trail) or self._trail[layer][0] > step:
                layer -= 1
            first, depth, origins = self._trail[layer]
            origin = origins[step - first]
        return Assignment(position, robot, order=np.array(entering[::-1] + returning))
