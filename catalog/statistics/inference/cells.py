"""Each contender on each instance: its seeds aggregated, beside what else is known."""

import math
from collections import defaultdict
from collections.abc import Iterable

from ....datasets.text.wording import natural_key
from ...known_values import decimals
from .comparison import AgainstPublished, Outcome, Printed
from .differences import TOLERANCE, deviation
from .groups import Group
from .samples import PROBLEM_FACTORS, Sample


def cells_of(group: Group) -> dict[tuple[str, str], Outcome]:
    """By instance and label, in order of instance."""
    rows: dict[str, dict[str, Sample]] = defaultdict(dict)
    for (instance, label), sample in group.samples.items():
        rows[instance][label] = sample
    cells = {}
    for instance in sorted(rows, key=natural_key):
        known = _best_known(rows[instance].values(), group.measure.sign)
        for label, sample in rows[instance].items():
            cells[instance, label] = _cell(label, sample, known)
    return cells


def mean_of(values: Iterable[float | None]) -> float | None:
    """The mean of the values that exist."""
    present = [value for value in values if value is not None]
    return math.fsum(present) / len(present) if present else None


def printed_values(group: Group) -> list[Printed]:
    """Those of the sources that are asked for, method by method."""
    if PROBLEM_FACTORS.intersection(group.by):
        return []
    found = {
        Printed(sample.instance, str(known.source), str(known.method), known.statistic, known.value)
        for sample in group.samples.values()
        for known in sample.reference.printed
    }
    return sorted(found, key=lambda one: (*one[1:4], natural_key(one.instance), one.value))


def against_published(
    label: str, values: Iterable[tuple[float | None, float | None]], sign: int
) -> AgainstPublished | None:
    """Of pairs of our value and a paper's. One that rounds to the printed figure equals it."""
    pairs = [(ours, theirs) for ours, theirs in values if ours is not None and theirs is not None]
    if not pairs:
        return None
    digits = max(decimals(theirs) for _, theirs in pairs)
    margins = [sign * (theirs - round(ours, digits)) for ours, theirs in pairs]
    better, worse = sum(m > TOLERANCE for m in margins), sum(m < -TOLERANCE for m in margins)
    mean = mean_of(deviation(ours, theirs, sign) for ours, theirs in pairs)
    return AgainstPublished(label, better, len(pairs) - better - worse, worse, mean)


def _best_known(samples: Iterable[Sample], sign: int) -> float | None:
    found: list[float] = []
    for sample in samples:
        known = sample.reference
        found += sample.values
        found += [value for value in (known.best, known.record) if value is not None]
        # No line beats a proved bound: such a value was rounded or misprinted.
        if known.published is not None and (
            known.bound is None or sign * known.published >= sign * known.bound
        ):
            found.append(known.published)
    return (min if sign > 0 else max)(found, default=None)


def _cell(label: str, sample: Sample, best_known: float | None) -> Outcome:
    values, known, sign = sample.values, sample.reference, sample.measure.sign
    best = mean = std = None
    if values:
        low, high = min(values), max(values)
        best = low if sign > 0 else high
        mean = low if low == high else math.fsum(values) / len(values)
        if len(values) > 1:
            alike = math.isclose(low, high, rel_tol=TOLERANCE)
            std = 0.0 if alike else math.dist(values, [mean] * len(values))
            std /= math.sqrt(len(values) - 1)
    return Outcome(
        instance=sample.instance,
        label=label,
        runs=len(values),
        failed=sum(sample.failures.values()),
        best=best,
        mean=mean,
        std=std,
        seconds=sample.seconds,
        best_known=best_known,
        deviation=deviation(mean, best_known, sign, sample.relative),
        published=known.published,
        published_deviation=deviation(mean, known.published, sign),
        bound=known.bound,
        bound_deviation=deviation(mean, known.bound, sign),
    )
