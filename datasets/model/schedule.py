"""When the workers of one station do their tasks, if they must wait for each other."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .graph import successor_lists
from .instance import Instance
from .steps import steps_of


class Worker(NamedTuple):
    """A robot and its tasks in order, those of a U's entry leg first. A station has one or more."""

    station: int  # from 1
    robot: int
    tasks: Sequence[int]
    side: str | None = None
    machines: int = 1  # its copies, at a parallel station

    @property
    def name(self) -> str:
        return f"the {self.side} of " * bool(self.side) + f"station {self.station}"


class Slot(NamedTuple):
    """One task in a schedule. The setup after a worker's last task is the return to its first."""

    task: int
    worker: int  # its index at the station
    start: float
    end: float
    setup: float


class Schedule(NamedTuple):
    """A station's time, and its slots in a workable order; with models, the slowest one's."""

    time: float
    slots: list[Slot]

    def starts_of(self, worker: int) -> tuple[float, ...]:
        return tuple(slot.start for slot in self.slots if slot.worker == worker)


def model_schedule(
    instance: Instance, workers: Sequence[Worker], model: int | None, starts: Mapping[int, float]
) -> Schedule:
    """A task with none of the `starts` begins once its predecessors have ended and its worker is
    free. One that the model skips holds no worker, and ends when its predecessors have.
    """
    predecessors = _predecessors(instance)
    needed = [
        {step.task: step for step in steps_of(instance, worker.robot, worker.tasks, model)}
        for worker in workers
    ]
    free, ends, slots = [0.0] * len(workers), dict[int, float](), []
    for worker, task in _turns(workers, predecessors):
        ready = max([0.0, *(ends.get(before, 0.0) for before in predecessors[task])])
        if step := needed[worker].get(task):
            start = starts.get(task, max(ready, free[worker]))
            slots.append(Slot(task, worker, start, start + step.time, step.setup))
            ends[task], free[worker] = start + step.time, start + step.time + step.setup
        else:
            slots.append(Slot(task, worker, free[worker], free[worker], 0.0))
            ends[task] = ready
    return Schedule(max([0.0, *(slot.end + slot.setup for slot in slots)]), slots)


def _turns(workers: Sequence[Worker], predecessors: list[list[int]]) -> list[tuple[int, int]]:
    """The workers' lists as one, of (worker, task), with predecessors first.

    Where the lists wait for each other, one goes ahead, and the checker will say so.
    """
    stacks = [list(reversed(worker.tasks)) for worker in workers]
    pending, turns = {task for stack in stacks for task in stack}, []
    while busy := [worker for worker, stack in enumerate(stacks) if stack]:
        ready = (one for one in busy if pending.isdisjoint(predecessors[stacks[one][-1]]))
        worker = next(ready, busy[0])
        pending.discard(task := stacks[worker].pop())
        turns.append((worker, task))
    return turns


@lru_cache(maxsize=16)
def _predecessors(instance: Instance) -> list[list[int]]:
    return successor_lists(len(instance.tasks), [arc[::-1] for arc in instance.arcs])
