"""Samples from a catalog."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....datasets.model.errors import InputError, unknown
from ....datasets.model.objectives import measure_named
from ...known_values import changed_settings
from ...output.wording import listed
from ...pareto.normalisation import Normalisation
from ...pareto.points import parse_measure
from ...query.reader import Catalog
from ...selection import Selection, lineage, rival_versions, select, versions_note
from ...store.schema import VARIANTS
from ...variants import variant_names
from ..inference.samples import PROBLEM_FACTORS, Reference, Sample
from .at_share import at_share
from .budgets import Budgets, Entrant
from .by_measure import best_values, by_measure
from .labels import contender_names, instance_names, limit_names, parameter_text
from .references import references_of, source_named
from .rows import MethodRow, read_rows

FACTORS = ("algorithm", "layout", "robots", "budget")


class Results:
    """The selected runs of a catalog, read once. The label `control` is always among them.

    `beside` names sources of published values. Runs stand as at `share` of their budget,
    and are judged by the `measure` of their line, if one is given.
    """

    def __init__(
        self,
        catalog: Catalog,
        selection: Selection | None = None,
        control: str | None = None,
        normalisation: Normalisation | None = None,
        beside: Sequence[str] = (),
        share: float = 1.0,
        measure: str | None = None,
    ) -> None:
        if not 0 < share <= 1:
            raise InputError(f"at is {share:g}; give a share of the budget up to 1, such as 0.33")
        if measure is not None and (beside or share < 1):
            raise InputError(
                "with --measure, leave out --at and --with: they know only the objective"
            )
        self.share = share
        self._measure = None if measure is None else measure_named(parse_measure(measure))
        selection = selection or Selection()
        self.normalisation = normalisation or Normalisation()
        self.catalog = catalog.snapshot()
        rows = read_rows(self.catalog)
        if not any(row.run_ids or set(row.failures or ()) - {"missing"} for row in rows):
            raise InputError("the catalog holds no runs yet; make some with: ralb-pipe launch GRID")
        sizes = self.catalog.query("SELECT hash, stations, tasks FROM instances").to_pydict()
        self._tasks = dict(zip(sizes["hash"], sizes["tasks"], strict=True))
        self._budgets = Budgets(rows)
        self._limits = limit_names({row.problem for row in rows})
        own_stations = dict(zip(sizes["hash"], sizes["stations"], strict=True))
        self._variants = variant_names(self._limits.keys())
        self.names = instance_names(rows, self._limits, own_stations)
        chosen = select({*self.names.values(), *(r.instance for r in rows)}, selection.instances)
        rows = [r for r in rows if self.names[r.problem] in chosen or r.instance in chosen]
        # A line is known whoever found it, so the choice of algorithms moves no deviation.
        self._sources = [source_named(self.catalog, words) for words in beside]
        self._references = references_of(self.catalog, rows, self._sources)
        left_out: list[str] = []
        if self._measure:
            rows, left_out = by_measure(self.catalog, rows, self._measure)
            self._references |= best_values(rows, self._measure)
        rows = selection.labelled(rows, also=control)
        rivals = rival_versions(rows)
        self._met = {frozenset((key[2], v) for v in found) for key, found in rivals.items()}
        self._rivals = rivals if selection.versions == "all" else {}
        self.rows, self._notes = selection.current(self.catalog.query, rows)
        self._notes += left_out
        if share < 1:
            self.rows, notes = at_share(self.catalog, self.rows, share)
            self._notes += notes
        printed = {known.source for one in self._references.values() for known in one.printed}
        self._notes += [
            f"{source} has no value for any of these problems: the instance, its stations, the "
            "layout, the robot rule and the objective must all agree."
            for source in self._sources
            if source not in printed
        ]

    def methods(self) -> set[tuple[str, MethodRow]]:
        """Each contender's name, with the methods that it stands for."""
        entries = self._budgets.entries(self.rows)
        names = contender_names(entries, self._met)
        return {(name, entry.row.method) for name, entry in zip(names, entries, strict=True)}

    def samples(
        self, by: Sequence[str], indicators: Sequence[str]
    ) -> tuple[list[Sample], list[str]]:
        """The samples that have every factor in `by`, and a note on those that do not."""
        if self._sources and (clash := [name for name in by if name in PROBLEM_FACTORS]):
            raise InputError(
                f"a printed value holds for one problem; leave out --with or --by {clash[0]}"
            )
        settings = {m: json.loads(m.params) for m in {row.method for row in self.rows}}
        known = {name for params in settings.values() for name in params}
        variants = {name for row in self.rows for name in row.problem.variants} - known
        varied = variants.intersection(by)
        swept = [name for name in by if name not in (*FACTORS, *varied)]
        for name in swept:
            if name not in known:
                raise unknown("factor or parameter", name, [*FACTORS, *sorted(variants | known)])
        lacking = {m for m, params in settings.items() if not params.keys() >= set(swept)}
        rows = [row for row in self.rows if row.method not in lacking]
        if not rows:
            raise InputError(f"no algorithm in the catalog has all of {listed(swept)}")
        plain = {r.instance for r in rows if not r.problem.variants.keys() >= varied}
        rows = [row for row in rows if row.problem.variants.keys() >= varied]
        if not rows:
            raise InputError(f"no run in the catalog has all of {listed(by)}")
        entries = self._budgets.entries(rows, apart="budget" in by)
        names = contender_names(entries, self._met, swept, {"algorithm", "budget"} <= {*by})
        samples = []
        for entry, label in zip(entries, names, strict=True):
            values = {name: parameter_text(settings[entry.row.method][name]) for name in swept}
            samples.append(self._sample(entry, label, values))
        notes = list(self._notes)
        if self.normalisation.basis != "runs" and not any(r.problem.is_front for r in rows):
            notes.append("No run asked for a front, so --normalize has no effect.")
        if lacking:
            others = listed(sorted({method.algorithm for method in lacking}))
            notes.append(f"Left out for having no parameter {' or '.join(swept)}: {others}.")
        if plain:
            what = " or ".join(sorted(varied))
            notes.append(f"Left out for having no {what}: runs on {listed(sorted(plain))}.")
        return list(self._judged(samples, by, indicators)), notes

    def _sample(self, entry: Entrant, label: str, parameters: dict[str, str]) -> Sample:
        row, problem = entry.row, entry.row.problem
        factors = {
            "objective": problem.objective,
            "layout": problem.layout,
            "algorithm": label,
            "robots": problem.robots,
            "max_cycle_time": self._limits[problem],
            "settings": changed_settings(problem.settings),
            **{name: self._variants[problem].get(name, "") for name in VARIANTS},
            "budget": entry.shared,
            "budget_share": f"{100 * self.share:g}%" if self.share < 1 else "",
            **parameters,
        }
        return Sample(
            instance=self.names[problem],
            factors=factors,
            measure=self._measure or measure_named(problem.objective.partition(",")[0]),
            values=row.found,
            run_ids=row.run_ids,
            seconds=row.seconds,
            failures=Counter(row.failures) if row.failures else {},
            reference=self._references.get(problem) or Reference(),
            releases=row.releases or (),
            cpus=row.cpus or (),
            tasks=self._tasks.get(problem.instance_hash),
            budget=entry.budget,
            overruns=row.overruns,
            version=row.algorithm_version,
            cautions=[versions_note([lineage(row)])] if lineage(row) in self._rivals else (),
        )

    def _judged(
        self, samples: list[Sample], by: Sequence[str], indicators: Sequence[str]
    ) -> Iterator[Sample]:
        """The samples, with those of fronts replaced by one for each indicator."""
        fronts = []
        for sample in samples:
            if "," not in sample.factors["objective"]:
                yield sample
            else:
                fronts.append(replace(sample, values=()))
        if fronts:
            from .fronts import indicator_samples

            yield from indicator_samples(self.catalog, fronts, by, indicators, self.normalisation)
