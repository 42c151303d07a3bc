"""The dynamic programme's kernel.

A state is a set of finished tasks, and a station leads from a state to one that contains it.
A label is a partial line that reaches a state. A stair is a run of labels of which none
dominates another, cheapest first. A layer holds the labels that use one number of stations.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import inline, kernel, routine
from ..kernels.model import Ints
from ..parts.machines import chance_up
from .model import FRONT, INVESTMENT, Design, fewest, fits, needed

Labels = NDArray[Any]
LABEL = np.dtype(
    [
        ("investment", np.float64),
        ("availability", np.float64),
        ("parent", np.int32),  # the label before the last station
        ("state", np.int32),
        ("kind", np.int32),  # the last station's machine type
        ("machines", np.int32),
    ]
)
TARGET, SOURCE, STORED, THINNED = range(4)  # the places in `Table.cursor`

_SAME = 1 + 1e-13  # sums and products that differ only by their order


class LabelTable(NamedTuple):
    """States come smallest first. The last two stairs and sizes are scratch."""

    members: Ints  # [state, word], a bit per task
    load: Ints  # [state, machine type], of all its tasks
    last_layer: Ints  # [state]; with more stations, too few are left for the other tasks
    first: Ints  # [state, layer], where its stair starts in `labels`; the next one ends it
    labels: Labels
    stairs: Labels  # [layer, width + 1], of the state in progress
    sizes: Ints  # [layer]
    cursor: Ints


@kernel
def advance(design: Design, table: LabelTable, evaluations: int) -> int:
    """Work on for some evaluations, and say how many. It stops early if `labels` is too short."""
    cursor, done = table.cursor, 0
    while cursor[TARGET] < len(table.members) and done < evaluations:
        target, source = cursor[TARGET], cursor[SOURCE]
        if source < target:
            if _contains(table.members, target, source):
                done += _add_station(design, table, source, target)
            cursor[SOURCE] += 1
        elif _store(design, table, target):
            cursor[TARGET] += 1
            cursor[SOURCE] = 0
        else:
            break
    return done


@inline
def _contains(members: Ints, state: int, other: int) -> bool:
    outside = 0
    for word in range(members.shape[1]):
        outside |= members[other, word] & ~members[state, word]
    return outside == 0


@routine
def _add_station(design: Design, table: LabelTable, source: int, target: int) -> int:
    """Extend each label of `source` by each good way to equip the tasks up to `target`."""
    layers, done = len(table.sizes) - 2, 1
    ways = table.stairs[layers]
    _equip(design, table, source, target, layers)
    for layer in range(table.last_layer[target]):
        start, end = table.first[source, layer], table.first[source, layer + 1]
        stair = table.stairs[layer + 1]
        for way in ways[: table.sizes[layers] if end > start else 0]:
            done += 1 + (end - start) // 16
            at = 0
            for parent in range(start, end):
                investment = table.labels[parent].investment + way.investment
                availability = table.labels[parent].availability * way.availability
                at = _place(stair, table.sizes[layer + 1], at, investment)
                if at == 0 or stair[at - 1].availability * _SAME < availability:
                    at = _insert(table, layer + 1, at, investment, availability)
                    new = stair[at]
                    new.parent, new.state = parent, target
                    new.kind, new.machines = way.kind, way.machines
                    at = max(0, at - _trim(design, table, layer + 1))
    return done


@routine
def _equip(design: Design, table: LabelTable, source: int, target: int, layer: int) -> None:
    """Fill a scratch layer with the stair of one station's machine types and numbers."""
    stair = table.stairs[layer]
    table.sizes[layer] = 0
    for kind in range(len(design.price)):
        load = table.load[target, kind] - table.load[source, kind]
        if not fits(design, load):
            continue
        last = -math.inf
        for machines in range(fewest(design, load), design.max_machines + 1):
            availability = chance_up(design.up[kind], needed(design, load), machines)
            if availability <= last * _SAME:
                break
            last, investment = availability, machines * design.price[kind]
            at = _place(stair, table.sizes[layer], 0, investment)
            if at == 0 or stair[at - 1].availability * _SAME < availability:
                new = stair[_insert(table, layer, at, investment, availability)]
                new.kind, new.machines = kind, machines
                _trim(design, table, layer)


@routine
def _store(design: Design, table: LabelTable, state: int) -> bool:
    """Keep a finished state's labels, but for those that one with fewer stations dominates."""
    layers, stored = len(table.sizes) - 2, table.cursor[STORED]
    if stored + table.sizes[:layers].sum() > len(table.labels):
        return False
    seen = layers + 1
    stair = table.stairs[seen]
    table.sizes[seen] = 0
    for layer in range(layers):
        table.first[state, layer] = stored
        for label in table.stairs[layer, : table.sizes[layer]]:
            at = _place(stair, table.sizes[seen], 0, label.investment)
            if at == 0 or stair[at - 1].availability * _SAME < label.availability:
                table.labels[stored] = label
                stored += 1
                if table.sizes[seen] < len(stair):
                    _insert(table, seen, at, label.investment, label.availability)
        table.sizes[layer] = 0
    table.first[state, layers] = table.cursor[STORED] = stored
    return True


@inline
def _place(stair: Labels, size: int, at: int, investment: float) -> int:
    """The first step from `at` on that costs more."""
    while at < size and stair[at].investment <= investment * _SAME:
        at += 1
    return at


@routine
def _insert(table: LabelTable, layer: int, at: int, investment: float, availability: float) -> int:
    """Put an undominated label in place of those that it dominates, and say where it is."""
    stair, size, end = table.stairs[layer], table.sizes[layer], at
    while at > 0 and stair[at - 1].investment * _SAME >= investment:
        at -= 1
    while end < size and stair[end].availability <= availability * _SAME:
        end += 1
    if end == at:
        for step in range(size, at, -1):
            stair[step] = stair[step - 1]
    elif end > at + 1:
        for step in range(end, size):
            stair[at + 1 + step - end] = stair[step]
    table.sizes[layer] = size + at + 1 - end
    stair[at].investment, stair[at].availability = investment, availability
    return at


@routine
def _trim(design: Design, table: LabelTable, layer: int) -> int:
    """Drop the least useful label of a stair that has outgrown its width; 1 if one was dropped."""
    stair, size = table.stairs[layer], table.sizes[layer]
    if size < len(stair):
        return 0
    drop, least = (size - 1 if design.goal == INVESTMENT else 0), math.inf
    if design.goal == FRONT:
        table.cursor[THINNED] = 1
        for step in range(1, size - 1):
            gain = stair[step].availability - stair[step - 1].availability
            area = gain * (stair[step + 1].investment - stair[step].investment)
            if area < least:
                drop, least = step, area
    for step in range(drop + 1, size):
        stair[step - 1] = stair[step]
    table.sizes[layer] = size - 1
    return 1
