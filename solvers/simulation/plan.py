"""From a checked line to the arrays that the kernel runs."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...datasets.model.errors import InputError
from ...datasets.model.instance import Instance
from ...datasets.model.rules.deviations import filled_deviations
from ...datasets.model.schedule import Worker, model_schedule
from ...datasets.model.steps import steps_of
from ..problems.checker import TOLERANCE, workers_of
from ..problems.line import Line
from ..problems.problem import Problem
from ..problems.simulation_settings import DISTRIBUTIONS, SimulationSettings
from .draws import constants
from .flow import Plan

_MOST_FAILURES = 1_000  # during one task, on average


class _Step(NamedTuple):
    """A task that its model skips has no worker."""

    task: int
    worker: int | None = None
    time: float = 0.0
    setup: float = 0.0
    earliest: float = 0.0


class Planner:
    """Makes the plans of one problem's lines."""

    def __init__(self, problem: Problem, settings: SimulationSettings) -> None:
        self.problem, self.settings, instance = problem, settings, problem.instance
        self.paced = settings.paced or problem.shape.return_leg
        self._models = list(range(len(instance.models.names))) if instance.models else [None]
        times = instance.models.times if instance.models else instance.times[None]
        self.deviations = filled_deviations(instance.deviations, times, problem.cv)
        self.widest_variation = float((self.deviations / np.where(times, times, np.inf)).max())
        self._distribution = DISTRIBUTIONS.index(settings.distribution)
        self._robots = _robot_table(instance)
        self._predecessors: list[list[int]] = [[] for _ in instance.tasks]
        for before, after in instance.arcs if problem.shape.workers > 1 else ():
            self._predecessors[after].append(before)

    def buffers_of(self, line: Line) -> tuple[int, ...]:
        """The places in each of its gaps."""
        shape, given = self.problem.shape, self.settings.buffers
        stations = len(line.stations) // shape.workers
        if reason := self.settings.why_impossible(shape, stations):
            raise InputError(reason)
        return given if given[1:] else given * (stations - 1)

    def plan(self, line: Line, faster: int | None = None, factor: float = 1.0) -> Plan:
        """The times at the station of the number `faster` are multiplied by `factor`."""
        problem, instance = self.problem, self.problem.instance
        workers, crew = workers_of(problem, line.stations), problem.shape.workers
        first_step, rows, steps, first_before, before = [0], [], list[_Step](), [0], list[int]()
        for model in self._models:
            for first in range(0, len(workers), crew):
                scale, index_of = (
                    factor if workers[first].station == faster else 1.0,
                    dict[int, int](),
                )
                for leg in self._legs(line, workers, first, model):
                    for step in leg:
                        before += [
                            index_of[t] for t in self._predecessors[step.task] if t in index_of
                        ]
                        first_before.append(len(before))
                        index_of[step.task] = len(steps)
                        steps.append(step)
                        rows.append(self._row(step, workers, model, scale))
                    first_step.append(len(steps))
        machines = [max(1, worker.machines) for worker in workers[::crew]]
        takt = problem.takt if problem.takt < math.inf else 0.0
        return Plan(
            first_step=np.array(first_step, np.uint32),
            steps=np.array(rows).reshape(-1, 6),
            worker=np.array([-1 if step.worker is None else step.worker for step in steps], int),
            key=_task_keys(len(instance.tasks))[np.array([step.task for step in steps], int)],
            first_before=np.array(first_before, np.uint32),
            before=np.array(before, np.uint32),
            robots=self._robots[[worker.robot for worker in workers]],
            first_machine=np.cumsum([0, *machines], dtype=np.uint32),
            lag=self._lags(line, machines),
            shares=np.cumsum(instance.models.weights if instance.models else [1.0]),
            crew=crew,
            distribution=self._distribution,
            paced=self.paced,
            takt=float(takt),
            allowed=np.array(machines) * (takt or line.measures["cycle_time"]) * (1 + TOLERANCE),
        )

    def _legs(
        self, line: Line, workers: Sequence[Worker], first: int, model: int | None
    ) -> list[list[_Step]]:
        """The steps of the station whose first worker this is, in a workable order."""
        if self.problem.shape.workers > 1:
            return [list(self._crew_steps(line, workers, first, model))]
        worker = workers[first]
        found = steps_of(self.problem.instance, worker.robot, worker.tasks, model)
        steps = [_Step(task, first, time, setup) for task, time, setup in found]
        if not self.problem.shape.return_leg:
            return [steps]
        entry = set(worker.tasks[: len(line.stations[first].tasks)])
        cut = sum(step.task in entry for step in steps)
        return [steps[:cut], steps[cut:]]

    def _crew_steps(
        self, line: Line, workers: Sequence[Worker], first: int, model: int | None
    ) -> Iterator[_Step]:
        """A start that the line puts later than it need be is kept, as the checker keeps it."""
        instance, own = self.problem.instance, slice(first, first + self.problem.shape.workers)
        stated = {
            task: start
            for worker, station in zip(workers[own], line.stations[own], strict=True)
            for task, start in zip(worker.tasks, station.starts or (), strict=True)
        }
        slots = model_schedule(
            instance, workers[own], model, {} if instance.models else stated
        ).slots
        free, ends = dict[int, float](), dict[int, float]()
        for task, member, start, end, setup in slots:
            if instance.models and not instance.models.needs[model, task]:
                yield _Step(task)
                continue
            ready = max([free.get(member, 0), *(ends.get(t, 0) for t in self._predecessors[task])])
            put_off = not instance.models and start > ready * (1 + TOLERANCE)
            free[member], ends[task] = end + setup, end
            yield _Step(task, first + member, end - start, setup, start * put_off)

    def _row(
        self, step: _Step, workers: Sequence[Worker], model: int | None, scale: float
    ) -> tuple[float, ...]:
        robot, instance = workers[step.worker or 0].robot, self.problem.instance
        deviation = self.deviations.item(model or 0, step.task, robot)
        mtbf = instance.mtbf and instance.mtbf[robot]
        if mtbf and step.time + step.setup > _MOST_FAILURES * mtbf:
            raise InputError(
                f"robot {instance.robots[robot]!r} would fail over {_MOST_FAILURES:,} times during "
                f"task {instance.tasks[step.task]!r}; give its mtbf with a unit, as 8h"
            )
        drawn = constants(self._distribution, step.time * scale, deviation * scale)
        return *drawn, step.setup * scale, step.earliest * scale

    def _lags(self, line: Line, machines: Sequence[int]) -> NDArray[np.int64]:
        """On a U only a leg with tasks holds a product; two in a row at one station share it."""
        if not self.problem.shape.return_leg:
            return np.cumsum([0, *machines[:-1]])[:, None] * self.paced
        stations = list(enumerate(line.stations))
        path = [(at, 0) for at, station in stations if station.tasks]
        path += [(at, 1) for at, station in reversed(stations) if station.exit_tasks]
        lags = np.zeros((len(stations), 2), int)
        for last, leg in zip(path, path[1:], strict=False):
            lags[leg] = lags[last] + (leg[0] != last[0])
        return lags


def _robot_table(instance: Instance) -> NDArray[np.float64]:
    none = [None] * len(instance.robots)
    stops = (instance.mtbf, instance.mttr, instance.service_every, instance.service_time)
    return np.array(
        [
            (1 / mtbf if mtbf and mttr else 0, mttr or 0, every or math.inf, service or 0)
            for mtbf, mttr, every, service in zip(*(one or none for one in stops), strict=True)
        ]
    )


@lru_cache(maxsize=4)
def _task_keys(tasks: int) -> NDArray[np.uint64]:
    return np.random.RandomState(0).randint(1, 2**64, tasks, np.uint64)
