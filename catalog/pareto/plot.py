"""Pictures of fronts. A front of more than two measures gets a panel for each pair."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from ...datasets.model.objectives import measure_named
from ..output import figures
from .analysis import FrontAnalysis
from .attainment import heights, surfaces

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_MARKS = 1500  # per algorithm and panel; more would not show, and would swell an SVG
MOST_PANELS = 120


def draw_fronts(
    *analyses: FrontAnalysis, attainment: bool = False, titles: Mapping[str, str] | None = None
) -> "Figure":
    """Every run's points by algorithm, with the joint front and its knee, for each problem.

    With `attainment`, each algorithm's attainment surfaces take the place of all those. `titles`
    name the axes of some measures, as with a unit.
    """
    panels = [(one, pair) for one in analyses for pair in _pairs(one)]
    labels = sorted({run.label for one in analyses for run in one.runs})
    columns = 1 if len(panels) == 1 else 2 if len(panels) in (2, 4) else 3
    rows = -(-len(panels) // columns)
    width, height = {1: (7.0, 4.2), 2: (10.0, 3.8), 3: (10.0, 3.0)}[columns]
    with figures.figure(width, rows * height + 0.5) as figure:
        handles: dict[str, Artist] = {}
        marks: dict[str, Artist] = {}
        for place, (analysis, pair) in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place)
            if attainment:
                handles |= _draw_attainment(axes, analysis, pair, labels)
                marks |= _attainment_key()
            else:
                handles |= _draw_runs(axes, analysis, pair, labels)
                marks |= _draw_joint(axes, analysis, pair)
            _name_axes(axes, analysis, pair, titles or {})
            if len(analyses) > 1:
                name, _, rest = analysis.title.partition(", ")
                longest = 120 // columns
                axes.set_title("\n".join(figures.label(part, longest) for part in (name, rest)))
        if len(analyses) == 1:
            title = figures.label(analyses[0].title, 85)
            figure.suptitle(title, x=0.01, ha="left", fontsize=10, fontweight="bold")
        entries = [*((label, handles[label]) for label in labels if label), *marks.items()]
        figures.legend(figure, [mark for _, mark in entries], [text for text, _ in entries])
    return figure


def panel_count(analyses: Sequence[FrontAnalysis]) -> int:
    """How many panels `draw_fronts` would draw."""
    return sum(len(_pairs(analysis)) for analysis in analyses)


def _pairs(analysis: FrontAnalysis) -> list[tuple[int, int]]:
    return list(combinations(range(len(analysis.measures)), 2))


def _draw_runs(
    axes: "Axes", analysis: FrontAnalysis, pair: tuple[int, int], labels: list[str]
) -> dict[str, "Artist"]:
    """Hollow marks of different shapes, so that a point found by several shows them all."""
    fronts = defaultdict(list)
    for run, front in zip(analysis.runs, analysis.fronts, strict=True):
        fronts[run.label].append(front[:, pair])
    handles: dict[str, Artist] = {}
    for label, parts in fronts.items():
        points = np.unique(np.concatenate(parts), axis=0)
        points = points[:: -(-len(points) // _MOST_MARKS)]
        look = figures.series(labels.index(label))
        (handles[label],) = axes.plot(
            *points.T,
            linestyle="none",
            color=look.color,
            marker=look.marker,
            markersize=4.5 if len(points) < 200 else 3,
            markerfacecolor="none" if len(labels) > 1 else look.color,
            markeredgewidth=0.8,
        )
    return handles


def _draw_attainment(
    axes: "Axes", analysis: FrontAnalysis, pair: tuple[int, int], labels: list[str]
) -> dict[str, "Artist"]:
    """A line for what half of an algorithm's runs attain, in a band from any run to every run."""
    signs = np.array([measure_named(analysis.measures[place]).sign for place in pair])
    fronts = defaultdict(list)
    for run, front in zip(analysis.runs, analysis.fronts, strict=True):
        fronts[run.label].append(front[:, pair] * signs)
    found = {label: surfaces(parts) for label, parts in fronts.items()}
    corners = np.concatenate([surface for three in found.values() for surface in three])
    low, high = corners.min(axis=0), corners.max(axis=0)
    margin = 0.05 * np.where(high > low, high - low, np.abs(high) + (high == 0))
    low, high = low - margin, high + margin
    handles: dict[str, Artist] = {}
    for label, three in found.items():
        look = figures.series(labels.index(label))
        x = np.unique(np.concatenate([*(surface[:, 0] for surface in three), high[:1]]))
        best, worst = (heights(one, x, high[1]) * signs[1] for one in (three.best, three.worst))
        axes.fill_between(
            x * signs[0], best, worst, step="post", color=look.color, alpha=0.18, lw=0
        )
        median = three.median
        path = np.array([(median[0, 0], high[1]), *median, (high[0], median[-1, 1])]) * signs
        marks = list(range(1, len(median) + 1, -(-len(median) // 8)))
        style = {**look._asdict(), "markevery": marks, "linewidth": 1.3, "markerfacecolor": "none"}
        (handles[label],) = axes.plot(*path.T, drawstyle="steps-post", **style)
    x_ends, y_ends = np.sort(np.array([low, high]) * signs, axis=0).T
    axes.set(xlim=x_ends, ylim=y_ends)
    return handles


def _attainment_key() -> dict[str, "Artist"]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    return {
        "half of the runs": Line2D([], [], color=figures.MUTED, linewidth=1.3),
        "one run to all runs": Patch(color=figures.MUTED, alpha=0.25, linewidth=0),
    }


def _draw_joint(
    axes: "Axes", analysis: FrontAnalysis, pair: tuple[int, int]
) -> dict[str, "Artist"]:
    points = np.array([point.values for point in analysis.joint])[:, pair]
    marks: dict[str, Artist] = {}
    if len(analysis.measures) == 2:
        name = "true front" if analysis.exact else "joint front" if analysis.runs[1:] else "front"
        (marks[name],) = axes.step(*points.T, where="post", color=figures.MUTED, lw=0.8, zorder=1)
    (marks["knee"],) = axes.plot(
        *points[analysis.knee], "o", markersize=12, markerfacecolor="none", color=figures.INK
    )
    return marks


def _name_axes(
    axes: "Axes", analysis: FrontAnalysis, pair: tuple[int, int], titles: Mapping[str, str]
) -> None:
    from matplotlib.ticker import MaxNLocator

    for axis, place in zip((axes.xaxis, axes.yaxis), pair, strict=True):
        name = analysis.measures[place]
        axis.set_label_text(titles.get(name) or measure_named(name).title)
        whole = name in ("stations", "moves")
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole))
        axis.set_major_formatter("{x:,.10g}")
    axes.grid(True)
