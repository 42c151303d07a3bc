"""Listing, renaming and extracting, and the sources that go along."""

import csv
import json
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from buckets import s3_bucket
from catalogs import build_catalog, contents, run_files, store_grid, values
from command import ralb, refusal

from ralb.catalog import Catalog, compact
from ralb.catalog.query.database import VIEWS
from ralb.catalog.store.writer import Writer

FORMAT_1 = Path(__file__).parents[1] / "format-1"
METHOD = "# coding: latin-1\r\n# Grüße\r\nimport lab.part\r\ndef solve(run): pass\r\n"


def views(catalog):
    """All but `launches`, of which an extract has only the latest."""
    return {v: values(catalog, f"FROM {v} ORDER BY ALL") for v in VIEWS if v != "launches"}


def listed(location):
    rows = json.loads(ralb("experiments", "list", "-c", location, "-f", "json").stdout)
    return [(row["experiment"], row["runs"], row["done"], row["launches"]) for row in rows]


@pytest.fixture
def own(tmp_path):
    """A catalog with a user's algorithm of two files."""
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "part.py").write_text("\ufeffSTEPS = 1  # 한\n", encoding="utf-8")
    (tmp_path / "method.py").write_bytes(METHOD.encode("latin-1"))
    (tmp_path / "own.yaml").write_text("instances: builtin/11-4\nalgorithms: ['method:solve']")
    return Path(store_grid(tmp_path / "own.yaml"))


def test_renaming_changes_the_name_alone(folder):
    runs = contents(folder)["runs"]
    assert "already an experiment" in refusal("experiments", "rename", "old", "kept", "-c", folder)
    assert "one line" in refusal("experiments", "rename", "old", "a\nb", "-c", folder)
    assert "'old'" in refusal("experiments", "rename", "olt", "new", "-c", folder)
    assert ralb("experiments", "rename", "old", "it's new", "-c", folder).exit_code == 0
    assert listed(folder) == [("it's new", 4, 4, 2), ("kept", 2, 2, 2)]
    assert contents(folder)["runs"] == runs


def test_an_extract_is_the_experiment_and_no_more(folder, tmp_path):
    """Its files have the experiment's own labels, also for runs that another made first."""
    paper = tmp_path / "paper"
    done = ralb("experiments", "extract", "old", "--to", paper, "-c", folder)
    assert done.stdout == f"{paper} holds 4 runs on 1 instance.\n"
    assert views(Catalog(paper)) == views(Catalog(folder, "old"))
    assert pq.read_table(*run_files(paper))["label"].to_pylist() == ["old"] * 4
    assert listed(paper) == [("old", 4, 4, 1)]
    assert "already holds" in refusal("experiments", "extract", "old", "--to", paper, "-c", folder)


def test_an_extract_joins_catalogs_and_formats(tmp_path, results):
    other = build_catalog(tmp_path / "other", results[:2], "tight")
    third = build_catalog(tmp_path / "third", results[1:3], "tight")
    both, paper = [FORMAT_1, other, third], tmp_path / "paper"
    catalogs = [word for one in both for word in ("-c", one)]
    done = ralb("experiments", "extract", "tight", "fronts", "--to", paper, *catalogs)
    assert "lacks 1 run" in done.stderr
    assert views(Catalog(paper)) == views(Catalog(both, ["tight", "fronts"]))
    assert ralb("verify", "-c", paper).exit_code == 0


def test_sources_are_stored_once_for_each_version_without_their_folder(own, tmp_path):
    store_grid(tmp_path / "own.yaml")
    assert len(list((own / "sources").iterdir())) == 1
    assert values(Catalog(own), "SELECT path, text FROM sources ORDER BY path") == [
        ("lab/__init__.py", ""),
        ("lab/part.py", "\ufeffSTEPS = 1  # 한\n"),
        ("method.py", METHOD),
    ]
    (tmp_path / "lab" / "part.py").write_text("STEPS = 2\n")
    store_grid(tmp_path / "own.yaml")
    compact(own)
    assert len(list((own / "sources").iterdir())) == 1
    assert (len(contents(own)["sources"]), ralb("verify", "-c", own).exit_code) == (6, 0)
    ralb("experiments", "extract", "own", "--to", tmp_path / "paper", "-c", own)
    sql = "SELECT text FROM sources JOIN runs USING (algorithm_version) WHERE path = 'lab/part.py'"
    assert values(Catalog(tmp_path / "paper"), sql) == ["STEPS = 2\n"]
    ralb("experiments", "remove", "own", "--yes", "-c", own)
    assert not list((own / "sources").iterdir())


def test_a_missing_or_changed_source_is_reported(own, tmp_path):
    rows = Catalog(own).query("FROM sources").to_pylist()
    shutil.rmtree(own / "sources")
    done = ralb("experiments", "extract", "own", "--to", tmp_path / "paper", "-c", own)
    assert "lacks the source of 'method:solve'" in done.stderr
    Writer(own).add_sources({**row, "text": row["text"].replace("1", "2")} for row in rows)
    checked = ralb("verify", "-c", own)
    assert checked.exit_code == 1 and "source of method:solve is not" in checked.stdout


def test_all_of_them_work_on_s3(own, results, tmp_path):
    build_catalog(own, results[:2], "other")
    with s3_bucket():
        there, back = "s3://lines/study", tmp_path / "back"
        ralb("experiments", "extract", "own", "other", "--to", there, "-c", own)
        ralb("experiments", "rename", "own", "mine", "-c", there)
        ralb("experiments", "remove", "other", "--yes", "-c", there)
        assert listed(there) == [("mine", 1, 1, 1)]
        assert values(Catalog(there), "SELECT count(*) FROM runs") == [1]
        ralb("experiments", "extract", "mine", "--to", back, "-c", there)
        assert ralb("experiments", "merge", own, "--to", there).exit_code == 0
        assert [row[0] for row in listed(there)] == ["mine", "other", "own"]
    assert contents(back)["sources"] == contents(own)["sources"]


def test_a_supplement_can_be_read_and_launched_again(own, results, tmp_path):
    """Its sources have the same bytes, so its grid asks for the very runs that it holds."""
    build_catalog(own, results[:2], "../<b>")
    paper = tmp_path / "paper"
    ralb("experiments", "extract", "own", "../<b>", "--to", paper, "-c", own)
    with open(paper / "runs.csv", encoding="utf-8") as file:
        found = {row["run_id"]: row["value"] for row in csv.DictReader(file)}
    stored = values(Catalog(paper), "SELECT run_id, coalesce(value::TEXT, '') FROM runs")
    assert found == dict(stored) and len(found) == 3
    assert len((paper / "stations.csv").read_text().splitlines()) == 1 + 2 * 4
    readme = (paper / "README.md").read_text(encoding="utf-8")
    assert "| method:solve | method:solve |" in readme and "<b>" not in readme
    assert sorted(path.name for path in (paper / "experiments").iterdir()) == ["_.__b_", "own"]
    again = ralb("launch", paper / "experiments/own/grid.yaml", "-c", paper, "--dry-run")
    assert "nothing to do" in again.stdout


def test_a_supplement_overwrites_nothing(own, tmp_path):
    (readme := tmp_path / "README.md").write_text("mine")
    done = ralb("experiments", "extract", "own", "--to", tmp_path, "-c", own)
    assert readme.read_text() == "mine" and "README.md was there already" in done.stderr
