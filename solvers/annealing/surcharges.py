"""A Lagrange multiplier for each measure that has a cap, which keeps a walk near that cap."""

from typing import Any

from ..parts.measures import caps_of
from ..parts.tables import Tables
from .blend import Blend

_LEAST, _FIRST, _MOST = 0.02, 0.3, 100.0  # as weights of a blend
_DEARER, _CHEAPER = 1.06, 0.95  # after a slice that ends over the cap, and after one within it


class Surcharges:
    """They last from round to round."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._caps = tables, caps_of(tables.problem)
        self._weights = dict.fromkeys(self._caps, _FIRST)
        self.on_robots = "investment" in self._caps

    def added_to(self, blend: Blend) -> Blend:
        raised = {name: blend.weights.get(name, 0.0) + own for name, own in self._weights.items()}
        return blend._replace(weights={**blend.weights, **raised})

    def revise(self, workers: Any) -> None:
        for name, weight in self._weights.items():
            weight *= _DEARER if self._spent(name, workers) > self._caps[name] else _CHEAPER
            self._weights[name] = min(max(weight, _LEAST), _MOST)

    def _spent(self, name: str, workers: Any) -> float:
        if name == "moves":
            return float(workers["moved"].sum())
        busy, fees = workers[workers["tasks"] > 0], self._tables.measures.fee
        return float(fees[self._tables.measured.index(name), busy["robot"]] @ busy["machines"])
