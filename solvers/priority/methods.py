"""`rpw`, `lcr`, `kw` and `comsoal`. One evaluation is one attempt at a line."""

from functools import partial

import numpy as np

from ..kernels.rng import new_rng
from ..problems.line import Assignment
from ..runs.algorithm import Algorithm
from ..runs.run import Run
from ..textbook.goal import CycleGoal
from .filling import LONGEST, NEXT_CYCLE, PLACED, fill, new_filling
from .ranks import Rule, column, largest_candidate, positional_weight, ranks

_ATTEMPTS = 1000  # with no budget
_STEPS = 200_000  # tasks x robots x stations, between two looks at the clock


class _Attempts:
    """Lines by one rule, or at random, of which the incumbent gets those that it asks for."""

    def __init__(self, run: Run, rule: Rule | None) -> None:
        self.run, self.best = run, CycleGoal(run)
        model = self.best.model
        rank = ranks(rule, model) if rule else np.zeros(0, dtype=np.int32)
        self.line = new_filling(model, rank, new_rng(run.seed))

    @property
    def over(self) -> bool:
        return self.best.done or self.run.out_of_budget

    def meets(self, cycle: int) -> bool:
        """Try for a line within a cycle time, in ticks."""
        model, tally = self.best.model, self.line.tally
        size, batch = len(model.times), max(1, _STEPS // model.times.size)
        most, used = min(model.stations, size), 0
        while True:
            last = min(used + batch, most)
            used = fill(model, self.line, cycle, used, last)
            if tally[PLACED] == size or used < last or used == most or self.run.out_of_budget:
                break
        self.run.evaluations += 1
        if tally[PLACED] < size:
            return False
        count = used if self.best.counts_stations else model.stations
        self.best.improve(self._assignment(used, count), int(tally[LONGEST]))
        return True

    def _assignment(self, used: int, count: int) -> Assignment:
        """Stations beyond those used stay empty, with robots that are left over."""
        line = self.line
        entry, back = line.station.reshape(2, -1)
        spare = np.diff(np.minimum(line.robots_left.cumsum(), count - used), prepend=0)
        robots = np.concatenate([line.robot[:used], np.repeat(np.arange(len(spare)), spare)])
        return Assignment(np.where(entry >= 0, entry, 2 * count - 1 - back), robots)


def _search(rule: Rule | None, run: Run) -> None:
    run.default_to(_ATTEMPTS)
    attempts = _Attempts(run, rule)
    best = attempts.best
    low, step = best.floor, best.floor + 1
    while not attempts.meets(cycle := min(low + step, best.target)):
        if cycle == best.target or attempts.over:
            break
        low, step = cycle + 1, 2 * step
    while low <= best.target and best.line and not best.counts_stations and not attempts.over:
        if not attempts.meets(middle := (low + best.target) // 2):
            low = middle + 1
    if rule is None:
        while not attempts.over:
            attempts.meets(best.target)
    elif not best.counts_stations:
        # A rule may fail at one cycle time and succeed at a shorter, which bisection misses.
        cycle = best.floor
        while cycle <= best.target and not attempts.over and not attempts.meets(cycle):
            cycle = max(cycle + 1, int(attempts.line.tally[NEXT_CYCLE]))


ALGORITHMS = [
    Algorithm(
        name,
        summary,
        partial(_search, rule),
        objectives=("cycle_time", "stations"),
        limited=True,
        source=source,
    )
    for name, summary, rule, source in (
        ("rpw", "Ranked positional weight rule", positional_weight, "Helgeson and Birnie (1961)"),
        ("lcr", "Largest candidate rule", largest_candidate, "Moodie and Young (1965)"),
        ("kw", "Column rule of Kilbridge and Wester", column, "Kilbridge and Wester (1961)"),
        ("comsoal", "The best of many lines filled at random", None, "Arcus (1966)"),
    )
]
