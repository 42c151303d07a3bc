"""Rounds of annealing towards a shorter cycle, or towards fewer stations."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..kernels.model import Ints
from ..kernels.rng import Rng
from ..line import Assignment
from .cooling import between, cooling, typical_task
from .cycle_moves import Record, anneal_cycle
from .incumbent import Incumbent
from .walk import Walk, new_walk, rebuild, scatter, start_from

_MENDING_TEMPERATURE = 0.2  # in tasks that their station's robot cannot do


@dataclass(frozen=True)
class Schedule:
    """Temperatures, as multiples of the typical task, and the weight of overload."""

    hot: float
    cold: float
    first_weight: float = 1.0
    last_weight: float = 1.0


class CycleAnnealer:
    """Anneals for an incumbent, which others may improve between any two slices."""

    def __init__(self, incumbent: Incumbent, rng: Rng) -> None:
        self._incumbent, self._rng = incumbent, rng
        self._scale = typical_task(incumbent.model)

    def round(
        self, schedule: Schedule, length: int, until: float = 1.0, warm: bool = False
    ) -> Iterator[None]:
        """Cool once, from a random line or, if `warm`, from the best one. Yields between slices."""
        incumbent = self._incumbent
        run, model = incumbent.run, incumbent.model
        tasks, robots = model.times.shape
        walk = new_walk(model, self._rng, run.problem.limited)
        time = np.zeros(model.stations, dtype=np.int64)
        record = Record(np.zeros(tasks, np.int32), np.zeros(model.stations, np.int32))
        # Any time over the target rules a line out, and a lower wall is easier to walk through.
        wall = min(model.cannot, incumbent.target + int(self._scale))
        np.minimum(walk.times, wall, out=walk.times)
        if warm and incumbent.line is not None:
            start_from(walk, robots, *_fitted(incumbent.line, model.stations))
        else:
            scatter(walk, robots)
        if incumbent.line is None and model.times.max() >= model.cannot:
            yield from self._mend(walk, time, record, length // 2, (run.progress + until) / 2)
        for cooled, proposals in cooling(run, length, until):
            if incumbent.done or incumbent.model is not model:
                return
            target, made = anneal_cycle(
                walk,
                time,
                record,
                incumbent.target,
                incumbent.floor,
                self._scale * between(schedule.hot, schedule.cold, cooled),
                between(schedule.first_weight, schedule.last_weight, cooled),
                proposals,
            )
            run.evaluations += made
            if target < incumbent.target:
                incumbent.improve(Assignment(*record), target + 1)
            yield

    def _mend(
        self, walk: Walk, time: Ints, record: Record, length: int, until: float
    ) -> Iterator[None]:
        """Walk to a line whose robots can do their tasks, by annealing on times of 0 and 1."""
        run, model = self._incumbent.run, self._incumbent.model
        tasks, robots = model.times.shape
        times = walk.times.copy()
        walk.times[:tasks, :robots] = model.times >= model.cannot
        rebuild(walk, robots)
        for cooled, proposals in cooling(run, max(1, length), until):
            temperature = _MENDING_TEMPERATURE * between(2.0, 0.5, cooled)
            target, made = anneal_cycle(walk, time, record, 0, 0, temperature, 0.0, proposals)
            run.evaluations += made
            if target < 0:
                break
            yield
        walk.times[:] = times
        rebuild(walk, robots)


def _fitted(line: Assignment, stations: int) -> tuple[Ints, Ints]:
    """A line's positions and robots, with any stations too many merged into the last one."""
    had = len(line.robot)
    leaving = line.position >= had
    station = np.minimum(
        np.where(leaving, 2 * had - 1 - line.position, line.position), stations - 1
    )
    return np.where(leaving, 2 * stations - 1 - station, station), line.robot[:stations]
