"""Cells as bytes, so that a worker needs no file and no shared disk.

An instance travels apart from its cells. The solvers cache what they derive by the identity of
the instance, so a runner keeps one object for all the cells that share it.
"""

import io
import pickle
from functools import lru_cache

from ...datasets.errors import InputError
from ...datasets.instance import Instance
from ...solvers.budget import Budget
from ..experiment import Cell

_PROTOCOL = 5  # the first that keeps an array read-only, which to numba is a type of its own


@lru_cache(maxsize=16)
def wrap_instance(instance: Instance) -> bytes:
    return pickle.dumps(instance, _PROTOCOL)


@lru_cache(maxsize=16)
def _unwrap_instance(data: bytes) -> Instance:
    return pickle.loads(data)


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: object) -> str | None:
        return "instance" if isinstance(value, Instance) else None


class _Unpickler(pickle.Unpickler):
    instance: Instance

    def persistent_load(self, _: str) -> Instance:
        return self.instance


def wrap_cell(cell: Cell, budget: Budget) -> bytes:
    """All of a cell but its instance."""
    buffer = io.BytesIO()
    try:
        # The algorithm goes first: unpickling a user's own loads the module of its parameters.
        _Pickler(buffer, _PROTOCOL).dump((cell.algorithm, cell, budget))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"{cell.label} cannot be sent to a worker: {error}") from error
    return buffer.getvalue()


def unwrap_cell(data: bytes, instance: bytes) -> tuple[Cell, Budget]:
    unpickler = _Unpickler(io.BytesIO(data))
    unpickler.instance = _unwrap_instance(instance)
    _, cell, budget = unpickler.load()
    return cell, budget
