"""What a launch finds out about its machine."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from command import refusal
from packaging.requirements import Requirement

from ralb.pipeline.execution import pool

WINDOWS = """
import os, signal, sys, types
from ralb.pipeline.cli import main
for name in ("SIGUSR1", "SIGHUP", "SIGKILL"):
    delattr(signal, name)
from ralb.pipeline.execution import pool
pool.os = types.SimpleNamespace(**{**vars(os), "name": "nt"})
for words in ("launch grid.yaml", "demo", "node --peer 127.0.0.1"):
    sys.argv[1:] = words.split()
    try:
        main()
    except SystemExit as stop:
        print(stop.code)
"""


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "350000 100000"}, 3),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(pool, "_CGROUP", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8))
    monkeypatch.delenv("SLURM_CPUS_ON_NODE", raising=False)
    assert pool.local_cores() == cores


def test_without_the_signals_of_posix_the_advice_is_wsl(tmp_path):
    done = subprocess.run([sys.executable, "-c", WINDOWS], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"2"] * 3, done.stderr
    assert done.stderr.count(b"run it under WSL") == 3


def test_without_ray_a_launch_says_so_and_stores_nothing(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ray", None)
    (grid := tmp_path / "grid.yaml").write_text("instances: [builtin/11-4]")
    assert "launch needs Ray" in refusal("launch", grid)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("system", "machine", "wanted"),
    [
        ("linux", "x86_64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("darwin", "x86_64", False),
        ("win32", "ARM64", False),
    ],
)
def test_ray_is_required_only_where_it_exists(system, machine, wanted):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    [ray] = (one for one in map(Requirement, project["dependencies"]) if one.name == "ray")
    assert ray.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == wanted
