"""Random instances with the characteristics of Levitin, Rubinovitz and Shnits (2006), 3.1."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .model.draft import numbered
from .model.errors import InputError, unknown
from .model.instance import MAX_ROBOTS, MAX_STATIONS, MAX_TASKS, Instance, check_size
from .model.layouts import LAYOUTS
from .planted import WantedRules, with_rules
from .text.numerals import numeral

_MIN_TIME, _MAX_TIME = 10, 100
_TASKS_PER_STATION = 5
_TRIES_PER_TASK = 12
_CHANCE_STREAM = 100  # of random numbers, beyond those of the tasks and the rules
_MOST_KINDS = 1_000  # of zones, tools, models and amounts


class _Shape(NamedTuple):
    """The arguments of `generate` that make the tasks, the robots and the times."""

    tasks: int
    stations: int
    robots: int
    f_ratio: float
    flexibility: float
    variability: float
    seed: int
    min_time: int
    max_time: int


def generate(
    tasks: int,
    stations: int | None = None,
    robots: int = 3,
    f_ratio: float = 0.4,
    flexibility: float = 1.0,
    variability: float = 0.5,
    seed: int = 0,
    min_time: int = _MIN_TIME,
    max_time: int = _MAX_TIME,
    fixed_stations: float = 0.0,
    zones: int = 0,
    tools: int = 0,
    max_tools: int = 0,
    together: int = 0,
    apart: int = 0,
    station_robots: float = 0.0,
    setups: int = 0,
    return_setups: int = 0,
    tool_change: float = 0.0,
    models: int = 0,
    sides: float = 0.0,
    amounts: int = 0,
    limits: int = 0,
    layout: str = "straight",
    cv: float = 0.0,
    downtime: float = 0.0,
    service: float = 0.0,
) -> Instance:
    """A random instance that has a line. The same arguments always give the same one.

    The arguments from `fixed_stations` to `limits` add rules, in any combination; 0 leaves one out.

    Args:
        tasks: The number of tasks.
        stations: By default, one for every five tasks.
        robots: The number of robot types.
        f_ratio: The share of task pairs that precedence leaves unordered.
        flexibility: At 0 one type can do each task; at 1 every type can.
        variability: The share by which a robot's time may differ from the task's mean time.
        seed: Which of the instances with these characteristics.
        min_time: The least mean time of a task, in seconds.
        max_time: The greatest.
        fixed_stations: The share of tasks that are fixed at one station.
        zones: The number of zones. Half of the tasks have one.
        tools: The number of tools. If a rule needs them, by default 4 or twice `max_tools`.
        max_tools: The most tools at one station.
        together: The number of pairs of tasks that share a station.
        apart: The number of pairs that do not.
        station_robots: The share of stations that may have only half of the robot types.
        setups: The longest setup between two tasks, in seconds.
        return_setups: The longest from a station's last task back to its first.
        tool_change: The seconds that a change of tool takes.
        models: The number of product models.
        sides: The share of tasks that are bound to the left or to the right.
        amounts: The number of amounts, named A1, A2 and so on. Every second differs by robot.
        limits: The number of amounts that have a limit.
        layout: The layout on which the rules are sure to allow a line. `parallel` also sets a
            cycle time, which three machines a station can keep.
        cv: The usual deviation of a time, as a share of it. Each task's is within half of that.
        downtime: The share of its time that the fastest robot type is down for repair. Slower
            types fail less, and the slowest a tenth as often.
        service: The share of its time that each type stops for planned service.

    Raises:
        InputError: An argument is out of its range.
    """
    tasks = _whole("tasks", tasks, 1, MAX_TASKS)
    if stations is None:
        stations = math.ceil(tasks / _TASKS_PER_STATION)
    stations = _whole("stations", stations, 1, MAX_STATIONS)
    robots = _whole("robots", robots, 1, MAX_ROBOTS)
    seed = _whole("seed", seed, 0, 2**32 - 1)
    min_time = _whole("min_time", min_time, 1, 10**9)
    max_time = _whole("max_time", max_time, min_time, 10**9)
    f_ratio = _within("f_ratio", f_ratio, 0, 1)
    flexibility = _within("flexibility", flexibility, 0, 1)
    variability = _within("variability", variability, 0, 1)
    check_size(tasks, robots)
    rules = WantedRules(
        _within("fixed_stations", fixed_stations, 0, 1),
        _whole("zones", zones, 0, _MOST_KINDS),
        _whole("tools", tools, 0, _MOST_KINDS),
        _whole("max_tools", max_tools, 0, _MOST_KINDS),
        _whole("together", together, 0, MAX_TASKS),
        _whole("apart", apart, 0, MAX_TASKS),
        _within("station_robots", station_robots, 0, 1),
        _whole("setups", setups, 0, 10**9),
        _whole("return_setups", return_setups, 0, 10**9),
        _within("tool_change", tool_change, 0, 10**9),
        _whole("models", models, 0, _MOST_KINDS),
        _within("sides", sides, 0, 1),
        _whole("amounts", amounts, 0, _MOST_KINDS),
        _whole("limits", limits, 0, _MOST_KINDS),
    )
    if layout not in LAYOUTS:
        raise unknown("layout", layout, LAYOUTS)
    shape = _Shape(
        tasks, stations, robots, f_ratio, flexibility, variability, seed, min_time, max_time
    )
    instance, robot_at = _plain_instance(shape)
    added = {key: numeral(value) for key, value in rules._asdict().items() if value}
    if added:
        listed = ", ".join(f"{key} {value}" for key, value in added.items())
        name = instance.name + "".join(f"-{key}{value}" for key, value in added.items())
        notes = (*instance.notes, f"Its rules are drawn with {listed}.")
        instance = replace(instance, name=name, notes=notes)
    instance = _with_chance(
        instance,
        seed,
        _within("cv", cv, 0, 10),
        _within("downtime", downtime, 0, 0.9),
        _within("service", service, 0, 0.9),
    )
    if LAYOUTS[layout].sides or LAYOUTS[layout].parallel_machines:
        instance = replace(instance, name=f"{instance.name}-{layout}")
    elif not added:
        return instance
    return with_rules(instance, rules, seed, robot_at, LAYOUTS[layout])


def _plain_instance(shape: _Shape) -> tuple[Instance, NDArray[np.integer]]:
    """The instance with no rules, and the robot at each station of its planted line."""
    tasks, stations, robots, f_ratio, flexibility, variability, seed, min_time, max_time = shape
    # RandomState never changes between numpy versions. With a stream for each aspect, a sweep
    # over one setting leaves the other aspects as they are.
    for_arcs, for_times, for_ability, for_robots = (
        np.random.RandomState([seed, stream]) for stream in range(4)
    )
    means = for_times.uniform(min_time, max_time, (tasks, 1))
    times = np.rint(means * (1 + variability * for_times.uniform(-1, 1, (tasks, robots))))
    able, robot_at = _abilities(tasks, stations, robots, flexibility, for_ability)
    settings = {"t": tasks, "m": stations, "r": robots, "f": f_ratio}
    settings |= {"x": flexibility, "v": variability, "s": seed}
    if (min_time, max_time) != (_MIN_TIME, _MAX_TIME):
        settings |= {"min": min_time, "max": max_time}
    instance = Instance(
        name="generated/" + "-".join(key + numeral(value) for key, value in settings.items()),
        tasks=tuple(numbered(tasks)),
        robots=tuple(numbered(robots, "R")),
        times=np.where(able, np.maximum(times, 1), np.inf),
        arcs=tuple(_arcs(tasks, f_ratio, for_arcs)),
        stations=stations,
        power=tuple(for_robots.randint(4, 19, robots) / 20),
        price=tuple(for_robots.randint(16, 31, robots) * 50_000.0),
        notes=(
            f"Generated with f_ratio {f_ratio:g}, flexibility {flexibility:g}, variability "
            f"{variability:g}, mean times from {min_time} to {max_time} and seed {seed}.",
        ),
    )
    return instance, robot_at


def _with_chance(
    instance: Instance, seed: int, cv: float, downtime: float, service: float
) -> Instance:
    """With deviations, failures and service. A stop lasts a few cycles."""
    rng, times = np.random.RandomState([seed, _CHANCE_STREAM]), instance.times
    able, robots = np.isfinite(times), len(instance.robots)
    cycle = times[able].mean() * len(times) / (instance.stations or 1)
    spread, stop = (
        rng.uniform(0.5, 1.5, (len(times), 1)),
        np.ceil(cycle * rng.uniform(2, 6, robots)),
    )
    data: dict[str, Any] = {}
    if cv:
        data["deviations"] = (np.where(able, times, 0) * cv * spread).round(2)
    if downtime:
        relative = times / times.mean(axis=1, where=able, keepdims=True)
        slowness = relative.sum(axis=0, where=able) / np.maximum(able.sum(axis=0), 1)
        down = np.linspace(downtime, downtime / 10, robots)[slowness.argsort().argsort()]
        data |= {"mtbf": np.ceil(stop * (1 - down) / down), "mttr": stop}
    if service:
        data |= {"service_every": np.ceil(stop * (1 - service) / service), "service_time": stop}
    given = {"cv": cv, "downtime": downtime, "service": service}
    name = "".join(f"-{key}{numeral(value)}" for key, value in given.items() if value)
    return replace(instance, name=instance.name + name, **data) if data else instance


def _within(name: str, value: object, low: int, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value < low or not value <= high:
        raise InputError(f"{name} is {value!r}; it must be a number from {low:,} to {high:,}")
    return float(value) + 0.0


def _whole(name: str, value: object, low: int, high: int) -> int:
    number = _within(name, value, low, high)
    if not number.is_integer():
        raise InputError(f"{name} is {value!r}; it must be a whole number")
    return int(number)


def _abilities(
    tasks: int, stations: int, robots: int, flexibility: float, rng: np.random.RandomState
) -> tuple[NDArray[np.bool_], NDArray[np.integer]]:
    """Which robot can do which task, and the robot at each station of a planted line.

    One robot can do all of each of `stations` runs of tasks. With a low flexibility, nearly no
    instance would have a line otherwise.
    """
    able = np.zeros((tasks, robots), dtype=bool)
    station_robots = rng.permutation(np.resize(rng.permutation(robots), stations))
    able[np.arange(tasks), station_robots[np.arange(tasks) * stations // tasks]] = True
    others = rng.permutation(np.flatnonzero(~able))
    able.flat[others[: round(flexibility * len(others))]] = True
    return able, station_robots


def _arcs(tasks: int, f_ratio: float, rng: np.random.RandomState) -> list[tuple[int, int]]:
    """Arcs, none implied by others, that order exactly the number of pairs asked for.

    Each task takes random predecessors while they bring the ordered pairs so far nearer to their
    share, and the tasks after it make up for what it misses.
    """
    pairs = tasks * (tasks - 1) // 2
    wanted, ordered = round((1 - f_ratio) * pairs), 0
    closed: list[int] = []  # each task and all that precede it, as a bit set
    arcs = []
    for task in range(tasks):
        pairs_so_far = task * (task + 1) // 2
        goal = ((1 - f_ratio) * pairs_so_far - ordered) * rng.uniform(0.5, 1.5)
        most = wanted - ordered
        least = most - (pairs - pairs_so_far)
        ahead, chosen = 0, []
        # Distances are spread evenly over their logarithm, so most arcs join near neighbours.
        for draw in rng.random_sample(_TRIES_PER_TASK if task else 0).tolist():
            before = task - min(task, int((task + 1) ** draw))
            size = (ahead | closed[before]).bit_count()
            if size <= most and abs(size - goal) < abs(ahead.bit_count() - goal):
                ahead |= closed[before]
                chosen.append(before)
        while ahead.bit_count() < least:
            before = (~ahead & (ahead + 1)).bit_length() - 1  # the first task not yet ahead
            ahead |= closed[before]
            chosen.append(before)
        implied = 0
        for before in sorted(chosen, reverse=True):
            if not implied >> before & 1:
                arcs.append((before, task))
                implied |= closed[before]
        ordered += ahead.bit_count()
        closed.append(ahead | 1 << task)
    return arcs
