"""The clocks that time runs. They stand still while this process compiles or loads kernels."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import TracebackType

_TICK = 0.01  # seconds; the system counts other processes' time no finer


class _Descendants:
    """The processor time of all that this process has started, whether or not it has ended.

    Finding those that still run means reading the system's whole list of processes. So that is
    done only while there is a child, and for at most a tenth of the time.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._seconds = 0.0
        self._lost = 0.0  # of processes that left the tree, as orphans do
        self._due = 0.0  # of the next count
        self._reaped: float | None = None  # at the last count, if there was a child then

    def seconds(self) -> float:
        began = time.perf_counter()
        if began < self._due and (self._reaped is None or self._reaped == _reaped_seconds()):
            return self._seconds
        with self._lock:
            reaped, running = _reaped_seconds(), _has_child()
            found = _tree_seconds() if running else reaped
            if running and found + self._lost < self._seconds:  # one may have ended in mid-count
                found = _tree_seconds()
            self._lost = max(self._lost, self._seconds - found)
            self._seconds, self._reaped = found + self._lost, reaped if running else None
            rest = max(_TICK, 10 * (time.perf_counter() - began)) if running else _TICK / 10
            self._due = began + rest
            return self._seconds


def _reaped_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _has_child() -> bool:
    """False where the system cannot say. There, a child counts once it has been waited for."""
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except (ChildProcessError, AttributeError):
        return False
    return True


def _tree_seconds() -> float:
    import psutil

    seconds = _reaped_seconds()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            times = process.cpu_times()
            seconds += times.user + times.system + times.children_user + times.children_system
    return seconds


_descendants = _Descendants()
if hasattr(os, "register_at_fork"):  # another thread may hold the lock at that moment
    os.register_at_fork(after_in_child=partial(_Descendants.__init__, _descendants))


def _processor_time() -> float:
    """That of all threads, and of child processes and theirs."""
    return _descendants.seconds() + time.process_time()


class _Clock:
    def __init__(self) -> None:
        # One tuple, so that a watchdog thread never reads half an update.
        self._state: tuple[float, float | None] = (0.0, None)  # seconds paused, paused since
        self._cpu_state: tuple[float, float | None] = (0.0, None)
        self._holders: list[int] = []  # the thread of each pause in force
        self._changed = threading.Condition()
        # Told True when the clock stops and False when it goes on, for whoever watches for hangs.
        self.listener: Callable[[bool], None] | None = None

    def now(self) -> float:
        """Seconds since an arbitrary moment."""
        paused, since = self._state
        return (time.perf_counter() if since is None else since) - paused

    def cpu_now(self) -> float:
        """Seconds of processor time since an arbitrary moment."""
        paused, since = self._cpu_state
        return (_processor_time() if since is None else since) - paused

    def wait(self) -> None:
        """Wait while other threads, and not this one, keep the clock stopped."""
        if self._holders:
            thread = threading.get_ident()
            with self._changed:
                self._changed.wait_for(lambda: not self._holders or thread in self._holders)

    def __enter__(self) -> None:
        with self._changed:
            if not self._holders:
                self._state = (self._state[0], time.perf_counter())
                self._cpu_state = (self._cpu_state[0], _processor_time())
                if self.listener:
                    self.listener(True)
            self._holders.append(threading.get_ident())

    def __exit__(
        self,
        kind: type[BaseException] | None = None,
        error: BaseException | None = None,
        traceback: TracebackType | None = None,
    ) -> None:
        with self._changed:
            # numba's listener may come in halfway through a compilation, and see only its end.
            if (thread := threading.get_ident()) in self._holders:
                self._holders.remove(thread)
            paused, since = self._state
            if not self._holders and since is not None:
                self._state = (paused + time.perf_counter() - since, None)
                self._cpu_state = (_processor_time() - self.cpu_now(), None)
                self._changed.notify_all()
                if self.listener:
                    self.listener(False)


paused = _Clock()  # `with paused:` stops the clock, and may be nested
now = paused.now
cpu_now = paused.cpu_now
