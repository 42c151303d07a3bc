"""The keys that say what is asked of each instance."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ...datasets.model.demand import seconds_per_part
from ...datasets.model.instance import MAX_MACHINES, MAX_STATIONS, Instance
from ...datasets.model.layouts import LAYOUTS
from ...datasets.text.numerals import numeral
from ...datasets.text.values import parse_value
from ...solvers.problems.parameters import parse_parameters
from ...solvers.problems.problem import Problem, Settings, Unsupported
from ...solvers.problems.question_words import (
    parse_layout,
    parse_mix,
    parse_objectives,
    parse_robots,
)
from .syntax.entry import Entry
from .syntax.limits import check_limit
from .syntax.sweep import Sweep

T = TypeVar("T")

# An instance's own values of these override the grid's.
INSTANCE_KEYS = ("stations", "max_cycle_time", "demand", "max_machines", "limits")
KEYS = ("layouts", "objectives", "robots", "settings", "mix", *INSTANCE_KEYS)


@dataclass(frozen=True)
class Questions:
    """Every combination is a problem. The fields are the arguments of `Problem.of`, in order.

    None leaves the choice to the instance, so one grid may mix lines and line-design cases.
    """

    layouts: Sequence[str | None] = (None,)
    objectives: Sequence[tuple[str, ...] | None] = (None,)
    stations: Sequence[int | None] = (None,)
    robots: Sequence[str | None] = (None,)
    max_cycle_time: Sequence[float | None] = (None,)
    settings: Sequence[Settings | None] = (None,)
    mix: Sequence[str | None] = (None,)
    max_machines: Sequence[int | None] = (None,)
    demand: Sequence[str | None] = (None,)
    limits: Sequence[Mapping[str, float] | None] = (None,)

    def with_keys(self, keys: Mapping[str, Entry]) -> "Questions":
        """These questions, but for what `keys` give."""
        given = {key: _READERS[key](keys[key]) for key in KEYS if key in keys}
        if "demand" in given or "max_cycle_time" in given:  # two ways to say one thing
            given = {"demand": (None,), "max_cycle_time": (None,), **given}
        return replace(self, **given)

    @property
    def count(self) -> int:
        return math.prod(map(len, vars(self).values()))

    @property
    def has_idle_machines(self) -> bool:
        """Whether `max_machines` is given beside a layout that has no use for it."""
        serial = (not LAYOUTS[name].parallel_machines for name in self.layouts if name)
        return self.max_machines[0] is not None and any(serial)

    def problems(self, instance: Instance) -> Iterator[Problem | Unsupported]:
        """Each problem, or why it cannot exist."""
        asked = self if instance.models else replace(self, mix=self.mix[:1])
        for arguments in itertools.product(*vars(asked).values()):
            named = _named_by_limits(instance, arguments[-1]) if self.limits[1:] else instance
            try:
                yield Problem.of(named, *arguments)
            except Unsupported as reason:
                yield reason


def _named_by_limits(instance: Instance, limits: Mapping[str, float] | None) -> Instance:
    """Other limits make another instance, which results must tell apart."""
    given = ", ".join(f"{name}={numeral(most)}" for name, most in (limits or {}).items())
    return replace(instance, name=f"{instance.name} ({given})") if given else instance


def _distinct(read: Callable[[Entry], T]) -> Callable[[Entry], list[T]]:
    return lambda entry: list(dict.fromkeys(map(read, entry.each())))


def _objectives(entry: Entry) -> list[tuple[str, ...]]:
    if entry.is_bare and "," in (text := entry.text()):
        raise entry.wrong(f"[{text}] for one objective after another, or [[{text}]] for a front")
    return _distinct(_objective)(entry)


def _objective(item: Entry) -> tuple[str, ...]:
    with item.place():
        return parse_objectives(",".join(name.text() for name in item.each()))


def _cycle_time(item: Entry) -> float | None:
    return None if parse_value(item.raw()) is None else item.positive()


def _demand(text: str) -> str:
    seconds_per_part(text)
    return text


def _settings(entry: Entry) -> list[Settings]:
    sweep = Sweep.of_fields(entry, Settings)
    with entry.place():
        check_limit("settings", sweep.count)
        return list(dict.fromkeys(parse_parameters(Settings, values) for values in sweep))


def _limits(entry: Entry) -> list[dict[str, float]]:
    """`{risk: [10, 12]}` sweeps, and so does a list of mappings. `null` adds no limit."""
    sweeps = [Sweep({} if item.is_null else _limit_choices(item)) for item in entry.each()]
    with entry.place():
        check_limit("settings", sum(sweep.count for sweep in sweeps))
    found = (values for sweep in sweeps for values in sweep)
    return [{name: most for name, most in values.items() if most is not None} for values in found]


def _limit_choices(entry: Entry) -> dict[str, list[float | None]]:
    """The names of amounts keep their spelling, unlike the grid's own keys."""
    if not entry.is_mapping:
        raise entry.wrong("the most of each amount, as {risk: 12}")
    choices: dict[str, list[float | None]] = {}
    for key, value in entry.node.value:
        name = Entry(entry.file, "an amount", key).text()
        values = Entry(entry.file, f"the limit on {name}", value)
        if name.casefold() in map(str.casefold, choices):
            raise values.error(f"{name!r} has two limits; to try both, list them in brackets")
        choices[name] = [None if item.is_null else item.number() for item in values.each()]
    return choices


_READERS: dict[str, Callable[[Entry], Sequence]] = {
    "layouts": _distinct(lambda item: item.word(parse_layout)),
    "objectives": _objectives,
    "stations": _distinct(lambda item: item.whole(1, MAX_STATIONS)),
    "robots": _distinct(lambda item: item.word(parse_robots)),
    "max_cycle_time": _distinct(_cycle_time),
    "settings": _settings,
    "mix": _distinct(lambda item: item.word(parse_mix)),
    "max_machines": _distinct(lambda item: item.whole(1, MAX_MACHINES)),
    "demand": _distinct(lambda item: item.word(_demand)),
    "limits": _limits,
}
