"""Merging small files into large ones.

A merged file is stored before its sources are deleted, and holds the attempt that counts of every
run in them. So at each moment, whatever is killed, the catalog has all its runs. For a while it
has some twice, and the views see to that.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..storage.errors import CatalogError
from ..storage.storage import Location, StoredFile
from . import files
from .folder import Folder
from .replacement import replace_files, row_groups
from .schema import TABLES

FILE_BYTES = 32 * 2**20  # of the sources of one merged file, which are held in memory together
_ROW_GROUP_BYTES = 32 * 2**20  # unpacked
_SOURCES_KEY = "ralb.sources"


@dataclass(frozen=True)
class Compaction:
    """What `compact` did. It leaves `damaged` files where they are."""

    files_before: int
    files_after: int
    bytes_before: int
    bytes_after: int
    damaged: tuple[str, ...]


def compact(location: Location = "results") -> Compaction:
    """Merge a catalog's small files. Launches, queries and other compactions may run meanwhile.

    Returns:
        `files_before`, `files_after`, `bytes_before`, `bytes_after`, and the `damaged` files,
        which stay where they are.

    Raises:
        CatalogError: The catalog is missing, too new, or cannot be read or written.
    """
    folder = Folder(location)
    folder.check(must_exist=True)
    before = _sizes(folder)
    try:
        for table in TABLES:
            folder.storage.sweep(table)
            if table not in ("plans", "removals", "publications"):  # these keep their own files
                _compact_table(folder, table)
    except OSError as error:
        raise CatalogError(
            f"cannot compact the catalog {folder.storage.address}: {error.strerror or error}. "
            "What it holds is intact."
        ) from None
    after = _sizes(folder)
    damaged = tuple(map(folder.path, folder.damaged))
    return Compaction(len(before), len(after), sum(before), sum(after), damaged)


def _sizes(folder: Folder) -> list[int]:
    return [entry.size for table in TABLES for entry in folder.entries(table)]


def _compact_table(folder: Folder, table: str) -> None:
    """Files that a launch adds meanwhile are left for next time, so that this comes to an end."""
    entries = _without_leftovers(folder, table)
    most = min(FILE_BYTES, folder.storage.largest_file)
    # Small files shrink when they merge, so their successors may fit together in turn.
    while len(groups := list(_groups(entries, most))) < len(entries):
        names = set()
        for group in groups:
            # A file that has gone was taken by another compaction, or by a removal.
            with suppress(FileNotFoundError):
                names.add(_merge(folder, group) if len(group) > 1 else group[0].name)
        entries = [entry for entry in folder.entries(table) if entry.name in names]


def _without_leftovers(folder: Folder, table: str) -> list[StoredFile]:
    """The sound files, once those are deleted that are merged already.

    An interrupted compaction leaves such files, and copying from an older catalog brings them back.
    """
    sources: dict[StoredFile, list[str]] = {}
    by_token: dict[str | None, list[StoredFile]] = defaultdict(list)
    for entry, data in folder.contents(table):
        metadata = files.decode(data).metadata.metadata or {}
        sources[entry] = json.loads(metadata.get(_SOURCES_KEY.encode(), b"[]"))
        by_token[files.token_of(entry.name)].append(entry)
    names = {entry.name for entry in sources}
    for entry, tokens in sources.items():
        leftovers = [one for token in tokens for one in by_token[token] if one.name in names]
        # Its maker may yet withdraw the merged file, so a copy of it takes their place.
        with suppress(FileNotFoundError):
            if leftovers and (content := folder.read(entry)):
                names.add(replace_files(folder, table, [*leftovers, entry], content))
                names -= {one.name for one in (*leftovers, entry)}
    return [entry for entry in folder.entries(table) if entry.name in names]


def _groups(entries: Sequence[StoredFile], most: int) -> Iterator[list[StoredFile]]:
    group: list[StoredFile] = []
    size = 0
    for entry in sorted(entries, key=lambda entry: entry.size > most // 2):
        if group and size + entry.size > most:
            yield group
            group, size = [], 0
        group.append(entry)
        size += entry.size
    if group:
        yield group


def _merge(folder: Folder, group: Sequence[StoredFile]) -> str:
    """Replace some files by one in today's format, and return its name."""
    table = group[0].table
    sources = {entry: data for entry, data in folder.read_each(group) if data}
    contents = list(sources.values())
    tokens = [token for entry in sources if (token := files.token_of(entry.name))]
    kept = _counting_attempts(contents) if table == "runs" else None
    joined = _joined(row_groups(table, contents), kept)
    data = files.encode(table, joined, {_SOURCES_KEY: json.dumps(tokens)})
    return replace_files(folder, table, sources, data)


def _counting_attempts(contents: Sequence[bytes]) -> NDArray[np.bool_]:
    """For each row of these files, whether no other among them supersedes it.

    Other files have no say: two compactions might each drop a row for its copy in the other's.
    """
    keys = pa.concat_tables(
        files.decode(data).read(["run_id", "attempt_order"], use_threads=False) for data in contents
    )
    order = np.argsort(keys["attempt_order"].to_numpy(), kind="stable")
    runs = keys["run_id"].combine_chunks().dictionary_encode().indices.to_numpy()
    kept = np.zeros(len(order), dtype=bool)
    kept[order[np.unique(runs[order], return_index=True)[1]]] = True
    return kept


def _joined(groups: Iterator[pa.Table], kept: NDArray[np.bool_] | None) -> Iterator[pa.Table]:
    """The sources' row groups, joined while they fit. The writer bounds those that it makes."""
    parts: list[pa.Table] = []
    start = size = 0
    for part in groups:
        mask = None if kept is None else kept[start : start + part.num_rows]
        start += part.num_rows
        unpacked = part.nbytes
        if parts and size + unpacked > _ROW_GROUP_BYTES:
            yield pa.concat_tables(parts)
            parts, size = [], 0
        parts.append(part if mask is None or mask.all() else part.filter(mask))
        size += unpacked
    if parts:
        yield pa.concat_tables(parts)
