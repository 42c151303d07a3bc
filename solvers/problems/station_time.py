"""What a worker's tasks take, with their setups and for each model. It is the checker's sum."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...datasets.model.instance import Instance
from ...datasets.model.steps import setups_after
from .problem import Problem


class Work(NamedTuple):
    """The times of one robot on tasks in one order, without any waiting."""

    time: float  # what must fit the cycle
    mean: float  # over the models by share, by which energy and cost go
    setup_time: float | None = None  # the part of `time` that is setups
    model_times: tuple[float, ...] | None = None


def work_of(problem: Problem, robot: int, tasks: Sequence[int]) -> Work:
    """Measure tasks in the order in which the station does them, the entry leg first."""
    instance, models = problem.instance, problem.instance.models
    if models is None:
        setup = math.fsum(setups_after(instance, robot, tasks)) if instance.setups else None
        time = math.fsum([*(instance.times.item(task, robot) for task in tasks), setup or 0.0])
        return Work(time, time, setup)
    times, setups = [], []
    for model, needs in enumerate(models.needs):
        needed = [task for task in tasks if needs[task]]
        setups.append(math.fsum(setups_after(instance, robot, needed)))
        own = [models.times.item(model, task, robot) for task in needed]
        times.append(math.fsum([*own, setups[-1]]))
    mean = mean_by_share(instance, times)
    if problem.mix == "mean":
        time, setup = mean, mean_by_share(instance, setups)
    else:
        time, setup = max(zip(times, setups, strict=True))
    return Work(time, mean, setup if instance.setups else None, tuple(times))


def mean_by_share(instance: Instance, values: Sequence[float]) -> float:
    """Of a value for each product model."""
    shares = instance.models.shares if instance.models else (1.0,)
    weighted = (share * value for share, value in zip(shares, values, strict=True))
    return math.fsum(weighted) / math.fsum(shares)
