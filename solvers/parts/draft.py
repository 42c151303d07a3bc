"""A line as compiled code holds and changes it.

A station has `crew` workers, numbered along the line, and one list of its tasks. Each worker does
its own in the order of that list. A position is a place on the product's path: a station, or on a
U line a station's entry or return leg.
"""

from typing import Any, NamedTuple

import numpy as np

from ..kernels.jit import merged
from ..kernels.model import Floats, Ints
from ..problems.line import Assignment, stations_of

Worker = Any  # a record of WORKER
WORKER = np.dtype(
    [
        ("side", np.int64),  # which of its station's workers it is
        ("robot", np.int64),
        ("machines", np.int64),  # its copies
        ("tasks", np.int64),  # how many it has
        ("moved", np.int64),  # and how many of those are at another station today
        ("time", np.float64),  # its work, with its setups and the margin of a confidence
        ("mean", np.float64),  # the same by the models' shares, and with no margin
        ("overhead", np.float64),  # the setups and the margin, by those shares
        ("end", np.float64),  # its time with the waiting for other workers
        ("risk", np.float64),  # minus the log of its availability
        ("clashes", np.float64),  # between its tasks; a station's are shared among its workers
        ("excess", np.float64),  # of its amounts, or of a robot that the station may not have
        # While its station is being scheduled: when it is free, and its first and last task.
        ("free", np.float64),
        ("first", np.int64),
        ("last", np.int64),
        # For annealing: its price, and the weights of its time, overload and violations in that.
        ("price", np.float64),
        ("time_weight", np.float64),
        ("overload_weight", np.float64),
        ("violation_weight", np.float64),
    ]
)


class Draft(NamedTuple):
    """Tables by station or worker have two spare stations, to try a change out."""

    stations: int
    crew: int
    position: Ints  # per task, like the next two
    worker: Ints
    finish: Floats  # scratch: when it ends, in the schedule last made
    tasks: Ints  # [station, slot]
    size: Ints
    workers: Any  # of WORKER
    amounts: Floats  # [worker, amount]


def new_draft(line: Assignment, crew: int, amounts: int, room: int = 0) -> Draft:
    """The draft of a line that has an order. A station has `room` for at least so many tasks."""
    count, worker = len(line.robot), stations_of(line)
    stations, station = count // crew, worker // crew
    size = np.bincount(station, minlength=stations + 2)
    order = along_path(line, crew)
    order = order[np.argsort(station[order], kind="stable")]
    tasks = np.zeros((stations + 2, max(room, size.max()) + 1), dtype=np.int32)
    tasks[station[order], np.arange(len(order)) - (size.cumsum() - size)[station[order]]] = order
    workers = np.zeros(count + 2 * crew, dtype=WORKER)
    workers["side"] = np.arange(len(workers)) % crew
    workers["robot"][:count] = line.robot
    workers["machines"][:count] = 1 if line.machines is None else line.machines
    workers["tasks"][:count] = np.bincount(worker, minlength=count)
    for weight in ("time_weight", "overload_weight", "violation_weight"):
        workers[weight] = 1.0
    position, worker = (one.astype(np.int32) for one in (line.position // crew, worker))
    sums = np.zeros((len(workers), amounts))
    return Draft(stations, crew, position, worker, np.zeros(len(order)), tasks, size, workers, sums)


def line_on(draft: Draft) -> Assignment:
    """A copy of the line that a draft holds."""
    lists = [draft.tasks[station, : draft.size[station]] for station in range(draft.stations)]
    workers, place = staff_of(draft), draft.position if draft.crew == 1 else draft.worker
    return Assignment(place, workers["robot"], workers["machines"], np.concatenate(lists)).copy()


def staff_of(draft: Draft) -> Any:
    """The records of its workers, without the spare ones."""
    return draft.workers[: draft.stations * draft.crew]


def along_path(line: Assignment, crew: int) -> Ints:
    """The tasks of a line that has an order, as a product meets them."""
    assert line.order is not None
    return line.order[np.argsort(line.position[line.order] // crew, kind="stable")]


@merged
def tasks_at(draft: Draft, station: int) -> Ints:
    return draft.tasks[station, : draft.size[station]]


@merged
def tasks_of(draft: Draft, station: int, worker: int, scratch: Ints) -> Ints:
    """One worker's tasks, in order."""
    if draft.crew == 1:
        return tasks_at(draft, station)
    count = 0
    for task in tasks_at(draft, station):
        scratch[count] = task
        count += draft.worker[task] == worker
    return scratch[:count]
