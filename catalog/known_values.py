"""What is known of a problem from outside its runs, and which of their proofs that contradicts."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..datasets.model.objectives import measure_named
from .selection import Query
from .sql import sql_text
from .store.schema import ProblemRow

# The constants under which the published values were computed. They are also the defaults.
STANDARD_SETTINGS = {
    "standby": 0.1,
    "interest": 0.1,
    "years": 5.0,
    "hours_per_year": 6000.0,
    "b1": 0.5,
    "b2": 0.5,
}

_TOLERANCE = 1e-6  # relative; solvers work on times that are rounded to whole ticks


class KnownValue(NamedTuple):
    """A value from the literature, or a record: that of a checked line in the package."""

    value: float
    method: str | None
    source: str | None
    doubt: str | None
    is_record: bool
    statistic: str  # best or mean, of the method's runs


class Claim(NamedTuple):
    """That no line has a score below `floor`. A score is a value times its objective's sign."""

    floor: float
    built_in: bool  # whether one of our algorithms makes it, and not a user's


class Evidence:
    """The known values of one problem with one objective."""

    def __init__(self, values: Iterable[KnownValue], sign: int) -> None:
        ranked = sorted(values, key=lambda known: sign * known.value)
        self._sign = sign
        self.record = next((known.value for known in ranked if known.is_record), None)
        self.doubted = [known for known in ranked if known.doubt]
        self.printed = [known for known in ranked if not (known.is_record or known.doubt)]
        self.published = next((known for known in self.printed if known.statistic == "best"), None)

    def objections(self, claims: Iterable[Claim], best: float, finder: str) -> dict[Claim, str]:
        """The claims not to believe, and why. `best` is the least score of a run, by `finder`.

        A checked line disproves any claim. A published value may be misprinted, so it counts only
        against a user's algorithm, and only if no proof of ours speaks against it too.
        """
        objections, standing = {}, []
        for claim in claims:
            if _exceeds(claim.floor, best):
                objections[claim] = f"{finder} disproves"
            elif self.record is not None and _exceeds(claim.floor, self._sign * self.record):
                objections[claim] = f"ralb-pipe's record of {self.record:.12g} disproves"
            else:
                standing.append(claim)
        against = [claim for claim in standing if self.rules_out_published(claim.floor)]
        if self.published and not any(claim.built_in for claim in against):
            value, source = self.published.value, self.published.source
            objections |= dict.fromkeys(against, f"the value {value:.12g} in {source} contradicts")
        return objections

    def rules_out_published(self, floor: float) -> bool:
        """Whether the best published value lies below a floor, by more than its rounding."""
        if not self.published:
            return False
        half_a_digit = 0.5 / 10 ** decimals(self.published.value)
        return _exceeds(floor, self._sign * self.published.value + half_a_digit)


class KnownValues:
    """Those of a catalog's instances."""

    def __init__(self, query: Query) -> None:
        self._values = defaultdict(list)
        for row in query(sql_text("known_values", Path(__file__).parent)).to_pylist():
            fields = list(row.values())
            self._values[tuple(fields[:6])].append(KnownValue(*fields[6:]))

    def evidence(self, problem: ProblemRow) -> Evidence:
        """For a front there is none; its sign is that of its first measure."""
        sign = measure_named(problem.objective.partition(",")[0]).sign
        return Evidence(self._matching(problem), sign)

    def _matching(self, problem: ProblemRow) -> list[KnownValue]:
        """The values for the whole problem. The instance's hash covers its rules."""
        if changed_settings(problem.settings) or problem.variants:
            return []
        limit = problem.max_cycle_time
        site = problem.site if limit is None else (problem.instance_hash, None)
        key = (*site, limit, problem.layout, problem.robots, problem.objective)
        found = self._values.get(key, [])
        if problem.objective == "stations":  # whose `station_count` is the most that may be built
            return [known for known in found if known.value <= problem.station_count]
        return found


@lru_cache(maxsize=1024)
def changed_settings(settings: str) -> str:
    """Those that are not standard, such as `standby=0.2`; nothing if all are."""
    given = json.loads(settings).items()
    return ", ".join(f"{k}={v:.12g}" for k, v in given if v != STANDARD_SETTINGS.get(k, v))


def decimals(value: float) -> int:
    """How many a published value was printed with, as far as it shows."""
    return len(f"{value:.6f}".rstrip("0").partition(".")[2])


def is_built_in(algorithm: str) -> bool:
    """Only a user's algorithm has a colon in its name."""
    return ":" not in algorithm


def _exceeds(floor: float, score: float) -> bool:
    return score < math.inf and floor > score + _TOLERANCE * abs(score)
