"""A picture of a line: one bar a station, its tasks stacked against the cycle time."""

import math
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.cells import cell_len

from ...datasets.model.instance import Instance
from ...datasets.model.layouts import LAYOUTS, Layout
from . import figures
from .escaping import visible
from .line_bars import TASK_KINDS, Bar, Block, StationBars, station_bars
from .line_words import is_manual, time_text, with_unit
from .tables import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH, _PAIRED_WIDTH, _AMOUNT_WIDTH = 9.5, 7.0, 1.1  # inches
_FARTHEST_TAKT = 5  # times the longest bar; one beyond that would leave the bars no room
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
_MOVED: dict[str, Any] = {"facecolor": "#9FDCC3"}
_TAKT: dict[str, Any] = {"color": "#B42318", "linewidth": 1.6}
_OVER: dict[str, Any] = {"facecolor": "#E5484D59", "edgecolor": "#B42318", "linewidth": 1}
_MARGIN: dict[str, Any] = {"facecolor": "#E9E1F5", "hatch": "....", "hatchcolor": "#8A6BBE"}
_SETUP: dict[str, Any] = {"facecolor": "#7B8794"}
_WAITING: dict[str, Any] = {"facecolor": "#FBE3D6", "hatch": "\\\\\\\\", "hatchcolor": "#E08A5A"}
_MEAN: dict[str, Any] = {"marker": "D", "color": figures.PALETTE[1], "linestyle": "none"}
_AMOUNT = "#BFE0C9"

_Keys = dict[str, Any]  # the legend's words, and what each stands for


class LinePicture(NamedTuple):
    """The `stations` of a checked line, as its JSON has them. `moved` tasks stand out."""

    instance: Instance
    stations: Sequence[Mapping[str, Any]]
    title: str = ""
    moved: Collection[str] = ()


def draw_line(
    instance: Instance, stations: Sequence[Mapping[str, Any]], *, title: str = "", **question: Any
) -> "Figure":
    """Draw one line, as `draw_lines` does."""
    return draw_lines([LinePicture(instance, stations, title)], **question)


def draw_lines(
    pictures: Sequence[LinePicture],
    *,
    layout: str,
    objective: str = "",
    mix: str | None = None,
    takt: float = math.inf,
) -> "Figure":
    """Draw lines side by side, on one scale.

    The time of a parallel station is shared among its machines. With product models, each has a
    bar of its own at each station. Beside the times stand the workers' leading amounts.
    """
    shape, objectives, first = LAYOUTS[layout], objective.split(","), pictures[0].instance
    builds_empty = not (shape.parallel_machines or "investment" in objectives)
    lines = [
        station_bars(one.instance, one.stations, shape, builds_empty, one.moved) for one in pictures
    ]
    amounts = leading_amounts(first, objectives)[:_MOST_AMOUNTS]
    tallest = [bar for station in max(lines, key=len) for bar in station.bars]
    count, height = len(tallest), tallest[-1].y - tallest[0].y + 1
    row = 0.62 if first.descriptions and count <= 14 else min(0.42, max(0.21, 6 / count))
    worded = row * height <= _TALLEST
    width = _WIDTH if len(lines) == 1 else _PAIRED_WIDTH
    widths = [width - 2, *[_AMOUNT_WIDTH] * len(amounts)] * len(lines)
    titles = [_wrapped(one.title, int(9.5 * width)) for one in pictures]
    frame = 1.2 + 0.16 * max(title.count("\n") for title in titles)
    longest = max(station.pace(None) for line in lines for station in line)
    right = 1.005 * max(longest, takt if takt <= _FARTHEST_TAKT * longest else 0) or 1
    with figures.figure(2 * len(lines) + sum(widths), frame + min(row * height, _TALLEST)) as sheet:
        every = sheet.subplots(1, len(widths), width_ratios=widths, squeeze=False)
        groups, keys = every.reshape(len(lines), -1), _Keys()
        for picture, line, title, (axes, *panels) in zip(
            pictures, lines, titles, groups, strict=True
        ):
            axes.set(xlim=(0, right), ylim=(tallest[-1].y + 0.55, tallest[0].y - 0.55))
            axes.set_title(title)
            keys |= _draw_times(axes, picture.instance, line, shape, worded)
            keys |= _draw_pace(axes, picture.instance, line, mix, takt, valued=len(lines) == 1)
            for panel, name in zip(panels, amounts, strict=True):
                panel.set_ylim(axes.get_ylim())
                keys |= _draw_amount(panel, picture.instance, line, name, worded)
        figures.legend(sheet, list(keys.values()), list(keys))
        if worded:
            sheet.draw_without_rendering()  # settles the room that each block has
            for line, (axes, *_) in zip(lines, groups, strict=True):
                _name_blocks(axes, [b for b in _blocks(line) if b.kind in TASK_KINDS], first)
    return sheet


def _wrapped(title: str, letters: int) -> str:
    """A number stays on the row of the word after it."""
    bound = re.sub(r"(?<=\d) ", "\0", figures.label(title, 300))
    return textwrap.fill(bound, letters).replace("\0", " ")


def _blocks(line: list[StationBars]) -> list[Block]:
    return [block for station in line for bar in station.bars for block in bar.blocks]


def _draw_times(
    axes: "Axes", instance: Instance, line: list[StationBars], shape: Layout, worded: bool
) -> _Keys:
    time = "time per part, shared among the machines" if shape.parallel_machines else "time"
    axes.set(xlabel=with_unit(time, instance), ylabel="station")
    keys = _draw_blocks(axes, _blocks(line), shape, outlined=worded)
    if shape.sides:
        _draw_crews(axes, instance, line, arrows=worded)
    if worded:
        _name_rows(axes, instance, line, shape)
    elif instance.models or shape.sides:
        axes.set_yticks([])
    return keys


def leading_amounts(instance: Instance, objectives: Sequence[str]) -> list[str]:
    """The names of the amounts: first those of the objectives, then those that have a limit."""
    asked = {name.partition(":")[2] for name in objectives}
    limited = dict(instance.restrictions.limits if instance.restrictions else ())
    return sorted(instance.amounts or (), key=lambda name: (name not in asked, name not in limited))


def _draw_pace(
    axes: "Axes",
    instance: Instance,
    line: list[StationBars],
    mix: str | None,
    takt: float,
    valued: bool,
) -> _Keys:
    """The cycle time, the takt and what is over it, and where the models' mean counts, that."""
    weights = instance.models.weights if instance.models and mix == "mean" else None
    paces, keys = [station.pace(weights) for station in line], {}
    dashes = axes.axvline(max(paces), color=figures.INK, linestyle="--", linewidth=1)
    if weights:
        middles = [(station.bars[0].y + station.bars[-1].y) / 2 for station in line]
        look = {"clip_on": False, "markeredgecolor": "white", **_MEAN}
        keys["mean by share"] = axes.plot(paces, middles, **look)[0]
    keys["cycle time" + f" {time_text(instance, max(paces))}" * valued] = dashes
    if takt < math.inf:
        keys[f"takt {time_text(instance, takt)}"] = axes.axvline(takt, **_TAKT)
    late = [bar for station in line for bar in station.bars_over(takt, weights)]
    if late:
        ys, excess = [bar.y for bar in late], [bar.end - takt for bar in late]
        keys["over the takt"] = axes.barh(ys, excess, _BAR, takt, **_OVER)[0]
    return keys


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
            needed = task.kind in TASK_KINDS and task.y != wait.y and (task.task, wait.task) in arcs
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
    for kind, look in {
        **_LEGS,
        "moved": _MOVED,
        "setup": _SETUP,
        "waiting": _WAITING,
        "margin": _MARGIN,
    }.items():
        shapes = [corners(block) for block in blocks if block.kind == kind]
        if shapes or kind in _LEGS:
            axes.add_collection(PolyCollection(shapes, **outline, **look))
        if shapes or kind in names:
            keys[names.get(kind, kind)] = Patch(**look)
    return keys


def _name_rows(axes: "Axes", instance: Instance, line: list[StationBars], shape: Layout) -> None:
    """Each bar's name on its left, and its time on its right."""
    bars = [bar for station in line for bar in station.bars]
    who = ["machines"] if shape.parallel_machines else ["robot"]
    who = ["people"] * shape.parallel_machines if is_manual(instance) else who
    by_model = len(line[0].by_model) > 1
    axes.set_ylabel(" · ".join(["station", *["side"] * shape.sides, *who, *["model"] * by_model]))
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
