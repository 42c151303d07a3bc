"""The demo: a small bundled grid, launched, compared and reported."""

import os
import shlex
import shutil
import sys
from pathlib import Path

from ...catalog import Catalog, statistics
from ...catalog.output.tables import Table
from ...catalog.report import write_report
from ...catalog.statistics.text import verdicts
from ...datasets.text.files import write_file
from ..display.line_text import output_width
from ..launcher.main import launch
from ..launcher.summary import Summary

_HERE = Path(__file__).parent
_GRID = _HERE / "grid.yaml"


def launch_demo(folder: Path) -> Summary:
    """Run the bundled grid into `folder`, and leave a copy of it there for the user to edit."""
    if not (copy := folder / _GRID.name).exists():
        write_file(copy, _GRID.read_bytes())
    return launch(_GRID, catalog=folder / "results")


def present(summary: Summary, folder: Path) -> str:
    """Write the report, and return the best values, their comparison and what to try next."""
    catalog, width = Catalog(summary.catalog, summary.experiment), output_width()
    best = catalog.query((_HERE / "best.sql").read_text(encoding="utf-8"))
    report = write_report(catalog, folder / "report.html")
    parts = [
        Table.from_arrow(best, "The best cycle time that each algorithm found").render(),
        verdicts(statistics.compare(catalog), "table", width),
        f"The report, with figures and the best lines: {report.absolute()}\n",
        _next_steps(folder),
    ]
    return "\n".join(parts)


def _next_steps(folder: Path) -> str:
    results, grid = (shlex.quote(str(folder / name)) for name in ("results", _GRID.name))
    sql = "select label, avg(efficiency) from runs group by label"
    steps = {
        "Draw one line": "solve builtin/muffler --plot line.png",
        "Balance your own, from a spreadsheet": "solve line.xlsx --stations 6",
        "Is a U line better?": f"compare --catalog {results} --by layout --table summary",
        "Ask in SQL": f'query --catalog {results} "{sql}"',
        "Edit the grid, then run what is new": f"launch {grid}",
    }
    rows = (f"  # {why}\n  {_program()} {words}\n" for why, words in steps.items())
    return "Try next:\n" + "".join(rows)


def _program() -> str:
    """The command as the user must type it: after `make demo`, it is not on the path."""
    if shutil.which("ralb-pipe"):
        return "ralb-pipe"
    script = Path(sys.executable).with_name("ralb-pipe")
    if not script.exists():
        return f"{shlex.quote(sys.executable)} -m ralb.pipeline"
    return shlex.quote(min(str(script), os.path.join(".", os.path.relpath(script)), key=len))
