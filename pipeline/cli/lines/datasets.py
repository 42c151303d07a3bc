"""The `datasets` commands: list, show, fetch, generate and convert instances."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..shared.file_options import FileOptions
from ..shared.option_groups import with_groups
from ..shared.options import DataFormat
from ..shared.output import emit, note
from .solve_options import input_files

if TYPE_CHECKING:
    from ....datasets import Instance

app = typer.Typer(name="datasets", help="List, show, fetch, generate and convert instances.")

Source = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A file, or a name such as builtin/25-9.")
]
FileFormat = Annotated[
    str | None,
    typer.Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="yaml, json, xlsx, csv, tsv, tagged, alb, in2 or alwabp.  [default: by the suffix]",
    ),
]


@app.command("list")
def list_(
    pattern: Annotated[
        str | None, typer.Argument(help="Only these: a glob of names or files, as 'gao/297-*'.")
    ] = None,
    format: DataFormat = "table",
) -> None:
    """List the bundled and Gao's instances, another set, or the files of a glob."""
    from ...display.instance_text import instance_table

    emit(instance_table(pattern).render(format))


@app.command()
@with_groups
def show(
    source: Source,
    reading: FileOptions,
    stations: Annotated[
        int | None, typer.Option(metavar="M", help="Stations, for the WEST ratio and the bounds.")
    ] = None,
    format: Annotated[
        Literal["table", "json"],
        typer.Option("--format", "-f", case_sensitive=False, help="json adds all the data."),
    ] = "table",
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
) -> None:
    """Describe an instance, and say how its file was read."""
    from ....datasets import load
    from ...display.instance_text import instance_json, instance_text

    instance = load(source, **vars(reading))
    emit((instance_json if as_json or format == "json" else instance_text)(instance, stations))


@app.command()
def fetch(
    collection: Annotated[
        str,
        typer.Argument(metavar="SET", help="gao, gao-setup, salbp1, salbp2, alwabp or two-sided."),
    ],
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="DIR", help="Copy from this folder; download nothing."),
    ] = None,
) -> None:
    """Put a benchmark into your data folder (or RALB_DATA), checked by SHA-256."""
    from ....datasets.model.errors import unknown
    from ....datasets.named_sets import named_sets

    if not (named := named_sets().get(collection.lower().rstrip("/*").replace("_", "-"))):
        raise unknown("set", collection, named_sets())
    new, count = named.fetch(source, note), len(named.members)
    emit(f"{count} instances ({new} new) are in {named.folder}. Use them as {named.name}/*.")
    if named.left_out:
        note(named.left_out)


def _rule(metavar: str, meaning: str) -> object:
    return typer.Option(metavar=metavar, help=meaning, show_default=False)


@app.command()
def generate(
    tasks: Annotated[int, typer.Option(metavar="N", help="Number of tasks.")],
    stations: Annotated[
        int | None, typer.Option(metavar="M", help="Stations.  [default: one for five tasks]")
    ] = None,
    robots: Annotated[int, typer.Option(metavar="R", help="Number of robot types.")] = 3,
    f_ratio: Annotated[float, typer.Option(help="Share of task pairs left unordered.")] = 0.4,
    flexibility: Annotated[
        float, typer.Option(help="0: one type can do each task. 1: every type can.")
    ] = 1.0,
    variability: Annotated[
        float, typer.Option(help="Share by which a robot's time may differ from the task's mean.")
    ] = 0.5,
    seed: Annotated[int, typer.Option(help="The same seed gives the same instance.")] = 0,
    min_time: Annotated[int, typer.Option(help="Least mean time of a task, in seconds.")] = 10,
    max_time: Annotated[int, typer.Option(help="Greatest mean time of a task.")] = 100,
    fixed_stations: Annotated[float, _rule("SHARE", "Share of tasks fixed at one station.")] = 0,
    zones: Annotated[int, _rule("N", "Number of zones; half of the tasks have one.")] = 0,
    tools: Annotated[int, _rule("N", "Number of tools; 4 or twice --max-tools if needed.")] = 0,
    max_tools: Annotated[int, _rule("N", "Most tools at one station.")] = 0,
    together: Annotated[int, _rule("N", "Pairs of tasks that share a station.")] = 0,
    apart: Annotated[int, _rule("N", "Pairs of tasks that share no station.")] = 0,
    station_robots: Annotated[float, _rule("SHARE", "Share of stations with half the types.")] = 0,
    setups: Annotated[int, _rule("SECONDS", "Longest setup between two tasks.")] = 0,
    return_setups: Annotated[int, _rule("SECONDS", "Longest setup back to the first task.")] = 0,
    tool_change: Annotated[float, _rule("SECONDS", "Time of a change of tool.")] = 0,
    models: Annotated[int, _rule("N", "Number of product models.")] = 0,
    sides: Annotated[float, _rule("SHARE", "Share of tasks bound to the left or right.")] = 0,
    amounts: Annotated[int, _rule("N", "Number of amounts, named A1, A2 and so on.")] = 0,
    limits: Annotated[int, _rule("N", "Number of amounts that have a limit.")] = 0,
    cv: Annotated[float, _rule("SHARE", "Usual deviation of a time, as a share of it.")] = 0,
    downtime: Annotated[float, _rule("SHARE", "Share of its time the fastest type is down.")] = 0,
    service: Annotated[float, _rule("SHARE", "Share of the time in planned service.")] = 0,
    layout: Annotated[
        str, typer.Option(metavar="L", help="The layout on which it is sure to have a line.")
    ] = "straight",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write it here.  [default: print YAML]"
        ),
    ] = None,
    format: FileFormat = None,
) -> None:
    """Make a random instance in the manner of Levitin et al. (2006), with any rules."""
    settings = {name: value for name, value in locals().items() if name not in ("output", "format")}
    from .... import datasets

    _write(datasets.generate(**settings), output, format)


@app.command()
@with_groups
def convert(
    source: Source,
    reading: FileOptions,
    target: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Where to write.  [default: print YAML]")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", hidden=True)] = None,
    format: FileFormat = None,
    stations: Annotated[
        int | None, typer.Option(metavar="M", help="Store this number of stations in it.")
    ] = None,
) -> None:
    """Write an instance in another format, and say what that cannot hold."""
    from ....datasets import load, sources
    from ....datasets.text.files import check_outputs

    target = target or output
    check_outputs([target], input_files(source, reading))
    instance = load(source, **vars(reading))
    for warning in sources.warnings(instance):
        note(warning)
    stations = instance.stations if stations is None else stations
    _write(replace(instance, stations=stations), target, format)


def _write(instance: "Instance", path: Path | None, format: str | None) -> None:
    from ....datasets import InputError, save
    from ....datasets.writer import encode

    if path is not None:
        lost = save(instance, path, format)
        note(f"Wrote {path}")
    elif (format := format or "yaml").lower() == "xlsx":
        raise InputError("a workbook cannot be printed; name a file for it")
    else:
        data, lost = encode(instance, format)
        emit(data.decode("utf-8-sig"))
    if lost:
        note(f"This format cannot hold: {'; '.join(lost)}. YAML and JSON hold everything.")
