"""Problems, lines, the checker, and the algorithms that find lines."""

from .algorithm import Algorithm
from .checker import check
from .decoders import Decoder
from .line import Assignment, InvalidLine, Line, Station
from .parameters import parameter
from .problem import Problem
from .registry import algorithms
from .result import Result
from .run import Run
from .solving import solve

__all__ = [
    "Algorithm",
    "Assignment",
    "Decoder",
    "InvalidLine",
    "Line",
    "Problem",
    "Result",
    "Run",
    "Station",
    "algorithms",
    "check",
    "parameter",
    "solve",
]
