"""The checker's measures of a line, from the work of its workers."""

import math
from collections.abc import Sequence

from ...datasets.model.instance import Instance
from ...datasets.model.schedule import Worker
from .line import Station
from .problem import Problem
from .station_time import Work

TOLERANCE = 1e-9  # relative; sums of decimal times differ by their order


def exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + TOLERANCE)


def measures_of(
    problem: Problem, workers: Sequence[Worker], works: Sequence[Work], cycle: float
) -> dict[str, float]:
    """Every measure that the instance has data for."""
    instance, used = problem.instance, [worker for worker in workers if worker.tasks]
    if problem.shape.parallel_machines:
        measures = _parallel_measures(problem, workers, works)
    else:
        measures = _serial_measures(problem, workers, works, cycle)
    measures |= {"cycle_time": cycle, "stations": float(workers[-1].station)}
    if prices := instance.price:
        measures["investment"] = math.fsum(one.machines * prices[one.robot] for one in used)
    if problem.shape.sides:
        measures["workstations"] = float(len(used))
    for name in instance.amounts or ():
        sums = [amount_of(instance, name, worker) for worker in workers]
        measures |= {f"total:{name}": math.fsum(sums), f"max:{name}": max(sums)}
    return measures


def amount_of(instance: Instance, name: str, worker: Worker) -> float:
    """What a worker's tasks add up to, whichever models need them and however many its copies."""
    table = (instance.amounts or {})[name]
    return math.fsum(table.item(task, worker.robot) for task in worker.tasks)


def _serial_measures(
    problem: Problem, workers: Sequence[Worker], works: Sequence[Work], cycle: float
) -> dict[str, float]:
    """A worker that waits, for another or for the cycle's end, is on standby, and is paid."""
    settings, count = problem.settings, len(works)

    def wait(time: float) -> float:
        return cycle - time if exceeds(cycle, time) else 0.0

    idle = [wait(work.time) for work in works]
    efficiency = 100 * (1 - math.fsum(idle) / (count * cycle)) if cycle else 100.0
    smoothness = math.sqrt(math.fsum([time * time for time in idle]) / count)
    measures = {
        "cycle_time": cycle,
        "efficiency": efficiency,
        "smoothness": smoothness,
        "takt_smoothness": settings.b1 * cycle + settings.b2 * smoothness,
    }
    if problem.objective == "efficiency_energy":
        measures["efficiency_energy"] = efficiency
    built = [
        (worker.robot, work.mean)
        for worker, work in zip(workers, works, strict=True)
        if worker.tasks or problem.builds_empty
    ]
    if rates := problem.energy_rates:
        measures["energy"] = math.fsum(
            rates[robot] * (time + settings.standby * wait(time)) for robot, time in built
        )
    if rates := problem.cost_rates:
        wages = problem.wage_rates
        measures["cost"] = math.fsum(
            rates[robot] * time + wages[robot] * cycle for robot, time in built
        )
    return measures


def is_built(problem: Problem, station: Station) -> bool:
    """Whether it has a robot. One that has none keeps its number."""
    return bool(station.tasks or station.exit_tasks) or problem.builds_empty


def machines_needed(problem: Problem, time: float) -> int:
    """The machines that must be up at a parallel station."""
    return max(1, math.ceil(problem.parts_per_time * time * (1 - TOLERANCE)))


def _parallel_measures(
    problem: Problem, workers: Sequence[Worker], works: Sequence[Work]
) -> dict[str, float]:
    design, measures = problem.instance.design, {}
    if design:
        measures["availability"] = math.prod(
            _chance_up(
                design.availability[one.robot], machines_needed(problem, work.time), one.machines
            )
            for one, work in zip(workers, works, strict=True)
            if one.tasks
        )
    if "machines" in problem.objectives or not design:
        measures["machines"] = float(sum(worker.machines for worker in workers))
    return measures


def _chance_up(up: float, needed: int, built: int) -> float:
    return math.fsum(
        math.comb(built, working) * up**working * (1 - up) ** (built - working)
        for working in range(needed, built + 1)
    )
