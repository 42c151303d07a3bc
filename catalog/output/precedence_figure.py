"""The precedence diagram, with each task in the colour of its station."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len

from ...datasets.model.errors import InputError
from ...datasets.model.instance import Instance
from . import figures
from .line_words import station_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_TASKS = 1_000
_LARGEST = 45.0  # inches; a larger diagram is scaled down
_ROW, _NODE_HEIGHT, _GAP = 0.5, 0.34, 0.32  # inches
_FONT = 7.5
_SWEEPS = 8
_MOST_IN_LEGEND = 21

Point = tuple[float, float]


def check_drawable(instance: Instance) -> None:
    """Refuse a diagram that nobody could read. Call it before any long work."""
    if len(instance.tasks) > MOST_TASKS:
        raise InputError(
            f"a precedence diagram shows up to {MOST_TASKS:,} tasks, and {instance.name} has "
            f"{len(instance.tasks):,}"
        )


def draw_precedence(
    instance: Instance, stations: Sequence[Mapping[str, Any]], title: str = ""
) -> "Figure":
    """Arrows run from left to right. Those that others imply are left out."""
    from matplotlib.patches import Patch

    check_drawable(instance)
    names = figures.labels(instance.tasks, 16)
    places = _places(instance, stations)
    widest = max(map(cell_len, [*names, *(words[1:] for _, words in places.values())]))
    half = max(0.25, 0.04 + 0.034 * widest)
    cells, routes = _layered(instance)
    at = [(column * (2 * half + _GAP), -row * _ROW) for column, row in cells]
    xs, ys = zip(*at, strict=True)
    width, height = max(xs) + 2 * half + 0.2, max(ys) - min(ys) + _ROW
    scale = min(1.0, _LARGEST / max(width, height))
    with figures.figure(max(6.5, width * scale + 0.2), height * scale + 1.0) as figure:
        axes = figure.subplots()
        axes.set(xlim=(-half - 0.1, width - half - 0.1), aspect="equal")
        axes.set_ylim(min(ys) - _ROW / 2, max(ys) + _ROW / 2)
        axes.set_axis_off()
        for route in routes:
            _draw_arc(axes, [at[node] for node in route], half, scale)
        for task, name in enumerate(names):
            _draw_task(axes, at[task], name, places[instance.tasks[task]], half, scale)
        figure.suptitle(textwrap.fill(figures.label(title, 240), 90), fontsize=9.5, weight="bold")
        numbers = sorted({number for number, _ in places.values()})
        if len(numbers) <= _MOST_IN_LEGEND:
            patches = [Patch(**_look(number)) for number in numbers]
            keys = [f"station {station_name(instance, number)}" for number in numbers]
            figures.legend(figure, patches, keys)
    return figure


def _draw_arc(axes: "Axes", nodes: list[Point], half: float, scale: float) -> None:
    """From the right edge of the first node, across those between, to the left edge of the last."""
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.path import Path

    path = Path([(x + side, y) for x, y in nodes for side in (-half, half)][1:-1])
    look: dict[str, Any] = {"color": figures.MUTED, "linewidth": 0.7 * scale}
    arrow = FancyArrowPatch(path=path, arrowstyle="-|>", mutation_scale=7 * scale, **look)
    axes.add_artist(arrow).set_in_layout(False)


def _draw_task(
    axes: "Axes", at: Point, name: str, place: tuple[int, str], half: float, scale: float
) -> None:
    from matplotlib.patches import FancyBboxPatch

    (x, y), (station, words) = at, place
    corner, box = (x - half, y - _NODE_HEIGHT / 2), "round,pad=0,rounding_size=0.06"
    node = FancyBboxPatch(corner, 2 * half, _NODE_HEIGHT, boxstyle=box, **_look(station))
    axes.add_artist(node).set_in_layout(False)
    centred: dict[str, Any] = {"ha": "center", "va": "center", "in_layout": False}
    axes.text(x, y + 0.06, name, fontsize=_FONT * scale, weight="bold", **centred)
    axes.text(x, y - 0.08, words, fontsize=(_FONT - 1.5) * scale, **centred)


def _look(station: int) -> dict[str, Any]:
    """Tints keep the text legible. Colours repeat, so each task also names its station."""
    from matplotlib.colors import to_rgb

    turn, colour = divmod(station - 1, len(figures.PALETTE))
    edge = to_rgb(figures.PALETTE[colour])
    face = tuple(1 - (0.35, 0.1, 0.22)[turn % 3] * (1 - part) for part in edge)
    return {"facecolor": face, "edgecolor": edge, "linestyle": ("-", "--", ":")[turn % 3]}


def _places(
    instance: Instance, stations: Sequence[Mapping[str, Any]]
) -> dict[str, tuple[int, str]]:
    """Each task's station, as a number and in words."""
    places: dict[str, tuple[int, str]] = {}
    for row, station in enumerate(stations, 1):
        number = station.get("station") or row
        name = figures.label(station_name(instance, number), 14)
        name = name if instance.station_names else f"st. {name}"
        side = f" {station['side'][0].upper()}" if station.get("side") else ""
        places |= dict.fromkeys(station["tasks"], (number, f"{name}{side}"))
        places |= dict.fromkeys(station["exit_tasks"] or (), (number, f"{name} ↩"))
    return places


def _layered(instance: Instance) -> tuple[list[Point], list[list[int]]]:
    """A column and row for each node, and each arc's nodes.

    The tasks are the first nodes. A long arc gets a node of its own in each column that it
    passes, so that it crosses no task.
    """
    arcs, size = _direct_arcs(instance), len(instance.tasks)
    column, routes = _columns(arcs, size), []
    for before, after in arcs:
        passed = range(column[before] + 1, column[after])
        routes.append([before, *range(len(column), len(column) + len(passed)), after])
        column += passed
    return list(zip(column, _rows(column, routes, size), strict=True)), routes


def _columns(arcs: list[tuple[int, int]], size: int) -> list[int]:
    """Each task stands to the right of its predecessors."""
    column = [0] * size
    for before, after in arcs:
        column[after] = max(column[after], column[before] + 1)
    nearest: dict[int, int] = {}
    for before, after in arcs:
        nearest[before] = min(nearest.get(before, size), column[after])
    for task in nearest.keys() - {after for _, after in arcs}:  # a start waits until it is needed
        column[task] = nearest[task] - 1
    return column


def _rows(column: list[int], routes: list[list[int]], size: int) -> list[float]:
    """Sweep to and fro, and sort each column by the mean row of its nodes' neighbours."""
    neighbours: list[list[int]] = [[] for _ in column]
    for one, other in (pair for route in routes for pair in pairwise(route)):
        neighbours[one].append(other)
        neighbours[other].append(one)
    layers: list[list[int]] = [[] for _ in range(max(column) + 1)]
    for node, number in enumerate(column):
        layers[number].append(node)
    row = [0.0] * len(column)
    for sweep in range(_SWEEPS + 1):
        step = -1 if sweep % 2 else 1
        for layer in layers[::step]:
            wish = {}
            for node in layer:
                behind = [row[n] for n in neighbours[node] if column[n] == column[node] - step]
                wish[node] = sum(behind) / len(behind) if behind else row[node]
            layer.sort(key=wish.__getitem__)
            heights = [1.0 if node < size else 0.3 for node in layer]
            for node, place in zip(layer, _spread([*map(wish.get, layer)], heights), strict=True):
                row[node] = place
    return row


def _spread(wishes: Sequence[Any], heights: Sequence[float]) -> list[float]:
    """Rows in this order that do not overlap, and are as near to the wishes as that allows."""
    import numpy as np
    from scipy.optimize import isotonic_regression

    offsets = np.cumsum(heights) - np.array(heights) / 2
    return (isotonic_regression(np.array(wishes) - offsets).x + offsets).tolist()


def _direct_arcs(instance: Instance) -> list[tuple[int, int]]:
    """The arcs that no path implies, each after all those that lead to it."""
    rank = {task: step for step, task in enumerate(instance.order)}
    above, direct = [0] * len(rank), []
    for before, after in sorted(instance.arcs, key=lambda arc: (rank[arc[1]], -rank[arc[0]])):
        if not above[after] >> before & 1:
            direct.append((before, after))
            above[after] |= above[before] | 1 << before
    return direct
