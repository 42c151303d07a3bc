"""Problems, lines, the checker, and the algorithms that find lines."""

from .decoders import Decoder
from .problems.checker import check
from .problems.line import Assignment, InvalidLine, Line, Station
from .problems.parameters import parameter
from .problems.problem import Problem
from .problems.today import Today
from .registry import algorithms
from .runner import solve
from .runs.algorithm import Algorithm
from .runs.result import Result
from .runs.run import Run
from .simulation.outcome import Simulation
from .simulator import simulate

__all__ = [
    "Algorithm",
    "Assignment",
    "Decoder",
    "InvalidLine",
    "Line",
    "Problem",
    "Result",
    "Run",
    "Simulation",
    "Station",
    "Today",
    "algorithms",
    "check",
    "parameter",
    "simulate",
    "solve",
]
