"""Where the bars of a line's picture lie, and the tasks, setups and waits in each."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...datasets.model.instance import Instance
from ...datasets.model.layouts import Layout
from ...datasets.model.schedule import Slot, Worker, model_schedule
from ...datasets.model.steps import steps_of
from . import figures
from .line_words import is_manual, station_name

Entry = Mapping[str, Any]  # one of `Line.station_dicts()`
TASK_KINDS = ("tasks", "exit_tasks", "moved")
_TOLERANCE = 1 + 1e-9


class Block(NamedTuple):
    """A task, the setup after it or the waiting before it, in a bar."""

    y: float
    kind: str  # one of `TASK_KINDS`, "setup", "waiting" or "margin"
    start: float
    length: float
    task: int


class Bar(NamedTuple):
    """The cycle of one worker, or of one product model there."""

    y: float
    name: str
    blocks: list[Block]

    @property
    def end(self) -> float:
        return max((block.start + block.length for block in self.blocks), default=0.0)


class StationBars(NamedTuple):
    """A station's workers, and for each product model, a bar for each worker."""

    workers: list[Worker]
    by_model: list[list[Bar]]

    @property
    def bars(self) -> list[Bar]:
        return [bar for bars in self.by_model for bar in bars]

    def pace(self, weights: Sequence[float] | None) -> float:
        """That of the slowest model, or with their `weights`, the mean."""
        ends = [max(bar.end for bar in bars) for bars in self.by_model]
        return max(ends) if weights is None else float(np.dot(ends, weights))

    def bars_over(self, takt: float, weights: Sequence[float] | None) -> list[Bar]:
        """Those that end after the takt, if the station does not keep it."""
        late = self.pace(weights) > takt * _TOLERANCE
        return [bar for bar in self.bars if late and bar.end > takt * _TOLERANCE]


def station_bars(
    instance: Instance,
    entries: Sequence[Entry],
    layout: Layout,
    builds_empty: bool,
    moved: Collection[str] = (),
) -> list[StationBars]:
    """Unless it `builds_empty` ones, a worker with no task has no robot."""
    index = {name: task for task, name in enumerate(instance.tasks)}
    marked = {index[name] for name in moved}
    models = figures.labels(instance.models.names, 16) if instance.models else [""]
    rows = len(models) * layout.workers
    step = rows + (0.5 if rows > 1 or instance.models else 0)
    stations = []
    for number, first in enumerate(range(0, len(entries), layout.workers), 1):
        crew = entries[first : first + layout.workers]
        workers = [_worker(instance, index, number, entry) for entry in crew]
        names = [_name(instance, worker, layout, builds_empty) for worker in workers]
        by_model = []
        for model, label in enumerate(models):
            ys = [number * step + model * len(crew) + row for row in range(len(crew))]
            if layout.sides:
                blocks = _scheduled(instance, workers, crew, model, ys)
            else:
                blocks = [_in_turn(instance, workers[0], len(crew[0]["tasks"]), model, ys[0])]
                blocks[0] += _margin(crew[0], model, blocks[0])
            blocks = [[_marked(block, marked) for block in bar] for bar in blocks]
            heads = names if model == 0 else [worker.side for worker in workers]
            words = [" · ".join(filter(None, (head, label))) for head in heads]
            by_model.append(list(map(Bar, ys, words, blocks)))
        stations.append(StationBars(workers, by_model))
    return stations


def _marked(block: Block, moved: set[int]) -> Block:
    stands_out = block.kind in TASK_KINDS and block.task in moved
    return block._replace(kind="moved") if stands_out else block


def _worker(instance: Instance, index: Mapping[str, int], number: int, entry: Entry) -> Worker:
    tasks = [index[name] for name in (*entry["tasks"], *(entry["exit_tasks"] or ()))]
    robot = instance.robots.index(entry["robot"])
    return Worker(number, robot, tasks, entry.get("side"), entry.get("machines") or 1)


def _name(instance: Instance, worker: Worker, layout: Layout, builds_empty: bool) -> str:
    copies = f"{worker.machines} ×" * layout.parallel_machines
    robot = "" if is_manual(instance) else figures.label(instance.robots[worker.robot], 22)
    who = f"{copies} {robot}".strip() if worker.tasks or builds_empty else "empty"
    words = (figures.label(station_name(instance, worker.station), 22), worker.side, who)
    return " · ".join(filter(None, words))


def _in_turn(
    instance: Instance, worker: Worker, entering: int, model: int, y: float
) -> list[Block]:
    """A lone worker never waits. Its copies share the time."""
    returning, start, blocks = set(worker.tasks[entering:]), 0.0, []
    for task, time, setup in steps_of(instance, worker.robot, worker.tasks, model):
        leg = "exit_tasks" if task in returning else "tasks"
        blocks.append(Block(y, leg, start, time / worker.machines, task))
        start += time / worker.machines
        if setup:
            blocks.append(Block(y, "setup", start, setup / worker.machines, task))
            start += setup / worker.machines
    return blocks


def _margin(entry: Entry, model: int, blocks: list[Block]) -> list[Block]:
    """What uncertain times add to the mean, under a confidence."""
    if entry.get("margin") is None or not blocks:
        return []
    time = entry["model_times"][model] if entry.get("model_times") else entry["time"]
    end, last = time / (entry.get("machines") or 1), blocks[-1]
    mean = last.start + last.length
    return [Block(last.y, "margin", mean, end - mean, last.task)] if end > mean * _TOLERANCE else []


def _scheduled(
    instance: Instance, workers: list[Worker], crew: Sequence[Entry], model: int, ys: list[float]
) -> list[list[Block]]:
    """The line's own starts hold unless it has models, each of which has its own schedule."""
    if models := instance.models:
        slots = model_schedule(instance, workers, model, {}).slots
        slots = [slot for slot in slots if models.needs[model, slot.task]]
    else:
        starts: dict[int, float] = {}
        for worker, entry in zip(workers, crew, strict=True):
            starts.update(zip(worker.tasks, entry["starts"] or (), strict=True))
        slots = model_schedule(instance, workers, None, starts).slots
    return [_timed([s for s in slots if s.worker == worker], y) for worker, y in enumerate(ys)]


def _timed(slots: list[Slot], y: float) -> list[Block]:
    free, blocks = 0.0, []
    for slot in slots:
        if slot.start > free * _TOLERANCE:
            blocks.append(Block(y, "waiting", free, slot.start - free, slot.task))
        blocks.append(Block(y, "tasks", slot.start, slot.end - slot.start, slot.task))
        if slot.setup:
            blocks.append(Block(y, "setup", slot.end, slot.setup, slot.task))
        free = slot.end + slot.setup
    return blocks
