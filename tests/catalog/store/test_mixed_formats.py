"""Files of several formats in one catalog."""

import shutil
from dataclasses import replace
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from catalogs import add_rows, build_catalog, cell_of, contents, row_of, run_files, values
from quick import guessed

from ralb.catalog import Catalog, compact
from ralb.catalog.pareto.stored import analyse_stored
from ralb.catalog.pareto.summary import render
from ralb.catalog.statistics.inference.groups import group
from ralb.catalog.statistics.sources.stored import Results
from ralb.catalog.store.folder import Folder
from ralb.catalog.store.writer import Writer
from ralb.pipeline.experiments.records import launch_row, plan_rows
from ralb.pipeline.experiments.verify import verify

FORMAT_1 = Path(__file__).parents[1] / "format-1"


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "results")


def test_new_columns_are_null_for_old_runs_before_and_after_compacting(old):
    build_catalog(old, [replace(guessed(), cpu_seconds=None, overrun=None)])
    row = row_of(guessed(objective="cycle_time,energy"))
    row.update(cpu_seconds=1.5, overrun=True)
    row["front"][0]["stations"][0].update(station=7, side="left", starts=[0.0, 2.5])
    add_rows(old, [row])
    catalog, before = Catalog(old), contents(old)
    for _ in range(2):
        assert values(catalog, "SELECT count(*), count(overrun), sum(cpu_seconds) FROM runs") == [
            (14, 1, 1.5)
        ]
        sql = "SELECT station, side, starts FROM stations WHERE side IS NOT NULL OR station IS NULL"
        assert values(catalog, sql) == [(7, "left", [0.0, 2.5])]
        parts = Folder(old).columns("runs", ["overrun"])
        assert sum(len(part) - part["overrun"].null_count for part in parts) == 1
        assert contents(old) == before
        compact(old)
    assert [path.name[:3] for path in run_files(old)] == ["v3-"]


def test_a_mix_verifies_with_renamed_files_and_with_runs_in_both_formats(old, tmp_path):
    before = contents(old)
    merged = shutil.copytree(old, tmp_path / "merged")
    compact(merged)
    shutil.copytree(merged, old, dirs_exist_ok=True)
    for number, path in enumerate(sorted(old.glob("*/*.parquet"))):
        path.rename(path.with_name(f"copy {number}.parquet"))
    for _ in range(2):
        found = verify(Catalog(old))
        assert (found.passed, found.runs, found.lines) == (True, 12, 25)
        assert contents(old) == before
        compact(old)


def test_a_plan_keeps_its_digest_unless_it_uses_a_new_column(old):
    plans = sorted((old / "plans").iterdir())
    launch = launch_row("again", 1, Path("grid.yaml"), "")
    for path in plans:
        rows = [{**row, "plan": None} for row in pq.read_table(path).to_pylist()]
        Writer(old).add_launch(launch, rows)
    assert sorted((old / "plans").iterdir()) == plans
    Writer(old).add_launch(launch, [{**row, "budget_rule": "tasks"} for row in rows])
    assert len(list((old / "plans").iterdir())) == len(plans) + 1


def test_a_cell_keeps_the_digest_of_format_1():
    result = guessed()
    assert next(plan_rows(cell_of(result), [0], ["x"]))["cell"] == 5239789371333640451


@pytest.mark.parametrize(("column", "value"), [("mix", "mean"), ("max_machines", 3)])
def test_a_variant_is_another_problem(tmp_path, column, value):
    results = [guessed(), guessed(objective="cycle_time,energy")]
    build_catalog(tmp_path, results)
    rows = [{**row_of(one), column: value, "run_id": f"{n}"} for n, one in enumerate(results)]
    rows[0].update(status="infeasible", value=None, points=0, stations=None)
    add_rows(tmp_path, rows)
    catalog = Catalog(tmp_path)
    usual, variant = analyses = analyse_stored(catalog)
    assert variant.title == f"{usual.title}, {column} {value}"
    assert column in render(analyses, "csv", None).splitlines()[0]
    samples, _ = Results(catalog).samples(["algorithm"], ["hypervolume"])
    conditions = [one.conditions.get(column, "") for one in group(samples, ["algorithm"])]
    assert sorted(conditions) == ["", "", str(value), str(value)]
    assert not any("disproves" in fault for fault in verify(catalog).faults.values())
