"""Published results on the benchmark instances, with their sources, and our own records."""

import json
from dataclasses import dataclass, replace
from functools import cache

from .named_sets import named_sets
from .reference import REFERENCE, reference_rows

RECORDS = REFERENCE / "records.jsonl"  # a line to a row
BEST_KNOWN = "best known"  # the method of a value that a set's source collects from many
# These bundled instances have the content of the benchmark's, so its results hold for them.
_TWINS = {"gao/25-9": "builtin/25-9", "gao/35-5": "builtin/35-5"}


@dataclass(frozen=True)
class PublishedResult:
    """A value from the literature. `doubt` says why it looks misprinted, if it does.

    It holds at the instance's own number of stations or, for the fewest stations, within
    `cycle_time_limit`.
    """

    instance: str
    layout: str
    robots: str
    objective: str
    value: float
    method: str
    source: str
    doubt: str | None = None
    cycle_time_limit: float | None = None


@cache
def published() -> tuple[PublishedResult, ...]:
    """Every published result, under the name that its instance has in a catalog."""
    results = [
        PublishedResult(
            *(row["instance"], row["layout"], row["robots"], row["objective"]),
            *(float(row["value"]), row["method"], row["source"], row["doubt"] or None),
        )
        for name in ("published.csv", "published-newer.csv")
        for row in reference_rows(name)
    ]
    best_known = [
        PublishedResult(
            name,
            value=member.best,
            method=BEST_KNOWN,
            doubt=None,
            cycle_time_limit=member.cycle_time,
            **one.best,
        )
        for one in named_sets().values()
        for name, member in one.members.items()
        if member.best is not None
    ]
    return (*results, *_twins(results), *best_known)


@cache
def records() -> tuple[PublishedResult, ...]:
    """The shortest cycle times that we have found, with unlimited robots. Each has its line."""
    results = [
        PublishedResult(
            *(row["instance"], row["layout"], "unlimited", "cycle_time", row["cycle_time"]),
            method="record",
            source="ralb-pipe",
        )
        for row in map(json.loads, RECORDS.read_text(encoding="utf-8").splitlines())
    ]
    return (*results, *_twins(results))


def _twins(results: list[PublishedResult]) -> list[PublishedResult]:
    return [
        replace(one, instance=_TWINS[one.instance]) for one in results if one.instance in _TWINS
    ]
