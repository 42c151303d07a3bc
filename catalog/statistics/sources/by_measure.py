"""Runs judged by any stored measure of their line, in place of their objective."""

from collections import defaultdict
from collections.abc import Sequence

from ....datasets.model.errors import InputError
from ....datasets.model.objectives import Measure
from ...output.wording import listed
from ...query.reader import Catalog
from ...store.schema import ProblemRow
from ..inference.samples import Reference
from .rows import Row


def by_measure(
    catalog: Catalog, rows: Sequence[Row], measure: Measure
) -> tuple[list[Row], list[str]]:
    """The rows of the problems whose lines have the measure, with its values, and notes."""
    table = catalog.query("SELECT run_id, value FROM measures WHERE name = ?", [measure.name])
    values = dict(zip(*table.to_pydict().values(), strict=True))
    singles = [row for row in rows if not row.problem.is_front]
    measured = {row.problem for row in singles if any(one in values for one in row.run_ids)}
    if not measured:
        names = catalog.query(
            "SELECT DISTINCT name FROM measures SEMI JOIN (FROM runs WHERE value IS NOT NULL) "
            "USING (run_id) ORDER BY 1"
        )[0].to_pylist()
        hint = f"Stored are {listed(names, 30)}" if names else "For fronts, use --indicator"
        raise InputError(f"none of these runs has one line with {measure.name}. {hint}")
    notes = []
    if len(singles) < len(rows):
        notes.append(f"Fronts are left out, as each has many values of {measure.name}.")
    if lacking := {row.instance for row in singles if row.problem not in measured}:
        notes.append(f"Left out for having no {measure.name}: runs on {listed(sorted(lacking))}.")
    judged = []
    for row in (row for row in singles if row.problem in measured):
        ids = [one for one in row.run_ids if one in values]
        failures = [*(row.failures or ()), *["not_measured"] * (len(row.run_ids) - len(ids))]
        judged.append(
            row._replace(run_ids=ids, found=[values[one] for one in ids], failures=failures)
        )
    return judged, notes


def best_values(rows: Sequence[Row], measure: Measure) -> dict[ProblemRow, Reference]:
    """Bounds and published values hold for the objective, so only the runs say what is good."""
    found: dict[ProblemRow, list[float]] = defaultdict(list)
    for row in rows:
        if row.problem.objective != measure.name:
            found[row.problem] += row.found
    best = max if measure.maximize else min
    return {problem: Reference(best=best(own, default=None)) for problem, own in found.items()}
