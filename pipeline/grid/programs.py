"""The keys `command`, `files` and `format`: an outside program as an algorithm."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from ...catalog.output.escaping import visible
from ...datasets.model.errors import InputError, unknown
from ...datasets.writer import FORMATS
from ...solvers.runs.budget import BudgetRule
from ..experiments.program import Program, ProgramFile
from ..programs.algorithm import ProgramAlgorithm
from .syntax.entry import Entry

PROGRAM_KEYS = ("command", "files", "format")
_EXAMPLE = '[./sa, "{instance}", "{seed}", "{seconds}"]'
_MOST_BYTES = 100_000_000  # they travel with each batch of runs


def read_program(
    keys: Mapping[str, Entry], folder: Path, budget: BudgetRule, notices: list[str]
) -> ProgramAlgorithm:
    """A file in the grid's folder that an argument names is among its files, listed or not."""
    command = keys["command"]
    arguments = _arguments(command)
    paths: dict[str, Path] = {}
    for item in keys["files"].each() if "files" in keys else ():
        with item.place():
            for place, path in _listed(item.text(), folder):
                if not paths.setdefault(place, path).samefile(path):
                    raise InputError(f"{paths[place]} and {path} would both be {place}")
    for word in arguments:
        if (named := _place_within(word)) and os.path.isfile(folder / word):
            paths.setdefault(named, folder / word)
    format = keys["format"].word(_format) if "format" in keys else "json"
    with command.place():
        _check_first(arguments[0], paths, folder)
        program = Program(arguments, _read(paths), format)
        _check_budget(program, budget)
        if not paths:
            notices.append(f"{program.title} has no `files`, so a new build of it redoes no runs.")
        return ProgramAlgorithm.of(program)


def as_given(keys: Mapping[str, Entry]) -> dict[str, Any]:
    """The keys of a program that has been read, for another grid in the same folder."""
    given = {
        key: [one.node.value for one in keys[key].each()] for key in keys.keys() & PROGRAM_KEYS
    }
    return {k: given[k][0] if k == "format" else given[k] for k in PROGRAM_KEYS if k in given}


def _arguments(command: Entry) -> tuple[str, ...]:
    if not command.is_list:
        raise command.wrong(f"a list of arguments, as no shell reads it: {_EXAMPLE}")
    for item in command.each():
        if item.is_mapping or item.is_list:
            raise item.error(f"put each argument that has braces in quotes: {_EXAMPLE}")
        if "\0" in item.node.value:
            raise item.error("an argument cannot hold the character NUL")
    return tuple(item.node.value for item in command.each())


def _format(name: str) -> str:
    if name.casefold() not in FORMATS:
        raise unknown("format", name, FORMATS)
    return name.casefold()


def _place_within(word: str) -> str | None:
    """A path from the grid's folder, unless it leads out of that."""
    path = PurePosixPath(os.path.normpath(word))
    return None if path.is_absolute() or ".." in path.parts else str(path)


def _listed(name: str, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each file with its place. What lies outside the grid's folder comes under its own name."""
    path = folder / os.path.expanduser(name)
    place = _place_within(os.path.expanduser(name)) or Path(os.path.normpath(path)).name
    if os.path.isfile(path):
        yield place, path
        return
    if not os.path.isdir(path):
        raise InputError(f"there is no file {path}; if it is the program, build it first")
    if folder.resolve().is_relative_to(path.resolve()):
        raise InputError(f"{name} holds the grid itself; list the program's own files or folders")
    for file in sorted(filter(Path.is_file, path.rglob("*"))):
        inner = file.relative_to(path)
        if not any(part.startswith((".", "__pycache__")) for part in inner.parts):
            yield f"{place}/{inner.as_posix()}", file


def _read(paths: Mapping[str, Path]) -> tuple[ProgramFile, ...]:
    if odd := [place for place in paths if visible(place) != place]:
        raise InputError(f"the name of the file {visible(odd[0])} is not plain text; rename it")
    try:
        if (size := sum(path.stat().st_size for path in paths.values())) > _MOST_BYTES:
            raise InputError(
                f"its files have {size / 1e6:,.0f} MB, and {_MOST_BYTES / 1e6:.0f} MB can travel "
                "with the runs; install the large ones on every node"
            )
        return tuple(ProgramFile(place, path.read_bytes()) for place, path in sorted(paths.items()))
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None


def _check_first(word: str, paths: Mapping[str, Path], folder: Path) -> None:
    """One that is installed is looked for on the workers, as this machine may lack it."""
    if not word.strip():
        raise InputError(f"the command has no program; write it as {_EXAMPLE}")
    if "/" not in word and word in paths:
        raise InputError(f"{word} would be looked for on the PATH; for the file, write ./{word}")
    if "/" not in word or "{" in word or os.path.isabs(word) or _place_within(word) in paths:
        return
    if _place_within(word):
        raise InputError(f"there is no file {folder / word}; build it first")
    raise InputError(f"list {word} under `files`, and call it as ./{PurePosixPath(word).name}")


def _check_budget(program: Program, budget: BudgetRule) -> None:
    told = [name for name in ("seconds", "evaluations") if name in program.fields]
    if told and not any(getattr(budget, name) for name in told):
        raise InputError(f"the command has {{{told[0]}}}, so its budget needs {' or '.join(told)}")
