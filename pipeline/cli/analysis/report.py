"""`ralb-pipe report`."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from ..shared.options import Catalogs, Experiments, catalog_folders, catalogs
from ..shared.output import check_output, emit, note
from .compare import Algorithms, Alpha, At, Beside, Control, Instances, Measure, Normalize, Versions

app = Typer()


@app.command()
def report(
    catalog: Catalogs = None,
    experiment: Experiments = None,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("report.html"),
    export: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Also write each figure as SVG and PDF, and each table as LaTeX, Markdown "
            "and CSV, into this folder.",
        ),
    ] = None,
    instance: Instances = None,
    algorithm: Algorithms = None,
    control: Control = None,
    versions: Versions = "all",
    normalize: Normalize = "runs",
    alpha: Alpha = 0.05,
    beside: Beside = None,
    at: At = 1.0,
    measure: Measure = None,
) -> None:
    """Write the findings, tables and figures as one HTML page."""
    from ....catalog import Catalog
    from ....catalog.report import write_report
    from ....datasets.text.files import check_outputs

    check_output(output, (".html", ".htm"))
    check_output(export and export / "findings.md")
    check_outputs([output, export, export and export / "findings.md"], catalog_folders(catalog))
    results = Catalog(catalogs(catalog), experiment)
    path = write_report(
        results,
        output,
        alpha=alpha,
        instances=instance or (),
        export=export,
        algorithms=algorithm or (),
        control=control,
        versions=versions,
        normalize=normalize,
        beside=beside or (),
        at=at,
        measure=measure,
    )
    if export:
        note(f"Wrote the figures and tables into {export}")
    emit(str(path))
