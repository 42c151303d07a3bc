"""The tables of a comparison."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from ...datasets.text.wording import counted
from ..output.tables import Column, Table, value_format
from ..output.wording import level
from .inference.cautions import budget_note
from .inference.comparison import Comparison, SizeDeviation
from .inference.differences import deviation
from .inference.groups import RULE
from .results_table import result_records, results_table


def instances_table(c: Comparison) -> Table:
    exact = value_format(v for cell in c.cells for v in (cell.best, cell.best_known))
    averaged = value_format(cell.mean for cell in c.cells)
    columns = [
        Column("instance"),
        _label(c),
        *map(Column, ("runs", "failed")),
        Column("best", format=exact),
        Column("mean", format=averaged),
        Column("std", "sd", averaged.replace(".0f", ".1f")),
        Column("seconds", format=".3f"),
        Column("best_known", "best known", exact),
        _beside(c, "deviation"),
        Column("published"),
        _beside(c, "published_deviation"),
        Column("bound", format=value_format(cell.bound for cell in c.cells)),
        _beside(c, "bound_deviation"),
    ]
    leaders = leading_cells(c)
    bold = [(row, 5) for row, cell in enumerate(c.cells) if cell[:2] in leaders]
    note = (
        f"{direction(c)} is better. Each dev. is how much worse the mean is than the value to "
        "its left; below zero it is better."
    )
    return Table(columns, c.cells, f"Each instance: {c.title}", [note], bold, keys=2)


def leading_cells(c: Comparison) -> set[tuple[str, str]]:
    """The instance and label of each mean that is the best on its instance."""
    scores = {cell[:2]: c.measure.sign * cell.mean for cell in c.cells if cell.mean is not None}
    least: dict[str, float] = {}
    for (instance, _), score in scores.items():
        least[instance] = min(score, least.get(instance, score))
    return {key for key, score in scores.items() if deviation(score, least[key[0]], 1) == 0}


def summary_table(c: Comparison) -> Table:
    columns = [
        _label(c),
        Column("rank", "mean rank", ".2f"),
        Column("firsts", "best on"),
        _amount(c, "deviation", "mean dev."),
        _amount(c, "deviation_low", f"{level(c.alpha)} from", unit=False),
        replace(_amount(c, "deviation_high", "to", unit=False), attached=True),
        Column("seconds", format=".3f"),
        Column("runs"),
        Column("failed"),
        Column("overruns", "overran"),
    ]
    over = "instances" if len(c.instances) > 1 else "seeds"
    note = (
        f"Over {counted(len(c.instances), 'instance')}; rank 1 is best. Deviation is from the best "
        f"known value, with its bootstrap interval over {over}."
    )
    return Table(columns, c.standings, f"Ranking: {c.title}", [note, *_budgets(c)])


def deviations_table(c: Comparison) -> Table:
    """A column for each contender, and for its best runs and its mean a row for each size."""
    labels, digits = list(c.ranks), 2 if c.relative else 4
    sizes = {row.tasks: row.instances for row in c.by_size}
    found = {(row.tasks, row.label): row for row in c.by_size}
    rows: list[tuple] = []
    bold = []
    for run in ("best", "mean"):
        for tasks, instances in sizes.items():
            values = [getattr(found[tasks, label], run) for label in labels]
            shown = [round(value, digits) for value in values]
            bold += [(len(rows), place) for place, v in enumerate(shown, 3) if v == min(shown)]
            rows.append((run, "all" if tasks is None else tasks, instances, *values))
    columns: list[Column | str] = ["run", "tasks", "instances"]
    columns += [Column(label, format=f".{digits}f") for label in labels]
    note = (
        f"The mean deviation from the best known value{', in per cent,' * c.relative} of the best "
        "run on each instance and of the mean run. The least of each row is bold."
    )
    title = f"Deviations by size: {c.title}"
    return Table(columns, rows, title, [note, *_budgets(c)], bold, keys=2, starred=True)


def _deviation_records(c: Comparison) -> Table:
    """The same figures in columns that all groups share."""
    return Table(SizeDeviation._fields, c.by_size)


def published_table(c: Comparison) -> Table:
    columns = [_label(c), *map(Column, ("better", "equal", "worse"))]
    columns.append(_amount(c, "deviation", "mean dev."))
    note = (
        "The best run on each instance beside the best published value under the same robot "
        "rule. A deviation below zero is better than published."
    )
    return Table(columns, c.published, f"Against published values: {c.title}", [note])


def pairs_table(c: Comparison) -> Table:
    columns = [
        *map(Column, ("first", "second", "wins", "ties", "losses")),
        _amount(c, "difference", "better by"),
        Column("effect", format=".2f"),
        Column("statistic", "U" if c.test == "rank_sum" else "W"),
        Column("p_value", "p", ".3g"),
        Column("p_holm", "Holm p", ".3g"),
        Column("winner"),
    ]
    test = "Wilcoxon signed-rank tests on the instances' means"
    if c.test == "rank_sum":
        test = "Rank-sum tests over seeds, in which every run meets every run of the other"
    note = (
        f"{test}, seen from the first. The effect is the rank-biserial correlation, from -1 to 1. "
        f"There is a winner where Holm's p is below {c.alpha:g}."
    )
    if c.control is not None:
        note += " Only the control's pairs are tested and corrected for."
    return Table(columns, c.pairs, f"Pairs: {c.title}", [note], keys=2)


def dropped_table(c: Comparison) -> Table:
    columns: list[Column | str] = ["kind", "instance", _label(c), "runs", "reason"]
    return Table(columns, c.dropped, f"Left out: {c.title}", [RULE])


TABLES: dict[str, Callable[[Comparison], Table]] = {
    "instances": instances_table,
    "results": results_table,
    "pairs": pairs_table,
    "published": published_table,
    "dropped": dropped_table,
    "deviations": deviations_table,
    "summary": summary_table,
}


def trimmed(table: Table) -> Table:
    """For people: without the columns that are empty, or that count no failure or overrun."""

    def idle(column: Column, values: Iterable[Any]) -> bool:
        nothing = 0 if column.name in ("failed", "overruns") and not column.format else None
        return column.name != "winner" and all(value == nothing for value in values)

    kept = [
        number
        for number, column in enumerate(table.columns)
        if not table.rows or not idle(column, (row[number] for row in table.rows))
    ]
    rows = ([row[number] for number in kept] for row in table.rows)
    bold = [(row, kept.index(column)) for row, column in table.bold if column in kept]
    columns = [table.columns[number] for number in kept]
    return Table(
        columns, rows, table.title, table.notes, bold, table.keys, table.starred, table.name
    )


def stacked(comparisons: Sequence[Comparison], name: str) -> Table:
    """One of the tables for all groups, whose conditions become its first columns."""
    conditions = list(dict.fromkeys(key for c in comparisons for key in c.conditions))
    makers = TABLES | {"deviations": _deviation_records, "results": result_records}
    tables = list(map(makers[name], comparisons))
    rows = [
        (c.measure.name, *map(c.conditions.get, conditions), *row)
        for c, table in zip(comparisons, tables, strict=True)
        for row in table.rows
    ]
    return Table(["measure", *conditions, *tables[0].columns], rows)


def _budgets(c: Comparison) -> list[str]:
    return budget_note(c.budgets, c.conditions.get("budget"))


def _beside(c: Comparison, name: str) -> Column:
    return replace(_amount(c, name, "dev."), attached=True)


def _label(c: Comparison) -> Column:
    return Column("label", ", ".join(c.by))


def _amount(c: Comparison, name: str, title: str, unit: bool = True) -> Column:
    return Column(
        name, f"{title} %" if c.relative and unit else title, ".2f" if c.relative else ".4f"
    )


def direction(c: Comparison) -> str:
    return "Higher" if c.measure.maximize else "Lower"
