"""Starting Ray on loopback alone, or joining a cluster. Only the relay imports this."""

import logging
from unittest import mock

import ray

from .messages import Target

_OBJECT_STORE_BYTES = 200 * 2**20  # it holds large instances and reports on their way, no more


def connect(target: Target) -> None:
    if target.address is None:
        _start_local(target)
        return
    ray.init(
        address=target.address,
        runtime_env=target.runtime_env,
        log_to_driver=False,
        logging_level=logging.WARNING,
    )


def _start_local(target: Target) -> None:
    """Start Ray, in a process that began with `pool.local_settings`."""
    # The API server probes cloud metadata addresses, even with the dashboard and statistics off.
    # The monitors, of an autoscaler and of workers' logs, would only take CPU time.
    skipped = ("start_api_server", "start_monitor", "start_log_monitor")
    with mock.patch.multiple("ray._private.node.Node", **dict.fromkeys(skipped, mock.DEFAULT)):
        ray.init(
            address="local",
            num_cpus=target.cores,
            num_gpus=0,
            resources={"TPU": 0},  # looking for one asks a metadata address too
            include_dashboard=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            log_to_driver=False,
            logging_level=logging.WARNING,
            _temp_dir=target.folder,
        )
