"""From a group of samples to its comparison."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from . import cautions, significance
from .cells import against_published, cells_of, mean_of, printed_values
from .comparison import Comparison, Friedman, Outcome, Pair, Standing
from .differences import Floats, advantage, deviation, snap_ties
from .groups import Group, complete_block
from .sizes import deviations_by_size
from .verdict import sentences

Columns = Mapping[str, Sequence[Outcome]]  # by label, its cells on the instances that count


def analyse(
    group: Group, alpha: float, notes: Sequence[str] = (), control: str | None = None
) -> Comparison:
    """Instances are the blocks, and each contender's mean over its seeds is its score there."""
    design, cells, sign = complete_block(group.samples), cells_of(group), group.measure.sign
    relative = next(iter(group.samples.values())).relative
    columns = {label: [cells[name, label] for name in design.instances] for label in design.labels}
    deviations = _deviations(group, columns, relative)
    if control is not None and control not in columns:
        if len(columns) > 1:
            notes = [*notes, f"The control {control} has no results here, so all pairs are tested."]
        control = None
    standings: list[Standing] = []
    pairs: list[Pair] = []
    friedman = None
    if columns:
        means = np.array([[cell.mean for cell in column] for column in columns.values()])
        scores = snap_ties(sign * means.T)
        standings = _standings(columns, scores, deviations, alpha)
        late = cautions.overruns(group)
        standings = [s._replace(overruns=late[s.label]) for s in standings]
        friedman = significance.friedman(scores)
        paired = len(design.instances) > 1
        observed = list(scores.T) if paired else _seed_scores(group, columns)
        by_label = dict(zip(columns, observed, strict=True))
        ranked = {s.label: by_label[s.label] for s in standings}
        pairs = _pairs(ranked, control, paired, relative, alpha)
    place = {standing.label: number for number, standing in enumerate(standings)}
    rows = {name: number for number, name in enumerate(dict.fromkeys(name for name, _ in cells))}
    order = sorted(cells, key=lambda key: (rows[key[0]], place.get(key[1], len(place)), key[1]))
    published = [
        against_published(label, ((c.best, c.published) for c in columns[label]), sign)
        for label in place
    ]
    by_size = deviations_by_size(group, {k: columns[k] for k in place}, _unmeasured(columns))
    comparison = Comparison(
        title=cautions.title(group),
        by=group.by,
        conditions=group.conditions,
        measure=group.measure,
        relative=relative,
        alpha=alpha,
        instances=tuple(design.instances),
        standings=tuple(standings),
        friedman=Friedman(*friedman or ()),
        pairs=tuple(pairs),
        published=tuple(filter(None, published)),
        dropped=tuple(design.dropped),
        notes=(*notes, *cautions.notes(group, columns, _unmeasured(columns))),
        cells=tuple(cells[key] for key in order),
        samples=group.samples,
        deviations=deviations,
        control=control,
        by_size=tuple(by_size),
        beside=tuple(printed_values(group)),
        budgets=cautions.budgets_of(group),
    )
    return replace(comparison, verdict=tuple(sentences(comparison)))


def _deviations(group: Group, columns: Columns, relative: bool) -> dict[str, tuple[float, ...]]:
    """An instance on which one contender has no deviation is left out for all of them."""
    unmeasured = _unmeasured(columns)
    deviations = {}
    for label, column in columns.items():
        found = [cell.deviation for cell in column if cell.instance not in unmeasured]
        if found and len(column) == 1:
            known, values = column[0].best_known, group.samples[column[0].instance, label].values
            found = [deviation(value, known, group.measure.sign, relative) for value in values]
        deviations[label] = tuple(value for value in found if value is not None)
    return deviations


def _unmeasured(columns: Columns) -> set[str]:
    return {c.instance for column in columns.values() for c in column if c.deviation is None}


def _standings(
    columns: Columns, scores: Floats, deviations: Mapping[str, Sequence[float]], alpha: float
) -> list[Standing]:
    ranks = significance.ranks_within(scores).mean(axis=0).tolist()
    firsts = (scores == scores.min(axis=1, keepdims=True)).sum(axis=0).tolist()
    standings = []
    for (label, column), rank, first in zip(columns.items(), ranks, firsts, strict=True):
        low, high = significance.mean_interval(np.array(deviations[label]), alpha) or (None, None)
        standings.append(
            Standing(
                label=label,
                rank=rank,
                firsts=first,
                deviation=mean_of(deviations[label]),
                deviation_low=low,
                deviation_high=high,
                seconds=mean_of(cell.seconds for cell in column),
                runs=sum(cell.runs for cell in column),
                failed=sum(cell.failed for cell in column),
            )
        )
    return sorted(standings, key=lambda standing: (standing.rank, standing.deviation or 0))


def _seed_scores(group: Group, columns: Columns) -> list[Floats]:
    """Each contender's scores on the one instance."""
    values = [group.samples[column[0].instance, label].values for label, column in columns.items()]
    pooled = snap_ties(group.measure.sign * np.concatenate(values, dtype=np.float64))
    return np.split(pooled, np.cumsum([len(sample) for sample in values])[:-1])


def _pairs(
    scores: Mapping[str, Floats], control: str | None, paired: bool, relative: bool, alpha: float
) -> list[Pair]:
    tested = list(combinations(scores, 2))
    if control is not None:
        tested = [(control, label) for label in scores if label != control]
    pairs = []
    for first, second in tested:
        ours, theirs = scores[first], scores[second]
        if paired:
            gains = advantage(ours, theirs, relative)
            test = significance.signed_rank(gains)
            wins, losses, total = (gains > 0).sum(), (gains < 0).sum(), len(gains)
        else:  # every run meets every run of the other
            means = snap_ties(np.array([ours.mean(), theirs.mean()]))
            gains = advantage(means[:1], means[1:], relative)
            test = significance.rank_sum(ours, theirs)
            wins = np.searchsorted(np.sort(ours), theirs).sum()
            losses, total = np.searchsorted(np.sort(theirs), ours).sum(), ours.size * theirs.size
        record = int(wins), int(total - wins - losses), int(losses), float(gains.mean())
        pairs.append(
            Pair(first, second, *record, test.effect, test.statistic, test.p_value, 1.0, None)
        )
    for number, p_holm in enumerate(significance.holm([pair.p_value for pair in pairs])):
        pair = pairs[number]
        ahead = pair.first if pair.effect > 0 else pair.second
        pairs[number] = pair._replace(p_holm=p_holm, winner=ahead if p_holm < alpha else None)
    return pairs
