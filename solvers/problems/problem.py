"""The problem: an instance, and the question asked about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...datasets.model.demand import takt
from ...datasets.model.errors import InputError, unknown
from ...datasets.model.instance import (
    MAX_STATIONS,
    TIME_UNITS,
    Instance,
    check_machines,
    check_stations,
)
from ...datasets.model.layouts import LAYOUTS, Layout
from ...datasets.model.objectives import Measure, is_function, measure_named
from ...datasets.model.rules.deviations import check_confidence, filled_deviations
from ...datasets.model.rules.product_models import MIXES
from ...datasets.model.rules.restrictions import Restrictions
from .functions import Function, UserFunction
from .parameters import check_parameters, parameter
from .question_words import (
    listed_measures,
    parse_amount,
    parse_layout,
    parse_mix,
    parse_number,
    parse_objectives,
    parse_robots,
)
from .simulation_settings import SimulationSettings
from .station import Line, Station
from .today import Today

# These objectives dictate each station's robot, which leaves no choice for counts to limit.
DICTATED_ROBOTS = ("efficiency", "efficiency_energy", "takt_smoothness")


class Unsupported(InputError):
    """A combination that cannot exist. A grid counts and explains these, and runs the rest."""


class NoStations(InputError):
    """The question needs a number of stations, and neither the user nor the instance gives one."""


@dataclass(frozen=True)
class Settings:
    """The constants in the measures."""

    standby: float = parameter(0.1, "share of its power that an idle robot draws", low=0, high=1)
    interest: float = parameter(0.1, "yearly interest on a robot's price", low=0, high=10)
    years: float = parameter(5.0, "years over which a robot is paid off", low=0.01, high=200)
    hours_per_year: float = parameter(6000.0, "working hours in a year", low=1, high=8784)
    b1: float = parameter(0.5, "weight of the cycle time in takt_smoothness", low=0)
    b2: float = parameter(0.5, "weight of the smoothness index in takt_smoothness", low=0)

    def __post_init__(self) -> None:
        check_parameters(self)

    @property
    def hourly_share(self) -> float:
        """The share of a robot's price that one hour of its work costs."""
        if self.interest < 1e-12:
            return 1 / self.years / self.hours_per_year
        recovery = self.interest / (1 - (1 + self.interest) ** -self.years)
        return recovery / self.hours_per_year


@dataclass(frozen=True)
class Problem:
    """What a run solves. Build one from a user's words with `Problem.of`.

    Args:
        instance: The tasks, robots and rules.
        layout: How the stations are arranged.
        objectives: One, or several for a Pareto front.
        stations: Their number; the most that may be built where `stations_may_be_fewer`.
        robots: `unlimited`, or `limited` to each type's count.
        max_cycle_time: No station may take longer.
        settings: The constants in the measures.
        mix: With product models, whether `every` one or their `mean` must fit the cycle.
        max_machines: The most at one parallel station, in place of the instance's own.
        start: Today's line. Moves are counted from it, and decide between lines of equal value.
        max_moves: The most tasks that may be at another station than in `start`.
        change_robots: Whether a station may have another robot than in `start`.
        max_investment: The most that the line's robots may cost.
        oee: The share of the time that the line produces, which shortens a demand's takt.
        cv: The deviation of a task that has none, as a share of its time.
        confidence: The chance with which each station must keep the pace. With None, the mean
            times count.
        simulation: How each line that is found is then simulated, if it is.
        constraints: The names of a user's functions that every line must obey.
        code: Those functions, and the ones among the `objectives`.

    Raises:
        InputError: A number is out of range, or the combination cannot exist.
    """

    instance: Instance
    layout: str
    objectives: tuple[str, ...]
    stations: int
    robots: str = "unlimited"
    max_cycle_time: float | None = None
    settings: Settings = field(default_factory=Settings)
    mix: str | None = None
    max_machines: int | None = None
    start: Today | None = None
    max_moves: int | None = None
    change_robots: bool = False
    max_investment: float | None = None
    oee: float | None = None
    cv: float | None = None
    confidence: float | None = None
    simulation: SimulationSettings | None = None
    constraints: tuple[str, ...] = ()
    code: tuple[UserFunction, ...] = ()

    @classmethod
    def of(
        cls,
        instance: Instance,
        layout: str | None = None,
        objective: Function | Sequence[Function] | None = None,
        stations: int | None = None,
        robots: str | None = None,
        max_cycle_time: float | None = None,
        settings: Settings | None = None,
        mix: str | None = None,
        max_machines: int | None = None,
        demand: str | float | None = None,
        limits: Mapping[str, float] | None = None,
        *,
        start: Today | Line | Sequence[Station] | None = None,
        max_moves: int | None = None,
        change_robots: bool = False,
        max_investment: float | None = None,
        oee: float | None = None,
        cv: float | None = None,
        confidence: float | None = None,
        simulate: Mapping[str, Any] | SimulationSettings | None = None,
        constraints: Function | Sequence[Function] | None = None,
    ) -> "Problem":
        """Read names in any usual spelling, take defaults from the instance, and check it all.

        `demand`, such as `450/7.5h`, sets `max_cycle_time`. With it, no objective and no number
        of stations, the question is the fewest stations; with a `start`, the fewest moves.
        `limits`, such as `{"risk": 12}`, join or replace the instance's own. `simulate` gives the
        `simulation`. An objective may be a user's `module:function` or the function itself, as
        `constraints` are. The other arguments are those of the class.

        Raises:
            InputError: A word is unknown, or the instance lacks what the question needs.
        """
        if limits:
            instance = _with_limits(instance, limits)
        today = None if start is None else Today.of(start)
        oee = parse_number("oee", oee)
        if demand is not None:
            if max_cycle_time is not None:
                raise InputError("the demand sets max_cycle_time; give one or the other")
            max_cycle_time = takt(demand, instance.time_unit) * (oee or 1)
        designed = instance.design or max_machines is not None
        layout = parse_layout(layout or ("parallel" if designed else "straight"))
        rules = [UserFunction.of(one) for one in _listed(constraints or ())]
        own: list[UserFunction] = []
        if objective is not None:
            objective, own = _objective_names(objective)
        if objective is None and today and max_cycle_time is not None:
            objective = "moves"
        elif objective is None:
            open_ended = demand is not None and stations is None and instance.stations is None
            objective = _default_objectives(instance, layout, open_ended)
        shape, objectives = LAYOUTS[layout], parse_objectives(objective, instance.amounts or ())
        if simulate is None and "throughput" in objectives:
            simulate = {}
        if max_cycle_time is None and _takes_the_pace(instance, shape, objectives):
            max_cycle_time = instance.max_cycle_time
        if stations is None:
            stations = _default_stations(instance, shape, objectives, max_cycle_time, today)
        return cls(
            instance,
            layout,
            objectives,
            stations,
            robots=parse_robots(robots or "unlimited"),
            max_cycle_time=None if max_cycle_time is None else float(max_cycle_time),
            settings=settings or Settings(),
            mix=None if mix is None else parse_mix(mix),
            max_machines=max_machines,
            start=today,
            max_moves=max_moves,
            change_robots=bool(change_robots),
            max_investment=parse_number("max_investment", max_investment),
            oee=oee,
            cv=parse_number("cv", cv),
            confidence=instance.confidence
            if confidence is None and not shape.sides
            else parse_number("confidence", confidence),
            simulation=None if simulate is None else SimulationSettings.of(simulate),
            constraints=tuple(rule.name for rule in rules),
            code=(*own, *rules),
        )

    def __post_init__(self) -> None:
        check_stations(self.stations)
        if self.max_cycle_time is not None and not 0 < self.max_cycle_time < math.inf:
            raise InputError(f"max_cycle_time is {self.max_cycle_time:g}; it must be above zero")
        if self.max_machines is not None:
            check_machines(self.max_machines)
        if self.confidence is not None:
            check_confidence(self.confidence)
        if (moves := self.max_moves) is not None:
            if isinstance(moves, bool) or not isinstance(moves, Integral) or moves < 0:
                raise InputError(f"max_moves is {moves!r}; it must be a whole number, 0 or more")
            object.__setattr__(self, "max_moves", int(moves))
        if self.start:
            _ = self.home, self.kept_robots  # they refuse unknown names
        self._settle_code()
        # What does not apply is None, so that one problem has one key.
        design = self.instance.design
        if not self.shape.parallel_machines or (
            design and design.max_machines == self.max_machines
        ):
            object.__setattr__(self, "max_machines", None)
        object.__setattr__(self, "mix", (self.mix or MIXES[0]) if self.instance.models else None)
        object.__setattr__(self, "oee", None if self.oee == 1 else self.oee)
        if reason := self._why_impossible() or self._why_not_from_today() or self._why_not_sure():
            raise Unsupported(reason)

    def _settle_code(self) -> None:
        """Keep one function for each name in use, in the order of the names."""
        object.__setattr__(self, "constraints", tuple(sorted({*self.constraints})))
        code = []
        for name in sorted({*self.functions, *self.constraints}):
            named = {function for function in self.code if function.name == name}
            if len(named) > 1:
                raise InputError(f"two functions are called {name}; give each its own name")
            code.append(named.pop() if named else UserFunction.of(name))
        object.__setattr__(self, "code", tuple(code))

    def _why_impossible(self) -> str | None:
        instance, shape = self.instance, self.shape
        if reason := _not_on_layout(self.objectives, shape):
            return reason
        pace = {
            "--max-machines": self.max_machines,
            "--demand or --max-cycle-time": self.max_cycle_time,
        }
        lacking = [flag for flag, given in pace.items() if given is None]
        if shape.parallel_machines and not instance.design and lacking:
            return f"a parallel line of {instance.name} needs {', and '.join(lacking)}"
        if reason := next(filter(None, (_lacks(instance, one) for one in self.measures)), None):
            return reason
        if _needs_a_limit(self.objectives) and not (self.max_cycle_time or shape.parallel_machines):
            return f"the objective {self.objective} needs a max_cycle_time"
        if self.limited and instance.counts is None:
            return f"limited robots need each robot's count, which {instance.name} does not give"
        if self.limited and self.objective in DICTATED_ROBOTS:
            return f"{self.objective} dictates each station's robot, so robots cannot be limited"
        if self.max_investment is not None and instance.price is None:
            return f"max_investment needs each robot's price, which {instance.name} does not give"
        stations = None if self.stations_may_be_fewer else self.stations
        return self.simulation.why_impossible(shape, stations) if self.simulation else None

    def _why_not_from_today(self) -> str | None:
        if self.start is None:
            given = {
                "the objective moves": "moves" in self.objectives,
                "max_moves": self.max_moves is not None,
                "change_robots": self.change_robots,
            }
            advice = "needs today's line; give --from (in a grid, from; in Python, start)"
            return next((f"{name} {advice}" for name in given if given[name]), None)
        if len(self.start.workers) != self.start.stations * self.shape.workers:
            sides = "needs both sides of each station" if self.shape.sides else "has no sides"
            return f"today's line does not fit a {self.shape.title}, which {sides}"
        if self.objective in DICTATED_ROBOTS and max(self.kept_robots) >= 0:
            return f"{self.objective} dictates each station's robot, so it needs --change-robots"
        return None

    def _why_not_sure(self) -> str | None:
        if self.confidence is None:
            return None
        if self.shape.workers > 1:
            return (
                f"a confidence cannot be worked out on a {self.shape.title}, whose workers wait "
                "for each other; solve without it, and see what the line makes with `simulate`"
            )
        if self.instance.deviations is None and self.cv is None:
            return (
                f"a confidence needs the tasks' deviations, which {self.instance.name} does not "
                "give; give them, or a share of each time such as --cv 0.1 (in a grid, cv)"
            )
        return None

    @property
    def shape(self) -> Layout:
        """What the layout allows."""
        return LAYOUTS[self.layout]

    @property
    def measures(self) -> tuple[Measure, ...]:
        """What the `objectives` name."""
        return tuple(map(measure_named, self.objectives))

    @property
    def variant(self) -> None:
        """Always None: no layout has a checker of its own."""
        return None

    @property
    def workstations(self) -> int:
        """The places for a robot: one at each station, or one on each of its sides."""
        return self.stations * self.shape.workers

    @property
    def tie_break(self) -> str | None:
        """The measure that decides between lines of equal value, if any does."""
        return dict(self.shape.tie_breaks).get(self.objective)

    @property
    def features(self) -> frozenset[str]:
        """The rules beyond the textbook line that it uses. An algorithm must declare each."""
        asked = {
            "start": self.start,
            "max_investment": self.max_investment is not None,
            "wages": self.instance.wage and "cost" in self.objectives,
            "confidence": self.z,
            "functions": self.code,
        }
        return self.instance.features | {name for name, used in asked.items() if used}

    @property
    def functions(self) -> tuple[str, ...]:
        """The objectives that a user's functions compute."""
        return tuple(filter(is_function, self.objectives))

    def without_functions(self) -> "Problem":
        """With no constraints, and only the built-in objectives; the usual one if there is none."""
        kept = tuple(name for name in self.objectives if not is_function(name))
        usual = "machines" if self.shape.parallel_machines else "cycle_time"
        if kept == ("smoothness",):  # which is no objective on its own
            kept = (usual, *kept)
        return replace(self, objectives=kept or (usual,), constraints=())

    @cached_property
    def home(self) -> tuple[int, ...]:
        """Each task's station in `start`, from 0; -1 for a new task, and for all without one."""
        return self.start.home(self.instance) if self.start else (-1,) * len(self.instance.tasks)

    @cached_property
    def locked(self) -> tuple[bool, ...]:
        """For each task, whether it must stay at its `home`."""
        asked = self.instance.locked or (False,) * len(self.home)
        return tuple(held and home >= 0 for held, home in zip(asked, self.home, strict=True))

    @cached_property
    def kept_robots(self) -> tuple[int, ...]:
        """For each worker of `start`, the robot that it must keep; -1 if it may have any."""
        robots = self.start.robots(self.instance) if self.start else ()
        free = self.change_robots or len(self.instance.robots) == 1
        return (-1,) * len(robots) if free else robots

    @cached_property
    def z(self) -> float:
        """The standard deviations that `confidence` adds to a station's mean time; 0 if none."""
        return NormalDist().inv_cdf(self.confidence) if self.confidence else 0.0

    @cached_property
    def variances(self) -> NDArray[np.float64]:
        """Of each time, by `[task, robot, model]`; 0 where the model skips the task.

        A line with no product models has one.
        """
        instance, models = self.instance, self.instance.models
        times = models.times if models else instance.times[None]
        squares = filled_deviations(instance.deviations, times, self.cv) ** 2
        needed = squares * models.needs[:, :, None] if models else squares
        return np.ascontiguousarray(needed.transpose(1, 2, 0))

    @property
    def stations_may_be_fewer(self) -> bool:
        """Whether `stations` is the most that may be built, and not the exact number."""
        return self.shape.parallel_machines or bool({"stations", "investment"} & {*self.objectives})

    @property
    def builds_empty(self) -> bool:
        """Whether a worker with no task has a robot all the same, which counts and stands by."""
        return not (self.shape.parallel_machines or "investment" in self.objectives)

    @property
    def names_stations(self) -> bool:
        """Whether a rule names station numbers, so that an empty station can be of use."""
        return bool(self.features & {"fixed_stations", "station_robots"})

    @property
    def is_textbook(self) -> bool:
        """Whether it is a straight or U line with no rules, and no amount as an objective."""
        summed = any(measure.amount for measure in self.measures)
        return self.layout in ("straight", "u") and not self.features and not summed

    @property
    def most_machines(self) -> int:
        """The machines that one station can hold."""
        design = self.instance.design if self.shape.parallel_machines else None
        return self.max_machines or (design.max_machines if design else 1)

    @property
    def parts_per_time(self) -> float:
        """The demand that a parallel line's working machines must meet, per unit of time."""
        if design := self.instance.design:
            return design.demand * TIME_UNITS[self.instance.time_unit][0] / 3600 / (self.oee or 1)
        return 1 / (self.max_cycle_time or math.inf)

    @property
    def takt(self) -> float:
        """The longest cycle time that the limit and a line design's demand allow."""
        designed = self.shape.parallel_machines and self.instance.design
        return min(
            self.max_cycle_time or math.inf, 1 / self.parts_per_time if designed else math.inf
        )

    @property
    def objective(self) -> str:
        """The objective as the catalog names it: `energy`, or `cycle_time,energy` for a front."""
        return ",".join(self.objectives)

    @property
    def is_front(self) -> bool:
        """Whether it asks for a Pareto front."""
        return len(self.objectives) > 1

    @property
    def limited(self) -> bool:
        """Whether each robot type serves no more stations than its count."""
        return self.robots == "limited"

    @property
    def energy_rates(self) -> list[float] | None:
        """The kJ that each robot uses in one unit of working time."""
        seconds, _ = TIME_UNITS[self.instance.time_unit]
        power = self.instance.power
        return None if power is None else [kilowatts * seconds for kilowatts in power]

    @property
    def cost_rates(self) -> list[float] | None:
        """What each robot costs in one unit of working time, without its wage."""
        _, seconds = TIME_UNITS[self.instance.time_unit]
        share, prices = self.settings.hourly_share * seconds / 3600, self.instance.price
        if prices is None:
            return [0.0] * len(self.instance.robots) if self.instance.wage else None
        return [price * share for price in prices]

    @property
    def wage_rates(self) -> list[float]:
        """What each robot is paid for one unit of the cycle time, whether it works or waits."""
        _, seconds = TIME_UNITS[self.instance.time_unit]
        wages = self.instance.wage or (0.0,) * len(self.instance.robots)
        return [wage * seconds / 3600 for wage in wages]

    def options(self) -> dict[str, Any]:
        """Those of the fields from `start` on that are set, in values that JSON can hold."""
        values = {
            "start": self.start and self.start.to_dict(),
            "max_moves": self.max_moves,
            "change_robots": self.change_robots or None,
            "max_investment": self.max_investment,
            "oee": self.oee,
            "cv": self.cv,
            "confidence": self.confidence,
            "simulate": self.simulation and self.simulation.key(),
            "constraints": list(self.constraints) or None,
            "functions": {function.name: function.version for function in self.code} or None,
        }
        return {name: value for name, value in values.items() if value is not None}

    def key(self) -> dict[str, Any]:
        """All that defines the problem, in values that JSON can hold."""
        optional = {"mix": self.mix, "max_machines": self.max_machines, **self.options()}
        return {name: value for name, value in optional.items() if value is not None} | {
            "instance": self.instance.hash,
            "layout": self.layout,
            "objective": self.objective,
            "stations": self.stations,
            "robots": self.robots,
            "max_cycle_time": self.max_cycle_time,
            "settings": asdict(self.settings),
        }


def _listed(given: Function | Sequence[Function]) -> Sequence[Function]:
    return given if isinstance(given, Sequence) and not isinstance(given, str) else [given]


def _objective_names(given: Function | Sequence[Function]) -> tuple[list[str], list[UserFunction]]:
    """The words, with a name in the place of each function; and those functions."""
    items = given.split(",") if isinstance(given, str) else _listed(given)
    loaded = [UserFunction.of(one) if callable(one) else str(one) for one in items]
    own = [one for one in loaded if isinstance(one, UserFunction)]
    return [one if isinstance(one, str) else one.name for one in loaded], own


def _default_objectives(instance: Instance, layout: str, counts_stations: bool) -> Sequence[str]:
    shape = LAYOUTS[layout]
    if shape.parallel_machines and not instance.design:
        return ("machines",)
    return (
        ("stations",)
        if counts_stations and not shape.parallel_machines
        else shape.default_objectives
    )


def _with_limits(instance: Instance, limits: Mapping[str, float]) -> Instance:
    rules = instance.restrictions or Restrictions()
    merged = dict(rules.limits)
    for name, most in limits.items():
        if isinstance(most, bool) or not isinstance(most, Real):
            raise InputError(f"the limit on {name!r} is {most!r}; it must be a number")
        merged[parse_amount(name, instance.amounts or ())] = float(most)
    return replace(instance, restrictions=replace(rules, limits=tuple(merged.items())))


def _needs_a_limit(objectives: Sequence[str]) -> bool:
    """On the cycle time, or one station would do, or no move."""
    paced = {"stations", "investment", "moves"}
    return "cycle_time" not in objectives and bool(paced & {*objectives})


def _takes_the_pace(instance: Instance, shape: Layout, objectives: Sequence[str]) -> bool:
    """Whether the instance's own `max_cycle_time` holds, if the user gives none."""
    if shape.parallel_machines:
        return not instance.design
    summed = any(measure_named(name).amount or is_function(name) for name in objectives)
    return _needs_a_limit(objectives) or (summed and "cycle_time" not in objectives)


def _default_stations(
    instance: Instance,
    shape: Layout,
    objectives: Sequence[str],
    limit: float | None,
    today: Today | None,
) -> int:
    now = today.stations if today else 0
    designs = shape.parallel_machines or bool({"stations", "investment"} & {*objectives})
    if now and ("moves" in objectives or not designs):
        return now
    if instance.stations and "stations" not in objectives:
        return max(instance.stations, now)
    if designs:
        # No best line has more than a station for each task, after all that the rules name.
        named = instance.restrictions.highest_station if instance.restrictions else 0
        return min(len(instance.tasks) + named, MAX_STATIONS)
    if instance.station_names:
        return len(instance.station_names)
    if reason := _not_on_layout(objectives, shape):  # stations would not help
        raise Unsupported(reason)
    fewest = ", or ask for the fewest within its cycle time: --objective stations"
    raise NoStations(
        f"{instance.name} does not say how many stations the line has; give --stations "
        f"(in a grid: {{path: ..., stations: N}}){fewest * bool(limit or instance.max_cycle_time)}"
    )


def _lacks(instance: Instance, measure: Measure) -> str | None:
    """The data that a measure needs and the instance does not give, as a reason."""
    if measure.amount and not instance.amounts:
        return f"{measure.name} needs the tasks' amounts, which {instance.name} does not give"
    if measure.amount and instance.amounts and measure.amount not in instance.amounts:
        return f"{instance.name}: {unknown('amount', measure.amount, instance.amounts)}"
    paid = measure.name == "cost" and instance.wage
    if measure.needs and getattr(instance, measure.needs) is None and not paid:
        data = measure.name if measure.needs == "design" else measure.needs
        return f"{measure.name} needs each robot's {data}, which {instance.name} does not give"
    return None


def _not_on_layout(objectives: Sequence[str], shape: Layout) -> str | None:
    kinds = [measure_named(name).kind for name in objectives]
    if len(kinds) == 1 and kinds[0] not in shape.objectives:
        known = listed_measures(shape.objectives)
        others = [one.name for one in LAYOUTS.values() if kinds[0] in one.objectives]
        hint = f". For {objectives[0]}, use the layout {others[0]}" if len(others) == 1 else ""
        return f"a {shape.title} has no objective {objectives[0]}; it has {known}{hint}"
    if len(kinds) > 1 and not any(set(kinds) <= set(one) for one in shape.fronts):
        return f"a {shape.title} has no front over {' and '.join(objectives)}"
    return None
