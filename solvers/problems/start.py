"""Today's line by index: as an answer that a search has only to improve on, and beside another."""

import math

import numpy as np

from .checker import review, workers_of
from .line import Assignment, InvalidLine, Line, assignment_of, name_stations
from .matching import matching_of
from .measures import machines_needed
from .problem import Problem


def start_of(problem: Problem) -> Assignment | None:
    """By index, with today's number of stations. It may break rules. None if it lacks tasks."""
    if problem.start is None:
        return None
    try:
        return assignment_of(problem, Line(problem.start.workers, {}))
    except InvalidLine:
        return None


def valid_start(problem: Problem) -> Assignment | None:
    """The same, if the checker passes it. Parallel stations get the machines that they lack."""
    line = start_of(problem)
    if line is None or (line.position.max() >= len(line.robot) and not problem.shape.return_leg):
        return None
    stations = name_stations(problem, line)
    if problem.shape.parallel_machines and all(one.time < math.inf for one in stations):
        needed = [machines_needed(problem, one.time) for one in stations]
        line = line._replace(machines=np.maximum(needed, [one.machines for one in stations]))
    return None if review(problem, name_stations(problem, line)).faults else line


def moves_in(problem: Problem, line: Assignment) -> int:
    """How many tasks a line moves; 0 if the problem has no start."""
    if problem.start is None:
        return 0
    return matching_of(problem, workers_of(problem, name_stations(problem, line))).moved
