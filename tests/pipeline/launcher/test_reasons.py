"""A dry run says which labels would be redone, and why."""

from dataclasses import replace

import pytest
from catalogs import add_rows, store_grid
from command import ralb

from ralb.pipeline import launch
from ralb.pipeline.experiments.records import Recorder
from ralb.pipeline.grid import read_grid
from ralb.pipeline.launcher.plan import Plan

FILES = {
    "mine.py": "def solve(run, steps=1):\n    pass\n",
    "other.py": "def solve(run):\n    return None\n",
    "line.yaml": "robots: [{name: R}]\nstations: 2\ntasks: [{id: A, times: [3]}]\n",
    "grid.yaml": """
        instances: [line.yaml]
        algorithms: [{name: 'mine:solve', label: mine, params: {steps: 1}}, 'other:solve']
        seeds: 2
        budget: {evaluations: 5}
    """,
}


def both(reason, runs=2):
    return {"mine": {reason: runs}, "other:solve": {reason: runs}}


@pytest.fixture
def grid(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path / "grid.yaml"


@pytest.mark.parametrize(
    ("name", "old", "new", "reasons"),
    [
        ("mine.py", "pass", "return", {"mine": {"redone, as its source has changed": 2}}),
        ("grid.yaml", "steps: 1", "steps: 2", {"mine": {"redone, as steps was 1": 2}}),
        ("grid.yaml", "ions: 5", "ions: 6", both("redone, as the budget has changed")),
        ("line.yaml", "[3]", "[4]", both("redone, as the instance's data has changed")),
        ("grid.yaml", "seeds: 2", "seeds: 5", both("seeds not run yet", 3)),
        ("grid.yaml", "[line.yaml]", "[line.yaml, builtin/11-4]", both("problems not run yet")),
        ("grid.yaml", "'other:solve'", "'other:solve', ga", {"ga": {"a new label": 2}}),
        ("grid.yaml", "label: mine", "label: renamed", {}),
    ],
)
def test_each_edit_has_its_reason(grid, name, old, new, reasons):
    assert launch(grid, dry_run=True).reasons == {}
    store_grid(grid)
    grid.with_name(name).write_text(FILES[name].replace(old, new))
    assert launch(grid, dry_run=True).reasons == reasons


def test_failed_runs_are_told_from_new_ones(grid):
    store_grid(grid)
    grid.write_text(FILES["grid.yaml"].replace("seeds: 2", "seeds: 4"))
    experiment = replace(read_grid(grid), seeds=[3])
    [run_id] = Plan.of(experiment).ids_of(cell := experiment.cells[0])
    add_rows(experiment.catalog, [Recorder(cell).failure(run_id, 3, "timeout", "too slow")])
    assert ralb("launch", grid, "--dry-run").stdout.splitlines()[1:3] == [
        "  mine and other:solve: 3 runs (seeds not run yet)",
        "  mine: 1 run (redone after a failure)",
    ]
