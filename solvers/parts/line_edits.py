"""Lines with a station more or less. They have an order, and keep precedence."""

import numpy as np

from ..kernels.model import Ints
from ..problems.line import Assignment, stations_of
from .draft import along_path


def merged(line: Assignment, crew: int, station: int) -> Assignment:
    """A station's tasks join those of the one before it, or for the first, after it."""
    old = np.arange(len(line.robot) // crew)
    return _rearranged(line, crew, old - (old >= max(1, station)), np.delete(old, station))


def widened(line: Assignment, crew: int, station: int) -> Assignment:
    """An empty station comes before the given one."""
    old = np.arange(len(line.robot) // crew)
    like = np.insert(old, station, min(station, len(old) - 1))
    return _rearranged(line, crew, old + (old >= station), like)


def resized(line: Assignment, crew: int, stations: int) -> Assignment:
    """With any stations too many merged into the last, or with empty ones after it."""
    old = np.arange(len(line.robot) // crew)
    return _rearranged(line, crew, old.clip(max=stations - 1), np.arange(stations).clip(0, old[-1]))


def trimmed(line: Assignment, crew: int, named: int) -> Assignment:
    """Without the empty stations that no task behind them needs for its number."""
    station = stations_of(line) // crew
    kept = np.bincount(station, minlength=len(line.robot) // crew) > 0
    kept[: min(named, int(station.max()))] = True
    return line if kept.all() else _rearranged(line, crew, kept.cumsum() - 1, np.flatnonzero(kept))


def _rearranged(line: Assignment, crew: int, goes_to: Ints, like: Ints) -> Assignment:
    """Each old station's tasks go to a new one, and each new one is equipped like an old one."""
    old, model = stations_of(line), (like[:, None] * crew + np.arange(crew)).ravel()
    worker = goes_to[old // crew] * crew + old % crew
    position = np.where(line.position < len(line.robot), worker, 2 * len(model) - 1 - worker)
    machines = None if line.machines is None else line.machines[model]
    return Assignment(position, line.robot[model], machines, along_path(line, crew))
