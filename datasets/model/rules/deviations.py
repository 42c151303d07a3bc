"""Uncertain times: the standard deviation of each task's time on each robot."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

_LARGEST = 1e150  # its square must add up


def deviation_table(given: ArrayLike, times: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """A read-only `[task, robot]`, with NaN where none is given or the robot cannot do the task."""
    table = np.array(given, dtype=np.float64, order="C") + 0.0
    if table.shape not in (times.shape, times.shape[:1]):
        raise InputError(f"deviations have shape {table.shape}; tasks x robots is {times.shape}")
    table = table[:, None] if table.ndim == 1 else table
    table = np.where(np.isnan(table) | np.isinf(times), math.nan, table)
    table.flags.writeable = False
    return None if np.isnan(table).all() else table


def check_deviations(table: NDArray[np.float64], tasks: Sequence[str]) -> None:
    """Refuse one that is negative or endless."""
    for task, robot in np.argwhere((table < 0) | (table > _LARGEST))[:1]:
        raise InputError(
            f"task {tasks[task]!r} has the deviation {table[task, robot]:g}; it must be a number "
            f"from 0 to {_LARGEST:g}"
        )


def check_confidence(confidence: float) -> None:
    """Refuse one that would shorten a station's time, or that no line can keep."""
    if not 0.5 <= confidence < 1:
        raise InputError(
            f"the confidence is {confidence:g}; it must be from 0.5 to below 1, as 0.95"
        )


def filled_deviations(
    given: NDArray[np.float64] | None, times: NDArray[np.float64], cv: float | None
) -> NDArray[np.float64]:
    """The deviation of each of `times`, which are an instance's or its product models'.

    It is the one `given`, or else `cv` times the time; and 0 where the robot cannot do the task.
    """
    shares = np.where(np.isfinite(times), times, 0.0) * (cv or 0.0)
    return shares if given is None else np.where(np.isnan(given), shares, given)
