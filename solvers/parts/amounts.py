"""What adds up over a worker's tasks, for the amounts that a limit or an objective names."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline
from ..kernels.model import Floats, Ints
from ..kernels.tally import NOISE
from ..problems.measures import TOLERANCE
from ..problems.problem import Problem


class Amounts(NamedTuple):
    table: Floats  # [task, robot, amount]
    limit: Floats  # the most for one worker
    typical: Floats  # what a task adds


def amounts_of(problem: Problem, robots: int) -> tuple[list[str], Amounts]:
    """Their names, and the part. Robots beyond the instance's add nothing."""
    instance = problem.instance
    limits = dict(instance.restrictions.limits) if instance.restrictions else {}
    names = sorted({*limits, *(one.amount for one in problem.measures if one.amount)})
    table = np.zeros((len(instance.tasks), robots, len(names)))
    for column, name in enumerate(names):
        table[:, : len(instance.robots), column] = (instance.amounts or {})[name]
    limit = np.array([limits.get(name, np.inf) for name in names]) * (1 + TOLERANCE - NOISE)
    typical = table.sum(axis=(0, 1)) / np.count_nonzero(table, axis=(0, 1)).clip(min=1)
    return names, Amounts(table, limit, np.where(typical > 0, typical, 1.0))


@inline
def add_amounts(amounts: Amounts, tasks: Ints, robot: int, sums: Floats) -> None:
    for column in range(len(amounts.limit)):
        for task in tasks:
            sums[column] += amounts.table[task, robot, column]


@inline
def excess(amounts: Amounts, sums: Floats) -> float:
    """How far a worker's sums are over their limits, in typical tasks; never just a trifle."""
    total = 0.0
    for column in range(len(amounts.limit)):
        if sums[column] > amounts.limit[column]:
            total += 0.2 + (sums[column] - amounts.limit[column]) / amounts.typical[column]
    return total
