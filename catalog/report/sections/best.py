"""The best result on each instance: beside the published values, and drawn."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ....datasets.model.layouts import LAYOUTS
from ...output.line_figure import draw_line
from ...output.tables import Column, Table, display, value_format
from ...output.wording import listed
from ...query.reader import Catalog
from ...statistics.inference.comparison import Comparison, Outcome
from ...statistics.inference.differences import deviation
from ...statistics.tables import direction, leading_cells, trimmed
from ...store.schema import MEASURE_COLUMNS
from .document import Exhibit, Folded, Picture, spread

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DRAWINGS = 8


class Best(NamedTuple):
    """The best run on an instance. `labels` are all the contenders that reach its value."""

    cell: Outcome
    labels: list[str]
    run_id: str
    source: str | None  # of the published value


def best_runs(c: Comparison) -> list[Best]:
    rows = defaultdict(list)
    for cell in c.cells:
        if cell.best is not None:
            rows[cell.instance].append((c.measure.sign * cell.best, cell))
    found = []
    for row in rows.values():
        least, leader = min(row, key=lambda entry: entry[0])
        labels = [cell.label for score, cell in row if deviation(score, least, 1) == 0]
        sample = c.samples[leader.instance, leader.label]
        run_id = sample.run_ids[sample.values.index(leader.best)]
        found.append(Best(leader, labels, run_id, sample.reference.source))
    return found


def beside_published(c: Comparison) -> Table:
    """Sources are numbered in the table and spelled out under it."""
    runs = [run for run in best_runs(c) if run.source]
    sources = sorted({str(run.source) for run in runs})
    rows, bold = [], []
    for number, (cell, labels, _, source) in enumerate(runs):
        ahead = deviation(cell.best, cell.published, c.measure.sign) or 0.0
        published = cell.published, sources.index(str(source)) + 1
        rows.append((cell.instance, cell.best, *published, ahead, listed(labels, 3)))
        bold += [(number, 1)] * (ahead <= 0) + [(number, 2)] * (ahead >= 0)
    columns = [
        Column("instance"),
        Column("best", "best found", value_format(run.cell.best for run in runs)),
        Column("published"),
        Column("source"),
        Column("deviation", "dev. %", ".2f"),
        Column("found_by", "found by"),
    ]
    notes = [
        f"{direction(c)} is better, and bold. A deviation below zero is better than published."
    ]
    notes += [f"Source {number}: {source}." for number, source in enumerate(sources, 1)]
    return Table(columns, rows, f"Best found and best published: {c.title}", notes, bold)


def _index(c: Comparison, runs: Sequence[Best]) -> Table:
    columns = [
        Column("instance"),
        Column("best", format=value_format(run.cell.best for run in runs)),
        Column("bound", format=value_format(run.cell.bound for run in runs)),
        Column("gap", "gap %", ".2f"),
        Column("found_by", "found by"),
        Column("run_id", "run"),
    ]
    rows = []
    for cell, labels, run_id, _ in runs:
        gap = deviation(cell.best, cell.bound, c.measure.sign)
        rows.append((cell.instance, cell.best, cell.bound, gap, listed(labels, 3), run_id[:10]))
    note = f"{direction(c)} is better. A gap of zero to the bound proves a line optimal."
    return trimmed(Table(columns, rows, f"Every best line: {c.title}", [note]))


def means_table(c: Comparison) -> Table:
    """The table that papers print: an instance a row, a contender a column."""
    means = {(cell.instance, cell.label): cell.mean for cell in c.cells}
    labels, spec, leaders = list(c.ranks), value_format(means.values()), leading_cells(c)
    instances = list(dict.fromkeys(cell.instance for cell in c.cells))
    bold = [
        (row, column)
        for row, instance in enumerate(instances)
        for column, label in enumerate(labels, 1)
        if (instance, label) in leaders
    ]
    return Table(
        ["instance", *(Column(label, format=spec) for label in labels)],
        ([name, *(means.get((name, label)) for label in labels)] for name in instances),
        f"Means over seeds: {c.title}",
        [f"{direction(c)} is better; the best mean of each instance is bold."],
        bold,
    )


def best_lines(catalog: Catalog, comparisons: Sequence[Comparison]) -> Iterator[Exhibit]:
    """Drawings of some of each group's best lines, and the ids of all."""
    for c in comparisons:
        runs = _without_ties(catalog, c, best_runs(c))
        drawn = spread(runs, max(1, MOST_DRAWINGS // len(comparisons)))
        for number, (cell, labels, run_id, _) in enumerate(drawn):
            measure = c.measure.title[0].upper() + c.measure.title[1:]
            proved = deviation(cell.best, cell.bound, 1) == 0
            picture = Picture(
                f"The best line for {cell.instance}: {c.title}",
                f"{measure}: {display(cell.best)}{', proved optimal' * proved}. "
                f"Found by {listed(labels, 4)}; run {run_id[:10]}.",
                partial(_draw, catalog, run_id),
            )
            yield Folded(picture) if number else picture
        if runs:
            yield Folded(_index(c, runs))


def _without_ties(catalog: Catalog, c: Comparison, runs: list[Best]) -> list[Best]:
    """Where the layout decides between lines of equal value, the best are those that it prefers."""
    layout = LAYOUTS.get(c.conditions.get("layout", ""))
    if not layout or not (measure := dict(layout.tie_breaks).get(c.measure.name)):
        return runs
    column = MEASURE_COLUMNS[measure]
    table = catalog.query(f"SELECT run_id, {column} FROM runs WHERE {column} IS NOT NULL")
    second = dict(zip(*table.to_pydict().values(), strict=True))
    decided = []
    for run in runs:
        samples = {label: c.samples[run.cell.instance, label] for label in run.labels}
        tied = [
            (second[run_id], run_id, label)
            for label, sample in samples.items()
            for run_id, value in zip(sample.run_ids, sample.values, strict=True)
            if value == run.cell.best
        ]
        least, run_id, _ = min(tied)
        labels = list(dict.fromkeys(label for score, _, label in tied if score == least))
        decided.append(run._replace(labels=labels, run_id=run_id))
    return decided


def _draw(catalog: Catalog, run_id: str) -> "Figure":
    run = catalog.run(run_id)
    question = {key: run[key] for key in ("layout", "objective", "mix")}
    return draw_line(catalog.instance(run["instance_hash"]), run["stations"], **question)
