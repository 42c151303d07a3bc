"""Options that several commands share, as annotations: `def status(catalog: Catalogs = None)`."""

import os
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

DEFAULT_CATALOG = "results"

Catalogs = Annotated[
    list[str] | None,
    Option(
        "--catalog",
        "-c",
        metavar="DIR",
        help=f"Results folder or s3:// address; repeat for several.  [default: {DEFAULT_CATALOG}]",
    ),
]
OneCatalog = Annotated[
    list[str] | None,
    Option(
        "--catalog",
        "-c",
        metavar="DIR",
        help=f"Results folder or s3:// address.  [default: {DEFAULT_CATALOG}]",
    ),
]
Experiments = Annotated[
    list[str] | None,
    Option("--experiment", "-e", metavar="NAME", help="Only this experiment; may be repeated."),
]
DataFormat = Annotated[
    Literal["table", "csv", "json"],
    Option("--format", "-f", case_sensitive=False, help="How to write the result."),
]
TableFormat = Annotated[
    Literal["table", "csv", "json", "markdown", "latex"],
    Option("--format", "-f", case_sensitive=False, help="How to write the result."),
]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Write the result to this file.")
]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw it in a .png, .svg or .pdf file.")
]
Diagram = Annotated[
    Path | None,
    Option("--diagram", metavar="FILE", help="Draw the precedence diagram, coloured by station."),
]


def catalogs(given: list[str] | None) -> list[str]:
    """The catalogs that a `Catalogs` option stands for."""
    return given or [DEFAULT_CATALOG]


def catalog_folders(given: list[str] | None) -> list[Path]:
    """The folders that hold the files of those catalogs, where no output may go."""
    from ....catalog.store.schema import TABLES

    return [Path(os.path.expanduser(one), table) for one in catalogs(given) for table in TABLES]


def only_catalog(given: list[str] | None) -> str:
    """The catalog that a `OneCatalog` option stands for."""
    from ....datasets.model.errors import InputError

    if len(found := catalogs(given)) > 1:
        raise InputError("this changes one catalog at a time; give --catalog once")
    return found[0]
