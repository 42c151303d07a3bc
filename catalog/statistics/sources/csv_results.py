"""Samples from CSV files of outside results."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from ....datasets.model.errors import InputError, unknown
from ....datasets.model.objectives import Measure, is_measure, measure_named
from ...csv_table import has_decimal_commas, number_in, read_table
from ...output.wording import listed
from ...store.schema import VARIANTS
from ..inference.cells import mean_of
from ..inference.samples import Sample

REQUIRED = ("instance", "algorithm", "value")
# Rows that differ in one of these columns are never pooled.
CONDITIONS = (
    *("objective", "layout", "algorithm", "robots", "max_cycle_time", "settings"),
    *VARIANTS,
    *("budget", "budget_seconds", "budget_evaluations", "budget_clock", "budget_rule"),
)

# Rows that differ in one of these are of different instances or different algorithms.
_DETAILS = {"instance": ("station_count",), "algorithm": ("version", "algorithm_version", "params")}
_USED = (*REQUIRED, *CONDITIONS, "seed", "status", "seconds", "label", "tasks", "overrun")
_USED += ("cpu_seconds", *chain(*_DETAILS.values()))
_ADVICE = "Give a row for each run, under the header instance,algorithm,seed,value"
_NO_RESULT = ("infeasible", "not_found", "error", "failed")
_FAILED = (*_NO_RESULT, "timeout")


class _Record(NamedTuple):
    place: str  # the file and the line
    cells: dict[str, str]  # by column
    comma: bool  # whether its file has decimal commas


class _ResultRow(NamedTuple):
    place: str
    seed: str
    value: float | None
    status: str
    seconds: float | None
    tasks: int | None
    overrun: bool


def read_samples(
    paths: Sequence[str | Path], by: Sequence[str], maximize: bool
) -> tuple[list[Sample], list[str]]:
    """The files' samples, and notes on how they were read."""
    files = {path: _records_of(path, by) for path in paths}
    records = list(chain(*files.values()))
    header = list(dict.fromkeys(name for its in files.values() for name in its[0].cells))
    notes = [
        f"{path} has no column {' or '.join(lacking)}, so its rows are compared apart from "
        "those that state one."
        for path, its in files.items()
        if (lacking := [name for name in CONDITIONS if name in header and name not in its[0].cells])
    ]
    for record in records:
        record.cells.update({name: "" for name in header if name not in record.cells})
    for name, details in _DETAILS.items():
        _tell_apart(records, name, [d for d in details if d in header and d not in by])
    factors = [name for name in CONDITIONS if name in header]
    factors += [name for name in by if name not in factors]

    runs = defaultdict(list)
    sizes: dict[str, int] = {}
    for record in records:
        key = (record.cells["instance"], *(record.cells[name] for name in factors))
        runs[key].append(run := _run(*record))
        if run.tasks and sizes.setdefault(key[0], run.tasks) != run.tasks:
            raise InputError(
                f"{run.place}: {key[0]} has {run.tasks} tasks, but {sizes[key[0]]} above"
            )
    samples = []
    for (instance, *values), its_runs in runs.items():
        its_factors = dict(zip(factors, values, strict=True))
        _check_seeds(its_runs, f"{its_factors['algorithm']} on {instance}")
        samples.append(_sample(instance, sizes.get(instance), its_factors, its_runs, maximize))

    notes += _look_alikes(records)
    if ignored := [name for name in header if name and name not in (*_USED, *by)]:
        notes.append(f"Columns that were ignored: {listed(ignored)}.")
    if maximize and (lower := {s.measure.name for s in samples if not s.measure.maximize}):
        notes.append(f"Lower is better for {listed(sorted(lower))}, in spite of --maximize.")
    return samples, notes


def _records_of(path: str | Path, by: Sequence[str]) -> list[_Record]:
    headings, rows = read_table(path, _lacking, _ADVICE, _USED)
    header = [heading.casefold() for heading in headings]
    for name in by:
        if name not in header and name != "algorithm":
            raise unknown(f"column of {path}", name, filter(None, header))
    numbered = [(line, dict(zip(header, cells, strict=False))) for line, cells in rows]
    for line, cells in numbered:
        cells["algorithm"] = cells.get("label") or cells.get("algorithm", "")
        if cells.get("budget_rule"):  # one formula is one budget, whatever numbers it gives
            cells.update(dict.fromkeys({"budget_seconds", "budget_evaluations"} - {*by}, ""))
        for name in ("instance", "algorithm", *by):
            if not cells[name]:
                raise InputError(f"{path}, line {line}: the {name} is empty")
    comma = has_decimal_commas(cells["value"] for _, cells in numbered)
    return [_Record(f"{path}, line {line}", cells, comma) for line, cells in numbered]


def _look_alikes(records: list[_Record]) -> Iterator[str]:
    """Notes on names that may be one name, typed in two ways."""
    for column in ("instance", "algorithm"):
        spellings = defaultdict(list)
        for name in sorted({record.cells[column] for record in records}):
            spellings["".join(normalize("NFKC", name).casefold().split()).rstrip(".")].append(name)
        if alike := [" and ".join(map(repr, names)) for names in spellings.values() if names[1:]]:
            yield f"These {column}s count as different, though they look alike: {listed(alike)}."


def _tell_apart(records: list[_Record], column: str, details: Sequence[str]) -> None:
    """Add to a name each detail in which its rows differ."""
    for detail in details:
        variants = Counter(name for name, _ in {(r[column], r[detail]) for _, r, _ in records})
        for _, record, _ in records:
            if variants[record[column]] > 1:
                record[column] += f" ({detail} {record[detail] or 'none'})"


def _lacking(header: Sequence[str]) -> list[str]:
    present = {*header, "algorithm"} if "label" in header else set(header)
    return [name for name in REQUIRED if name not in present]


def _run(place: str, record: dict[str, str], comma: bool) -> _ResultRow:
    value = number_in(record["value"], f"{place}, value", comma)
    status = record.get("status", "").casefold()
    if status in _NO_RESULT:  # whatever stands for its value; a timed-out search may have one
        value = None
    on_cpu = record.get("budget_clock") == "cpu" and record.get("cpu_seconds")
    clock = "cpu_seconds" if on_cpu else "seconds"
    seconds = number_in(record.get(clock, "").replace(",", "."), f"{place}, {clock}", False)
    tasks = number_in(record.get("tasks", ""), f"{place}, tasks", comma)
    if tasks is not None and (tasks < 1 or tasks % 1):
        raise InputError(f"{place}: tasks is {tasks:g}; it must be a whole number from 1")
    overrun = record.get("overrun", "").casefold() in ("true", "yes", "1")
    size = None if tasks is None else int(tasks)
    return _ResultRow(place, record.get("seed", ""), value, status, seconds, size, overrun)


def _check_seeds(runs: Sequence[_ResultRow], what: str) -> None:
    places: dict[str, str] = {}
    for run in runs:
        if run.seed and places.setdefault(run.seed, run.place) != run.place:
            raise InputError(
                f"{places[run.seed]} and {run.place}: both hold seed {run.seed} of "
                f"{what}. Remove one, or tell them apart by a column such as objective or layout"
            )


def _sample(
    instance: str,
    tasks: int | None,
    factors: dict[str, str],
    runs: list[_ResultRow],
    maximize: bool,
) -> Sample:
    objective = factors.get("objective") or "value"
    ours = is_measure(objective)
    measure = measure_named(objective) if ours else Measure(objective, objective, maximize)
    return Sample(
        instance=instance,
        factors=factors,
        measure=measure,
        tasks=tasks,
        overruns=sum(run.overrun for run in runs),
        values=[run.value for run in runs if run.value is not None],
        seconds=mean_of(run.seconds for run in runs if run.value is not None),
        failures=Counter(
            run.status if run.status in _FAILED else "no_value" for run in runs if run.value is None
        ),
    )
