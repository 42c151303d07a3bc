"""Child processes: starting them, talking to them, and leaving none behind."""

import contextlib
import ctypes
import os
import pickle
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from multiprocessing.connection import Connection
from typing import Any, NoReturn

import psutil

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_LOG_TAIL = 4000
# The variable that names a folder which is removed when the launch or the node ends.
SCRATCH = "RALB_SCRATCH"


class Channel:
    """One end of a socket that carries objects. Both methods raise `EOFError` once it is shut."""

    def __init__(self, descriptor: int) -> None:
        os.set_inheritable(descriptor, False)
        self._connection = Connection(descriptor)
        self._sending = threading.Lock()
        # Connection.poll builds a selector on every call, which short runs would notice.
        self._poll = select.poll()
        self._poll.register(descriptor, select.POLLIN)

    def send(self, message: object) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        try:
            with self._sending:
                self._connection.send_bytes(data)
        except OSError as error:
            raise EOFError from error

    def receive(self) -> Any:
        try:
            return pickle.loads(self._connection.recv_bytes())
        except OSError as error:
            raise EOFError from error

    def fileno(self) -> int:
        return self._connection.fileno()

    def ready(self, seconds: float) -> bool:
        """Wait this long at most, and say whether `receive` has something."""
        return bool(self._poll.poll(max(seconds, 0) * 1000))

    def close(self) -> None:
        self._connection.close()


class Child:
    """A new interpreter that calls `main(channel)` of a module of this package.

    It has a session of its own, which Ctrl-C does not reach, and its output goes to a log.
    """

    def __init__(self, module: str, environment: Mapping[str, str]) -> None:
        ours, theirs = socket.socketpair()
        code = (
            f"from {__name__} import Channel; from {__package__}.{module} import main; "
            f"main(Channel({theirs.fileno()}))"
        )
        path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", code],
                env={**os.environ, "PYTHONPATH": path, **environment},
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self.channel = Channel(ours.detach())

    def last_output(self) -> str:
        size = self._log.seek(0, os.SEEK_END)
        self._log.seek(max(0, size - _LOG_TAIL))
        return self._log.read().decode(errors="replace").strip()

    def last_lines(self, count: int) -> str:
        """The end of its output, indented to follow a message."""
        return "".join(f"\n  {line}" for line in self.last_output().splitlines()[-count:])

    def clear_output(self) -> None:
        self._log.truncate(0)

    def end(self, patience: float = 0) -> int:
        """Let it exit by itself for a while, then kill it with all that it started."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(patience)
        if self.process.returncode is None:
            kill_descendants(self.process.pid)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        return self.process.wait()

    def close(self) -> None:
        self.channel.close()
        self._log.close()


def kill_descendants(pid: int) -> list[psutil.Process]:
    """Kill all that a process has started, and list them."""
    try:
        descendants = psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []
    for process in descendants:
        with contextlib.suppress(psutil.Error):
            process.kill()
    return descendants


def exit_with_descendants(folder: str) -> NoReturn:
    """Kill all that this process has started, remove their folder, and exit."""
    while descendants := kill_descendants(os.getpid()):
        psutil.wait_procs(descendants, timeout=0.05)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


def describe_exit(code: int) -> str:
    """How a process ended, as in "its process ..."."""
    if code >= 0:
        return f"exited with code {code}"
    names = {number.value: number.name for number in signal.Signals}
    return f"was killed by {names.get(-code, f'signal {-code}')}"


def die_with_parent() -> None:
    """Have Linux kill this process when its parent dies, even in the midst of native code."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def adopt_orphans() -> None:
    """Have Linux keep this process's descendants below it when their own parents die."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)
