"""Writing a file whole or not at all, never over an input, and where cached files go."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..model.errors import InputError

_Place = str | os.PathLike[str]


def cache_root() -> Path:
    """The user's folder for what ralb-pipe can make or fetch again."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("RALB_CACHE") or user_cache_path("ralb-pipe"))


def check_outputs(outputs: Iterable[_Place | None], inputs: Iterable[_Place | None] = ()) -> None:
    """Refuse an output that is an input, lies in an input folder, or is another output too."""
    kept = {_identity(one): one for one in inputs if one and os.path.exists(one)}
    taken = set()
    for output in filter(None, outputs):
        if _is_stream(output):
            continue
        if (identity := _identity(output)) in kept:
            raise InputError(f"cannot write {output}: it is the input; choose another name")
        for folder in map(_identity, _real(output).parents):
            if folder in kept:
                raise InputError(
                    f"cannot write {output}: the folder {kept[folder]} is an input; "
                    "choose another place"
                )
        if identity in taken:
            raise InputError(f"two outputs both name {output}; give each its own file")
        taken.add(identity)


def write_file(path: Path, data: bytes) -> None:
    """Replace `path` with `data`, making its folder if need be."""
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file, which takes the place of `path` only if the block ends well."""
    try:
        with open(path, "wb") if _is_stream(path) else _draft_of(_real(path)) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def _draft_of(path: Path) -> Iterator[BinaryIO]:
    # Not by the process id, which two machines that share the folder may both have.
    draft = path.parent / f".{path.name[:50]}.{uuid.uuid4().hex[:12]}.partial"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # a private file stays private
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())  # a network disk may say only now that it is full
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_stream(path: _Place) -> bool:
    """Whether it is a pipe or a device, such as /dev/stdout, which must not be replaced."""
    if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/")):  # even if that leads to a file
        return True
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def _real(path: _Place) -> Path:
    return Path(os.path.realpath(path))


def _identity(path: _Place) -> object:
    """What all names of one file share."""
    with suppress(OSError):
        if (facts := _real(path).stat()).st_ino:  # some network disks number no files
            return facts.st_dev, facts.st_ino
    return os.path.normcase(_real(path))
