"""Removing an experiment, as if it had never been launched. It takes no lock.

A removal first stores a record of all that it may delete, and deletes that record last. So after
a crash the next call knows what is left to do. The record also keeps launches safe:

- A removal lists files, then reads the launches, and then deletes from the listed files only what
  is in its record and in no launch's plan.
- A launch stores itself, then reads the records, and relies on nothing that they hold.

Whatever the order of the two, one of them sees the other.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...datasets.model.errors import unknown
from ..storage.errors import CatalogError
from ..storage.storage import Location, StoredFile
from ..store import files
from ..store.finished_runs import RunIds
from ..store.folder import Folder
from ..store.replacement import replace_files, row_groups
from ..store.schema import REMOVALS, function_versions
from .launches import LaunchKey, changing, keys_of, launches_in, plan_parts

_VERSION = ["algorithm", "algorithm_version"]
_DECIDING = {
    "launches": list(LaunchKey._fields),
    "runs": ["run_id"],
    "sources": _VERSION,
    "plans": ["plan"],
}


@dataclass(frozen=True)
class _Holdings:
    """What some launches ask for."""

    launches: frozenset[LaunchKey]
    parts: list[pa.Table]  # rows of their plans

    @cached_property
    def runs(self) -> RunIds:
        return RunIds.of(pc.list_flatten(rows["run_ids"]) for rows in self.parts)

    @cached_property
    def plans(self) -> set[str]:
        return {plan for rows in self.parts for plan in rows["plan"].unique().to_pylist()}

    @cached_property
    def versions(self) -> set[tuple[str, str]]:
        columns = {one for rows in self.parts for one in rows["functions"].unique().to_pylist()}
        functions = {version for column in columns for version in function_versions(column)}
        return functions | {version for rows in self.parts for version in _versions(rows)}

    def covers(self, table: str, rows: pa.Table) -> NDArray[np.bool_]:
        """For each row of a table, whether it belongs to these."""
        if table == "runs":
            return self.runs.holds(rows["run_id"].to_pylist())
        if table == "launches":
            found = [key in self.launches for key in keys_of(rows)]
        elif table == "sources":
            found = [version in self.versions for version in _versions(rows)]
        else:
            found = [plan in self.plans for plan in rows["plan"].to_pylist()]
        return np.array(found, dtype=bool)


class Removal:
    """Making one changes nothing. It counts the stored `runs` that would go and the `shared` ones.

    An experiment's runs are those of all its launches, earlier ones included.
    """

    def __init__(self, location: Location, name: str) -> None:
        self._folder = folder = Folder(location)
        folder.check(must_exist=True)
        self._records: list[StoredFile] = []
        parts = []
        for entry, data in folder.contents("removals"):
            rows = pa.concat_tables([REMOVALS.empty_table(), *row_groups("removals", [data])])
            if name in rows["experiment"].unique().to_pylist():
                self._records.append(entry)
                parts.append(rows.drop_columns("experiment"))
        launches = launches_in(folder)
        own = frozenset(key for key in launches if key.experiment == name)
        if not (own or self._records):
            raise unknown("experiment", name, sorted({key.experiment for key in launches}))
        parts += plan_parts(folder, {key.plan for key in own})
        self._name, self._own = name, _Holdings(own, parts)
        self._known = _Holdings(frozenset(), [])
        others = self._others()
        stored = RunIds.of(rows["run_id"] for rows in folder.columns("runs", ["run_id"]))
        alone = self._own.runs.without(others.runs)
        self.runs = len(alone) - len(alone.without(stored))
        self.shared = len(self._own.runs) - len(self._own.runs.without(stored)) - self.runs
        self._own = _Holdings(own, [_without_runs(rows, others.runs) for rows in parts])

    def carry_out(self) -> None:
        """Runs that a launch has asked for since the count are kept."""
        folder, storage = self._folder, self._folder.storage
        nothing = pa.Table.from_pylist([{"experiment": self._name}], REMOVALS)
        record = [
            rows.add_column(0, "experiment", pa.repeat(self._name, len(rows))).cast(REMOVALS)
            for rows in self._own.parts
            if len(rows)
        ]
        data = files.encode("removals", record or [nothing])
        with changing(folder):
            name = files.store(storage, "removals", data)
            for table in _DECIDING:
                self._purge(table)
            for entry in (*self._records, StoredFile("removals", name, len(data), 0)):
                storage.delete(entry)

    def _purge(self, table: str) -> None:
        """A compaction may copy rows before they go, so this ends with a pass that finds none."""
        seen: set[StoredFile] = set()
        changed = True
        while changed:
            fresh = [entry for entry in self._folder.entries(table) if entry not in seen]
            goes, changed = partial(self._goes, table, self._others()), False
            try:
                for entry, data in self._folder.read_each(fresh):
                    changed |= data is not None and _drop_rows(self._folder, entry, data, goes)
                    seen.add(entry)
            except FileNotFoundError:
                changed = True

    def _goes(self, table: str, others: _Holdings, rows: pa.Table) -> NDArray[np.bool_]:
        return self._own.covers(table, rows) & ~others.covers(table, rows)

    def _others(self) -> _Holdings:
        """What all other launches ask for, as of now."""
        folder = self._folder
        launches = frozenset(launches_in(folder) - self._own.launches)
        if launches != self._known.launches:
            parts = list(plan_parts(folder, {key.plan for key in launches}))
            self._known = _Holdings(launches, parts)
        for entry in folder.damaged:
            if entry.table in ("launches", "plans"):
                raise CatalogError(
                    f"the damaged file {folder.path(entry)} may say that another experiment needs "
                    "these runs. Delete it and launch its grid again, and then remove"
                )
        for key in {key.experiment: key for key in sorted(launches)}.values():
            if key.plan not in self._known.plans and len(self._own.runs):
                raise CatalogError(
                    f"the plan of the experiment {key.experiment!r} is missing, so it may need "
                    "these runs. Launch its grid again, or remove it first"
                )
        return self._known


def _drop_rows(
    folder: Folder, entry: StoredFile, data: bytes, goes: Callable[[pa.Table], NDArray[np.bool_]]
) -> bool:
    """Replace a file by one without some rows. Says whether it had any of those."""
    table = entry.table
    gone = goes(files.decode(data).read(_DECIDING[table], use_threads=False))
    if not gone.any():
        return False
    if gone.all():
        folder.storage.delete(entry)
    else:
        kept = (rows.filter(~goes(rows)) for rows in row_groups(table, [data]))
        replace_files(folder, table, [entry], files.encode(table, filter(len, kept)))
    return True


def _versions(rows: pa.Table) -> Iterable[tuple[str, str]]:
    return zip(rows["algorithm"].to_pylist(), rows["algorithm_version"].to_pylist(), strict=True)


def _without_runs(rows: pa.Table, unwanted: RunIds) -> pa.Table:
    """Rows of a plan, with some ids left out of their lists."""
    lists = [ids or [] for ids in rows["run_ids"].to_pylist()]
    kept = [
        [one for one, out in zip(ids, unwanted.holds(ids), strict=True) if not out] for ids in lists
    ]
    column = pa.array(kept, REMOVALS.field("run_ids").type)
    return rows.set_column(rows.column_names.index("run_ids"), "run_ids", column)
