"""A search over the orders of robots, which beliefs judge and annealing turns into lines.

Many loose tasks settle round a robot for good, so annealing alone keeps its first order.
"""

import math
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from ....datasets.model.graph import direct_arcs
from ...annealing.cooling import between
from ...annealing.rounds import Annealer, Plan, Robots
from ...kernels.model import Ints, typical_task
from ...problems.line import Assignment, stations_of
from ..goal import CycleGoal
from .beliefs import Beliefs, new_beliefs, new_network, settle, sweep

_CROWDED, _LOOSE = 25, 0.6  # the fewest tasks at a station, and the least F-ratio
_FEWEST_TASKS = 150  # smaller lines gain nothing, and have bounds and proofs to lose
_MOST_CELLS = 1_000_000  # tasks and arcs by positions; more would make a sweep a long slice
_CELLS_IN_A_PROPOSAL = 4  # that take as long as one of the annealer's

_MOST_LOSS = 4  # typical tasks, of what a robot is slower than the best
_UNABLE = 6  # the loss, in the unit of temperatures, of a robot that cannot do a task
_HOT, _WARM, _COLD = 0.4, 0.2, 0.1  # to begin, to judge, and to settle
_JUDGING, _COOLING = (5, 16), 50  # sweeps; the first are the fewest and most for a good order
_LEVEL = 1.08  # the longest load over the mean, at which a judgement is trusted
_SLACK = 0.003  # of the mean load: what a worse order may cost at first
_REPLACING, _TRADING = 0.3, 0.45  # of the changes; the rest move a robot along the line

_CHANGES = 100  # for each station, in the first cycle
_PLAIN, _POLISH = 1_000, 2_500  # and its proposals for each task, from a random line and a draft
_FINALISTS, _ANNEALED = 5, 2
_GROWTH = 1.3
_SHARES = (0.55, 0.65)  # of the budget that is left, by which searching and drafting must end
_POLISHING, _MENDING = 0.18, 3  # the annealer's first temperature, and a factor on it


def is_crowded(goal: CycleGoal) -> bool:
    problem, (tasks, robots) = goal.run.problem, goal.model.times.shape
    if goal.counts_stations or 1 in (robots, problem.stations):
        return False
    positions = problem.stations * (1 + goal.model.u_line)
    return (
        tasks >= max(_FEWEST_TASKS, _CROWDED * problem.stations)
        and problem.instance.f_ratio >= _LOOSE
        and (tasks + len(direct_arcs(tasks, problem.instance.arcs))) * positions <= _MOST_CELLS
    )


class RobotOrders:
    """The search for one goal."""

    def __init__(self, goal: CycleGoal, annealer: Annealer, until: float) -> None:
        self._goal, self._annealer, self._until = goal, annealer, until
        run, model = goal.run, goal.model
        self._random = np.random.default_rng([run.seed, run.thread])
        typical, least = typical_task(model), model.times.min(axis=1, keepdims=True)
        loss = float((model.times - least).clip(max=_MOST_LOSS * typical).mean())
        self._unit = max(1.5 * loss, 0.3 * typical)  # of temperatures; colder beliefs go astray
        self._polish = _POLISHING * max(1, self._unit / typical)
        times = np.where(model.times < model.cannot, model.times, least + _UNABLE * self._unit)
        arcs = direct_arcs(len(times), run.problem.instance.arcs)
        self._network = new_network(times, model.graph.order, arcs)
        self._positions = model.stations * (1 + model.u_line)
        self._cost = (len(times) + len(arcs)) * self._positions // _CELLS_IN_A_PROPOSAL

    def cycles(self) -> Iterator[int | None]:
        """Ever longer ones, from the best line's robots and from a shuffle of them in turn."""
        for cycle in count():
            yield from self._cycle(_GROWTH**cycle, shuffled=cycle % 2 == 1)

    def _cycle(self, effort: float, shuffled: bool) -> Iterator[int | None]:
        run, model, until = self._goal.run, self._goal.model, self._until
        tasks, drafts = len(model.times), []
        # A plain round serves where beliefs mislead, as when few robots can do each task.
        yield from self._annealer.round(Plan(model.stations, int(effort * _PLAIN * tasks)))
        searched, drafted = (run.progress + share * (until - run.progress) for share in _SHARES)
        changes = int(effort * _CHANGES * model.stations)
        for robot in (yield from self._search(self._start(shuffled), changes, searched)):
            drafts.append((yield from self._draft(robot)))
            if run.progress >= drafted:
                break
        for _, line in sorted(drafts, key=lambda draft: draft[0])[:_ANNEALED]:
            length = int(effort * _POLISH * tasks)
            yield from self._annealer.round(
                Plan(line, length, self._heat(line), robots=Robots.HELD)
            )

    def _start(self, shuffled: bool) -> Ints:
        line, model = self._goal.line, self._goal.model
        robots = line.robot if line else np.repeat(np.arange(len(model.counts)), model.counts)
        robots = self._random.permutation(robots) if shuffled or not line else robots
        return robots[: model.stations].astype(np.int32)

    def _heat(self, line: Assignment) -> float:
        """It takes more heat to get a task away from a robot that cannot do it."""
        model, station = self._goal.model, stations_of(line)
        if model.times[np.arange(len(station)), line.robot[station]].max() < model.cannot:
            return self._polish
        return _MENDING * self._polish

    def _search(self, robot: Ints, changes: int, until: float) -> Generator[None, None, list[Ints]]:
        """Anneal the order. Returns the best that it has met."""
        run, begun = self._goal.run, self._goal.run.progress
        held, tried = self._new_beliefs(), self._new_beliefs()
        load = yield from self._judge(robot, held, math.inf)
        loads, taken = {robot.tobytes(): load}, {robot.tobytes(): load}
        for change in range(changes):
            hurried = (run.progress - begun) / max(until - begun, 1e-9)
            if (cooled := max(change / changes, hurried)) >= 1:
                break
            other = self._changed(robot)
            limit = load * (1 + _SLACK * (1 - cooled) * self._random.exponential())
            if np.array_equal(other, robot) or loads.get(other.tobytes(), 0) > limit:
                continue
            tried.take(held)
            loads[other.tobytes()] = found = yield from self._judge(other, tried, limit)
            if found <= limit:
                robot, load, held, tried = other, found, tried, held
                taken[robot.tobytes()] = load
        best = sorted(taken, key=taken.__getitem__)[:_FINALISTS]
        return [np.frombuffer(one, dtype=np.int32).copy() for one in best]

    def _judge(self, robot: Ints, beliefs: Beliefs, limit: float) -> Generator[None, None, float]:
        """An order's mean load, or the first over the limit: early ones tend to be too low."""
        fewest, most = _JUDGING
        for sweeps in range(1, most + 1):
            mean, longest = self._sweep(beliefs, robot, _WARM)
            yield
            if mean > limit or (sweeps >= fewest and longest <= _LEVEL * mean):
                break
        return mean

    def _draft(self, robot: Ints) -> Generator[None, None, tuple[float, Assignment]]:
        """Cool the beliefs until they are nearly a line. Returns its mean load, and that line."""
        beliefs = self._new_beliefs()
        for step in range(_COOLING):
            temperature = between(_HOT, _COLD, step / (_COOLING - 1))
            mean, _ = self._sweep(beliefs, robot, temperature)
            yield
        return mean, Assignment(settle(self._network, beliefs, robot), robot)

    def _changed(self, robot: Ints) -> Ints:
        """With another robot at one station, or with one traded or moved, mostly not far."""
        random, counts, robot = self._random, self._goal.model.counts, robot.copy()
        here, kind = random.integers(len(robot)), random.random()
        there = (here + random.geometric(0.35) * (1 if random.random() < 0.5 else -1)) % len(robot)
        spare = np.flatnonzero(counts > np.bincount(robot, minlength=len(counts)))
        if kind < _REPLACING and len(spare):
            robot[here] = spare[random.integers(len(spare))]
        elif kind < _REPLACING + _TRADING:
            robot[[here, there]] = robot[[there, here]]
        else:
            robot = np.insert(np.delete(robot, here), there, robot[here])
        return robot

    def _new_beliefs(self) -> Beliefs:
        return new_beliefs(self._network, self._goal.model.stations, self._positions)

    def _sweep(self, beliefs: Beliefs, robot: Ints, temperature: float) -> tuple[float, float]:
        run = self._goal.run
        run.evaluations += min(self._cost, run.evaluations_left)
        return sweep(self._network, beliefs, robot, temperature * self._unit)
