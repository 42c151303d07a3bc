"""The 11-task example as people save it."""

from pathlib import Path

import pytest
from spreadsheets import refusal

from ralb.datasets import load
from ralb.solvers import solve

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize(
    ("name", "cycle_time"),
    [
        ("plain.csv", 126),
        ("long.csv", 126),
        ("workbook.xlsx", 126),
        ("german-excel.csv", 12.6),
        ("manual.csv", 155),
    ],
)
def test_the_optimum(name, cycle_time):
    """Each sample gives the known optimum on four stations."""
    result = solve(load(SAMPLES / name), stations=4, algorithm="anneal", evaluations=200_000)
    assert result.value == pytest.approx(cycle_time)


def test_the_bad_samples():
    """The tasks at fault are named."""
    assert "A -> B -> C -> A" in refusal(SAMPLES / "bad-cycle.csv")
    assert "task 'C': 'X' is not a task" in refusal(SAMPLES / "bad-unknown-predecessor.csv")
