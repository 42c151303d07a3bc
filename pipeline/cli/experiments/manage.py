"""The `experiments` commands: list, rename, remove, merge and extract."""

import sys
from typing import Annotated

import typer
from typer import Argument, Option

from ..shared.options import (
    Catalogs,
    DataFormat,
    OneCatalog,
    catalogs,
    only_catalog,
)
from ..shared.output import FAILED, emit, note

app = typer.Typer(name="experiments", help="List, rename, remove, merge and extract experiments.")


@app.command("list")
def list_(format: DataFormat = "table", catalog: Catalogs = None) -> None:
    """List the experiments, with their sizes and latest launches."""
    from ....catalog.experiments.listing import list_experiments
    from ....catalog.query.reader import Catalog

    found = list_experiments(Catalog(catalogs(catalog)))
    emit(found.experiments.render(format))
    for name in found.half_removed:
        note(f"The removal of {name!r} has not ended; `ralb-pipe experiments remove` finishes it.")


@app.command()
def rename(
    old: Annotated[str, Argument(metavar="OLD", help="The experiment's name.")],
    new: Annotated[str, Argument(metavar="NEW", help="A name that no experiment has.")],
    catalog: OneCatalog = None,
) -> None:
    """Give an experiment another name."""
    from ....catalog.experiments.renaming import rename_experiment

    rename_experiment(only_catalog(catalog), old, new)
    emit(f"Renamed {old!r} to {new!r}.")
    note("Change `name` in its grid too, or the next launch brings back the old name.")


@app.command()
def remove(
    name: Annotated[str, Argument(metavar="NAME", help="The experiment.")],
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
    catalog: OneCatalog = None,
) -> None:
    """Forget an experiment, and delete the runs that no other asks for.

    It may run beside a launch. If it is interrupted, run it again.
    """
    from ....catalog.experiments.removal import Removal
    from ....datasets.model.errors import InputError
    from ...display.line_text import counted

    removal = Removal(only_catalog(catalog), name)
    runs, shared = counted(removal.runs, "run"), counted(removal.shared, "run")
    kept = f" Other experiments keep {shared} of it." if removal.shared else ""
    if not yes:
        question = f"Removing {name!r} deletes {runs} for good.{kept} Go on? [y/N] "
        print(question, end="", file=sys.stderr, flush=True)
        if not (answer := sys.stdin.readline() if sys.stdin else ""):
            note("")
            raise InputError("there was no answer, so nothing was removed; --yes asks for none")
        if answer.strip().casefold() not in ("y", "yes"):
            note("Nothing was removed.")
            return
    removal.carry_out()
    emit(f"Removed {name!r} and deleted {runs}.{kept}")


@app.command()
def merge(
    sources: Annotated[
        list[str], Argument(metavar="CATALOG...", help="Folders or s3:// addresses.")
    ],
    to: Annotated[str, Option("--to", metavar="DIR", help="A new catalog, or one to add to.")],
) -> None:
    """Put catalogs together: all their runs, and for each experiment all that it asks for.

    It only adds. If it is interrupted, run it again.
    """
    from ....catalog.experiments.merging import merge
    from ...display.line_text import counted

    found = merge(sources, to)
    emit(f"{to} holds {counted(found.runs, 'run')} of {counted(found.experiments, 'experiment')}.")
    for name, launches in found.joined.items():
        note(f"The experiment {name!r} joins {launches} launches.")
    if found.damaged:
        note(f"{counted(found.damaged, 'damaged file')} could not be copied.")
        raise typer.Exit(FAILED)


@app.command()
def extract(
    names: Annotated[list[str], Argument(metavar="NAME...", help="One or more experiments.")],
    to: Annotated[str, Option("--to", metavar="DIR", help="The new folder or s3:// address.")],
    catalog: Catalogs = None,
) -> None:
    """Make a catalog of an experiment alone, to publish beside a paper.

    A folder also gets a README, the grid, the sources, and the runs as CSV.
    """
    from ....catalog.experiments.extraction import extract
    from ...display.line_text import counted

    found = extract(catalogs(catalog), names, to)
    sources = f" and {counted(found.source_files, 'source file')}" if found.source_files else ""
    runs, instances = counted(found.runs, "run"), counted(found.instances, "instance")
    emit(f"{to} holds {runs} on {instances}{sources}.")
    if found.missing_runs:
        note(f"It lacks {counted(found.missing_runs, 'run')} that no launch has made yet.")
    for path in found.kept:
        note(f"{path} was there already, and is kept in place of the supplement's.")
    for algorithm in found.without_source:
        note(f"It lacks the source of {algorithm!r}; launching the unchanged grid again stores it.")
