import json
import sys

import pytest

from ralb.pipeline.grid import read_grid
from ralb.solvers.runner import execute

# Lines of builtin/11-4: everything at the first station, and the optimum.
POOR = [{"robot": "R1", "tasks": [*range(1, 12)]}]
BEST = [
    {"robot": "R4", "tasks": [1, 2, 5]},
    {"robot": "R4", "tasks": [6, 4]},
    {"robot": "R3", "tasks": [3, 7, 9]},
    {"robot": "R2", "tasks": [8, 10, 11]},
]
PRELUDE = f"""
import json, os, subprocess, sys, time
POOR, BEST = {json.dumps(POOR)}, {json.dumps(BEST)}
def say(stations=None, **more):
    print(json.dumps({{"stations": stations, **more}}), flush=True)
def burn(seconds):
    while time.process_time() < seconds:
        pass
"""


@pytest.fixture
def grid_of(tmp_path):
    """A grid whose one algorithm is a Python script, run as any other program is."""

    def write(code, *arguments, entry=(), **keys):
        (tmp_path / "method.py").write_text(PRELUDE + code)
        program = {"command": [sys.executable, "-S", "method.py", *arguments], **dict(entry)}
        grid = {"instances": ["builtin/11-4"], "algorithms": [program], **keys}
        (tmp_path / "grid.yaml").write_text(json.dumps(grid))
        return tmp_path / "grid.yaml"

    return write


@pytest.fixture
def ran(grid_of):
    def run(*arguments, **keys):
        [cell] = read_grid(grid_of(*arguments, **keys)).cells
        return execute(cell.problem, cell.algorithm, cell.params, 7, cell.budget)

    return run
