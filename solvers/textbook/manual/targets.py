"""Which targets the best-first searches try, in which style, and for how long."""

from collections.abc import Iterator

import numpy as np

from ..goal import CycleGoal
from .best_first import BestFirst
from .task_data import BACK, BOTH, EITHER, FRONT, Style, TaskData

_MOST_TASKS, _MOST_ARCS = 5_000, 100_000  # dominance takes a bit for each pair of tasks
_FIRST_EFFORT = 700  # steps for each task, in the first short searches
_GROWTH = 1.3
_NEAR = 5  # stations' worth of gap between the bound and the best line


def is_manual(goal: CycleGoal) -> bool:
    """Whether one robot type is best at every task, and may serve every station."""
    model = goal.model
    robot = model.times.sum(axis=0).argmin()
    return bool(
        len(model.times) <= _MOST_TASKS
        and len(model.graph.preds) <= _MOST_ARCS
        and model.counts[robot] >= model.stations
        and (model.times[:, robot] == model.times.min(axis=1)).all()
    )


def main_ends(goal: CycleGoal) -> tuple[int, ...]:
    """A U is also searched as a straight line, which has far fewer loads to choose from."""
    return (EITHER, BOTH) if goal.model.u_line else (EITHER,)


def proving_ends(goal: CycleGoal) -> tuple[int, ...]:
    """In fine ticks a proof must list every near tie, and one end may have far fewer of them."""
    return (FRONT, BACK) if goal.fine and not goal.model.u_line else main_ends(goal)


class Settler:
    """One long search at the goal's target, anew whenever that falls."""

    def __init__(self, goal: CycleGoal, data: TaskData, ends: int, megabytes: float) -> None:
        self._goal, self._data, self._megabytes = goal, data, megabytes
        self._style = Style(ends)
        self._beaten_at: tuple[int, int] | None = None

    @property
    def beaten(self) -> bool:
        """Whether it can do no more for the goal's question."""
        return self._beaten_at == self._goal.question

    def promising(self) -> bool:
        """Whether the gap is small enough for a long search to be worth its turns."""
        goal, stations = self._goal, self._goal.model.stations
        gap = stations * (1 - goal.floor / max(1, goal.target))
        if goal.counts_stations:
            gap = stations - goal.run.bound
        return gap < _NEAR and not self.beaten

    def settle(self) -> Iterator[None]:
        while not self._goal.done:
            yield from self._search()
            while self.beaten:
                yield

    def _search(self) -> Iterator[None]:
        goal = self._goal
        search = BestFirst(goal, self._data, goal.target, self._style, self._megabytes)
        while search.open:
            search.advance()
            self._beaten_at = goal.question if search.ended else None
            yield


class Sampler:
    """Short searches between the bound and the best line, in random styles, ever longer."""

    def __init__(self, goal: CycleGoal, data: TaskData, megabytes: float) -> None:
        self._goal, self._data, self._megabytes = goal, data, megabytes
        self._rng = np.random.default_rng([goal.run.seed, 1])
        self._effort = float(_FIRST_EFFORT * len(goal.model.times))

    def try_bound(self) -> Iterator[None]:
        """Many lines meet their bound, and then nothing else need be tried."""
        for ends in main_ends(self._goal):
            yield from self._search(self._goal.floor, Style(ends, longest_first=True))

    def sample(self) -> Iterator[None]:
        """Each place in the gap is tried for as long as that narrows it."""
        goal = self._goal
        while not goal.done:
            for eighths in (4, 7, 1, 8):
                tried = None
                while tried != (gap := goal.target - goal.floor):
                    tried, target = gap, goal.floor + (gap * eighths + 4) // 8
                    yield from self._search(target, self._random_style())
            self._effort *= _GROWTH

    def _random_style(self) -> Style:
        rng = self._rng
        ends = int(rng.choice([FRONT, BACK, EITHER], p=[0.15, 0.15, 0.7]))
        if self._goal.model.u_line and rng.random() < 0.7:
            ends = BOTH
        return Style(ends, rng.random() < 0.5, 2 ** rng.uniform(0, 4), int(rng.integers(1, 2**31)))

    def _search(self, target: int, style: Style) -> Iterator[None]:
        if self._goal.done:
            return
        search = BestFirst(self._goal, self._data, target, style, self._megabytes)
        while search.open and search.spent < self._effort:
            search.advance()
            yield
