"""Why a launch would make runs: what has changed since the catalog got those of the same label."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...catalog.known_values import is_built_in
from ...catalog.output.wording import listed
from ...catalog.query.reader import Catalog
from ...catalog.sql import sql_text
from ...catalog.storage.errors import MissingCatalog
from ...catalog.store.schema import VARIANTS
from ..experiments.records import cell_columns
from .plan import Plan

Row = Mapping[str, Any]

# Runs that differ in one of these answer another question, and do not replace each other.
_QUESTION = ("label", "instance", "layout", "objective", "robots")
_CHANGES = {
    "the instance's data has changed": ("instance_hash",),
    "the number of stations has changed": ("station_count",),
    "the limit on the cycle time has changed": ("max_cycle_time",),
    "the problem's options have changed": ("settings", *(n for n in VARIANTS if n != "functions")),
    "the source of an objective or constraint has changed": ("functions",),
    "the budget has changed": ("budget_seconds", "budget_evaluations", "budget_clock"),
}


def reasons_for(plan: Plan) -> dict[str, dict[str, int]]:
    """For each label, its missing runs by their reason. Nothing for a catalog without runs."""
    try:
        catalog = Catalog(plan.experiment.catalog).snapshot()
    except MissingCatalog:
        return {}
    if not (stored := catalog.query(sql_text("stored_cells", Path(__file__).parent)).to_pylist()):
        return {}
    cells = list(map(cell_columns, plan.experiment.cells))
    wanted, labels = {cell["cell"] for cell in cells}, {row["label"] for row in stored}
    failed_seeds = {row["cell"]: row["failed_seeds"] or () for row in stored}
    dropped = defaultdict(list)  # by question, the latest first
    for row in stored:
        if row["cell"] not in wanted:
            dropped[tuple(row[name] for name in _QUESTION)].append(row)

    reasons: dict[str, Counter[str]] = defaultdict(Counter)
    for cell, missing in zip(cells, plan.missing, strict=True):
        label, seeds = str(cell["label"]), np.asarray(plan.experiment.seeds)[missing]
        failed = int(np.isin(seeds, failed_seeds.get(cell["cell"], ())).sum())
        if cell["cell"] in failed_seeds:
            reason = "seeds not run yet"
        elif earlier := dropped[tuple(cell[name] for name in _QUESTION)]:
            reason = f"redone, as {listed(_changes(earlier[0], cell))}"
        else:
            reason = "problems not run yet" if label in labels else "a new label"
        reasons[label] += Counter({reason: len(seeds) - failed, "redone after a failure": failed})
    return {label: dict(counts) for label, counts in reasons.items() if counts}


def _changes(old: Row, new: Row) -> Sequence[str]:
    changes = []
    if old["algorithm"] != new["algorithm"]:
        changes.append(f"the label stood for {old['algorithm']}")
    else:
        if old["algorithm_version"] != new["algorithm_version"]:
            what = "version" if is_built_in(new["algorithm"]) else "source"
            changes.append(f"its {what} has changed")
        before, now = json.loads(old["params"]), json.loads(new["params"])
        changes += [
            f"{name} was {json.dumps(before[name])}" if name in before else f"{name} is new"
            for name in sorted(before | now)
            if (name in before, before.get(name)) != (name in now, now.get(name))
        ]
    return changes + [
        text for text, names in _CHANGES.items() if any(old[n] != new[n] for n in names)
    ]
