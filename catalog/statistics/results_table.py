"""The table that papers print: best, mean and deviation of each method, and others' values."""

from collections import defaultdict

from ..output.tables import Column, Table, value_format
from .inference.comparison import Comparison
from .inference.differences import deviation

_STATISTICS = {"best": "best", "mean": "mean", "std": "sd"}


def results_table(c: Comparison) -> Table:
    """An instance a row. A printed best competes only with best values, and a mean with means."""
    instances = list(dict.fromkeys(cell.instance for cell in c.cells))
    sources = list(dict.fromkeys(printed.source for printed in c.beside))
    values: dict[tuple[str, str], dict[str, float | None]] = defaultdict(dict)
    for cell in sorted(c.cells, key=lambda cell: c.ranks.get(cell.label, len(c.ranks) + 1)):
        for statistic in _STATISTICS:
            values[cell.label, statistic][cell.instance] = getattr(cell, statistic)
    for printed in c.beside:
        method = f"{printed.method} [{sources.index(printed.source) + 1}]"
        values[method, printed.statistic][printed.instance] = printed.value

    columns = [Column("instance")]
    for (method, statistic), column in values.items():
        spec = value_format(
            values[method, "mean"].values() if statistic == "std" else column.values()
        )
        title = f"{method} {_STATISTICS[statistic]}"
        follows = statistic != "best" and (method, "best") in values
        columns.append(
            Column(title, None, spec.replace(".0f", ".1f") if statistic == "std" else spec, follows)
        )
    rows = [(name, *(column.get(name) for column in values.values())) for name in instances]
    kinds = [statistic for _, statistic in values]
    bold = [
        (number, place + 1)
        for number, row in enumerate(rows)
        for statistic in ("best", "mean")
        for place in _leaders(row[1:], [kind == statistic for kind in kinds], c.measure.sign)
    ]
    notes = [
        f"{'Higher' if c.measure.maximize else 'Lower'} is better. Bold are the best of each row's "
        "best values, and the best of its means; sd is the standard deviation over seeds."
    ]
    notes += [f"[{number}] As printed in {source}." for number, source in enumerate(sources, 1)]
    return Table(columns, rows, f"Best, mean and deviation: {c.title}", notes, bold)


def result_records(c: Comparison) -> Table:
    """The same figures in columns that all groups share."""
    rows: list[tuple] = [(x.instance, x.label, None, x.best, x.mean, x.std) for x in c.cells]
    for one in c.beside:
        values = (one.value if one.statistic == name else None for name in _STATISTICS)
        rows.append((one.instance, one.method, one.source, *values))
    return Table(["instance", "label", "source", *_STATISTICS], rows)


def _leaders(values: tuple, competing: list[bool], sign: int) -> list[int]:
    scores = {at: sign * v for at, v in enumerate(values) if competing[at] and v is not None}
    least = min(scores.values(), default=0.0)
    return [at for at, score in scores.items() if deviation(score, least, 1) == 0]
