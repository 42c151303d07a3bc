"""`launch`, which makes the runs of a grid, and `node`, which lends it a machine."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..shared.output import FAILED, emit

app = typer.Typer()

Grid = Annotated[Path, Argument(metavar="GRID", help="The grid file.")]
GridCatalog = Annotated[
    str | None,
    Option(
        "--catalog", "-c", metavar="DIR", help="Folder or s3:// address, instead of the grid's."
    ),
]
Address = Annotated[
    str | None,
    Option(metavar="ADDR", help="A Ray cluster's HOST:PORT, or auto.  [default: run here]"),
]
Workers = Annotated[
    int | None, Option(metavar="N", help="The most runs at a time.  [default: one a core]")
]
Timeout = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        help="Stop a run that takes longer.  "
        "[default: twice its time budget plus 10 s; without one, an hour]",
    ),
]


@app.command()
def launch(
    grid: Grid,
    catalog: GridCatalog = None,
    address: Address = None,
    workers: Workers = None,
    timeout: Timeout = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Say what would run, why and how long; write nothing.")
    ] = False,
) -> None:
    """Run a grid of experiments: whatever its catalog still lacks."""
    from ...launcher import main

    summary = main.launch(
        grid, catalog=catalog, address=address, workers=workers, timeout=timeout, dry_run=dry_run
    )
    emit(str(summary))
    if summary.failed:
        raise typer.Exit(FAILED)


@app.command()
def node(
    address: Annotated[
        str | None, Option(metavar="HOST:PORT", help="Join the head that printed this address.")
    ] = None,
    peer: Annotated[
        str | None,
        Option(metavar="HOST", help="Be the head, on the network that leads to this other node."),
    ] = None,
    workers: Annotated[
        int | None, Option(metavar="N", min=0, help="The cores to offer.  [default: all]")
    ] = None,
) -> None:
    """Be one node of a cluster until stopped, as in a Slurm job.

    It takes any free ports, and needs the cluster's secret in RAY_AUTH_TOKEN.
    """
    from ....datasets.model.errors import InputError
    from ...execution.node import serve
    from ...execution.pool import find_cluster, local_cores

    if bool(address) == bool(peer) or address in ("auto", "local"):
        raise InputError("give either --peer HOST, to be the head, or --address HOST:PORT")

    def announce(head: str) -> None:
        if peer:
            print(head, flush=True)

    cores = local_cores() if workers is None else workers
    serve(address and find_cluster(address), peer, cores, announce)
