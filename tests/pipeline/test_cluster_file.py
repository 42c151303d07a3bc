"""cluster.yaml, checked with Ray's own code and without a cloud."""

from pathlib import Path

import pytest
import yaml

FILE = Path(__file__).resolve().parents[2] / "cluster.yaml"


@pytest.fixture(scope="module")
def config():
    """The file with Ray's defaults filled in, which is what `ray up` would act on."""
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
