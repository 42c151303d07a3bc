"""The options that say how to read an instance file, for every command that reads one."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading a file")


Columns = Annotated[
    str | None,
    _option(
        "--columns",
        "ROLES",
        "What the columns are: 'task=No,predecessors=After,robots=R1,R2'. Several columns of "
        "numbers are robots, models, readings or parts. With predecessors=above, the order of "
        "the rows is the precedence.",
    ),
]
Sheet = Annotated[
    str | None, _option("--sheet", "NAME", "The workbook's sheet of tasks, by name or number.")
]
Arcs = Annotated[str | None, _option("--arcs", "FILE", "A second file with the precedence arcs.")]
RobotData = Annotated[
    str | None,
    _option("--robot-data", "FILE", "A second file with each robot's power, price or count."),
]
TimeUnit = Annotated[
    str | None, _option("--time-unit", "UNIT", "ms, s, min or h, for times that do not say.")
]
Decimal = Annotated[
    str | None, _option("--decimal", "MARK", "point or comma, where 1,250 leaves it open.")
]
Encoding = Annotated[
    str | None, _option("--encoding", "NAME", "The code page of a text file, such as cp1250.")
]


@dataclass(frozen=True)
class FileOptions:
    """All of them, under the names that `load` takes."""

    columns: Columns = None
    sheet: Sheet = None
    arcs: Arcs = None
    robot_data: RobotData = None
    time_unit: TimeUnit = None
    decimal: Decimal = None
    encoding: Encoding = None
