"""Views that Python computes, and only when a statement names them."""

from collections.abc import Callable

import pyarrow as pa

from ..pareto.source import RunSource
from ..sql import sql_text

_PUBLISHED = pa.schema(
    (name, pa.float64() if name in ("value", "cycle_time_limit") else pa.string())
    for name in (
        *("instance", "layout", "robots", "objective", "value", "method", "source", "doubt"),
        "cycle_time_limit",  # not max_cycle_time, which a join with runs would confuse
        "statistic",
    )
)


def _published(catalog: RunSource) -> pa.Table:
    from ...datasets.published import published

    added = catalog.query(sql_text("publications")).to_pylist()
    return pa.Table.from_pylist([*map(vars, published()), *added], _PUBLISHED)


def _records(catalog: RunSource) -> pa.Table:
    from ...datasets.published import records

    names = _PUBLISHED.names[:5]
    return pa.Table.from_pylist(list(map(vars, records())), pa.schema(map(_PUBLISHED.field, names)))


def _indicators(catalog: RunSource) -> pa.Table:
    from ..pareto.view import indicators

    return indicators(catalog)


COMPUTED: dict[str, Callable[[RunSource], pa.Table]] = {
    "published": _published,
    "records": _records,
    "indicators": _indicators,
}
