"""The `datasets` commands: list, show, fetch, generate and convert instances."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(name="datasets", help="List, show, fetch, generate and convert instances.")


@app.command()
def fetch(
    collection: Annotated[str, typer.Argument(help="gao: the 32 benchmark instances.")],
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="DIR", help="Copy from this folder; download nothing."),
    ] = None,
) -> None:
    """Put a benchmark into your data folder (or RALB_DATA), checked by SHA-256."""
    from ...datasets import gao
    from ...datasets.errors import unknown

    if collection.lower().rstrip("/*") != "gao":
        raise unknown("collection", collection, ["gao"])
    new = gao.fetch(source)
    print(f"{len(gao.members())} instances ({new} new) are in {gao.folder()}. Use them as gao/*.")
