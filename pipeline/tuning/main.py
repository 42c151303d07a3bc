"""From a grid with the key `tune` to a tested setting."""

import os
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ...catalog.storage.errors import CatalogError
from ...datasets.model.errors import InputError
from ..display.line_text import counted
from ..experiments.experiment import Experiment
from ..grid.tune_file import TuneGrid, read_tune_grid
from ..launcher.main import Launcher, overridden
from ..launcher.progress import Progress, progress_for
from .search_runs import SearchRuns
from .tuning import Tuning

if TYPE_CHECKING:
    from .race import Race

_MOST_REASONS = 3


class NothingFound(InputError):
    """No run of the search found a line."""


def tune(
    grid: str | os.PathLike[str] | Mapping[str, Any],
    *,
    catalog: str | os.PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    timeout: float | None = None,
    progress: bool = True,
) -> Tuning:
    """Find a good setting of one algorithm, and test it against the default one.

    `grid` has the key `tune` in place of `algorithms`. The other arguments are those of `launch`.
    Runs that the catalog holds are not made again, so a second call goes on where the first ended.

    Raises:
        InputError: As from `launch`; also without the extra `tune`, or if no run finds a line.
    """
    study, display = _read(grid, catalog, timeout), progress_for(progress)
    if not find_spec("optuna"):
        raise InputError(
            "tune needs Optuna: install the tune extra (in the checkout, pip install '.[tune]')"
        )
    with Launcher(address, workers, progress) as launcher:
        launcher.launch(study.search, dry_run=True)  # for its notices
        runs = SearchRuns(study.search, launcher)
        try:
            race = _search(study, runs, display)
        except BaseException:
            with suppress(CatalogError):  # the first fault is the one to report
                runs.record()
            raise
        runs.record()
        runs.restore()
        failures = runs.failures()
        _say_reasons(display, race.refusals, "setting", "could not be run")
        _say_reasons(display, failures, "run", "failed, and will be tried again by the next call")
        if not (race.best and race.has_values):
            raise NothingFound("no setting found a line, so there is no best one")
        found = Tuning(
            experiment=study.search.name,
            catalog=study.search.catalog,
            algorithm=study.search.cells[0].algorithm.title,
            program=study.program,
            params={
                k: v for k, v in vars(race.best.params).items() if k.casefold() in race.best.values
            },
            is_default=race.best.params == race.default.params,
            gain=race.default.loss - race.best.loss,
            trials=race.trials,
            dropped=race.dropped,
            runs=len(runs),
            full_runs=_full_runs(study),
            new_runs=runs.made,
            failed=failures.total(),
        )
        if study.test and not found.is_default:
            return _tested(found, race.best.params, study.test, launcher, display)
        return found


def outline(
    grid: str | os.PathLike[str], catalog: str | None, timeout: float | None
) -> dict[str, Any]:
    """The size of a search, for a dry run."""
    study = _read(grid, catalog, timeout)
    test_runs = 2 * len(study.test.cells) * len(study.test.seeds) if study.test else 0
    sizes = {"trials": study.trials, "full_runs": _full_runs(study), "test_runs": test_runs}
    return {"experiment": study.search.name, **sizes}


def _read(
    grid: str | os.PathLike[str] | Mapping[str, Any],
    catalog: str | os.PathLike[str] | None,
    timeout: float | None,
) -> TuneGrid:
    study = read_tune_grid(grid)
    test = study.test and overridden(study.test, catalog, timeout)
    return replace(study, search=overridden(study.search, catalog, timeout), test=test)


def _full_runs(study: TuneGrid) -> int:
    return study.trials * len(study.search.cells) * len(study.search.seeds)


def _search(study: TuneGrid, runs: SearchRuns, display: Progress) -> "Race":
    import optuna

    from .race import Race

    verbosity, made = optuna.logging.get_verbosity(), 0
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        race = Race(study, runs)
        for _ in race.batches():
            if race.trials > 1 and runs.failures().total() == len(runs):
                break  # the method is broken, whatever its setting
            if runs.made > made:
                best = f"; best {race.best.label}" if race.best and race.has_values else ""
                display.say(f"{race.trials}/{study.trials} trials, {len(runs):,} runs{best}")
            made = runs.made
    finally:
        optuna.logging.set_verbosity(verbosity)
    return race


def _tested(
    found: Tuning, params: Any, test: Experiment, launcher: Launcher, display: Progress
) -> Tuning:
    from ...catalog import Catalog, compare

    tuned = [
        replace(cell, params=params, label=f"tuned {found.algorithm}")
        for cell in test.cells
        if not cell.algorithm.why_unsupported(cell.problem, params)
    ]
    if refused := len(test.cells) - len(tuned):
        display.say(f"The tuned setting cannot solve {counted(refused, 'test problem')}.")
    done = launcher.launch(replace(test, cells=[*test.cells, *tuned]))
    _say_reasons(display, Counter(done.errors), "test run", "failed")
    return replace(
        found,
        new_runs=found.new_runs + done.ran,
        failed=found.failed + done.failed,
        test=compare(Catalog(test.catalog, test.name)),
    )


def _say_reasons(display: Progress, reasons: Counter[str], noun: str, what: str) -> None:
    if reasons:
        display.say(f"{counted(reasons.total(), noun)} {what}:")
    for reason, count in reasons.most_common(_MOST_REASONS):
        display.say(f"  {count:,} x {' '.join(reason.split())[:200]}")
