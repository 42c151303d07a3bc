"""The commands of docs/factory.md work as written."""

import re
import shlex
from pathlib import Path

from command import ralb

PAGE = (Path(__file__).parents[1] / "docs" / "factory.md").read_text(encoding="utf-8")


def test_its_commands_give_proved_lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall("```yaml\n# (.*?)\n(.*?)```", PAGE, re.DOTALL):
        Path(name).write_text(text)
    commands = re.findall("^ralb-pipe (.*)", PAGE, re.MULTILINE)
    assert len(commands) == 7
    for command in commands:
        result = ralb(*shlex.split(command, comments=True))
        assert result.exit_code == 0, result.output
        if "plant.yaml" in command:
            assert re.search("Proved optimal|is proved complete", result.stdout)
    made = {path.name for path in tmp_path.iterdir()}
    assert {"line.png", "tasks.png", "line.xlsx"} <= made
