"""The union of catalogs: of their runs, and of the plans of each experiment."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from ..query.reader import Catalog
from ..storage.errors import CatalogError
from ..storage.storage import Location
from ..store.folder import Folder
from ..store.writer import Writer
from .launches import changing, joined_launch

# Launches come last, so a merge that was cut short shows no experiment without its runs.
_TABLES = ("instances", "sources", "publications", "runs", "plans", "launches")
_DIVIDED = "SELECT experiment, count(*) FROM stored.standing GROUP BY 1 HAVING count(*) > 1"


@dataclass(frozen=True)
class Merger:
    """What the merged catalog holds."""

    runs: int
    experiments: int
    joined: dict[str, int]  # the experiments that had several launches to join, with their number
    damaged: int  # files that were left behind


def merge(locations: Sequence[Location], target: Location) -> Merger:
    """Add all that some catalogs hold to `target`, which may be new or one of them.

    Nothing is deleted or changed, so a second call finishes one that was cut short.
    """
    folder, sources = Folder(target), list(map(Folder, locations))
    for one in (*sources, folder):
        one.check(must_exist=one is not folder)
        if one.entries("removals"):
            raise CatalogError(
                f"the removal of an experiment from {one.storage.address} has not ended; "
                "`ralb-pipe experiments remove` finishes it"
            )
    with changing(folder):
        for table in _TABLES:
            for source in sources:
                _copy_files(source, folder, table)
    catalog = Catalog(target).snapshot()
    joined = dict(zip(*catalog.query(_DIVIDED).to_pydict().values(), strict=True))
    for name in joined:
        launch, cells = joined_launch(catalog, name, "stored.standing")
        # It must be the latest, even if one of the launches came from a clock that is ahead.
        soonest = launch["launched_at"] + timedelta(microseconds=1)
        launch["launched_at"] = max(soonest, datetime.now(UTC).replace(tzinfo=None))
        Writer(target).add_launch(launch, cells)
    return Merger(
        runs=catalog.query("SELECT count(*) FROM runs")[0][0].as_py(),
        experiments=catalog.query("SELECT count(DISTINCT experiment) FROM launches")[0][0].as_py(),
        joined=dict(sorted(joined.items())),
        damaged=sum(len(source.damaged) for source in sources),
    )


def _copy_files(source: Folder, target: Folder, table: str) -> None:
    present = {entry.name: entry for entry in target.entries(table)}
    for entry, data in source.contents(table):
        if (twin := present.get(entry.name)) is None:
            target.storage.write(table, entry.name, data)
        elif target.read(twin) != data:  # the twin is damaged, or one of them was renamed
            target.storage.write(table, f"{secrets.token_hex(6)} {entry.name}", data)
