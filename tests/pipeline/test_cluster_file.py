"""cluster.yaml and the RayJob, checked with Ray's own code and without a cloud."""

import os
import subprocess
from pathlib import Path

import pytest
import yaml
from command import ralb

from ralb.catalog.storage.s3 import S3Storage

FILE = Path(__file__).resolve().parents[2] / "cluster.yaml"


@pytest.fixture(scope="module")
def config():
    """The file with Ray's defaults filled in, which is what `ray up` would act on."""
    pytest.importorskip("ray", minversion="2.61", reason="the file's `auth_mode` needs Ray 2.61")
    from ray.autoscaler._private.util import prepare_config, validate_config

    prepared = prepare_config(yaml.safe_load(FILE.read_text()))
    validate_config(prepared)
    return prepared


def test_workers_scale_from_none_and_the_head_solves_nothing(config):
    """Ray accepts the file, and an idle cluster is the head alone."""
    head, worker = (config["available_node_types"][kind] for kind in ("head", "worker"))
    assert head["resources"]["CPU"] == worker["min_workers"] == 0
    assert worker["max_workers"] > 1


def test_every_node_installs_one_wheel_and_none_of_rays_defaults(config):
    """Left to itself, Ray would install its nightly build."""
    for kind in ("head", "worker"):
        commands = " ".join(config[f"{kind}_setup_commands"])
        assert "~/wheel/ralb_pipe-" in commands
        assert "ray-wheels" not in commands
    assert "-c ~/versions.txt" in config["worker_setup_commands"][-1]
    assert "~/versions.txt" in config["cluster_synced_files"]


def test_nothing_is_open_to_the_world(config):
    """Tokens are on, the dashboard is on loopback, and Ray makes no security group of its own."""
    assert config["auth_mode"] == "token"
    assert "--dashboard-host=127.0.0.1" in config["head_start_ray_commands"][-1]
    assert "0.0.0.0" not in str(config)
    for node_type in config["available_node_types"].values():
        assert node_type["node_config"]["SecurityGroupIds"]


def run_with_stubs(home, commands):
    """Run set-up commands where `pip` and `ray` only print their arguments and the switch."""
    (stubs := home / "venv" / "bin").mkdir(parents=True, exist_ok=True)
    for name in ("pip", "ray"):
        (stubs / name).write_text('#!/bin/sh\nprintf "%s\\n" "$@" "$AWS_EC2_METADATA_DISABLED"\n')
        (stubs / name).chmod(0o755)
    env = {"HOME": str(home), "PATH": f"{stubs}:/usr/bin:/bin"}
    done = subprocess.run(["bash", "-c", commands], env=env, capture_output=True, text=True)
    return done.stdout.splitlines()


@pytest.mark.parametrize("kind", ["head", "worker"])
def test_of_two_wheels_the_one_built_last_is_installed(config, tmp_path, kind):
    (tmp_path / "wheel").mkdir()
    for built, version in enumerate(["0.1.0", "0.9.0", "0.2.0"]):
        (wheel := tmp_path / "wheel" / f"ralb_pipe-{version}-py3-none-any.whl").touch()
        os.utime(wheel, (built, built))
    [install] = (one for one in config[f"{kind}_setup_commands"] if "ralb_pipe-" in one)
    words = run_with_stubs(tmp_path, install)
    assert [word for word in words if ".whl" in word] == [f"{wheel}[cluster,cpsat]"]


def test_the_file_switches_on_the_lookup_of_the_heads_role(config, tmp_path, monkeypatch):
    """Jobs inherit the head's environment. Elsewhere the lookup is off. No client is made here."""
    switch, seen = "AWS_EC2_METADATA_DISABLED", []
    monkeypatch.setattr("pyarrow.fs.S3FileSystem", lambda **_: seen.append(os.environ[switch]))
    monkeypatch.setenv(switch, run_with_stubs(tmp_path, config["head_start_ray_commands"][-1])[-1])
    S3Storage("s3://lines/results")
    monkeypatch.delenv(switch)
    S3Storage("s3://lines/results")
    assert seen == ["false", "true"]


def test_the_rayjob_gives_ray_and_launch_what_they_accept(tmp_path):
    """Its start options parse, its grid is where its command looks, and its token is on."""
    from ray.scripts.scripts import start

    files, job = yaml.safe_load_all((FILE.parent / "examples/cluster/rayjob.yaml").read_text())
    cluster = job["spec"]["rayClusterSpec"]
    options = {flag: option for option in start.params for flag in option.opts}
    for group in (cluster["headGroupSpec"], *cluster["workerGroupSpecs"]):
        for name, value in group["rayStartParams"].items():
            assert isinstance(value, str)
            options[f"--{name}"].type.convert(value, None, None)
    pod = cluster["headGroupSpec"]["template"]["spec"]
    [mount], [volume] = pod["containers"][0]["volumeMounts"], pod["volumes"]
    assert (volume["name"], volume["configMap"]["name"]) == (
        mount["name"],
        files["metadata"]["name"],
    )
    for name, text in files["data"].items():
        (tmp_path / name).write_text(text)
    words = job["spec"]["entrypoint"].replace(f" {mount['mountPath']}/", f" {tmp_path}/").split()
    assert words[-1].startswith("s3://")
    assert "240 to do" in ralb(*words[1:-1], tmp_path / "results", "--dry-run").stdout
    assert cluster["authOptions"] == {"mode": "token"}


def test_jobs_and_shells_on_the_head_know_the_region(config):
    """Arrow does not ask EC2 for it."""
    setting = f"AWS_REGION={config['provider']['region']}"
    assert setting in config["head_start_ray_commands"][-1].partition("ray start")[0]
    assert setting in config["head_setup_commands"][-1].partition("export")[2]
