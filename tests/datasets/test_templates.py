"""The templates and the document that the docs show."""

import re
from pathlib import Path

from spreadsheets import write

from ralb.datasets import load, sources
from ralb.datasets.model.rules.features import FEATURES
from ralb.solvers import solve

ROOT = Path(__file__).parents[2]
TEMPLATES = ROOT / "examples" / "spreadsheet"


def test_the_templates():
    """The two CSV files are one instance, read with no warning."""
    instance = load("line.csv", folder=TEMPLATES, robot_data="robots.csv")
    assert (instance.robots[-1], instance.counts) == ("Manual", (2, 1, 2))
    assert not sources.warnings(instance)
    assert load(TEMPLATES / "line-design.yaml").design.demand == 90


def test_the_workbook_shows_every_rule():
    """It is the same line with all rules, leaves nothing out, and is solved with no option."""
    instance, plain = load(TEMPLATES / "line.xlsx"), load(TEMPLATES / "line.csv")
    assert (instance.tasks, instance.robots, instance.arcs) == (
        plain.tasks,
        plain.robots,
        plain.arcs,
    )
    assert instance.features == set(FEATURES)
    assert ["applied as rules" in warning for warning in sources.warnings(instance)] == [True]
    assert solve(instance).value == 88


def test_the_documented_format(tmp_path):
    """The example in the docs is a valid instance."""
    text = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/instances.md").read_text("utf-8"), re.S)[1]
    assert load(write(tmp_path, text)).arcs == ((0, 1), (0, 2))
