"""Limited robots, chosen while the tasks are still loose.

Tasks settle round a robot, after which hardly any trade of robots is taken. So a hot line lets
each workstation have any robot, for a toll that rises while more want it than there are.
"""

import numpy as np

from ...kernels import clock
from ...problems.line import Assignment
from ..sided_tables import SidedTables
from .timetable import Timetable

_MOST_PAIRS = 1_000_000  # of a workstation and a robot; matching more would hold up a short run


def needs_tolls(tables: SidedTables, workstations: int) -> bool:
    """Whether the counts can bind, and there is a choice that is quick to make."""
    scarce = tables.limited and len(tables.counts) > 1 and tables.counts.min() < workstations
    return bool(scarce) and workstations * int(tables.counts.sum()) <= _MOST_PAIRS


class RobotTolls:
    """They are laid on the loads, less that of a workstation's own robot, whose load stays true."""

    def __init__(self, tables: SidedTables, table: Timetable, step: float, most: int) -> None:
        self._tables, self._timetable, self._step, self._most = tables, table, step, most
        self._load = table.load[:, : len(tables.counts)]
        self._tolls, self._laid = np.zeros(len(tables.counts)), np.zeros_like(self._load)
        table.spare[:] = 2**62

    def revise(self) -> None:
        """Move each toll by the excess demand for its robot."""
        robot, counts = self._timetable.robot, self._tables.counts
        excess = np.bincount(robot, minlength=len(counts)) - counts
        self._tolls = (self._tolls + self._step * excess).clip(0, self._most)
        self._load -= self._laid
        self._laid[:] = self._tolls - self._tolls[robot, None]
        self._load += self._laid

    def settled(self, by_energy: bool) -> Assignment:
        """The line with the robots, within their counts, that make its price least."""
        with clock.paused:
            from scipy.optimize import linear_sum_assignment

        table, tables = self._timetable, self._tables
        weight = tables.rate if by_energy else table.work_weight[:, None]
        units = np.repeat(np.arange(len(tables.counts)), tables.counts)
        _, chosen = linear_sum_assignment(((self._load - self._laid) * weight)[:, units])
        order = table.items[np.arange(table.items.shape[1]) < table.size[:, None]]
        return Assignment(table.position[:-1], units[chosen], order=order)
