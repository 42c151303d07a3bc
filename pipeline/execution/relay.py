"""The Ray driver: it turns batches into tasks, and passes on what becomes of them."""

import asyncio
import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import psutil
import ray
from ray.exceptions import (
    LocalRayletDiedError,
    RayError,
    RuntimeEnvSetupError,
    TaskUnschedulableError,
)

from .connect import connect
from .identity import identity
from .messages import Batch, Capacity, Ended, Notice, Report, Target
from .processes import SCRATCH, Channel, adopt_orphans, exit_with_descendants

_INLINE_BYTES = 20_000  # a larger part goes to each node once, through the object store
_CAPACITY_SECONDS = 2.0
_SERVER_SECONDS = 0.5
_JOIN_SECONDS = 60
_START_SECONDS = 180  # from a slow shared disk, Ray's imports alone may take a minute
_GO_ON = "The finished runs are stored; launch again for the rest"


def main(channel: Channel) -> None:
    adopt_orphans()
    target: Target = channel.receive()
    os.environ[SCRATCH] = target.folder  # for the workers of a Ray that starts here
    loop = asyncio.new_event_loop()
    relay = _Relay(channel, target)
    listener = threading.Thread(target=_listen, args=(channel, relay, loop, target))
    listener.start()
    if _connected(target, relay):
        if not target.address:
            threading.Thread(target=_watch_servers, args=(relay,), daemon=True).start()
        loop.run_until_complete(relay.watch_capacity())
    listener.join()


def _connected(target: Target, relay: "_Relay") -> bool:
    doing = f"join the Ray cluster at {target.address}" if target.address else "start Ray"
    seconds = _JOIN_SECONDS if target.address else _START_SECONDS
    silence = f"could not {doing}: no answer in {seconds} s"
    if target.address:
        silence += ". Is that the head's own port, and is this machine one of its nodes?"
    timer = threading.Timer(seconds, relay.fail, [silence])
    timer.start()
    try:
        connect(target)
    except Exception as error:
        relay.fail(f"could not {doing}: {error}")
        return False
    finally:
        timer.cancel()
    return True


def _watch_servers(relay: "_Relay") -> None:
    """End the launch when a server of a private Ray dies. Ray itself takes a while to notice."""
    servers = {}
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if (name := child.name()) in ("gcs_server", "raylet"):
                servers[name] = child
    while True:
        for name, server in servers.items():
            with suppress(psutil.NoSuchProcess):
                if server.status() != psutil.STATUS_ZOMBIE:
                    continue
            return relay.fail(f"Ray's {name} on this machine died. {_GO_ON}")
        time.sleep(_SERVER_SECONDS)


def _listen(
    channel: Channel, relay: "_Relay", loop: asyncio.AbstractEventLoop, target: Target
) -> None:
    """Take batches until the launch ends or dies, and then leave nothing behind."""
    try:
        while True:
            carried = asyncio.run_coroutine_threadsafe(relay.carry(channel.receive()), loop)
            carried.add_done_callback(relay.check)
    finally:
        # A local Ray holds nothing worth a graceful stop; a cluster ends a lost driver's tasks.
        exit_with_descendants(target.folder)


def _task() -> Callable[..., Iterator[Any]]:
    """The task's function. Being nested, it travels by value, and so reaches a node that has
    another release of this package or none. Such a node yields (id, host, reason), and no report.
    """
    package = __package__

    def run_batch(expected: str | None, data: bytes, parts: list[Any]) -> Iterator[Any]:
        import socket
        from importlib import import_module

        node = ray.get_runtime_context().get_node_id(), socket.gethostname()
        try:
            if expected and (found := import_module(f"{package}.identity").identity()) != expected:
                yield *node, f"it has {found}, and this launch has {expected}"
                return
            fetched = [item if isinstance(item, bytes) else ray.get(item) for item in parts]
            batch = replace(pickle.loads(data), parts=fetched)
            yield from import_module(f"{package}.supervisor").supervise(batch)
        except RayError:
            raise
        except Exception as error:
            yield *node, f"it cannot run {expected or 'ralb-pipe'}: {error}"

    return run_batch


@lru_cache(maxsize=16)
def _stored(part: bytes) -> Any:
    return ray.put(part)


class _Relay:
    def __init__(self, channel: Channel, target: Target) -> None:
        self._channel = channel
        self._expected = identity() if target.address else None
        # The launch redoes lost runs itself, as it alone knows which ones it has stored.
        self._task: Any = ray.remote(num_cpus=1, max_retries=0)(_task())
        self._refused: set[str] = set()

    async def carry(self, batch: Batch) -> None:
        """Run a batch as a task, and pass on its reports."""
        parts = [_stored(it) if len(it) > _INLINE_BYTES else it for it in batch.parts]
        data = pickle.dumps(replace(batch, parts=[]))
        task, lost = self._task, None
        if self._refused:
            others = f"!in({','.join(sorted(self._refused))})"
            task = task.options(label_selector={"ray.io/node-id": others})
        try:
            async for reference in task.remote(self._expected, data, parts):
                if isinstance(message := await reference, Report):
                    self._channel.send(message)
                else:
                    self._refuse(*message)
        except (RuntimeEnvSetupError, TaskUnschedulableError) as error:
            self.fail(f"Ray cannot start a worker: {error}")
        except LocalRayletDiedError:  # no fault of the runs, which must not be stored as errors
            self.fail(f"Ray's raylet on this machine died. {_GO_ON}")
        except RayError as error:
            lost = f"{type(error).__name__}: {error}"
        self._channel.send(Ended(batch.number, lost))

    def _refuse(self, node: str, host: str, reason: str) -> None:
        if node in self._refused:
            return
        self._refused.add(node)
        text = f"node {host} ({node[:8]}) is refused: {reason}"
        if self._cores():
            self._channel.send(Notice(f"The {text}. The other nodes take its runs."))
        else:
            self.fail(f"{text}. No other node can take the runs; install one version everywhere")

    def _cores(self) -> int:
        alive = {node["NodeID"]: node["Resources"] for node in ray.nodes() if node["Alive"]}
        if ray.get_runtime_context().get_node_id() not in alive:
            raise ConnectionError("the raylet on this machine died")
        return sum(int(has.get("CPU", 0)) for n, has in alive.items() if n not in self._refused)

    async def watch_capacity(self) -> None:
        known = None
        try:
            while True:
                if (cores := await asyncio.to_thread(self._cores)) != known:
                    self._channel.send(Capacity(known := cores))
                await asyncio.sleep(_CAPACITY_SECONDS)
        except Exception as error:
            self.fail(f"the connection to Ray was lost: {error}. {_GO_ON}")

    def check(self, carried: Future[None]) -> None:
        """End the launch after an error in `carry`, which would otherwise be waited for forever."""
        if error := carried.exception():
            self.fail(f"Ray failed: {type(error).__name__}: {error}")

    def fail(self, text: str) -> None:
        self._channel.send(Notice(text, fatal=True))
