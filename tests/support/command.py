"""Run `ralb-pipe` in this process."""

from typer.testing import CliRunner

from ralb.pipeline.cli import app


def ralb(*args):
    """The result has `exit_code`, `stdout` and `stderr`. What would be a traceback is raised."""
    return CliRunner().invoke(app, [str(arg) for arg in args], catch_exceptions=False)


def refusal(*args):
    """The message with which the command refuses bad input."""
    result = ralb(*args)
    assert (result.exit_code, result.stdout) == (2, ""), result.output
    return result.stderr
