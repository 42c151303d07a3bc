"""Analyses of fronts as tables for people, and as CSV and JSON for programs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple
from statistics import fmean
from typing import Any

import numpy as np

from ...datasets.model.objectives import measure_named
from ...datasets.text.wording import counted
from ..output.tables import Column, Table, display, to_json
from ..output.wording import listed
from .analysis import FrontAnalysis, distorted
from .indicators import INDICATORS, REFERENCE
from .normalisation import BASES

_LONGEST_FRONT, _SAMPLE = 80, 25  # rows: a longer front is sampled, unless it is asked for
_SHORT_ID = 12
_QUALITY = [Column(name, indicator.title, ".4f") for name, indicator in INDICATORS.items()]
_PROBLEM = ("layout", "robots", "station_count", "max_cycle_time")


def front_table(analysis: FrontAnalysis, whole: bool = True, exact_ids: bool = False) -> Table:
    """The joint front, with who found each point. `run` and `point` name a line for `show`."""
    joint, count = analysis.joint, len(analysis.joint)
    shown, notes = list(range(count)), []
    if not whole and count > _LONGEST_FRONT:
        shown = sorted({analysis.knee, *np.linspace(0, count - 1, _SAMPLE, dtype=int).tolist()})
        notes.append(f"{len(shown)} of the {count} points; --table front lists them all.")
    rows = [
        (
            *point.values,
            number == analysis.knee if exact_ids else "knee" * (number == analysis.knee),
            point.found_by if exact_ids else ", ".join(point.found_by),
            point.runs,
            point.run_id if exact_ids else point.run_id[:_SHORT_ID],
            point.point,
        )
        for number, point in ((number, joint[number]) for number in shown)
    ]
    columns = [Column(name, measure_named(name).title) for name in analysis.measures]
    columns += [Column("knee", ""), Column("found_by", "found by"), Column("runs")]
    columns += [Column("run_id", "run"), Column("point")]
    kind = "true front (proved)" if analysis.exact else "joint front"
    title = f"{analysis.title}: {kind}, {count} point{'s' * (count > 1)}"
    return Table(columns, rows, title, notes, keys=2, name=f"Front: {analysis.title}")


def runs_table(analysis: FrontAnalysis, exact_ids: bool = False) -> Table:
    """The indicators of each run."""
    rows = [
        (
            run.run_id[: None if exact_ids else _SHORT_ID],
            run.label,
            run.seed,
            *astuple(found),
            run.seconds,
        )
        for run, found in zip(analysis.runs, analysis.indicators, strict=True)
    ]
    columns = [Column("run_id", "run"), Column("label", "algorithm"), Column("seed")]
    columns += [Column("points"), *_QUALITY, Column("seconds", format=".3f")]
    return Table(columns, rows, f"{analysis.title}: each run", scale_notes(analysis), keys=2)


def algorithms_table(analysis: FrontAnalysis) -> Table:
    """The means over each algorithm's runs, largest hypervolume first."""
    figures = defaultdict(list)
    for run, found in zip(analysis.runs, analysis.indicators, strict=True):
        figures[run.label].append((*astuple(found), run.seconds))
    rows: list[tuple[Any, ...]] = [
        (label, len(runs), *map(_mean, zip(*runs, strict=True))) for label, runs in figures.items()
    ]
    rows.sort(key=lambda row: -row[3])
    columns = [Column("label", "algorithm"), Column("runs"), Column("points", format=".1f")]
    columns += [*_QUALITY, Column("seconds", format=".3f")]
    return Table(columns, rows, f"{analysis.title}: means over runs", scale_notes(analysis))


def _mean(values: Sequence[float | None]) -> Any:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def scale_notes(analysis: FrontAnalysis) -> list[str]:
    """What the indicators rest on."""
    scale = analysis.scale
    ranges = "; ".join(
        f"{name} {display(best)} to {display(worst)}"
        for name, best, worst in zip(analysis.measures, scale.best, scale.worst, strict=True)
    )
    against = "the true front" if analysis.exact else "the joint front, which is not proved"
    return [
        f"Normalised from best (0) to worst (1) over {BASES[analysis.basis]}: {ranges}.",
        f"Reference point: {REFERENCE} in each measure, that is "
        f"({', '.join(map(display, scale.reference))}). "
        f"IGD+, epsilon and error rate are against {against}.",
        *cautions(analysis),
    ]


def cautions(analysis: FrontAnalysis) -> list[str]:
    """What a reader should know before trusting the indicators."""
    labels = listed(sorted({run.label for run in analysis.disproved}))
    proof = f"A proof is not believed: other runs have points beyond the true front of {labels}."
    return [proof] * bool(labels) + _scale_cautions(analysis)


def _scale_cautions(analysis: FrontAnalysis) -> list[str]:
    """Where the choice of normalisation matters."""
    if distorted(analysis):
        return [
            "Poor runs stretch this scale, which shrinks or reorders the differences between the "
            "others. To keep them out of it, use --normalize front."
        ]
    beyond = counted(number := sum(not one.hypervolume for one in analysis.indicators), "run")
    note = f"The hypervolume is 0 for {beyond} with no point within the reference point."
    return [note] if number else []


def tables_of(analysis: FrontAnalysis, only: str | None = None) -> list[Table]:
    """What people read about one problem: `only` one of its tables, or all that say something."""
    makers: dict[str, Callable[[FrontAnalysis], Table]] = {
        "front": front_table,
        "runs": runs_table,
        "algorithms": algorithms_table,
    }
    if only:
        return [makers[only](analysis)]
    tables = [front_table(analysis, whole=False), runs_table(analysis)]
    if len({run.label for run in analysis.runs}) < len(analysis.runs):
        tables[-1].notes = ()
        tables.append(algorithms_table(analysis))
    return tables


def render(
    analyses: Sequence[FrontAnalysis], format: str, only: str | None, width: int | None = None
) -> str:
    """The text that `pareto` prints. CSV holds one table for all problems: `only`, or the runs."""
    if format == "json" and not only:
        return to_json([_json_object(analysis) for analysis in analyses]) + "\n"
    if format in ("csv", "json"):
        return _one_table(analyses, only or "runs").render(format)
    tables = [table for analysis in analyses for table in tables_of(analysis, only)]
    return "\n".join(table.render(format, width) for table in tables)


def _records(analysis: FrontAnalysis, name: str) -> list[dict[str, Any]]:
    if name == "algorithms":
        return algorithms_table(analysis).records()
    return (front_table if name == "front" else runs_table)(analysis, exact_ids=True).records()


def _heading(analysis: FrontAnalysis) -> dict[str, Any]:
    problem = analysis.problem
    return {
        "instance": analysis.instance or None,
        **{name: getattr(problem, name, None) or None for name in _PROBLEM},
        **(problem.variants if problem else {}),
        "measures": analysis.measures,
    }


def _json_object(analysis: FrontAnalysis) -> dict[str, Any]:
    front = _records(analysis, "front")
    return {
        "title": analysis.title,
        **_heading(analysis),
        "exact_reference": analysis.exact,
        **asdict(analysis.scale),
        "normalize": analysis.basis,
        "notes": cautions(analysis),
        "knee": front[analysis.knee],
        "front": front,
        "runs": _records(analysis, "runs"),
        "algorithms": _records(analysis, "algorithms"),
    }


def _one_table(analyses: Sequence[FrontAnalysis], name: str) -> Table:
    records = []
    for analysis in analyses:
        after = {"exact_reference": analysis.exact}
        after |= {} if name == "front" else asdict(analysis.scale)
        records += [{**_heading(analysis), **row, **after} for row in _records(analysis, name)]
    columns = list(dict.fromkeys(column for record in records for column in record))
    return Table(columns, ([record.get(column) for column in columns] for record in records))
