"""The earliest schedule of a station whose workers may have to wait for each other."""

from ..kernels.jit import inline
from ..kernels.model import Graph
from .draft import Draft, tasks_at
from .timing import Timing, mixed, setup


@inline
def schedule(draft: Draft, graph: Graph, timing: Timing, station: int) -> None:
    """Set each worker's `end`. The latest is the station's time."""
    crew = draft.workers[station * draft.crew : (station + 1) * draft.crew]
    for worker in crew:
        worker.end = 0.0
    time = 0.0
    for model in range(len(timing.shares)):
        _schedule_model(draft, graph, timing, station, model)
        slowest = 0.0
        for worker in crew:
            if worker.last >= 0 and timing.has_setups:
                worker.free += setup(timing, worker.last, worker.first, worker.robot, True)
            worker.end = mixed(timing, worker.end, model, worker.free)
            slowest = max(slowest, worker.free)
        time = mixed(timing, time, model, slowest)
    latest = 0
    for index in range(len(crew)):
        latest = index if crew[index].end > crew[latest].end else latest
    crew[latest].end = time  # a mean over models, whose slowest workers differ, is later still


@inline
def _schedule_model(draft: Draft, graph: Graph, timing: Timing, station: int, model: int) -> None:
    """A task that the model skips holds no worker, and ends when its predecessors have."""
    for worker in draft.workers[station * draft.crew : (station + 1) * draft.crew]:
        worker.free, worker.last = 0.0, -1
    for task in tasks_at(draft, station):
        ready = 0.0
        for arc in range(graph.pred_start[task], graph.pred_start[task + 1]):
            before = graph.preds[arc]
            ready = max(ready, draft.finish[before] if draft.position[before] == station else 0.0)
        if timing.needs[task, model]:
            worker = draft.workers[draft.worker[task]]
            if worker.last < 0:
                worker.first = task
            elif timing.has_setups:
                worker.free += setup(timing, worker.last, task, worker.robot, False)
            ready = max(ready, worker.free) + timing.times[task, worker.robot, model]
            worker.free, worker.last = ready, task
        draft.finish[task] = ready
