"""A catalog of each format stays readable, by us and as the docs show.

The folders `format-N` stand for users' catalogs: never write those of a release again.
"""

import re
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from catalogs import build_catalog, contents, values
from quick import guessed

from ralb.catalog import Catalog, compact
from ralb.catalog.query.status import status_of
from ralb.catalog.store.finished_runs import finished_runs
from ralb.catalog.store.schema import FORMATS, MEASURE_COLUMNS
from ralb.pipeline.experiments.verify import verify

FORMAT_1 = Path(__file__).parent / "format-1"
FORMAT_2 = Path(__file__).parent / "format-2"
FORMAT_3 = Path(__file__).parent / "format-3"
PAGE = (Path(__file__).parents[2] / "docs" / "catalog.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The old catalog, with a run on an instance that has published results."""
    folder = shutil.copytree(FORMAT_1, tmp_path_factory.mktemp("docs") / "results")
    return build_catalog(folder, [guessed("builtin/25-9")])


@pytest.mark.parametrize(("view", "table"), [("runs", "runs"), ("planned", "plans")])
def test_the_columns_of_format_1_keep_their_places(view, table):
    """Scripts read exports by position, and SQL sorts and unites by it."""
    columns = Catalog(FORMAT_2).query(f"FROM {view}").column_names
    stored = [name for name in columns if name in FORMATS[3][table].names]
    since = [min(n for n in FORMATS if name in FORMATS[n][table].names) for name in stored]
    assert since == sorted(since) and set(since) == {1, 2, 3}
    assert columns[-(added := len(since) - since.count(1)) :] == stored[-added:]


def test_format_1_opens_whole_and_verifies():
    """It has straight, U and parallel lines, fronts, failures, and a run that is missing."""
    assert {view: len(rows) for view, rows in contents(FORMAT_1).items()} == {
        "runs": 12,
        "lines": 25,
        "stations": 99,
        "traces": 23,
        "fronts": 17,
        "measures": 136,
        "experiments": 13,
        "planned": 13,
        "launches": 3,
        "instances": 2,
        "sources": 0,
        "counters": 0,
        "front_traces": 0,
    }
    catalog = Catalog(FORMAT_1)
    found = verify(catalog)
    assert (found.passed, found.lines) == (True, 25)
    assert [row[:5] for row in status_of(catalog).experiments.rows] == [
        ("fronts", 2, 2, 0, 0),
        ("lines", 8, 8, 0, 0),
        ("tight", 3, 1, 1, 1),
    ]
    sql = "SELECT layout, max(value) FROM runs WHERE objective = 'cycle_time' GROUP BY 1 ORDER BY 1"
    assert values(catalog, sql) == [("straight", 126), ("u", 115)]
    assert len(finished_runs(FORMAT_1)) == 11


def test_format_2_opens_whole_and_verifies():
    """It has each kind of rule, two sides, machines, a formula, and a user's source."""
    counts = {view: len(rows) for view, rows in contents(FORMAT_2).items()}
    assert [counts[view] for view in ("runs", "stations", "fronts", "sources")] == [14, 46, 9, 1]
    catalog = Catalog(FORMAT_2)
    found = verify(catalog)
    assert (found.passed, found.lines) == (True, 18)
    sql = "SELECT layout, value FROM runs WHERE instance = 'sides' AND status = 'ok' ORDER BY 1"
    assert values(catalog, sql) == [("parallel", 3), ("two_sided", 11)]


def test_format_3_opens_whole_and_verifies():
    """It has amounts, rules on two sides, a station that is not built, a paper's table, and runs
    from today's line, at a confidence and with a user's functions."""
    catalog = Catalog(FORMAT_3)
    found = verify(catalog)
    assert (found.passed, found.runs, found.lines) == (True, 11, 17)
    assert found.not_recomputed == {"mine:apart": 4, "mine:first": 2}
    assert values(catalog, "SELECT count(margin) FROM stations") == [4]
    sql = "SELECT count(*) FROM measures WHERE name = 'total:CO2 e'"
    assert values(catalog, sql) == [13]
    sql = "SELECT count(*) > 0 FROM stations WHERE "
    assert values(catalog, sql + "machines = 0") == [True]
    assert values(catalog, sql + "side = 'left' AND setup_time > 0 AND len(model_times) > 1") == [
        True
    ]
    sql = "SELECT method, statistic, value FROM published WHERE source = 'Lee 2024' ORDER BY 1"
    assert values(catalog, sql) == [("GA", "best", 30), ("PSO", "mean", 31.5)]


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_2])
def test_old_lines_have_their_measures_by_name(folder):
    catalog = Catalog(folder)
    assert set(values(catalog, "FROM measures")) == {
        (line["run_id"], line["point"], name, line[column])
        for line in catalog.query("FROM lines").to_pylist()
        for name, column in MEASURE_COLUMNS.items()
        if line[column] is not None
    }


@pytest.mark.parametrize(("number", "folder"), [(1, FORMAT_1), (2, FORMAT_2), (3, FORMAT_3)])
def test_the_schemas_have_not_changed_under_their_number(number, folder):
    """Old files are read, and checked when renamed, by the schema of their format."""
    for table, schema in FORMATS[number].items():
        if table != "removals":  # it has files only while a removal is unfinished
            assert pq.read_schema(next((folder / table).iterdir())).equals(schema)


def test_format_2_is_the_same_once_it_is_compacted_into_format_3(tmp_path):
    folder = shutil.copytree(FORMAT_2, tmp_path / "results")
    shutil.copytree(FORMAT_3, folder, dirs_exist_ok=True)
    before = contents(folder)
    compact(folder)
    assert not list(folder.glob("runs/v2-*"))
    assert contents(folder) == before


def test_old_files_merge_with_new_ones(extended, tmp_path):
    """Every view is the same afterwards."""
    folder = shutil.copytree(extended, tmp_path / "results")
    assert compact(folder).files_after == 7
    assert contents(folder) == contents(extended)


@pytest.mark.parametrize("sql", blocks("sql"), ids=lambda sql: sql[:30])
def test_each_recipe_finds_something(extended, sql):
    """The docs' SQL runs as it is printed."""
    assert Catalog(extended).query(sql).num_rows > 0


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.split()[1])
def test_other_tools_read_the_files_as_the_docs_show(extended, monkeypatch, code):
    """They see each run once, and not the error that a result supersedes."""
    pytest.importorskip(code.split()[1])
    monkeypatch.chdir(extended.parent)
    names = {}
    exec(code, names)
    assert names["runs"].shape[0] == (4 if "Catalog" in code else 13)
    assert "Catalog" in code or "mix" in names["runs"].columns


def test_the_docs_name_every_column(extended):
    """`planned`, `lines` and `fronts` repeat columns of `runs`."""
    catalog = Catalog(extended)
    assert set(MEASURE_COLUMNS.values()) < set(catalog.query("FROM fronts").column_names)
    for view in set(values(catalog, "SHOW TABLES")) - {"indicators"}:
        for name in (view, *catalog.query(f"FROM {view} LIMIT 0").column_names):
            assert f"`{name}`" in PAGE
