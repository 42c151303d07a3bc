"""Starting Ray on loopback alone, or joining a cluster. Only child processes import this.

Ray has no public switch for some of what is needed here, so private names are patched. Each patch
may stop applying in another release. Then either time is lost, or Ray is not started.
"""

import contextlib
import ipaddress
import logging
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from unittest import mock

import psutil
import ray

from .messages import Target

OBJECT_STORE_BYTES = 200 * 2**20  # it holds large instances and reports on their way, no more
_NODE_SECONDS = 3.0  # for a node that is only just starting

# Functions in `ray._private`.
_SKIPPED = (
    "node.Node.start_api_server",  # probes cloud metadata, even with dashboard and statistics off
    "node.Node.start_ray_client_server",  # takes a fixed port
    "node.Node.start_monitor",  # this and the rest only take time
    "node.Node.start_log_monitor",
    "utils.get_dashboard_dependency_error",
)
# The programs of Ray's that it may start: they are known to contact nothing by themselves.
_PROGRAMS = {"gcs_server", "raylet", "ray_process_reaper.py", "monitor.py", "log_monitor.py"}

# A raylet insists on two agents, and waits until they name their ports: two seconds, and from a
# slow shared disk it gives up. So an agent that has no work is replaced by a process that idles for
# as long as the raylet lives. The port -1 is Ray's way to say that there is none.
_IDLE = "import os, time\nraylet = os.getppid()\nwhile os.getppid() == raylet != 1: time.sleep(1)"
_STAND_IN = subprocess.list2cmdline([sys.executable, "-I", "-S", "-c", _IDLE])
_NO_METRICS_AGENT = {
    "--dashboard_agent_command": _STAND_IN,
    "--dashboard_agent_listen_port": "-1",
    "--metrics-agent-port": "-1",
    "--metrics_export_port": "-1",
}
_NO_ENVIRONMENT_AGENT = {"--runtime_env_agent_command": _STAND_IN, "--runtime_env_agent_port": "-1"}
# These would give a private Ray's job a runtime environment. Its workers inherit the launch's own.
_ENVIRONMENT_SOURCES = ("RAY_RUNTIME_ENV_HOOK", "RAY_JOB_CONFIG_JSON_ENV_VAR")


class Unconfined(Exception):
    """This release of Ray would not keep to what was asked of it."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"Ray {ray.__version__} {reason}, so it is not used. Install a Ray that this "
            "ralb-pipe allows (`pip check` names them), or start one yourself and give --address"
        )


def connect(target: Target) -> None:
    if target.address is None:
        _start_local(target)
        return
    _check_on_a_node(target.address)
    ray.init(
        address=target.address,
        runtime_env=target.runtime_env,
        log_to_driver=False,
        logging_level=logging.WARNING,
    )


@contextlib.contextmanager
def bare_ray(*, environments: bool) -> Iterator[None]:
    """Within this, Ray starts only what tasks need, and raises `Unconfined` if it would do more.

    With `environments`, the node can serve jobs that have a runtime environment.
    """
    folder, watching = os.path.dirname(ray.__file__) + os.sep, [True]
    refused: list[Unconfined] = []

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "subprocess.Popen" and watching:
            names = [Path(word).name for word in map(str, arguments[1]) if word.startswith(folder)]
            if names and names[0] not in _PROGRAMS:
                refused.append(Unconfined(f"would start {names[0]}, which may contact other hosts"))
                raise refused[0]

    sys.addaudithook(audit)
    os.environ.pop("RAY_REDIS_ADDRESS", None)  # or it would keep its state on that server
    with contextlib.ExitStack() as stack:
        stack.callback(watching.clear)
        for name in _SKIPPED:
            with contextlib.suppress(AttributeError, ImportError):
                stack.enter_context(mock.patch(f"ray._private.{name}"))
        flags = _NO_METRICS_AGENT | ({} if environments else _NO_ENVIRONMENT_AGENT)
        with contextlib.suppress(AttributeError, ImportError):
            stack.enter_context(_raylet_flags(flags))
        yield
    if refused:  # Ray goes on without a part that it takes to be optional
        raise refused[0]


def _raylet_flags(flags: Mapping[str, str]) -> contextlib.AbstractContextManager[Any]:
    """Add these to a raylet's command line, where the last value of a flag counts."""
    from ray._private import services

    start = services.start_ray_process

    def amended(command: list[str], *arguments: Any, **options: Any) -> Any:
        if Path(command[0]).name == "raylet":
            command = [*command, *(f"{name}={value}" for name, value in flags.items())]
        return start(command, *arguments, **options)

    return mock.patch.object(services, "start_ray_process", amended)


def _start_local(target: Target) -> None:
    """Start Ray, in a process that began with `pool.local_settings`."""
    if not _is_loopback(address := ray.util.get_node_ip_address()):
        raise Unconfined(f"would listen on {address}, and not on loopback alone")
    for name in _ENVIRONMENT_SOURCES:
        os.environ.pop(name, None)
    with bare_ray(environments=False):
        ray.init(
            address="local",
            num_cpus=target.cores,
            num_gpus=0,
            resources={"TPU": 0},  # looking for one asks a metadata address too
            include_dashboard=False,
            object_store_memory=OBJECT_STORE_BYTES,
            log_to_driver=False,
            logging_level=logging.WARNING,
            _temp_dir=target.folder,
        )
    check_listeners()


def check_listeners() -> None:
    """Raise `Unconfined` if this process, or one that it started, listens beyond loopback."""
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        with contextlib.suppress(psutil.NoSuchProcess):
            for one in process.net_connections("tcp"):
                if one.status == psutil.CONN_LISTEN and not _is_loopback(one.laddr.ip):
                    raise Unconfined(f"listened on {one.laddr.ip}, and not on loopback alone")


def _is_loopback(address: str) -> bool:
    return ipaddress.ip_address(address.removeprefix("::ffff:")).is_loopback


def _check_on_a_node(address: str) -> None:
    """A driver works through a raylet of its own machine. Ray would look for one for a minute."""
    port = re.search(r":\d+$", address)
    deadline = time.monotonic() + _NODE_SECONDS
    while not any(head.endswith(port[0] if port else "") for head in _heads_of_local_nodes()):
        if time.monotonic() > deadline:
            raise ConnectionError(
                "this machine is not one of its nodes. Launch on the head; or make this machine a "
                f"node first, with `ray start --address={address if port else 'HEAD:PORT'} "
                "--num-cpus=0`; or send the launch to the cluster with `ray job submit`"
            )
        time.sleep(0.25)


def _heads_of_local_nodes() -> Iterator[str]:
    for process in psutil.process_iter(["name"]):
        if process.info["name"] == "raylet":
            with contextlib.suppress(psutil.Error):
                flags = dict(word.partition("=")[::2] for word in process.cmdline())
                # A raylet in a container of its own shows among the processes, but not its socket.
                if os.path.exists(flags.get("--raylet_socket_name", "/")):
                    yield flags.get("--gcs-address", "")
