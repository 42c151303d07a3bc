"""The grid file as a whole."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...datasets.model.errors import InputError, located
from ...datasets.sources import warnings
from ...datasets.text.charsets import decode, read_bytes
from ...datasets.text.yaml_text import compose_yaml
from ...solvers.problems.notices import unapplied
from ...solvers.runner import MAX_SEED
from ...solvers.runs.budget import BudgetRule
from ..experiments.experiment import Experiment
from . import problems
from .budgets import read_budget
from .cells import Cells
from .instances import load_sources, read_sources
from .methods import Method, read_methods
from .syntax.dict_text import NO_FILE, dict_text
from .syntax.entry import Entry
from .syntax.limits import check_limit
from .syntax.unique_names import same_notice

_KEYS = (
    *("name", "catalog", "instances", "algorithms", "tune", "seeds", "budget", "timeout"),
    *problems.KEYS,
)
_SMALLEST = "the smallest grid is `instances: [builtin/25-9]`"


def read_grid(path: str | os.PathLike[str] | Mapping[str, Any]) -> Experiment:
    """Read and check a whole grid file, with its instances and algorithms. Nothing is written.

    A dict with the file's keys will do as well. Its paths start from the current folder.

    Returns:
        The experiment, which `launch` takes in place of a path.

    Raises:
        InputError: The file, or anything that it names, is bad. The message gives the place.
    """
    grid = GridFile.read(path)
    if "tune" in grid.keys:
        raise grid.keys["tune"].error(
            "a grid with the key `tune` is for `ralb-pipe tune`; to launch it, list `algorithms` "
            "in place of that key"
        )
    methods = read_methods(grid.keys.get("algorithms"), grid.folder, grid.budget(), grid.notices)
    return grid.experiment(methods, grid.keys["instances"])


@dataclass(frozen=True)
class GridFile:
    """A grid whose keys are known, and whose values are still to be read."""

    path: Path
    text: str
    default_name: str
    keys: dict[str, Entry]
    notices: list[str]

    @classmethod
    def read(cls, path: str | os.PathLike[str] | Mapping[str, Any]) -> "GridFile":
        notices: list[str] = []
        if isinstance(path, Mapping):
            with located(NO_FILE):
                text, path, name = dict_text(path), Path(NO_FILE), "grid"
        else:
            path = Path(path)
            text, name = _read_text(path, notices), path.stem
        return cls(path, text, name, _read_keys(path, text), notices)

    @property
    def folder(self) -> Path:
        return self.path.absolute().parent

    def budget(self) -> BudgetRule:
        keys = self.keys
        return read_budget(keys["budget"], self.notices) if "budget" in keys else BudgetRule()

    def experiment(self, methods: Sequence[Method], listed: Entry) -> Experiment:
        """These methods on the `listed` instances, under the grid's other keys."""
        path, keys, notices = self.path, self.keys, list(self.notices)
        name = keys["name"].text() if "name" in keys else self.default_name
        catalog = _catalog(keys.get("catalog"), path.parent)
        seeds = _seeds(keys.get("seeds"))
        timeout = _timeout(keys["timeout"]) if "timeout" in keys else None
        sources = read_sources(listed, self.folder, problems.Questions().with_keys(keys))
        combinations = len(methods) * sum(source.questions.count for source in sources)
        with located(path):
            check_limit("combinations of problem and algorithm", combinations)
            check_limit("runs", combinations * len(seeds))

        found = Cells(methods)
        instances = load_sources(sources)
        for source, instance in zip(sources, instances, strict=True):
            with source.entry.place():
                found.add(instance, source.questions)
        skipped = found.skipped(len(seeds))
        if not found.cells:
            raise InputError(f"{path}: there is nothing to run: {'; '.join(skipped)}")
        notices += [same_notice(twin, first) for twin, first in found.twins.items()]
        notices += found.notices
        distinct = {instance.name: instance for instance in instances}.values()
        notices += [warning for instance in distinct for warning in warnings(instance)]
        notices += unapplied(
            (cell.problem for cell in found.cells),
            robots_given="robots" in keys,
            mix_given="mix" in keys,
            machines_given=any(source.questions.has_idle_machines for source in sources),
        )
        return Experiment(
            name, path, self.text, catalog, found.cells, seeds, skipped, notices, timeout
        )


def _read_text(path: Path, notices: list[str]) -> str:
    data = read_bytes(path)
    with located(path):
        check_limit("bytes", len(data))
        text, encoding, guessed = decode(data)
    if guessed:
        notices.append(
            f"{path} is not Unicode and was read as {encoding}; if names look wrong, "
            "save it as UTF-8."
        )
    return text


def _read_keys(path: Path, text: str) -> dict[str, Entry]:
    node = compose_yaml(text, str(path))
    root = Entry(str(path), "the grid", node) if node else None
    if root is None or not root.is_mapping:
        raise InputError(f"{path} is not a grid file, which has `key: value` lines; {_SMALLEST}")
    keys = root.given(_KEYS)
    if "instances" not in keys:
        raise InputError(f"{path} names no instances; {_SMALLEST}")
    return keys


def _catalog(entry: Entry | None, folder: Path) -> str:
    location = entry.text() if entry else "results"
    return location if "://" in location else str(folder / os.path.expanduser(location))


def _seeds(entry: Entry | None) -> Sequence[int]:
    if entry is None:
        return range(1)
    if entry.is_list:
        return tuple(dict.fromkeys(item.whole(0, MAX_SEED) for item in entry.each()))
    wanted = "how many seeds to run, such as 10, or a list of them, such as [0, 7]"
    return range(entry.whole(1, MAX_SEED, wanted))


def _timeout(entry: Entry) -> float:
    return math.inf if entry.raw().casefold() in ("inf", ".inf") else entry.positive()
