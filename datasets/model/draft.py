"""An instance while it is being read, and what the user said about how to read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from numpy.typing import ArrayLike

from .errors import InputError
from .instance import RULE_PARTS, TIME_UNITS, Instance, LineDesign
from .rules.product_models import ProductModels
from .rules.restrictions import Restrictions
from .rules.rule_table import Rule
from .rules.setups import Setups
from .rules.stops import STOPS, implied_failures

# With a note that starts so begins the account of how a file was read.
READ_AS = "Read as "
# A note that starts so tells of a guess, which commands show without being asked.
WARNING = "Check: "
# A warning with these words is needless where the file is also read as a line.
TODAYS_LINE = "was taken for today's line"

ColumnsOption = str | Mapping[str, object] | None


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `load`, which describes them."""

    columns: ColumnsOption = None
    sheet: str | None = None
    arcs: Path | None = None
    robot_data: Path | None = None
    time_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None


class Seconds(NamedTuple):
    """A time that came with a unit of its own, before the instance's unit is known."""

    seconds: float


@dataclass
class Draft:
    """What a reader has found so far. The fields are those of `Instance`, and `availability`."""

    tasks: list[str]
    robots: list[str]
    times: Sequence[Sequence[float]]
    arcs: list[tuple[int, int]] = field(default_factory=list)
    stations: int | None = None
    power: Sequence[float] | None = None
    price: Sequence[float] | None = None
    counts: Sequence[int] | None = None
    descriptions: Sequence[str] | None = None
    time_unit: str | None = None
    max_cycle_time: float | None = None
    design: LineDesign | None = None
    notes: list[str] = field(default_factory=list)
    restrictions: Restrictions | None = None
    setups: Setups | None = None
    models: ProductModels | None = None
    tools: Sequence[str] | None = None
    sides: Sequence[str] | None = None
    amounts: Mapping[str, ArrayLike] | None = None
    wage: Sequence[float | None] | None = None
    station_names: Sequence[str] | None = None
    locked: Sequence[bool | None] | None = None
    deviations: ArrayLike | None = None
    confidence: float | None = None
    mtbf: Sequence[float | Seconds | None] | None = None
    mttr: Sequence[float | Seconds | None] | None = None
    service_every: Sequence[float | Seconds | None] | None = None
    service_time: Sequence[float | Seconds | None] | None = None
    availability: Sequence[float | None] | None = None

    def set(self, rule: Rule, value: object) -> None:
        """Give a rule its value."""
        name, _, inner = rule.field.partition(".")
        if inner:
            value = replace(getattr(self, name) or RULE_PARTS[name](), **{inner: value})
        setattr(self, name, value)

    def finish(self, name: str) -> Instance:
        """Validate it all. The caller names the file in any error."""
        values = {**vars(self), **self._stops(), "time_unit": self.time_unit or "s"}
        del values["availability"]
        try:
            return Instance(name, **values)
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{name}: ")) from None

    def in_own_unit(self, time: float | Seconds | None) -> float | None:
        """A time in the unit of the tasks' times."""
        if not isinstance(time, Seconds):
            return time
        return float(f"{time.seconds / TIME_UNITS[self.time_unit or 's'][0]:.15g}")

    def lacking_repairs(self) -> list[str]:
        """The robots whose availability implies nothing, as they have neither mtbf nor mttr."""
        none = [None] * len(self.robots)
        rows = zip(self.availability or none, self.mtbf or none, self.mttr or none, strict=True)
        lacks = [share not in (None, 1) and times == [None, None] for share, *times in rows]
        return list(compress(self.robots, lacks))

    def _stops(self) -> dict[str, Sequence[float | None]]:
        none = [None] * len(self.robots)
        stops: dict[str, Sequence[float | None]] = {
            key: [self.in_own_unit(time) for time in getattr(self, key) or none]
            for keys in STOPS
            for key in keys
        }
        given = (self.robots, stops["mtbf"], stops["mttr"], self.availability or none)
        failures = list(map(implied_failures, *given))
        return stops | {key: [pair[at] for pair in failures] for at, key in enumerate(STOPS[0])}


def numbered(count: int, prefix: str = "") -> list[str]:
    """The names of tasks or robots in a file that gives none."""
    return [f"{prefix}{number}" for number in range(1, count + 1)]
