"""Comparisons as the text that `compare` prints."""

from collections.abc import Sequence
from itertools import product

from ...datasets.model.errors import InputError, unknown
from ..output import latex
from ..output.escaping import markdown_text, visible
from ..output.tables import paragraph, to_json
from .inference.comparison import Comparison
from .tables import TABLES, stacked, trimmed

MOST_UNASKED_ROWS = 5_000  # of `instances` in plain text; no one scrolls through more


def check_tables(tables: Sequence[str], format: str) -> None:
    for name in tables:
        if name not in TABLES:
            raise unknown("table", name, TABLES)
    if format == "csv" and len(tables) > 1:
        raise InputError("a CSV file holds one table; give --table once")


def render(
    comparisons: Sequence[Comparison],
    format: str = "table",
    width: int | None = None,
    tables: Sequence[str] = (),
) -> str:
    """The chosen tables of each group (by default all), and then every group's verdict.

    JSON holds everything; CSV holds one table, by default `instances`, and no verdict.
    """
    check_tables(tables, format)
    if format == "json":
        return to_json([comparison.to_dict() for comparison in comparisons])
    if format == "csv":
        return stacked(comparisons, tables[0] if tables else "instances").render("csv")
    parts = []
    for comparison, name in product(comparisons, tables or TABLES):
        rows = len(comparison.cells)
        if (name, format) == ("instances", "table") and not tables and rows > MOST_UNASKED_ROWS:
            hint = f"Each instance: {comparison.title}: --table instances prints its {rows:,} rows."
            parts.append(paragraph(hint, width) + "\n")
        elif name == "results" and not (tables or comparison.beside):
            continue  # it has the figures of `instances`, in another shape
        elif (table := TABLES[name](comparison)).rows:
            table.name = comparison.stable(table.name)
            parts.append(trimmed(table).render(format, width))
    return "\n".join([*parts, verdicts(comparisons, format, width)])


def verdicts(comparisons: Sequence[Comparison], format: str, width: int | None = None) -> str:
    return "\n".join(_verdict(comparison, format, width) for comparison in comparisons)


def _verdict(comparison: Comparison, format: str, width: int | None) -> str:
    heading = f"Verdict: {comparison.title}"
    paragraphs = [*(f"Note: {note}" for note in comparison.notes), " ".join(comparison.verdict)]
    if format == "markdown":
        return (
            "\n\n".join([f"**{markdown_text(heading)}**", *map(markdown_text, paragraphs)]) + "\n"
        )
    if format == "latex":
        body = "\n\n".join(map(latex.prose, paragraphs))
        return latex.loosely(f"\\paragraph{{{latex.prose(heading)}}}\n{body}") + "\n"
    return "\n".join([visible(heading), *(paragraph(text, width) for text in paragraphs), ""])
