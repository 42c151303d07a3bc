"""The simple bounds: each task on its best robot, spread evenly over the stations."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ...datasets.model.instance import MAX_MACHINES
from ..problems.measures import TOLERANCE, exceeds
from ..problems.problem import Problem
from ..problems.ticks import ticks_for
from . import two_sided


def cycle_ticks(problem: Problem) -> int:
    """No line of the problem's stations has a shorter cycle time, in ticks."""
    least = ticks_for(problem).times.min(axis=1)
    return max(int(least.max()), -(-int(least.sum()) // problem.stations))


def least_cycle(problem: Problem) -> float:
    """The same in the instance's unit."""
    return ticks_for(problem).at_least(cycle_ticks(problem))


def simple_bound(problem: Problem) -> float | None:
    """A value that no line beats: a floor for most objectives, a ceiling for efficiency."""
    if problem.is_front:
        return None
    if problem.objective == "moves":
        return 0.0
    if problem.measures[0].amount:
        return _amount_bound(problem)
    if problem.shape.sides:
        return None if why_infeasible(problem) else _two_sided_bound(problem)
    return _serial_bound(problem) if _is_plain(problem) else None


def tie_bound(problem: Problem) -> float:
    """No optimal line has less of `problem.tie_break`, the workstations of a two-sided line."""
    return float(two_sided.bounds_of(problem).fewest[1]) if problem.tie_break else 0.0


def _serial_bound(problem: Problem) -> float | None:
    ticks, settings = ticks_for(problem), problem.settings
    cycle = least_cycle(problem)
    match problem.objective:
        case "cycle_time":
            return cycle
        case "takt_smoothness":
            return settings.b1 * cycle
        case "stations":
            work = int(ticks.times.min(axis=1).sum())
            return float(max(1, -(-work // max(1, ticks.within(problem.max_cycle_time)))))
        case "cost":
            return _least_spend(problem, problem.cost_rates or [])
        case "energy":
            rates = problem.energy_rates or []
            return _with_standby(
                problem, _least_spend(problem, rates), problem.stations * min(rates) * cycle
            )
        case "efficiency" | "efficiency_energy":
            return 100.0
    return None


def _two_sided_bound(problem: Problem) -> float | None:
    bounds = two_sided.bounds_of(problem)
    match problem.objective:
        case "cycle_time":
            return bounds.ticks.at_least(bounds.cycle)
        case "stations":
            return float(bounds.fewest[0])
        case "investment":
            return bounds.cheapest(problem.instance.price or (), bounds.fewest[1])
        case "cost":
            return _least_spend(problem, problem.cost_rates or [], bounds.counts > 0)
        case "energy":
            rates = problem.energy_rates or []
            power = bounds.cheapest(rates, problem.workstations)
            working = _least_spend(problem, rates, bounds.counts > 0)
            return _with_standby(problem, working, power * bounds.ticks.at_least(bounds.cycle))
    return None


def _amount_bound(problem: Problem) -> float:
    """It holds on every layout and under every rule."""
    instance, (measure,) = problem.instance, problem.measures
    table = (instance.amounts or {})[measure.amount or ""]
    least = table.min(axis=1, where=np.isfinite(instance.times), initial=np.inf)
    if measure.kind == "total:":
        return float(least.sum())
    return float(max(least.max(), least.sum() / problem.workstations))


def why_infeasible(problem: Problem, enough: Callable[[int], bool] | None = None) -> str | None:
    """The reason why no line exists, where a glance at the data shows it.

    `enough(machines)` tells whether a parallel line exists, if rules have a say in that.
    """
    if problem.shape.sides:
        return _unfit_task(problem) or two_sided.why_infeasible(problem)
    if not _is_plain(problem):
        return None
    owned, limit = sum(problem.instance.counts or ()), problem.max_cycle_time
    if problem.limited and owned < (1 if problem.stations_may_be_fewer else problem.stations):
        return f"{problem.stations} stations need a robot each, and the counts allow {owned}"
    if reason := _unfit_task(problem, enough):
        return reason
    if limit is None or cycle_ticks(problem) <= ticks_for(problem).within(limit):
        return None
    return (
        f"{problem.stations} stations need a cycle time of at least "
        f"{least_cycle(problem):.10g}, more than max_cycle_time {limit:.10g}"
    )


def _unfit_task(problem: Problem, enough: Callable[[int], bool] | None = None) -> str | None:
    """One that no robot at hand does within the limit."""
    instance, limit = problem.instance, problem.max_cycle_time
    owned = np.array(instance.counts) > 0 if problem.limited else True
    least = instance.times.min(axis=1, where=owned, initial=np.inf)
    task = int(least.argmax())
    if least[task] == np.inf:
        return f"only robots with a count of 0 can do task {instance.tasks[task]!r}"
    if limit is None or not exceeds(least[task], limit):
        return None
    sure = _is_plain(problem) and not problem.features
    way_out = _parallel_way_out(problem, limit, enough) if sure else ""
    return (
        f"task {instance.tasks[task]!r} alone takes {least[task]:.10g}, "
        f"more than max_cycle_time {limit:.10g}{way_out}"
    )


def _parallel_way_out(problem: Problem, limit: float, enough: Callable[[int], bool] | None) -> str:
    """Flags under which a line is sure to exist. With no rule, the tasks fit in one order."""
    instance = problem.instance
    stations = min(problem.stations, instance.stations or problem.stations)

    def fit_in_order(machines: int) -> bool:
        used, load, room = 1, np.zeros(len(instance.robots)), machines * limit * (1 + TOLERANCE / 2)
        for task in instance.order:
            load += instance.times[task]
            if load.min() > room:
                used, load = used + 1, instance.times[task].copy()
                if used > stations or load.min() > room:
                    return False
        return True

    machines = bisect_left(range(MAX_MACHINES + 1), True, lo=2, key=enough or fit_in_order)
    if machines > MAX_MACHINES or instance.design:
        return ""
    asked = "investment" if problem.objective == "investment" else "machines"
    return (
        "; the way out is several machines or workers at a station: --layout parallel "
        f"--objective {asked} --max-machines {machines}" + " --robots unlimited" * problem.limited
    )


def _is_plain(problem: Problem) -> bool:
    """Whether the work is shared among one robot a station, with no rule to lessen its sum."""
    return problem.layout in ("straight", "u") and not problem.instance.features


def _least_spend(problem: Problem, rates: list[float], owned: ArrayLike = True) -> float:
    times = problem.instance.times
    able = np.isfinite(times) & owned
    with np.errstate(over="ignore"):
        return float(np.where(able, np.where(able, times, 0) * rates, np.inf).min(axis=1).sum())


def _with_standby(problem: Problem, working: float, whole_cycle: float) -> float:
    """The energy, from bounds on that of the work, and of all robots at work for a whole cycle."""
    standby = problem.settings.standby
    return (1 - standby) * working + standby * max(working, whole_cycle)
