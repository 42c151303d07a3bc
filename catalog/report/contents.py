"""The sections of a report, in their order. All that they say is read from comparisons."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from ...datasets.text.wording import natural_key
from ..output.tables import Table
from ..output.wording import level, listed
from ..pareto.indicators import INDICATORS
from ..statistics.inference.comparison import Comparison
from ..statistics.inference.groups import RULE
from ..statistics.main import DEFAULT_INDICATORS, compare_samples
from ..statistics.sources.stored import Results
from ..statistics.tables import TABLES, trimmed
from .sections import best, curves, fronts, layouts, provenance, ranks
from .sections.convergence import Curve, History, Traces, target_for
from .sections.document import Exhibit, Folded, Picture, Section
from .sections.hypervolumes import FrontTraces

MOST_GROUPS = 24  # that get figures and tables; every group gets its finding
_MOST_SIDE_BY_SIDE = 8  # contenders, as columns of a table that is not folded away


@dataclass(frozen=True)
class Contents:
    findings: Sequence[Comparison]
    sections: Sequence[Section]
    omitted: int  # groups that have a finding and nothing more


def contents_of(results: Results, alpha: float, control: str | None = None) -> Contents:
    samples, notes = results.samples(["algorithm"], DEFAULT_INDICATORS)
    everything = compare_samples(samples, ["algorithm"], alpha, notes, control)
    families = layouts.compare_layouts(samples, alpha)
    groups = everything[:MOST_GROUPS]
    single = [c for c in groups if c.measure.name not in INDICATORS]
    whole = single if results.share == 1 else []  # only a run's last line is stored
    traces = Traces(results.catalog)
    traced = (c for c in whole if c.measure.name == c.conditions["objective"])
    histories = [(c, found) for c in traced if (found := traces.histories(c))]
    front_traces = FrontTraces(results.catalog)
    volumes = [(c, grown) for c in groups if (grown := front_traces.curves(c))]
    drawn = [list(found) for _, found in histories] + [list(grown) for _, grown in volumes]
    coloured = (found for found in drawn if len(found) <= curves.MOST_IN_ONE_FRAME)
    labels = sorted({label for found in coloured for label in found}, key=natural_key)

    failed = list(provenance.failures(results, groups))
    sections = [
        _section(
            "published",
            "Against published values",
            "Only values under the same layout, robot rule and objective count, and none that "
            "looks misprinted. The papers ran under other budgets, on other machines.",
            *map(_published, single),
        ),
        _section(
            "ranks",
            "Ranks and tests",
            "Algorithms are ranked on each instance by their mean over seeds, so all instances "
            "weigh alike.",
            *map(_ranks, groups),
        ),
        _section(
            "deviation",
            "Deviation from the best known values",
            "The best known value of an instance is the best of all its runs, of the "
            "published values and of ralb-pipe's own records.",
            *map(_deviations, groups),
        ),
        _section(
            "convergence",
            "Convergence",
            "How good the best line or the front so far is, as the search goes on.",
            *(_convergence(c, found, labels) for c, found in histories),
            (_hypervolume(c, grown, labels) for c, grown in volumes),
        ),
        _section(
            "target",
            "Time to target",
            "How soon runs come close to the best known value. The target is the tightest that "
            "a third of all runs reach.",
            (_time_to_target(c, found, labels) for c, found in histories),
        ),
        _section(
            "layouts",
            "Straight against U",
            "On a U line, a station may also take tasks from the product's way back.",
            *map(layouts.exhibits, families[:MOST_GROUPS]),
        ),
        _section("fronts", "Pareto fronts", fronts.INTRODUCTION, fronts.exhibits(results)),
        _section(
            "lines",
            "The best lines",
            "The independent checker has passed every line. To draw one that is not shown: "
            "`ralb-pipe show RUN --plot line.svg`",
            best.best_lines(results.catalog, whole),
        ),
        Section("failures", "Failures", RULE if failed else "No run failed or is missing.", failed),
        _section("provenance", "Provenance", "", provenance.provenance(results)),
    ]
    return Contents(
        findings=[*everything, *map(layouts.finding, families)],
        sections=[s for s in sections if s.exhibits or s.anchor == "failures"],
        omitted=len(everything) - len(groups),
    )


def _section(anchor: str, title: str, introduction: str, *parts: Iterable[Exhibit]) -> Section:
    return Section(anchor, title, introduction, [exhibit for part in parts for exhibit in part])


def _table(c: Comparison, name: str) -> Table:
    return trimmed(TABLES[name](c))


def _published(c: Comparison) -> Iterator[Exhibit]:
    if c.published:
        yield _table(c, "published")
        yield best.beside_published(c)
    if c.beside:
        yield _table(c, "results")


def _ranks(c: Comparison) -> Iterator[Exhibit]:
    if c.pairs:
        bars = "A blue bar joins algorithms among which no pair differs significantly"
        if not ranks.cliques(c):
            bars = "Each algorithm differs significantly from its neighbours"
        if c.control is not None:
            bars = "A star marks each algorithm that differs significantly from the control"
        yield Picture(
            f"Critical-difference diagram: {c.title}",
            f"{bars} at {c.alpha:g}, after Holm's correction."
            + _cut(len(c.ranks), ranks.MOST_CONTENDERS),
            partial(ranks.draw_ranks, c),
        )
    if c.standings:
        yield _table(c, "summary")
    if c.pairs:
        pairs = _table(c, "pairs")
        yield Folded(pairs) if len(c.pairs) > 6 else pairs


def _deviations(c: Comparison) -> Iterator[Exhibit]:
    if c.by_size:
        sizes = _table(c, "deviations")
        yield Folded(sizes) if len(c.standings) > _MOST_SIDE_BY_SIDE else sizes
    if any(c.deviations.values()):
        yield Picture(
            f"Deviation: {c.title}",
            f"Further left is better. The mean has its {level(c.alpha)} bootstrap interval."
            + _cut(len(c.ranks), ranks.MOST_CONTENDERS),
            partial(ranks.draw_deviations, c),
        )
    if c.pairs:
        yield Folded(best.means_table(c))
    if not c.beside:
        yield Folded(_table(c, "results"))
    yield Folded(_table(c, "instances"))


def _convergence(
    c: Comparison, found: Mapping[str, History], labels: Sequence[str]
) -> Iterator[Exhibit]:
    by_count = all("evaluation" in budget for budget in c.budgets.values())
    clock = "evaluations" if by_count else "seconds"
    lines = {label: history.convergence(clock) for label, history in found.items()}
    y_title = "mean deviation from best known (%)"
    yield Picture(
        f"Convergence: {c.title}",
        "The mean over seeds and instances, in a band that holds the middle half of the runs. A "
        "curve starts once nine in ten of its runs have a line; the others count with their first."
        + " An evaluation is a whole line for some methods, one move for others." * by_count
        + _panels(len(lines)),
        partial(curves.draw_curves, lines, labels, clock, y_title),
    )
    if all(history.has_budgets for history in found.values()):
        lines = {label: history.convergence("share") for label, history in found.items()}
        yield Picture(
            f"Convergence over the budget: {c.title}",
            "The same over the share of each run's own budget, so that small and large instances "
            "keep in step." + _panels(len(lines)),
            partial(curves.draw_curves, lines, labels, "share of the budget (%)", y_title),
        )


def _hypervolume(c: Comparison, lines: Mapping[str, Curve], labels: Sequence[str]) -> Picture:
    others = listed(label for label in c.ranks if label not in lines)
    return Picture(
        f"Hypervolume over the budget: {c.title}",
        "Of all the points that a run has reached, and from its end on of the front that it handed "
        "in. The mean over seeds and instances, in a band that holds the middle half of the runs."
        + f" Not drawn, for having no budget or no trace of the front: {others}." * bool(others)
        + _panels(len(lines)),
        partial(curves.draw_curves, lines, labels, "share of the budget (%)", "mean hypervolume"),
    )


def _time_to_target(c: Comparison, found: Mapping[str, History], labels: Sequence[str]) -> Picture:
    target = target_for(found)
    goal = f"within {target:g}% of" if target else "at"
    lines = {label: history.attainment(target) for label, history in found.items()}
    return Picture(
        f"Time to target: {c.title}",
        f"The share of runs that are {goal} the best known value. A failed run never gets there."
        + _panels(len(lines)),
        partial(curves.draw_curves, lines, labels, "seconds", f"runs {goal} best known (%)", 100),
    )


def _panels(count: int) -> str:
    grey = " Each panel shows the other algorithms in grey." * (count > curves.MOST_IN_ONE_FRAME)
    return grey + _cut(count, curves.MOST_CURVES)


def _cut(count: int, most: int) -> str:
    return f" The best {most} of {count} are drawn." if count > most else ""
