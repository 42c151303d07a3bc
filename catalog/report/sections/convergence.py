"""How runs improved as they went, in the deviations that their comparison reports."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...query.reader import Catalog
from ...sql import sql_text
from ...statistics.inference.comparison import Comparison, Outcome
from ...statistics.inference.differences import Floats

TARGETS = (0.0, 0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0)  # per cent from the best known value

_POINTS = 80
_EARLIEST = {"seconds": 1e-5, "evaluations": 1.0, "share": 0.01}  # a log axis has no zero
_SLACK = 1e-7


class Curve(NamedTuple):
    x: Floats
    y: Floats
    band: Floats | None = None  # its lower and its upper edge


@dataclass(frozen=True)
class History:
    """The improvements of one contender's runs, run after run.

    Weights give each instance the same say, however many seeds it has.
    """

    run: NDArray[np.intp]  # of each improvement
    clocks: Mapping[str, Floats]  # at each improvement: seconds, evaluations, % of the budget
    deviation: Floats
    ends: Mapping[str, float]  # of the longest run
    weight: Floats  # of each run, among those with a value
    share: Floats  # of each run, among those that were tried

    @property
    def has_budgets(self) -> bool:
        return not np.isnan(self.clocks["share"]).any()

    def convergence(self, clock: str) -> Curve:
        """The mean deviation, from when nine runs in ten have a line; the rest count their first.

        Waiting for all would let one slow start hide most of the curve.
        """
        x = self.clocks[clock]
        opens = np.diff(self.run, prepend=-1) != 0
        steps = np.where(opens, self.deviation, np.diff(self.deviation, prepend=0))
        start = np.quantile(x[opens], 0.9, method="higher")
        moments = np.where(opens, np.minimum(x, start), x)
        curve = _accumulated(moments, steps * self.weight[self.run], start, self.ends[clock])
        return curve._replace(band=self._quartiles(np.searchsorted(curve.x, moments)))

    def _quartiles(self, places: NDArray[np.intp]) -> Floats:
        """Of the runs' deviations at each moment; `places` has each improvement's moment."""
        table = np.full((len(self.weight), _POINTS), np.inf)
        np.minimum.at(table, (self.run, places), self.deviation)
        # The runs that are slow to start count with their first line, as in the mean.
        table = np.minimum.accumulate(table, axis=1)
        shares = (0.25, 0.75)
        return np.quantile(table, shares, axis=0, weights=self.weight, method="inverted_cdf")

    def arrivals(self, target: float) -> tuple[Floats, Floats]:
        """The seconds at which runs first came within the target, and those runs' shares."""
        within = np.flatnonzero(self.deviation <= target + _SLACK)
        runs, first = np.unique(self.run[within], return_index=True)
        return self.clocks["seconds"][within[first]], self.share[runs]

    def attainment(self, target: float) -> Curve:
        """The per cent of runs that have come within the target."""
        seconds, shares = self.arrivals(target)
        start = seconds.min() if len(seconds) else self.clocks["seconds"].min()
        curve = _accumulated(seconds, 100 * shares, start, self.ends["seconds"])
        return Curve(np.append(start, curve.x), np.append(0, curve.y))


class Traces:
    """All traces of a catalog, as flat arrays."""

    def __init__(self, catalog: Catalog) -> None:
        table = catalog.query(sql_text("traces", Path(__file__).parent))
        self._number = {run_id: i for i, run_id in enumerate(table["run_id"].to_pylist())}
        self._lengths = pc.list_value_length(table["found"]).to_numpy().astype(np.intp)
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._values = pc.list_flatten(table["found"]).to_numpy()
        self._ends = {clock: table[clock].to_numpy() for clock in _EARLIEST}
        self._clocks = {
            clock: np.maximum(pc.list_flatten(table[f"at_{clock}"]).to_numpy(), earliest)
            for clock, earliest in _EARLIEST.items()
        }

    def histories(self, c: Comparison) -> dict[str, History]:
        """By contender, best first, on the instances that count."""
        measured = set(c.instances) - {cell.instance for cell in c.cells if cell.best_known == 0}
        cells: dict[str, list[Outcome]] = {label: [] for label in c.ranks}
        for cell in c.cells:
            if cell.instance in measured and cell.label in cells:
                cells[cell.label].append(cell)
        histories = {label: self._history(c, own) for label, own in cells.items()}
        return {label: history for label, history in histories.items() if history}

    def _history(self, c: Comparison, cells: list[Outcome]) -> History | None:
        rows = []
        for cell in cells:
            sample = c.samples[cell.instance, cell.label]
            tried = cell.runs + cell.failed - sample.failures.get("missing", 0)
            facts = cell.best_known, 1 / cell.runs / len(cells), 1 / tried / len(cells)
            rows += [(self._number[i], *facts) for i in sample.run_ids if i in self._number]
        if not rows:
            return None
        numbers, known, weight, share = map(np.array, zip(*rows, strict=True))
        lengths = self._lengths[numbers]
        run = np.repeat(np.arange(len(numbers)), lengths)
        steps = np.arange(len(run)) + (self._starts[numbers] - np.cumsum(lengths) + lengths)[run]
        deviation = 100 * c.measure.sign * (self._values[steps] - known[run]) / np.abs(known[run])
        return History(
            run=run,
            clocks={clock: times[steps] for clock, times in self._clocks.items()},
            deviation=deviation,
            ends={clock: float(ends[numbers].max()) for clock, ends in self._ends.items()},
            weight=weight,
            share=share,
        )


def target_for(histories: Mapping[str, History]) -> float:
    """The tightest target that a third of all runs reach: a tighter one would say little."""
    for target in TARGETS:
        if np.mean([history.arrivals(target)[1].sum() for history in histories.values()]) >= 1 / 3:
            return target
    return TARGETS[-1]


def _accumulated(x: Floats, steps: Floats, start: float, end: float) -> Curve:
    """The sum of the steps up to each of some moments, evenly spaced on a logarithmic axis."""
    end = max(end, start, x.max(initial=0))
    moments = np.clip(np.geomspace(start, end, _POINTS), start, end)
    places = np.searchsorted(moments, x)
    return Curve(moments, np.maximum(np.bincount(places, steps, _POINTS).cumsum(), 0))
