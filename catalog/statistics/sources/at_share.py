"""Runs as they stood at a share of their budget, from their traces."""

from collections.abc import Sequence
from pathlib import Path

from ....datasets.model.errors import InputError
from ...output.wording import listed
from ...query.reader import Catalog
from ...sql import sql_text
from ..inference.cells import mean_of
from .rows import Row


def at_share(catalog: Catalog, rows: Sequence[Row], share: float) -> tuple[list[Row], list[str]]:
    """The rows that can be cut short, and notes. A run that had no line yet is `not_found`."""
    fronts = [row for row in rows if row.problem.is_front]
    singles = [row for row in rows if not row.problem.is_front]
    bounded = [row for row in singles if row.budget_seconds or row.budget_evaluations]
    if not bounded:
        raise InputError(
            "--at needs runs that have a budget and a single objective; there are none"
        )
    notes = [
        f"These are the lines that runs had at {100 * share:g}% of their budget. A method that "
        "paces itself by its budget would do better if it were given only that much."
    ]
    if fronts:
        notes.append("Fronts are left out, as only their last lines are stored.")
    if free := {r.label for r in singles if not (r.budget_seconds or r.budget_evaluations)}:
        notes.append(f"Left out for having no budget: runs of {listed(sorted(free))}.")
    table = catalog.query(sql_text("at_share", Path(__file__).parent), {"share": share}).to_pydict()
    values = dict(zip(table["run_id"], table["value"], strict=True))
    seconds = dict(zip(table["run_id"], table["seconds"], strict=True))
    cut = []
    for row in bounded:
        ids = [one for one in row.run_ids if values[one] is not None]
        cut.append(
            row._replace(
                run_ids=ids,
                found=[values[one] for one in ids],
                failures=[*(row.failures or ()), *["not_found"] * (len(row.run_ids) - len(ids))],
                # When a run reached a share of its evaluations is not stored.
                seconds=None if row.budget_evaluations else mean_of(map(seconds.get, ids)),
                overruns=0,
            )
        )
    return cut, notes
