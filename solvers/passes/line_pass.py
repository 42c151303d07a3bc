"""One pass along the line, which keeps at most `width` states at each step."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from ..kernels.model import Ints
from ..parts.matchings import CLOSED, EMPTY, Matching
from ..parts.tables import Tables
from ..problems.line import Assignment
from ..runs.run import Run
from .expansion import Layer, expand
from .layout import LEFT, RANK
from .question import Question
from .remainder import new_scratch
from .states import MACHINES, MOVE, PARENT, ROBOT, States, clear, keep_best, new_states

_SLICE = 60_000  # tasks tried
_CALL = 1_000  # what a call of the kernel costs, in those
_MATCHINGS, _MOST_MATCHINGS = 4, 20_000  # for each unit of width, and in all
_ROOM = 3  # states held for each that is kept


def widest(tables: Tables, question: Question, megabytes: float) -> int:
    """The width that fits in memory; under 1 if not even the children of one state do."""
    layout = question.layout
    state = 8 * (layout.crew_at + layout.crew + layout.cells) + 28
    room = megabytes * 1e6 - 8 * layout.margin * state
    return int(room / ((4 * _ROOM + 1) * state + 48 * tables.tasks))


class LinePass:
    """`lines` holds what it found, and `complete` tells whether it ended with nothing dropped."""

    def __init__(self, run: Run, tables: Tables, question: Question, width: int) -> None:
        self._run, self._tables, self._question, self._width = run, tables, question, width
        self._parts, self._scratch = tables.parts, new_scratch(tables, question)
        # For each layer of parents: its first number, the station filled, and the origins.
        self._trail: list[tuple[int, int, Ints]] = []
        self._parents = 0
        self._matching: Matching | None = None
        self.dropped = self.complete = False
        self.lines: list[Assignment] = []
        self.furthest: Assignment | None = None  # of a lenient pass; tasks left are at position -1

    def steps(self) -> Iterator[None]:
        """Yields between slices. From today's line, it passes once for each matching."""
        question = self._question
        for matching in self._matchings():
            if matching:
                self._question = question._replace(stations=len(matching))
                self._parts = self._tables.parts_under(matching)
            self._matching = matching
            yield from self._sweep()
            if self.lines and question.any_line:
                break
        self.complete = not (self.dropped or question.lenient)

    def _matchings(self) -> Sequence[Matching | None]:
        """All of them if they are few for the width, and else a random one."""
        tables, matchings, most = self._tables, self._tables.matchings, self._question.stations
        if matchings is None:
            return [None]
        counts = range(1 if tables.problem.stations_may_be_fewer else most, most + 1)
        room = min(_MATCHINGS * self._width, _MOST_MATCHINGS)
        found = list(islice(chain.from_iterable(map(matchings.every, counts)), room + 1))
        if len(found) <= room:
            return found
        self.dropped, random = True, np.random.default_rng(self._run.evaluations)
        return [matchings.drawn(int(random.choice(counts)), random)]

    def _sweep(self) -> Iterator[None]:
        self._trail.clear()
        question, end = self._question, None
        room = _ROOM * self._width + 2 * question.layout.margin + 64
        opened, spare, done, closed = (new_states(room, question.layout) for _ in range(4))
        done.keys[0], done.values[0], done.origin[0], done.size[0] = 0, 0.0, -1, 1
        done.values[0, LEFT] = self._tables.tasks
        for depth in range(question.stations):
            clear(closed)
            if question.moves >= 0:  # a task that is left behind its home must move
                home = self._parts.rules.home
                question.bar.spend[:, question.moves] = (home >= 0) & (home < depth) | (
                    home == CLOSED
                )
            parents = done
            while parents.size[0]:
                clear(opened)
                yield from self._expand(parents, opened, closed, depth, parents is done)
                self._thin(opened, False)
                parents, opened, spare = opened, spare, opened
            self._thin(closed, False)
            done, closed = closed, done
            self._harvest(done, depth)
            if not done.size[0] or (self.lines and question.any_line):
                break
            if question.lenient and not self.lines:
                end = done.origin[done.values[: done.size[0], RANK].argmin()].copy(), depth
        if question.lenient and self.lines:
            self.furthest = self.lines[0]
        elif end:
            self.furthest = self._line(*end)

    def _expand(
        self, parents: States, opened: States, closed: States, depth: int, opening: bool
    ) -> Iterator[None]:
        run, tables, question, size = self._run, self._tables, self._question, int(parents.size[0])
        self._trail.append((self._parents, depth - opening, parents.origin[:size].copy()))
        station = question.stations - 1 - depth if question.backward else depth
        recruits = tables.robots if opening or tables.crew > 1 else 0
        may_work, may_idle = True, depth < question.named
        if self._matching and tables.problem.stations_may_be_fewer:
            may_idle = self._matching[depth] == EMPTY
            may_work = not may_idle
        turns = recruits + (not opening)
        layer = Layer(depth, station, may_work, may_idle, self._parents, recruits, turns)
        self._parents += size
        turn, fixed = 0, (question, self._parts, self._scratch, layer)
        while turn < size * layer.turns:
            allowance = max(1, min(_SLICE, run.evaluations_left))
            turn, tried = expand(parents, opened, closed, *fixed, turn, allowance)
            run.evaluations += min((tried + _CALL) // 2, run.evaluations_left)
            for states in (opened, closed):
                if states.size[0] + question.layout.margin > len(states.keys):
                    self._thin(states, True)
            yield

    def _thin(self, states: States, rehash: bool) -> None:
        keep_best(states, self._width, rehash)
        self.dropped |= bool(states.cutoff[0] < np.inf)

    def _harvest(self, done: States, depth: int) -> None:
        """Take the lines that are finished out of the closed states."""
        problem, any_line = self._tables.problem, self._question.any_line
        values = done.values[: done.size[0]]
        finished = values[:, LEFT] == 0
        if not finished.any():
            return
        last = depth == self._question.stations - 1
        if problem.stations_may_be_fewer or last:
            rows = np.flatnonzero(finished)[: 1 if any_line else None]
            if last or not problem.start:  # a shorter line has matchings of its own
                self.lines += [self._line(done.origin[row], depth) for row in rows]
            values[finished, RANK] = np.inf
        elif any_line and not problem.limited:
            values[~finished, RANK] = np.inf  # empty stations are all that is missing
        keep_best(done, self._width, False)

    def _line(self, origin: Ints, last: int) -> Assignment:
        """The line that leads to a state which has closed the station `last`."""
        crew, backward = self._tables.crew, self._question.backward
        position, robot = np.full(self._tables.tasks, -1), np.zeros((last + 1) * crew, dtype=int)
        machines = np.zeros_like(robot)
        legs: tuple[list[int], list[int]] = [], []
        for depth, step in self._steps_to(origin, last):
            (task, side), returning = divmod(step[MOVE] >> 1, crew), step[MOVE] & 1
            worker = (last - depth if backward else depth) * crew + side
            robot[worker] = step[ROBOT]
            machines[worker] = machines[worker] or (step[MACHINES] if crew == 1 else 1)
            if task >= 0:
                legs[returning].append(task)
                position[task] = 2 * last + 1 - worker if returning and not backward else worker
        return Assignment(position, robot, machines, np.array(legs[0][::-1] + legs[1]))

    def _steps_to(self, origin: Ints, depth: int) -> Iterator[tuple[int, list[int]]]:
        """From the last step back to the first, each with the depth of its station."""
        layers = reversed(self._trail)
        first, before, origins = next(layers)
        while depth >= 0:
            yield depth, (step := origin.tolist())
            while first > step[PARENT]:
                first, before, origins = next(layers)
            depth, origin = before, origins[step[PARENT] - first]
