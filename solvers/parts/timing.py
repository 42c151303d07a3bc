"""What a worker's tasks take in a given order, on each robot and for each product model."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, unsigned
from ..kernels.model import Floats, Ints
from ..problems.problem import Problem


class Timing(NamedTuple):
    """Times are floats, in ticks. They are only ever added."""

    times: Floats  # [task, robot, model], infinite for "cannot do"
    variances: Floats  # the same, times the square of a confidence's z; empty without one
    needs: Ints  # [task, model]
    shares: Floats  # of the models, adding up to 1
    every: bool  # whether the slowest model sets the pace, and not their mean
    has_setups: bool
    setups: Floats  # the forward ones, flat, then the returns from `returns_at` on
    strides: tuple[int, int, int]  # in `setups`, of the two tasks and the robot; 0 if it is moot
    returns_at: int
    tool: Ints
    tool_change: float


def timing_of(problem: Problem, robots: int) -> Timing:
    """In the instance's unit. Robots beyond the instance's can do nothing."""
    instance, given = problem.instance, problem.instance.setups
    tasks = len(instance.tasks)
    tables = [given.forward, given.back] if given else []
    tables = tables if any(table is not None and table.any() for table in tables) else []
    change = (given and len(set(instance.tools or ())) > 1 and given.tool_change) or 0.0
    has_setups = bool(tables or change)
    by_model, needs, shares, models = _distinct_models(problem, has_setups)
    times = np.full((tasks, robots, len(shares)), np.inf)
    times[:, : len(instance.robots)] = by_model.transpose(1, 2, 0)
    variances = np.zeros((tasks if problem.z else 0, *times.shape[1:]))
    if problem.z:
        variances[:, : len(instance.robots)] = problem.z**2 * problem.variances[:, :, models]
    tool = np.unique(instance.tools or (), return_inverse=True)[1] if change else np.zeros(tasks)
    return Timing(
        times,
        variances,
        np.array(needs.T, order="C"),
        shares,
        problem.mix != "mean",
        has_setups,
        *_flat_setups(tables, tasks, robots),
        tool.astype(np.int32),
        float(change),
    )


def _flat_setups(
    tables: list[Floats | None], tasks: int, robots: int
) -> tuple[Floats, tuple[int, int, int], int]:
    if not tables:
        return np.zeros(1), (0, 0, 0), 0
    varies = any(table is not None and len(table) > 1 for table in tables)
    depth = robots if varies else 1
    setups = np.zeros((1 + (tables[1] is not None), tasks, tasks, depth))
    for kind, table in enumerate(tables):
        if table is not None:
            setups[kind, :, :, : depth if len(table) == 1 else len(table)] = table.transpose(
                1, 2, 0
            )
    return setups.ravel(), (tasks * depth, depth, int(varies)), setups.size - setups[0].size


def _distinct_models(problem: Problem, has_setups: bool) -> tuple[Floats, Ints, Floats, list[int]]:
    """Times, needs, shares and numbers. Models that no station can tell apart become one."""
    instance, models, alone = problem.instance, problem.instance.models, problem.shape.workers == 1
    summed = alone and not problem.z  # so that a skipped task is just one of no time
    if models is None or (
        problem.mix == "mean" and summed and (not has_setups or models.needs.all())
    ):
        return instance.times[None], np.ones((1, len(instance.tasks)), bool), np.ones(1), [0]
    alike: dict[bytes, list[int]] = {}
    for model, (times, needs) in enumerate(zip(models.times, models.needs, strict=True)):
        skips = needs.tobytes() if has_setups or not summed else b""
        alike.setdefault(times.tobytes() + skips, []).append(model)
    kept = [group[0] for group in alike.values()]
    shares = np.array([sum(models.weights[model] for model in one) for one in alike.values()])
    return models.times[kept], models.needs[kept], shares / shares.sum(), kept


@inline
def setup(timing: Timing, before: int, after: int, robot: int, returning: bool) -> float:
    """The time between two tasks."""
    row, column, depth = timing.strides
    cell = np.uint64(timing.returns_at * returning + before * row + after * column + robot * depth)
    changes = timing.tool[unsigned(before)] != timing.tool[unsigned(after)]
    return timing.setups[cell] + timing.tool_change * changes


@inline
def mixed(timing: Timing, so_far: float, model: int, time: float) -> float:
    """One more model's time taken into the highest, or into the mean by share."""
    return max(so_far, time) if timing.every else so_far + timing.shares[model] * time


@inline
def work_of(timing: Timing, tasks: Ints, robot: int) -> tuple[float, float, float]:
    """The `time`, `mean` and `overhead` of a worker with these tasks in this order."""
    time = mean = overhead = 0.0
    for model in range(len(timing.shares)):
        own = setups = _round_of_setups(timing, tasks, robot, model)
        for task in tasks:
            own += timing.times[unsigned(task), unsigned(robot), model]
        margin = math.sqrt(variance_of(timing, tasks, robot, model))
        time = mixed(timing, time, model, own + margin)
        mean += timing.shares[model] * own
        overhead += timing.shares[model] * (setups + margin)
    return time, mean, overhead


@inline
def variance_of(timing: Timing, tasks: Ints, robot: int, model: int) -> float:
    total = 0.0
    for slot in range(len(tasks) if len(timing.variances) else 0):
        total += timing.variances[unsigned(tasks[slot]), unsigned(robot), model]
    return total


@inline
def _round_of_setups(timing: Timing, tasks: Ints, robot: int, model: int) -> float:
    total, first, last = 0.0, -1, -1
    for slot in range(len(tasks) if timing.has_setups else 0):
        task = tasks[slot]
        if timing.needs[unsigned(task), model]:
            if last < 0:
                first = task
            else:
                total += setup(timing, last, task, robot, False)
            last = task
    return total + setup(timing, last, first, robot, True) if last >= 0 else 0.0
