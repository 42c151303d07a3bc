"""The `launch` command under observation, for the two launch benchmarks."""

import contextlib
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import psutil

from ralb.catalog import Catalog

COMMAND = [sys.executable, "-m", "ralb.pipeline", "launch"]
_SAMPLE_SECONDS = 0.5
_WARM_UP_SECONDS = 1.5  # after the first run begins


class Sample(NamedTuple):
    """The driver at one moment: the command's process and its child, which talks to Ray."""

    time: float
    cpu_seconds: float
    memory: int
    processes: int


class Work(NamedTuple):
    """A launch at full speed."""

    runs_per_second: float
    driver_load: float  # as a share of one core


@dataclass(frozen=True)
class Watched:
    """A launch that has ended."""

    catalog: Path
    seconds: float
    samples: list[Sample]

    def work(self) -> Work:
        """From the moment when every worker has warmed up, to the last write."""
        catalog, began = Catalog(self.catalog), "epoch(finished_at) - seconds"
        start = catalog.query(f"select min({began}) from runs")[0][0].as_py() + _WARM_UP_SECONDS
        end = max(file.stat().st_mtime for file in self.catalog.glob("runs/*.parquet"))
        runs = catalog.query(f"select count(*) from runs where {began} > ?", [start])[0][0].as_py()
        during = [one for one in self.samples if start <= one.time <= end and one.processes == 2]
        if len(during) < 2:
            raise SystemExit("the launch was too short to measure")
        first, last = during[0], during[-1]
        load = (last.cpu_seconds - first.cpu_seconds) / (last.time - first.time)
        return Work(runs / (end - start), load)


def write_grid(folder: Path, instance: str, evaluations: int, runs: int) -> Path:
    """A grid of `anneal`, in a new folder."""
    folder.mkdir()
    grid = folder / "grid.yaml"
    grid.write_text(
        f"instances: {instance}\nalgorithms: anneal\nrobots: unlimited\n"
        f"seeds: {runs}\nbudget: {{evaluations: {evaluations}}}\n"
    )
    return grid


def watch_launch(grid: Path, workers: int) -> Watched:
    began, samples = time.time(), []
    command = [*COMMAND, str(grid), f"--workers={workers}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        driver = [psutil.Process(process.pid)]
        while process.returncode is None:
            with contextlib.suppress(psutil.Error):
                if len(driver) == 1:
                    driver += driver[0].children()
                cpu = sum(sum(one.cpu_times()[:2]) for one in driver)
                memory = sum(one.memory_info().rss for one in driver)
                samples.append(Sample(time.time(), cpu, memory, len(driver)))
            with contextlib.suppress(subprocess.TimeoutExpired):
                _, said = process.communicate(timeout=_SAMPLE_SECONDS)
    if process.returncode:
        raise SystemExit(said.decode())
    return Watched(grid.parent / "results", time.time() - began, samples)
