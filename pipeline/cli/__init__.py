"""The `ralb-pipe` command. Its modules import heavy libraries only inside their commands."""

import atexit
import codecs
import gc
import io
import json
import os
import sys
from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .analysis import catalog, compare, pareto, published, report
from .experiments import demo, launch, manage, tune
from .lines import check, datasets, solve
from .shared.output import BAD_INPUT, DONE, FAILED, INTERRUPTED, note
from .simulation import simulate


class _Commands(TyperGroup):
    """Ends every command the same way: a mistake is one message and an exit code."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        for group in (self, *self.commands.values()):
            for command in getattr(group, "commands", {}).values():
                # Left to typer, a summary is cut off at the end of its line.
                command.short_help = (command.help or "").partition("\n\n")[0]

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """Also say where an option of one value is given twice: the parser keeps only the last."""
        command, words = self, list(args)
        while words and words[0] in getattr(command, "commands", {}):
            command = command.commands[words.pop(0)]  # type: ignore[assignment]
        lenient = typer.Context(command, parent=ctx, resilient_parsing=True)
        given = Counter(command.make_parser(lenient).parse_args(words)[2])
        for option, times in given.items():
            if times > 1 and not (option.multiple or getattr(option, "is_flag", False)):
                name = max(option.opts, key=len)
                note(f"Note: {name} is given {times} times, and only the last counts.")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            note("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants.
            _discard_output()
            raise typer.Exit(DONE) from None
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            note(f"Error: {place}{error.strerror or error}")
            _discard_output()
            raise typer.Exit(BAD_INPUT) from None
        except (typer.Exit, typer.Abort):  # which are runtime errors too
            raise
        except RuntimeError as error:
            from ...solvers.problems.functions import FunctionError

            if not isinstance(error, FunctionError):
                raise
            note(f"Error: {error}")
            raise typer.Exit(FAILED) from None
        except ValueError as error:
            from ...datasets.model.errors import (
                InputError,  # brings numpy, which --help does without
            )

            if not isinstance(error, InputError):
                raise
            note(f"Error: {error}")
            raise typer.Exit(BAD_INPUT) from None


def _discard_output() -> None:
    """Keep Python's last flush from failing again on output that can no longer be written."""
    if sys.__stdout__ and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_MODULES = (
    *(demo, solve, check, simulate, launch, tune, catalog, compare, pareto, report),
    *(manage, published, datasets),
)
for _module in _MODULES:
    app.add_typer(_module.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"ralb-pipe {version('ralb-pipe')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version and exit."
        ),
    ] = False,
) -> None:
    """Balance robotic assembly lines: solve one line, or run and compare a grid of experiments."""


def _escape(error: UnicodeError) -> tuple[str, int]:
    """Spell out what the terminal's encoding lacks as JSON does, so that JSON stays exact."""
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


def main() -> None:
    """Run the command line."""
    codecs.register_error("ralb-escape", _escape)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ralb-escape")
    # Importing numba makes a great many objects that live to the end. Searching them for garbage,
    # on the way in and again on the way out, is a good part of a short command's time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    app(prog_name="ralb-pipe")
