"""How a file is to be read."""

from dataclasses import dataclass
from typing import NamedTuple

from .content.table import SheetColumn


class ModelColumns(NamedTuple):
    """Each column's model and robot; a manual line has no `robots`. With `ticks`, the columns
    only say which tasks a model needs."""

    columns: list[SheetColumn]
    models: list[str]
    robots: list[str] | None = None
    ticks: bool = False


@dataclass(frozen=True)
class Roles:
    """With a `robot` column there is a row for each task and robot, and one column of times.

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
