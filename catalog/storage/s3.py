"""A catalog in an S3 bucket."""

import logging
import os
import re
import shutil
import tempfile
import time
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from urllib.parse import parse_qsl

import pyarrow as pa
from pyarrow import fs

from ...datasets.model.errors import unknown
from .errors import CatalogError
from .object_cache import ObjectCache
from .outage import Outage
from .storage import Item, StoredFile, T, is_data_file

# What an address may set after its `?`, and the variables that set it otherwise.
_OPTIONS = {
    "region": ("AWS_REGION", "AWS_DEFAULT_REGION"),
    "endpoint_override": ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"),
    "scheme": (),
}
_LOOKUP_SWITCH = "AWS_EC2_METADATA_DISABLED"
_AT_ONCE = 64  # requests
_REPLY_SECONDS = 30  # the AWS library's own limit is 3
_IN_PARTS = 10 * 2**20  # the size from which Arrow uploads in parts, and it never aborts an upload
_AHEAD_BYTES = 128 * 2**20
_NOT_FOUND = fs.FileType.NotFound

# Arrow tells the kind of an error only in its text.
_BUSY = re.compile(
    r"AWS Error (SERVICE_UNAVAILABLE|SLOW_DOWN|THROTTLING|INTERNAL_FAILURE|REQUEST_TIMEOUT)"
    r"|AWS Error NO_SUCH_UPLOAD"  # a completion was repeated, as its answer got lost
    r"|HTTP status (5(?!01)\d\d|408|429)"
)
_CUT_OFF = re.compile("AWS Error NETWORK_CONNECTION")

_answering: set[str] = set()  # the servers that this process has heard from


class S3Storage:
    """`s3://bucket/folder`. The bucket must exist; keys come from where AWS's tools keep them."""

    largest_file = _IN_PARTS * 3 // 4  # so that a merged file that grows a little is one request

    def __init__(self, address: str) -> None:
        path, _, query = address.partition("://")[2].partition("?")
        self._root = path.strip("/")
        if "@" in self._root.split("/")[0] or ":" in self._root.split("/")[0]:
            raise CatalogError(
                "an s3:// address starts with its bucket and may not hold keys, as grids are "
                "stored in the catalog; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
            )
        if not all(self._root.split("/")):
            raise CatalogError(f"{address} must have the form s3://bucket/folder")
        self.address = f"s3://{self._root}"
        options = _options(query)
        self._server = options.get("endpoint_override", "")
        self.identity = f"{self._server} {self.address}"
        self.outage, self._cache = Outage(self.address), ObjectCache(self.identity)
        # Left alone, the AWS library asks the cloud's metadata address for keys.
        os.environ.setdefault(_LOOKUP_SWITCH, "true")
        try:
            self._system = _client(options)
        except ValueError as error:
            raise CatalogError(f"cannot use {self.address}: {error}") from None

    def list(self, table: str) -> set[StoredFile] | None:
        selector = fs.FileSelector(f"{self._root}/{table}", allow_not_found=True)
        entries = {
            StoredFile(table, item.base_name, item.size, item.mtime_ns)
            for item in self._patiently(lambda: self._system.get_file_info(selector))
            if item.is_file and is_data_file(item.base_name)
        }
        return entries or None

    def read(self, entry: StoredFile) -> bytes:
        if (data := self._cache.get(entry)) is None:
            data = self._patiently(lambda: self._download(entry))
            self._cache.put(entry, data)
        return data

    def _download(self, entry: StoredFile) -> bytes:
        path = f"{self._root}/{entry.table}/{entry.name}"
        try:
            with self._system.open_input_file(path) as file:
                return file.read()
        except OSError as error:
            if not self._may_pass(error) and self._system.get_file_info(path).type == _NOT_FOUND:
                raise FileNotFoundError(path) from None
            raise

    def write(self, table: str, name: str, data: bytes) -> None:
        def upload() -> None:
            try:
                with self._system.open_output_stream(f"{self._root}/{table}/{name}") as stream:
                    stream.write(data)
            except OSError as error:
                if "during UploadPart" in str(error):
                    _warn_of_parts(self.address)
                raise

        self._patiently(upload)

    def delete(self, entry: StoredFile) -> None:
        path = f"{self._root}/{entry.table}/{entry.name}"
        with suppress(FileNotFoundError):
            self._patiently(lambda: self._system.delete_file(path))

    def each(self, work: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        ahead: deque[tuple[Future[T], int]] = deque()  # each with the bytes that it may hold
        with ThreadPoolExecutor(_AT_ONCE) as threads:
            try:
                for item in items:
                    ahead.append((threads.submit(work, item), getattr(item, "size", 0)))
                    while len(ahead) > 2 * _AT_ONCE or sum(n for _, n in ahead) > _AHEAD_BYTES:
                        yield ahead.popleft()[0].result()
                while ahead:
                    yield ahead.popleft()[0].result()
            except BaseException:  # Ctrl-C must not wait for threads that sit out an outage
                before = self.outage.abandoned.is_set()
                self.outage.abandoned.set()
                threads.shutdown(cancel_futures=True)
                if not before:
                    self.outage.abandoned.clear()
                raise

    def _patiently(self, request: Callable[[], T]) -> T:
        """Each request here may be repeated, even if it was only its answer that got lost."""
        since = None
        while True:
            try:
                answer = request()
            except OSError as error:
                if not self._may_pass(error):
                    raise _with_advice(error) from None
                since = since or time.monotonic()
                self.outage.wait(error, since)
                continue
            _answering.add(self._server)
            if since:
                self.outage.end()
            return answer

    def _may_pass(self, error: OSError) -> bool:
        """A server that has never answered is more likely to be misspelt than to be down."""
        said = str(error)
        return bool(_BUSY.search(said) or (self._server in _answering and _CUT_OFF.search(said)))

    def local_path(self, entry: StoredFile, data: bytes) -> str:
        """DuckDB reads S3 only through an extension that it downloads, so it gets a copy."""
        path = self._copies / entry.table / entry.name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
        return str(path)

    def sweep(self, table: str) -> None:
        """An upload that was cut short leaves no object."""

    @cached_property
    def _copies(self) -> Path:
        folder = tempfile.mkdtemp(prefix="ralb-catalog-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder).resolve()


def _client(options: dict[str, str]) -> fs.S3FileSystem:
    """It gets a connection for each of the threads that Arrow may have when it is made."""
    threads = pa.io_thread_count()
    pa.set_io_thread_count(max(threads, _AT_ONCE))
    try:
        return fs.S3FileSystem(
            **options, allow_delayed_open=True, connect_timeout=10, request_timeout=_REPLY_SECONDS
        )
    finally:
        pa.set_io_thread_count(threads)


@cache
def _warn_of_parts(address: str) -> None:
    logging.getLogger("ralb.catalog").warning(
        "An upload to %s broke off. S3 keeps its parts, and bills for them, unless the bucket "
        "has the lifecycle rule AbortIncompleteMultipartUpload.",
        address,
    )


def _with_advice(error: OSError) -> OSError:
    if "HTTP status 301" in str(error):
        return OSError(f"{error} (the bucket is in another region; name it in AWS_REGION)")
    keyless = not os.environ.get("AWS_ACCESS_KEY_ID")
    if "ACCESS_DENIED" in str(error) and keyless and os.getenv(_LOOKUP_SWITCH) == "true":
        return OSError(f"{error} (to use an EC2 instance's role, set {_LOOKUP_SWITCH}=false)")
    return error


def _options(query: str) -> dict[str, str]:
    options = dict(parse_qsl(query, keep_blank_values=True))
    for name in options.keys() - _OPTIONS:
        raise unknown("option of an s3:// address", name, _OPTIONS)
    for name, variables in _OPTIONS.items():
        for value in filter(None, map(os.environ.get, variables)):
            options.setdefault(name, value)
    return options
