"""Stored lines as points, over measures of any name."""

import re
from collections.abc import Sequence

import numpy as np

from ...datasets.model.objectives import AMOUNT_KINDS, is_function, measure_named
from ..store.schema import MEASURE_COLUMNS
from .indicators import Points
from .source import RunSource

_NAMED = "list_filter(named_measures, lambda measure: measure.name = ?)[1].value"


def parse_measure(word: str) -> str:
    """A measure's name as a user may type it. Amounts and functions keep their spelling."""
    kind, colon, amount = word.partition(":")
    if (prefix := kind.strip().casefold() + colon) in AMOUNT_KINDS:
        return measure_named(prefix + " ".join(amount.split())).name
    if is_function(word.strip()):
        return word.strip()
    return measure_named(re.sub(r"[- ]", "_", word.strip().casefold())).name


def points_of(catalog: RunSource, measures: Sequence[str], singles: bool) -> dict[str, Points]:
    """Each front run's lines, and with `singles` every run's. NaN stands for no value."""
    columns = ", ".join(f"{MEASURE_COLUMNS.get(name, _NAMED)}::DOUBLE" for name in measures)
    view = "stored.lines" if singles else "stored.points"
    table = catalog.query(
        f"SELECT run_id, point, {columns} FROM {view} ORDER BY run_id, point",
        [name for name in measures if name not in MEASURE_COLUMNS],
    )
    values = np.column_stack([column.to_numpy() for column in table.columns[2:]])
    starts = np.flatnonzero(table["point"].to_numpy() == 0)
    ids = table["run_id"].take(starts).to_pylist()
    return dict(zip(ids, np.split(values, starts)[1:], strict=True))
