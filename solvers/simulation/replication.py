"""One run of a line from empty, in slices of a fixed size."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.rng import new_rng
from .flow import SERVICE_EVERY, WAITING, Floats, Ints, Plan, State, advance

_STEPS_IN_A_SLICE = 500_000  # some milliseconds
_LONGEST_SLICE = 20_000  # products


class Tally(NamedTuple):
    """What happened while some products left the line."""

    parts: int
    time: float
    inside: float  # the time that they were in the line, unless it is paced
    late: Ints  # these two as in `State`
    spent: Floats


def effort(plan: Plan) -> int:
    """About how many steps of work one product is for the kernel."""
    return len(plan.steps) // len(plan.shares) + len(plan.robots) + int(plan.first_machine[-1]) // 8


class Replication:
    """Lines that are given one `seed` and `stream` meet the same random numbers."""

    def __init__(self, plan: Plan, buffers: Sequence[int], seed: int, stream: str) -> None:
        self.now, self._plan, self._inside = 0.0, plan, 0.0
        self._slice = max(1, min(_LONGEST_SLICE, _STEPS_IN_A_SLICE // effort(plan)))
        rng, machines = new_rng(seed, stream), int(plan.first_machine[-1])
        first_place = np.cumsum([0, *(places + 1 for places in buffers)], dtype=np.uint32)
        every = plan.robots[:, SERVICE_EVERY].reshape(-1, plan.crew)
        due = np.repeat(every, np.diff(plan.first_machine), axis=0)
        if every.min() < math.inf:  # each robot starts somewhere between two services
            due *= 1 - np.random.RandomState(rng.view(np.uint32)).random_sample(due.shape)
        self._state = State(
            seed=rng,
            rng=rng.copy(),
            products=np.array([plan.lag.max()]),
            turn=plan.first_machine[:-1].copy(),
            held=np.zeros(machines, int),
            entered=np.zeros(machines),
            finished=np.zeros(machines),
            left=np.zeros(machines),
            ready=np.zeros(due.shape),
            due=due,
            first_place=first_place,
            place=first_place[:-1].copy(),
            room=np.zeros(first_place[-1]),
            free=np.zeros(plan.crew),
            ends=np.zeros(len(plan.steps)),
            late=np.zeros(len(plan.allowed), int),
            spent=np.zeros((len(plan.robots), WAITING + 1)),
        )

    def exits(self, parts: int) -> Iterator[Floats]:
        """The times at which the next products leave the line, a slice at a time."""
        for done in range(0, parts, self._slice):
            times = np.empty(min(self._slice, parts - done))
            self._inside += advance(self._plan, self._state, times)
            self.now = float(times[-1])
            yield times

    def run(self, parts: int) -> Tally:
        """Go on until so many more products have left the line."""
        start, self._inside = self.now, 0.0
        late, spent = self._state.late, self._state.spent
        late[:], spent[:] = 0, 0
        for _ in self.exits(parts):
            pass
        return Tally(parts, self.now - start, self._inside, late.copy(), spent.copy())
