"""The schedule that decides a station's time, of those of the product models."""

from collections.abc import Mapping, Sequence

from ...datasets.model.schedule import Schedule, Worker, model_schedule
from .problem import Problem
from .station_time import mean_by_share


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
