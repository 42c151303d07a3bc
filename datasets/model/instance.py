"""The instance: tasks, precedence, robot types and times."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import graph
from .errors import InputError, located, unknown
from .rules.amounts import Amounts, check_amounts
from .rules.deviations import check_confidence, check_deviations, deviation_table
from .rules.product_models import ProductModels
from .rules.restrictions import Restrictions
from .rules.rule_table import ROBOT_RULES, RULES, TASK_RULES, Kind
from .rules.setups import Setups
from .rules.station_names import check_station_names
from .rules.stops import STOPS, check_stops

MAX_TASKS = 50_000
MAX_ROBOTS = 1_000
MAX_TIMES = 5_000_000
MAX_ARCS = 1_000_000
MAX_STATIONS = 50_000
MAX_MACHINES = 1_000  # at one parallel station

# Seconds in one unit of time, for energy and for cost. The thesis reads the same benchmark
# times as seconds for the one and as minutes for the other.
TIME_UNITS = {
    "ms": (0.001, 0.001),
    "s": (1.0, 1.0),
    "min": (60.0, 60.0),
    "h": (3600.0, 3600.0),
    "thesis": (1.0, 60.0),
}
SIDES = ("left", "right", "either")
# The fields that hold several rules.
RULE_PARTS: dict[str, Any] = {
    "restrictions": Restrictions,
    "setups": Setups,
    "models": ProductModels,
}


@dataclass(frozen=True)
class LineDesign:
    """What the objective `availability` needs on the `parallel` layout.

    Args:
        demand: Parts an hour.
        availability: The chance that one machine of each type is up.
        max_machines: The most at one station.
    """

    demand: float
    availability: tuple[float, ...]
    max_machines: int


@dataclass(frozen=True, eq=False)
class Instance:
    """A validated, immutable instance. Derive another with `dataclasses.replace`.

    Args:
        name: What results call it. It is no part of the content.
        tasks: The tasks' ids.
        robots: The names of the robot types.
        times: `times[task, robot]`, infinite where the robot cannot do the task.
        arcs: (predecessor, successor) pairs of indices into `tasks`.
        stations: The default number of stations.
        power: Of each robot type, in kW.
        price: Of each robot type.
        counts: How many of each type are owned, for limited robots.
        descriptions: Of each task.
        time_unit: `ms`, `s`, `min`, `h` or `thesis`.
        max_cycle_time: The default limit for the objectives that need one.
        design: The data of a line-design case.
        notes: Where the data came from and how it was read. They are no part of the content.
        restrictions: Which tasks and robots may meet at which station.
        setups: The time between tasks.
        models: The products of a mixed-model line.
        tools: Each task's tool, or "".
        sides: Each task's side on a two-sided line: `left`, `right` or `either`.
        amounts: `amounts[name][task, robot]`: whatever adds up over tasks, such as ergonomic risk
            or carbon. One number for each task holds for all robots.
        wage: What each robot type costs an hour, as a person does.
        station_names: Of the first stations, or of all, in order.
        locked: For each task, whether it must stay at its station in today's line.
        deviations: `deviations[task, robot]`, the standard deviation of that time; NaN where
            none is given. One number for each task holds for all robots.
        confidence: The default chance with which each station must keep the pace.
        mtbf: Each robot type's mean working time between failures; None for one that never fails.
        mttr: Its mean time to repair.
        service_every: Its working time between planned stops; None for one that has none.
        service_time: The length of such a stop.

    Raises:
        InputError: The data does not fit together, or is beyond the limits of size.
    """

    name: str
    tasks: tuple[str, ...]
    robots: tuple[str, ...]
    times: NDArray[np.float64]
    arcs: tuple[tuple[int, int], ...] = ()
    stations: int | None = None
    power: tuple[float, ...] | None = None
    price: tuple[float, ...] | None = None
    counts: tuple[int, ...] | None = None
    descriptions: tuple[str, ...] | None = None
    time_unit: str = "s"
    max_cycle_time: float | None = None
    design: LineDesign | None = None
    notes: tuple[str, ...] = ()
    restrictions: Restrictions | None = None
    setups: Setups | None = None
    models: ProductModels | None = None
    tools: tuple[str, ...] | None = None
    sides: tuple[str, ...] | None = None
    amounts: Mapping[str, NDArray[np.float64]] | None = None
    wage: tuple[float, ...] | None = None
    station_names: tuple[str, ...] | None = None
    locked: tuple[bool, ...] | None = None
    deviations: NDArray[np.float64] | None = None
    confidence: float | None = None
    mtbf: tuple[float | None, ...] | None = None
    mttr: tuple[float | None, ...] | None = None
    service_every: tuple[float | None, ...] | None = None
    service_time: tuple[float | None, ...] | None = None

    def __post_init__(self) -> None:
        with located(self.name):
            self._normalise()
            self._check_sizes()
            self._check_times()
            self._set_deviations()
            self._check_arcs()
            self._check_robot_data()
            self._check_rules()

    def _normalise(self) -> None:
        """Give equal content one form, so that it has one hash."""
        times = np.array(self.times, dtype=np.float64, order="C") + 0.0  # -0.0 becomes 0.0
        times.flags.writeable = False
        forms: dict[str, Any] = {
            "times": times,
            "arcs": tuple(sorted({(int(before), int(after)) for before, after in self.arcs})),
        }
        kinds: dict[str, type] = dict.fromkeys(("tasks", "robots", "descriptions", "notes"), str)
        required = (rule for rule in ROBOT_RULES if not rule.optional)
        kinds |= {rule.field: int if rule.kind is Kind.WHOLE else float for rule in required}
        for name, kind in kinds.items():
            if (values := getattr(self, name)) is not None:
                forms[name] = tuple(map(kind, values))
        if not any(forms.get("descriptions", ())):
            forms["descriptions"] = None
        if self.stations is not None:
            forms["stations"] = int(self.stations)
        for name in ("max_cycle_time", "confidence"):
            if (number := getattr(self, name)) is not None:
                forms[name] = float(number)
        if design := self.design:
            availability = tuple(map(float, design.availability))
            forms["design"] = LineDesign(
                float(design.demand), availability, int(design.max_machines)
            )
        for name, value in (forms | self._rule_forms()).items():
            object.__setattr__(self, name, value)

    def _rule_forms(self) -> dict[str, Any]:
        """A rule that asks for nothing is None."""
        forms: dict[str, Any] = {}
        for name, blank in (("tools", ""), ("sides", "either")):
            values = tuple(str(value or blank) for value in getattr(self, name) or ())
            forms[name] = values if set(values) - {blank} else None
        for name in RULE_PARTS:
            if (rule := getattr(self, name)) is not None and not rule.to_dict():
                forms[name] = None
        forms["amounts"] = Amounts(self.amounts, len(self.robots)) if self.amounts else None
        forms["station_names"] = tuple(map(str, _items(self.station_names))) or None
        locked = tuple(map(bool, _items(self.locked)))
        forms["locked"] = locked if any(locked) else None
        wages = tuple(float(wage or 0) for wage in _items(self.wage))
        forms["wage"] = wages if any(wages) else None
        for name in (name for pair in STOPS for name in pair):
            times = tuple(t if t is None else float(t) for t in _items(getattr(self, name)))
            forms[name] = times if set(times) - {None} else None
        return forms

    def _set_deviations(self) -> None:
        if self.deviations is not None:
            object.__setattr__(self, "deviations", deviation_table(self.deviations, self.times))
        if self.deviations is not None:
            check_deviations(self.deviations, self.tasks)
        if self.confidence is not None:
            check_confidence(self.confidence)

    def _check_sizes(self) -> None:
        for kind, names in (("task", self.tasks), ("robot", self.robots)):
            if not names:
                raise InputError(f"there is no {kind}")
            name, uses = Counter(names).most_common(1)[0]
            if uses > 1:
                raise InputError(f"{kind} {name!r} is listed {uses} times; each needs its own name")
        check_size(len(self.tasks), len(self.robots), len(self.arcs))
        if self.stations is not None:
            check_stations(self.stations)
        lists = {rule.title: rule.of(self) for rule in TASK_RULES if not rule.has_columns}
        for kind, values in {"descriptions": self.descriptions, **lists}.items():
            if values and len(values) != len(self.tasks):
                raise InputError(f"{len(values)} {kind} for {len(self.tasks)} tasks")

    def _check_times(self) -> None:
        shape = (len(self.tasks), len(self.robots))
        if self.times.shape != shape:
            raise InputError(f"times have shape {self.times.shape}; tasks x robots is {shape}")
        for task, robot in np.argwhere(~(self.times >= 0))[:1]:
            raise InputError(
                f"task {self.tasks[task]!r} takes {self.times[task, robot]:g} on robot "
                f"{self.robots[robot]!r}; a time must be a number, zero or more"
            )
        orphans = np.flatnonzero(np.isinf(self.times).all(axis=1))
        if orphans.size:
            names = ", ".join(repr(self.tasks[task]) for task in orphans[:10])
            raise InputError(f"no robot can do task {names}; give it a time on at least one robot")
        if self.time_unit not in TIME_UNITS:
            raise unknown("time unit", self.time_unit, TIME_UNITS)
        if self.max_cycle_time is not None and not 0 < self.max_cycle_time < math.inf:
            raise InputError(f"the cycle time is {self.max_cycle_time:g}; it must be above zero")

    def _check_arcs(self) -> None:
        size = len(self.tasks)
        for arc in self.arcs:
            if not (0 <= arc[0] < size and 0 <= arc[1] < size):
                raise InputError(f"arc {arc} must join task indices from 0 to {size - 1}")
        if len(self.order) < size:
            path = " -> ".join(self.tasks[task] for task in graph.find_cycle(size, self.arcs))
            raise InputError(f"the precedence graph has a cycle: {path}; remove one of these arcs")

    def _check_robot_data(self) -> None:
        design = self.design
        columns = {rule.key: (getattr(self, rule.field), math.inf) for rule in ROBOT_RULES}
        columns["availability"] = (design.availability if design else None, 1)
        for kind, (values, most) in columns.items():
            if values is None:
                continue
            if len(values) != len(self.robots):
                raise InputError(f"{len(values)} values of {kind} for {len(self.robots)} robots")
            for robot, value in zip(self.robots, values, strict=True):
                if value is not None and (not 0 <= value <= most or value == math.inf):
                    allowed = "from 0 to 1" if most == 1 else "zero or more"
                    raise InputError(f"robot {robot!r} has {kind} {value:g}; it must be {allowed}")
        for keys in STOPS:
            check_stops(self.robots, keys, *(getattr(self, key) for key in keys))
        if design and not 0 < design.demand < math.inf:
            raise InputError(f"the demand is {design.demand:g}; it must be above zero")
        if design:
            check_machines(design.max_machines)

    def _check_rules(self) -> None:
        check_amounts(amounts := self.amounts or {}, self.tasks, len(self.robots))
        if self.restrictions:
            self.restrictions.check(self.tasks, len(self.robots), bool(self.tools), amounts)
            check_stations(self.restrictions.highest_station or 1)
        check_station_names(self.station_names or ())
        if self.setups:
            self.setups.check(self.tasks, len(self.robots), self.tools)
        if self.models:
            self.models.check(self.tasks, self.times)
        for side in sorted(set(self.sides or ()) - set(SIDES)):
            raise unknown("side", side, SIDES)

    @cached_property
    def features(self) -> frozenset[str]:
        """The names of the rules that it adds to the textbook line."""
        return frozenset(r.feature for r in RULES if r.feature and r.of(self) is not None)

    @cached_property
    def order(self) -> tuple[int, ...]:
        """Task indices in a workable order."""
        return tuple(graph.topological_order(len(self.tasks), self.arcs))

    @cached_property
    def f_ratio(self) -> float:
        """The share of task pairs that precedence leaves unordered."""
        return graph.f_ratio(len(self.tasks), self.arcs)

    @property
    def west_ratio(self) -> float | None:
        """Tasks per station."""
        return len(self.tasks) / self.stations if self.stations else None

    @cached_property
    def hash(self) -> str:
        """A digest of the content. Run ids rest on it, so it must not change between releases."""
        skipped = ("name", "notes", "times")
        content = {key: value for key, value in self._fields().items() if key not in skipped}
        digest = hashlib.sha256(json.dumps(content, sort_keys=True, default=_digest).encode())
        digest.update(self.times.astype("<f8").tobytes())
        return digest.hexdigest()[:32]

    def _fields(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values["design"] = asdict(self.design) if self.design else None
        values["amounts"] = dict(self.amounts) if self.amounts else None
        values |= {name: values[name].to_dict() for name in RULE_PARTS if values[name]}
        return {key: value for key, value in values.items() if value is not None}

    def to_dict(self) -> dict[str, Any]:
        """Everything, in values that JSON can hold; "cannot do" and "not given" are None."""
        return _listed(self._fields())

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """The inverse of `to_dict`."""
        design = LineDesign(**data["design"]) if data.get("design") else None
        parts = {name: _with_times(data[name]) for name in RULE_PARTS if name in data}
        rules = {name: RULE_PARTS[name](**part) for name, part in parts.items()}
        return cls(**{**_with_times(data), **rules, "design": design})


def _items(values: Iterable[Any] | None) -> Iterable[Any]:
    return () if values is None else values


def _digest(table: NDArray[Any]) -> str:
    return f"{table.shape} {hashlib.sha256(table.astype('<f8').tobytes()).hexdigest()}"


def _listed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _listed(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        cannot = ~np.isfinite(value)
        return (np.where(cannot, np.array(None), value) if cannot.any() else value).tolist()
    return value


def _with_times(data: Mapping[str, Any]) -> dict[str, Any]:
    if "times" not in data:
        return dict(data)
    times = np.array(data["times"], dtype=np.float64)  # None becomes NaN
    return {**data, "times": np.where(np.isnan(times), math.inf, times)}


def check_size(tasks: int, robots: int, arcs: int = 0, models: int = 1) -> None:
    """Refuse an instance beyond the stated limits. Readers call this before they allocate."""
    for kind, found, most in (
        ("tasks", tasks, MAX_TASKS),
        ("robot types", robots, MAX_ROBOTS),
        ("task times", tasks * robots * models, MAX_TIMES),
        ("arcs", arcs, MAX_ARCS),
    ):
        if found > most:
            raise InputError(f"{found:,} {kind} are more than the limit of {most:,}")


def check_machines(machines: int) -> None:
    """Refuse a number of machines that no station holds."""
    if not isinstance(machines, Integral) or not 1 <= machines <= MAX_MACHINES:
        raise InputError(f"max_machines is {machines}; it must be from 1 to {MAX_MACHINES:,}")


def check_stations(stations: int) -> None:
    """Refuse a number of stations that no line has."""
    if not isinstance(stations, Integral) or not 1 <= stations <= MAX_STATIONS:
        raise InputError(
            f"stations is {stations!r}; it must be a whole number from 1 to {MAX_STATIONS:,}"
        )
