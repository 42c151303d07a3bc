"""`ralb-pipe compare`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Option, Typer

from ..shared.options import Catalogs, Experiments, Output, TableFormat, catalog_folders, catalogs
from ..shared.output import check_output, emit, note

app = Typer()

Alpha = Annotated[float, Option(metavar="A", help="Significance level of the tests.")]
Instances = Annotated[
    list[str] | None,
    Option("--instance", metavar="NAME", help="Only this instance or glob; may be repeated."),
]
Algorithms = Annotated[
    list[str] | None,
    Option("--algorithm", "-a", metavar="GLOB", help="Only this label or glob; may be repeated."),
]
Control = Annotated[
    str | None, Option(metavar="LABEL", help="Test each contender against this one alone.")
]
Versions = Annotated[
    Literal["all", "latest"],
    Option(case_sensitive=False, help="latest leaves out a label's older versions."),
]
Beside = Annotated[
    list[str] | None,
    Option(
        "--with", metavar="SOURCE", help="Set this paper's values beside the runs; may be repeated."
    ),
]
At = Annotated[
    float, Option(metavar="SHARE", help="Take each run as it stood at this share of its budget.")
]
Measure = Annotated[
    str | None,
    Option(
        metavar="NAME", help="Judge each run by this stored measure, in place of its objective."
    ),
]
Normalize = Annotated[
    str,
    Option(
        metavar="SCALE",
        help="What the indicators of fronts are scaled to: runs, front, best and worst values as "
        "in cycle_time=100:200,energy=300:900, or a CSV of instance,measure,best,worst.",
    ),
]


@app.command()
def compare(
    catalog: Catalogs = None,
    experiment: Experiments = None,
    by: Annotated[
        str,
        Option(
            metavar="NAME",
            help="What to compare: algorithm, layout, robots, budget, mix, max_machines or a "
            "parameter; or several, as in algorithm,budget.",
        ),
    ] = "algorithm",
    instance: Instances = None,
    algorithm: Algorithms = None,
    control: Control = None,
    versions: Versions = "all",
    alpha: Alpha = 0.05,
    indicator: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="For fronts: hypervolume, igd_plus, epsilon, error_rate or spacing; "
            "may be repeated.  [default: the first two]",
        ),
    ] = None,
    normalize: Normalize = "runs",
    beside: Beside = None,
    at: At = 1.0,
    measure: Measure = None,
    source: Annotated[
        list[Path] | None,
        Option(
            "--from",
            metavar="FILE",
            help="Read a CSV of instance, algorithm, seed, value; may be repeated.",
        ),
    ] = None,
    maximize: Annotated[
        bool, Option("--maximize", help="With --from: larger values are better.")
    ] = False,
    table: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Only this table: instances, results, pairs, published, dropped, deviations or "
            "summary; may be repeated.",
        ),
    ] = None,
    format: TableFormat = "table",
    output: Output = None,
) -> None:
    """Say which algorithm, layout or setting is better, and how surely."""
    from ....catalog import statistics
    from ....catalog.pareto.normalisation import Normalisation
    from ....catalog.statistics import text
    from ....datasets.model.errors import InputError
    from ....datasets.text.files import check_outputs

    if source and (catalog or experiment or indicator):
        raise InputError("--from reads a file; leave out --catalog, --experiment and --indicator")
    if source and (versions, normalize) != ("all", "runs"):
        raise InputError("--versions and --normalize need a catalog; leave them out with --from")
    if source and (beside or at != 1):
        raise InputError("--with and --at need a catalog; leave them out with --from")
    if measure is not None and (source or indicator):
        raise InputError("--measure judges a catalog's lines; leave out --from and --indicator")
    if maximize and not source:
        raise InputError("--maximize goes with --from; a catalog knows each objective's direction")
    check_output(output)
    check_outputs([output], source or [Normalisation.of(normalize).path, *catalog_folders(catalog)])
    text.check_tables(table or (), format)
    if source:
        comparisons = statistics.compare_file(
            source,
            by=by,
            alpha=alpha,
            instances=instance or (),
            maximize=maximize,
            algorithms=algorithm or (),
            control=control,
        )
    else:
        from ....catalog import Catalog

        comparisons = statistics.compare(
            Catalog(catalogs(catalog), experiment),
            by=by,
            alpha=alpha,
            instances=instance or (),
            indicators=indicator or (),
            algorithms=algorithm or (),
            control=control,
            versions=versions,
            normalize=normalize,
            beside=beside or (),
            at=at,
            measure=measure,
        )
    # A table in a file or a pipe is not folded, so that each of its rows stays on one line.
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() and not output else None
    emit(text.render(comparisons, format, width, table or ()), output)
    if format == "csv":
        note(text.verdicts(comparisons, "table", width).rstrip())
