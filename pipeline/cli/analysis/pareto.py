"""`pareto`: joint fronts, knee points and indicators."""

import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..shared.options import (
    Catalogs,
    Experiments,
    Output,
    Plot,
    TableFormat,
    catalog_folders,
    catalogs,
)
from ..shared.output import check_output, emit, note
from .compare import Algorithms, Normalize, Versions

if TYPE_CHECKING:
    from ....catalog import Catalog
    from ....catalog.pareto.stored import StoredFronts
    from ....catalog.selection import Selection

app = typer.Typer()

Measures = Annotated[
    str | None,
    typer.Option(
        "--measures",
        "-m",
        metavar="A,B",
        help="Build fronts over these measures from all stored lines, whatever their objective.",
    ),
]
Instances = Annotated[
    list[str] | None,
    typer.Option("--instance", "-i", metavar="NAME", help="Only this instance; * is a wildcard."),
]
OneTable = Annotated[
    Literal["front", "runs", "algorithms"] | None,
    typer.Option("--table", case_sensitive=False, help="Only this table, in full.  [CSV: runs]"),
]
Attainment = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Draw what each algorithm's runs attain, as --plot does."),
]

# With no front runs and no --measures, the first of these that the stored lines have.
_USUAL_MEASURES = ("cycle_time,energy", "investment,availability", "cycle_time,smoothness")


@app.command()
def pareto(
    catalog: Catalogs = None,
    experiment: Experiments = None,
    instance: Instances = None,
    algorithm: Algorithms = None,
    versions: Versions = "all",
    measures: Measures = None,
    normalize: Normalize = "runs",
    table: OneTable = None,
    format: TableFormat = "table",
    output: Output = None,
    plot: Plot = None,
    attainment: Attainment = None,
) -> None:
    """Show each problem's joint front and knee, and each run's indicators."""
    from ....catalog import Catalog
    from ....catalog.output import figures
    from ....catalog.pareto.normalisation import Normalisation
    from ....catalog.pareto.plot import MOST_PANELS, draw_fronts, panel_count
    from ....catalog.pareto.summary import cautions, render
    from ....catalog.selection import Selection
    from ....datasets.model.errors import InputError
    from ....datasets.text.files import check_outputs

    check_output(output)
    check_output(plot, figures.SUFFIXES)
    check_output(attainment, figures.SUFFIXES)
    normalisation = Normalisation.of(normalize)
    check_outputs([output, plot, attainment], [normalisation.path, *catalog_folders(catalog)])
    selection = Selection(instance or (), algorithm or (), versions)
    fronts = _fronts(Catalog(catalogs(catalog), experiment).snapshot(), measures, selection)
    analyses = fronts.analyses(normalisation)
    for sentence in fronts.notes():
        note(sentence)
    if (plot or attainment) and (panels := panel_count(analyses)) > MOST_PANELS:
        raise InputError(
            f"the picture would have {panels} panels, and {MOST_PANELS} is the most; "
            "choose fewer problems with --instance or --experiment"
        )
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() and not output else None
    emit(render(analyses, format, table, width), output)
    if table != "front" and (format == "csv" or (format == "json" and table)):  # hold no notes
        for analysis in analyses:
            for caution in cautions(analysis):
                note(f"{analysis.title}: {caution}")
    for path, attained in ((plot, False), (attainment, True)):
        if path:
            figures.save(draw_fronts(*analyses, attainment=attained), path)
            note(f"Wrote {path}")


def _fronts(catalog: "Catalog", measures: str | None, selection: "Selection") -> "StoredFronts":
    from ....catalog.pareto.stored import StoredFronts, parse_measures
    from ....datasets.model.errors import InputError

    names = None if measures is None else parse_measures(measures)
    fronts = StoredFronts(catalog, names, selection)
    for usual in _USUAL_MEASURES:
        if not fronts.runs and measures is None:
            fronts = StoredFronts(catalog, parse_measures(usual), selection)
            if fronts.runs:
                note(f"No run found a front, so these are built from all lines: --measures {usual}")
    if not fronts.runs:
        wanted = f" that has all of {', '.join(names)}" if names else ""
        raise InputError(f"the catalog holds no line{wanted}; see `ralb-pipe status`")
    return fronts
