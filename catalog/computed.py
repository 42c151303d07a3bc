"""Views that Python computes, and only when a statement names them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import pyarrow as pa

if TYPE_CHECKING:
    from .reader import Catalog

_PUBLISHED = pa.schema(
    (name, pa.float64() if name == "value" else pa.string())
    for name in ("instance", "layout", "robots", "objective", "value", "method", "source", "doubt")
)


def _published(catalog: "Catalog") -> pa.Table:
    from ..datasets.published import published

    results = published()
    columns = {name: [getattr(one, name) for one in results] for name in _PUBLISHED.names}
    return pa.table(columns, _PUBLISHED)


def _indicators(catalog: "Catalog") -> pa.Table:
    from .pareto.view import indicators

    return indicators(catalog)


COMPUTED: dict[str, Callable[["Catalog"], pa.Table]] = {
    "published": _published,
    "indicators": _indicators,
}
