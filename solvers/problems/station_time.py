"""The checker's times: of a worker's tasks and setups, and of a station whose workers may wait."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...datasets.model.instance import Instance
from ...datasets.model.schedule import Schedule, Worker, model_schedule
from ...datasets.model.steps import setups_after
from .problem import Problem


class Work(NamedTuple):
    """The times of one robot on tasks in one order, without any waiting."""

    time: float  # what must fit the cycle
    mean: float  # over the models by share and with no margin, by which energy and cost go
    setup_time: float | None = None  # the part of `time` that is setups
    model_times: tuple[float, ...] | None = None  # each with its margin
    margin: float | None = None  # the part of `time` that a confidence adds


def work_of(problem: Problem, robot: int, tasks: Sequence[int]) -> Work:
    """Measure tasks in the order in which the station does them, the entry leg first."""
    instance, models = problem.instance, problem.instance.models
    if models is None:
        setup = math.fsum(setups_after(instance, robot, tasks)) if instance.setups else None
        time = math.fsum([*(instance.times.item(task, robot) for task in tasks), setup or 0.0])
        margin = _margin(problem, robot, tasks, 0)
        return Work(time + margin, time, setup, None, margin if problem.confidence else None)
    means, setups, margins = [], [], []
    for model, needs in enumerate(models.needs):
        needed = [task for task in tasks if needs[task]]
        setups.append(math.fsum(setups_after(instance, robot, needed)))
        own = [models.times.item(model, task, robot) for task in needed]
        means.append(math.fsum([*own, setups[-1]]))
        margins.append(_margin(problem, robot, needed, model))
    times = [mean + margin for mean, margin in zip(means, margins, strict=True)]
    if problem.mix == "mean":
        time, setup, margin = (mean_by_share(instance, one) for one in (times, setups, margins))
    else:
        time, setup, margin = max(zip(times, setups, margins, strict=True))
    return Work(
        time,
        mean_by_share(instance, means),
        setup if instance.setups else None,
        tuple(times),
        margin if problem.confidence else None,
    )


def _margin(problem: Problem, robot: int, tasks: Sequence[int], model: int) -> float:
    """Task times are independent and setups certain, so only the tasks' variances add up."""
    if not problem.z:
        return 0.0
    variances = problem.variances
    return problem.z * math.sqrt(math.fsum(variances.item(task, robot, model) for task in tasks))


def schedule_of(
    problem: Problem, workers: Sequence[Worker], starts: Mapping[int, float]
) -> Schedule:
    """Each product model has its own earliest schedule, so `starts` hold only without models."""
    instance = problem.instance
    if instance.models is None:
        return model_schedule(instance, workers, None, starts)
    models = range(len(instance.models.names))
    schedules = [model_schedule(instance, workers, model, {}) for model in models]
    slowest = max(schedules, key=lambda schedule: schedule.time)
    if problem.mix == "mean":
        return slowest._replace(time=mean_by_share(instance, [one.time for one in schedules]))
    return slowest


def mean_by_share(instance: Instance, values: Sequence[float]) -> float:
    """Of a value for each product model."""
    shares = instance.models.shares if instance.models else (1.0,)
    weighted = (share * value for share, value in zip(shares, values, strict=True))
    return math.fsum(weighted) / math.fsum(shares)
