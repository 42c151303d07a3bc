"""Adding to a catalog. Writers take no lock: each adds whole files under names of its own."""

import hashlib
import json
import secrets
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import islice
from typing import Self

import pyarrow as pa

from ...datasets.model.instance import Instance
from ..storage.storage import Location
from . import files, format_1
from .folder import Folder
from .schema import ADDED_COLUMNS, INSTANCES, LAUNCHES, PLANS, RUNS, SOURCES, Row, storable

FLUSH_SECONDS = 2.0  # the most finished work that a killed launch loses
FLUSH_BYTES = 8 * 2**20  # unpacked; such a file reaches S3 in one request


def pack(rows: Sequence[Row]) -> bytes:
    """Rows of runs as Arrow data. Workers do this, so the one writer has no work per run."""
    return _batch(rows, RUNS).serialize().to_pybytes()


class Writer:
    """Collects runs and stores them every few seconds. Leaving a `with` block stores the rest."""

    def __init__(self, location: Location) -> None:
        self._folder = Folder(location)
        self._folder.check(must_exist=False)
        self._waiting: list[pa.RecordBatch] = []
        self._waiting_bytes = 0
        self._flushed_at = time.monotonic()
        self.flushes = 0  # the files of runs that it has added

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.flush()

    def append(self, packed: bytes) -> None:
        """Take the output of `pack`."""
        batch = pa.ipc.read_record_batch(pa.py_buffer(packed), RUNS)
        if batch.num_rows:
            self._waiting.append(batch)
            self._waiting_bytes += len(packed)

    def flush_if_due(self) -> None:
        """Store the waiting runs if they have waited long enough, or are many."""
        waited = time.monotonic() - self._flushed_at
        if waited >= FLUSH_SECONDS or self._waiting_bytes >= FLUSH_BYTES:
            self.flush()

    def flush(self) -> None:
        """Store the waiting runs as one file. If that fails, they go on waiting."""
        if self._waiting:
            self._store("runs", self._waiting)
            self._waiting, self._waiting_bytes = [], 0
            self._flushed_at = time.monotonic()
            self.flushes += 1

    def add_instances(self, instances: Iterable[Instance]) -> None:
        """Store those that the catalog lacks."""
        known = {
            (row["name"], row["hash"])
            for part in self._folder.columns("instances", ["name", "hash"])
            for row in part.to_pylist()
        }
        given = {(storable(instance.name), instance.hash): instance for instance in instances}
        rows: list[Row] = []
        size = 0
        for key, instance in given.items():
            if key not in known:
                rows.append(_instance_row(instance))
                size += len(str(rows[-1]["data"]))
            if size >= FLUSH_BYTES:
                self._store("instances", [_batch(rows, INSTANCES)])
                rows, size = [], 0
        if rows:
            self._store("instances", [_batch(rows, INSTANCES)])

    def add_launch(self, launch: Row, cells: Iterable[Row]) -> None:
        """Store a launch and its plan: rows of `LAUNCHES` and `PLANS`, without `plan`."""
        digest, batches, remaining = hashlib.sha256(), [], iter(cells)
        while rows := list(islice(remaining, 256)):
            batches.append(_batch(rows, PLANS))
            # A plan that format 1 could hold keeps the digest that it had there.
            digest.update(batches[-1].select(format_1.TABLES["plans"].names).serialize())
            for name in sorted(ADDED_COLUMNS.intersection(PLANS.names)):
                if batches[-1][name].null_count < len(rows):
                    digest.update(json.dumps({name: batches[-1][name].to_pylist()}).encode())
        plan = digest.hexdigest()[:32]
        named = [batch.set_column(0, "plan", pa.repeat(plan, batch.num_rows)) for batch in batches]
        if not self._has_plan(plan):
            self._store("plans", named, plan)
        row = {**launch, "plan": plan, "supersedes": self._standing(launch["experiment"])}
        self._store("launches", [_batch([row], LAUNCHES)])
        # A removal that has not seen this launch may take the plan, but not a copy made after it.
        if self._folder.entries("removals") or not self._has_plan(plan):
            self._store("plans", named, f"{plan}-{secrets.token_hex(6)}")

    def add_sources(self, rows: Iterable[Row]) -> None:
        """Store the rows of `SOURCES` that the catalog lacks, after the launch that they serve."""
        if not (rows := list(rows)):
            return
        if not self._folder.entries("removals"):  # or else those that are there may go
            keys = ["algorithm", "algorithm_version"]
            parts = self._folder.columns("sources", keys)
            known = {tuple(row.values()) for part in parts for row in part.to_pylist()}
            rows = [row for row in rows if tuple(map(row.get, keys)) not in known]
        if rows:
            self._store("sources", [_batch(rows, SOURCES)])

    def _standing(self, experiment: object) -> list[datetime]:
        """When those launches of an experiment were made that no other has superseded."""
        parts = self._folder.columns("launches", ["experiment", "launched_at", "supersedes"])
        rows = [
            row for part in parts for row in part.to_pylist() if row["experiment"] == experiment
        ]
        superseded = {moment for row in rows for moment in row["supersedes"] or ()}
        return sorted({row["launched_at"] for row in rows} - superseded)

    def _has_plan(self, plan: str) -> bool:
        for entry in self._folder.entries("plans"):
            with suppress(FileNotFoundError):
                if (files.token_of(entry.name) or "").startswith(plan) and self._folder.read(entry):
                    return True
        return False

    def _store(self, table: str, batches: list[pa.RecordBatch], token: str | None = None) -> None:
        row_groups = [pa.Table.from_batches(batches).combine_chunks()] if batches else []
        files.store(self._folder.storage, table, files.encode(table, row_groups), token)


def _batch(rows: Sequence[Row], schema: pa.Schema) -> pa.RecordBatch:
    return pa.RecordBatch.from_struct_array(pa.array(rows, pa.struct(schema)))


def _instance_row(instance: Instance) -> Row:
    return {
        "name": storable(instance.name),
        "hash": instance.hash,
        "tasks": len(instance.tasks),
        "robot_types": len(instance.robots),
        "stations": instance.stations,
        "arcs": len(instance.arcs),
        "f_ratio": instance.f_ratio,
        "west_ratio": instance.west_ratio,
        "time_unit": instance.time_unit,
        "data": json.dumps(instance.to_dict(), separators=(",", ":")),
    }
