"""The process that makes runs, one at a time, for the supervisor that started it.

It says `READY` once. For each batch it sends a (row, seconds) pair after every run, and then
`DONE` or a `Stop`. True and False, at any time, say that its clock has stopped or goes on.
"""

import contextlib
import faulthandler
import signal
import traceback
from functools import lru_cache

from ...catalog.schema import Row
from ...solvers import clock
from ...solvers.budget import Budget
from ...solvers.solving import execute
from ..experiment import Cell
from ..records import Recorder
from .messages import REPORT_SECONDS, Batch, Stop
from .parcels import unwrap_cell
from .processes import Channel, die_with_parent

READY, DONE = "ready", "done"
STACK_SIGNAL = signal.SIGUSR1


def main(channel: Channel) -> None:
    die_with_parent()
    faulthandler.enable(all_threads=False)
    faulthandler.register(STACK_SIGNAL, all_threads=False)
    clock.paused.listener = channel.send
    with contextlib.suppress(EOFError):
        channel.send(READY)
        while True:
            channel.send(_work(channel.receive(), channel))


def _work(batch: Batch, channel: Channel) -> Stop | str:
    began = clock.now()
    for position, seed, run_id in batch.runs:
        started = clock.now()
        if started - began > REPORT_SECONDS:
            break  # these runs are slower than was thought, and other cores may be idle
        instance, data = batch.cells[position]
        try:
            cell, budget, recorder = _load(data, batch.instances[instance])
        except (Exception, SystemExit) as error:
            message = f"a worker could not load the algorithm: {_describe(error)}"
            return Stop("error", message, traceback.format_exc())
        row = _run(cell, budget, recorder, seed, run_id)
        channel.send((row, clock.now() - started))
    return DONE


@lru_cache(maxsize=16)
def _load(data: bytes, instance: bytes) -> tuple[Cell, Budget, Recorder]:
    with clock.paused:
        cell, budget = unwrap_cell(data, instance)
        return cell, budget, Recorder(cell, budget)


def _run(cell: Cell, budget: Budget, recorder: Recorder, seed: int, run_id: str) -> Row:
    started = clock.now()
    try:
        result = execute(cell.problem, cell.algorithm, cell.params, seed, budget)
        return recorder.result(run_id, result)
    except BaseException as error:  # a user's algorithm may call sys.exit
        seconds, details = clock.now() - started, traceback.format_exc()
        message = _describe(error)
        return recorder.failure(run_id, seed, "error", message, seconds=seconds, traceback=details)


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
