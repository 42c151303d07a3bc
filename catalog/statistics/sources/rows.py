"""A catalog's runs, gathered over their seeds."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...query.reader import Catalog
from ...sql import sql_text
from ...store.schema import ProblemRow


class MethodRow(NamedTuple):
    algorithm: str
    algorithm_version: str
    params: str  # JSON


class Request(NamedTuple):
    """How an experiment asks for a row. For a row that none asks for, how it was stored."""

    experiment: str | None
    label: str
    rule: str | None  # the budget as written, where it has a formula


class Row(NamedTuple):
    """A row of samples.sql: one method on one problem under one budget."""

    problem: ProblemRow
    method: MethodRow
    budget_seconds: float | None
    budget_evaluations: int | None
    budget_clock: str | None
    instance: str
    label: str
    run_ids: Sequence[str]  # of the runs that found a line or a front
    found: Sequence[float]  # their values, for a single objective
    failures: Sequence[str] | None  # the status of each other run
    seconds: float | None
    lower_bounds: Sequence[float] | None
    optima: Sequence[float] | None  # the values that runs call optimal
    releases: Sequence[str] | None
    cpus: Sequence[str] | None
    overruns: int
    requests: Sequence[Request]

    @property
    def algorithm(self) -> str:
        return self.method.algorithm

    @property
    def algorithm_version(self) -> str:
        return self.method.algorithm_version


def read_rows(catalog: Catalog) -> list[Row]:
    table = catalog.query(sql_text("samples", Path(__file__).parent))

    def columns(names: Sequence[str]) -> list[list[Any]]:
        return [table[name].to_pylist() for name in names]

    problems, methods = (map(kind, *columns(kind._fields)) for kind in (ProblemRow, MethodRow))
    requests = ([*map(Request._make, its)] for its in table["requests"].to_pylist())
    return list(map(Row, problems, methods, *columns(Row._fields[2:-1]), requests))
