"""The compiled decoders and sequence operators, for a user's own algorithm."""

import math
import random
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from ..datasets.model.errors import InputError, unknown
from .kernels import clock
from .kernels.model import Ints, graph_of
from .problems.checker import check
from .problems.line import Assignment, Line, name_stations
from .problems.problem import DICTATED_ROBOTS, Problem
from .problems.ticks.true_line import is_blurred, true_line
from .runs.algorithm import Algorithm, refuses_extreme_times
from .runs.run import Run
from .sequences.scope import SCOPE, is_serial

Indices = Sequence[int] | NDArray[np.integer]

_TWO_SIDED = ("cycle_time", "stations", "energy")  # what the two-sided line's own decoder serves


class LayoutDecoding(Protocol):
    """How a workable sequence becomes a line."""

    def scores(self, tasks: Ints, robots: Ints | None) -> tuple[float, ...] | None:
        """The line's score in each objective, and then in any tie-break; None if there is none."""

    def assignment(self, tasks: Ints) -> Assignment:
        """The line of the last call of `scores`, which had these tasks."""


class Decoder:
    """Turns sequences of task indices into lines, and offers those lines to a run.

    A sequence holds each index of `instance.tasks` once. It is workable if each task stands
    after its predecessors. No method changes its arguments, and all randomness comes from the
    run's seed: each decoder of a run has a stream of its own.

    `Algorithm(..., **Decoder.SCOPE)` declares every problem that it decodes.

    Args:
        method: `consecutive`, or `recursive` for straight textbook lines with unlimited robots.

    Raises:
        InputError: The method is unknown, or cannot decode the run's problem.
        ValueError: From a method, if a sequence is incomplete, or must be workable and is not,
            or if the robots given cannot be used.
    """

    SCOPE: ClassVar[Mapping[str, Any]] = SCOPE

    def __init__(self, run: Run, method: str = "consecutive") -> None:
        problem = run.problem
        with clock.paused:  # numba is imported only when it is needed
            from .kernels.rng import new_rng
            from .sequences import operators

        self._decoding = _decoding_for(problem, method)
        self._run, self._operators, self._is_front = run, operators, problem.is_front
        stream = str(run.decoders or "")
        run.decoders += 1
        rng = new_rng(run.seed, stream and f"decoder{stream}")
        self._sequencer = operators.new_sequencer(graph_of(problem.instance), rng)
        self._random = random.Random(f"{run.seed}/decoder{stream}")
        self._tasks = np.arange(len(problem.instance.tasks))
        owned = problem.instance.counts if problem.limited else None
        places = problem.workstations
        counts = owned or [places] * len(problem.instance.robots)
        self._counts = np.array([min(count, places) for count in counts])
        self._places = min(places, sum(counts)) if problem.stations_may_be_fewer else places

    def evaluate(self, sequence: Indices, robots: Indices | None = None) -> Any:
        """Decode a workable sequence, count one evaluation, and offer the line to the run.

        `robots` has a robot type for each station, or for the left and the right of each;
        without it the decoder chooses them. Where the line may have fewer stations, so may it.
        Returns the score, which is smaller for a better line, and infinite if there is none.
        On a front it returns a tuple, with a score for each of `problem.objectives`.
        """
        run, tasks = self._run, self._workable(sequence)
        scores = self._decoding.scores(tasks, self._robots(robots))
        run.evaluations += 1
        if scores is None:
            return (math.inf,) * len(run.problem.objectives) if self._is_front else math.inf
        if run.wants(scores):
            run.offer(self._decoding.assignment(tasks), scores)
        return scores if self._is_front else scores[0]

    def line(self, sequence: Indices, robots: Indices | None = None) -> Line | None:
        """The checked line of a workable sequence, if it has one. The run is not told."""
        tasks, problem = self._workable(sequence), self._run.problem
        if self._decoding.scores(tasks, self._robots(robots)) is None:
            return None
        decoded = self._decoding.assignment(tasks)
        line = true_line(problem, decoded) if is_blurred(problem) else decoded
        return None if line is None else check(problem, name_stations(problem, line))

    def random_robots(self) -> NDArray[np.int32]:
        """A random robot type for each workstation, within the counts of limited robots.

        On a front that trades the cycle time against the stations built, their number is random.
        """
        problem, kinds, places = self._run.problem, range(len(self._counts)), self._places
        if problem.stations_may_be_fewer and "cycle_time" in problem.objectives:
            crew = problem.shape.workers
            places = min(places, crew * self._random.randint(1, max(1, places // crew)))
        if problem.limited:
            drawn = self._random.sample(kinds, places, counts=self._counts.tolist())
        else:
            drawn = self._random.choices(kinds, k=places)
        return np.array(drawn, dtype=np.int32)

    def random_sequence(self) -> NDArray[np.int32]:
        """A random workable sequence."""
        sequence = np.zeros(len(self._tasks), dtype=np.int32)
        self._operators.random_sequence(self._sequencer, sequence)
        return sequence

    def repair(self, sequence: Indices) -> NDArray[np.int32]:
        """Any sequence made workable: always take its first task that waits for no other."""
        repaired = self._permutation(sequence)
        self._operators.reorder(self._sequencer, repaired)
        return repaired

    def mutate(self, sequence: Indices) -> NDArray[np.int32]:
        """A workable sequence with two random tasks swapped, if precedence lets any two swap."""
        mutant = self._workable(sequence)
        self._operators.swap_mutation(self._sequencer, mutant)
        return mutant

    def cross(self, first: Indices, second: Indices) -> NDArray[np.int32]:
        """`first`, with a random fragment put in the order of `second`."""
        parents = self._workable(first), self._workable(second)
        child = np.zeros_like(parents[0])
        start, stop = sorted(self._random.sample(range(len(child) + 1), 2))
        self._operators.fragment_crossover(self._sequencer, *parents, start, stop, child)
        return child

    def _robots(self, robots: Indices | None) -> NDArray[np.int32] | None:
        if robots is None:
            return None
        given, stations, kinds = np.asarray(robots), self._places, len(self._counts)
        problem = self._run.problem
        if problem.objective in DICTATED_ROBOTS:
            raise ValueError(f"{problem.objective} dictates each station's robot")
        if problem.stations_may_be_fewer and given.size and not given.size % problem.shape.workers:
            stations = min(stations, given.size)
        whole = given.dtype.kind in "iu" and given.shape == (stations,)
        if not whole or given.min() < 0 or given.max() >= kinds:
            raise ValueError(f"robots must hold {stations} robot indices from 0 to {kinds - 1}")
        given = given.astype(np.int32)
        if (over := np.bincount(given, minlength=kinds) > self._counts).any():
            kind = over.argmax()
            raise ValueError(f"robot index {kind} is used more than its count {self._counts[kind]}")
        return given

    def _permutation(self, sequence: Indices) -> NDArray[np.int32]:
        """A copy that compiled code, which checks no index, can safely be given."""
        tasks = np.asarray(sequence)
        whole = tasks.dtype.kind in "iu" and tasks.shape == self._tasks.shape
        if not whole or (np.sort(tasks) != self._tasks).any():
            last = len(self._tasks) - 1
            raise ValueError(f"a sequence must hold each task index from 0 to {last} once")
        return tasks.astype(np.int32)

    def _workable(self, sequence: Indices) -> NDArray[np.int32]:
        tasks = self._permutation(sequence)
        if not self._operators.is_workable(self._sequencer, tasks):
            place = np.argsort(tasks)
            arcs = self._run.problem.instance.arcs
            before, after = next(arc for arc in arcs if place[arc[0]] > place[arc[1]])
            raise ValueError(
                f"the sequence has task index {after} before its predecessor {before}; "
                "Decoder.repair makes a sequence workable"
            )
        return tasks


def _decoding_for(problem: Problem, method: str) -> LayoutDecoding:
    """The textbook line and the plain two-sided one have faster decoders of their own."""
    with clock.paused:
        from .sequences.line_decoder import DECODERS

    if method not in DECODERS:
        raise unknown("decoder", method, DECODERS)
    able = Algorithm(f"the {method} decoder", "", print, refuses=refuses_extreme_times, **SCOPE)
    able.check_supports(problem, None)
    straight = problem.layout == "straight" and is_serial(problem) and not problem.limited
    if method == "recursive" and not straight:
        raise InputError(
            "the recursive decoder needs the straight layout and unlimited robots, "
            "with a fixed number of stations and no rules"
        )
    if is_serial(problem):
        with clock.paused:
            from .sequences.serial_decoding import SerialDecoding
        return SerialDecoding(problem, method)
    if problem.shape.sides and problem.objective in _TWO_SIDED and not problem.features:
        with clock.paused:
            from .two_sided.decoding import TwoSidedDecoding
        return TwoSidedDecoding(problem)
    with clock.paused:
        from .sequences.parts_decoding import PartsDecoding
    return PartsDecoding(problem)
