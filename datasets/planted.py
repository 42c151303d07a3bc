"""Random rules for a generated instance, all obeyed by one line that is planted first."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .model.draft import numbered
from .model.errors import InputError
from .model.instance import SIDES, Instance, check_size
from .model.layouts import Layout
from .model.rules.amounts import check_amounts_size
from .model.rules.product_models import ProductModels
from .model.rules.restrictions import Groups, Restrictions
from .model.rules.setups import Setups, Table, check_setup_size
from .model.steps import steps_of

_Random = np.random.RandomState
_FIRST_STREAM = 4  # those before it make the plain instance
_ZONED_SHARE = 0.5
_SKIPPED_SHARE = 0.15
_MODEL_SPREAD = 0.3
_LARGEST_AMOUNT = 9
_MACHINES = 3  # at the slowest station of a planted parallel line


class WantedRules(NamedTuple):
    """The arguments of `generate` that add rules. Zero leaves one out."""

    fixed_stations: float
    zones: int
    tools: int
    max_tools: int
    together: int
    apart: int
    station_robots: float
    setups: int
    return_setups: int
    tool_change: float
    models: int
    sides: float
    amounts: int
    limits: int


def with_rules(
    instance: Instance,
    wanted: WantedRules,
    seed: int,
    robot_at: NDArray[np.integer],
    layout: Layout,
) -> Instance:
    """Add rules that hold if each robot of `robot_at` does an equal run of consecutive tasks."""
    size, stations = len(instance.tasks), len(robot_at)
    home = np.arange(size) * stations // size

    def stream(rule: str) -> _Random:
        return _Random([seed, _FIRST_STREAM + wanted._fields.index(rule)])

    restrictions = Restrictions(
        _fixed(home, wanted.fixed_stations, stream("fixed_stations")),
        _zones(home, wanted.zones, stream("zones")),
        wanted.max_tools or None,
        _together(home, wanted.together, stream("together")),
        _apart(home, wanted.apart, stream("apart")),
        _station_robots(instance, robot_at, wanted.station_robots, stream("station_robots")),
    )
    setups = Setups(
        _setups(size, wanted.setups, stream("setups"), returns=False),
        _setups(size, wanted.return_setups, stream("return_setups"), returns=True),
        wanted.tool_change or None,
    )
    models = _models(instance, wanted.models, stream("models"))
    sides = _sides(size, wanted.sides, stream("sides"))
    worker: NDArray[np.integer] = home
    if layout.sides:
        sides, worker = _two_workers(home, sides, restrictions.together)
    amounts = _amounts(instance, max(wanted.amounts, wanted.limits), stream("amounts"))
    limits = _limits(amounts, wanted.limits, worker, robot_at[home])
    instance = replace(
        instance,
        times=models.mean_times if models else instance.times,
        restrictions=replace(restrictions, limits=limits),
        setups=setups,
        models=models,
        tools=_tools(home, wanted, stream("tools")),
        sides=sides,
        amounts=amounts,
    )
    if layout.parallel_machines:
        return replace(
            instance, max_cycle_time=math.ceil(_pace(instance, home, robot_at) / _MACHINES)
        )
    return instance


def _some(size: int, share: float, rng: _Random) -> list[int]:
    """A share of the indices, and at least one unless the share is zero."""
    return rng.permutation(size)[: max(1, round(share * size))].tolist() if share else []


def _runs(home: NDArray[np.integer]) -> list[NDArray[np.integer]]:
    """The tasks of each station of the planted line that has any."""
    return np.split(np.arange(len(home)), np.flatnonzero(np.diff(home)) + 1)


def _fixed(home: NDArray[np.integer], share: float, rng: _Random) -> Groups:
    chosen = set(_some(len(home), share, rng))
    return tuple((at + 1,) if task in chosen else () for task, at in enumerate(home.tolist()))


def _zones(home: NDArray[np.integer], count: int, rng: _Random) -> tuple[str, ...]:
    if not count:
        return ()
    zone_at = rng.permutation(np.resize(rng.permutation(count), home[-1] + 1))
    chosen = set(_some(len(home), _ZONED_SHARE, rng))
    return tuple(f"Z{zone_at[at] + 1}" if task in chosen else "" for task, at in enumerate(home))


def _tools(home: NDArray[np.integer], wanted: WantedRules, rng: _Random) -> tuple[str, ...]:
    if not (wanted.tools or wanted.max_tools or wanted.tool_change):
        return ()
    count = wanted.tools or max(4, 2 * wanted.max_tools)
    tools: list[int] = []
    for tasks in np.bincount(home).tolist():
        tools += rng.choice(rng.permutation(count)[: wanted.max_tools or count], tasks).tolist()
    return tuple(f"T{tool + 1}" for tool in tools)


def _together(home: NDArray[np.integer], count: int, rng: _Random) -> Groups:
    """Pairs from one station each, with no task in two."""
    if not count:
        return ()
    pairs = []
    for run in _runs(home):
        tasks = rng.permutation(run).tolist()
        pairs += list(zip(tasks[::2], tasks[1::2], strict=False))
    return _picked("together", pairs, count, rng)


def _apart(home: NDArray[np.integer], count: int, rng: _Random) -> Groups:
    """Pairs from neighbouring stations, which a good line might otherwise bring together."""
    if not count:
        return ()
    pairs = []
    for here, following in pairwise(_runs(home)):
        pairs += list(zip(here.tolist(), rng.permutation(following).tolist(), strict=False))
    return _picked("apart", pairs, count, rng)


def _picked(rule: str, pairs: list[tuple[int, int]], count: int, rng: _Random) -> Groups:
    if count > len(pairs):
        raise InputError(
            f"{rule} is {count}; these tasks and stations allow at most {len(pairs)} pairs"
        )
    return tuple(pairs[index] for index in rng.permutation(len(pairs))[:count])


def _station_robots(
    instance: Instance, robot_at: NDArray[np.integer], share: float, rng: _Random
) -> tuple[tuple[int, tuple[int, ...]], ...]:
    """Each chosen station may have half of the types, its planted one among them."""
    robots, allowed = len(instance.robots), []
    for station in _some(len(robot_at), share, rng):
        shifts = [0, *(1 + rng.permutation(robots - 1))][: max(1, robots // 2)]
        allowed.append((station + 1, tuple((robot_at[station] + one) % robots for one in shifts)))
    return tuple(allowed)


def _setups(size: int, longest: int, rng: _Random, returns: bool) -> Table | None:
    if not longest:
        return None
    check_setup_size(size, 1)
    table = rng.randint(0, longest + 1, (size, size)).astype(np.float64)
    if not returns:
        np.fill_diagonal(table, 0)
    return table


def _models(instance: Instance, count: int, rng: _Random) -> ProductModels | None:
    if not count:
        return None
    size, robots = instance.times.shape
    check_size(size, robots, models=count)
    factors = 1 + _MODEL_SPREAD * rng.uniform(-1, 1, (count, size, 1))
    needs = rng.random_sample((count, size)) >= _SKIPPED_SHARE
    needs[rng.randint(count, size=size), np.arange(size)] = True
    times = np.maximum(np.rint(instance.times * factors), 1)
    return ProductModels(tuple(numbered(count, "M")), tuple(rng.randint(1, 6, count)), times, needs)


def _sides(size: int, share: float, rng: _Random) -> tuple[str, ...]:
    sides = ["either"] * size
    for number, task in enumerate(_some(size, share, rng)):
        sides[task] = "right" if number % 2 else "left"
    return tuple(sides)


def _two_workers(
    home: NDArray[np.integer], sides: tuple[str, ...], together: Groups
) -> tuple[tuple[str, ...], NDArray[np.integer]]:
    """The sides, with none that parts a pair; and each task's worker on the planted line."""
    right = [side == "right" or (side == "either" and t % 2 == 1) for t, side in enumerate(sides)]
    for first, second in together:
        right[first] = right[second] = right[second if sides[first] == "either" else first]
    kept = (
        side if side == "either" else SIDES[on_right]
        for side, on_right in zip(sides, right, strict=True)
    )
    return tuple(kept), 2 * home + right


def _amounts(instance: Instance, count: int, rng: _Random) -> dict[str, Table]:
    size, robots = instance.times.shape
    check_amounts_size(count, size, robots)
    return {
        name: rng.randint(0, _LARGEST_AMOUNT + 1, (size, robots if number % 2 else 1))
        * np.ones(robots)
        for number, name in enumerate(numbered(count, "A"))
    }


def _limits(
    amounts: dict[str, Table], count: int, worker: NDArray[np.integer], robot: NDArray[np.integer]
) -> tuple[tuple[str, float], ...]:
    """As tight as the planted line allows, in which each task has this `worker` and `robot`."""
    tasks = np.arange(len(worker))
    return tuple(
        (name, float(np.bincount(worker, amounts[name][tasks, robot]).max()))
        for name in list(amounts)[:count]
    )


def _pace(instance: Instance, home: NDArray[np.integer], robot_at: NDArray[np.integer]) -> float:
    """The cycle time of the planted line, with one machine a station."""
    models = range(len(instance.models.names) if instance.models else 1)
    return max(
        sum(step.time + step.setup for step in steps)
        for run in _runs(home)
        for steps in (steps_of(instance, robot_at[home[run[0]]], run.tolist(), m) for m in models)
    )
