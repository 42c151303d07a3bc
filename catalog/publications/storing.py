"""Adding a paper's table to a catalog, and removing it."""

import re
import time
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import pyarrow as pa

from ...datasets.model.errors import InputError, unknown
from ...datasets.named_sets import named_sets
from ...datasets.published import published
from ...datasets.text.wording import counted
from ..experiments.launches import changing
from ..output.escaping import visible
from ..output.wording import listed
from ..query.reader import Catalog
from ..storage.storage import Location
from ..store import files
from ..store.folder import Folder
from ..store.replacement import replace_files, row_groups
from ..store.schema import PUBLICATIONS, storable

_CELL = ("instance", "layout", "robots", "objective", "cycle_time_limit", "method", "statistic")
_WITHIN_A_LIMIT = ("stations", "workstations")


def add_publication(location: Location, source: str, rows: list[dict[str, Any]]) -> list[str]:
    """Store the rows of `read_printed` under the names of the catalog's instances; give notes."""
    if not source or source != source.strip() or storable(visible(source)) != source:
        raise InputError(f"the source is {source!r}; it must be one line of text")
    if any(result.source == source for result in published()):
        raise InputError(f"the source {source!r} comes with ralb-pipe; choose another name")
    catalog = Catalog(location).snapshot()
    hashes = dict(
        zip(*catalog.query("SELECT name, hash FROM instances").to_pydict().values(), strict=True)
    )
    public = {name: one for its in named_sets().values() for name, one in its.members.items()}
    names = _full_names(dict.fromkeys(row["instance"] for row in rows), hashes, public)
    values: dict[tuple, float] = {}
    for row in rows:
        name = row["instance"] = names[row["instance"]]
        if row["objective"] in _WITHIN_A_LIMIT and row["cycle_time_limit"] is None:
            own = catalog.instance(hashes[name]).max_cycle_time if name in hashes else None
            row["cycle_time_limit"] = own or (public[name].cycle_time if name in public else None)
            if row["cycle_time_limit"] is None:
                raise InputError(
                    f"{name} has no cycle time of its own; add a column max_cycle_time"
                )
        if values.setdefault(tuple(row[key] for key in _CELL), row["value"]) != row["value"]:
            raise InputError(
                f"the table has two values of {row['method']} for {name}. Remove one, or tell them "
                "apart by a column such as layout, statistic or max_cycle_time"
            )
    stamp = {"source": source, "added_at": time.time_ns() // 1000}
    table = pa.Table.from_pylist([row | stamp for row in rows], PUBLICATIONS)
    files.store(Folder(location).storage, "publications", files.encode("publications", [table]))
    if not (strangers := sorted({*names.values()} - hashes.keys())):
        return []
    number = counted(len(strangers), "instance")
    return [f"The catalog has no runs yet on {number} of the table: {listed(strangers)}."]


def remove_publication(location: Location, source: str) -> int:
    """Delete all that was added under this source, and say how many values that was."""
    sql = "SELECT source, count(*) FROM published WHERE statistic IS NOT NULL GROUP BY 1 ORDER BY 1"
    counts = dict(zip(*Catalog(location).query(sql).to_pydict().values(), strict=True))
    if source not in counts:
        raise unknown("added source", source, counts)
    with changing(folder := Folder(location)):
        for entry, data in list(folder.contents("publications")):
            rows = [row for part in row_groups("publications", [data]) for row in part.to_pylist()]
            if not (kept := [row for row in rows if row["source"] != source]):
                folder.storage.delete(entry)
            elif len(kept) < len(rows):  # `extract` puts several sources in one file
                rest = files.encode("publications", [pa.Table.from_pylist(kept, PUBLICATIONS)])
                replace_files(folder, "publications", [entry], rest)
    return counts[source]


def _full_names(
    printed: Iterable[str], stored: Collection[str], public: Collection[str]
) -> dict[str, str]:
    """The instance that each printed name stands for: the catalog's, or else a public set's."""
    in_catalog, in_sets = _by_spelling(stored), _by_spelling(public)
    names = {}
    for name in printed:
        exact = name in stored or name in public
        found = in_catalog[_spelling(name)] or in_sets[_spelling(name)]
        if len(found) > 1 and not exact:
            raise InputError(f"the instance {name!r} could be {listed(found)}; write its full name")
        names[name] = name if exact or not found else found[0]
    return names


def _by_spelling(names: Iterable[str]) -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for name in sorted(names):
        spellings[_spelling(name.rpartition("/")[2])].append(name)
    return spellings


def _spelling(name: str) -> str:
    """`25-9` for `P25_9` too."""
    return re.sub(r"[\W_]+", "-", re.sub(r"^p(?=\d)", "", name.casefold()))
