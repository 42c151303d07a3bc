"""The search: Optuna proposes settings, and those that fall behind the best are dropped early.

It depends on nothing but the grid and the runs' values: not on the number of cores, nor on the
order in which runs end. So a second search asks for the same runs, and finds them stored.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any

import numpy as np
import optuna
from scipy import stats

from ...datasets.model.errors import InputError
from ...datasets.model.objectives import measure_named
from ..grid.methods import label_of
from ..grid.search_space import NumberRange
from ..grid.tune_file import TuneGrid
from .search_runs import SearchRuns

NO_LINE = 100.0  # the loss of a run without a value: as bad as a value can be
_P_THRESHOLD = 0.1
_FIRST_STAGE = 4  # the fewest runs with which the signed-rank test can reach that threshold
_GROWTH = 1.5
_MOST_SIGNS = 13  # runs, up to which SciPy's test is exact in spite of ties


@dataclass
class Candidate:
    """A setting. A step is a problem with a seed, and its loss is how much worse than the default
    setting's that run's value is, in per cent of the larger of the two.
    """

    values: dict[str, Any]  # as a grid would give them
    params: Any  # None if the algorithm refuses them
    label: str
    losses: dict[int, float] = field(default_factory=dict)  # by step

    @property
    def loss(self) -> float:
        return fmean(self.losses.values())


def stages(problems: int, seeds: int) -> Iterator[tuple[slice, slice]]:
    """The problems and seeds of each stage. All problems get one seed before any gets a second."""
    steps = 0
    while steps < problems * seeds:
        goal = max(_FIRST_STAGE, math.ceil(steps * _GROWTH))
        if steps < problems and (steps or goal <= problems):
            yield slice(steps, steps := min(goal, problems)), slice(0, 1)
        else:
            last = min(math.ceil(goal / problems), seeds)
            yield slice(0, problems), slice(steps // problems, last)
            steps = last * problems


def is_behind(gaps: dict[int, float]) -> bool:
    """Whether a setting whose losses exceed the best one's by these, by step, is probably worse.

    That is if it is worse on average, and by Wilcoxon's signed-rank test with split zeros.
    """
    values = np.array(list(gaps.values()), dtype=float)
    if values.sum() <= 0:
        return False
    if len(values) > _MOST_SIGNS:
        test = stats.wilcoxon(values, alternative="greater", zero_method="zsplit")
        return bool(test.pvalue < _P_THRESHOLD)
    # Given ties, SciPy tries every choice of signs too, but one at a time, which takes seconds.
    ranks = stats.rankdata(np.abs(values))
    sums = np.zeros(1)
    for rank in ranks[values != 0]:
        sums = np.concatenate([sums, sums + rank])
    return bool(np.mean(sums >= ranks[values > 0].sum()) < _P_THRESHOLD)


class Race:
    """`best` has been run on every step. `refusals` counts why settings could not be run."""

    def __init__(self, grid: TuneGrid, runs: SearchRuns) -> None:
        self._grid, self._runs = grid, runs
        self._cells, self._seeds = grid.search.cells, grid.search.seeds
        self._references: dict[int, float] = {}
        self._shuffler = random.Random(grid.seed)
        sampler = optuna.samplers.TPESampler(seed=grid.seed, constant_liar=True)
        self._study = optuna.create_study(sampler=sampler)
        self.default = Candidate(grid.space.start, self._cells[0].params, self._cells[0].label)
        self.best: Candidate | None = None
        self.trials = self.dropped = 0
        self.refusals: Counter[str] = Counter()

    @property
    def has_values(self) -> bool:
        """Whether any run has found a line."""
        return bool(self._references)

    def batches(self) -> Iterator[None]:
        """Run the search, pausing after each batch of trials. The first sets the pace, alone."""
        self._measure([self.default], range(len(self._cells)), slice(None))
        if start := self._default_trial():
            self._study.enqueue_trial(start)
        while left := self._grid.trials - self.trials:
            self._race([self._study.ask() for _ in range(min(left, self._batch_size()))])
            yield

    def _batch_size(self) -> int:
        return self._grid.batch if self.trials else 1

    def _race(self, trials: Sequence[optuna.Trial]) -> None:
        running = {trial: self._candidate(trial) for trial in trials}
        self.trials += len(trials)
        # Another order for each batch, or the first problems would decide who survives.
        order = self._shuffler.sample(range(len(self._cells)), len(self._cells))
        steps = len(order) * len(self._seeds)
        for problems, seeds in stages(len(order), len(self._seeds)):
            self._measure(list(running.values()), order[problems], seeds)
            for trial, one in list(running.items()):
                if self.best and len(one.losses) < steps:
                    gaps = {at: loss - self.best.losses[at] for at, loss in one.losses.items()}
                    if is_behind(gaps):
                        # An estimate teaches the sampler more than the mark "pruned" would.
                        self._study.tell(trial, self.best.loss + fmean(gaps.values()))
                        self.dropped += one.params is not None
                        del running[trial]
        for trial, one in running.items():
            self._study.tell(trial, one.loss)
            if one.params is not None and (not self.best or one.loss < self.best.loss):
                self.best = one

    def _measure(
        self, settings: Sequence[Candidate], problems: Sequence[int], seeds: slice
    ) -> None:
        places = range(len(self._seeds))[seeds]
        pairs = [(one, problem) for one in settings for problem in problems]
        cells = [
            replace(self._cells[problem], params=one.params, label=one.label)
            for one, problem in pairs
            if one.params is not None
        ]
        rows = iter(self._runs.values(cells, self._seeds[seeds]) if cells else ())
        for one, problem in pairs:
            row = [None] * len(places) if one.params is None else next(rows)
            sign = measure_named(self._cells[problem].problem.objectives[0]).sign
            for place, value in zip(places, row, strict=True):
                step = problem * len(self._seeds) + place
                one.losses[step] = NO_LINE if value is None else self._loss(step, sign * value)

    def _loss(self, step: int, score: float) -> float:
        """Where the default setting found no line, the first line found stands in for it."""
        reference = self._references.setdefault(step, score)
        return 100 * (score - reference) / (max(abs(score), abs(reference)) or 1)

    def _default_trial(self) -> dict[str, Any] | None:
        """The default setting as Optuna knows settings, if the search could propose it."""
        defaults = {name.casefold(): value for name, value in vars(self.default.params).items()}
        searched = self._grid.space.searched
        if not all(defaults[name] in values for name, values in searched.items()):
            return None
        return {
            name: values.index(defaults[name]) if isinstance(values, list) else defaults[name]
            for name, values in searched.items()
        }

    def _candidate(self, trial: optuna.Trial) -> Candidate:
        space, algorithm = self._grid.space, self._cells[0].algorithm
        exact = not trial.number and self._default_trial() is not None
        values = {name: _drawn(trial, name, one, exact) for name, one in space.searched.items()}
        values |= space.fixed
        try:
            params = algorithm.parse(values)
            for cell in self._cells:
                algorithm.check_supports(cell.problem, params)
        except InputError as refusal:
            self.refusals[str(refusal)] += 1
            return Candidate(values, None, "")
        if params == self.default.params:
            return Candidate(values, params, self.default.label)
        return Candidate(values, params, label_of(algorithm.title, params, values))


def _drawn(trial: optuna.Trial, name: str, values: NumberRange | list[Any], exact: bool) -> Any:
    if isinstance(values, list):
        return values[trial.suggest_categorical(name, range(len(values)))]
    if values.whole:
        return trial.suggest_int(name, int(values.low), int(values.high), log=values.log)
    value = trial.suggest_float(name, values.low, values.high, log=values.log)
    return value if exact else values.rounded(value)
