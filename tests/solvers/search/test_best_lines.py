"""The best lines in the repository are what they say they are."""

import json
from pathlib import Path

from ralb.datasets import load
from ralb.solvers import Problem, Station, check

FILE = Path(__file__).parents[3] / "benchmarks" / "best_lines.jsonl"


def test_every_best_line_passes_the_checker(shared_data):
    """There is one for each instance and layout, checked against the original file."""
    files = {f"gao/{f.stem[1:].replace('_', '-')}": f for f in (shared_data / "gao").glob("P*.txt")}
    rows = [json.loads(row) for row in FILE.read_text().splitlines()]
    assert len({(row["instance"], row["layout"]) for row in rows}) == 64
    for row in rows:
        problem = Problem.of(load(files[row["instance"]]), row["layout"])
        line = check(problem, [Station(**station) for station in row["stations"]])
        assert line.measures["cycle_time"] == row["cycle_time"]
