"""The result of a comparison. Its verdict, tables and figures are all read from this object.

Deviations and differences are in per cent, unless `Comparison.relative` is false.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ....datasets.model.objectives import Measure
from ...output.wording import title_of
from .samples import Sample


class Outcome(NamedTuple):
    """One contender on one instance. Each deviation is of the mean, and above zero if worse."""

    instance: str
    label: str
    runs: int  # with a value
    failed: int  # or missing
    best: float | None
    mean: float | None
    std: float | None
    seconds: float | None
    best_known: float | None
    deviation: float | None
    published: float | None
    published_deviation: float | None
    bound: float | None
    bound_deviation: float | None


class Standing(NamedTuple):
    """One contender over the instances that count."""

    label: str
    rank: float
    firsts: int  # instances on which no other has a better mean
    deviation: float | None  # from the best known values
    deviation_low: float | None
    deviation_high: float | None
    seconds: float | None
    runs: int
    failed: int
    overruns: int = 0  # runs that went on well past their budget


class SizeDeviation(NamedTuple):
    """A contender's mean deviation from the best known values, over the instances of one size."""

    tasks: int | None  # None for all sizes
    label: str
    instances: int
    best: float | None  # of its best run on each
    mean: float | None  # of the mean of its runs


class AgainstPublished(NamedTuple):
    """A contender's best run on each instance, beside the best published value."""

    label: str
    better: int
    equal: int
    worse: int
    deviation: float | None


class Printed(NamedTuple):
    """A value from a paper's table: the `best` or the `mean` of its method's runs."""

    instance: str
    source: str
    method: str
    statistic: str
    value: float


class Pair(NamedTuple):
    """Two contenders, seen from the first: the control, or else the one that ranks no worse."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    difference: float  # the mean advantage of the first
    effect: float  # rank-biserial correlation
    statistic: float
    p_value: float
    p_holm: float
    winner: str | None  # where the difference is significant


class Friedman(NamedTuple):
    """Both are None with one instance, one contender, or nothing but ties."""

    statistic: float | None = None
    p_value: float | None = None


class Dropped(NamedTuple):
    """Something that was left out: `kind` is `runs`, `instance` or `contender`."""

    kind: str
    instance: str | None
    label: str | None
    runs: int
    reason: str


@dataclass(frozen=True)
class Comparison:
    """Contenders that differ in the factors `by`, under `conditions` that they all share.

    `standings` ranks them, `friedman` and `pairs` hold the tests, and `cells` has each one's
    outcome on each instance. `published` sets them against the literature, `dropped` says what
    was left out, and `verdict` is the finding in sentences. `by_size` has the deviations for each
    number of tasks, and `budgets` each contender's budget. With a `control`, `pairs` has only
    the pairs that it is in. `beside` has the values of the sources that were asked for.
    """

    title: str
    by: tuple[str, ...]
    conditions: Mapping[str, str]
    measure: Measure
    relative: bool
    alpha: float
    instances: tuple[str, ...]  # those that count
    standings: tuple[Standing, ...]  # best first
    friedman: Friedman
    pairs: tuple[Pair, ...]
    published: tuple[AgainstPublished, ...]
    dropped: tuple[Dropped, ...]
    notes: tuple[str, ...]
    cells: tuple[Outcome, ...] = field(repr=False)  # also of what was left out
    samples: Mapping[tuple[str, str], Sample] = field(repr=False)  # by instance and label
    # By label, what its mean deviation is the mean of: instances, or the runs on a single one.
    deviations: Mapping[str, tuple[float, ...]] = field(repr=False)
    verdict: tuple[str, ...] = ()  # the findings in plain sentences, the main one first
    control: str | None = None
    by_size: tuple[SizeDeviation, ...] = field(default=(), repr=False)
    budgets: Mapping[str, str] = field(default_factory=dict)  # by label, where they are known
    beside: tuple[Printed, ...] = field(default=(), repr=False)

    def stable(self, title: str) -> str:
        """The title of one of its tables or figures, without what depends on the contenders."""
        return title.replace(self.title, title_of(self.measure, self.conditions))

    @property
    def ranks(self) -> dict[str, float]:
        """Each contender's mean rank, best first."""
        return {standing.label: standing.rank for standing in self.standings}

    @property
    def test(self) -> str | None:
        """How pairs are tested: `signed_rank` over instances, or `rank_sum` over seeds."""
        if not self.pairs:
            return None
        return "rank_sum" if len(self.instances) == 1 else "signed_rank"

    def to_dict(self) -> dict[str, Any]:
        """The object that `compare --format json` prints."""
        return {
            "title": self.title,
            "by": list(self.by),
            "conditions": dict(self.conditions),
            "measure": self.measure.name,
            "maximize": self.measure.maximize,
            "relative": self.relative,
            "alpha": self.alpha,
            "verdict": " ".join(self.verdict),
            "notes": list(self.notes),
            "ranks": self.ranks,
            "friedman": self.friedman._asdict(),
            "test": self.test,
            "control": self.control,
            "budgets": dict(self.budgets),
            "pairs": [pair._asdict() for pair in self.pairs],
            "dropped": [dropped._asdict() for dropped in self.dropped],
            "summary": [standing._asdict() for standing in self.standings],
            "deviations": [row._asdict() for row in self.by_size],
            "published": [record._asdict() for record in self.published],
            "instances": [cell._asdict() for cell in self.cells],
            "beside": [printed._asdict() for printed in self.beside],
        }
