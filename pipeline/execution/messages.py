"""What the processes of a launch say to each other."""

import signal
from collections import Counter
from dataclasses import dataclass
from typing import Any

REPORT_SECONDS = 1.0  # the longest that a worker keeps a finished run to itself
BATCH_SECONDS = 3.8  # Ray's work for one task is then about half a per cent of the task's own
READY, DONE = "ready", "done"  # see `runner`
# It makes a runner print where it is. Windows has none, and must get as far as being told so.
STACK_SIGNAL = getattr(signal, "SIGUSR1", signal.SIGTERM)


@dataclass(frozen=True)
class Target:
    """Where the relay finds Ray. With no address it starts one, of `cores` cores, in `folder`."""

    address: str | None
    cores: int
    folder: str
    runtime_env: dict[str, Any] | None = None


@dataclass(frozen=True)
class Batch:
    """Runs for one worker, to be made in order. It may stop early and leave the rest."""

    number: int
    parts: list[bytes]  # see `parcels`
    cells: list[bytes]
    runs: list[tuple[int, int, str]]  # position in `cells`, seed, run id
    timeouts: list[float]  # for each of `cells`


@dataclass(frozen=True)
class Stop:
    """The end of a run that left no row of its own. It ends its batch too."""

    status: str
    message: str
    details: str | None = None
    seconds: float | None = None
    host: str | None = None
    crashed: bool = False


@dataclass(frozen=True)
class Report:
    """The next runs of a batch have finished, and the one after them may have been stopped."""

    batch: int
    packed: bytes
    seconds: list[float]  # that each took, checking and recording included
    statuses: Counter[str]
    errors: Counter[str]
    stop: Stop | None = None
    notices: tuple[str, ...] = ()  # for the user, who is told each once


@dataclass(frozen=True)
class Ended:
    """A batch will send no more reports. `lost` says why, if its worker or node died."""

    batch: int
    lost: str | None = None


@dataclass(frozen=True)
class Capacity:
    """The cores that can take runs."""

    cores: int


@dataclass(frozen=True)
class Notice:
    """Something to tell the user. A fatal one ends the launch."""

    text: str
    fatal: bool = False


Event = Report | Ended | Capacity | Notice
