"""The sound files of one catalog, found safely beside writers and compaction."""

import errno
import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress

import pyarrow as pa

from ..storage.errors import CatalogError, DamagedFile, MissingCatalog
from ..storage.locations import open_storage
from ..storage.storage import Location, StoredFile
from . import files
from .schema import TABLES

_log = logging.getLogger("ralb.catalog")


class Folder:
    """A catalog at one location. `damaged` gives the fault of each file that was passed over."""

    def __init__(self, location: Location) -> None:
        self.storage = open_storage(location)
        self.damaged: dict[StoredFile, str] = {}

    def path(self, entry: StoredFile) -> str:
        """A file as the user would name it."""
        return f"{self.storage.address.rstrip('/')}/{entry.table}/{entry.name}"

    def check(self, *, must_exist: bool) -> None:
        """Refuse a catalog in a newer format, and if need be a place that holds none."""
        listings = list(self.storage.each(self._list, TABLES))
        if must_exist and all(listing is None for listing in listings):
            raise self._missing()

    def check_present(self) -> None:
        """Refuse a place that holds no catalog. The runs' long listing is made only if need be."""
        small = list(self.storage.each(self._list, [name for name in TABLES if name != "runs"]))
        if all(listing is None for listing in small) and self._list("runs") is None:
            raise self._missing()

    def entries(self, table: str) -> list[StoredFile]:
        """The files of a table.

        One listing may miss both a merged file and the files that it replaces, if compaction
        overtakes it. A second listing that has lost nothing of the first cannot.
        """
        earlier = self._list(table) or set()
        while not earlier <= (later := self._list(table) or set()):
            earlier = later
        return sorted(later)

    def read(self, entry: StoredFile) -> bytes | None:
        """A file's content, or None if it is damaged; `FileNotFoundError` if it has gone."""
        if entry in self.damaged:
            return None
        try:
            data = self.storage.read(entry)
            files.check_content(entry.table, entry.name, data, self.path(entry))
        except DamagedFile as fault:
            self._pass_over(entry, str(fault))
        except FileNotFoundError:
            raise
        except OSError as error:
            if error.errno != errno.EIO:
                raise _unreadable(self.path(entry), error) from None
            self._pass_over(entry, "the disk cannot read it")
        else:
            return data
        return None

    def read_each(self, entries: Sequence[StoredFile]) -> Iterator[tuple[StoredFile, bytes | None]]:
        """Each file with what `read` gives for it, in order. From a bucket, many come at once."""
        return self.storage.each(lambda entry: (entry, self.read(entry)), entries)

    def contents(self, table: str) -> Iterator[tuple[StoredFile, bytes]]:
        """Each sound file in turn. Beside a compaction, a row may come twice but none is missed."""
        seen: set[StoredFile] = set()
        while True:
            with suppress(FileNotFoundError):  # merged into a file that the next listing shows
                unseen = [entry for entry in self.entries(table) if entry not in seen]
                for entry, data in self.read_each(unseen):
                    seen.add(entry)
                    if data is not None:
                        yield entry, data
                return

    def columns(self, table: str, names: list[str]) -> Iterator[pa.Table]:
        """Some columns of each sound file, a few thousand rows at a time."""
        schema = pa.schema(map(TABLES[table].field, names))
        for _, data in self.contents(table):
            for batch in files.decode(data).iter_batches(16_384, columns=names, use_threads=False):
                yield files.widened(pa.Table.from_batches([batch]), schema)

    def _missing(self) -> MissingCatalog:
        return MissingCatalog(
            f"there is no catalog at {self.storage.address}; name one with --catalog, "
            "or make one with `ralb-pipe launch GRID`"
        )

    def _pass_over(self, entry: StoredFile, fault: str) -> None:
        self.damaged[entry] = fault
        _log.warning(
            "Skipping the damaged file %s: %s. Launching the grid again restores what it held.",
            self.path(entry),
            fault,
        )

    def _list(self, table: str) -> set[StoredFile] | None:
        try:
            entries = self.storage.list(table)
        except OSError as error:
            raise _unreadable(f"the catalog {self.storage.address}", error) from None
        for entry in entries or ():
            files.check_name(entry.name, self.path(entry))
        return entries


def _unreadable(place: str, error: OSError) -> CatalogError:
    return CatalogError(f"cannot read {place}: {error.strerror or error}")
