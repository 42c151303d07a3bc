"""A user's program as plain data, which can be hashed, stored and sent to a worker."""

import hashlib
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

PREFIX = "command ("  # of its name, which has a colon, as that of any user's algorithm has
RUN_FIELDS = ("instance", "problem", "seed", "seconds", "evaluations")
_FIELD = re.compile(r"\{\{([^\W\d]\w*)\}\}|\{([^\W\d]\w*)\}")


class ProgramFile(NamedTuple):
    path: str  # in the folder where the program runs
    data: bytes


@dataclass(frozen=True)
class Program:
    """In `arguments`, `{seed}` is a field and `{{seed}}` the text `{seed}`."""

    arguments: tuple[str, ...]
    files: tuple[ProgramFile, ...]
    format: str = "json"  # of the instance

    @property
    def name(self) -> str:
        """All that decides its results, but for its files and parameters."""
        words = (word if _FIELD.fullmatch(word) else shlex.quote(word) for word in self.arguments)
        return f"{PREFIX}{self.format}): {' '.join(words)}"

    @property
    def title(self) -> str:
        """`sa` for `./sa`, and `sa.jar` for `java -jar sa.jar`."""
        paths, words = {file.path for file in self.files}, [*map(PurePosixPath, self.arguments)]
        return next((word for word in words if str(word) in paths), words[0]).name

    @property
    def fields(self) -> list[str]:
        found = (match[2] for word in self.arguments for match in _FIELD.finditer(word))
        return list(dict.fromkeys(name.casefold() for name in found if name))

    def filled(self, values: Mapping[str, str]) -> list[str]:
        """The arguments of one run."""

        def text(match: re.Match[str]) -> str:
            return values[match[2].casefold()] if match[2] else f"{{{match[1]}}}"

        return [_FIELD.sub(text, word) for word in self.arguments]


def digest_of(files: Iterable[ProgramFile]) -> str:
    """A program's version."""
    hashes = sorted((file.path, hashlib.sha256(file.data).hexdigest()) for file in files)
    return hashlib.sha256(repr(hashes).encode()).hexdigest()[:16]
