"""Dou's particle for a line with parallel stations, and its decoder.

For N tasks and J stations it has 2(N + J) genes: a priority for each task, a station for each
place in the sequence, and for each station the number of its machines and their type.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline, kernel, routine
from ...kernels.model import Floats, Ints
from ...parallel.model import Design, design_of, fewest, fits, needed
from ...parts.machines import chance_up
from ...problems.line import Assignment
from ...problems.problem import Problem
from .design_order import Ordering, new_ordering, order_tasks
from .genome_pool import SCORES, VIOLATION, GenomePool


class DecodedDesign(NamedTuple):
    """The line last decoded, in which a station of no machines is not built, and scratch."""

    station: Ints  # [task]
    latest: Ints  # [place], the last station that leaves room for the rest of the sequence
    kind: Ints  # [station]
    machines: Ints
    wanted: Ints  # how many places ask for the station
    load: Ints  # [station, type]


class DesignGenes:
    """The encoding of lines with parallel stations."""

    def __init__(self, problem: Problem, any_type: bool) -> None:
        self._design, self._any_type = design_of(problem), any_type
        (tasks, kinds), stations = self._design.times.shape, self._design.stations
        self.genes, self.flown, self.mutated = 2 * (tasks + stations), tasks, tasks
        self.effort = 4 * tasks * (kinds + 4)
        self._ordering = new_ordering(tasks)
        station, latest = np.zeros((2, tasks), dtype=np.int64)
        kind, machines, wanted = np.zeros((3, stations), dtype=np.int64)
        load = np.zeros((stations, kinds), dtype=np.int64)
        self._work = DecodedDesign(station, latest, kind, machines, wanted, load)

    def decode(self, pool: GenomePool, slots: Ints) -> None:
        _decode(self._design, self._any_type, self._ordering, self._work, pool, slots)

    def last_line(self) -> Assignment:
        built, station = np.unique(self._work.station, return_inverse=True)
        return Assignment(station, self._work.kind[built], self._work.machines[built])


@kernel
def _decode(
    design: Design,
    any_type: bool,
    ordering: Ordering,
    work: DecodedDesign,
    pool: GenomePool,
    slots: Ints,
) -> None:
    tasks = len(work.station)
    for slot in slots:
        genome = pool.genomes[slot]
        order_tasks(design.graph, genome, ordering)
        lacking = _pack_backwards(design, ordering.sequence, work)
        investment, availability = 0.0, 1.0
        if not lacking:
            _assign(design, ordering.sequence, work, genome[tasks : 2 * tasks])
            investment, availability = _equip(design, any_type, work, genome[2 * tasks :])
        marks = pool.marks[slot]
        marks[VIOLATION], marks[SCORES], marks[SCORES + 1] = lacking, investment, -availability


@routine
def _take(design: Design, load: Ints, task: int) -> bool:
    """Add a task to a station's load, if machines of some type could still serve it."""
    room = False
    for kind in range(len(load)):
        room |= fits(design, load[kind] + design.times[task, kind])
    for kind in range(len(load) if room else 0):
        load[kind] += design.times[task, kind]
    return room


@inline
def _pack_backwards(design: Design, sequence: Ints, work: DecodedDesign) -> int:
    """Fill `latest`, and return how many tasks the sequence leaves without a station."""
    work.load[:] = 0
    at = design.stations - 1
    for place in range(len(work.station) - 1, -1, -1):
        while not _take(design, work.load[at], sequence[place]):
            at -= 1
            if at < 0:
                return place + 1
        work.latest[place] = at
    return 0


@inline
def _assign(design: Design, sequence: Ints, work: DecodedDesign, genes: Floats) -> None:
    """Give the places their genes' stations in ascending order, moved where room demands it."""
    work.load[:] = 0
    work.wanted[:] = 0
    work.machines[:] = 0
    for gene in genes:
        work.wanted[_pick(gene, design.stations)] += 1
    at = asked = 0
    for place in range(len(genes)):
        while work.wanted[asked] == 0:
            asked += 1
        work.wanted[asked] -= 1
        at = max(at, min(asked, work.latest[place]))
        while not _take(design, work.load[at], sequence[place]):
            at += 1
        work.station[sequence[place]], work.machines[at] = at, 1


@inline
def _equip(
    design: Design, any_type: bool, work: DecodedDesign, genes: Floats
) -> tuple[float, float]:
    investment, availability = 0.0, 1.0
    for at in range(design.stations):
        if work.machines[at]:
            kind = _machine_type(design, work.load[at], any_type, genes[2 * at + 1])
            load = work.load[at, kind]
            least = fewest(design, load)
            machines = least + _pick(genes[2 * at], design.max_machines - least + 1)
            work.kind[at], work.machines[at] = kind, machines
            investment += machines * design.price[kind]
            availability *= chance_up(design.up[kind], needed(design, load), machines)
    return investment, availability


@inline
def _machine_type(design: Design, load: Ints, any_type: bool, gene: float) -> int:
    """The type that meets the demand most cheaply, or the gene's pick of those that meet it."""
    best, lowest, choices = 0, math.inf, 0
    for kind in range(len(load)):
        if fits(design, load[kind]):
            choices += 1
            price = fewest(design, load[kind]) * design.price[kind]
            if price < lowest:
                best, lowest = kind, price
    skip = _pick(gene, choices)
    for kind in range(len(load) if any_type else 0):
        skip -= fits(design, load[kind])
        if skip < 0:
            return kind
    return best


@inline
def _pick(gene: float, choices: int) -> int:
    return min(int(gene * choices), choices - 1)
