"""The files that one query sees, of one or more catalogs."""

import errno
import os
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from ..storage.storage import Location, StoredFile
from . import files
from .folder import Folder
from .schema import TABLES

# A launch writes instances, plan, launch and runs in that order. Listing them in the opposite one
# finds all that a listed file refers to. The tables of one stage are listed at once.
_FIRST = ("runs", "launches", "plans")
_STAGES = (*([table] for table in _FIRST), [table for table in TABLES if table not in _FIRST])


class Snapshot(NamedTuple):
    """The local paths of each table's sound files, and the fault of each damaged file."""

    paths: dict[str, list[str]]
    damaged: dict[str, str]

    def is_stale(self) -> bool:
        """Whether a compaction has removed any of the files."""
        try:
            for paths in self.paths.values():
                for path in paths:
                    # Only opening makes NFS ask its server; `stat` may answer from memory.
                    os.close(os.open(path, os.O_RDONLY))
        except OSError as error:
            return error.errno in (errno.ENOENT, errno.ESTALE)
        return False


class Snapshots:
    """Takes snapshots of some catalogs, checking each file only the first time that it is seen."""

    def __init__(self, locations: Sequence[Location]) -> None:
        self._checked: dict[Folder, dict[StoredFile, str]] = {Folder(one): {} for one in locations}
        for folder in self._checked:
            folder.check_present()

    def take(self) -> Snapshot:
        """The catalogs as they are now."""
        while True:
            try:
                return self._take()
            except FileNotFoundError:  # merged into a file that the next listing shows
                continue

    def _take(self) -> Snapshot:
        found: dict[str, dict[str, str]] = {table: {} for table in TABLES}
        damaged = {}
        for folder, entries in self._listings().items():
            checked = self._checked[folder]
            for entry, data in folder.read_each([one for one in entries if one not in checked]):
                if data:
                    checked[entry] = folder.storage.local_path(entry, data)
            for entry in entries:
                if path := checked.get(entry):
                    # The views cope with copies of a file, but are faster without. Of a launch,
                    # they need to know every catalog that holds it.
                    token = None if entry.table == "launches" else files.token_of(entry.name)
                    found[entry.table].setdefault(token or path, path)
                else:
                    damaged[folder.path(entry)] = folder.damaged[entry]
        return Snapshot({table: list(paths.values()) for table, paths in found.items()}, damaged)

    def _listings(self) -> dict[Folder, list[StoredFile]]:
        listings: dict[Folder, list[StoredFile]] = {folder: [] for folder in self._checked}
        for tables in _STAGES:
            for folder, entries in listings.items():
                entries.extend(chain.from_iterable(folder.storage.each(folder.entries, tables)))
        return listings
