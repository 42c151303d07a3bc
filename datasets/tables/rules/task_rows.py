"""What the columns of rules must know of the table that they stand in."""

from dataclasses import dataclass, field

from ..content.table import SheetColumn
from ..content.task_names import TaskNames


@dataclass(frozen=True)
class TaskRows:
    """Which task each row of a table is about, and how its cells are read."""

    tasks: dict[int, int]
    names: TaskNames
    robot: SheetColumn | None = None  # names each row's robot, if a task has a row for each
    mark: str | None = None  # the decimal mark, if the user gave it
    times: dict[SheetColumn, str] = field(default_factory=dict)  # their columns, and each's unit
