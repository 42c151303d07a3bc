"""Catalogs that are put together, by `experiments merge` or by copying."""

import shutil
from pathlib import Path

import pytest
from catalogs import build_catalog, contents, run_files, values
from command import ralb, refusal

from ralb.catalog import Catalog
from ralb.catalog.experiments.removal import Removal
from ralb.pipeline.experiments.verify import verify

SEEDS = "SELECT seed FROM runs ORDER BY 1"


@pytest.fixture
def halves(tmp_path, results):
    """One experiment with other seeds in each. The first had seed 7 before its grid was edited."""
    first, second = tmp_path / "first", tmp_path / "second"
    build_catalog(first, [results[7]])
    build_catalog(first, results[:3])
    return first, build_catalog(second, results[2:5], missing=[results[5]])


def test_a_copied_catalog_says_what_is_left_out_and_how_to_join_it(halves, tmp_path, caplog):
    first, second = halves
    assert values(Catalog(first, "test"), SEEDS) == [0, 1, 2] and not caplog.text
    shutil.copytree(second, first, dirs_exist_ok=True)
    extraction = "experiments", "extract", "test", "--to", tmp_path / "paper"
    for words in [("compare", "-e", "test"), extraction, ("status",)]:
        caplog.clear()
        said = ralb(*words, "--catalog", first).stderr + caplog.text
        assert said.count("leaves out 2 stored runs") == 1 and "experiments merge" in said
    caplog.clear()
    assert ralb("experiments", "merge", first, "--to", first).exit_code == 0
    assert values(Catalog(first, "test"), SEEDS) == [0, 1, 2, 3, 4] and not caplog.text


def test_a_merge_has_all_runs_and_the_union_of_the_plans(halves, tmp_path):
    """The sources stay as they are, and a second call changes nothing."""
    before, both = list(map(contents, halves)), tmp_path / "both"
    result = ralb("experiments", "merge", *halves, "--to", both)
    assert result.stdout == f"{both} holds 6 runs of 1 experiment.\n"
    assert "'test' joins 2 launches" in result.stderr
    assert values(Catalog(both), SEEDS) == [0, 1, 2, 3, 4, 7]
    assert values(Catalog(both), "SELECT seed FROM planned ORDER BY 1") == [0, 1, 2, 3, 4, 5]
    assert verify(Catalog(both)).passed and list(map(contents, halves)) == before
    merged = contents(both)
    assert not ralb("experiments", "merge", *halves, "--to", both).stderr
    assert contents(both) == merged
    Removal(both, "test").carry_out()
    assert values(Catalog(both), SEEDS) == []


def test_catalogs_of_older_formats_merge(tmp_path):
    old = [Path(__file__).parents[1] / f"format-{number}" for number in (1, 2)]
    assert ralb("experiments", "merge", *old, "--to", tmp_path).exit_code == 0
    for view in ("runs", "measures", "sources"):
        sql = f"FROM {view} ORDER BY ALL"
        assert values(Catalog(tmp_path), sql) == values(Catalog(old), sql)
    assert verify(Catalog(tmp_path)).passed


def test_a_damaged_file_is_left_behind_and_a_missing_catalog_refused(halves, tmp_path):
    both = tmp_path / "both"
    assert "no catalog at" in refusal("experiments", "merge", halves[0], both, "--to", both)
    assert not both.exists()
    run_files(halves[1])[0].write_bytes(b"PAR1")
    result = ralb("experiments", "merge", *halves, "--to", both)
    assert result.exit_code == 1 and "1 damaged file" in result.stderr
    assert (values(Catalog(both), SEEDS), Catalog(both).damaged) == ([0, 1, 2, 7], {})
