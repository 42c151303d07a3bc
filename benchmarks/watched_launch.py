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
_SAMPLE_SECONDS = 0.25


class Sample(NamedTuple):
    """The driver at one moment: the command's process and its child, which talks to Ray."""

    time: float
    cpu_seconds: float
    memory: int
    processes: int


@dataclass(frozen=True)
class Watched:
    """A launch that has ended. Its work lasts from the start of the first run to the last write."""

    catalog: Path
    seconds: float
    samples: list[Sample]

    def work(self) -> tuple[float, float]:
        table = Catalog(self.catalog).query("select min(epoch(finished_at) - seconds) from runs")
        written = max(file.stat().st_mtime for file in self.catalog.glob("runs/*.parquet"))
        return table[0][0].as_py(), written

    def work_seconds(self) -> float:
        start, end = self.work()
        return end - start

    def driver_load(self) -> float:
        """The share of one core that the driver used during the work."""
        start, end = self.work()
        during = [one for one in self.samples if start <= one.time <= end and one.processes == 2]
        return (during[-1].cpu_seconds - during[0].cpu_seconds) / (during[-1].time - during[0].time)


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
