"""Processor time counts that of child processes as it is spent."""

import subprocess
import sys

import numpy as np
import psutil
import pytest

from ralb.datasets import load
from ralb.solvers import Algorithm, Assignment, solve
from ralb.solvers.kernels import clock

BURN = "import time\nwhile time.process_time() < 0.3: pass\nprint(flush=True)\ninput()"
DIRECT = [sys.executable, "-c", BURN]
THROUGH_A_SHELL = ["sh", "-c", '"$@"; true', "sh", *DIRECT]


def burnt(command):
    """A process that has spent its time, and ends when its input is closed."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen(command, **pipes)
    child.stdout.readline()
    return child


@pytest.mark.parametrize("command", [DIRECT, THROUGH_A_SHELL], ids=["child", "grandchild"])
def test_a_line_that_a_running_child_found_late_does_not_count(command):
    def search(run):
        with burnt(command):
            run.offer(Assignment(np.arange(25) * 9 // 25, np.zeros(9, int)))

    method = Algorithm("late", "", search)
    result = solve(load("builtin/25-9"), algorithm=method, seconds=0.1, clock="cpu")
    assert result.status == "not_found"


def test_the_clock_does_not_go_back_when_a_grandchild_is_orphaned():
    with burnt(THROUGH_A_SHELL) as shell:
        [orphan] = psutil.Process(shell.pid).children()
        before = clock.cpu_now()
        shell.kill()
        shell.wait()
        assert orphan.is_running() and clock.cpu_now() >= before
