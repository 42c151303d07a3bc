"""The fronts of several runs on one problem: their joint front, its knee, and their indicators."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np
from numpy.typing import ArrayLike

from ...datasets.model.objectives import measure_named
from ..store.schema import ProblemRow
from .indicators import REFERENCE, Indicators, Points, hypervolume, indicators_of, knee
from .normalisation import Ranges

_DIGITS = 11  # sums that differ only by their order are one point
_SLACK = 1e-4  # of the scale; solvers work on times that are rounded to whole ticks
_STRETCH = 2.0  # times the joint front's extent, from which a scale is mostly the poor runs' doing


@dataclass(frozen=True, eq=False)
class RunFront:
    """What one run found: `points[point, measure]` in natural units, at least one point."""

    run_id: str
    label: str
    points: ArrayLike
    seed: int = 0
    seconds: float | None = None
    exact: bool = False  # whether it is proved to be the true front


@dataclass(frozen=True)
class JointPoint:
    """A point that no run beats. `run_id` and `point` name one line that reaches it."""

    values: tuple[float, ...]
    found_by: tuple[str, ...]  # labels
    runs: int  # how many runs found it
    run_id: str
    point: int


@dataclass(frozen=True)
class Scale:
    """The normalisation that all runs on a problem share, per measure and in natural units."""

    best: tuple[float, ...]  # becomes 0
    worst: tuple[float, ...]  # becomes 1, unless it equals the best
    reference: tuple[float, ...]  # becomes REFERENCE

    def normalised(self, points: Points) -> Points:
        best = np.array(self.best)
        return REFERENCE * (points - best) / (self.reference - best)


@dataclass(frozen=True, eq=False)
class FrontAnalysis:
    """`fronts` (non-dominated, in natural units) and `indicators` are in the order of `runs`."""

    title: str
    measures: tuple[str, ...]
    runs: tuple[RunFront, ...]
    fronts: tuple[Points, ...]
    indicators: tuple[Indicators, ...]
    joint: tuple[JointPoint, ...]  # best first measure first
    knee: int  # an index into `joint`
    scale: Scale
    # For runs that come from a catalog: what they share, with 0 for any number of stations.
    problem: ProblemRow | None = None
    instance: str = ""
    basis: str = "runs"  # of the scale: one of `normalisation.BASES`

    @property
    def exact(self) -> bool:
        """Whether the joint front is the true front."""
        return sum(run.exact for run in self.runs) > len(self.disproved)

    @property
    def disproved(self) -> list[RunFront]:
        """The runs that call their front the true one, though it lacks a point of the joint one."""
        judged = zip(self.runs, self.indicators, strict=True)
        return [run for run, found in judged if run.exact and found.epsilon > _SLACK]


def analyse(
    measures: Sequence[str], runs: Sequence[RunFront], title: str = "", basis: str | Ranges = "runs"
) -> FrontAnalysis:
    """Compare runs on one problem. Dominated and repeated points within a run do not count.

    The scale spans all `runs`, the joint `front`, or the given ranges.
    """
    signs = np.array([measure_named(name).sign for name in measures], dtype=np.float64)
    given = [_rounded(np.array(run.points, dtype=np.float64, ndmin=2)) * signs for run in runs]
    kept = [_non_dominated(points) for points in given]
    fronts = [points[numbers] for points, numbers in zip(given, kept, strict=True)]
    pooled = np.concatenate(fronts)
    joint = pooled[_non_dominated(pooled)]

    if isinstance(basis, str):
        best, worst = joint.min(axis=0), (joint if basis == "front" else pooled).max(axis=0)
    else:
        best, worst = np.array([basis[name] for name in measures], dtype=np.float64).T * signs
    span = _span(best, worst)
    corners = (best, worst, _rounded(best + REFERENCE * span))
    scaled_joint = (joint - best) / span
    return FrontAnalysis(
        title=title,
        measures=tuple(measures),
        runs=tuple(runs),
        fronts=tuple(front * signs for front in fronts),
        indicators=tuple(indicators_of((front - best) / span, scaled_joint) for front in fronts),
        joint=_credited(joint * signs, runs, [front * signs for front in fronts], kept),
        knee=knee(joint),
        scale=Scale(*(tuple((corner * signs + 0.0).tolist()) for corner in corners)),
        basis=basis if isinstance(basis, str) else "given",
    )


def distorted(analysis: FrontAnalysis) -> bool:
    """Whether points off the joint front stretch the scale a lot, or enough to change the ranking.

    The ranking is that of the labels, by mean hypervolume.
    """
    if analysis.basis != "runs" or len({run.label for run in analysis.runs}) < 2:
        return False
    signs = np.array([measure_named(name).sign for name in analysis.measures])
    joint = np.array([point.values for point in analysis.joint]) * signs
    best, worst, extent = joint.min(axis=0), analysis.scale.worst * signs, np.ptp(joint, axis=0)
    if np.array_equal(worst, joint.max(axis=0)):
        return False
    if np.any((worst - best >= _STRETCH * extent) & (worst > best)):
        return True
    volumes = defaultdict(list)
    for run, front, found in zip(analysis.runs, analysis.fronts, analysis.indicators, strict=True):
        other = hypervolume((front * signs - best) / _span(best, joint.max(axis=0)))
        volumes[run.label].append((found.hypervolume, other))
    now, then = np.array([np.mean(both, axis=0) for both in volumes.values()]).round(9).T
    return bool(np.any((now[:, None] - now) * (then[:, None] - then) < 0))


def _span(best: Points, worst: Points) -> Points:
    return np.where(worst > best, worst - best, np.where(best != 0, np.abs(best), 1.0))


def _rounded(values: Points) -> Points:
    magnitude = np.floor(np.log10(np.abs(values), where=values != 0, out=np.zeros_like(values)))
    digits = np.clip(_DIGITS - 1 - magnitude, -300, 300)
    # Dividing or multiplying by a whole power of ten gives the float nearest the decimal.
    up, down = 10.0 ** np.maximum(digits, 0), 10.0 ** np.maximum(-digits, 0)
    return np.rint(values * up / down) * down / up


def _non_dominated(points: Points) -> list[int]:
    """Which points count, best first measure first."""
    numbers = np.flatnonzero(moocore.is_nondominated(points, keep_weakly=False))
    return numbers[np.lexsort(points[numbers].T[::-1])].tolist()


def _credited(
    joint: Points, runs: Sequence[RunFront], fronts: list[Points], numbers: list[list[int]]
) -> tuple[JointPoint, ...]:
    finders: dict[tuple[float, ...], list[tuple[RunFront, int]]] = defaultdict(list)
    for run, front, kept in zip(runs, fronts, numbers, strict=True):
        for values, number in zip(front.tolist(), kept, strict=True):
            finders[tuple(values)].append((run, number))
    points = []
    for values in map(tuple, joint.tolist()):
        found = finders[values]
        labels = tuple(sorted({run.label for run, _ in found}))
        points.append(JointPoint(values, labels, len(found), found[0][0].run_id, found[0][1]))
    return tuple(points)
