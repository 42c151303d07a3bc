"""The order of each worker's tasks, as a circuit for each product model, and the setups on it.

All workers share one circuit, which passes a depot between any two of them. So a pair of tasks
has one variable for "directly follows" and one for "is the return", whatever the workers.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from ...datasets.model.graph import followers
from .placement import Placement
from .scale import Ints

Arcs = dict[int, dict[int, Any]]  # [task][next task]


class Tours:
    def __init__(self, placement: Placement) -> None:
        self._sat, self._instance = placement.sat, placement.problem.instance
        self._stage, self._works, self._serves = placement.stage, placement.works, placement.serves
        self._turn: list[Any] = []  # [task]; one order serves all models
        self._worker: list[Any] = []
        self._arcs: list[tuple[Arcs, Arcs]] = []  # [model]: onward, and the return

    def build(self) -> Iterator[None]:
        sat, instance = self._sat, self._instance
        for works in self._works:
            self._turn.append(sat.new_int_var(0, len(self._works) - 1, ""))
            self._worker.append(sat.new_int_var(0, len(works) - 1, ""))
            sat.add(self._worker[-1] == LinearExpr.weighted_sum(works, range(len(works))))
        for before, after in instance.arcs:
            sat.add(self._turn[before] < self._turn[after])
        for needs in instance.models.needs if instance.models else [[True] * len(self._works)]:
            yield from self._tour(np.flatnonzero(needs).tolist())

    def _tour(self, tasks: list[int]) -> Iterator[None]:
        sat, worker = self._sat, self._worker
        after = followers(len(worker), self._instance.arcs)
        onward: Arcs = {task: {} for task in tasks}
        back: Arcs = {task: {} for task in tasks}
        self._arcs.append((onward, back))
        for i in tasks:
            for j in tasks:
                if i != j and not after[j] >> i & 1:
                    onward[i][j] = arc = sat.new_bool_var("")
                    sat.add(worker[i] == worker[j]).only_enforce_if(arc)
                    sat.add(self._turn[i] < self._turn[j]).only_enforce_if(arc)
                    sat.add(self._stage[i] <= self._stage[j]).only_enforce_if(arc)
                if i == j or not after[i] >> j & 1:
                    back[i][j] = arc = sat.new_bool_var("")
                    sat.add(worker[i] == worker[j]).only_enforce_if(arc)
            yield
        node = {task: number for number, task in enumerate(tasks, 1)}
        circuit = [(node[i], node[j], arc) for i in tasks for j, arc in onward[i].items()]
        last = {task: sat.new_bool_var("") for task in tasks}
        for task in tasks:
            first = sat.new_bool_var("")
            circuit += [(0, node[task], first), (node[task], 0, last[task])]
            sat.add_exactly_one([~last[task], *back[task].values()])
            sat.add_exactly_one([~first, *(back[i][task] for i in tasks if task in back[i])])
        if tasks:
            sat.add_multiple_circuit(circuit)
        for number in range(len(self._works[0])):  # the circuit visits a worker once
            ends = [sat.new_bool_var("") for _ in tasks]
            for task, end in zip(tasks, ends, strict=True):
                sat.add_bool_or([~last[task], ~self._works[task][number], end])
            sat.add_at_most_one(ends)
            yield

    def onward(self, model: int) -> Arcs:
        """Whether one task that the model needs directly follows another."""
        return self._arcs[model][0]

    def setups(self, model: int, tables: Ints, limit: int) -> Iterator[tuple[int, list[Any]]]:
        """Each task that a model needs, and the setup after it for each worker: 0 but for its own.

        `tables` are in ticks, as in `scale.setup_tables`.
        """
        sat, serves, (onward, back) = self._sat, self._serves, self._arcs[model]
        for task in onward:
            arcs = [*onward[task].values(), *back[task].values()]
            ticks = np.hstack(
                [tables[0][:, task, list(onward[task])], tables[1][:, task, list(back[task])]]
            )
            shares = [sat.new_int_var(0, min(limit, int(ticks.max())), "") for _ in serves]
            for robot, row in enumerate(ticks.tolist()):
                setup = sat.new_int_var(min(row), max(row), "")
                sat.add(setup == LinearExpr.weighted_sum(arcs, row))
                for share, works, robots in zip(shares, self._works[task], serves, strict=True):
                    when = [works, robots[robot]] if len(ticks) > 1 else [works]
                    sat.add(share == setup).only_enforce_if(when)
            for share, works in zip(shares, self._works[task], strict=True):
                sat.add(share == 0).only_enforce_if(~works)
            yield task, shares

    def order(self, solution: Any) -> Ints:
        return np.argsort([solution.value(turn) for turn in self._turn], kind="stable")
