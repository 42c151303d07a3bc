"""How far each experiment has come."""

from dataclasses import dataclass

from ..output.tables import Table
from ..sql import sql_text
from .reader import Catalog


@dataclass(frozen=True)
class Status:
    """`unclaimed` counts the stored runs that no experiment asks for any longer."""

    experiments: Table
    failures: Table | None
    unclaimed: int
    files: int
    left_out: dict[str, int]  # by experiment, those of them that a copied launch asks for


def status_of(catalog: Catalog) -> Status:
    """Done, failed and missing runs. Done includes those that ended without a line."""
    catalog = catalog.snapshot()
    counts = catalog.query(sql_text("status"))
    failures = None
    if any(counts["failed"].to_pylist()):
        rows = catalog.query(sql_text("failures"))
        failures = Table.from_arrow(rows, "Failures (the next launch tries them again)")
    unclaimed = catalog.query("SELECT count(*) FROM runs ANTI JOIN experiments USING (run_id)")
    left_out = {}
    if spare := unclaimed[0][0].as_py():
        left_out = dict(zip(*catalog.query(sql_text("left_out")).to_pydict().values(), strict=True))
    return Status(Table.from_arrow(counts), failures, spare, catalog.file_count, left_out)
