"""A catalog's launches and plans, for those who change or copy them."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ..query.reader import Catalog
from ..storage.errors import CatalogError
from ..store.folder import Folder
from ..store.schema import Row

_LAUNCHES = """
    SELECT * FROM stored.launched SEMI JOIN {among} USING (experiment, launched_at, plan)
    WHERE experiment = ? ORDER BY launched_at DESC
"""
_CELLS = """
    SELECT plan_files.* EXCLUDE (place) FROM stored.plan_files JOIN {among} USING (plan)
    WHERE experiment = ? ORDER BY launched_at DESC, label, instance, cell, seeds
"""


class LaunchKey(NamedTuple):
    """What tells a launch from all others. The latest of an experiment sorts last."""

    experiment: str
    launched_at: datetime
    plan: str


def keys_of(rows: pa.Table) -> list[LaunchKey]:
    return [LaunchKey(**row) for row in rows.select(LaunchKey._fields).to_pylist()]


def launches_in(folder: Folder) -> set[LaunchKey]:
    parts = folder.columns("launches", list(LaunchKey._fields))
    return {key for rows in parts for key in keys_of(rows)}


def plan_parts(folder: Folder, plans: Collection[str]) -> Iterator[pa.Table]:
    """The rows of some plans: which runs of which algorithm they ask for."""
    wanted = pa.array(plans, pa.string())
    for rows in folder.columns(
        "plans", ["plan", "algorithm", "algorithm_version", "run_ids", "functions"]
    ):
        yield rows.filter(pc.is_in(rows["plan"], wanted))


def joined_launch(catalog: Catalog, name: str, among: str) -> tuple[dict[str, Any], list[Row]]:
    """One launch with all the grids, and its plan, for an experiment's launches in a view.

    A run keeps the names that the latest of them gives it.
    """
    launches = catalog.query(_LAUNCHES.format(among=among), [name]).to_pylist()
    asked = catalog.query(_CELLS.format(among=among), [name]).to_pylist()
    if {launch["plan"] for launch in launches} - {cell["plan"] for cell in asked}:
        raise CatalogError(f"the plan of the experiment {name!r} is missing; launch its grid again")
    cells: list[Row] = []
    seen: set[str] = set()
    for cell in asked:
        seeds = {i: s for i, s in zip(cell["run_ids"], cell["seeds"], strict=True) if i not in seen}
        if seeds:
            cells.append(cell | {"plan": None, "run_ids": [*seeds], "seeds": [*seeds.values()]})
            seen.update(seeds)
    grids = "\n---\n".join(dict.fromkeys(launch["grid"] for launch in launches))
    return {**launches[0], "grid": grids, "runs": len(seen)}, cells


@contextmanager
def changing(folder: Folder) -> Iterator[None]:
    """Explain a failure of the storage in the middle of a change."""
    try:
        yield
    except OSError as error:
        raise CatalogError(
            f"cannot change the catalog {folder.storage.address}: {error.strerror or error}. "
            "No other experiment has lost anything; the same command finishes the job."
        ) from None
