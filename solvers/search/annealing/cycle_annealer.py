"""Rounds of annealing towards a shorter cycle, or towards fewer stations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...kernels.model import Ints
from ...kernels.rng import Rng
from ...problems.line import Assignment
from ...runs.incumbent import Incumbent
from .cycle_moves import Climate, Gauges, Record, anneal_cycle, reweigh
from .robot_tolls import Auction, can_auction
from .temperature import between, cooling, typical_task
from .walk import Walk, kick, new_walk, rebuild, scatter, start_from

_MENDING_TEMPERATURES = (0.4, 0.1)  # in tasks that their station's robot cannot do
_CROWD = 16  # tasks at a station, beyond which it takes more heat to change its robot
_BIDDING = 0.5  # of a round from a random line, with limited robots
_TOLL_STEP = 0.2  # of the typical task
_NO_TARGET = -(2**62)


@dataclass(frozen=True)
class Cooling:
    """How a round cools. Temperatures are multiples of the typical task."""

    hot: float = 0.85
    cold: float = 0.035
    first_overload: float = 0.2
    last_overload: float = 2.3
    overload_squared: float = 0.3
    drift: float = 0.035  # how fast the weight of a station's time follows its lag
    push: float = 0.2  # how fast the weight of its overload rises

    def scaled(self, heat: float) -> "Cooling":
        return replace(self, hot=self.hot * heat, cold=self.cold * heat)


def round_length(incumbent: Incumbent, sweeps: float, start: Assignment | None) -> int:
    """The proposals in a round. Robots that are pinned from its start gain little from care."""
    length = int(sweeps * len(incumbent.model.times) ** 2)
    pinned = incumbent.run.problem.limited and not _auctioned(incumbent, start)
    return max(4_000, length // 40 if pinned else length)


def _auctioned(incumbent: Incumbent, start: Assignment | None) -> bool:
    """An auction finds no line before it closes, so the first line comes without one."""
    fresh = start is None and incumbent.line is not None
    return fresh and incumbent.run.problem.limited and can_auction(incumbent.model)


class CycleAnnealer:
    """Anneals for an incumbent, which others may improve between any two slices."""

    def __init__(self, incumbent: Incumbent, rng: Rng) -> None:
        self._incumbent, self._rng = incumbent, rng
        self._scale = typical_task(incumbent.model)
        times = incumbent.model.times
        loss = float((times - times.min(axis=1, keepdims=True)).clip(max=3 * self._scale).mean())
        self._spread = min(1.0, 1.5 * loss / self._scale)

    def round(
        self,
        schedule: Cooling,
        length: int,
        until: float = 1.0,
        start: Assignment | None = None,
        held: bool = False,
    ) -> Iterator[None]:
        """Cool once, from `start` or a random line. Yields between slices.

        With `held`, the robots of `start` stay where they are.
        """
        incumbent = self._incumbent
        run, model, scale = incumbent.run, incumbent.model, self._scale
        tasks, robots = model.times.shape
        bidding = _auctioned(incumbent, start)
        walk = new_walk(model, self._rng, held or (run.problem.limited and not bidding))
        gauges = Gauges(np.zeros(model.stations, np.int64), *np.ones((2, model.stations)))
        record = Record(np.zeros(tasks, np.int32), np.zeros(model.stations, np.int32))
        # Any time over the target rules a line out, and a lower wall is easier to walk through.
        wall = min(model.cannot, incumbent.target + int(scale))
        np.minimum(walk.times, wall, out=walk.times)
        if start is not None:
            start_from(walk, robots, *_fitted(start, model.stations))
            if walk.pinned and not held:
                kick(walk)
            walk = walk._replace(trading=False)
        else:
            scatter(walk, robots)
        if incumbent.line is None and model.times.max() >= model.cannot:
            yield from self._mend(walk, gauges, record, length // 2, (run.progress + until) / 2)
        # Where robots are alike, tasks have none to choose, and all that is left is fine packing.
        hot, cold = schedule.hot * max(self._spread, 0.3), schedule.cold * max(self._spread, 0.1)
        if start is None:
            hot *= max(1, tasks / model.stations / _CROWD) ** 0.5
        pivot = min(incumbent.target, int(walk.load.min(axis=1).mean()))
        auction = Auction(model, walk, _TOLL_STEP * scale) if bidding else None
        for cooled, proposals in cooling(run, length, until):
            if incumbent.done or incumbent.model is not model:
                return
            if auction and cooled < _BIDDING:
                auction.revise()
            elif auction:
                walk, auction = auction.close(gauges.time_weight), None
            # The robots settle while it is hot, and matter most, so the walk lingers there.
            cooled **= 2
            climate = Climate(
                temperature=scale * between(hot, cold, cooled),
                pivot=pivot,
                overload=between(schedule.first_overload, schedule.last_overload, cooled),
                overload_squared=schedule.overload_squared / scale,
            )
            aim = _NO_TARGET if auction else incumbent.target
            target, made = anneal_cycle(
                walk, gauges, climate, record, aim, incumbent.floor, proposals
            )
            target = incumbent.target if auction else target
            pivot = reweigh(gauges, target, scale, schedule.drift, schedule.push)
            run.evaluations += made
            if target < incumbent.target:
                incumbent.improve(Assignment(*record), target + 1)
            yield

    def _mend(
        self, walk: Walk, gauges: Gauges, record: Record, length: int, until: float
    ) -> Iterator[None]:
        """Walk to a line whose robots can do their tasks, by annealing on times of 0 and 1."""
        run, model = self._incumbent.run, self._incumbent.model
        tasks, robots = model.times.shape
        times = walk.times.copy()
        walk.times[:tasks, :robots] = model.times >= model.cannot
        rebuild(walk, robots)
        for cooled, proposals in cooling(run, max(1, length), until):
            climate = Climate(between(*_MENDING_TEMPERATURES, cooled), 0, 0.0, 0.0)
            target, made = anneal_cycle(walk, gauges, climate, record, 0, 0, proposals)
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
