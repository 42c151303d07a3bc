"""The non-dominated lines seen so far, which kernels add to. For one objective, that is one."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inline, kernel
from ..kernels.model import Floats, Ints
from ..parts.draft import Draft, tasks_at
from ..parts.measures import Measures, covers, score
from ..parts.station import Parts, displacement, is_on_its_side, is_sound, measure_station
from ..parts.tables import Tables
from ..problems.line import Assignment

SIZE, HINT, ADDED = range(3)  # the places in `Archive.state`
_POSITION, _ORDER, _ROBOT, _MACHINES = range(4)  # the rows of a line
_OWNED, _USED = range(2)  # and those of `Archive.counts`


class Archive(NamedTuple):
    """Entry i has `scores[i]`, and its line at `slot[i]`, so that no line is ever moved."""

    measures: Measures
    scores: Floats  # [entry, measure]; a last row holds those of the line to be judged
    slot: Ints
    lines: Ints  # [slot, row, task or worker]; the robots end with -1
    cycle: Floats  # [slot]
    counts: Ints  # [2, robot]; with no robots if they are unlimited
    state: Ints  # the entries, the one that last turned a line away, and the lines ever added


def new_archive(tables: Tables, room: int) -> Archive:
    width = max(tables.tasks, tables.stations * tables.crew + 1)
    owned = tables.counts if tables.problem.limited else tables.counts[:0]
    return Archive(
        measures=tables.measures,
        scores=np.zeros((room + 1, len(tables.names))),
        slot=np.arange(room),
        lines=np.zeros((room, 4, width), dtype=np.int32),
        cycle=np.zeros(room),
        counts=np.array([owned, owned]),
        state=np.zeros(3, dtype=np.int64),
    )


def line_at(archive: Archive, entry: int, tasks: int) -> Assignment:
    position, order, robot, machines = archive.lines[archive.slot[entry]].copy()
    workers = int(np.argmax(robot < 0))
    return Assignment(position[:tasks], robot[:workers], machines[:workers], order[:tasks])


def judge(archive: Archive, tables: Tables, line: Assignment) -> bool:
    """Make a line the only entry, and say whether it is one: whether it keeps the rules."""
    line, archive.state[SIZE] = tables.trimmed(line), 0
    submit(archive, tables.draft(line), tables.parts_for(line), tables.limit)
    return bool(archive.state[SIZE])


@inline
def is_full(archive: Archive) -> bool:
    return archive.state[SIZE] == len(archive.slot)


@kernel
def submit(archive: Archive, draft: Draft, parts: Parts, limit: float) -> None:
    """Measure a line, and consider it if it keeps the rules."""
    for task in range(len(draft.position)):
        if displacement(draft, parts.rules, task) or not is_on_its_side(draft, parts.rules, task):
            return
    for station in range(draft.stations):
        measure_station(draft, parts, station)
    for worker in draft.workers[: draft.stations * draft.crew]:
        if not is_sound(worker, limit):
            return
    consider(archive, draft)


@inline
def consider(archive: Archive, draft: Draft) -> float:
    """Keep a measured line that keeps the rules, unless it breaks a cap or a count, or is outdone.

    Returns its cycle time, or -1 if it is not kept. The archive must not be full.
    """
    measures, new, cycle = archive.measures, archive.scores[len(archive.slot)], 0.0
    for worker in draft.workers[: draft.stations * draft.crew]:
        cycle = max(cycle, worker.end)
    for index in range(len(measures.rows)):
        found = score(measures, index, draft, cycle)
        if found > measures.rows[index].most:
            return -1.0
        if index < len(new):
            new[index] = found
        if measures.ranked and archive.state[SIZE] and not covers(new[:1], archive.scores[0], True):
            return -1.0
    if _is_covered(archive, new) or not _keeps_counts(archive.counts, draft):
        return -1.0
    slot = _make_way(archive, new)
    archive.cycle[slot] = cycle
    _copy(draft, archive.lines[slot])
    return cycle


@inline
def _is_covered(archive: Archive, new: Floats) -> bool:
    size = archive.state[SIZE]
    entry = archive.state[HINT] if archive.state[HINT] < size else 0
    for _ in range(size):
        if covers(archive.scores[entry], new, archive.measures.ranked):
            archive.state[HINT] = entry
            return True
        entry = entry + 1 if entry + 1 < size else 0
    return False


@inline
def _keeps_counts(counts: Ints, draft: Draft) -> bool:
    for robot in range(counts.shape[1]):
        counts[_USED, robot] = 0
    for worker in draft.workers[: draft.stations * draft.crew if counts.shape[1] else 0]:
        counts[_USED, worker.robot] += worker.machines
        if counts[_USED, worker.robot] > counts[_OWNED, worker.robot]:
            return False
    return True


@inline
def _make_way(archive: Archive, new: Floats) -> int:
    """Enter new scores in place of those that they beat, and return the slot for their line."""
    scores, slot, size = archive.scores, archive.slot, archive.state[SIZE]
    for entry in range(size - 1, -1, -1):
        if archive.measures.ranked or covers(new, scores[entry], False):
            size -= 1
            for index in range(len(new)):
                scores[entry, index] = scores[size, index]
            slot[entry], slot[size] = slot[size], slot[entry]
    for index in range(len(new)):
        scores[size, index] = new[index]
    archive.state[SIZE] = size + 1
    archive.state[ADDED] += 1
    return slot[size]


@inline
def _copy(draft: Draft, line: Ints) -> None:
    place, step = draft.position if draft.crew == 1 else draft.worker, 0
    for station in range(draft.stations):
        for task in tasks_at(draft, station):
            line[_ORDER, step], line[_POSITION, task] = task, place[task]
            step += 1
    workers = draft.stations * draft.crew
    for index in range(workers):
        worker = draft.workers[index]
        line[_ROBOT, index], line[_MACHINES, index] = worker.robot, worker.machines
    line[_ROBOT, workers] = -1
