"""Writing a report: the page, and each of its figures and tables as files."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...datasets.text.files import check_outputs, write_file
from ...datasets.text.wording import counted, natural_key
from ..output import figures
from ..output.escaping import slug, visible
from ..output.tables import Table
from ..output.wording import listed
from ..pareto.normalisation import Normalisation
from ..query.reader import Catalog
from ..selection import Selection
from ..statistics.inference.comparison import Comparison
from ..statistics.main import as_list, check_alpha
from ..statistics.sources.stored import Results
from ..statistics.text import verdicts
from .contents import contents_of
from .sections.document import Exhibit, Folded, Listing, Picture

MOST_ROWS = 400  # of a table on the page; its exported files hold all

_MOST_OPEN_ROWS = 40
_TABLE_FILES = {"latex": ".tex", "markdown": ".md", "csv": ".csv"}
_PIXELS_PER_INCH = 108  # at which 9-point labels are as large as the page's small print


@dataclass(frozen=True)
class _Shown:
    """An exhibit as the template wants it."""

    number: str  # such as Figure 3
    title: str
    notes: Sequence[str] = ()
    svg: str = ""
    width: int = 0
    table: Table | None = None
    folded: bool = False
    text: str = ""


def write_report(
    catalog: Catalog,
    path: str | Path = "report.html",
    *,
    alpha: float = 0.05,
    instances: str | Sequence[str] = (),
    export: str | Path | None = None,
    algorithms: str | Sequence[str] = (),
    control: str | None = None,
    versions: str = "all",
    normalize: str | Path | Mapping[str, tuple[float, float]] = "runs",
    beside: str | Sequence[str] = (),
    at: float = 1.0,
    measure: str | None = None,
) -> Path:
    """Write one self-contained page, and return its path.

    The folder `export` also gets every figure as SVG and PDF, and every table as LaTeX, Markdown
    and CSV. The other arguments are as in `compare`.

    Raises:
        InputError: An argument is bad, the catalog cannot be read, or a file cannot be written.
    """
    check_alpha(alpha)
    selection = Selection(as_list(instances), as_list(algorithms), versions)
    scale = Normalisation.of(normalize)
    results = Results(catalog, selection, control, scale, as_list(beside), at, measure)
    check_outputs([path], [results.normalisation.path])
    contents = contents_of(results, alpha, control)
    folder = None if export is None else Path(export)
    presenter = _Presenter(folder, results.normalisation.path, contents.findings)
    sections = [(s, list(map(presenter.show, s.exhibits))) for s in contents.sections]
    for format in ("latex", "markdown"):
        presenter.export(
            "findings" + _TABLE_FILES[format], verdicts(contents.findings, format).encode()
        )
    names = results.catalog.query("SELECT DISTINCT experiment FROM launches")[0].to_pylist()
    page = _templates().get_template("report.html")
    html = page.render(
        title=listed(sorted(names, key=natural_key), 4) or "Results",
        facts=_facts(results),
        contents=contents,
        sections=sections,
        alpha=alpha,
        made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        version=version("ralb-pipe"),
    )
    write_file(Path(path), html.encode())
    return Path(path)


class _Presenter:
    """Numbers the exhibits, and exports each under its name."""

    def __init__(
        self, folder: Path | None, input_file: str | None, groups: Sequence[Comparison]
    ) -> None:
        self._folder, self._input_file, self._groups = folder, input_file, groups
        self._taken: set[tuple[str, str]] = set()
        self._counts: Counter[str] = Counter()

    def show(self, exhibit: Exhibit) -> _Shown:
        if isinstance(exhibit, Listing):
            return _Shown("", exhibit.title, folded=True, text=exhibit.text)
        if isinstance(exhibit, Folded):
            return replace(self.show(exhibit.exhibit), folded=True)
        return self._picture(exhibit) if isinstance(exhibit, Picture) else self._table(exhibit)

    def export(self, name: str, data: bytes) -> None:
        if self._folder:
            check_outputs([self._folder / name], [self._input_file])
            write_file(self._folder / name, data)

    def _picture(self, picture: Picture) -> _Shown:
        number, name = self._next("Figure", picture.title)
        figure = picture.draw()
        svg = figures.render(figure, "svg")
        if self._folder:
            self.export(f"figure-{slug(name)}.svg", svg)
            self.export(f"figure-{slug(name)}.pdf", figures.render(figure, "pdf"))
        width = round(figure.get_figwidth() * _PIXELS_PER_INCH)
        return _Shown(number, picture.title, [picture.caption], _inline(svg.decode()), width)

    def _table(self, table: Table) -> _Shown:
        number, table.name = self._next("Table", table.name)
        if self._folder:
            for format, suffix in _TABLE_FILES.items():
                self.export(f"table-{slug(table.name)}{suffix}", table.render(format).encode())
        notes = list(table.notes)
        if len(table.rows) > MOST_ROWS:
            notes.append(f"The first {MOST_ROWS} of {len(table.rows):,} rows; --export writes all.")
        head = Table(table.columns, table.rows[:MOST_ROWS], bold=table.bold)
        return _Shown(
            number, table.title, notes, table=head, folded=len(head.rows) > _MOST_OPEN_ROWS
        )

    def _next(self, kind: str, title: str) -> tuple[str, str]:
        """The next number of a kind, and a name that does not depend on what else there is."""
        self._counts[kind] += 1
        group = next((one for one in self._groups if title.endswith(one.title)), None)
        name = group.stable(title) if group else title
        while (kind, slug(name)) in self._taken:  # by one that differs only in case or signs
            name += " again"
        self._taken.add((kind, slug(name)))
        return f"{kind} {self._counts[kind]}", name


def _inline(svg: str) -> str:
    """Without the XML header, and without the ids that every figure gives its groups."""
    return re.sub(r'<g id="\w[\w.]*"', "<g", re.sub(r">\n +", ">", svg[svg.index("<svg") :]))


def _facts(results: Results) -> list[str]:
    rows = results.rows
    statuses = Counter(status for row in rows for status in row.failures or ())
    missing = statuses.pop("missing", 0)
    facts = [
        counted(sum(len(row.run_ids) for row in rows) + statuses.total(), "run"),
        counted(len({results.names[row.problem] for row in rows}), "instance"),
        counted(len({name for name, _ in results.methods()}), "algorithm"),
        counted(len({row.problem.layout for row in rows}), "layout"),
        counted(len({row.problem.objective for row in rows}), "objective"),
    ]
    facts += [f"{statuses.total():,} without a line"] if statuses else []
    return facts + ([f"{missing:,} missing"] if missing else [])


def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["visible"] = visible
    return templates
