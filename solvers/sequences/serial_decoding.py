"""What `Decoder` does on textbook lines with a fixed number of stations."""

import numpy as np

from ..kernels.model import CODES, Ints
from ..kernels.scoring import score
from ..problems.line import Assignment
from ..problems.problem import Problem
from .line_decoder import UNFIT, decode, new_decoding, write_positions
from .robot_cuts import FREE, decode_with_robots


class SerialDecoding:
    """It cuts for the first objective, and then takes the line's other measures."""

    def __init__(self, problem: Problem, method: str) -> None:
        self._decoding = new_decoding(problem, method)
        self._others = [CODES[name] for name in problem.objectives[1:]]
        self._free = np.full(problem.stations, FREE, dtype=np.int32) if problem.limited else None
        self._spare = np.zeros_like(self._decoding.model.counts)

    def scores(self, tasks: Ints, robots: Ints | None) -> tuple[float, ...] | None:
        decoding = self._decoding
        if robots is None:
            robots = self._free
        elif decoding.recursive:
            raise ValueError("the recursive decoder chooses the robots itself")
        if robots is None:
            first = decode(decoding, tasks)
        else:
            first = decode_with_robots(decoding, tasks, robots, self._spare)
        if first >= UNFIT:
            return None
        line = decoding.station_time, decoding.robot
        return first, *[score(decoding.model, measure, *line) for measure in self._others]

    def assignment(self, tasks: Ints) -> Assignment:
        position = np.zeros_like(tasks)
        write_positions(self._decoding.cutter.start, tasks, position)
        return Assignment(position, self._decoding.robot)
