"""`query`, `status`, `verify`, `show` and `compact`."""

import sys
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from ..shared.options import (
    Catalogs,
    DataFormat,
    Diagram,
    Experiments,
    Output,
    Plot,
    catalog_folders,
    catalogs,
)
from ..shared.output import FAILED, check_output, emit, note

app = typer.Typer()

_MOST_TABLE_ROWS = 10_000
_MOST_FAULTS = 50
_MANY_FILES = 2000

_QueryFormat = Annotated[
    Literal["table", "csv", "json"] | None,
    Option(
        "--format",
        "-f",
        case_sensitive=False,
        help="How to write the result.  [default: by the output's suffix, else table]",
    ),
]


@app.command()
def query(
    sql: Annotated[str, Argument(metavar="SQL", help="One statement in DuckDB's SQL.")],
    format: _QueryFormat = None,
    output: Output = None,
    catalog: Catalogs = None,
    experiment: Experiments = None,
) -> None:
    """Ask the stored results a question in SQL.

    "show tables" lists the views, and "describe runs" the columns of one.
    """
    from ....catalog.output.export import export, format_of
    from ....catalog.query.reader import Catalog
    from ....datasets.text.files import check_outputs

    check_output(output)
    check_outputs([output], catalog_folders(catalog))
    rows = Catalog(catalogs(catalog), experiment).query(sql)
    chosen = format or format_of(output)
    if chosen == "table" and rows.num_rows > _MOST_TABLE_ROWS:
        note(f"The first {_MOST_TABLE_ROWS:,} of {rows.num_rows:,} rows; --format csv gives all.")
        rows = rows.slice(0, _MOST_TABLE_ROWS)
    export(rows, chosen, output, None if output else _terminal_width())
    if output:
        note(f"Wrote {output}")


@app.command()
def status(
    format: DataFormat = "table",
    catalog: Catalogs = None,
    experiment: Experiments = None,
    watch: Annotated[
        bool, Option("--watch", help="Follow a launch, until none of its runs is missing.")
    ] = False,
) -> None:
    """Count each experiment's done, failed and missing runs."""
    from ....catalog.query.reader import Catalog, left_out_note
    from ....catalog.query.status import Status, status_of
    from ...display.line_text import counted

    def render(found: Status) -> str:
        tables = [found.experiments, *([found.failures] if format == "table" else [])]
        texts = (table.render(format, _terminal_width()) for table in tables if table)
        return "\n".join(text if text.endswith("\n") else f"{text}\n" for text in texts)

    if watch:
        from .watch import watch as follow

        follow(catalogs(catalog), experiment or (), render)
        return
    found = status_of(Catalog(catalogs(catalog), experiment))
    emit(render(found))
    if found.unclaimed:
        note(f"The catalog also keeps {counted(found.unclaimed, 'run')} of earlier grids.")
    for name, runs in found.left_out.items():
        note(left_out_note(name, runs))
    if found.files > _MANY_FILES:
        note(f"It has {found.files:,} files; `ralb-pipe compact` would make queries faster.")


@app.command()
def verify(catalog: Catalogs = None, experiment: Experiments = None) -> None:
    """Recheck every stored line from its stored instance.

    The exit code is 1 if a run or a stored source is wrong, or a file is damaged.
    """
    from ....catalog.output.escaping import visible
    from ....catalog.query.reader import Catalog
    from ...display.line_text import counted
    from ...experiments.verify import verify

    def progress(runs: int) -> None:
        if sys.stderr.isatty():
            print(f"Checked {runs:,} runs", end="\r", file=sys.stderr, flush=True)

    found = verify(Catalog(catalogs(catalog), experiment), progress)
    for path, fault in found.damaged.items():
        emit(visible(f"Damaged file {path}: {fault}. Delete it and launch the grid again."))
    for run_id, fault in sorted(found.faults.items())[:_MOST_FAULTS]:
        emit(visible(f"Run {run_id}: {fault}"))
    for fault in found.wrong_sources:
        emit(visible(fault))
    for name, lines in sorted(found.not_recomputed.items()):
        emit(
            visible(f"Could not recompute {name} for {counted(lines, 'line')}: ")
            + "code from a catalog is never run."
        )
    checked = f"Checked {counted(found.lines, 'line')} of {counted(found.runs, 'run')}"
    if found.passed:
        emit(f"{checked}: all are valid{' in every other way' * bool(found.not_recomputed)}.")
        return
    wrong, damaged = len(found.faults), len(found.damaged)
    sources = f", {counted(len(found.wrong_sources), 'wrong source')}" * bool(found.wrong_sources)
    emit(f"{checked}: {counted(wrong, 'wrong run')}, {counted(damaged, 'damaged file')}{sources}.")
    raise typer.Exit(FAILED)


@app.command()
def show(
    run_id: Annotated[str, Argument(metavar="RUN_ID", help="A run's id, or its first digits.")],
    point: Annotated[
        int | None, Option("--point", metavar="N", help="Of a front, show this point's line.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the object of `solve --json`.")] = False,
    plot: Plot = None,
    diagram: Diagram = None,
    catalog: Catalogs = None,
    experiment: Experiments = None,
) -> None:
    """Print or draw a stored line or front."""
    from ....catalog.output.figures import SUFFIXES, save
    from ....catalog.output.tables import to_json
    from ....catalog.query.reader import Catalog
    from ....datasets.text.files import check_outputs
    from ....solvers.problems.line import InvalidLine
    from ...display import answer_pictures, run_text
    from ...display.answer import Answer
    from ...experiments.records import printable

    check_output(plot, SUFFIXES)
    check_output(diagram, SUFFIXES)
    check_outputs([plot, diagram], catalog_folders(catalog))
    stored = Catalog(catalogs(catalog), experiment).snapshot()
    run = stored.run(run_id)
    try:
        result = run_text.checked_result(stored, run)
    except InvalidLine as fault:
        note(f"Run {run['run_id']} fails the check: {fault}")
        raise typer.Exit(FAILED) from None
    run_text.check_point(result, point)
    emit(to_json(printable(run)) if as_json else run_text.run_text(run, result, point))
    if not result.lines:
        raise typer.Exit(FAILED)
    picture = answer_pictures.result_picture if point is None else answer_pictures.line_picture
    for path, draw in ((plot, picture), (diagram, answer_pictures.diagram)):
        if path:
            save(draw(Answer.of(result, point=point)), path)
            note(f"Wrote {path}")


@app.command()
def compact(catalog: Catalogs = None) -> None:
    """Merge a catalog's small files, which makes queries faster.

    It may be interrupted, and may run beside a launch or a query.
    """
    from rich.filesize import decimal

    from ....catalog.store.compaction import compact
    from ....catalog.store.folder import Folder

    for location in catalogs(catalog):
        Folder(location).check(must_exist=True)
    for location in catalogs(catalog):
        done = compact(location)
        emit(
            f"{location}: from {done.files_before:,} files ({decimal(done.bytes_before)}) "
            f"to {done.files_after:,} ({decimal(done.bytes_after)})."
        )


def _terminal_width() -> int | None:
    """Tables are folded for a terminal only; a pipe gets one line for each row."""
    import shutil

    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None
