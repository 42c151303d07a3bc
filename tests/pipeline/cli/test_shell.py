"""What all commands share: start-up, exit codes and the streams."""

import os
import subprocess
import sys
from importlib.metadata import version

import pytest
from command import ralb, refusal

COMMAND = [sys.executable, "-m", "ralb.pipeline"]
COMMANDS = "demo solve algorithms launch status query show verify compact compare pareto report"


def test_version():
    """`--version` is the installed package's."""
    assert ralb("--version").stdout == f"ralb-pipe {version('ralb-pipe')}\n"


@pytest.mark.parametrize("command", [*COMMANDS.split(), "datasets"])
def test_help(command):
    """Every command is listed, and has its own help."""
    assert f"\n  {command} " in ralb("--help").stdout
    assert "Options:" in ralb(command, "-h").stdout


def test_help_imports_nothing_heavy():
    """`--help` is quick because the numerical libraries wait for a command."""
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "ray", "duckdb", "pyarrow", "scipy", "matplotlib"}


def test_misspelt_command_and_option():
    """The nearest command or option is suggested."""
    assert "'solve'" in refusal("slove")
    assert "--layout" in refusal("solve", "builtin/11-4", "--layot", "u")


def test_interrupt(monkeypatch):
    """Ctrl-C ends a command with 130."""

    def interrupted(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr("ralb.datasets.sources.load", interrupted)
    result = ralb("solve", "builtin/11-4")
    assert (result.exit_code, result.stderr) == (130, "Interrupted.\n")


def test_our_own_faults_are_not_called_bad_input(monkeypatch):
    """Only a user's mistake loses its traceback."""
    monkeypatch.setattr("ralb.datasets.sources.load", lambda *args, **kwargs: int("x"))
    with pytest.raises(ValueError, match="invalid literal"):
        ralb("solve", "builtin/11-4")


def test_closed_pipe():
    """A reader that has gone, such as `head`, is no error."""
    reading, writing = os.pipe()
    os.close(reading)
    ran = subprocess.run([*COMMAND, "datasets", "list"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ran.returncode, ran.stderr) == (0, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_full_disk():
    """Output that cannot be written is one message."""
    with open("/dev/full", "w") as full:
        ran = subprocess.run([*COMMAND, "datasets", "list"], stdout=full, stderr=subprocess.PIPE)
    assert (ran.returncode, ran.stderr) == (2, b"Error: No space left on device\n")
