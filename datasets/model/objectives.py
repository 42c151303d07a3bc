"""The objectives and measures by name, for those who compute them and those who compare them."""

from dataclasses import dataclass

from .errors import unknown

# Before the name of an amount: its sum over the line, and the highest sum of one worker.
AMOUNT_KINDS = ("total:", "max:")
# The kind of every measure that a user's `module:function` computes.
FUNCTION = "function"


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
        """The word by which layouts and algorithms declare it.

        That is its name, or else `total:`, `max:` or `function`.
        """
        return FUNCTION if is_function(self.name) else self.name.removesuffix(self.amount or "")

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


def is_function(name: str) -> bool:
    """Whether it is written as `module:function`. Nothing is imported to tell."""
    module, _, function = name.rpartition(":")
    return bool(module) and function.isidentifier() and not name.startswith(AMOUNT_KINDS)


def is_measure(name: str) -> bool:
    """Whether `measure_named` knows it."""
    summed = name.startswith(AMOUNT_KINDS) and name not in AMOUNT_KINDS
    return name in MEASURES or summed or is_function(name)


def measure_named(name: str) -> Measure:
    """One of `MEASURES`, `total:NAME` or `max:NAME` of any amount, or a `module:function`."""
    if not is_measure(name):
        raise unknown("measure", name, [*MEASURES, *(f"{kind}NAME" for kind in AMOUNT_KINDS)])
    if name in MEASURES:
        return MEASURES[name]
    if is_function(name):
        return Measure(name, name.rpartition(":")[2].replace("_", " ").strip())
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
