"""From a grid to stored runs."""

import os
import time
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Self

from ...catalog.storage.errors import CatalogError
from ...catalog.storage.outbox import Outbox
from ...catalog.store.writer import Writer
from ...datasets.model.errors import InputError
from ..execution.parcels import wrap
from ..execution.pool import (
    Pool,
    check_lasting,
    check_ray,
    check_reachable,
    check_system,
    find_cluster,
    local_cores,
    unused_address,
)
from ..experiments.experiment import Experiment
from ..experiments.records import record_launch
from ..grid import read_grid
from .dispatch import Dispatcher, timeout_of
from .estimate import Estimate, estimate
from .interruption import deferred_interruption, interruptible
from .plan import Plan
from .progress import Progress, Remarks, progress_for
from .reasons import reasons_for
from .schedule import Schedule
from .summary import Summary, runs

_MOST_FILES = 200  # that a launch leaves unmerged; each adds a millisecond to every query
_MOST_WORKERS_PER_CORE = 16  # of a local launch; far more would only exhaust the memory


def launch(
    grid: str | os.PathLike[str] | Mapping[str, Any] | Experiment,
    *,
    catalog: str | os.PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    timeout: float | None = None,
    dry_run: bool = False,
    progress: bool = True,
) -> Summary:
    """Make the runs of a grid that its catalog lacks, and store them.

    `grid` is the path of a grid file, or a dict with the same keys.
    `catalog` and `timeout` override the grid's. `address` is a Ray cluster's HOST:PORT or `auto`.
    Without one, the runs go to the Ray that the caller is connected to, or else to a private one
    on this machine. `workers` is the most runs at a time. A dry run only counts, explains
    and estimates.
    `progress=False` keeps standard error quiet.

    Failed runs are stored and counted in the summary. Bad input, a catalog that cannot be written
    and a lost cluster raise `InputError`; Ctrl-C and SIGTERM raise `KeyboardInterrupt`. In each
    case the runs that have finished are saved first.
    """
    with Launcher(address, workers, progress, rounds=False) as launcher:
        return launcher.launch(overridden(grid, catalog, timeout), dry_run)


class Launcher:
    """Launches on one Ray, which starts when a run first needs it and ends with the `with` block.

    The arguments are those of `launch`. With `rounds`, more grids will follow: a private Ray then
    has all its workers even if the first grid is too small for them.
    """

    def __init__(
        self,
        address: str | None = None,
        workers: int | None = None,
        progress: bool = True,
        rounds: bool = True,
    ) -> None:
        check_system()
        self._cluster, self._workers, self._rounds = find_cluster(address), workers, rounds
        _check_workers(workers, self._cluster)
        self._progress, self._stack = progress, ExitStack()
        self._pool: Pool | None = None
        if notice := unused_address(address):
            progress_for(progress).say(notice)

    def __enter__(self) -> Self:
        self._signals = ExitStack()
        self._signals.enter_context(interruptible())
        return self

    def __exit__(self, *_: object) -> None:
        # A signal must not cut this short, or processes would be left behind.
        with self._signals, deferred_interruption():
            self._stack.close()
            self._pool = None

    def launch(self, experiment: Experiment, dry_run: bool = False, record: bool = True) -> Summary:
        """Make and store the missing runs.

        Without `record`, the caller stores the instances and the plan, and shows its own progress.
        """
        began, warnings = time.monotonic(), progress_for(self._progress)
        display = warnings if record else Remarks(warnings)
        if not dry_run:
            outbox = Outbox(experiment.catalog)
            outbox.send_leftovers()
        plan = Plan.of(experiment)
        times, summary = self._forecast(plan)
        if record:
            _announce(experiment, display, not self._cluster and summary.cores > local_cores())
        if dry_run:
            return replace(summary, reasons=reasons_for(plan)) if summary.missing else summary
        if summary.missing and not self._pool:
            check_ray()
            check_reachable(self._cluster)
        if record:
            record_launch(Writer(experiment.catalog), experiment, plan.ids_of)
            # Until it was recorded, nothing kept its runs from going with another experiment.
            if summary.stored_before and (now := plan.recounted()).differs_from(plan):
                plan, (times, summary) = now, self._forecast(now)
        if not summary.missing:
            return summary
        if record:  # The size of a cluster, and so the time that it needs, is not known yet.
            display.say(summary.counts() if self._cluster else str(summary))
        with (
            deferred_interruption() as interrupted,
            outbox.sending(interrupted),
            Writer(outbox.location) as writer,
            display.counting(summary.missing),
        ):
            pool = self._started(summary.cores)
            loop = Dispatcher(plan, Schedule(plan, times), pool, writer, display)
            loop.run(lambda: interrupted() or outbox.failed)
        summary = replace(summary, statuses=dict(loop.statuses), errors=dict(loop.errors))
        if interrupted():
            if summary.ran and record:
                display.say(str(replace(summary, seconds=time.monotonic() - began)))
            raise KeyboardInterrupt
        if writer.flushes > _MOST_FILES:
            _merge_files(experiment.catalog, display)
        return replace(summary, seconds=time.monotonic() - began)

    def _started(self, needed: int) -> Pool:
        if not self._pool:
            own = (self._workers or local_cores()) if self._rounds else needed
            pool = Pool(self._cluster, self._workers if self._cluster else own)
            self._pool = self._stack.enter_context(pool)
        return self._pool

    def _forecast(self, plan: Plan) -> tuple[Estimate, Summary]:
        times, cores = estimate(plan), max(1, min(self._workers or local_cores(), plan.count))
        return times, Summary(
            experiment=plan.experiment.name,
            catalog=plan.experiment.catalog,
            total=plan.ids.size,
            stored_before=plan.ids.size - plan.count,
            skipped=plan.experiment.skipped,
            cores=cores,
            estimated_seconds=times.seconds(plan, cores),
            estimate_basis=times.basis,
        )


def _merge_files(catalog: str, display: Progress) -> None:
    from ...catalog import compact

    display.say("All runs are stored. Merging their files, for quicker queries.")
    try:
        compact(catalog)
    except CatalogError as error:
        display.say(f"Warning: {error}")


def _check_workers(workers: int | None, cluster: str | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}; it must be at least 1")
    if workers and not cluster and workers > (most := _MOST_WORKERS_PER_CORE * local_cores()):
        raise InputError(f"workers is {workers}; this machine can start {most} at most")


def overridden(
    grid: str | os.PathLike[str] | Mapping[str, Any] | Experiment,
    catalog: str | os.PathLike[str] | None,
    timeout: float | None,
) -> Experiment:
    """A grid as an experiment that can be launched, with these in place of its own settings."""
    if timeout is not None and not timeout > 0:
        raise InputError(f"timeout is {timeout:g}; it must be above zero")
    experiment = grid if isinstance(grid, Experiment) else read_grid(grid)
    if catalog is not None:
        experiment = replace(experiment, catalog=os.fspath(catalog))
    if timeout is not None:
        experiment = replace(experiment, timeout=timeout)
    samples = {cell.label: cell for cell in experiment.cells}
    wrap(list(samples.values()))  # refuses, before any work, what cannot travel
    check_lasting(experiment.catalog)
    return experiment


def _announce(experiment: Experiment, display: Progress, crowded: bool) -> None:
    for notice in experiment.notices:
        display.say(notice)
    for reason, count in experiment.skipped.items():
        display.say(f"Skipping {runs(count)}: {reason}.")
    timed = [(cell, cell.budget.seconds) for cell in experiment.cells if cell.budget.seconds]
    if crowded and any(cell.budget.clock == "wall" for cell, _ in timed):
        display.say("There are more workers than cores, so each run will do less in its time.")
    if any(timeout_of(experiment, cell) <= seconds for cell, seconds in timed):
        display.say("The timeout is within the time budget, so runs that use it all will be lost.")
