"""The fronts in a catalog, analysed problem by problem."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...datasets.model.errors import InputError
from ...datasets.text.wording import natural_key
from ..output.wording import on_clock
from ..selection import Selection, rival_versions, select, versions_note
from ..sql import sql_text
from ..store.schema import ProblemRow
from ..variants import variant_names
from .analysis import FrontAnalysis, RunFront, analyse
from .indicators import Points
from .normalisation import Normalisation
from .points import parse_measure, points_of
from .source import RunSource

_HERE = Path(__file__).parent
_MOST_MEASURES = 5  # the hypervolume takes exponential time beyond a few


@dataclass(frozen=True)
class _StoredRun:
    """A row of runs.sql."""

    problem: ProblemRow
    run_id: str
    instance: str
    label: str
    algorithm: str
    algorithm_version: str
    budget_seconds: float | None
    budget_evaluations: int | None
    budget_clock: str | None
    seed: int
    seconds: float | None
    proven_optimal: bool | None

    @property
    def budget(self) -> str:
        limits = ((self.budget_seconds, "s"), (self.budget_evaluations, "evaluations"))
        name = " or ".join(f"{most:,.10g} {unit}" for most, unit in limits if most)
        return on_clock(name or "no budget", self.budget_clock)


def _limit(problem: ProblemRow) -> str:
    return f"cycle time up to {problem.max_cycle_time:g}" if problem.max_cycle_time else ""


# Where runs on one problem differ in one of these, their labels say so.
_TRAITS: tuple[Callable[[_StoredRun], str], ...] = (
    lambda run: run.problem.objective,
    lambda run: f"{run.problem.station_count} stations",
    lambda run: _limit(run.problem),
    lambda run: run.budget,
)


def parse_measures(text: str) -> tuple[str, ...]:
    """The measures that a user lists with commas, in the user's order."""
    names = list(map(parse_measure, text.split(",")))
    if not 2 <= len(set(names)) == len(names) <= _MOST_MEASURES:
        raise InputError(
            f"the measures are {text!r}; a front needs from 2 to {_MOST_MEASURES} different "
            "ones, such as cycle_time,energy"
        )
    return tuple(names)


class StoredFronts:
    """The selected front runs of a catalog, by problem. `notes` says what was left out.

    With `measures`, every stored line that has them takes part, whatever objective and
    max_cycle_time its run had; if `stations` is one of them, whatever number of stations too.
    """

    def __init__(
        self,
        catalog: RunSource,
        measures: Sequence[str] | None = None,
        selection: Selection | None = None,
    ) -> None:
        self._catalog, self._measures = catalog.snapshot(), measures
        rows = self._query("runs")
        runs = [_StoredRun(ProblemRow._make(map(r.pop, ProblemRow._fields)), **r) for r in rows]
        self._names = sorted({name for run in runs for name in self._measures_of(run)})
        self._lines = points_of(self._catalog, self._names, measures is not None) if runs else {}
        self.runs = [run for run in runs if not np.isnan(self._points(run)).any()]
        self._covers = (selection or Selection()).covers
        kept = {run.run_id for run in self.runs}
        self._lacking = sum(self._covers(r.instance, r.label) for r in runs if r.run_id not in kept)
        self._notes: list[str] = []
        if selection and self.runs:
            names = select({run.instance for run in self.runs}, selection.instances)
            chosen = selection.labelled([run for run in self.runs if run.instance in names])
            self.runs, self._notes = selection.current(self._catalog.query, chosen)

    def analyses(
        self, normalisation: Normalisation | None = None, only: Collection[str] | None = None
    ) -> list[FrontAnalysis]:
        """One for each problem; with `only`, of the runs with those ids."""
        groups: dict[ProblemRow, list[_StoredRun]] = defaultdict(list)
        for run in self.runs:
            if only is None or run.run_id in only:
                groups[_problem(run, self._measures)].append(run)
        analyses = []
        for problem, runs in groups.items():
            names, instance = problem.objective.split(","), min(run.instance for run in runs)
            fronts = [
                RunFront(
                    run_id=run.run_id,
                    label=label,
                    points=self._points(run),
                    seed=run.seed,
                    seconds=run.seconds,
                    exact=_proves(run, problem, names),
                )
                for run, label in zip(runs, _labels(runs), strict=True)
            ]
            basis = (normalisation or Normalisation()).on(instance, names)
            analysis = analyse(names, fronts, basis=basis)
            analyses.append(replace(analysis, problem=problem, instance=instance))
        return sorted(_titled(analyses), key=lambda one: (natural_key(one.title), one.measures))

    def notes(self) -> Iterator[str]:
        yield from self._notes
        if rivals := rival_versions(self.runs):
            yield versions_note(rivals)
        if self._lacking:
            yield f"Runs left out because their lines lack one of the measures: {self._lacking}."
        ended: Counter[str] = Counter()
        for row in self._query("outcomes"):
            ended[row["status"]] += row["runs"] * self._covers(row["instance"], row["label"])
        if counts := ", ".join(f"{runs} {status}" for status, runs in ended.items() if runs):
            yield f"Runs left out because they have no line: {counts}."

    def _query(self, name: str) -> list[dict[str, Any]]:
        singles = {"singles": self._measures is not None}
        return self._catalog.query(sql_text(name, _HERE), singles).to_pylist()

    def _measures_of(self, run: _StoredRun) -> Sequence[str]:
        return self._measures or run.problem.objective.split(",")

    def _points(self, run: _StoredRun) -> Points:
        return self._lines[run.run_id][:, list(map(self._names.index, self._measures_of(run)))]


def analyse_stored(catalog: RunSource) -> list[FrontAnalysis]:
    """One analysis for each problem that has front runs, as the view `indicators` has them."""
    return StoredFronts(catalog).analyses()


def _problem(run: _StoredRun, measures: Sequence[str] | None) -> ProblemRow:
    """What runs must share for their lines to be set side by side."""
    if not measures:
        return run.problem
    return run.problem._replace(
        objective=",".join(measures),
        station_count=0 if "stations" in measures else run.problem.station_count,
        max_cycle_time=None,
    )


def _proves(run: _StoredRun, problem: ProblemRow, measures: Sequence[str]) -> bool:
    """A true front over more measures holds the true front over fewer."""
    covers = set(measures) <= set(run.problem.objective.split(","))
    same_limit = run.problem.max_cycle_time == problem.max_cycle_time
    return bool(run.proven_optimal) and covers and same_limit


def _labels(runs: Sequence[_StoredRun]) -> list[str]:
    traits = [trait for trait in _TRAITS if len(set(map(trait, runs))) > 1]
    versions = Counter(label for label, _ in {(run.label, run.algorithm_version) for run in runs})
    labels = []
    for run in runs:
        words = [word for trait in traits if (word := trait(run))]
        words += [f"version {run.algorithm_version}"] * (versions[run.label] > 1)
        labels.append(f"{run.label} ({'; '.join(words)})" if words else run.label)
    return labels


def _titled(analyses: Sequence[FrontAnalysis]) -> Iterator[FrontAnalysis]:
    """Titles name the settings and the instance's hash only where problems differ in them."""
    problems = [analysis.problem for analysis in analyses if analysis.problem]
    settings = {item for one in problems for item in json.loads(one.settings).items()}
    values = Counter(name for name, _ in settings)
    named = {(one.instance, one.problem.instance_hash) for one in analyses if one.problem}
    hashes, variants = Counter(name for name, _ in named), variant_names(problems)
    for analysis, problem in zip(analyses, problems, strict=True):
        digest = f" ({problem.instance_hash[:6]})" if hashes[analysis.instance] > 1 else ""
        words = [analysis.instance + digest, problem.layout]
        if problem.station_count:
            at_most = problem.layout == "parallel" or "investment" in analysis.measures
            words.append(f"{'up to ' * at_most}{problem.station_count} stations")
        if problem.layout != "parallel":
            words.append(f"{problem.robots} robots")
        if problem.max_cycle_time:
            words.append(_limit(problem))
        words += [f"{name} {value}" for name, value in variants[problem].items() if value]
        own = json.loads(problem.settings)
        words += [f"{name} {value:g}" for name, value in own.items() if values[name] > 1]
        yield replace(analysis, title=", ".join(words))
