"""The `datasets` commands."""

import json

import pytest
from command import ralb, refusal
from spreadsheets import table, write

from ralb.datasets import generate, load


@pytest.fixture(autouse=True)
def empty_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RALB_DATA", str(tmp_path / "data"))


def test_list():
    """Bundled and benchmark instances are listed, with how to fetch the latter."""
    rows = json.loads(ralb("datasets", "list", "--format", "json").stdout)
    assert [row["data"] for row in rows].count("not fetched") == 32 == len(rows) - 6
    assert "datasets fetch gao" in ralb("datasets", "list", "gao").stdout


def test_show_figures():
    """The ratios and the simple bound of the worked example."""
    shown = json.loads(ralb("datasets", "show", "builtin/11-4", "--json").stdout)
    assert shown["f_ratio"] == pytest.approx(23 / 55)
    assert (shown["west_ratio"], shown["bounds"]["cycle_time"]) == (2.75, 109)
    assert "cycle time 145" in ralb("datasets", "show", "builtin/11-4", "--stations", 3).stdout


def test_show_says_how_a_table_was_read(tmp_path):
    """Which column became what, and which were ignored."""
    path = write(tmp_path, table("Koodi,Ennen,Kesto,Asema", "{id},{pred},{a},{station}"))
    assert "--columns" in refusal("datasets", "show", path)
    text = ralb("datasets", "show", path, "--columns", "task=Koodi,pred=Ennen,time=Kesto").stdout
    for line in ("Predecessors: 'Ennen'", "manual line): 'Kesto'", "Ignored columns: 'Asema'"):
        assert line in text


def test_fetch_refusals(tmp_path):
    """An unknown collection, and a folder without the files."""
    assert "Did you mean 'gao'" in refusal("datasets", "fetch", "goa", "--from", tmp_path)
    assert "lacks P25_3.txt" in refusal("datasets", "fetch", "gao", "--from", tmp_path)


def test_generate(tmp_path):
    """The file and the printed text hold the instance that the library makes with its defaults."""
    ralb("datasets", "generate", "--tasks", 20, "--seed", 3, "-o", tmp_path / "a.json")
    printed = write(tmp_path, ralb("datasets", "generate", "--tasks", 20, "--seed", 3).stdout)
    assert load(tmp_path / "a.json").hash == load(printed).hash == generate(20, seed=3).hash
    assert "f_ratio is 2" in refusal("datasets", "generate", "--tasks", 20, "--f-ratio", 2)


def test_convert(tmp_path):
    """It says what is lost, and never overwrites its source."""
    path = tmp_path / "line.csv"
    assert "power; price" in ralb("datasets", "convert", "builtin/11-4", path).stderr
    result = ralb("datasets", "convert", path, tmp_path / "line.yaml", "--stations", 5)
    assert "cannot hold" not in result.stderr
    assert load(tmp_path / "line.yaml").stations == 5
    assert "it is the input" in refusal("datasets", "convert", path, path)
    assert "cannot tell a format" in refusal("datasets", "convert", path, tmp_path / "line.doc")
