"""A grid for `tune`, which has the key `tune` in place of `algorithms`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...datasets.model.errors import InputError
from ..experiments.experiment import Experiment
from .grid_file import GridFile
from .methods import Method, label_of, read_algorithm
from .programs import PROGRAM_KEYS, as_given
from .search_space import SearchSpace, read_space
from .syntax.entry import Entry
from .syntax.limits import check_limit

_KEYS = ("algorithm", "params", "trials", "test", "batch", "seed")
_COUNTS = {"trials": (80, 1, 10_000), "batch": (8, 1, 1000), "seed": (0, 0, 2**32 - 1)}
_EXAMPLE = "tune: {algorithm: pso, params: {population: {low: 5, high: 200}}}"


@dataclass(frozen=True)
class TuneGrid:
    """`search` and `test` have the cells of the default setting."""

    search: Experiment
    test: Experiment | None
    space: SearchSpace
    trials: int
    batch: int  # trials that race at a time
    seed: int  # of the sampler
    program: dict[str, Any] | None  # the keys of an outside program, as they were given


def read_tune_grid(path: str | os.PathLike[str] | Mapping[str, Any]) -> TuneGrid:
    """Read and check all of it, as `read_grid` does."""
    grid = GridFile.read(path)
    if "tune" not in grid.keys:
        raise InputError(
            f"{grid.path} has nothing to tune. Run it with `ralb-pipe launch`, or in place of "
            f"`algorithms` write {_EXAMPLE}"
        )
    entry = grid.keys["tune"]
    if "algorithms" in grid.keys:
        raise grid.keys["algorithms"].error(
            "a grid has either `algorithms`, for launch, or `tune`; make two grids of it"
        )
    keys = entry.given((*_KEYS, *PROGRAM_KEYS))
    if "algorithm" in keys and keys["algorithm"].is_mapping:  # a program, as `algorithms` has it
        keys |= keys.pop("algorithm").given(PROGRAM_KEYS)
    if "params" not in keys or not {"algorithm", "command"} & keys.keys():
        raise entry.error(f"tune needs an algorithm and its params, as in {_EXAMPLE}")
    counts = {
        key: keys[key].whole(low, high) if key in keys else default
        for key, (default, low, high) in _COUNTS.items()
    }
    budget = grid.budget()
    algorithm = read_algorithm(keys, "algorithm", grid.folder, budget, grid.notices)
    space = read_space(keys["params"], algorithm, grid.notices)
    params = algorithm.parse(space.start)
    default = Method(algorithm, params, label_of(algorithm.title, params, space.start), budget)
    search = grid.experiment([default], grid.keys["instances"])
    with entry.place():
        check_limit("runs", len(search.cells) * len(search.seeds) * counts["trials"])
    if any(cell.problem.is_front for cell in search.cells):
        raise entry.error("tune needs one value of each run, and a Pareto front has none")
    test = _test(grid, keys["test"], default, search) if "test" in keys else None
    return TuneGrid(search, test, space, **counts, program=as_given(keys) or None)


def _test(grid: GridFile, entry: Entry, default: Method, search: Experiment) -> Experiment:
    test = grid.experiment([default], entry)
    searched = {cell.problem.instance.hash for cell in search.cells}
    for instance in (cell.problem.instance for cell in test.cells):
        if instance.hash in searched:
            raise entry.error(
                f"the test instance {instance.name} is also used in the search, which would "
                "flatter the tuned setting; take it out of one of them"
            )
    notices = [notice for notice in test.notices if notice not in search.notices]
    return replace(test, name=f"{search.name}-test", notices=notices)
