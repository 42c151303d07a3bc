"""How the front of a run grew: its new points at each fortieth of the budget."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels import clock

_STEPS = 40


class FrontPoint(NamedTuple):
    """A point that a run's front had after this effort, with a value for each objective."""

    seconds: float
    evaluations: int
    point: tuple[float, ...]


class FrontTrace:
    """Of the states that it is told within one step of the budget, it keeps the last."""

    def __init__(self) -> None:
        self._states: dict[int, tuple[float, int, NDArray[np.floating]]] = {}

    def note(
        self, progress: float, seconds: float, evaluations: int, scores: NDArray[np.floating]
    ) -> None:
        self._states[int(np.ceil(progress * _STEPS))] = seconds, int(evaluations), scores

    def points(self, signs: list[int]) -> tuple[FrontPoint, ...]:
        """In their natural units. Each is listed once, and only if nothing had beaten it."""
        if not self._states:
            return ()
        with clock.paused:
            import moocore

        found, front = [], np.empty((0, len(signs)))
        for seconds, evaluations, scores in self._states.values():
            both = np.vstack([front, scores[np.isfinite(scores).all(axis=1)]])
            if len(both) > len(front):
                kept = moocore.is_nondominated(both, keep_weakly=False)
                old, front = set(map(tuple, front.tolist())), both[kept]
                new = [score for score in front if tuple(score.tolist()) not in old]
                found += [FrontPoint(seconds, evaluations, (*(s * signs).tolist(),)) for s in new]
        return tuple(found)
