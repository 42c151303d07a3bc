"""The walk-through of docs/todays-line.md prints what it shows."""

import re
import shlex
import shutil
from pathlib import Path

from command import ralb

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "todays-line.md").read_text(encoding="utf-8")


def test_from_the_workbook_to_the_page(tmp_path, monkeypatch):
    shutil.copy(ROOT / "examples" / "plant" / "pump.xlsx", tmp_path)
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"(?s)```sh\nralb-pipe (.*?)\n```\n(?:\n```text\n(.*?)```)?", PAGE)
    assert len(steps) == 5
    for command, shown in steps:
        printed = ralb(*shlex.split(command)).stdout
        assert printed and all(row in printed for row in shown.splitlines()), printed
    assert "<h1>With 2 tasks moved" in Path("line.html").read_text(encoding="utf-8")
    assert Path("shop.xlsx").exists() and Path("moves.png").exists()
