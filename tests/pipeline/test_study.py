"""docs/study.md runs as it is printed."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from catalogs import store_grid, values
from command import ralb

from ralb.catalog import Catalog

ROOT = Path(__file__).parents[2]
PAGE, VARIANT = (ROOT / "docs" / "study.md").read_text(encoding="utf-8").split("## A variant")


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


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_study_of_ones_own_measure_and_program(tmp_path, monkeypatch):
    """The second grid runs in this process, which saves a start of Ray."""
    for name in ("own-measure", "own-program"):
        made = shutil.ignore_patterns("here", "there", "results", "supplement")
        shutil.copytree(ROOT / "examples" / name, tmp_path / name, ignore=made)
    monkeypatch.chdir(tmp_path / "own-measure")
    printed = {}
    for language, text in re.findall(r"(?s)```(\w+)\n(.*?)```", VARIANT):
        if language != "sh":
            name, _, content = text.partition("\n")
            assert Path(name.removeprefix("# ")).read_text() == content
            continue
        build, *commands = map(shlex.split, text.splitlines())
        subprocess.run(build, check=True)
        store_grid("lines.yaml", "there")
        for words in commands:
            done = ralb(*words[1:])
            assert done.exit_code == 0, (words, done.output)
            printed[words[1]] = done.output
    sql = "SELECT label, count(*) FROM runs WHERE status = 'ok' GROUP BY 1 ORDER BY 1"
    assert values(Catalog("supplement"), sql) == [
        ("SA", 6),
        ("ga", 3),
        ("nsga2(population=20)", 3),
        ("pso", 3),
    ]
    assert "cycle time by energy" in printed["compare"] and "accepted" in printed["query"]
    assert "power:peak_power" in printed["verify"]
    report = Path("report.html").read_text()
    assert "Hypervolume over the budget" in report and "Not drawn" not in report
    assert "As printed in Lee 2024" in report
    for file in ("sa", "power.py", "../own-program/sa.c"):
        kept = Path("supplement/experiments/fronts", Path(file).name)
        assert kept.read_bytes() == Path(file).read_bytes()
