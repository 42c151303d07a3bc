"""How the hypervolume of fronts grew over the budget, on the scale of their comparison."""

from functools import cached_property
from pathlib import Path

import numpy as np

from ...pareto.analysis import Scale
from ...pareto.indicators import hypervolume
from ...query.reader import Catalog
from ...sql import sql_text
from ...statistics.inference.comparison import Comparison
from ...statistics.inference.differences import Floats
from .convergence import Curve

SHARES = np.linspace(2.5, 100, 40)  # per cent of the budget; runs note their front as often
_SLACK = 1e-9


class FrontTraces:
    """Those of a catalog, read when the first is needed."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog

    @cached_property
    def _runs(self) -> dict[str, tuple[float, Floats, Floats]]:
        table = self._catalog.query(sql_text("front_traces", Path(__file__).parent))
        return {
            run_id.as_py(): (ended.as_py(), shares.values.to_numpy(), points.values.to_numpy())
            for run_id, ended, shares, points in zip(*table.columns, strict=True)
        }

    def curves(self, c: Comparison) -> dict[str, Curve]:
        """The mean of each contender, best first. One that has no budget or no trace has none."""
        if c.measure.name != "hypervolume":
            return {}
        curves = {}
        for label in c.ranks:
            samples = [c.samples[instance, label] for instance in c.instances]
            runs = [self._runs.get(run_id) for sample in samples for run_id in sample.run_ids]
            if not (all(runs) and any(len(run[1]) for run in runs if run)):
                continue
            table = [
                self._volumes(run_id, sample.scale, last)
                for sample in samples
                for run_id, last in zip(sample.run_ids, sample.values, strict=True)
                if sample.scale
            ]
            weights = [1 / len(sample.values) for sample in samples for _ in sample.values]
            band = np.quantile(table, (0.25, 0.75), axis=0, weights=weights, method="inverted_cdf")
            curves[label] = Curve(SHARES, np.average(table, axis=0, weights=weights), band)
        return curves

    def _volumes(self, run_id: str, scale: Scale, last: float) -> Floats:
        """At each of `SHARES`. From the run's end on, it is that of the checked front."""
        ended, shares, points = self._runs[run_id]
        scaled = scale.normalised(points.reshape(-1, len(scale.best)))
        counts = np.searchsorted(shares, SHARES + _SLACK, side="right")
        volumes = {count: hypervolume(scaled[:count]) if count else 0.0 for count in set(counts)}
        return np.where(ended <= SHARES, last, [volumes[count] for count in counts])
