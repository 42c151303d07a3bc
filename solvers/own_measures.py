"""`auto` for a user's own objectives and constraints, which only Python can work out.

The compiled search solves the built-in part of the problem. From its lines on, an iterated local
search with late acceptance makes small changes. The parts turn away those that break a built-in
rule, and the user's functions judge the rest.
"""

import math
import random
from collections.abc import Callable

import numpy as np

from .kernels.model import Floats
from .parts.domains import domains_of
from .parts.draft import along_path
from .parts.line_edits import merged, widened
from .parts.tables import Tables
from .problems.line import Assignment
from .problems.scores import Scores, scores_of
from .problems.ticks.true_line import is_blurred
from .runs.run import Run
from .search.archive import judge, line_at, new_archive

_SEEDING = 0.2, 0.9  # of the budget that is left, for the built-in part; and if that finds no line
_EFFORT, _MOST_EFFORT = 600, 30_000  # changes for each task, and in all, if there is no budget
_ROUND = 25  # changes for each task in a round
_MEMORY = 12  # steps back, to the cost that a change must match
_KICK = 6  # changes at most, at the start of a round, that are taken whatever they cost


def search(run: Run, solve_part: Callable[[float], Run]) -> None:
    """`solve_part(share)` searches the problem without its functions for a share of the budget."""
    problem = run.problem
    for share in _SEEDING:
        child = solve_part(share)
        run.evaluations += min(max(child.evaluations, 1), run.evaluations_left)
        seeds = child.front if child.best is None else [child.best]
        trusted = not is_blurred(child.problem)
        if child.infeasible and trusted:
            run.prove_infeasible(child.infeasible)
        elif trusted and not (problem.functions or problem.is_front):
            run.prove_bound(child.bound)  # constraints only take lines away
        if seeds or child.infeasible or run.out_of_budget:
            break
    run.default_to(run.evaluations + min(_EFFORT * len(problem.instance.tasks), _MOST_EFFORT))
    if seeds and (domains := domains_of(child.problem)):
        LocalSearch(run, Tables(child.problem, domains)).improve(seeds)


class LocalSearch:
    """Each round starts from the best line, or on a front from the best for random weights."""

    def __init__(self, run: Run, tables: Tables) -> None:
        self._run, self._tables, self._archive = run, tables, new_archive(tables, 2)
        self._random = random.Random(f"{run.seed}/own measures")
        self._changes = Changes(tables, self._random)
        self._nearest: tuple[float, Assignment] | None = None  # the line of least violation

    def improve(self, seeds: list[Assignment]) -> None:
        run = self._run
        for line in self._random.sample(seeds, len(seeds)):
            if not (self._nearest and run.out_of_budget):
                self._try(line)
        while self._nearest and not (run.out_of_budget or run.settled):
            line, weights = run.best or self._nearest[1], np.ones(1)
            if run.problem.is_front:
                weights = np.array([self._random.expovariate(1) for _ in run.problem.objectives])
            if run.archive.lines:
                scores = run.archive.scores
                weights /= np.ptp(scores, axis=1) + 1e-3 * abs(scores).max(axis=1) + 1e-300
                line = run.archive.lines[int((weights @ scores).argmin())]
                line = self._random.choice([line, self._random.choice(run.archive.lines)])
            self._round(line, weights)

    def _round(self, line: Assignment, weights: Floats) -> None:
        run, kicks = self._run, self._random.randint(1, _KICK)
        cost = math.inf, math.inf
        history = [cost] * _MEMORY
        for step in range(_ROUND * self._tables.tasks):
            if run.out_of_budget or run.settled:
                return
            run.evaluations += 1
            changed = self._changes.of(line)
            if not (changed and (found := self._try(changed))):
                continue
            new = found[1].violation, float(weights @ found[1].values[: len(weights)])
            if kicks > 0:
                line, cost, kicks, history = found[0], new, kicks - 1, [new] * _MEMORY
            elif new <= max(cost, history[step % _MEMORY]):
                line, cost = found[0], new
            history[step % _MEMORY] = cost

    def _try(self, line: Assignment) -> tuple[Assignment, Scores] | None:
        """Offer a line if it is valid. None if it breaks a built-in rule."""
        run, tables = self._run, self._tables
        if not judge(self._archive, tables, line):
            return None
        line = tables.answer(line_at(self._archive, 0, tables.tasks))
        scores = scores_of(run.problem, line)
        if self._nearest is None or scores.violation <= self._nearest[0]:
            self._nearest = scores.violation, line
        if not scores.violation and run.wants(scores.values):
            run.offer(line, scores.values)
        return line, scores


class Changes:
    """Random neighbours of a line. Each method changes a copy, whose order is workable."""

    def __init__(self, tables: Tables, rng: random.Random) -> None:
        problem = tables.problem
        self._tables, self._random, self._robots = tables, rng, len(problem.instance.robots)
        self._before, self._after = np.array(problem.instance.arcs, dtype=int).reshape(-1, 2).T
        self._kinds = [self._shift] * 3 + [self._swap] * 2 + [self._reorder]
        self._kinds += [self._replace_robot, self._swap_robots] * (self._robots > 1)
        self._kinds += [self._rebuild] * problem.shape.parallel_machines
        self._kinds += [self._resize] * problem.stations_may_be_fewer
        if not tables.is_ordered:
            self._kinds.remove(self._reorder)

    def of(self, line: Assignment) -> Assignment | None:
        """After one change, or a few. None if they break precedence."""
        line, crew = self._tables.ordered(line).copy(), self._tables.crew
        line = line._replace(order=along_path(line, crew))
        for _ in range(self._random.choice([1, 1, 2, 3])):
            line = self._random.choice(self._kinds)(line)
            if (line.position[self._before] // crew > line.position[self._after] // crew).any():
                return None
        return line

    def _mates(self, task: int) -> Floats:
        return np.flatnonzero(self._tables.domains.group == self._tables.domains.group[task])

    def _shift(self, line: Assignment) -> Assignment:
        """A task, with those that must share its worker, goes where precedence allows it."""
        task, crew = self._random.randrange(self._tables.tasks), self._tables.crew
        end = len(line.robot) * (1 + self._tables.u_line) - 1
        first = line.position[self._before[self._after == task]].max(initial=0) // crew
        last = line.position[self._after[self._before == task]].min(initial=end) // crew
        line.position[self._mates(task)] = self._random.randrange(first * crew, (last + 1) * crew)
        return self._reorder(line, task)

    def _swap(self, line: Assignment) -> Assignment:
        """Two tasks that are near each other on the product's path change places."""
        assert line.order is not None
        size, slot = len(line.order), self._random.randrange(len(line.order))
        reach = size if self._tables.u_line else 2 * self._tables.crew * size // len(line.robot) + 1
        one, other = line.order[[slot, (slot + self._random.randint(1, reach)) % size]]
        here, there = line.position[[one, other]]
        line.position[self._mates(one)], line.position[self._mates(other)] = there, here
        return line

    def _reorder(self, line: Assignment, task: int | None = None) -> Assignment:
        if not self._tables.is_ordered:
            return line
        assert line.order is not None
        task = self._random.randrange(self._tables.tasks) if task is None else task
        others = line.order[line.order != task]
        slot = np.zeros_like(line.order)
        slot[others] = np.arange(len(others))
        first = slot[self._before[self._after == task]].max(initial=-1) + 1
        last = slot[self._after[self._before == task]].min(initial=len(others))
        return line._replace(order=np.insert(others, self._random.randint(first, last), task))

    def _replace_robot(self, line: Assignment) -> Assignment:
        line.robot[self._random.randrange(len(line.robot))] = self._random.randrange(self._robots)
        return line

    def _swap_robots(self, line: Assignment) -> Assignment:
        pair = self._random.choices(range(len(line.robot)), k=2)
        line.robot[pair] = line.robot[pair[::-1]]
        return line

    def _rebuild(self, line: Assignment) -> Assignment:
        """A station gets any number of machines, which the parts raise to the fewest it needs."""
        assert line.machines is not None
        built = self._random.choice(
            [1, self._random.randint(1, self._tables.problem.most_machines)]
        )
        line.machines[self._random.randrange(len(line.robot))] = built
        return line

    def _resize(self, line: Assignment) -> Assignment:
        """A station closes, or a new one takes the last tasks of the one before it."""
        crew = self._tables.crew
        stations = len(line.robot) // crew
        station = self._random.randrange(stations)
        if stations > 1 and self._random.random() < 0.5:
            return merged(line, crew, station)
        if stations == self._tables.stations:
            return line
        line = widened(line, crew, station + 1)
        assert line.order is not None
        tasks = line.order[line.position[line.order] // crew == station]
        line.position[tasks[self._random.randint(0, len(tasks)) :]] += crew
        return line
