"""What `solve` and `check` add to a result: its explanation, and the user's other columns."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ..shared.file_options import FileOptions
from ..shared.output import note

if TYPE_CHECKING:
    from ....datasets import Instance
    from ....solvers import Result
    from ...display.answer import Answer

Point = Annotated[
    int | None, Option("--point", metavar="N", help="If LINE holds a front, this point.")
]
Explain = Annotated[
    bool,
    Option(
        "--explain",
        help="Say what sets the value, and what a station more or fewer, a faster robot or each "
        "rule lifted would give. It takes a little over the budget again.",
    ),
]


def explained(answer: "Answer", result: "Result", threads: int) -> "Answer":
    """The answer with the explanation of one of its results."""
    from ....catalog.output.escaping import visible
    from ...display.compile_notice import compile_notice
    from ...explanation.explanation import explain

    def progress(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r\x1b[K{visible(text)[:78]}", end="", file=sys.stderr, flush=True)
        else:
            note(visible(text))

    with compile_notice(note):
        found = explain(result, progress, threads)
    if sys.stderr.isatty():
        progress("")
    sections = [found.section(), *answer.sections]
    return replace(answer, sections=sections, extras={"explanation": found.to_dict()})


def way_out(result: "Result", explain: bool) -> list[str]:
    """What to try next where no line meets a demand."""
    problem = result.problem
    if result.lines or explain or problem.is_front or problem.max_cycle_time is None:
        return []
    freer = " Today's robots stay unless you give --change-robots." * (
        max(problem.kept_robots, default=-1) >= 0
    )
    return [f"--explain says what can be made, and what would meet the demand.{freer}"]


def plant_details(
    instance: "Instance",
    source: Path,
    reading: FileOptions,
    demand: str | None,
    suffix: str,
    remarks: list[str],
) -> dict[str, Any]:
    """The arguments of an `Answer` that come from the user's files and words."""
    from ....catalog.output.wording import listed
    from ...display.key_figures import shift_of

    columns = _other_columns(instance, source, reading) if suffix == ".xlsx" else {}
    kept = [f"The shop floor's sheet keeps {listed(map(repr, columns))}."] if columns else []
    return {"remarks": [*remarks, *kept], "shift": shift_of(demand), "columns": columns}


def _other_columns(
    instance: "Instance", source: Path, reading: FileOptions
) -> dict[str, list[str]]:
    """Those of the user's task sheet, if the instance came from one."""
    from ....datasets.model.draft import ReadOptions
    from ....datasets.model.units import parse_time_unit
    from ....datasets.sources import local_path
    from ...display.own_columns import is_table, own_columns

    if not (is_table(instance) and source.is_file()):
        return {}
    paths = {
        name: local_path(path, None)
        for name in ("arcs", "robot_data")
        if (path := getattr(reading, name))
    }
    unit = reading.time_unit and parse_time_unit(reading.time_unit)
    return own_columns(
        source, ReadOptions(**{**vars(reading), **paths, "time_unit": unit}), instance
    )
