"""The guards around a private Ray, for a release in which a patch no longer applies."""

import os
import shutil
import socket
import subprocess
import sys

import pytest
from clusters import free_port, offline
from launches import PATIENCE, Family, set_faults, start_launch, wait_until, write_grid

from ralb.pipeline.execution.pool import local_cores, local_settings

pytestmark = pytest.mark.xdist_group("ray")

START = """
import os, sys, ray
from ralb.pipeline.execution import connect
from ralb.pipeline.execution.messages import Target
from ralb.pipeline.execution.pool import short_folder
from ralb.pipeline.execution.processes import exit_with_descendants
{change}
folder = short_folder()
try:
    connect.connect(Target(None, 1, folder))
except connect.Unconfined as refusal:
    print(refusal, flush=True)
exit_with_descendants(folder)
"""


@offline
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("ray.util.get_node_ip_address = lambda: '192.0.2.1'", "would listen on 192.0.2.1"),
        ("connect._SKIPPED = ('renamed', *connect._SKIPPED[1:])", "would start dashboard.py"),
    ],
)
def test_a_ray_that_would_leave_loopback_is_not_started(tmp_path, change, message):
    (tmp_path / "ray_bootstrap_config.yaml").write_text("{}")  # no probe, should the guard fail
    env = {**os.environ, **local_settings(), "HOME": str(tmp_path)}
    env["RAY_USAGE_STATS_REPORT_URL"] = f"http://127.0.0.1:{free_port()}"
    command = [sys.executable, "-c", START.format(change=change)]
    with Family(command, tmp_path / "log", env) as start:
        assert start.wait() == 0, start.output
    assert message in start.output


@offline
def test_a_private_ray_has_no_agents_and_their_stand_ins_end_with_the_raylet(tmp_path):
    """The launch and the relay are killed, so that neither can clear up."""
    grid = write_grid(tmp_path)
    set_faults(tmp_path, {0: "wait"})
    env = {**os.environ, "RAY_RUNTIME_ENV_HOOK": "absent.hook"}
    with start_launch(grid, env=env) as command:
        command.wait_for(lambda: list(tmp_path.glob("waiting-*")), "the run began")
        (raylet,) = command.named("raylet")
        stand_ins = [child for child in raylet.children() if "-S" in child.cmdline()]
        assert len(stand_ins) == 2
        assert not [one for one in command.members() if "agent" in one.name().lower()]
        folder = next(word for word in raylet.cmdline() if word.startswith("--temp_dir="))
        relay = raylet.parent()
        relay.suspend()
        for process in (command.process, raylet, relay):
            process.kill()
        wait_until(lambda: not set(stand_ins) & set(command.members()), "the stand-ins' end")
    shutil.rmtree(folder.partition("=")[2])


@offline
@pytest.mark.parametrize(("address", "refused"), [("127.0.0.1", False), ("0.0.0.0", True)])
def test_a_listener_beyond_loopback_is_found(address, refused):
    code = (
        "import socket; from ralb.pipeline.execution.connect import check_listeners; "
        f"server = socket.create_server(({address!r}, 0)); check_listeners()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=PATIENCE)
    assert (done.returncode, b"listened on 0.0.0.0" in done.stderr) == (refused, refused)


def test_a_machine_that_is_no_node_is_told_what_to_do(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as head:
        address = f"127.0.0.1:{head.getsockname()[1]}"
        with start_launch(write_grid(tmp_path), "--address", address) as command:
            assert command.wait() == 2
    assert "this machine is not one of its nodes" in command.output
    assert f"ray start --address={address} --num-cpus=0" in command.output


def test_a_slurm_job_keeps_to_its_cpus(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "1")
    assert local_cores() == 1
