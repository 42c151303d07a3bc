"""Fronts become samples of their indicators."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ....datasets.model.objectives import Measure
from ...pareto.analysis import FrontAnalysis, RunFront, analyse, distorted
from ...pareto.indicators import INDICATORS, Indicators
from ...pareto.normalisation import BASES, Normalisation
from ...pareto.points import points_of
from ...query.reader import Catalog
from ...store.schema import ProblemRow
from ..inference.samples import Reference, Sample

_DECIMALS = 12  # indicators are normalised, so anything finer is rounding


def indicator_samples(
    catalog: Catalog,
    samples: Sequence[Sample],
    by: Sequence[str],
    indicators: Sequence[str],
    normalisation: Normalisation,
) -> Iterator[Sample]:
    """A sample for each of `samples` and each indicator."""
    fixed = {} if normalisation.basis == "runs" else {"normalize": BASES[normalisation.basis]}
    for members, analysis in _analyses(catalog, samples, by, normalisation):
        stretched = analysis is not None and distorted(analysis)
        scale = analysis.scale if analysis else None
        members = [
            replace(s, factors={**s.factors, **fixed}, distorted=stretched, scale=scale)
            for s in members
        ]
        scores = {}
        if analysis:
            ids = (run.run_id for run in analysis.runs)
            scores = dict(zip(ids, analysis.indicators, strict=True))
        for name in indicators:
            yield from _judged(members, scores, INDICATORS[name])


def _analyses(
    catalog: Catalog, samples: Sequence[Sample], by: Sequence[str], normalisation: Normalisation
) -> Iterator[tuple[list[Sample], FrontAnalysis | None]]:
    """The samples that share one scale, with the analysis of their fronts if they have any.

    As for `pareto`, those are all on one problem; layouts or robot rules that are being compared
    share it too, or each would be measured against itself alone.
    """
    scales = defaultdict(list)
    for sample in samples:
        key = (sample.factors.get(name) for name in ProblemRow._fields if name not in by)
        scales[sample.instance, *key].append(sample)
    objectives = {sample.factors["objective"] for sample in samples}
    points = {one: points_of(catalog, one.split(","), False) for one in objectives}
    for members in scales.values():
        objective = members[0].factors["objective"]
        runs = [
            RunFront(run_id, str(number), points[objective][run_id])
            for number, sample in enumerate(members)
            for run_id in sample.run_ids
        ]
        measures, analysis = objective.split(","), None
        if runs:
            analysis = analyse(
                measures, runs, basis=normalisation.on(members[0].instance, measures)
            )
        yield members, analysis


def _judged(
    samples: Sequence[Sample], scores: Mapping[str, Indicators], measure: Measure
) -> Iterator[Sample]:
    values = {
        run_id: round(value, _DECIMALS)
        for run_id, score in scores.items()
        if (value := getattr(score, measure.name)) is not None
    }
    best = (max if measure.maximize else min)(values.values(), default=None)
    for sample in samples:
        ids = [run_id for run_id in sample.run_ids if run_id in values]
        failures = dict(sample.failures)
        if undefined := len(sample.run_ids) - len(ids):
            failures["one_point"] = undefined
        yield replace(
            sample,
            measure=measure,
            values=[values[run_id] for run_id in ids],
            run_ids=ids,
            failures=failures,
            reference=Reference(best=best),
            # The others are zero at best, where a share of the value would mean nothing.
            relative=measure.name == "hypervolume",
        )
