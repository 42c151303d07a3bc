"""A line that was found in ticks too coarse to trust, held to the true times."""

import numpy as np

from ..checker import review, workers_of
from ..line import Assignment, name_stations
from ..measures import TOLERANCE, exceeds
from ..problem import DICTATED_ROBOTS, Problem
from . import ticks_for


def is_blurred(problem: Problem) -> bool:
    """Whether the searches for a textbook line see times that differ from the checker's."""
    return problem.is_textbook and not ticks_for(problem).faithful


def true_line(problem: Problem, line: Assignment) -> Assignment | None:
    """The line with the robots that its objective dictates; None if it is over the limit."""
    if problem.objective in DICTATED_ROBOTS:
        workers = workers_of(problem, name_stations(problem, line))
        line = line._replace(robot=np.array([_dictated(problem, [*one.tasks]) for one in workers]))
    cycle = max(station.time for station in name_stations(problem, line))
    return None if exceeds(cycle, problem.max_cycle_time or np.inf) else line


def true_scores(problem: Problem, line: Assignment) -> tuple[float, ...] | None:
    """The checker's values of the objectives and any tie-break; None if it is over the limit."""
    measures = review(problem, name_stations(problem, line)).line.measures
    if exceeds(measures["cycle_time"], problem.max_cycle_time or np.inf):
        return None
    return tuple(measures[name] for name in (*problem.objectives, problem.tie_break) if name)


def _dictated(problem: Problem, load: list[int]) -> int:
    with np.errstate(over="ignore", invalid="ignore"):
        times = problem.instance.times[load].sum(axis=0)
        if problem.objective == "efficiency_energy":
            energy = np.where(times < np.inf, times * np.array(problem.instance.power), np.inf)
            times = np.where(energy > energy.min() * (1 + TOLERANCE), np.inf, times)
    return int(times.argmin())
