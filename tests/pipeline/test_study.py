"""docs/study.md runs as it is printed."""

import re
import shlex
from pathlib import Path

import pytest
from catalogs import values
from command import ralb

from ralb.catalog import Catalog

PAGE = (Path(__file__).parents[2] / "docs" / "study.md").read_text(encoding="utf-8")


def test_a_method_in_a_file_becomes_tables_and_a_supplement(tmp_path, monkeypatch):
    pytest.importorskip("optuna", reason="needs the extra `tune`")
    monkeypatch.chdir(tmp_path)
    printed = {}
    for language, text in re.findall(r"(?s)```(\w+)\n(.*?)```", PAGE):
        if language != "sh":
            Path(text.partition("\n")[0].removeprefix("# ")).write_text(text)
            continue
        for words in map(shlex.split, text.splitlines()):
            done = ralb(*words[1:])
            assert done.exit_code == 0, (words, done.output)
            printed[words[1]] = done.stdout
    assert "- {name: 'mine:solve', params: {threshold: " in printed["tune"]
    assert "On the test instances" in printed["tune"]
    assert r"\textbf" in Path("deviations.tex").read_text()
    assert "As printed in Lee 2024" in Path("results.tex").read_text()
    assert "at 33% of the budget" in printed["compare"]
    assert Path("supplement/experiments/paper/mine.py").read_text() == Path("mine.py").read_text()
    assert list(Path("figures").glob("*.pdf"))
    assert "of 72 runs: all are valid" in printed["verify"]
    assert values(Catalog("supplement"), "SELECT text FROM sources") == [
        Path("mine.py").read_text()
    ]
    table = ["compare", "--control", "mine", "--table", "deviations", "--format", "latex"]
    assert ralb(*table, "-c", "supplement").stdout == Path("deviations.tex").read_text()
    names = values(Catalog("results"), "SELECT DISTINCT experiment FROM experiments ORDER BY 1")
    assert names == ["submitted", "tuning-test"]
