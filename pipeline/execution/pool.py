"""The launch's end of the relay: where the runs go, and how many at a time."""

import itertools
import os
import re
import secrets
import shutil
import socket
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...datasets.model.errors import InputError
from .messages import Batch, Capacity, Event, Target
from .processes import Child, describe_exit

# Ray reads these as it is imported.
_ALWAYS = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}

# Nothing reads a private Ray's statistics, and gathering them takes CPU time from the runs.
_QUIET = {
    "RAY_enable_metrics_collection": "0",
    "RAY_enable_timeline": "0",
    "RAY_event_stats": "0",
    "RAY_task_events_report_interval_ms": "0",
    "REPORTER_UPDATE_INTERVAL_MS": "3600000",
}
# A raylet that is ready before its own object store would wait a whole second to try again.
_PROMPT = {
    "RAY_raylet_client_connect_timeout_milliseconds": "20",
    "RAY_raylet_client_num_connect_attempts": "500",
}
NODE_SETTINGS = {**_ALWAYS, **_QUIET, **_PROMPT, "RAY_AUTH_MODE": "token"}

_IN_A_JOB = "RAY_JOB_CONFIG_JSON_ENV_VAR"
_LONGEST_TEMP = 24  # a socket's path holds 104 bytes on macOS, and Ray takes about 64
_CONNECT_SECONDS = 10.0
_EXIT_SECONDS = 1.0
_CGROUP = Path("/sys/fs/cgroup")
_QUOTA_FILES = (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"])
_BACKLOG = 64  # tasks that wait in a cluster beyond one a core, for an autoscaler to see


def check_system() -> None:
    if os.name != "posix":
        raise InputError("launch needs Linux or macOS; on Windows, run it under WSL")


def check_ray() -> None:
    if not find_spec("ray"):
        raise InputError(
            "launch needs Ray, which is not installed; it has no release for Intel Macs. Launch "
            "on Linux, as in a container. `solve` and the commands that read a catalog work here"
        )


def find_cluster(address: str | None) -> str | None:
    """The cluster to join: the one asked for, or the one that the caller is in. None for none."""
    if address is None:
        if context := _callers_ray():
            return context.gcs_address
        return "auto" if _IN_A_JOB in os.environ else None
    if address == "local":
        return None
    if "://" in address:
        raise InputError(
            f"the address {address!r} is a client's or a dashboard's. On a node of the cluster, "
            "give the head's HOST:PORT or auto; from elsewhere, use `ray job submit`"
        )
    match = re.fullmatch(r".+:(\d{1,5})", address)
    if address != "auto" and not (match and int(match[1]) < 2**16):
        raise InputError(f"the address is {address!r}; give HOST:PORT (as in head:6379) or auto")
    return address


def unused_address(address: str | None) -> str | None:
    """A notice, if RAY_ADDRESS names a cluster that the launch will not use."""
    named = os.environ.get("RAY_ADDRESS", "")
    if address is not None or named in ("", "local") or find_cluster(None):
        return None
    option = "HOST:PORT" if "://" in named else named
    return (
        f"RAY_ADDRESS ({named}) is ignored, and the runs are made on this machine. "
        f"To use that cluster, give --address {option}."
    )


def check_reachable(address: str | None) -> None:
    """Fail at once where nothing listens: Ray itself would try again for many minutes."""
    if address is None or address == "auto":
        return
    host, _, port = address.rpartition(":")
    try:
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"no Ray cluster answers at {address}: {error}") from None


def check_lasting(catalog: str) -> None:
    """Refuse a catalog in a submitted job's working folder, which Ray deletes after the job."""
    on_disk = "://" not in catalog
    if _IN_A_JOB in os.environ and on_disk and "working_dir_files" in Path(catalog).resolve().parts:
        raise InputError(
            f"the catalog {catalog} is in the job's working folder, which Ray deletes when the job "
            "ends. Give --catalog an absolute path on the head, or an s3:// address"
        )


def local_settings() -> dict[str, str]:
    """The environment in which Ray keeps to loopback, and admits no one else on this machine."""
    return {
        **NODE_SETTINGS,
        "RAY_raylet_report_resources_period_milliseconds": "1000",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, the switch for Linux too
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
    }


def _callers_ray() -> Any:
    ray = sys.modules.get("ray")
    return ray.get_runtime_context() if ray and ray.is_initialized() else None


def local_cores() -> int:
    """The cores that this process may use, within its affinity, Slurm job and container."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if (granted := os.environ.get("SLURM_CPUS_ON_NODE", "")).isdecimal():
        cores = max(1, min(cores, int(granted)))  # not every site binds a job to its cores
    for names in _QUOTA_FILES:
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((_CGROUP / n).read_text() for n in names).split())
            if quota > 0:  # none is `max` in version 2, and -1 in version 1
                cores = max(1, min(cores, quota // period))
    return cores


def short_folder() -> str:
    """A new folder for Ray's sockets and logs."""
    short = len(tempfile.gettempdir()) <= _LONGEST_TEMP
    return tempfile.mkdtemp(prefix="ralb-", dir=None if short else "/tmp")


class Pool:
    """Ray, for the length of a `with` block: a cluster, or a private one of `workers` cores."""

    def __init__(self, address: str | None, workers: int | None) -> None:
        self._address, self._workers = address, workers
        self.cores: int | None = None  # that Ray has, once it has said so
        self.numbers = itertools.count()  # for batches
        self.said: set[str] = set()  # the workers' notices that the user has had

    def __enter__(self) -> "Pool":
        self._folder = short_folder()
        runtime_env = None
        if self._address and (context := _callers_ray()) and _IN_A_JOB not in os.environ:
            runtime_env = dict(context.runtime_env)
        self._relay = Child("relay", _ALWAYS if self._address else local_settings())
        self._send(Target(self._address, self._workers or 1, self._folder, runtime_env))
        return self

    def __exit__(self, *_: object) -> None:
        self._relay.channel.close()
        self._relay.end(_EXIT_SECONDS)
        self._relay.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def usable(self, cores: int) -> int:
        """How many of Ray's cores this launch may keep busy."""
        return min(cores, self._workers or cores)

    def window(self, cores: int) -> int:
        """The most batches in flight. One waits for each core, so that no core waits for us."""
        if self._address is None:
            return 2 * cores
        return self._workers or 2 * cores + _BACKLOG

    def submit(self, batch: Batch) -> None:
        self._send(batch)

    def receive(self, seconds: float) -> Event | None:
        """The next event, if one comes in this time."""
        channel = self._relay.channel
        try:
            event = channel.receive() if channel.ready(seconds) else None
        except EOFError:
            raise self._lost() from None
        if isinstance(event, Capacity):
            self.cores = event.cores
        return event

    def _send(self, message: Target | Batch) -> None:
        try:
            self._relay.channel.send(message)
        except EOFError:
            raise self._lost() from None

    def _lost(self) -> InputError:
        how = describe_exit(self._relay.end(_EXIT_SECONDS))
        return InputError(
            f"the connection to Ray was lost: its driver {how}. "
            f"The finished runs are stored; launch again for the rest.{self._relay.last_lines(3)}"
        )
