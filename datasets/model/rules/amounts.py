"""Amounts: whatever adds up over tasks, such as ergonomic risk, floor space or carbon."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

MAX_AMOUNTS = 1_000
MAX_AMOUNT_VALUES = 20_000_000  # amounts x tasks x robots
_LONGEST_NAME = 60


class Amounts(Mapping[str, NDArray[np.float64]]):
    """A read-only `amounts[name][task, robot]`, in the order of the names.

    An amount that is given as one number for each task holds for all the `robots`.
    """

    def __init__(self, given: Mapping[str, ArrayLike], robots: int) -> None:
        self._tables = {}
        for name in sorted(given, key=str):
            check_amount_name(name)
            table = np.array(given[name], dtype=np.float64, order="C") + 0.0
            table = np.repeat(table[:, None], robots, axis=1) if table.ndim == 1 else table
            table.flags.writeable = False
            self._tables[name] = table

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return repr(self._tables)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Mapping)
            and self.keys() == other.keys()
            and all(np.array_equal(table, other[name]) for name, table in self.items())
        )


def check_amounts(
    amounts: Mapping[str, NDArray[np.float64]], tasks: Sequence[str], robots: int
) -> None:
    """Raise `InputError` unless they fit an instance."""
    check_amounts_size(len(amounts), len(tasks), robots)
    for name, table in amounts.items():
        if table.shape != (shape := (len(tasks), robots)):
            raise InputError(f"amount {name!r} has shape {table.shape}; tasks x robots is {shape}")
        for task, robot in np.argwhere(~((table >= 0) & (table < math.inf)))[:1]:
            raise InputError(
                f"task {tasks[task]!r} has {table[task, robot]:g} of {name!r}; an amount must be "
                "a number, zero or more"
            )
        if (table.max(axis=1) / len(tasks)).sum() > np.finfo(float).max / len(tasks):
            raise InputError(f"amount {name!r} is too large to add up; give it in a larger unit")


def check_amounts_size(names: int, tasks: int, robots: int) -> None:
    """Refuse amounts beyond the limits. Readers call this before they allocate."""
    if names > MAX_AMOUNTS:
        raise InputError(f"{names:,} amounts are more than the limit of {MAX_AMOUNTS:,}")
    if (values := names * tasks * robots) > MAX_AMOUNT_VALUES:
        raise InputError(
            f"{names:,} amounts of {tasks:,} tasks on {robots:,} robots make {values:,} values, "
            f"more than the limit of {MAX_AMOUNT_VALUES:,}"
        )


def check_amount_name(name: object) -> None:
    """Refuse a name that `--limit NAME=12` or `--objective total:NAME,energy` could not hold."""
    if not (
        isinstance(name, str)
        and 0 < len(name) <= _LONGEST_NAME
        and name.isprintable()
        and name == " ".join(name.split())
        and not set(name) & set(",=")
    ):
        raise InputError(
            f"{name!r} cannot name an amount; use up to {_LONGEST_NAME} characters, with single "
            "spaces between words, and no comma or equals sign"
        )
