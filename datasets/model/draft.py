"""An instance while it is being read, and what the user said about how to read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from numpy.typing import ArrayLike

from .errors import InputError
from .instance import RULE_PARTS, Instance, LineDesign
from .rules.product_models import ProductModels
from .rules.restrictions import Restrictions
from .rules.rule_table import Rule
from .rules.setups import Setups

# With a note that starts so begins the account of how a file was read.
READ_AS = "Read as "
# A note that starts so tells of a guess, which commands show without being asked.
WARNING = "Check: "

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


@dataclass
class Draft:
    """What a reader has found so far. The fields are those of `Instance`."""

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

    def set(self, rule: Rule, value: object) -> None:
        """Give a rule its value."""
        name, _, inner = rule.field.partition(".")
        if inner:
            value = replace(getattr(self, name) or RULE_PARTS[name](), **{inner: value})
        setattr(self, name, value)

    def finish(self, name: str) -> Instance:
        """Validate it all. The caller names the file in any error."""
        try:
            return Instance(name, **{**vars(self), "time_unit": self.time_unit or "s"})
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{name}: ")) from None


def numbered(count: int, prefix: str = "") -> list[str]:
    """The names of tasks or robots in a file that gives none."""
    return [f"{prefix}{number}" for number in range(1, count + 1)]
