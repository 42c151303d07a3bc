"""The `published` commands: add and remove a paper's table."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from ..shared.options import OneCatalog, only_catalog
from ..shared.output import emit, note

app = typer.Typer(name="published", help="Keep a paper's table beside the runs.")


@app.command()
def add(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE", help="A CSV with a column for each method, or a row for each value."
        ),
    ],
    source: Annotated[str, Option(metavar="TEXT", help="Such as 'Lee 2024, Table 4'.")],
    statistic: Annotated[
        Literal["best", "mean"],
        Option(case_sensitive=False, help="What each value is, of its method's runs."),
    ] = "best",
    layout: Annotated[str, Option(metavar="L", help="The paper's layout.")] = "straight",
    robots: Annotated[str, Option(metavar="RULE", help="unlimited or limited.")] = "unlimited",
    objective: Annotated[str, Option(metavar="O", help="What the values measure.")] = "cycle_time",
    method: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this method; may be repeated.")
    ] = None,
    catalog: OneCatalog = None,
) -> None:
    """Store a paper's table in the catalog. Its values join the view `published`."""
    from ....catalog.output.escaping import visible
    from ....catalog.output.wording import layout_name, listed, objective_name
    from ....catalog.publications.printed_table import read_printed
    from ....catalog.publications.storing import add_publication
    from ....datasets.text.wording import counted

    defaults = {"layout": layout, "robots": robots, "objective": objective, "statistic": statistic}
    rows, notes = read_printed(file, defaults, method or ())
    notes += add_publication(only_catalog(catalog), source, rows)
    methods = dict.fromkeys(f"{row['method']} ({row['statistic']})" for row in rows)
    problems = dict.fromkeys(
        f"{objective_name(row['objective'])}, {layout_name(row['layout'])}, {row['robots']} robots"
        for row in rows
    )
    instances = {row["instance"] for row in rows}
    size = f"{counted(len(rows), 'value')} on {counted(len(instances), 'instance')}"
    emit(visible(f"Added {size} to {source!r}: {listed(methods, 20)}; {'; '.join(problems)}."))
    for text in notes:
        note(visible(text))


@app.command()
def remove(
    source: Annotated[str, Argument(metavar="TEXT", help="The source, as it was added.")],
    catalog: OneCatalog = None,
) -> None:
    """Delete all that was added under one source."""
    from ....catalog.publications.storing import remove_publication
    from ....datasets.text.wording import counted

    removed = remove_publication(only_catalog(catalog), source)
    emit(f"Removed {counted(removed, 'value')} of {source!r}.")
