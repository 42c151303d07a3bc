"""The process that runs an outside program once: it times it, holds its output, and ends it.

It is a process of its own, so that a slow checker delays neither a line's time nor the end, and
so that all that the program starts stays below it. It answers a `Job` with None or the error that
kept it from starting, and each further message with an `Output`. Once its channel is shut, it kills
all that is left and removes the folder.
"""

import contextlib
import math
import os
import select
import signal
import subprocess
import time
from collections import deque
from contextvars import ContextVar
from typing import NamedTuple

import psutil

from .processes import Channel, adopt_orphans, exit_with_descendants, kill_descendants

# That of the run in progress. The program is ended a little before it, to keep what it has said.
TIMEOUT = ContextVar("timeout", default=math.inf)
_TICK = 0.01  # seconds; the system counts processor time no finer
_CHUNK = 1 << 16
_MOST_BYTES = 16 << 20  # of one line, and of the lines that wait for the checker
_MOST_WAITING, _LINES_AT_ONCE = 2500, 50
_TAIL = 4000


class ProgramFailed(Exception):
    """`details` has the end of the program's standard error."""

    def __init__(self, message: str, details: bytes = b"", status: str = "error") -> None:
        super().__init__(message)
        self.details, self.status = details.decode(errors="replace").strip(), status


class Job(NamedTuple):
    arguments: list[str]
    folder: str  # holds all of the run's files
    working_folder: str
    seconds: float  # by `clock`, after which the program is ended
    clock: str
    timeout: float  # wall seconds


class Moment(NamedTuple):
    """Since the program's start. The processor time is that of all its processes."""

    wall: float
    cpu: float


class Ending(NamedTuple):
    moment: Moment
    code: int | None  # None if it was ended


class Output(NamedTuple):
    """`lines` are those that may be JSON objects. `ending` comes with the last of them."""

    lines: list[tuple[Moment, bytes]]
    errors: bytes  # the end of its standard error so far
    last_printed: bytes  # likewise of its standard output
    ending: Ending | None


def main(channel: Channel) -> None:
    adopt_orphans()
    job: Job = channel.receive()
    try:
        with contextlib.suppress(EOFError):
            try:
                program = _Program(job)
            except OSError as error:
                channel.send(error)
            else:
                channel.send(None)
                program.serve(channel)
    finally:
        exit_with_descendants(job.folder)


class _Stopwatch:
    def __init__(self) -> None:
        self._started, self._cpu = time.perf_counter(), 0.0
        self._own: dict[psutil.Process, float] = {}  # for those whose parent never waits for them

    def wall(self) -> float:
        return time.perf_counter() - self._started

    def read(self, count_cpu: bool = True) -> Moment:
        """Counting reads the system's whole list of processes."""
        wall = self.wall()
        if count_cpu:
            total = sum(os.times()[2:4])
            for process in psutil.Process().children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    times = process.cpu_times()
                    self._own[process] = own = times.user + times.system
                    total += own + times.children_user + times.children_system
            self._cpu = max(self._cpu, total, sum(self._own.values()))
        return Moment(wall, self._cpu)


class _Program:
    def __init__(self, job: Job) -> None:
        self._job, self._stopwatch = job, _Stopwatch()
        # The path of our own libraries would break another Python, and Ray's token is a secret.
        own = ("PYTHONPATH", "RAY_")
        self._process = subprocess.Popen(
            job.arguments,
            cwd=job.working_folder,
            env={name: value for name, value in os.environ.items() if not name.startswith(own)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        assert self._process.stdout and self._process.stderr
        self._stdout, self._stderr = self._process.stdout.fileno(), self._process.stderr.fileno()
        self._tails = {self._stdout: b"", self._stderr: b""}
        self._open = set(self._tails)
        self._unfinished = bytearray()  # a line that has no end yet
        self._waiting: deque[tuple[Moment, bytes]] = deque()
        self._waiting_bytes = 0
        self._next_count = 0.0
        self._ending: Ending | None = None

    def serve(self, channel: Channel) -> None:
        asked = False
        while True:
            # While too much waits, the program blocks in its next write.
            full = len(self._waiting) >= _MOST_WAITING or self._waiting_bytes >= _MOST_BYTES
            pipes = self._open - {self._stdout} if full else self._open
            for ready in select.select([channel.fileno(), *pipes], [], [], _TICK)[0]:
                if ready == channel.fileno():
                    asked = channel.receive()
                else:
                    self._read(ready)
            if not self._ending and ((code := self._exit_code()) is not None or self._is_due()):
                self._end(code)
            if asked and (self._waiting or self._ending):
                channel.send(self._output())
                asked = False

    def _read(self, pipe: int) -> None:
        data = os.read(pipe, _CHUNK)
        self._tails[pipe] = (self._tails[pipe] + data)[-_TAIL:]
        if not data:
            self._open.remove(pipe)
        if pipe == self._stdout:
            self._split(data or b"\n")

    def _split(self, data: bytes) -> None:
        *lines, rest = data.split(b"\n")
        if lines:
            lines[0], self._unfinished = bytes(self._unfinished) + lines[0], bytearray()
        self._unfinished += rest
        if len(self._unfinished) > _MOST_BYTES:
            self._unfinished = bytearray(b"?")  # so that its rest is no object either
        if objects := [line for line in lines if line.lstrip().startswith(b"{")]:
            counted = self._job.clock == "cpu"
            moment = self._ending.moment if self._ending else self._stopwatch.read(counted)
            self._waiting += ((moment, line) for line in objects)
            self._waiting_bytes += sum(map(len, objects))

    def _exit_code(self) -> int | None:
        """That of the program itself. Orphans that have ended are reaped on the way."""
        with contextlib.suppress(ChildProcessError):
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if ended[0] == self._process.pid:
                    return os.waitstatus_to_exitcode(ended[1])
        return None

    def _is_due(self) -> bool:
        job, wall = self._job, self._stopwatch.wall()
        if wall >= job.timeout or (job.clock == "wall" and wall >= job.seconds):
            return True
        if job.clock == "wall" or wall < self._next_count:
            return False
        left, now = job.seconds - self._stopwatch.read().cpu, self._stopwatch.wall()
        self._next_count = now + max(left / (os.cpu_count() or math.inf), 10 * (now - wall))
        return left <= 0

    def _end(self, code: int | None) -> None:
        self._ending = Ending(self._stopwatch.read(), code)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        while descendants := kill_descendants(os.getpid()):
            psutil.wait_procs(descendants, timeout=_TICK)
        while ready := select.select(self._open, [], [], 0)[0]:
            self._read(ready[0])

    def _output(self) -> Output:
        lines = [self._waiting.popleft() for _ in range(min(len(self._waiting), _LINES_AT_ONCE))]
        self._waiting_bytes -= sum(len(line) for _, line in lines)
        ending = None if self._waiting else self._ending
        return Output(lines, self._tails[self._stderr], self._tails[self._stdout], ending)
