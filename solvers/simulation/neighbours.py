"""The lines that differ a little from one: in a robot, or in the place of one or two tasks."""

import random
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from ...datasets.model.graph import topological_order
from ..problems.line import Assignment, Line, assignment_of
from ..problems.problem import Problem

_PARTNERS = 8  # tasks at another position, with which one is tried in exchange
_REACH = 3  # stations that a task may move

# New positions for some tasks, and new robots for some workers.
_Change = tuple[dict[int, int], dict[int, int]]


class Neighbours:
    """They keep precedence between stations. The checker must judge the other rules."""

    def __init__(self, problem: Problem, line: Line) -> None:
        instance, shape = problem.instance, problem.shape
        self._problem, self._line = problem, assignment_of(problem, line)
        assert self._line.order is not None
        self._position = position = self._line.position.tolist()
        self._positions = len(self._line.robot) * (1 + shape.return_leg)
        # One order of all tasks that keeps each worker's own, so that it serves wherever they go.
        kept = [
            (a, b) for a, b in pairwise(self._line.order.tolist()) if position[a] == position[b]
        ]
        order = topological_order(len(position), sorted({*instance.arcs, *kept}))
        self._order = np.array(order if len(order) == len(position) else instance.order)
        step = [place // shape.workers for place in position]
        self._first = [0] * len(step)
        self._last = [(self._positions - 1) // shape.workers] * len(step)
        for before, after in instance.arcs:
            self._first[after] = max(self._first[after], step[before])
            self._last[before] = min(self._last[before], step[after])

    def shuffled(self, rng: random.Random) -> Iterator[Assignment]:
        changes = [*self._robot_changes(), *self._task_changes(rng)]
        rng.shuffle(changes)
        for tasks, workers in changes:
            position, robot = self._line.position.copy(), self._line.robot.copy()
            position[list(tasks)] = list(tasks.values())
            robot[list(workers)] = list(workers.values())
            yield Assignment(position, robot, order=self._order)

    def _robot_changes(self) -> Iterator[_Change]:
        robots = self._line.robot.tolist()
        for worker, own in enumerate(robots):
            for other in range(len(self._problem.instance.robots)):
                if other != own:
                    yield {}, {worker: other}
        for one, other in combinations(range(len(robots)), 2) if self._problem.limited else ():
            if robots[one] != robots[other]:
                yield {}, {one: robots[other], other: robots[one]}

    def _task_changes(self, rng: random.Random) -> Iterator[_Change]:
        places = [self._places(task) for task in range(len(self._position))]
        movers: dict[tuple[int, int], list[int]] = {}
        for task, own in enumerate(self._position):
            for place in places[task]:
                movers.setdefault((own, place), []).append(task)
        for (own, place), tasks in movers.items():
            partners = movers.get((place, own), []) if own < place else []
            for task in tasks:
                yield {task: place}, {}
                for partner in rng.sample(partners, min(len(partners), _PARTNERS)):
                    yield {task: place, partner: own}, {}

    def _places(self, task: int) -> list[int]:
        crew, own = self._problem.shape.workers, self._position[task]
        allowed = range(self._first[task] * crew, (self._last[task] + 1) * crew)
        near = (p for p in allowed if abs(self._station(p) - self._station(own)) <= _REACH)
        return [place for place in near if place != own]

    def _station(self, position: int) -> int:
        if self._problem.shape.return_leg:
            return min(position, self._positions - 1 - position)
        return position // self._problem.shape.workers
