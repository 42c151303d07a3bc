"""The records in the package are what they say they are."""

import json

from ralb.datasets import load
from ralb.datasets.published import RECORDS, records
from ralb.solvers import Problem, Station, check


def test_every_record_passes_the_checker(shared_data):
    """There is one for each instance and layout, checked against the original file."""
    files = {f"gao/{f.stem[1:].replace('_', '-')}": f for f in (shared_data / "gao").glob("P*.txt")}
    rows = [json.loads(row) for row in RECORDS.read_text().splitlines()]
    assert len({(row["instance"], row["layout"]) for row in rows}) == 64
    for row in rows:
        problem = Problem.of(load(files[row["instance"]]), row["layout"])
        line = check(problem, [Station(**station) for station in row["stations"]])
        assert line.measures["cycle_time"] == row["cycle_time"]


def test_the_records_of_the_bundled_instances_pass_the_checker():
    rows = {
        (r["instance"], r["layout"]): r for r in map(json.loads, RECORDS.read_text().splitlines())
    }
    bundled = [record for record in records() if record.instance.startswith("builtin/")]
    assert len(bundled) == 4
    for record in bundled:
        row = rows[record.instance.replace("builtin", "gao"), record.layout]
        problem = Problem.of(load(record.instance), record.layout, robots=record.robots)
        line = check(problem, [Station(**station) for station in row["stations"]])
        assert line.measures[record.objective] == record.value
