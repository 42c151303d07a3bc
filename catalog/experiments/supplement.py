"""The files by which a referee reads an extracted catalog without ralb-pipe."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ...datasets.text.files import write_file
from ...datasets.text.python_source import source_bytes
from ..output.escaping import markdown_text
from ..output.export import export
from ..output.tables import Table
from ..query.reader import Catalog
from ..sql import sql_text

_HERE = Path(__file__).parent
_TABLES = {
    "runs.csv": "SELECT * EXCLUDE (traceback) FROM runs ORDER BY instance, label, seed, run_id",
    "measures.csv": "FROM measures ORDER BY ALL",
    "counters.csv": "FROM counters ORDER BY ALL",
    "stations.csv": "FROM stations ORDER BY run_id, point, station, side",
}
_GRIDS = "SELECT experiment, grid FROM launches ORDER BY 1"
_SOURCES = """
    SELECT DISTINCT algorithm_version, path, text, data
    FROM sources JOIN stored.code USING (algorithm, algorithm_version)
    WHERE experiment = ? ORDER BY ALL
"""


def write_supplement(folder: Path) -> list[Path]:
    """Add them to a catalog's folder. Files that are already there are kept, and returned."""
    catalog, kept = Catalog(folder).snapshot(), []

    def is_free(path: Path) -> bool:
        if taken := os.path.lexists(path):
            kept.append(path)
        return not taken

    for name, sql in _TABLES.items():
        if is_free(folder / name):
            export(catalog.query(sql), "csv", folder / name)
    for path, data in [*_experiment_files(catalog), (Path("README.md"), _readme(catalog).encode())]:
        if is_free(folder / path):
            write_file(folder / path, data)
    return kept


def _experiment_files(catalog: Catalog) -> Iterator[tuple[Path, bytes]]:
    """Each grid with its sources beside it, where a launch looks for them."""
    folders: Counter[str] = Counter()
    for experiment, grid in Table.from_arrow(catalog.query(_GRIDS)).rows:
        name = _plain(experiment)
        folders[name.casefold()] += 1
        number = folders[name.casefold()]
        folder = Path("experiments", name if number == 1 else f"{name} ({number})")
        yield folder / "grid.yaml", grid.encode()
        sources = [(*row.values(),) for row in catalog.query(_SOURCES, [experiment]).to_pylist()]
        clashing = len({row[1:] for row in sources}) > len({row[1] for row in sources})
        places = {
            Path(*map(_plain, [version] * clashing + path.split("/"))): (
                data if text is None else source_bytes(text)
            )
            for version, path, text, data in sources
        }
        yield from ((folder / place, data) for place, data in places.items())


def _plain(name: str) -> str:
    """A name from a catalog as one safe part of a path."""
    return re.sub(r"[^\w.+$-]|^\.|\.$", "_", name)[:60] or "_"


def _readme(catalog: Catalog) -> str:
    def table(sql: str) -> str:
        return Table.from_arrow(catalog.query(sql)).render("markdown").rstrip()

    names = catalog.query(_GRIDS)[0].to_pylist()
    return (
        (_HERE / "supplement.md")
        .read_text(encoding="utf-8")
        .format(
            title=markdown_text(", ".join(names)),
            experiments=table(sql_text("status")),
            methods=table(sql_text("methods", _HERE)),
            machines=table(
                'SELECT cpu, version AS "ralb-pipe", versions AS libraries, count(*) AS runs '
                "FROM runs GROUP BY ALL ORDER BY ALL"
            ),
        )
    )
