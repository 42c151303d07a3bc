"""Names that tell apart all that differs: no two problems or methods share one by accident."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from ....datasets.text.wording import counted
from ...store.schema import ProblemRow
from .budgets import Entrant
from .rows import Row

K = TypeVar("K", bound=Hashable)

OWN_LIMIT = "each instance's limit"

_FEWEST = ("stations", "workstations")  # the field counts each limit for these as an instance


class _Contender(NamedTuple):
    """The version and the budget are empty where they tell nothing apart."""

    algorithm: str
    version: str
    params: str
    budget: str
    alias: str = ""


def limit_names(problems: Collection[ProblemRow]) -> dict[ProblemRow, str]:
    """A limit on the cycle time is a condition, unless each instance comes with its own."""
    limits: dict[str, dict[tuple, set[float]]] = defaultdict(lambda: defaultdict(set))
    for problem in problems:
        if problem.max_cycle_time is not None:
            limits[problem.objective][problem.site].add(problem.max_cycle_time)
    own = set(_FEWEST)
    for objective, by_instance in limits.items():
        sets = by_instance.values()
        if len(set().union(*sets)) > 1 == max(map(len, sets)):
            own.add(objective)
    return {
        problem: ""
        if problem.max_cycle_time is None
        else (OWN_LIMIT if problem.objective in own else f"{problem.max_cycle_time:.12g}")
        for problem in problems
    }


def instance_names(
    rows: Iterable[Row], limits: Mapping[ProblemRow, str], own_stations: Mapping[str, int | None]
) -> dict[ProblemRow, str]:
    """The instance's name, with its stations, limit or hash where those are needed."""
    given: dict[str, str] = {}
    for row in rows:
        digest = row.problem.instance_hash
        given[digest] = min(given.get(digest, row.instance), row.instance)
    names = _told_apart(given, [lambda digest, _: f"#{digest[:8]}"])
    counts = defaultdict(set)
    for problem in limits:
        counts[problem.instance_hash, problem.objective in _FEWEST].add(problem.station_count)

    def name(problem: ProblemRow) -> str:
        digest, stations = problem.site
        fewest = problem.objective in _FEWEST
        unusual = not fewest and own_stations.get(digest) not in (None, stations)
        details = []
        if unusual or len(counts[digest, fewest]) > 1:
            details.append(counted(stations, "station"))
        if limits[problem] == OWN_LIMIT:
            details.append(f"limit {problem.max_cycle_time:.12g}")
        return f"{names[digest]} ({', '.join(details)})" if details else names[digest]

    return {problem: name(problem) for problem in limits}


def contender_names(
    entries: Sequence[Entrant],
    rivals: Iterable[Collection[tuple[str, str]]],
    without: Collection[str] = (),
    by_budget: bool = False,
) -> list[str]:
    """Each entry's label, with the algorithm, version, parameters or budget where others share it.

    `rivals` has the sets of algorithm and version that have met on a problem. An algorithm with
    no two such versions among the entries is one contender: its version follows the problem.
    Methods that differ only in the parameters `without` get one name, which is not their label.
    With `by_budget`, budgets are contenders, so a method keeps the label that it has under each.
    """
    methods = {entry.row.method for entry in entries}
    present = {method[:2] for method in methods}
    edited = {name for met in rivals if len(here := present & {*met}) > 1 for name, _ in here}
    plain = {
        m: _Contender(m.algorithm, m.algorithm_version * (m.algorithm in edited), m.params, "")
        for m in methods
    }
    budgets = defaultdict(set)
    labels: dict[tuple[_Contender, str], str] = {}
    for entry in entries:
        budgets[entry.shared, entry.row.problem.objective, plain[entry.row.method]].add(
            entry.budget
        )
        both = plain[entry.row.method], entry.budget
        labels[both] = min(labels.get(both, entry.label), entry.label)
    reduced = {method: _without(key, without) for method, key in plain.items()}
    keys: list[_Contender] = []
    given: dict[_Contender, str] = {}
    for row, label, budget, shared in entries:
        key = reduced[row.method]
        if len(budgets[shared, row.problem.objective, plain[row.method]]) > 1:
            key = key._replace(budget=budget)
        elif by_budget and not without:
            key = key._replace(alias=labels[key, budget])
        keys.append(key)
        given[key] = key.algorithm if without else min(given.get(key, label), label)
    details: list[Callable[[_Contender, Sequence[_Contender]], str]] = [
        lambda key, _: key.algorithm,
        lambda key, _: key.version and f"version {key.version[:12]}",
        _differing_parameters,
        lambda key, _: key.budget,
    ]
    names = _told_apart(given, details)
    return [names[key] for key in keys]


def parameter_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _without(method: _Contender, names: Collection[str]) -> _Contender:
    kept = {key: value for key, value in json.loads(method.params).items() if key not in names}
    return method._replace(params=json.dumps(kept, sort_keys=True))


def _differing_parameters(method: _Contender, rivals: Sequence[_Contender]) -> str:
    others = [json.loads(rival.params) for rival in rivals if rival[:2] == method[:2]]
    return ", ".join(
        f"{key}={parameter_text(value)}"
        for key, value in json.loads(method.params).items()
        if any(key not in other or other[key] != value for other in others)
    )


def _told_apart(
    given: Mapping[K, str], details: Sequence[Callable[[K, Sequence[K]], str]]
) -> dict[K, str]:
    """Add to a shared name each of the details in which its bearers differ."""
    bearers = defaultdict(list)
    for key in sorted(given, key=repr):
        bearers[given[key]].append(key)
    names, taken = dict(given), set(bearers)
    for shared, keys in bearers.items():
        if len(keys) == 1:
            continue
        taken.remove(shared)
        columns = [[detail(key, keys) for key in keys] for detail in details]
        columns = [column for column in columns if len(set(column)) > 1]
        for number, key in enumerate(keys):
            words = ", ".join(filter(None, (column[number] for column in columns)))
            name = f"{shared} ({words})" if words else shared
            while name in taken:
                name += "′"
            names[key] = name
            taken.add(name)
    return names
