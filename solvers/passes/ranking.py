"""What each task is worth to a beam, which keeps the states that leave the least."""

import numpy as np

from ..kernels.model import Floats, Ints
from ..parts.tables import Tables
from ..problems.line import Assignment, stations_of
from ..search.due_dates import bring_forward, reversed_graph
from .question import Question

_LEARNING, _THRIFTY_LEARNING = 0.3, 0.5  # where time counts, and where money does
_CAUTION = (0.1, 0.4)
_HURRY, _FIRST_HURRY, _FADING = 0.3, 5.0, 0.6
_LEFT_OVER, _SOON = 1.3, 3
_NEVER = 2**30


class Ranking:
    """Learns from each pass which tasks are harder to place than their times suggest."""

    def __init__(self, tables: Tables, random: np.random.Generator) -> None:
        self._tables, self._random = tables, random
        self._factors = np.ones(tables.tasks)

    def guided(self, question: Question, to_beat: float | None) -> Question:
        """A little noise breaks ties, and keeps passes from repeating each other.

        `to_beat` is the best line's score in the question's first measure, if there is a line.
        """
        tables, random, guide = self._tables, self._random, question.guide
        least = question.need.min(axis=1)
        worth = guide.worth * self._factors * (1 + 0.01 * random.random(tables.tasks))
        # The tasks are worth up to what the stations hold, or what the best line has cost.
        if guide.spent < 0:
            whole = question.stations * tables.crew * question.limit
            worth *= np.clip(whole / (worth @ least or 1), 1, 2) ** random.random()
        else:
            worth *= np.clip((to_beat or np.inf) / (worth @ least or 1), 1, random.uniform(1, 3))
        guide = guide._replace(worth=worth, caution=random.uniform(*_CAUTION))
        if tables.problem.instance.restrictions:
            hurry = (_FIRST_HURRY if to_beat is None else _HURRY) * random.uniform(0.3, 1.7)
            fading = np.append(_FADING ** np.arange(12), 0)
            due = self._due(question, least * random.uniform(0.5, 1.5, tables.tasks))
            guide = guide._replace(due=due, hurry=hurry * tables.typical * worth.mean() * fading)
        return question._replace(guide=guide)

    def learn(self, question: Question, line: Assignment) -> None:
        """Raise the worth of the tasks that a pass left, or that had a wasteful worker."""
        placed, guide = line.position >= 0, question.guide
        worker = stations_of(line)[placed]
        plain = guide.worth * (question.need.min(axis=1) + guide.least_worth)
        held = np.bincount(worker, (plain * self._factors)[placed], len(line.robot))
        paid = guide.time_worth[line.robot] * line.machines * (held > 0)
        if not plain.all() or not placed.any():
            return
        # A pass that came to a dead end says nothing of the tasks that could have waited.
        reached = len(line.robot) // self._tables.crew
        correction = np.where(self._last(question) < reached + _SOON, _LEFT_OVER, 1.0)
        correction[placed] = (paid[worker] / paid.sum() * held.sum() / held[worker]).clip(0.5, 2)
        self._factors *= 1 + (_LEARNING if guide.spent < 0 else _THRIFTY_LEARNING) * (
            correction - 1
        )
        self._factors /= np.average(self._factors, weights=plain)
        self._factors.clip(0.01, 100, out=self._factors)

    def _last(self, question: Question) -> Ints:
        """The last of a pass's stations at which each task may be."""
        last = question.stations - 1
        return (last - question.earliest if question.backward else question.latest).clip(max=last)

    def _due(self, question: Question, work: Floats) -> Ints:
        """Earlier than the last station, by the longest chain of work that waits for a task."""
        last, graph = self._last(question), self._tables.parts.graph
        if question.u_line:
            return np.where(last < question.stations - 1, last, _NEVER)
        due, stations = last + 0.99, self._random.random() * question.stations
        graph = reversed_graph(graph) if question.backward else graph
        bring_forward(graph, work, stations, np.empty_like(due), due)
        return due.astype(np.int64)
