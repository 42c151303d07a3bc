"""Runs CP-SAT on a model within a run's budget, and hands in what it finds and proves."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from ..problems.checker import review
from ..problems.line import name_stations
from ..problems.ticks.ceiling import objective_ceiling
from ..runs.run import Run
from .line_model import LineModel
from .scale import SAFE_SUM, is_small

_WATCH = 0.01  # seconds between looks at the processor time


def search(run: Run) -> None:
    """Solve, and again in finer ticks if outliers made them coarse and the line avoids those."""
    problem = run.problem
    ceiling = problem.takt * problem.most_machines
    if not is_small(problem):
        ceiling = min(ceiling, objective_ceiling(problem))
    while _solve(run, LineModel(problem, ceiling)) and not run.settled:
        if problem.objective != "cycle_time" or not run.best_score < ceiling / 2:
            return
        ceiling = run.best_score


class _Listener(cp_model.CpSolverSolutionCallback):
    """An evaluation is a conflict. CP-SAT's own limit on them starts again at each solution."""

    def __init__(self, run: Run, model: LineModel) -> None:
        super().__init__()
        self._run, self._model = run, model
        self._before, self._allowed = run.evaluations, run.evaluations_left
        self.heard = False

    def on_solution_callback(self) -> None:
        run, self.heard = self._run, True
        if not self.count(self.num_conflicts):
            self.stop_search()
            return
        line = self._model.line(self)
        if not (
            self._model.rounded and review(run.problem, name_stations(run.problem, line)).faults
        ):
            run.offer(line)
        self.prove(self.best_objective_bound)

    def count(self, conflicts: int) -> bool:
        """Say whether they leave any of the budget."""
        self._run.evaluations = self._before + min(conflicts, self._allowed)
        return conflicts < self._allowed

    def prove(self, objective: float) -> None:
        if math.isfinite(objective):
            score, tie = self._model.bound(objective)
            self._run.prove_bound(score, tie if score == self._run.best_score else 0.0)


def _solve(run: Run, model: LineModel) -> bool:
    """Say whether CP-SAT found the model's optimum."""
    if any(run.out_of_budget for _ in model.build()):
        return False
    solver, listener = cp_model.CpSolver(), _Listener(run, model)
    _configure(solver.parameters, run)
    # The presolve of OR-Tools 9.15 adds coefficients in 32 bits, and beyond them its proofs fail:
    # https://github.com/google/or-tools/issues/5293
    solver.parameters.cp_model_presolve = model.largest_sum < SAFE_SUM
    # CP-SAT does not return to Python for Ctrl-C, so it gets a thread that can be told to stop.
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model.sat, listener)
        try:
            while run.budget.clock == "cpu" and wait([solving], _WATCH).not_done:
                if run.out_of_budget:
                    solver.stop_search()
            status = solving.result()
        finally:
            solver.stop_search()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.sat.validate()}")
    if not listener.count(solver.num_conflicts) and listener.heard:
        return False  # what it has proved since the last solution may have come too late
    if status == cp_model.INFEASIBLE:
        run.prove_infeasible("CP-SAT proved that no line meets all the rules")
    else:
        listener.prove(solver.best_objective_bound)
    return bool(status == cp_model.OPTIMAL)


def _configure(parameters: Any, run: Run) -> None:
    parameters.num_workers = 1
    parameters.random_seed = run.seed % 2**31
    # On the cycle time, the linear relaxation proves nothing and costs most of the time.
    parameters.linearization_level = int(run.problem.objective != "cycle_time")
    parameters.catch_sigint_signal = False
    if run.budget.seconds and run.budget.clock == "wall":
        parameters.max_time_in_seconds = max(0.0, run.budget.seconds - run.seconds)
    if run.budget.evaluations:
        parameters.max_number_of_conflicts = run.evaluations_left
    if not run.budget:
        parameters.max_deterministic_time = run.params.effort
