"""A picture of a simulation: how each station spends its time, and what buffers give."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...catalog.output import figures
from ...catalog.output.line_words import is_manual, rounded, station_name
from ...solvers.simulation.outcome import STATES, Simulation
from .sentences import worker_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH, _CURVE_HEIGHT, _TALLEST = 7.5, 2.4, 30.0  # inches
_MOST_WORDED = 120  # rows
# The hatches tell the states apart in greyscale.
_LOOKS: dict[str, dict[str, Any]] = {
    "working": {"facecolor": "#A9D1EC"},
    "down": {"facecolor": "#EE8F8A", "hatch": "xx", "hatchcolor": "#F6BDBA"},
    "service": {"facecolor": "#D9B8E0"},
    "blocked": {"facecolor": "#F6C98A", "hatch": "///", "hatchcolor": "#FCE6C4"},
    "starved": {"facecolor": figures.FAINT},
}


def draw_simulation(simulation: Simulation) -> "Figure":
    """The shares of each worker's time, and under them the curve of `place_buffers`."""
    heights = [min(0.7 + 0.3 * len(simulation.stations), _TALLEST)]
    heights += [_CURVE_HEIGHT] * bool(simulation.curve[1:])
    with figures.figure(_WIDTH, sum(heights) + 0.8) as sheet:
        shares, *curve = sheet.subplots(len(heights), height_ratios=heights, squeeze=False).flat
        keys = _draw_shares(shares, simulation)
        for axes in curve:
            _draw_curve(axes, simulation)
        figures.legend(sheet, list(keys.values()), list(keys))
    return sheet


def _draw_shares(axes: "Axes", simulation: Simulation) -> dict[str, Any]:
    instance, workers, keys = simulation.problem.instance, simulation.stations, {}
    rows, left = np.arange(len(workers)), np.zeros(len(workers))
    worded = len(workers) <= _MOST_WORDED
    for state in STATES:
        widths = np.array([100 * getattr(worker, state) for worker in workers])
        if widths.max() > 1e-6:
            keys[state] = axes.barh(rows, widths, 0.78, left, **_LOOKS[state])
            texts = [f"{width:.0f}" * bool(width >= 4 and worded) for width in widths]
            axes.bar_label(keys[state], texts, label_type="center", fontsize=7.5)
        left = left + widths
    names = [
        worker_name(simulation, one) + f": {one.robot}" * (not is_manual(instance))
        for one in workers
    ]
    step = 1 + len(workers) // _MOST_WORDED
    axes.set_yticks(rows[::step], figures.labels(names[::step], 28))
    axes.set(xlim=(0, 100), ylim=(len(workers) - 0.45, -0.55))
    axes.set(xlabel="share of the time (%)", ylabel="station")
    title = f"{rounded(simulation.throughput, 4)} parts an hour"
    if simulation.bottleneck_gain and workers[-1].station > 1:
        name = figures.label(station_name(instance, simulation.bottleneck), 24)
        title += f"; the bottleneck is station {name}"
    axes.set_title(title)
    return keys


def _draw_curve(axes: "Axes", simulation: Simulation) -> None:
    from matplotlib.ticker import MaxNLocator

    places, outputs = zip(*((one.places, one.throughput) for one in simulation.curve), strict=True)
    axes.plot(places, outputs, **figures.series(0)._asdict())
    shift = simulation.shift
    if shift and shift.demand and (needed := shift.demand / shift.hours) < 1.5 * max(outputs):
        axes.axhline(needed, color=figures.PALETTE[1], linewidth=1)
        axes.annotate("demand", (0, needed), xytext=(0, 3), textcoords="offset points")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="waiting places, each number at its best", ylabel="parts an hour")
    axes.set_title("What buffers give")
    axes.margins(y=0.15)
    axes.grid(axis="y")
