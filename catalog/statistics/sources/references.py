"""What is known about each problem: the best line, the best published value and the best bound."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ....datasets.model.errors import InputError
from ....datasets.model.objectives import measure_named
from ...known_values import Claim, Evidence, KnownValues, is_built_in
from ...output.wording import listed
from ...query.reader import Catalog
from ...store.schema import ProblemRow
from ..inference.samples import Reference
from .rows import Row


def references_of(
    catalog: Catalog, rows: Iterable[Row], beside: Sequence[str] = ()
) -> dict[ProblemRow, Reference]:
    """For each problem with a single objective. `beside` names the sources to keep in full."""
    known = KnownValues(catalog.query)
    by_problem = defaultdict(list)
    for row in rows:
        if not row.problem.is_front:
            by_problem[row.problem].append(row)
    return {
        problem: _reference(its_rows, known.evidence(problem), beside)
        for problem, its_rows in by_problem.items()
    }


def _reference(rows: Sequence[Row], evidence: Evidence, beside: Sequence[str]) -> Reference:
    sign, name = measure_named(rows[0].problem.objective).sign, min(row.instance for row in rows)
    scores = ((min(sign * value for value in row.found), row.label) for row in rows if row.found)
    best, finder = min(scores, default=(math.inf, ""))
    claimants = _claimants(rows, sign)
    objections = evidence.objections(claimants, best, f"a line of {finder} with {sign * best:.12g}")
    floor = max((claim.floor for claim in claimants if claim not in objections), default=None)

    cautions = [
        f"A doubted published value is set aside: {known.value:g} for {name} in {known.source} "
        f"({known.doubt})."
        for known in evidence.doubted
    ]
    if objections:
        boldest = max(objections)
        labels = listed(sorted(claimants[boldest]))
        cautions.append(
            f"A proof is not believed: by {labels}, no line on {name} is better than "
            f"{sign * boldest.floor:.12g}, which {objections[boldest]}. See `ralb-pipe verify`."
        )
    leader = evidence.published
    if leader and floor is not None and evidence.rules_out_published(floor):
        cautions.append(
            f"The value {leader.value:g} for {name} in {leader.source} is not taken as known: "
            f"no line is better than {sign * floor:.6g}."
        )
    return Reference(
        best=sign * best if best < math.inf else None,
        record=evidence.record,
        published=leader.value if leader else None,
        source=f"{leader.method}; {leader.source}" if leader else None,
        bound=None if floor is None else sign * floor,
        printed=tuple(known for known in evidence.printed if known.source in beside),
        cautions=tuple(cautions),
    )


def _claimants(rows: Sequence[Row], sign: int) -> dict[Claim, set[str]]:
    """What the runs say that they have proved, with their labels."""
    labels = defaultdict(set)
    for row in rows:
        bounds = (row.lower_bounds or ()) if sign > 0 else ()
        for value in (*(row.optima or ()), *bounds):
            labels[Claim(sign * value, is_built_in(row.algorithm))].add(row.label)
    return labels


def source_named(catalog: Catalog, words: str) -> str:
    """The source in the view `published` that has this name, or the only one with these words."""
    sources = catalog.query("SELECT DISTINCT source FROM published ORDER BY 1")[0].to_pylist()
    found = (
        [words] if words in sources else [s for s in sources if words.casefold() in s.casefold()]
    )
    if len(found) > 1:
        raise InputError(f"the source {words!r} could be {listed(map(repr, found))}; name one")
    if not found:
        raise InputError(
            f"no source is called {words!r}; add a table with `ralb-pipe published add`, or list "
            'them with: ralb-pipe query "select distinct source from published"'
        )
    return found[0]
