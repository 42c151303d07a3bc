"""Rechecking a catalog from what it stores, and from nothing else."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pyarrow as pa

from ...catalog.known_values import Claim, KnownValues, is_built_in
from ...catalog.query.reader import WHOLE_RUNS, Catalog
from ...catalog.store.schema import ADDED_COLUMNS, MEASURE_COLUMNS, ProblemRow
from ...datasets.model.errors import InputError
from ...datasets.model.instance import Instance
from ...datasets.model.objectives import measure_named
from ...solvers.problems.checker import TOLERANCE, check
from ...solvers.problems.line import InvalidLine, Line
from ...solvers.problems.problem import Problem
from ...solvers.runs.result import Result, non_dominated
from .sources import source_faults
from .stored_results import problem_of, result_of

_RUNS_AT_ONCE = 64  # as Python objects, a large front takes megabytes


@dataclass
class Verification:
    """`faults` has the first fault of each run that has one; `damaged` that of each file.

    `not_recomputed` counts the lines of each user's objective or constraint, as no code from a
    catalog is ever run.
    """

    runs: int = 0
    lines: int = 0
    faults: dict[str, str] = field(default_factory=dict)
    damaged: dict[str, str] = field(default_factory=dict)
    wrong_sources: list[str] = field(default_factory=list)
    not_recomputed: Counter[str] = field(default_factory=Counter)

    @property
    def passed(self) -> bool:
        return not (self.faults or self.damaged or self.wrong_sources)


def verify(catalog: Catalog, progress: Callable[[int], None] | None = None) -> Verification:
    """Check every line, measure, front and claim. `progress` hears how many runs are done."""
    catalog = catalog.snapshot()

    def check_all(batches: pa.RecordBatchReader) -> Verification:
        audit = _Audit(catalog)
        for batch in batches:
            for start in range(0, batch.num_rows, _RUNS_AT_ONCE):
                for run in batch.slice(start, _RUNS_AT_ONCE).to_pylist():
                    audit.add(run)
            if progress:
                progress(audit.found.runs)
        return audit.conclude()

    found = catalog.stream(f"FROM {WHOLE_RUNS}", check_all)
    found.wrong_sources = list(source_faults(catalog.query("FROM sources").to_pylist()))
    found.damaged = catalog.damaged
    return found


def check_run(run: Mapping[str, Any], result: Result) -> None:
    """Raise `InvalidLine` unless all that a stored run states follows from its instance."""
    problem, lines = result.problem, result.lines
    if (result.status == "ok") != bool(lines) or run["points"] != len(lines):
        raise InvalidLine(
            f"it has {len(lines)} lines, but its status is {result.status} "
            f"and it states {run['points']}"
        )
    for point, line in enumerate(lines):
        try:
            _check_line(problem, line)
        except InvalidLine as fault:
            raise InvalidLine(f"point {point}: {fault}" if problem.is_front else fault) from None
    if run["value"] != result.value:
        raise InvalidLine(f"its value is {run['value']}, and that of its line {result.value}")
    if result.line and result.trace and result.trace[-1].value != result.value:
        raise InvalidLine(f"its trace ends at {result.trace[-1].value}, not at its value")
    if len(lines) > 1:
        kept = set(map(id, non_dominated(list(lines), problem.objectives)))
        for point, line in enumerate(lines):
            if id(line) not in kept:
                raise InvalidLine(f"point {point} of its front is dominated or repeated")


def _check_line(problem: Problem, line: Line) -> None:
    checked = check(problem, line.stations)
    if problem.simulation:
        from ...solvers.simulation.runs import simulated_line

        checked = simulated_line(problem, checked)
    for name in problem.functions:  # whose stored values must be taken on trust
        if name not in line.measures:
            raise InvalidLine(f"it states no value of {name}")
    measured = checked.measures | {name: line.measures[name] for name in problem.functions}
    for name in {**measured, **line.measures}:
        stated, true = line.measures.get(name), measured.get(name)
        # A line from format 1 lacks the later measures, also once it is compacted.
        # Early releases also stored the investment only where it was asked for.
        later = MEASURE_COLUMNS.get(name) in ADDED_COLUMNS or name == "investment"
        optional = later and name not in problem.objectives
        if stated == true or (stated is None and optional):
            continue
        if stated is None or true is None or not math.isclose(stated, true, rel_tol=TOLERANCE):
            raise InvalidLine(f"it states {name} {stated}, and the checker finds {true}")


class _Audit:
    """Checks runs one by one, and then each problem's proofs against its lines and known values."""

    def __init__(self, catalog: Catalog) -> None:
        self.found = Verification()
        self._catalog = catalog
        self._instance = lru_cache(maxsize=1024)(self._load)
        # For each problem: the best score with its run, and each claim with a run and its words.
        self._best: dict[ProblemRow, tuple[float, str]] = {}
        self._claims: dict[ProblemRow, dict[Claim, tuple[str, str]]] = defaultdict(dict)
        self._complete_fronts = False  # whether any run claims one

    def add(self, run: Mapping[str, Any]) -> None:
        self.found.runs += 1
        instance = self._instance(run["instance_hash"])
        if isinstance(instance, str):
            self.found.faults[run["run_id"]] = instance
            return
        try:
            result = result_of(run, problem_of(run, instance))
            self.found.lines += len(result.lines)
            for function in result.problem.code if result.lines else ():
                self.found.not_recomputed[function.name] += len(result.lines)
            check_run(run, result)
        except (InvalidLine, InputError) as fault:
            self.found.faults[run["run_id"]] = str(fault)
        else:
            self._note_claims(run, result)

    def conclude(self) -> Verification:
        known = KnownValues(self._catalog.query)
        for problem, claims in self._claims.items():
            score, finder = self._best.get(problem, (math.inf, ""))
            objections = known.evidence(problem).objections(claims, score, f"run {finder}")
            for claim, objection in objections.items():
                claimant, words = claims[claim]
                self.found.faults.setdefault(claimant, f"it claims {words}, which {objection}")
        if self._complete_fronts:
            self._check_complete_fronts()
        return self.found

    def _check_complete_fronts(self) -> None:
        from ...catalog.pareto.stored import StoredFronts

        fronts = StoredFronts(self._catalog)
        sound = {run.run_id for run in fronts.runs} - self.found.faults.keys()
        for analysis in fronts.analyses(only=sound):
            for run in analysis.disproved:
                fault = "it claims that its front is complete, but other runs have points beyond it"
                self.found.faults[run.run_id] = fault

    def _load(self, digest: str) -> Instance | str:
        """The instance, or why there is none."""
        try:
            return self._catalog.instance(digest)
        except InputError as error:
            return str(error)

    def _note_claims(self, run: Mapping[str, Any], result: Result) -> None:
        run_id, problem = run["run_id"], ProblemRow.of(run)
        sign = measure_named(result.problem.objectives[0]).sign
        claims = []
        if result.lines:
            first = result.problem.objectives[0]
            score = min(sign * line.measures[first] for line in result.lines)
            self._best[problem] = min((score, run_id), self._best.get(problem, (math.inf, "")))
            if result.proven_optimal:
                claims.append((score, "to be optimal"))
                self._complete_fronts |= problem.is_front
        if result.status == "infeasible":
            claims.append((math.inf, "that no line exists"))
        if result.lower_bound is not None and sign > 0:
            claims.append((result.lower_bound, f"a lower bound of {result.lower_bound}"))
        for floor, words in claims:
            claim = Claim(floor, is_built_in(run["algorithm"]))
            self._claims[problem].setdefault(claim, (run_id, words))
