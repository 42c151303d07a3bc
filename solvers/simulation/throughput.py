"""The objective `throughput`: the line that makes the most when it is simulated.

The first candidates have the shortest cycle for times that are stretched by each robot's stops
and each task's variation. Small changes to the best of them are then kept if they make more.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...datasets.model.instance import Instance
from ...datasets.model.rules.stops import STOPS
from ..problems.checker import review
from ..problems.line import Assignment, Line, assignment_of, name_stations
from ..problems.problem import Problem
from ..problems.start import valid_start
from ..runs.budget import Budget
from ..runs.result import Result
from ..runs.run import Run
from .neighbours import Neighbours
from .plan import Planner
from .replication import Replication, effort
from .sampling import is_random, pilot_of

Search = Callable[[Problem, Budget], Result]

_SEARCH_SHARE = 0.5  # of the budget, for the first candidates
_DEFAULT_EFFORT = 2 * 10**8  # steps of simulation, with no budget
_RACE_EFFORT, _RACE_PARTS = 3 * 10**6, (8_000, 100_000)  # of a line that runs to the end
# After each share of the race, by how much a line may be behind the best one and still go on.
_STAGES = ((1 / 64, 0.01), (1 / 16, 0.004), (1 / 4, 0.001), (1.0, -1e-9))
_SHAKES, _PATIENCE = 3, 30  # changes before a new descent; descents in a row that find nothing
_CHECKING = 100  # evaluations that one line counts for, before it is simulated
_TIME = attrgetter("time")


def most_productive(search: Search, problem: Problem, seed: int, budget: Budget) -> Result:
    """Its line has not been measured yet. One simulated product counts as an evaluation."""
    assert problem.simulation is not None
    plain = replace(problem, objectives=("cycle_time",), simulation=None)
    run, planner = Run(plain, None, seed, budget), Planner(problem, problem.simulation)
    stretched = list(_stretched_problems(plain, planner))
    share = _share_of(budget, _SEARCH_SHARE / (1 + len(stretched)))
    first = search(plain, share)
    run.evaluations += first.evaluations
    candidates = [assignment_of(plain, line) for line in first.lines]
    candidates += filter(None, [valid_start(plain)])
    share = share or Budget(evaluations=max(first.evaluations // 2, 10**6))
    for other in stretched if first.status != "infeasible" else ():
        found = search(other, share)
        run.evaluations += found.evaluations
        candidates += [assignment_of(other, line)._replace(starts=None) for line in found.lines]
    lines = [line for one in candidates if (line := _checked(plain, one))]
    if lines:
        first = replace(first, lines=(_improved(run, planner, lines),), status="ok", reason=None)
    return replace(
        first,
        budget=budget,
        seconds=run.wall_seconds,
        cpu_seconds=run.cpu_seconds,
        evaluations=run.evaluations,
        overrun=bool(budget.is_overrun(run.seconds, run.evaluations)),
        lower_bound=None,
        proven_optimal=False if lines else None,
    )


def _share_of(budget: Budget, share: float) -> Budget:
    seconds, evaluations = budget.seconds, budget.evaluations
    return replace(
        budget,
        seconds=seconds and seconds * share,
        evaluations=evaluations and math.ceil(evaluations * share),
    )


def _checked(problem: Problem, assignment: Assignment) -> Line | None:
    faults, line = review(problem, name_stations(problem, assignment))
    return None if faults else line


def _stretched_problems(problem: Problem, planner: Planner) -> Iterator[Problem]:
    """With ample buffers a stop costs only its own station's time; with none, every station's."""
    instance, stations = problem.instance, problem.stations
    lost = np.zeros(len(instance.robots))  # for each unit of working time
    for between, length in ([getattr(instance, key) or () for key in keys] for keys in STOPS):
        for robot, (every, stop) in enumerate(zip(between, length, strict=True)):
            lost[robot] += stop / every if every else 0
    # The deviations of a station's tasks add up as squares.
    margins = planner.deviations * math.sqrt(min(1, problem.workstations / len(instance.tasks)))
    if lost.any():
        weights = sorted({round(stations ** (power / 3), 2) for power in range(4)})
    else:
        weights = [1.0] if margins.any() or problem.mix == "every" else []
    for weight in weights:
        slower = _with_times(instance, 1 + weight * lost, margins)
        yield replace(problem, instance=slower, max_cycle_time=None, mix=problem.mix and "mean")


def _with_times(instance: Instance, factors: np.ndarray, margins: np.ndarray) -> Instance:
    """Rounded to three digits of a usual time, as the searches are fastest on whole numbers."""
    models = instance.models
    times = ((models.times if models else instance.times[None]) + margins) * factors
    usual = float(times[np.isfinite(times)].mean()) or 1
    times = times.round(2 - math.floor(math.log10(usual)))
    models = models and replace(models, times=times)
    return replace(instance, times=models.mean_times if models else times[0], models=models)


class _Entry(NamedTuple):
    """A line, and the time that it took to the end of each of the `_STAGES`."""

    time: float
    stages: list[float]
    line: Line


class _Race:
    """Times lines over the same products, on common random numbers."""

    def __init__(self, run: Run, planner: Planner, line: Line) -> None:
        self._run, self._planner, self._buffers = run, planner, planner.buffers_of(line)
        plan = planner.plan(line)
        self.effort = effort(plan)
        parts = min(max(_RACE_EFFORT // self.effort, _RACE_PARTS[0]), _RACE_PARTS[1])
        self._parts = max(64, min(parts if is_random(plan) else 64, run.evaluations_left // 10))
        self._warm_up = min(pilot_of(plan, self._buffers, run.seed).warm_up, self._parts // 64)

    def entry(self, line: Line, rival: _Entry | None = None) -> _Entry:
        """A line that falls behind its `rival` gives up, with an endless time."""
        trial = Replication(self._planner.plan(line), self._buffers, self._run.seed, "race")
        trial.run(self._warm_up)
        start, done, times = trial.now, 0, []
        for stage, (share, slack) in enumerate(_STAGES):
            parts = round(share * self._parts) - done
            done += trial.run(parts).parts
            self._run.evaluations += parts
            times.append(trial.now - start)
            if rival and times[-1] > rival.stages[stage] * (1 + slack):
                return _Entry(math.inf, times, line)
        return _Entry(times[-1], times, line)


def _improved(run: Run, planner: Planner, lines: list[Line]) -> Line:
    """Iterated local search, from the best of the lines first."""
    race, rng = _Race(run, planner, lines[0]), random.Random(run.seed)
    starts = sorted(map(race.entry, {line.stations: line for line in lines}.values()), key=_TIME)
    run.default_to(run.evaluations + _DEFAULT_EFFORT // race.effort)
    best, failures = starts[0], 0
    while failures < _PATIENCE and not run.out_of_budget:
        start = starts.pop(0) if starts else race.entry(_shaken(run, best.line, rng))
        found = _descent(run, race, start, rng)
        best, failures = (found, 0) if found.time < best.time else (best, failures + 1)
    return best.line


def _descent(run: Run, race: _Race, entry: _Entry, rng: random.Random) -> _Entry:
    while True:
        rivals = (race.entry(line, entry) for line in _neighbours(run, entry.line, rng))
        if (better := next((one for one in rivals if one.time < entry.time), None)) is None:
            return entry
        entry = better


def _shaken(run: Run, line: Line, rng: random.Random) -> Line:
    for _ in range(_SHAKES):
        line = next(_neighbours(run, line, rng), line)
    return line


def _neighbours(run: Run, line: Line, rng: random.Random) -> Iterator[Line]:
    """Those that the checker passes, in a random order, while the budget lasts."""
    for assignment in Neighbours(run.problem, line).shuffled(rng):
        if run.out_of_budget:
            return
        run.evaluations += _CHECKING
        if changed := _checked(run.problem, assignment):
            yield changed
