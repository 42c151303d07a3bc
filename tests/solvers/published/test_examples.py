"""The example grids of the papers' experiments and of a user's own algorithm."""

from pathlib import Path

import pytest
from command import ralb

from ralb.datasets import load
from ralb.pipeline.grid import read_grid
from ralb.solvers import solve
from ralb.solvers.registry import find_algorithm

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
# The runs that each grid plans.
RUNS = {
    "hu-muffler": 2 * 10,
    "levitin-decoders": 6 * 72 * 2 * 10,
    "levitin-parameters": 8 * 108 * 10,
    "thesis-5-cycle-time": 32 * (9 + 8) * 10,
    "thesis-6-energy-model": 32 * 2 * 10,
    "thesis-6-time-model": 32 * 2 * 2 * 10,
    "thesis-7-cost": 32 * 2 * 5 * 10,
    "thesis-8-efficiency": 32 * 2 * 2 * 2 * 10,
}


@pytest.mark.parametrize("grid", sorted(EXAMPLES.glob("papers/*.yaml")), ids=lambda path: path.stem)
def test_each_papers_grid_reads_and_plans(grid, tmp_path, monkeypatch, request):
    """A dry run counts the runs of the paper's experiment."""
    monkeypatch.setenv("RALB_DATA", str(tmp_path / "data"))
    if grid.stem.startswith("thesis"):
        ralb("datasets", "fetch", "gao", "--from", request.getfixturevalue("shared_data") / "gao")
    planned = ralb("launch", grid, "--dry-run", "--catalog", tmp_path / "results")
    assert planned.exit_code == 0
    assert f"{RUNS[grid.stem]:,} runs" in planned.stdout


def test_the_own_algorithm_example():
    """Its grid reads, and its search improves on its first line within its own budget."""
    folder = EXAMPLES / "own-algorithm"
    assert {cell.label for cell in read_grid(folder / "grid.yaml").cells} >= {"mine(threshold=0)"}
    result = solve(load("builtin/25-9"), algorithm=find_algorithm("threshold:solve", folder))
    assert result.evaluations == 5000
    assert result.value < result.trace[0].value
