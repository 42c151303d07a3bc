"""The restricted master problem of the column generation, in its dual form, on HiGHS.

It looks for the task prices (dual values) with the greatest sum, such that no known load costs
more than its robot's limit. The limits of a line's robots average 1.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..kernels import clock
from ..kernels.model import Floats, Ints

_PIVOTS = 100  # in a slice
_MOST_SLACK_ROUNDS = 4  # solutions that a load may stay slack before it is dropped


class Master:
    """Its variables are the prices, the common limit, and what each scarce robot adds to it."""

    def __init__(self, tasks: int, scarce: Ints) -> None:
        with clock.paused:
            import highspy

        self._status, self._error = highspy.HighsModelStatus, highspy.HighsStatus.kError
        lp: Any = highspy.Highs()
        self._lp = lp
        for option, value in {
            "output_flag": False,
            "presolve": "off",
            "threads": 1,  # or it starts one for every second core of the machine
            "solver": "simplex",
            "simplex_iteration_limit": _PIVOTS,
            "simplex_dual_edge_weight_strategy": 1,  # Devex, which costs nothing to restart
            "simplex_scale_strategy": 0,
        }.items():
            lp.setOptionValue(option, value)
        self._tasks, self._scarce = tasks, scarce
        self._columns = columns = np.arange(tasks + 1 + len(scarce), dtype=np.int32)
        lp.addVars(
            len(columns), 0.0 * columns, np.concatenate([np.ones(tasks + 1), tasks * scarce])
        )
        lp.changeColsCost(tasks, columns[:tasks], -np.ones(tasks))
        lp.addRow(1, 1, 1, columns[tasks:], np.ones(1))
        self.loads = np.zeros((0, tasks), dtype=np.bool_)
        self.robots = np.zeros(0, dtype=np.int64)
        self._slack_rounds = np.zeros(
            0, dtype=np.int64
        )  # for how many solutions each has been slack
        self.prices, self.limits = np.zeros(tasks), np.ones(len(scarce))
        self.solved = False
        self.confined = 0.0  # what doubling the box would add to the optimum, at most

    def pose(self, counts: Ints, stations: int) -> None:
        for robot in np.flatnonzero(self._scarce).tolist():
            self._lp.changeCoeff(0, self._tasks + 1 + robot, counts[robot] / stations)

    def add(self, loads: Ints, robots: Ints) -> None:
        """Take loads as rows of one flag a task."""
        rows = np.zeros((len(loads), len(self._columns)), dtype=np.int8)
        rows[:, : self._tasks], rows[:, self._tasks] = loads, -1
        rows[np.arange(len(loads)), self._tasks + 1 + robots] -= self._scarce[robots]
        row, column = rows.nonzero()
        starts, zero = row.searchsorted(np.arange(len(loads))), np.zeros(len(loads))
        entries = rows[row, column]
        self._lp.addRows(len(loads), zero - np.inf, zero, len(row), starts, column, entries)
        self.loads = np.concatenate([self.loads, loads])
        self.robots = np.concatenate([self.robots, robots])
        self._slack_rounds = np.concatenate([self._slack_rounds, np.zeros_like(robots)])

    def drop(self, unwanted: Ints) -> None:
        """Drop the loads that a mask marks."""
        rows = 1 + np.flatnonzero(unwanted).astype(np.int32)
        self._lp.deleteRows(len(rows), rows)
        kept = ~unwanted
        self.loads, self.robots, self._slack_rounds = (
            self.loads[kept],
            self.robots[kept],
            self._slack_rounds[kept],
        )

    def solve(self, low: Floats, high: Floats) -> Iterator[int]:
        """Solve with the prices in a box, from the last basis. Yields each slice's effort."""
        lp, tasks = self._lp, self._tasks
        lp.changeColsBounds(tasks, self._columns[:tasks], low, high)
        for _ in range(20 + tasks):
            if lp.run() == self._error:  # other code has started HiGHS with more threads
                lp.setOptionValue("threads", 0)
                lp.run()
            pivots = max(0, lp.getInfo().simplex_iteration_count)
            yield 5_000 + (pivots + 20) * (50 + tasks * tasks // 120 + len(self.loads) // 4)
            if lp.getModelStatus() != self._status.kIterationLimit:
                break
        self.solved = lp.getModelStatus() == self._status.kOptimal
        if not self.solved:
            return
        solution = lp.getSolution()
        values, pull = np.array(solution.col_value), np.array(solution.col_dual[:tasks])
        self.prices = values[:tasks].clip(0)
        self.limits = values[tasks] + values[tasks + 1 :]
        self.confined = float((np.abs(pull) * (high - low) / 2)[(pull < 0) | (low > 0)].sum())
        self._slack_rounds = np.where(
            np.array(solution.row_value[1:]) < -1e-6, self._slack_rounds + 1, 0
        )
        if len(self._slack_rounds) > 2 * tasks:
            self.drop(self._slack_rounds > _MOST_SLACK_ROUNDS)
