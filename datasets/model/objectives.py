"""The objectives and measures by name, for those who compute them and those who compare them."""

from dataclasses import dataclass

from .errors import unknown

# Before the name of an amount: its sum over the line, and the highest sum of one worker.
AMOUNT_KINDS = ("total:", "max:")


@dataclass(frozen=True)
class Measure:
    """Something that a line can be judged by."""

    name: str
    title: str
    maximize: bool = False
    needs: str | None = None  # the attribute of the instance without which it has no value
    amount: str | None = None  # the one that it adds up

    @property
    def kind(self) -> str:
        """The word by which layouts and algorithms declare it: its name, or `total:` or `max:`."""
        return self.name.removesuffix(self.amount or "")

    @property
    def sign(self) -> int:
        """The factor that makes smaller better."""
        return -1 if self.maximize else 1


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("cycle_time", "cycle time"),
        Measure("energy", "energy (kJ)", needs="power"),
        Measure("cost", "cost", needs="price"),
        Measure("efficiency", "efficiency (%)", maximize=True),
        Measure("efficiency_energy", "efficiency, frugal robots (%)", maximize=True, needs="power"),
        Measure("takt_smoothness", "takt and smoothness"),
        Measure("smoothness", "smoothness index"),
        Measure("stations", "stations"),
        Measure("investment", "investment", needs="price"),
        Measure("availability", "availability", maximize=True, needs="design"),
        Measure("machines", "machines"),
        Measure("workstations", "workstations"),
        Measure("moves", "moves"),
        Measure("throughput", "throughput (parts/h)", maximize=True),
        Measure("energy_per_part", "energy a part (kJ)", needs="power"),
    )
}


def is_measure(name: str) -> bool:
    """Whether `measure_named` knows it."""
    return name in MEASURES or (name.startswith(AMOUNT_KINDS) and name not in AMOUNT_KINDS)


def measure_named(name: str) -> Measure:
    """One of `MEASURES`, or `total:NAME` or `max:NAME` of any amount."""
    if not is_measure(name):
        raise unknown("measure", name, [*MEASURES, *(f"{kind}NAME" for kind in AMOUNT_KINDS)])
    if name in MEASURES:
        return MEASURES[name]
    kind, _, amount = name.partition(":")
    return Measure(name, f"{'total' if kind == 'total' else 'highest'} {amount}", amount=amount)


# The papers' objectives, for a given number of stations. An algorithm that names none serves
# these, users' included, so the list must never grow.
LINE_OBJECTIVES = (
    "cycle_time",
    "energy",
    "cost",
    "efficiency",
    "efficiency_energy",
    "takt_smoothness",
)
# What an algorithm with `fronts` serves without naming it, so these must never grow either.
FRONT_MEASURES = ("cycle_time", "energy", "cost", "smoothness")
DESIGN_MEASURES = ("investment", "availability")  # on parallel lines
