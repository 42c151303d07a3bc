"""What a comparison is made from, whether it comes from a catalog or from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ....datasets.model.objectives import Measure
from ...known_values import KnownValue
from ...store.schema import VARIANTS

if TYPE_CHECKING:
    from ...pareto.analysis import Scale

# These make different problems: one's best value is no aim for the other.
PROBLEM_FACTORS = frozenset({"layout", "robots", *VARIANTS})


@dataclass(frozen=True, slots=True)
class Reference:
    """What is known about a problem apart from the runs that are being compared."""

    best: float | None = None  # of all runs on it, under any budget
    published: float | None = None  # the best value that is not in doubt
    source: str | None = None  # of the published value
    bound: float | None = None
    record: float | None = None  # of the best line that comes with the package
    printed: tuple[KnownValue, ...] = ()  # of the sources to set beside the runs
    cautions: tuple[str, ...] = ()  # on the values and proofs that are set aside


@dataclass(frozen=True, slots=True)
class Sample:
    """The runs on one instance that differ only in their seed.

    `factors` holds, in words, all else that decides their outcome: objective, layout, algorithm,
    budget and so on. Samples with different factors are never pooled.
    """

    instance: str
    factors: Mapping[str, str]
    measure: Measure
    values: Sequence[float]  # of the runs that have one
    run_ids: Sequence[str] = ()  # in the order of `values`
    seconds: float | None = None  # the mean over those runs
    failures: Mapping[str, int] = field(default_factory=dict)  # the other runs, by status
    reference: Reference = Reference()
    relative: bool = True  # False for a measure that has one scale on all instances
    releases: Sequence[str] = ()  # of ralb-pipe
    cpus: Sequence[str] = ()  # only where the budget is a time, so that they matter
    tasks: int | None = None
    budget: str = ""  # its own; the factor is that of its group
    overruns: int = 0  # runs that went on well past it
    version: str = ""
    cautions: Sequence[str] = ()  # for the notes of its group
    distorted: bool = False  # whether poor runs decide the scale of its indicators
    scale: "Scale | None" = None  # of its indicators
