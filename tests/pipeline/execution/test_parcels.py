"""Cells on their way to a worker."""

from ralb.datasets import load
from ralb.pipeline.execution.parcels import unwrap_cell, wrap_cell, wrap_instance
from ralb.pipeline.experiment import Cell
from ralb.pipeline.run_id import run_id
from ralb.solvers import Problem, algorithms
from ralb.solvers.budget import Budget


def test_every_algorithm_travels_and_cells_share_their_instance():
    """Each arrives as the same run, on one read-only instance that its own bytes do not hold."""
    instance, budget, arrived = load("builtin/35-5"), Budget(1), []
    for algorithm in algorithms():
        sent = Cell(Problem.of(instance), algorithm, algorithm.parse(), algorithm.name)
        data = wrap_cell(sent, budget)
        assert instance.times.tobytes() not in data
        cell, its_budget = unwrap_cell(data, wrap_instance(instance))
        assert run_id(cell.problem, cell.algorithm, cell.params, 0, its_budget) == run_id(
            sent.problem, algorithm, sent.params, 0, budget
        )
        arrived.append(cell.problem.instance)
    assert len(set(map(id, arrived))) == 1
    assert not arrived[0].times.flags.writeable
