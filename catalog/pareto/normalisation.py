"""Which values become 0 and 1 before fronts are measured."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...datasets.model.errors import InputError, located
from ...datasets.model.objectives import measure_named
from ...datasets.text.charsets import read_text
from .points import parse_measure

Ranges = Mapping[str, tuple[float, float]]  # the best and the worst value, by measure

BASES = {"runs": "all these runs", "front": "the joint front", "given": "the given points"}

_COLUMNS = ("instance", "measure", "best", "worst")
_FORMS = (
    "give runs, front, each measure's best and worst as in cycle_time=100:200,energy=300:900, "
    f"or a .csv file with the columns {','.join(_COLUMNS)}"
)


@dataclass(frozen=True)
class Normalisation:
    """One of `BASES`. Given points are by instance, and under "" for every instance."""

    basis: str = "runs"
    given: Mapping[str, Ranges] = field(default_factory=dict)
    path: str | None = None  # of the file that gave them

    @classmethod
    def of(cls, wish: str | Path | Ranges) -> "Normalisation":
        """What `--normalize` or its Python argument asks for."""
        if isinstance(wish, Mapping):
            return cls("given", {"": dict(_range(k, v, "normalize") for k, v in wish.items())})
        text = str(wish).strip()
        if text.casefold() in ("runs", "front"):
            return cls(text.casefold())
        if text.casefold().endswith(".csv"):
            return cls("given", _read(text), text)
        parts = [part.partition("=") for part in text.split(",")]
        if not all(mark for _, mark, _ in parts):
            raise InputError(f"normalize is {text!r}; {_FORMS}")
        ranges = dict(_range(name, ends.split(":"), "normalize") for name, _, ends in parts)
        if len(ranges) < len(parts):
            raise InputError(f"normalize is {text!r}, which has a measure twice")
        return cls("given", {"": ranges})

    def on(self, instance: str, measures: Sequence[str]) -> str | Ranges:
        """The `basis` for `analyse`. A name may carry details, as `25-9 (8 stations)` does."""
        if self.basis != "given":
            return self.basis
        names = (instance, instance.rpartition(" (")[0], "")
        ranges = next((self.given[name] for name in names if name in self.given), {})
        if lacking := [name for name in measures if name not in ranges]:
            raise InputError(
                f"normalize gives no best and worst {' or '.join(lacking)} for {instance}; "
                "add them, or leave that problem out with --instance or --experiment"
            )
        return ranges


def _range(name: str, ends: Sequence[str | float], place: str) -> tuple[str, tuple[float, float]]:
    with located(place):
        name = parse_measure(str(name))
    try:
        best, worst = map(float, ends)
    except (TypeError, ValueError):
        raise InputError(f"{place}: {name} needs two numbers, its best and its worst") from None
    if not 0 < measure_named(name).sign * (worst - best) < math.inf:
        side = "above" if measure_named(name).maximize else "below"
        raise InputError(
            f"{place}: {name} has the best {best:g} and the worst {worst:g}; both must be finite, "
            f"and the best {side} the worst"
        )
    return name, (best, worst)


def _read(path: str) -> dict[str, dict[str, tuple[float, float]]]:
    rows = csv.DictReader(io.StringIO(read_text(path)), restval="", skipinitialspace=True)
    given: dict[str, dict[str, tuple[float, float]]] = {}
    try:
        if not set(_COLUMNS) <= set(rows.fieldnames or ()):
            raise InputError(f"{path}: the header must have the columns {','.join(_COLUMNS)}")
        for row in rows:
            place = f"{path}, line {rows.line_num}"
            ends = (row["best"], row["worst"], *filter(None, row.get(None, ())))
            name, both = _range(row["measure"], ends, place)
            if given.setdefault(row["instance"].strip(), {}).setdefault(name, both) != both:
                raise InputError(f"{place}: {row['instance']} has {name} twice")
    except csv.Error as error:
        raise InputError(f"{path}, line {rows.line_num}: {error}") from None
    return given
