"""One node of a cluster, for a batch system: `ray start` with no fixed port and no leftovers."""

import contextlib
import os
import shutil
import signal
import socket
import threading
from collections.abc import Callable
from pathlib import Path

from ...datasets.model.errors import InputError
from .pool import NODE_SETTINGS, check_ray, check_reachable, check_system, short_folder
from .processes import SCRATCH, Channel, Child, adopt_orphans, describe_exit, exit_with_descendants

_EXIT_SECONDS = 2.0


def serve(head: str | None, peer: str | None, cores: int, announce: Callable[[str], None]) -> None:
    """Be a node of `head`, or else a head that `peer` can reach, until a signal comes.

    `announce` is given the head's HOST:PORT once the node is up.
    """
    check_system()
    check_ray()
    if not os.environ.get("RAY_AUTH_TOKEN"):
        raise InputError("set RAY_AUTH_TOKEN to one secret on all nodes, and for the launch")
    check_reachable(head)
    own = _address_towards(head.rpartition(":")[0].strip("[]") if head else str(peer))
    role = [f"--address={head}"] if head else ["--head", "--port=0", "--include-dashboard=false"]
    stops: list[int] = []
    # `srun` passes SIGUSR1 on to its tasks, whereas it answers SIGTERM by killing them.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1):
        signal.signal(number, lambda number, _: stops.append(number))
    folder, child = short_folder(), Child("node", NODE_SETTINGS)
    marker, announced = Path(folder, "ray_current_cluster"), False
    try:
        child.channel.send((folder, [*role, f"--node-ip-address={own}", f"--num-cpus={cores}"]))
        while not stops:
            if child.channel.ready(0.1) and not stops:  # it says nothing, so it has ended
                how = describe_exit(child.end(_EXIT_SECONDS))
                raise InputError(f"Ray {how} on {socket.gethostname()}.{child.last_lines(8)}")
            with contextlib.suppress(FileNotFoundError):
                if not announced and (address := marker.read_text().strip()):
                    announce(address)
                    announced = True
    finally:
        child.channel.close()
        child.end(_EXIT_SECONDS)
        child.close()
        shutil.rmtree(folder, ignore_errors=True)


def _address_towards(host: str) -> str:
    """Ours on the network that leads to `host`. A machine's own name often stands for loopback."""
    try:
        found = socket.getaddrinfo(host, 9, type=socket.SOCK_DGRAM)
        family, kind, _, _, place = min(found, key=lambda one: one[0] != socket.AF_INET)
        with socket.socket(family, kind) as probe:
            probe.connect(place)  # picks a route, and sends nothing
            own = probe.getsockname()[0]
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot find a way to the node {host}: {error}") from None
    return "127.0.0.2" if own == "127.0.0.1" else own  # Ray would swap that one for another


def main(channel: Channel) -> None:
    adopt_orphans()
    folder, options = channel.receive()
    os.environ[SCRATCH] = folder

    def follow_parent() -> None:
        with contextlib.suppress(EOFError):
            channel.receive()
        exit_with_descendants(folder)

    threading.Thread(target=follow_parent, daemon=True).start()
    from ray.scripts.scripts import start

    from .connect import OBJECT_STORE_BYTES, bare_ray

    any_port = ("min-worker-port", "max-worker-port", "dashboard-agent-listen-port")
    options += [
        *(f"--{name}=0" for name in any_port),
        *("--num-gpus=0", '--resources={"TPU": 0}', f"--object-store-memory={OBJECT_STORE_BYTES}"),
        *(f"--temp-dir={folder}", "--block"),
    ]
    with bare_ray(environments=True):
        start.main(options)
