"""A grid that simulates its lines, from the runs to their ranking."""

import csv
import io

import pytest
from catalogs import store_grid
from command import ralb

GRID = """
instances: [{generate: {tasks: 8, stations: 3, variability: 0.2, cv: 0.2, downtime: 0.3}}]
objectives: [cycle_time, throughput]
budget: {evaluations: 100000}
simulate: {hours: 100, buffers: 1}
"""


def rows(*args):
    result = ralb(*args, "-f", "csv")
    assert result.exit_code == 0, result.output
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_simulated_measures_are_stored_verified_and_compared(tmp_path):
    (tmp_path / "grid.yaml").write_text(GRID)
    catalog = ("-c", store_grid(tmp_path / "grid.yaml"))
    sql = "SELECT objective, name, m.value FROM measures m JOIN runs USING (run_id)"
    stored = {(r["objective"], r["name"]): float(r["value"]) for r in rows("query", sql, *catalog)}
    outputs = [stored[objective, "throughput"] for objective in ("cycle_time", "throughput")]
    assert outputs[0] < outputs[1] < 3600 / stored["throughput", "cycle_time"]
    assert stored["cycle_time", "energy_per_part"] > stored["cycle_time", "energy"]
    assert ralb("verify", *catalog).exit_code == 0
    ranked = rows("compare", *catalog, "--measure", "throughput", "--table", "instances")
    assert sorted(float(row["best"]) for row in ranked) == pytest.approx(outputs)
    page = tmp_path / "report.html"
    assert ralb("report", *catalog, "--measure", "throughput", "--output", page).exit_code == 0
    assert "throughput" in page.read_text()
