"""A picture of a line: one bar a station, its tasks stacked against the cycle time."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len

from ...datasets.model.instance import Instance
from ...datasets.model.layouts import LAYOUTS, Layout
from . import figures
from .escaping import visible
from .line_bars import Bar, Block, StationBars, station_bars
from .tables import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH, _AMOUNT_WIDTH = 9.5, 1.1  # inches
_MOST_AMOUNTS = 3
_TALLEST = 40.0  # inches of bars; a longer line gets thinner bars, without words
_BAR = 0.78  # of a row
_FONT = 7.5  # points
_LETTER, _TEXT_ROW = 0.64 * _FONT, 1.2 * _FONT
# Light tints keep dark text legible, and the hatch tells the legs apart in greyscale.
_LEGS: dict[str, dict[str, Any]] = {
    "tasks": {"facecolor": "#A9D1EC"},
    "exit_tasks": {"facecolor": "#F6C98A", "hatch": "///", "hatchcolor": "#FCE6C4"},
}
_SETUP: dict[str, Any] = {"facecolor": "#7B8794"}
_WAITING: dict[str, Any] = {"facecolor": "#FBE3D6", "hatch": "\\\\\\\\", "hatchcolor": "#E08A5A"}
_MEAN: dict[str, Any] = {"marker": "D", "color": figures.PALETTE[1], "linestyle": "none"}
_AMOUNT = "#BFE0C9"

_Keys = dict[str, Any]  # the legend's words, and what each stands for


def draw_line(
    instance: Instance,
    stations: Sequence[Mapping[str, Any]],
    *,
    layout: str,
    objective: str = "",
    mix: str | None = None,
    title: str = "",
) -> "Figure":
    """Draw the `stations` of a checked line, as its JSON has them.

    The time of a parallel station is shared among its machines. With product models, each has a
    bar of its own at each station. Beside the times stand the workers' leading amounts.
    """
    shape, objectives = LAYOUTS[layout], objective.split(",")
    builds_empty = not (shape.parallel_machines or "investment" in objectives)
    line = station_bars(instance, stations, shape, builds_empty)
    bars = [bar for station in line for bar in station.bars]
    blocks = [block for bar in bars for block in bar.blocks]
    amounts = leading_amounts(instance, objectives)[:_MOST_AMOUNTS]
    count, height = len(bars), bars[-1].y - bars[0].y + 1
    row = 0.62 if instance.descriptions and count <= 14 else min(0.42, max(0.21, 6 / count))
    worded = row * height <= _TALLEST
    widths = [_WIDTH - 2, *[_AMOUNT_WIDTH] * len(amounts)]
    with figures.figure(2 + sum(widths), 1.2 + min(row * height, _TALLEST)) as figure:
        axes, *panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
        axes.set_ylim(bars[-1].y + 0.55, bars[0].y - 0.55)
        keys = _draw_blocks(axes, blocks, shape, outlined=worded)
        keys |= _draw_pace(axes, instance, line, shape, mix)
        if shape.sides:
            _draw_crews(axes, instance, line, arrows=worded)
        for panel, name in zip(panels, amounts, strict=True):
            panel.set_ylim(axes.get_ylim())
            keys |= _draw_amount(panel, instance, line, name, worded)
        if worded:
            _name_rows(axes, bars, shape, by_model=len(line[0].by_model) > 1)
        elif instance.models or shape.sides:
            axes.set_yticks([])
        axes.set_title(textwrap.fill(figures.label(title, 300), 90))
        figures.legend(figure, list(keys.values()), list(keys))
        if worded:
            figure.draw_without_rendering()  # settles the room that each block has
            _name_blocks(axes, [block for block in blocks if block.kind in _LEGS], instance)
    return figure


def leading_amounts(instance: Instance, objectives: Sequence[str]) -> list[str]:
    """The names of the amounts: first those of the objectives, then those that have a limit."""
    asked = {name.partition(":")[2] for name in objectives}
    limited = dict(instance.restrictions.limits if instance.restrictions else ())
    return sorted(instance.amounts or (), key=lambda name: (name not in asked, name not in limited))


def _draw_pace(
    axes: "Axes", instance: Instance, line: list[StationBars], shape: Layout, mix: str | None
) -> _Keys:
    """The axis of time, the cycle time, and where that goes by the models' mean, each mean."""
    weights = instance.models.weights if instance.models and mix == "mean" else None
    paces, keys = [station.pace(weights) for station in line], {}
    time = "time per part, shared among the machines" if shape.parallel_machines else "time"
    longest = max(station.pace(None) for station in line)
    axes.set(xlim=(0, 1.005 * longest or 1), xlabel=with_unit(time, instance), ylabel="station")
    dashes = axes.axvline(max(paces), color=figures.INK, linestyle="--", linewidth=1)
    if weights:
        middles = [(station.bars[0].y + station.bars[-1].y) / 2 for station in line]
        look = {"clip_on": False, "markeredgecolor": "white", **_MEAN}
        keys["mean by share"] = axes.plot(paces, middles, **look)[0]
    return keys | {f"cycle time {display(max(paces))}": dashes}


def _draw_amount(
    axes: "Axes", instance: Instance, line: list[StationBars], name: str, worded: bool
) -> _Keys:
    """Each worker's sum, beside its first bar, and the limit."""
    table = (instance.amounts or {})[name]
    ys = [bar.y for station in line for bar in station.by_model[0]]
    sums = [float(table[one.tasks, one.robot].sum()) for station in line for one in station.workers]
    limit = dict(instance.restrictions.limits if instance.restrictions else ()).get(name)
    axes.barh(ys, sums, _BAR, color=_AMOUNT)
    top = max(*sums, limit or 0) or 1
    axes.set(xlim=(0, 1.04 * top), yticks=[], xlabel=figures.label(name, 18))
    axes.locator_params(axis="x", nbins=3)
    for y, amount in zip(ys, sums, strict=True) if worded else ():
        axes.text(0.04 * top, y, display(amount, ".5g"), fontsize=_FONT, va="center")
    if limit is None:
        return {}
    dots = axes.axvline(limit, color=figures.PALETTE[1], linestyle=":", linewidth=1.5)
    return {f"{figures.label(name, 18)} at most {display(limit)}": dots}


def _draw_crews(axes: "Axes", instance: Instance, line: list[StationBars], arrows: bool) -> None:
    """A band behind each station, and an arrow to each task that waited from the one it needed."""
    arcs = set(instance.arcs)
    look = {"arrowstyle": "-|>", "color": figures.INK, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    for station in line:
        top, bottom = station.bars[0].y - 0.52, station.bars[-1].y + 0.52
        axes.axhspan(top, bottom, color="#F1F3F5", linewidth=0, zorder=0)
        for bars in station.by_model if arrows else ():
            for cause, wait in _waits(bars, arcs):
                time, edge = wait.start + wait.length, math.copysign(0.2, wait.y - cause.y)
                axes.annotate(
                    "", (time, wait.y - edge), (time, cause.y + edge), arrowprops=look, size=8
                )


def _waits(bars: list[Bar], arcs: set[tuple[int, int]]) -> Iterator[tuple[Block, Block]]:
    """Each wait that ends with a predecessor in another bar, after that predecessor."""
    blocks = [block for bar in bars for block in bar.blocks]
    for wait in (block for block in blocks if block.kind == "waiting"):
        for task in blocks:
            needed = task.kind == "tasks" and task.y != wait.y and (task.task, wait.task) in arcs
            if needed and math.isclose(task.start + task.length, wait.start + wait.length):
                yield task, wait


def _draw_blocks(axes: "Axes", blocks: list[Block], shape: Layout, outlined: bool) -> _Keys:
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    def corners(block: Block) -> list[tuple[float, float]]:
        left, right = block.start, block.start + block.length
        top, bottom = block.y - _BAR / 2, block.y + _BAR / 2
        return [(left, top), (right, top), (right, bottom), (left, bottom)]

    names = {"tasks": "task on the entry leg", "exit_tasks": "task on the return leg"}
    names = names if shape.return_leg else {"tasks": "task"}
    outline: dict[str, Any] = {"edgecolor": "white", "linewidth": 1.0 if outlined else 0.3}
    keys: _Keys = {}
    for kind, look in {**_LEGS, "setup": _SETUP, "waiting": _WAITING}.items():
        shapes = [corners(block) for block in blocks if block.kind == kind]
        if shapes or kind in _LEGS:
            axes.add_collection(PolyCollection(shapes, **outline, **look))
        if shapes or kind in names:
            keys[names.get(kind, kind)] = Patch(**look)
    return keys


def with_unit(title: str, instance: Instance) -> str:
    """A time's title. Seconds are not named, as they are assumed where a file gives no unit."""
    return title if instance.time_unit in ("s", "thesis") else f"{title} ({instance.time_unit})"


def _name_rows(axes: "Axes", bars: Sequence[Bar], shape: Layout, by_model: bool) -> None:
    """Each bar's name on its left, and its time on its right."""
    robot = "machines" if shape.parallel_machines else "robot"
    axes.set_ylabel(" · ".join(["station", *["side"] * shape.sides, robot, *["model"] * by_model]))
    ys = [bar.y for bar in bars]
    axes.set_yticks(ys, [bar.name for bar in bars])
    right = axes.secondary_yaxis("right")
    right.set_ticks(ys, [display(bar.end, ".5g") for bar in bars])
    right.spines["right"].set_visible(False)
    for side in (axes, right):
        side.tick_params(axis="y", length=0)


def _name_blocks(axes: "Axes", blocks: list[Block], instance: Instance) -> None:
    """Write in each block as much as fits: id and description, the id, the id upright, nothing."""
    box, points = axes.get_window_extent(), 72 / axes.figure.dpi
    per_time = box.width * points / axes.get_xlim()[1]
    height = box.height * points * _BAR / abs(axes.get_ylim()[0] - axes.get_ylim()[1])
    for block in blocks:
        name, width = visible(instance.tasks[block.task]), block.length * per_time
        about = visible(instance.descriptions[block.task]) if instance.descriptions else ""
        text = _fitted(name, about, int((width - 1) / _LETTER), max(1, int(height / _TEXT_ROW)))
        upright = not text and width >= _FONT and cell_len(name) * _LETTER <= height + 3
        if text or upright:
            axes.text(
                block.start + block.length / 2,
                block.y,
                text or name,
                fontsize=_FONT,
                horizontalalignment="center",
                verticalalignment="center",
                rotation=90 if upright else 0,
                in_layout=False,
            )


def _fitted(name: str, about: str, columns: int, rows: int) -> str:
    """What fits in a box of text, or nothing if that would be too little to read."""
    words = f"{name} {about}".strip()
    letters = int(columns * len(words) / max(1, cell_len(words)))  # East Asian letters are wide
    if letters < 6:
        return name if cell_len(name) <= columns else ""
    lines = textwrap.wrap(words, letters)
    if len(lines) > rows:
        lines[rows - 1 :] = [" ".join(lines[rows - 1 :])[: letters - 1].rstrip() + "…"]
    return "\n".join(lines)
