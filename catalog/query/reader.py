"""`Catalog`: SQL over stored results."""

import copy
import errno
import json
import logging
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import duckdb
import pyarrow as pa

from ...datasets.model.errors import InputError, unknown
from ...datasets.model.instance import Instance
from ...datasets.text.wording import counted
from ..sql import sql_text
from ..storage.errors import CatalogError
from ..storage.storage import Location
from ..store.snapshot import Snapshot, Snapshots
from .computed_views import COMPUTED
from .database import VIEWS, Database, Parameters, check_read_only

T = TypeVar("T")

WHOLE_RUNS = "stored.whole_runs"  # the view `runs`, with each run's lines and trace
# While it makes the views, DuckDB catches Ctrl-C itself and reports it as an error.
_INTERRUPTED = re.compile("Query interrupted|INTERRUPT Error")
_MOST_STALE_HANDLES = 3


class Catalog:
    """The results in one or more folders or s3:// addresses, read as one.

    `experiment` narrows every view to the runs of one or more experiments, under the names that
    they gave them. Each query sees the catalog as it is then, even while a launch adds to it.

    Raises:
        CatalogError: On use, if a catalog is missing, too new or unreadable.
        InputError: On use, if an experiment is unknown.
    """

    def __init__(
        self,
        location: Location | Sequence[Location] = "results",
        experiment: str | Sequence[str] | None = None,
    ) -> None:
        locations = [location] if isinstance(location, str | os.PathLike) else location
        if not locations:
            raise CatalogError("no catalog was named")
        self._snapshots = Snapshots(locations)
        self._scope = [experiment] if isinstance(experiment, str) else list(experiment or ())
        self._fixed = False
        self._warned: set[str] = set()  # the experiments; snapshots share this
        self._open: tuple[Snapshot, Database, set[str]] | None = None

    def query(self, sql: str, params: Parameters = None) -> pa.Table:
        """The result of one read-only statement. `params` fills its `?` or `$name` marks.

        Raises:
            InputError: The SQL is wrong, writes, or is more than one statement.
        """
        return self.stream(sql, lambda batches: batches.read_all(), params)

    def stream(
        self, sql: str, consume: Callable[[pa.RecordBatchReader], T], params: Parameters = None
    ) -> T:
        """Hand a result to `consume` in batches, for one that may not fit in memory.

        If a compaction takes a file from under the query, `consume` is called again from the start.
        """
        snapshot, stale_handles = None, 0
        while True:
            try:
                check_read_only(sql)
                snapshot = self._current_files()
                return self._database(snapshot, sql).read(sql, params, consume)
            except (duckdb.Error, OSError, RuntimeError, pa.ArrowException) as error:
                if _INTERRUPTED.match(str(error)):
                    raise KeyboardInterrupt from None
                # On NFS, a file that another machine has copied over is stale, though it is there.
                stale_handles += (stale := os.strerror(errno.ESTALE) in str(error))
                reopen = stale and stale_handles <= _MOST_STALE_HANDLES
                if not (reopen or (snapshot and snapshot.is_stale())):
                    raise _explained(error) from None
                self._open = None

    def snapshot(self) -> "Catalog":
        """This catalog as it is now, so that several queries agree though a launch is running."""
        self.query("SELECT 1")
        fixed = copy.copy(self)
        fixed._fixed = True
        return fixed

    @property
    def damaged(self) -> dict[str, str]:
        """The files that are left out, each with its fault."""
        return self._current_files().damaged

    @property
    def file_count(self) -> int:
        """The number of files that a query reads from."""
        return sum(map(len, self._current_files().paths.values()))

    def instance(self, digest: str) -> Instance:
        """The stored instance with this hash.

        Raises:
            CatalogError: None is stored, or it does not match its hash.
        """
        rows = self.query("SELECT data FROM instances WHERE hash = ? ORDER BY name", [digest])
        if not rows.num_rows:
            raise CatalogError(
                f"the catalog lacks the instance with hash {digest}; launching its grid restores it"
            )
        instance = Instance.from_dict(json.loads(rows["data"][0].as_py()))
        if instance.hash != digest:
            raise CatalogError(f"the stored instance {instance.name} does not match its hash")
        return instance

    def run(self, run_id: str) -> dict[str, Any]:
        """The columns of one run, with `stations`, `front` and `trace`. Its id may be cut short.

        Raises:
            InputError: No id starts so, or several do.
        """
        start = run_id.strip().lower()
        rows = self.query(f"FROM {WHOLE_RUNS} WHERE starts_with(run_id, ?) LIMIT 6", [start])
        if not rows.num_rows:
            raise InputError(
                f"no run's id starts with {run_id!r}; list them with: "
                'ralb-pipe query "select run_id, instance, label, value from runs"'
            )
        if rows.num_rows > 1:
            some = ", ".join(sorted(rows["run_id"].to_pylist()))
            raise InputError(f"several runs' ids start with {run_id!r}, such as {some}")
        return rows.to_pylist()[0]

    def _current_files(self) -> Snapshot:
        return self._open[0] if self._fixed and self._open else self._snapshots.take()

    def _database(self, snapshot: Snapshot, sql: str) -> Database:
        """The views over a snapshot, with the computed ones that a statement names."""
        if not self._open or self._open[0] != snapshot:
            self._open = (snapshot, self._connect(snapshot), set())
        _, database, filled = self._open
        for name, compute in COMPUTED.items():
            if name not in filled and re.search(rf"\b{name}\b", sql, re.IGNORECASE):
                fixed = copy.copy(self)
                fixed._fixed = True
                database.fill(name, compute(fixed))
                filled.add(name)
        return database

    def _connect(self, snapshot: Snapshot) -> Database:
        database = Database(snapshot.paths, self._scope)
        for name in COMPUTED:
            database.announce(name)
        if self._scope:
            sql = "SELECT DISTINCT experiment FROM stored.launch_files ORDER BY 1"
            known = database.read(sql, None, lambda rows: rows.read_all()[0].to_pylist())
            for name in self._scope:
                if name not in known:
                    raise unknown("experiment", name, known)
            self._warn_of_left_out(database)
        return database

    def _warn_of_left_out(self, database: Database) -> None:
        def rows(sql: str) -> list[dict[str, Any]]:
            return database.read(sql, None, lambda batches: batches.read_all().to_pylist())

        if rows("FROM stored.standing ANTI JOIN stored.latest USING (experiment, plan) LIMIT 1"):
            for row in rows(sql_text("left_out")):
                if row["experiment"] not in self._warned:
                    self._warned.add(row["experiment"])
                    logging.getLogger("ralb.catalog").warning(left_out_note(**row))


def left_out_note(experiment: str, runs: int) -> str:
    return (
        f"Warning: the experiment {experiment!r} is its latest launch alone, which leaves out "
        f"{counted(runs, 'stored run')} of other launches under that name. If catalogs were copied "
        "together, join their launches: ralb-pipe experiments merge CATALOG --to DIR"
    )


def _explained(error: Exception) -> Exception:
    """DuckDB's complaint as the user's error that it is."""
    message = str(error).strip()
    if isinstance(error, duckdb.PermissionException):
        return InputError("a query may read only the catalog's views, and no other file")
    if isinstance(error, duckdb.CatalogException) and "Table with name" in message:
        views = ", ".join([*VIEWS, *COMPUTED])
        return InputError(f"the query failed. {message.splitlines()[0]} The views are: {views}.")
    # An error that arises while rows are streaming comes through Arrow, with DuckDB's words.
    if isinstance(error, duckdb.Error) or re.match(r"[A-Z][\w ]+ Error: ", message):
        return InputError(f"the query failed. {message}")
    return error
