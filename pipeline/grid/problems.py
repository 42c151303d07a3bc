"""The keys that say what is asked of each instance."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from ...datasets.model.demand import seconds_per_part
from ...datasets.model.instance import MAX_MACHINES, MAX_STATIONS, MAX_TASKS, Instance
from ...datasets.model.layouts import LAYOUTS
from ...datasets.model.objectives import is_function
from ...datasets.text.numerals import numeral
from ...datasets.text.values import parse_value
from ...solvers.problems.functions import UserFunction
from ...solvers.problems.parameters import parse_parameters
from ...solvers.problems.problem import Problem, Settings, Unsupported
from ...solvers.problems.question_words import (
    parse_layout,
    parse_mix,
    parse_number,
    parse_objectives,
    parse_robots,
)
from ...solvers.problems.simulation_settings import SimulationSettings
from ..line_check.given_line import GivenLine
from ..line_check.todays_line import given_line
from .syntax.entry import Entry
from .syntax.limits import check_limit
from .syntax.sweep import Sweep

T = TypeVar("T")

# An instance's own values of these override the grid's.
INSTANCE_KEYS = (
    *("stations", "max_cycle_time", "demand", "max_machines", "limits"),
    *("from", "max_moves", "change_robots", "max_investment", "oee", "cv", "confidence"),
)
KEYS = (
    *("layouts", "objectives", "robots", "settings", "mix", "constraints", "simulate"),
    *INSTANCE_KEYS,
)
_ARGUMENTS = {"layouts": "layout", "objectives": "objective", "from": "start"}
# All that bears on how the gaps in the file of today's line are filled in.
_FILLING = (
    *("layout", "robots", "max_cycle_time", "demand", "max_machines", "limits", "mix"),
    *("oee", "cv", "confidence"),
)


@dataclass(frozen=True)
class Questions:
    """Every combination is a problem. The fields are the arguments of `Problem.of`.

    None leaves the choice to the instance, so one grid may mix lines and line-design cases.
    """

    layout: Sequence[str | None] = (None,)
    objective: Sequence[tuple[str | UserFunction, ...] | None] = (None,)
    stations: Sequence[int | None] = (None,)
    robots: Sequence[str | None] = (None,)
    max_cycle_time: Sequence[float | None] = (None,)
    settings: Sequence[Settings | None] = (None,)
    mix: Sequence[str | None] = (None,)
    max_machines: Sequence[int | None] = (None,)
    demand: Sequence[str | None] = (None,)
    limits: Sequence[Mapping[str, float] | None] = (None,)
    start: Sequence[Path | None] = (None,)
    max_moves: Sequence[int | None] = (None,)
    change_robots: Sequence[bool] = (False,)
    max_investment: Sequence[float | None] = (None,)
    oee: Sequence[float | None] = (None,)
    cv: Sequence[float | None] = (None,)
    confidence: Sequence[float | None] = (None,)
    simulate: Sequence[SimulationSettings | None] = (None,)
    constraints: Sequence[tuple[UserFunction, ...]] = ((),)

    def with_keys(self, keys: Mapping[str, Entry]) -> "Questions":
        """These questions, but for what `keys` give."""
        given = {_ARGUMENTS.get(key, key): _READERS[key](keys[key]) for key in KEYS if key in keys}
        if "demand" in given or "max_cycle_time" in given:  # two ways to say one thing
            given = {"demand": (None,), "max_cycle_time": (None,), **given}
        return replace(self, **given)

    @property
    def count(self) -> int:
        return math.prod(map(len, vars(self).values()))

    @property
    def has_idle_machines(self) -> bool:
        """Whether `max_machines` is given beside a layout that has no use for it."""
        serial = (not LAYOUTS[name].parallel_machines for name in self.layout if name)
        return self.max_machines[0] is not None and any(serial)

    def problems(
        self, instance: Instance, notices: dict[str, None]
    ) -> Iterator[Problem | Unsupported]:
        """Each problem, or why it cannot exist. `notices` gets what was assumed or left out."""
        lines = {path: given_line(path, instance) for path in self.start if path}
        if any(self.oee) and not (any(self.demand) or instance.design):
            notices["oee shortens only the takt that `demand` sets, and none is given."] = None
        asked = self if instance.models else replace(self, mix=self.mix[:1])
        for values in itertools.product(*vars(asked).values()):
            given = dict(zip(vars(asked), values, strict=True))
            named = _named_by_limits(instance, given["limits"]) if self.limits[1:] else instance
            try:
                if path := given["start"]:
                    given |= _from_today(lines[path], named, given)
                yield Problem.of(named, **given)
            except Unsupported as reason:
                yield reason
        for path, line in lines.items():
            notices |= {f"{path.name}: {remark}": None for remark in line.remarks}


def _from_today(line: GivenLine, instance: Instance, given: Mapping[str, Any]) -> dict[str, Any]:
    """The start, and the layout that it calls for if the grid names none."""
    filling = {name: given[name] for name in _FILLING}
    filling["layout"] = given["layout"] or line.layout
    as_it_stands = Problem.of(instance, stations=line.count, **filling)
    return {"start": line.today(as_it_stands), "layout": as_it_stands.layout}


def _named_by_limits(instance: Instance, limits: Mapping[str, float] | None) -> Instance:
    """Other limits make another instance, which results must tell apart."""
    given = ", ".join(f"{name}={numeral(most)}" for name, most in (limits or {}).items())
    return replace(instance, name=f"{instance.name} ({given})") if given else instance


def _distinct(read: Callable[[Entry], T]) -> Callable[[Entry], list[T]]:
    return lambda entry: list(dict.fromkeys(map(read, entry.each())))


def _objectives(entry: Entry) -> list[tuple[str | UserFunction, ...]]:
    if entry.is_bare and "," in (text := entry.text()):
        raise entry.wrong(f"[{text}] for one objective after another, or [[{text}]] for a front")
    return _distinct(_objective)(entry)


def _objective(item: Entry) -> tuple[str | UserFunction, ...]:
    with item.place():
        names = parse_objectives(",".join(name.text() for name in item.each()))
        return tuple(UserFunction.of(n, _folder(item)) if is_function(n) else n for n in names)


def _constraints(entry: Entry) -> list[tuple[UserFunction, ...]]:
    """All of a list hold at once. A list of lists sweeps, and `null` in it adds none."""
    sweeps = any(item.is_list or item.is_null for item in entry.each())
    return [
        tuple(
            name.word(lambda text: UserFunction.of(text, _folder(entry)))
            for name in (() if item.is_null else item.each())
        )
        for item in (entry.each() if sweeps else [entry])
    ]


def _folder(entry: Entry) -> Path:
    return Path(entry.file).absolute().parent


def _or_null(read: Callable[[Entry], T]) -> Callable[[Entry], list[T | None]]:
    """`null` in a list is the question without the key."""
    return _distinct(lambda item: None if item.is_null else read(item))


def _start(item: Entry) -> Path:
    return _folder(item) / Path(item.text()).expanduser()


def _yes_or_no(item: Entry, wanted: str = "true or false") -> bool:
    if not isinstance(value := parse_value(item.raw(wanted)), bool):
        raise item.wrong(wanted)
    return value


def _number(item: Entry) -> float | None:
    with item.place():
        return parse_number(item.key, item.number())


def _simulation(item: Entry) -> SimulationSettings | None:
    """A list of `buffers` has one for each gap, so only a list of mappings sweeps."""
    if not item.is_mapping:
        wanted = "true, or a mapping such as {hours: 500, buffers: 2}"
        return SimulationSettings() if _yes_or_no(item, wanted) else None
    given = item.given([one.name for one in fields(SimulationSettings)])
    values = {
        name: [gap.raw() for gap in one.each()] if name == "buffers" and one.is_list else one.raw()
        for name, one in given.items()
    }
    with item.place():
        return SimulationSettings.of(values)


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
    "from": _or_null(_start),
    "max_moves": _or_null(lambda item: item.whole(0, MAX_TASKS)),
    "change_robots": _distinct(_yes_or_no),
    **dict.fromkeys(("max_investment", "oee", "cv", "confidence"), _or_null(_number)),
    "simulate": _or_null(_simulation),
    "constraints": _constraints,
}
