"""What each task is worth to a beam, which keeps the states that leave the least."""

import numpy as np

from ...kernels.model import Floats, Ints
from ...problems.line import Assignment, stations_of
from ..model.problem_tables import ProblemTables
from .pass_goal import PassGoal

_LEARNING = 0.3
_CAUTION = (0.1, 0.4)
_HURRY, _FIRST_HURRY, _FADING = 0.3, 5.0, 0.6
_LEFT_OVER, _SOON = 1.3, 3
_NEVER = 2**30


class Ranking:
    """Learns from each pass which tasks are harder to place than their times suggest."""

    def __init__(self, tables: ProblemTables, random: np.random.Generator) -> None:
        self._tables, self._random = tables, random
        self._factors = np.ones(tables.tasks)

    def ranked(self, goal: PassGoal, for_any_line: bool) -> PassGoal:
        """A little noise breaks ties, and keeps passes from repeating each other."""
        tables, random, least = self._tables, self._random, goal.need.min(axis=1)
        worth = goal.worth * self._factors * (1 + 0.01 * random.random(tables.tasks))
        if not len(goal.measures):  # up to where the tasks are worth what the stations hold
            filling = np.clip(goal.stations * goal.limit / (worth @ least or 1), 1, 2)
            worth *= filling ** random.random()
        goal = goal._replace(worth=worth, caution=random.uniform(*_CAUTION))
        if not tables.problem.instance.restrictions:
            return goal
        hurry = (_FIRST_HURRY if for_any_line else _HURRY) * random.uniform(0.3, 1.7)
        fading = np.append(_FADING ** np.arange(12), 0)
        due = self._due(goal, least * random.uniform(0.5, 1.5, tables.tasks), random.random())
        return goal._replace(due=due, hurry=hurry * tables.typical * worth.mean() * fading)

    def learn(self, goal: PassGoal, line: Assignment) -> None:
        """Raise the worth of the tasks that a pass left, or that had a wasteful station."""
        placed = line.position >= 0
        station = stations_of(line)[placed]
        plain = goal.worth * (goal.need.min(axis=1) + goal.least_worth)
        held = np.bincount(station, (plain * self._factors)[placed], len(line.robot))
        paid = goal.time_worth[line.robot] * (held > 0)
        if not plain.all() or not placed.any():
            return
        # A pass that came to a dead end says nothing of the tasks that could have waited.
        correction = np.where(self._last(goal) < len(line.robot) + _SOON, _LEFT_OVER, 1.0)
        correction[placed] = (paid[station] / paid.sum() * held.sum() / held[station]).clip(0.5, 2)
        self._factors *= 1 + _LEARNING * (correction - 1)
        self._factors /= np.average(self._factors, weights=plain)
        self._factors.clip(0.01, 100, out=self._factors)

    def _last(self, goal: PassGoal) -> Ints:
        """The last of a pass's stations at which each task may be."""
        constraints, last = self._tables.constraints, goal.stations - 1
        stations = last - constraints.earliest if goal.backward else constraints.latest
        return stations.clip(max=last).astype(np.int64)

    def _due(self, goal: PassGoal, work: Floats, stretch: float) -> Ints:
        """Earlier than the last station, by the longest chain of work that waits for a task.

        At a `stretch` of 1, the longest chain of all fills the line.
        """
        last, instance = self._last(goal), self._tables.problem.instance
        if goal.u_line:
            return np.where(last < goal.stations - 1, last, _NEVER)
        place = {task: step for step, task in enumerate(instance.order)}
        arcs = sorted(instance.arcs, key=lambda arc: -place[arc[1]])
        arcs = [(after, before) for before, after in arcs[::-1]] if goal.backward else arcs
        chain, times, due = [0.0] * len(last), work.tolist(), (last + 0.99).tolist()
        for before, after in arcs:
            chain[before] = max(chain[before], chain[after] + times[after])
        pace = stretch * goal.stations / (max(chain) or 1)
        for before, after in arcs:
            due[before] = min(due[before], due[after] - pace * times[after])
        return np.array(due).astype(np.int64)
