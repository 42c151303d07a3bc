"""From a grid to stored runs."""

import math
import os
import time
from dataclasses import replace
from pathlib import Path

from ..catalog.writer import Writer
from ..datasets.errors import InputError
from .dispatch import Dispatcher
from .estimate import estimate
from .execution.parcels import wrap
from .execution.pool import Pool, check_lasting, check_reachable, find_cluster, local_cores
from .experiment import Experiment
from .grid import read_grid
from .interruption import deferred_interruption, interruptible
from .plan import Plan
from .progress import Progress, progress_for
from .records import record_launch
from .schedule import Schedule
from .summary import Summary, runs

_TIMEOUT_WITHOUT_BUDGET = 3600.0
_MOST_WORKERS_PER_CORE = 16  # of a local launch; far more would only exhaust the memory


def launch(
    grid: str | os.PathLike[str] | Experiment,
    *,
    catalog: str | os.PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    timeout: float | None = None,
    dry_run: bool = False,
    progress: bool = True,
) -> Summary:
    """Make the runs of a grid that its catalog lacks, and store them.

    `catalog` and `timeout` override the grid's. `address` is a Ray cluster's HOST:PORT or `auto`.
    Without one, the runs go to the Ray that the caller is connected to, or else to a private one
    on this machine. `workers` is the most runs at a time. A dry run only counts and estimates.
    `progress=False` keeps standard error quiet.

    Failed runs are stored and counted in the summary. Bad input, a catalog that cannot be written
    and a lost cluster raise `InputError`; Ctrl-C and SIGTERM raise `KeyboardInterrupt`. In each
    case the runs that have finished are saved first.
    """
    if os.name != "posix":
        raise InputError("launch needs Linux or macOS; on Windows, run it under WSL")
    with interruptible():
        began, cluster = time.monotonic(), find_cluster(address)
        _check_options(workers, timeout, cluster)
        experiment = _overridden(grid, catalog, timeout)
        plan, display = Plan.of(experiment), progress_for(progress)
        times, missing = estimate(plan), int(plan.missing.sum())
        cores = max(1, min(workers or local_cores(), missing))
        summary = Summary(
            experiment=experiment.name,
            catalog=experiment.catalog,
            total=plan.ids.size,
            stored_before=plan.ids.size - missing,
            skipped=experiment.skipped,
            cores=cores,
            estimated_seconds=times.seconds(plan, cores),
            estimate_basis=times.basis,
        )
        _announce(experiment, display, crowded=not cluster and cores > local_cores())
        if dry_run:
            return summary
        if missing:
            check_reachable(cluster)
        with Writer(experiment.catalog) as writer:
            record_launch(writer, experiment, plan.ids_of)
            if not missing:
                return summary
            # The size of a cluster, and so the time that it needs, is not known yet.
            display.say(str(summary).splitlines()[0] if cluster else str(summary))
            pool, schedule = Pool(cluster, workers if cluster else cores), Schedule(plan, times)
            dispatcher = Dispatcher(plan, schedule, pool, writer, display, _timeout(experiment))
            with deferred_interruption() as interrupted, pool, display.counting(missing):
                dispatcher.run(interrupted)
                writer.flush()
    summary = replace(
        summary,
        statuses=dict(dispatcher.statuses),
        errors=dict(dispatcher.errors),
        seconds=time.monotonic() - began,
    )
    if interrupted():
        if summary.ran:
            display.say(str(summary))
        raise KeyboardInterrupt
    return summary


def _check_options(workers: int | None, timeout: float | None, cluster: str | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}; it must be at least 1")
    if workers and not cluster and workers > (most := _MOST_WORKERS_PER_CORE * local_cores()):
        raise InputError(f"workers is {workers}; this machine can start {most} at most")
    if timeout is not None and not 0 < timeout <= math.inf:
        raise InputError(f"timeout is {timeout:g}; it must be above zero")


def _overridden(
    grid: str | os.PathLike[str] | Experiment,
    catalog: str | os.PathLike[str] | None,
    timeout: float | None,
) -> Experiment:
    experiment = grid if isinstance(grid, Experiment) else read_grid(Path(grid))
    if catalog is not None:
        experiment = replace(experiment, catalog=os.fspath(catalog))
    if timeout is not None:
        experiment = replace(experiment, timeout=timeout)
    samples = {cell.label: cell for cell in experiment.cells}
    wrap(list(samples.values()), experiment.budget)  # refuses, before any work, what cannot travel
    check_lasting(experiment.catalog)
    return experiment


def _timeout(experiment: Experiment) -> float:
    seconds = experiment.budget.seconds
    return experiment.timeout or (2 * seconds + 10 if seconds else _TIMEOUT_WITHOUT_BUDGET)


def _announce(experiment: Experiment, display: Progress, crowded: bool) -> None:
    for notice in experiment.notices:
        display.say(notice)
    for reason, count in experiment.skipped.items():
        display.say(f"Skipping {runs(count)}: {reason}.")
    seconds = experiment.budget.seconds
    if seconds and crowded:
        display.say("There are more workers than cores, so each run will do less in its time.")
    if seconds and _timeout(experiment) <= seconds:
        display.say("The timeout is within the time budget, so runs that use it all will be lost.")
