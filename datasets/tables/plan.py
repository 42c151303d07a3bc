"""How a file is to be read. `guess` completes what `--columns` says, and `reading` follows it."""

from pathlib import Path
from typing import NamedTuple

from .content.table import SheetColumn, SheetTable
from .content.words import Role
from .files.blocks import RowBlock
from .files.column_option import Choices

# The unit of durations that were typed as 1:21, which a spreadsheet stores as 1:21:00.
TYPED_MINUTES = "m:ss:00"


class ModelColumns(NamedTuple):
    """Each column's model and robot; a manual line has no `robots`. With `ticks`, the columns
    only say which tasks a model needs."""

    columns: list[SheetColumn]
    models: list[str]
    robots: list[str] | None = None
    ticks: bool = False


class Roles(NamedTuple):
    """With a `robot` column there is a row for each task and robot, and one time on each.

    Product models have `models`, their columns, or a `model` column that names one on each row.
    """

    task: SheetColumn
    description: SheetColumn | None
    links: list[SheetColumn]
    robot: SheetColumn | None
    times: list[SheetColumn]
    unit: SheetColumn | None
    models: ModelColumns | None = None
    model: SheetColumn | None = None

    @property
    def used(self) -> list[SheetColumn]:
        single = (self.task, self.description, self.robot, self.unit, self.model)
        ticks = self.models.columns if self.models and self.models.ticks else []
        return [*filter(None, single), *self.links, *self.times, *ticks]

    @property
    def joined(self) -> str | None:
        """`READINGS` or `PARTS`, if several cells make one time."""
        return role if (role := self.times[0].role) in (Role.READINGS, Role.PARTS) else None


class Rows(NamedTuple):
    """`tasks` are the rows of tasks. `dropped` are those with numbers that nothing explains."""

    tasks: list[int]
    robot_data: dict[str, tuple[str, int]]  # the label and the row of each kind
    shares: int | None
    dummies: list[str]
    dropped: list[int]


class Tasks(NamedTuple):
    """`owners` has the task of each of `Rows.tasks`."""

    ids: list[str]
    descriptions: list[str] | None
    owners: list[int]


class ArcList(NamedTuple):
    """On each row, the tasks in the first column of a pair precede those in the second."""

    table: SheetTable
    pairs: list[tuple[SheetColumn, SheetColumn]]

    @property
    def columns(self) -> list[SheetColumn]:
        return list(dict.fromkeys(column for pair in self.pairs for column in pair))


class Extras(NamedTuple):
    """The arcs and robots' data that stand apart from the tasks: in their file, or at `path`."""

    lists: list[ArcList]
    arc_blocks: list[RowBlock]
    robot_tables: list[SheetTable]
    path: Path | None = None


class Plan(NamedTuple):
    """`units` has that of each column of times, or "". `blocks` are the tables of rules."""

    table: SheetTable
    roles: Roles
    rows: Rows
    tasks: Tasks
    units: list[str]
    extras: list[Extras]
    blocks: list[RowBlock]
    choices: Choices
    notes: list[str]
