"""The wheel, built and used away from the checkout."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("catalog", "datasets", "pipeline", "solvers")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what the wheel is made from, with the stray bytecode that checkouts have."""
    copy = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, copy / name)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(source):
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(command, cwd=source, check=True, capture_output=True)
    return next((source / "dist").glob("*.whl"))


def test_wheel_holds_every_file(source, wheel):
    """All modules and data files are under ralb/, and nothing else is installed."""
    wanted = {
        f"ralb/{path.relative_to(source).as_posix()}"
        for name in PACKAGES
        for path in (source / name).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    held = zipfile.ZipFile(wheel).namelist()
    assert {name for name in held if ".dist-info/" not in name} == wanted
    assert {Path(name).suffix for name in wanted} >= {".py", ".sql", ".yaml", ".csv"}
    assert any(name.endswith("LICENSE") for name in held)


def test_wheel_runs_alone(wheel, tmp_path):
    """Its own copy of the code finds its own data files."""
    zipfile.ZipFile(wheel).extractall(tmp_path)
    script = "import ralb.datasets as d; print(d.__file__, len(d.load('builtin/25-9').tasks))"
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert ran.stdout.decode().strip() == f"{tmp_path / 'ralb/datasets/__init__.py'} 25"
