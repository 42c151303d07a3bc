"""Where a catalog's files lie. A file appears whole or not at all, and never changes."""

import errno
import os
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

T = TypeVar("T")
Item = TypeVar("Item")
Location = str | os.PathLike[str]

_UNFINISHED = ".unfinished"
_ABANDONED_AFTER = 3600  # seconds; a write takes less than one
_STALE_PAUSES = (0.0, 0.1, 0.5, 2.0)  # seconds


class StoredFile(NamedTuple):
    """A file in the folder of a table. Its size and time show if it has been tampered with."""

    table: str
    name: str
    size: int
    modified: int


class Storage(Protocol):
    """A folder, here or on S3. Every method raises `OSError` when the storage fails it."""

    address: str
    largest_file: int  # the bytes up to which it is safe to merge files

    def list(self, table: str) -> set[StoredFile] | None:
        """A table's Parquet files, or None if it has no folder."""

    def read(self, entry: StoredFile) -> bytes:
        """A file's content; `FileNotFoundError` if compaction has removed it since the listing."""

    def write(self, table: str, name: str, data: bytes) -> None:
        """Store a file at one stroke."""

    def delete(self, entry: StoredFile) -> None:
        """Remove a file, unless it is gone already."""

    def local_path(self, entry: StoredFile, data: bytes) -> str:
        """Where DuckDB can read a file that was found to hold `data`."""

    def each(self, work: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        """Like `map`, for work on this storage. Where requests are slow, it works ahead."""

    def sweep(self, table: str) -> None:
        """Remove what killed writers left behind."""


def is_data_file(name: str) -> bool:
    """Names with a leading dot are not: macOS leaves such twins beside files that it copies."""
    return name.endswith(".parquet") and not name.startswith(".")


class LocalStorage:
    """A folder on a local or mounted disk."""

    largest_file = sys.maxsize

    def __init__(self, path: str) -> None:
        self.address = os.path.expanduser(path)
        self._root = Path(os.path.realpath(self.address))

    def list(self, table: str) -> set[StoredFile] | None:
        return _with_fresh_handles(self._list, table)

    def _list(self, table: str) -> set[StoredFile] | None:
        try:
            items = list(os.scandir(self._root / table))
        except (FileNotFoundError, NotADirectoryError):
            return None
        entries = set()
        for item in items:
            with suppress(FileNotFoundError):
                if is_data_file(item.name) and item.is_file():
                    facts = item.stat()
                    entries.add(StoredFile(table, item.name, facts.st_size, facts.st_mtime_ns))
        return entries

    def read(self, entry: StoredFile) -> bytes:
        return _with_fresh_handles(self._read, entry)

    def _read(self, entry: StoredFile) -> bytes:
        with open(self.local_path(entry, b""), "rb", buffering=0) as file:
            return file.readall()

    def write(self, table: str, name: str, data: bytes) -> None:
        folder = self._root / table
        if not folder.is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            _sync_folder(self._root)
        unfinished = folder / f".{uuid.uuid4().hex}{_UNFINISHED}"
        try:
            with open(unfinished, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(unfinished, folder / name)
        except BaseException:
            with suppress(OSError):
                unfinished.unlink()
            raise
        _sync_folder(folder)

    def delete(self, entry: StoredFile) -> None:
        (self._root / entry.table / entry.name).unlink(missing_ok=True)

    def local_path(self, entry: StoredFile, data: bytes) -> str:
        return os.path.join(self._root, entry.table, entry.name)

    def each(self, work: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        return map(work, items)

    def sweep(self, table: str) -> None:
        for path in (self._root / table).glob(f".*{_UNFINISHED}"):
            with suppress(FileNotFoundError):
                if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                    path.unlink()


def _with_fresh_handles(work: Callable[[Item], T], item: Item) -> T:
    """On NFS, what another machine has replaced or removed is stale until it is looked up anew."""
    for pause in _STALE_PAUSES:
        try:
            return work(item)
        except OSError as error:
            if error.errno != errno.ESTALE:
                raise
        time.sleep(pause)
    return work(item)


def _sync_folder(folder: Path) -> None:
    """Make a new name outlast a power cut. Windows and some network disks have no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
