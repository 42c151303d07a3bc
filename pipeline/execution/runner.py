"""The process that makes runs, one at a time, for the supervisor that started it.

It says `READY` once. For each batch it sends a (row, seconds) pair after every run, and then
`DONE` or a `Stop`. True and False, at any time, say that its clock has stopped or goes on, and a
`Notice` is for the user.
"""

import contextlib
import faulthandler
import logging
import traceback

from ...catalog.store.schema import Row
from ...solvers.kernels import clock
from ...solvers.runner import execute
from ..experiments.experiment import Cell
from ..experiments.records import Recorder
from .keeper import TIMEOUT, ProgramFailed
from .messages import BATCH_SECONDS, DONE, READY, STACK_SIGNAL, Batch, Notice, Stop
from .parcels import unwrap
from .processes import Channel, die_with_parent


class _Notices(logging.Handler):
    def __init__(self, channel: Channel) -> None:
        super().__init__(logging.WARNING)
        self._channel = channel

    def emit(self, record: logging.LogRecord) -> None:
        self._channel.send(Notice(record.getMessage()))


def main(channel: Channel) -> None:
    die_with_parent()
    faulthandler.enable(all_threads=False)
    faulthandler.register(STACK_SIGNAL, all_threads=False)
    clock.paused.listener = channel.send
    for package in ("ralb.solvers.kernels", "ralb.pipeline.programs"):
        logging.getLogger(package).addHandler(_Notices(channel))
    with contextlib.suppress(EOFError):
        channel.send(READY)
        while True:
            channel.send(_work(channel.receive(), channel))


def _work(batch: Batch, channel: Channel) -> Stop | str:
    began, loaded = clock.now(), None
    for position, seed, run_id in batch.runs:
        started = clock.now()
        if started - began > 1.5 * BATCH_SECONDS:
            break  # these runs are slower than was thought, and other cores may be idle
        if position != loaded:
            try:
                with clock.paused:  # the first cell of an algorithm imports it
                    cell = unwrap(batch.parts, batch.cells[position])
                    loaded, recorder = position, Recorder(cell)
            except Exception as error:
                message = f"a worker could not load the algorithm: {_describe(error)}"
                return Stop("error", message, traceback.format_exc())
        TIMEOUT.set(batch.timeouts[position])
        row = _run(cell, recorder, seed, run_id)
        channel.send((row, clock.now() - started))
    return DONE


def _run(cell: Cell, recorder: Recorder, seed: int, run_id: str) -> Row:
    started = clock.now()
    try:
        result = execute(cell.problem, cell.algorithm, cell.params, seed, cell.budget)
        return recorder.result(run_id, result)
    except ProgramFailed as failed:
        seconds = clock.now() - started
        return recorder.failure(run_id, seed, failed.status, str(failed), seconds, failed.details)
    except BaseException as error:  # a user's algorithm may call sys.exit
        seconds, details = clock.now() - started, traceback.format_exc()
        message = _describe(error)
        return recorder.failure(run_id, seed, "error", message, seconds=seconds, traceback=details)


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
