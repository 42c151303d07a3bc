"""From a name, a path or a glob to instances."""

import fnmatch
import glob
import os
import re
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from .model.draft import WARNING, ColumnsOption, ReadOptions
from .model.errors import InputError, unknown
from .model.instance import Instance
from .model.units import parse_time_unit
from .named_sets import named_sets, set_of
from .reader import read_file
from .text.wording import natural_key

_BUILTIN = Path(__file__).parent / "builtin"
# These names win over files in a folder of the same name. Other sets' do so once they are fetched.
_RESERVED = ("builtin", "gao")

PathLike = str | os.PathLike[str]


def names(collection: str | None = None) -> list[str]:
    """The named instances, whether fetched or not: all, or those of `builtin` or of one set."""
    if collection is None:
        return [name for one in ("builtin", *named_sets()) for name in names(one)]
    if collection == "builtin":
        return sorted((f"builtin/{path.stem}" for path in _BUILTIN.glob("*.yaml")), key=natural_key)
    return list(named_sets()[collection].members) if collection in named_sets() else []


def load(
    source: PathLike,
    *,
    folder: PathLike | None = None,
    columns: ColumnsOption = None,
    sheet: str | int | None = None,
    arcs: PathLike | None = None,
    robot_data: PathLike | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """The instance with a name such as `builtin/25-9` or `gao/297-50`, or the one in a file.

    A file's format is told by its content, and the instance's `notes` say how it was read.

    Args:
        folder: What relative paths are relative to.
        columns: What a table's columns are, as `task=No,predecessors=After,time=R1,R2` or as a
            mapping from role to header or headers.
        sheet: The name or number (from 1) of the workbook's sheet that holds the tasks.
        arcs: A second file with the precedence arcs.
        robot_data: A second file with each robot's power, price or count.
        time_unit: `ms`, `s`, `min` or `h`, for times whose file does not say.
        decimal: `point` or `comma`, where numbers such as 1,250 leave it open.
        encoding: The encoding of a text file that is not Unicode.

    Raises:
        InputError: The name is unknown, or the file is missing, unreadable or no valid instance.
    """
    options = ReadOptions(
        columns=columns or None,
        sheet=None if sheet is None else str(sheet),
        arcs=None if arcs is None else local_path(arcs, folder),
        robot_data=None if robot_data is None else local_path(robot_data, folder),
        time_unit=None if time_unit is None else parse_time_unit(str(time_unit)),
        decimal=decimal,
        encoding=encoding,
    )
    path, name = local_path(source, folder), _as_name(source)
    if name in _names_beside(name) and not (_yields_to_files(name) and os.path.isfile(path)):
        if options != ReadOptions():
            raise InputError(
                f"{name} is complete and takes no options for reading. To change it, write it "
                f"to a file: ralb-pipe datasets convert {name} mine.yaml"
            )
        if named := set_of(name):
            return named.load(name)
        bundled = _BUILTIN / f"{name.removeprefix('builtin/')}.yaml"
        instance = read_file(bundled, options)
        return replace(instance, name=name, notes=instance.notes[:-1])  # not how it was read
    if not os.path.exists(path):
        raise _not_found(os.fspath(source), path)
    return read_file(path, options)


def expand(pattern: PathLike, folder: PathLike | None = None) -> list[str]:
    """The names or paths that a glob matches, for `load` with the same folder."""
    text = os.fspath(pattern)
    if not re.search(r"[*?\[]", text) or os.path.isfile(local_path(text, folder)):
        return [text]
    name = _as_name(text)
    known = fnmatch.filter(_names_beside(name), name)
    if known and not _yields_to_files(name):
        return known
    matches = glob.glob(os.path.expanduser(text), root_dir=folder, recursive=True)
    # Excel keeps a lock file named ~$... beside a workbook that is open.
    files = [
        match
        for match in matches
        if os.path.isfile(local_path(match, folder)) and not Path(match).name.startswith("~$")
    ]
    if not files and not known:
        raise InputError(
            f"{text!r} matches no file in {Path(folder or '.').resolve()} and no named instance; "
            "ralb-pipe datasets list shows the names"
        )
    return sorted(files, key=natural_key) or known


def warnings(instance: Instance) -> list[str]:
    """The guesses made in reading the instance that its user should see."""
    return [
        f"{instance.name}: {note.removeprefix(WARNING)}"
        for note in instance.notes
        if note.startswith(WARNING)
    ]


def local_path(source: PathLike, folder: PathLike | None) -> Path:
    text = os.fspath(source)
    if "\0" in text or not text.strip():
        raise InputError(f"{text!r} is neither a path nor the name of an instance")
    path = Path(folder or "", os.path.expanduser(text))
    if "\\" in text and not os.path.exists(path):  # a grid written on Windows
        return Path(folder or "", text.replace("\\", "/"))
    return path


def _as_name(source: PathLike) -> str:
    return os.fspath(source).strip().lower().replace("\\", "/")


def _names_beside(name: str) -> list[str]:
    collection, slash, _ = name.partition("/")
    return names(collection) if slash else []


def _yields_to_files(name: str) -> bool:
    collection = name.partition("/")[0]
    return collection not in _RESERVED and not os.path.isdir(named_sets()[collection].folder)


def _not_found(source: str, path: Path) -> InputError:
    name = _as_name(source)
    if (known := _names_beside(name)) and not os.path.isdir(path.parent):
        error, named = unknown("instance", source, known), named_sets().get(name.partition("/")[0])
        return InputError(f"{error} {named.left_out}") if named and named.left_out else error
    try:
        beside = [str(Path(source).with_name(entry)) for entry in os.listdir(path.parent)]
    except (OSError, ValueError):
        beside = []
    nearest = [known for known in names() if known.endswith(f"/{name}")]
    nearest += get_close_matches(source, beside + names(), n=1, cutoff=0.75)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else "See ralb-pipe datasets list for names."
    return InputError(f"{path}: no such file or instance. {hint}")
