"""A catalog of some experiments alone, to publish."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pyarrow as pa

from ...datasets.model.errors import InputError
from ..query.reader import Catalog
from ..sql import sql_text
from ..storage.storage import LocalStorage, Location
from ..store import files
from ..store.folder import Folder
from ..store.schema import TABLES
from ..store.writer import FLUSH_BYTES, Writer
from .launches import joined_launch
from .supplement import write_supplement

_PUBLICATIONS = """
    SELECT DISTINCT * EXCLUDE (place) FROM stored.publication_files
    WHERE instance IN (SELECT name FROM instances)
"""
# Only a user's algorithm has a colon in its name.
_WITHOUT_SOURCE = """
    SELECT DISTINCT algorithm
    FROM stored.code ANTI JOIN sources USING (algorithm, algorithm_version)
    WHERE contains(algorithm, ':') ORDER BY 1
"""


@dataclass(frozen=True)
class Extraction:
    """What the new catalog holds, and what it lacks because the old one does."""

    runs: int
    instances: int
    source_files: int
    missing_runs: int
    without_source: list[str]  # users' algorithms
    kept: list[Path]  # files that were there, and stand in the place of the supplement's


def extract(locations: Sequence[Location], names: Sequence[str], target: Location) -> Extraction:
    """Copy each experiment's latest launch to a new place, with all that it refers to.

    A folder also gets the files of a supplement.
    """
    catalog, folder = Catalog(locations, names).snapshot(), Folder(target)
    if any(folder.entries(table) for table in TABLES):
        raise InputError(
            f"{folder.storage.address} already holds a catalog; choose another place, or delete it"
        )
    launches = [joined_launch(catalog, name, "stored.latest") for name in dict.fromkeys(names)]
    # The launches come last, so a copy that was cut short never looks like a finished one.
    statements = {
        "instances": "FROM instances",
        "sources": "FROM sources",
        "publications": _PUBLICATIONS,
        "runs": sql_text("attempts", Path(__file__).parent),
    }
    counts = {
        table: catalog.stream(sql, partial(_copy, folder, table))
        for table, sql in statements.items()
    }
    for launch, cells in launches:
        Writer(target).add_launch(launch, cells)
    asked = catalog.query("SELECT count(DISTINCT run_id) FROM experiments")[0][0].as_py()
    on_disk = isinstance(folder.storage, LocalStorage)
    return Extraction(
        runs=counts["runs"],
        instances=counts["instances"],
        source_files=counts["sources"],
        missing_runs=asked - counts["runs"],
        without_source=catalog.query(_WITHOUT_SOURCE)[0].to_pylist(),
        kept=write_supplement(Path(folder.storage.address)) if on_disk else [],
    )


def _copy(folder: Folder, table: str, batches: pa.RecordBatchReader) -> int:
    for entry in folder.entries(table):  # a compaction has made the query start again
        folder.storage.delete(entry)
    count = 0
    for rows in _parts(batches):
        data = files.encode(table, [files.widened(rows, TABLES[table])])
        files.store(folder.storage, table, data)
        count += len(rows)
    return count


def _parts(batches: pa.RecordBatchReader) -> Iterator[pa.Table]:
    waiting, size = [], 0
    for batch in batches:
        waiting.append(batch)
        size += batch.nbytes
        if size >= FLUSH_BYTES:
            yield pa.Table.from_batches(waiting)
            waiting, size = [], 0
    if waiting:
        yield pa.Table.from_batches(waiting)
