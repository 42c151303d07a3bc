"""docs/layouts.md agrees with the declarations, and its commands give what it says."""

import re
import shlex
from pathlib import Path

import layouts_page
import pytest
from command import ralb

TEXT = layouts_page.PAGE.read_text(encoding="utf-8")


def test_its_tables_are_what_the_declarations_give():
    pytest.importorskip("ortools")
    assert layouts_page.page() == TEXT, f"it is out of date; run: {layouts_page.COMMAND}"


def test_its_commands_prove_the_values_beside_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("door.yaml").write_text(re.search("```yaml\n(.*?)```", TEXT, re.DOTALL)[1])
    commands = re.findall(r"^ralb-pipe (.*)# (\D+) (\d+)$", TEXT, re.MULTILINE)
    assert len(commands) == 4
    for command, measure, value in commands:
        result = ralb(*shlex.split(command))
        assert re.search(rf"(?m)^{measure} +{value}( s)?$", result.stdout.replace(",", "")), (
            result.output
        )
        assert "Proved optimal" in result.stdout
    assert Path("schedule.png").exists()
