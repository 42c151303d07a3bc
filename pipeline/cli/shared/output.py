"""Where a command's words go: results to standard output or a file, the rest to standard error."""

import os
import sys
from collections.abc import Collection, Iterable
from pathlib import Path

DONE = 0
FAILED = 1  # some runs failed, or no line was found
BAD_INPUT = 2
INTERRUPTED = 130


def note(text: str) -> None:
    """Say something that is no part of the result: progress, a notice, a warning."""
    print(text, file=sys.stderr, flush=True)


def note_beside(remarks: Iterable[str]) -> None:
    """Say in one line, right under a result, what was guessed or left out on the way to it."""
    from ....catalog.output.escaping import visible

    if text := " ".join(remarks):
        sys.stdout.flush()
        note(f"Note: {visible(text)}")


def emit(text: str, path: Path | None = None) -> None:
    """Print a result, or write it to `path` as UTF-8, making the folders that it needs."""
    if not text.endswith("\n"):
        text += "\n"
    if path is None:
        sys.stdout.write(text)
        return
    from ....datasets.text.files import write_file

    write_file(path, text.encode(errors="backslashreplace"))
    note(f"Wrote {path}")


def check_output(path: Path | None, suffixes: Collection[str] = ()) -> None:
    """Refuse a file that could not be written, before the work that would be lost with it."""
    from ....datasets.model.errors import InputError

    if path is None:
        return
    nearest = next(place for place in (path, *path.absolute().parents) if os.path.exists(place))
    if os.path.isdir(path):
        reason = "it is a folder; name a file"
    elif suffixes and path.suffix.lower() not in suffixes:
        reason = f"its name must end in one of {', '.join(suffixes)}"
    elif nearest != path and not nearest.is_dir():
        reason = f"{nearest} is not a folder"
    elif not os.access(nearest, os.W_OK):
        reason = f"{nearest} is not writable"
    else:
        return
    raise InputError(f"cannot write {path}: {reason}")
