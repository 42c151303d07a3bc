"""Rounds of annealing, from the beam's last line or from the best one."""

import math
from collections.abc import Iterator

import numpy as np

from ...kernels.rng import new_rng
from ...problems.line import Assignment
from ...search.annealing.temperature import between
from .goal import Goal, Limits
from .moves import Stage, anneal_timetable
from .timetable import Timetable, new_timetable
from .tolls import RobotTolls, needs_tolls

# Temperatures and tolls are multiples of the typical task. Pairs go from hot to cold.
_HOT, _COLD = 0.5, 0.04
_ENERGY_HOT, _ENERGY_COLD = 0.6, 0.01
_LATE, _LATE_SQUARED, _WAITING = (0.3, 2.3), 0.3, 0.2  # beside 1 for work
_DRIFT, _PUSH = 0.035, 0.2  # how fast the weights of work and of lateness change
_TOLL_STEP, _BIDDING = 0.06, 0.5  # and the share of a hot round that has tolls
_CALL = 600  # evaluations that the work between two slices costs


class TimetableAnnealer:
    """Between slices, the weights of late workstations rise, which pushes work along the line."""

    def __init__(self, goal: Goal) -> None:
        self._goal, tables = goal, goal.tables
        self._rng = new_rng(goal.run.seed, "floor")
        self._random = np.random.RandomState(new_rng(goal.run.seed, "closing").view(np.uint32))
        self._scale = max(1.0, float(tables.least.mean()))  # the typical task
        loss = (tables.times - tables.least[:, None]).clip(max=3 * self._scale).mean()
        self._spread = min(1.0, 1.5 * float(loss) / self._scale)

    def round(
        self, start: Assignment, question: Limits, length: int, heat: float
    ) -> Iterator[None]:
        """Cool once, in so many evaluations or by the end of the budget. Yields between slices."""
        goal, run, tables = self._goal, self._goal.run, self._goal.tables
        table, by_energy = self._timetable(start, question), question.energy < math.inf
        tolls, loose = None, tables._replace(limited=False)
        if heat >= 1 and goal.line and needs_tolls(tables, len(table.end)):
            tolls = RobotTolls(tables, table, _TOLL_STEP * self._scale, goal.bounds.ticks.cannot)
        size = min(max(40 * len(start.position), 6_000), 50_000, max(length // 32, 500))
        begun, made, cooled = run.progress, 0, 0.0
        while cooled < 1:
            if tolls and cooled >= _BIDDING:
                table, tolls = self._timetable(tolls.settled(by_energy), question), None
            stage = (self._frugal if by_energy else self._timed)(table, question, cooled, heat)
            if tolls:  # its lines may break the counts, so none is recorded
                tolls.revise()
                cycle, effort = anneal_timetable(loose, table, stage, -1, 0.0, size)
            else:
                limits = question.cycle, question.energy
                cycle, effort = anneal_timetable(tables, table, stage, *limits, size)
            made += effort
            run.evaluations += min(effort + _CALL, run.evaluations_left)
            if cycle >= 0:
                goal.take(table.best_position, table.best_robot, table.best_order, cycle)
            late = table.end > question.cycle
            table.late_weight[:] += _PUSH * np.where(late, 1, (1 - table.late_weight) / 2)
            yield
            left = [one for one in goal.questions if one[1:3] >= question[1:3]]
            if not left or by_energy != (left[0].energy < math.inf):
                return
            question = question._replace(cycle=left[0].cycle, energy=left[0].energy)
            cooled = max(made / length, (run.progress - begun) / max(1e-9, 1 - begun))

    def _timed(self, table: Timetable, question: Limits, cooled: float, heat: float) -> Stage:
        scale, cooled = self._scale, cooled**1.5  # robots settle while it is hot
        ends = table.end[table.fine == 0]
        mean, weight = float(ends.mean()), table.work_weight
        weight *= np.exp(_DRIFT * ((table.end - mean) / scale).clip(-1, 1) * (table.fine == 0))
        weight[:] = (weight / weight.mean()).clip(min=0.02)
        # Where robots are alike, tasks have none to choose, and all that is left is fine packing.
        hot = heat * _HOT * self._crowding(table) * max(self._spread, 0.3)
        cold = _COLD * max(self._spread, 0.1)
        return Stage(
            temperature=scale * between(hot, cold, cooled),
            pivot=min(question.cycle, int(mean) if self._spread else question.cycle),
            late=between(*_LATE, cooled),
            late_squared=_LATE_SQUARED / scale,
            waiting=_WAITING,
            robot_moves=self._robot_moves(),
            by_energy=False,
        )

    def _frugal(self, table: Timetable, question: Limits, cooled: float, heat: float) -> Stage:
        """The pivot stands for the cycle time. Those beyond it share the whole line's standby."""
        tables, count = self._goal.tables, len(table.end)
        rate = float(tables.rate[table.robot].mean()) or float(tables.rate.max()) or 1.0
        beyond = between(count / 2, 1, cooled)
        pivot = int(np.sort(table.end)[-round(beyond)]) if tables.standby else question.cycle
        pivot = min(pivot, question.cycle)
        late = tables.standby * count / beyond
        if pivot == question.cycle:
            late = max(late, between(*_LATE, cooled))
        hot = heat * _ENERGY_HOT * self._crowding(table)
        return Stage(
            temperature=rate * self._scale * between(hot, _ENERGY_COLD, cooled),
            pivot=pivot,
            late=rate * late,
            late_squared=0.0,
            waiting=0.0,
            robot_moves=self._robot_moves(),
            by_energy=True,
        )

    def _crowding(self, table: Timetable) -> float:
        """The more tasks a workstation has, the more heat it takes to change its robot."""
        return min(max(len(table.slot) / len(table.end) / 8, 0.7), 2.5)

    def _robot_moves(self) -> float:
        tables = self._goal.tables
        return 0.0 if len(tables.counts) == 1 else 0.1 if tables.limited else 0.02

    def _timetable(self, start: Assignment, question: Limits) -> Timetable:
        return new_timetable(self._goal, start, question, self._rng, self._random)
