"""Lines with a station more or less. They have an order, and keep precedence."""

import numpy as np

from ...kernels.model import Ints
from ...problems.line import Assignment, stations_of


def along_path(line: Assignment) -> Ints:
    """The tasks as a product meets them."""
    assert line.order is not None
    return line.order[np.argsort(line.position[line.order], kind="stable")]


def merged(line: Assignment, station: int) -> Assignment:
    """A station's tasks join those of the one before it, or for the first, after it."""
    old = stations_of(line)
    return _moved(line, old - (old >= max(1, station)), np.delete(line.robot, station))


def widened(line: Assignment, station: int) -> Assignment:
    """An empty station comes before the given one."""
    old, robot = stations_of(line), line.robot[min(station, len(line.robot) - 1)]
    return _moved(line, old + (old >= station), np.insert(line.robot, station, robot))


def trimmed(line: Assignment, named: int) -> Assignment:
    """Without the empty stations that no task behind them needs for its number."""
    old = stations_of(line)
    kept = np.bincount(old, minlength=len(line.robot)) > 0
    kept[: min(named, int(old.max()))] = True
    return _moved(line, kept.cumsum()[old] - 1, line.robot[kept])


def _moved(line: Assignment, station: Ints, robot: Ints) -> Assignment:
    position = np.where(line.position < len(line.robot), station, 2 * len(robot) - 1 - station)
    return Assignment(position, robot, order=along_path(line))
