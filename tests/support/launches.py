"""Launches in processes of their own, and what they leave behind."""

import contextlib
import os
import subprocess
import sys
import time
import uuid

import psutil
import yaml

from ralb.catalog import Catalog
from ralb.datasets.model.errors import InputError

COMMAND = [sys.executable, "-m", "ralb.pipeline"]
PATIENCE = 180  # seconds; only a broken test waits this long

# A user's algorithm that needs no compiling. The seed decides its line, and `faults.txt` beside
# it, if there is one, what else it does: a line "3 hang" makes seed 3 hang.
MOODY = """
import ctypes, os, random, signal, sys, time
import numpy as np
from ralb.solvers import Assignment
from ralb.solvers.kernels import clock

FOLDER = {folder!r}

def fault_of(seed):
    try:
        with open(os.path.join(FOLDER, "faults.txt")) as lines:
            return dict(line.split() for line in lines).get(str(seed))
    except FileNotFoundError:
        return None

def first_time(seed):
    mark = os.path.join(FOLDER, f"began-{{seed}}")
    return not os.path.exists(mark) and not open(mark, "w").close()

def solve(run):
    match fault_of(run.seed):
        case "raise": raise ValueError("not today")
        case "exit": sys.exit(3)
        case "crash": ctypes.string_at(0)
        case "hang":
            first_time(run.seed)
            ctypes.PyDLL(None).sleep(10_000)  # in native code, holding the GIL
        case "compile":
            with clock.paused:
                time.sleep(2.5)
        case "kill-worker" if first_time(run.seed):
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(10_000)
        case "wait":
            with open(os.path.join(FOLDER, f"waiting-{{os.getpid()}}"), "w"):
                while fault_of(run.seed):
                    time.sleep(0.05)
    assert os.environ["OMP_NUM_THREADS"] == os.environ["OPENBLAS_NUM_THREADS"] == "1"
    time.sleep({seconds})
    rng, problem = random.Random(run.seed), run.problem
    position = np.empty(len(problem.instance.tasks), dtype=int)
    places = sorted(rng.randrange(problem.stations) for _ in position)
    position[list(problem.instance.order)] = places
    run.evaluations += 1
    run.offer(Assignment(position, np.zeros(problem.stations, dtype=int)))
"""


def write_grid(folder, seconds=0.0, **keys):
    """A grid of the moody algorithm on the smallest instance, unless `keys` say otherwise."""
    (folder / "moody.py").write_text(MOODY.format(folder=str(folder), seconds=seconds))
    grid = {"instances": ["builtin/11-4"], "algorithms": ["moody:solve"], **keys}
    (folder / "grid.yaml").write_text(yaml.safe_dump(grid))
    return folder / "grid.yaml"


def set_faults(folder, faults):
    (folder / "faults.new").write_text("".join(f"{seed} {f}\n" for seed, f in faults.items()))
    (folder / "faults.new").replace(folder / "faults.txt")


def rows(catalog, sql):
    return [tuple(row.values()) for row in Catalog(catalog).query(sql).to_pylist()]


def count_runs(catalog):
    """The number of stored runs, which is 0 before the catalog exists."""
    with contextlib.suppress(InputError):
        return rows(catalog, "select count(*) from runs")[0][0]
    return 0


def written_ids(catalog):
    """The id of every row in the files, so that a run written twice shows."""
    import pyarrow.parquet as pq

    files = sorted((catalog / "runs").glob("*.parquet"))
    return [one for file in files for one in pq.read_table(file)["run_id"].to_pylist()]


def lines_of(catalog):
    """All of each run that does not depend on the clock."""
    return rows(
        catalog,
        "select run_id, status, value, evaluations, station, robot, tasks, exit_tasks "
        "from runs left join stations using (run_id) order by run_id, station",
    )


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return outcome


class Family:
    """A process and all that descend from it, known by a mark in their environment."""

    def __init__(self, command, log, env=None, **options):
        self.mark, self.log = uuid.uuid4().hex, log
        # Without SPT_NOENV, Ray's workers overwrite their environment with their title.
        marked = {**(env or os.environ), "SPT_NOENV": "1", "RALB_TEST_FAMILY": self.mark}
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [str(word) for word in command],
                env=marked,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                **options,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    @property
    def output(self):
        return self.log.read_text()

    def members(self):
        found = []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if process.environ().get("RALB_TEST_FAMILY") == self.mark:
                    found.append(process)
        return found

    def named(self, name):
        """A child has its parent's name until it starts its own program, and does not count."""
        found = []
        for process in self.members():
            with contextlib.suppress(psutil.Error):
                if process.name() == name != psutil.Process(process.ppid()).name():
                    found.append(process)
        return found

    def wait(self):
        return self.process.wait(PATIENCE)

    def wait_for(self, condition, what):
        """Wait for something that must happen while the process lives."""

        def met():
            ended = self.process.poll() is not None
            outcome = condition()
            assert outcome or not ended, f"it ended before {what}:\n{self.output}"
            return outcome

        return wait_until(met, what)

    def kill(self):
        self.process.kill()
        while members := self.members():
            for process in members:
                with contextlib.suppress(psutil.Error):
                    process.kill()
        self.process.wait()


def start_launch(grid, *arguments, prefix=(), **options):
    log = grid.parent / f"launch-{uuid.uuid4().hex[:6]}.log"
    return Family([*prefix, *COMMAND, "launch", grid, *arguments], log, **options)
