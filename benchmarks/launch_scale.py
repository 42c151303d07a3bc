"""Very many very short runs: time a run, the driver's memory, a query, a relaunch, an interrupt.

python benchmarks/launch_scale.py [--runs 100000 1000000] [--workers N]

The smallest size is the baseline for the others.
"""

import argparse
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from common import hardware, print_table, timed
from watched_launch import COMMAND, watch_launch, write_grid

from ralb.catalog import Catalog
from ralb.datasets import load
from ralb.pipeline.execution.pool import local_cores
from ralb.solvers import solve

INSTANCE, EVALUATIONS = "[{generate: {tasks: 4, stations: 2, robots: 2}}]", 1
QUERY = "select instance, label, value, count(*) as runs, avg(seconds) from runs group by all"


def measure(folder: Path, runs: int, workers: int) -> list[object]:
    grid = write_grid(folder / str(runs), INSTANCE, EVALUATIONS, runs)
    first = watch_launch(grid, workers)
    work = first.work()
    query_seconds = timed(lambda: Catalog(first.catalog).query(QUERY))
    if (stored := sum(Catalog(first.catalog).query(QUERY)["runs"].to_pylist())) != runs:
        raise SystemExit(f"{stored} of {runs} runs were stored")
    again = watch_launch(grid, workers)
    started_ray = any(sample.processes > 1 for sample in again.samples)
    return [
        runs,
        f"{first.seconds:.0f} s",
        f"{1e6 / work.runs_per_second:.0f} us",
        f"{1e6 * work.driver_load / work.runs_per_second:.1f} us",
        f"{max(sample.memory for sample in first.samples + again.samples) / 1e6:.0f} MB",
        f"{query_seconds:.2f} s",
        f"{again.seconds:.1f} s, {'with' if started_ray else 'no'} Ray",
    ]


def seconds_to_stop(folder: Path, number: signal.Signals, runs: int) -> float:
    """From a signal in mid-launch to the exit."""
    grid = write_grid(folder / number.name, INSTANCE, EVALUATIONS, runs)
    with subprocess.Popen([*COMMAND, str(grid)], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not any(grid.parent.glob("results/runs/*.parquet")):
            time.sleep(0.1)
        process.send_signal(number)
        seconds = timed(process.wait)
    if process.returncode != 130:
        raise SystemExit(f"the launch ended with {process.returncode}, not by {number.name}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--workers", type=int, default=local_cores())
    given = parser.parse_args()
    solve(load("builtin/11-4"), algorithm="anneal", evaluations=EVALUATIONS)  # compiles
    print(f"{hardware()}; {given.workers} workers")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_table(
            ["Runs", "In all", "A run", "Driver CPU a run", "Driver memory", "Query", "Relaunch"],
            [measure(folder, runs, given.workers) for runs in given.runs],
        )
        for number in (signal.SIGINT, signal.SIGTERM):
            seconds = seconds_to_stop(folder, number, max(given.runs))
            print(f"{number.name} to exit, amid {max(given.runs):,} runs: {seconds:.1f} s")


if __name__ == "__main__":
    main()
