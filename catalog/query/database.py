"""An in-memory DuckDB database over a fixed list of files, which SQL can read but not leave."""

import os
import re
import tempfile
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import duckdb
import pyarrow as pa

from ...datasets.model.errors import InputError
from ..sql import sql_text
from ..storage.errors import CatalogError
from ..store.files import format_of
from ..store.schema import FORMAT, FORMATS, MEASURE_COLUMNS, NESTED, TABLES, added_columns, storable

T = TypeVar("T")
Parameters = Sequence[Any] | Mapping[str, Any] | None

VIEWS = (
    *("runs", "lines", "stations", "traces", "fronts", "measures", "counters", "front_traces"),
    *("experiments", "planned", "launches", "instances", "sources"),
)
_BY_NAME = ", ".join(
    f"struct_pack(name := '{name}', value := {column}::DOUBLE)"
    for name, column in MEASURE_COLUMNS.items()
)
_BATCH_ROWS = 2048
_POLL_SECONDS = 0.1


class Database:
    """The views over `paths` (each table's files), narrowed to `experiments` if any are given."""

    def __init__(self, paths: Mapping[str, Sequence[str]], experiments: Sequence[str]) -> None:
        self._connection = duckdb.connect(
            config={
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "python_enable_replacements": False,
                "temp_directory": _spill_folder(),
            }
        )
        run = self._connection.execute
        run("SET enable_progress_bar = false; SET GLOBAL parquet_metadata_cache = true")
        run("SET GLOBAL TimeZone = 'UTC'; CREATE SCHEMA stored")
        for table in TABLES:
            view = re.sub("(?<=ch)es$|s$", "", table) + "_files"
            run(f"CREATE VIEW stored.{view} AS {self._scan(table, paths[table])}")
        run(f"CREATE TABLE stored.scope AS SELECT unnest({_list(experiments)}) AS experiment")
        in_scope = "run_id IN (SELECT run_id FROM experiments)" if experiments else "true"
        added = {f"added_to_{one}": ", ".join(added_columns(one)) for one in ("runs", "plans")}
        added["nested"] = ", ".join(NESTED)
        run(sql_text("views").format(in_scope=in_scope, measures_by_name=_BY_NAME, **added))
        folders = {os.path.dirname(path) for listed in paths.values() for path in listed}
        run(f"SET allowed_directories = {_list([*folders, *map(_pattern, folders)])}")
        run("SET enable_external_access = false; SET lock_configuration = true")

    def _scan(self, table: str, paths: Sequence[str]) -> str:
        """DuckDB reads a list of files by the first one's schema, so each format has a scan."""
        # A launch supersedes only those of its own catalog, which its folder stands for.
        folder = ", {} AS folder" if table == "launches" else ""
        if not paths:
            self._connection.from_arrow(_no_rows(TABLES[table])).create(f"stored.no_{table}")
            nowhere = folder.format("NULL::VARCHAR")
            return f"SELECT *{nowhere}, 0::BIGINT AS place FROM stored.no_{table}"
        by_format: dict[int, list[str]] = {}
        for path in paths:
            by_format.setdefault(format_of(path), []).append(_pattern(path))
        scans, first = [], 0
        for number, patterns in by_format.items():
            columns = "*" if number == FORMAT else self._widened(table, FORMATS[number][table])
            scans.append(
                f"SELECT {columns}{folder.format('parse_dirpath(filename)')}, "
                f"((file_index::BIGINT + {first}) << 32) + file_row_number AS place "
                f"FROM read_parquet({_list(patterns)}, hive_partitioning = false)"
            )
            first += len(patterns)
        return " UNION ALL ".join(scans)

    def _widened(self, table: str, old: pa.Schema) -> str:
        """Today's columns from an older file's. A cast fills a struct's missing fields by name."""
        schema, present = TABLES[table], set(old.names)
        kinds = self._connection.from_arrow(_no_rows(schema)).types
        columns = []
        for field, kind in zip(schema, kinds, strict=True):
            name = f'"{field.name}"'
            if field.name not in present:
                columns.append(f"NULL::{kind} AS {name}")
            else:
                columns.append(
                    name if old.field(field.name) == field else f"{name}::{kind} AS {name}"
                )
        return ", ".join(columns)

    def announce(self, name: str) -> None:
        """Let `SHOW TABLES` list a view that is computed only when a statement names it."""
        self._connection.execute(f"CREATE VIEW {name} AS SELECT error('name {name} to compute it')")

    def fill(self, name: str, rows: pa.Table) -> None:
        """Give an announced view its rows."""
        self._connection.from_arrow(rows).create(f"stored.computed_{name}")
        self._connection.execute(f"CREATE OR REPLACE VIEW {name} AS FROM stored.computed_{name}")

    def read(self, sql: str, params: Parameters, consume: Callable[[pa.RecordBatchReader], T]) -> T:
        """Run a statement that `check_read_only` has passed, and hand its rows to `consume`."""
        # Closing the cursor rolls back whatever a WITH clause may have done to the tables.
        with self._connection.cursor() as cursor, ThreadPoolExecutor(1) as thread:
            cursor.execute("BEGIN TRANSACTION")
            # A thread that is inside DuckDB may not hear Ctrl-C for as long as the query takes.
            work = thread.submit(
                lambda: consume(cursor.sql(sql, params=params).to_arrow_reader(_BATCH_ROWS))
            )
            try:
                while not work.done():
                    wait([work], _POLL_SECONDS)
            finally:
                while not work.done():
                    cursor.interrupt()
                    wait([work], _POLL_SECONDS)
            return work.result()


def check_read_only(sql: str) -> None:
    """Refuse all but one statement that only reads."""
    try:
        text = sql.encode()
    except UnicodeEncodeError:
        raise InputError("the SQL holds bytes that are not UTF-8 text") from None
    statements = duckdb.extract_statements(sql)
    if len(statements) != 1:
        raise InputError(f"found {len(statements)} SQL statements; give one, such as: FROM runs")
    words = [
        re.split(rb"\W", text[start : start + 16])[0].lower()
        for start, kind in duckdb.tokenize(sql)
        if kind == duckdb.token_type.keyword
    ]
    kind = statements[0].type.name
    # A PIVOT counts as several statements, and a SELECT may hold a COPY in its WITH clause.
    pivot = kind == "MULTI" and words[0] in (b"pivot", b"select", b"from", b"with")
    if b"copy" in words or not (kind == "SELECT" or pivot):
        raise InputError(
            "a query may only read: use SELECT, FROM, WITH, PIVOT, DESCRIBE, SUMMARIZE or SHOW. "
            "To save its result, use --output FILE"
        )


def _no_rows(schema: pa.Schema) -> pa.RecordBatchReader:
    """With a table in its place, Arrow would import pandas, a fifth of a small query's time."""
    return pa.RecordBatchReader.from_batches(schema, [])


def _list(texts: Iterable[str]) -> str:
    """A list literal: a view's definition takes no parameters."""
    quoted = ("'" + text.replace("'", "''") + "'" for text in texts)
    return f"[{', '.join(quoted)}]::VARCHAR[]"


def _pattern(path: str) -> str:
    """The glob that matches just this path. DuckDB reads every path as one."""
    pattern = re.sub(r"[\[*?]", r"[\g<0>]", path)
    if storable(path) != path or (pattern != path and "\\" in path and os.sep == "/"):
        raise CatalogError(
            f"DuckDB cannot read {storable(path)}: its path is not UTF-8, or has both a "
            "backslash and one of [ * ?; rename the folder"
        )
    return pattern


def _spill_folder() -> str:
    """Where a query too large for memory may go on; DuckDB makes and removes it."""
    try:
        return os.path.join(tempfile.gettempdir(), f"ralb-query-{uuid.uuid4().hex}")
    except FileNotFoundError:  # every temporary folder is full or read-only
        return ""
