"""Setups: the time that a station loses between one task and the next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

MAX_SETUPS = 5_000_000  # entries of one table: tasks x tasks, times the robots if those differ

Table = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Setups:
    """A station works through its tasks in order, and then returns to the first.

    Args:
        forward: `forward[robot, i, j]` is added when task j directly follows task i. The first
            axis has length 1 if all robots take the same.
        back: The same for the return from the last task i to the first task j, or from a lone
            task to itself. Without it, `forward` serves for the return too.
        tool_change: Added between consecutive tasks whose `Instance.tools` differ, the return
            included.
    """

    forward: Table | None = None
    back: Table | None = None
    tool_change: float | None = None

    def __post_init__(self) -> None:
        """Give equal content one form, so that it has one hash."""
        for name in ("forward", "back"):
            if (given := getattr(self, name)) is not None:
                table = np.array(given, dtype=np.float64, order="C", ndmin=3) + 0.0
                table = table[:1].copy() if (table == table[:1]).all() else table
                table.flags.writeable = False
                object.__setattr__(self, name, table)
        if self.tool_change is not None:
            object.__setattr__(self, "tool_change", float(self.tool_change))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setups) and all(
            np.array_equal(value, getattr(other, name)) for name, value in vars(self).items()
        )

    def to_dict(self) -> dict[str, Any]:
        """The parts that are in use."""
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def features(self) -> list[str]:
        """`setups` for either table, and `tool_change`."""
        tables = self.forward is not None or self.back is not None
        return ["setups"] * tables + ["tool_change"] * (self.tool_change is not None)

    def check(self, tasks: Sequence[str], robots: int, tools: Sequence[str] | None) -> None:
        """Raise `InputError` unless they fit an instance."""
        for kind, table in (("setup", self.forward), ("return setup", self.back)):
            if table is None:
                continue
            if table.shape not in {(count, len(tasks), len(tasks)) for count in (1, robots)}:
                raise InputError(f"{kind}s have shape {table.shape}, not robots x tasks x tasks")
            check_setup_size(len(tasks), len(table))
            for robot, i, j in np.argwhere(~((table >= 0) & (table < math.inf)))[:1]:
                raise InputError(
                    f"the {kind} from task {tasks[i]!r} to {tasks[j]!r} is "
                    f"{table[robot, i, j]:.15g}; it must be a number, zero or more"
                )
        if self.tool_change is None:
            return
        if not 0 <= self.tool_change < math.inf:
            raise InputError(f"tool_change is {self.tool_change:g}; it must be zero or more")
        for task, tool in zip(tasks, tools or [""] * len(tasks), strict=True):
            if not tool:
                raise InputError(f"task {task!r} names no tool; with tool_change, every task must")


def check_setup_size(tasks: int, robots: int) -> None:
    """Refuse a table beyond the limit. Readers call this before they allocate one."""
    if (entries := tasks * tasks * robots) > MAX_SETUPS:
        each = f" on each of {robots:,} robots" if robots > 1 else ""
        raise InputError(
            f"setups between {tasks:,} tasks{each} make {entries:,} entries, more than the limit "
            f"of {MAX_SETUPS:,}; tool_change has no such limit"
        )
