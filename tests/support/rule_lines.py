"""Brute force for lines with rules, and small random problems for it.

It shares nothing with the solvers. It takes station times from the checker, whose sums define
them, and works out the rules and the measures itself.
"""

import math
import random
from functools import cache
from itertools import permutations, product

import numpy as np

from ralb.datasets import Instance
from ralb.datasets.model.rules.product_models import ProductModels
from ralb.datasets.model.rules.restrictions import Restrictions
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import Problem
from ralb.solvers.problems.station_time import work_of

DICTATED = ("efficiency", "efficiency_energy", "takt_smoothness")
SINGLE = ("cycle_time", "stations", "investment", "energy", "cost", *DICTATED)
FRONTS = ("cycle_time,investment", "cycle_time,energy", "cost,smoothness", "cycle_time,energy,cost")


def best_value(problem):
    """The optimum of a problem with one objective; None if it has no line."""
    values = [point[0] for point in every_point(problem)]
    best = max if problem.objective.startswith("efficiency") else min
    return best(values, default=None)


def best_front(problem):
    """The non-dominated points, in order, to 9 digits."""
    points = {tuple(float(f"{value:.9g}") for value in point) for point in every_point(problem)}
    front = []
    for point in sorted(points):
        if not any(all(a <= b for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return front


def every_point(problem):
    """The objectives' values of every line that keeps the rules."""
    instance, options = problem.instance, cache(lambda *key: _options(problem, *key))
    rules, tasks = instance.restrictions or Restrictions(), range(len(instance.tasks))
    seen = set()
    for count in range(
        1 if problem.stations_may_be_fewer else problem.stations, problem.stations + 1
    ):
        for places in _placings(instance, count * (2 if problem.layout == "u" else 1)):
            at = [min(place, 2 * count - 1 - place) for place in places]
            if any(len({at[task] for task in group}) > 1 for group in rules.together):
                continue
            legs = [tuple(t for t in tasks if places[t] == place) for place in range(2 * count)]
            choices = tuple(options(s, legs[s], legs[~s]) for s in range(count))
            if choices not in seen:
                seen.add(choices)
                yield from _points(problem, choices)


def _placings(instance, places):
    found = [{}]
    for task in instance.order:
        before = [a for a, b in instance.arcs if b == task]
        found = [
            {**one, task: place}
            for one in found
            for place in range(max([one[a] for a in before], default=0), places)
        ]
    return [[one[task] for task in range(len(instance.tasks))] for one in found]


def _options(problem, station, entry, back):
    """Each robot, time and mean time that a station can have with these tasks on its legs."""
    instance, tasks = problem.instance, entry + back
    rules = instance.restrictions or Restrictions()
    if not tasks and "investment" in problem.objectives:
        return frozenset([(None, 0.0, 0.0)])
    if (
        any(
            rules.stations and rules.stations[t] and station + 1 not in rules.stations[t]
            for t in tasks
        )
        or (rules.zones and len({rules.zones[t] for t in tasks} - {""}) > 1)
        or (rules.max_tools and len({instance.tools[t] for t in tasks} - {""}) > rules.max_tools)
        or any(len(set(group) & set(tasks)) > 1 for group in rules.apart)
    ):
        return frozenset()
    robots = dict(rules.station_robots).get(station + 1, range(len(instance.robots)))
    orders = (
        product(permutations(entry), permutations(back)) if instance.setups else [(entry, back)]
    )
    found = set()
    for order in (first + second for first, second in orders):
        arcs = [(a, b) for a, b in instance.arcs if a in tasks and b in tasks]
        if instance.setups and any(order.index(a) > order.index(b) for a, b in arcs):
            continue
        works = [(robot, *work_of(problem, robot, order)[:2]) for robot in robots]
        works = [work for work in works if work[1] < math.inf]
        if problem.objective == "efficiency_energy":
            works = _least(works, lambda work: instance.power[work[0]] * work[2])
        if problem.objective in DICTATED:
            works = _least(works, lambda work: work[1])
        limit = (problem.max_cycle_time or math.inf) * (1 + 1e-9)
        found.update(work for work in works if work[1] <= limit)
    return frozenset(found)


def _least(works, key):
    return [work for work in works if key(work) <= min(map(key, works)) * (1 + 1e-9)]


def _points(problem, choices):
    instance, settings = problem.instance, problem.settings
    energy, cost = problem.energy_rates, problem.cost_rates
    for line in product(*choices):
        robots, times, _ = zip(*line, strict=True)
        if problem.limited and any(robots.count(r) > n for r, n in enumerate(instance.counts)):
            continue
        cycle, count, built = max(times), len(line), [one for one in line if one[0] is not None]
        idle = [cycle - time if cycle > time * (1 + 1e-9) else 0.0 for time in times]
        smoothness = math.sqrt(sum(gap * gap for gap in idle) / count)
        values = {
            "cycle_time": cycle,
            "stations": count,
            "efficiency": 100 * (1 - sum(idle) / (count * cycle)) if cycle else 100.0,
            "smoothness": smoothness,
            "takt_smoothness": settings.b1 * cycle + settings.b2 * smoothness,
        }
        values["efficiency_energy"] = values["efficiency"]
        if energy:
            values["energy"] = sum(
                energy[r] * (t + settings.standby * (cycle - t)) for r, _, t in built
            )
        if cost:
            values["cost"] = sum(cost[r] * t for r, _, t in built)
            values["investment"] = sum(instance.price[r] for r, _, _ in built)
        yield tuple(values[name] for name in problem.objectives)


def random_question(seed, objectives=SINGLE + FRONTS):
    """An instance of up to 6 tasks with a random mix of rules, and arguments for `solve`."""
    rng = random.Random(seed)
    tasks, robots, stations = rng.randint(2, 6), rng.randint(1, 3), rng.randint(1, 3)
    drawn = ("fixed_stations", "zones", "max_tools", "together", "apart", "station_robots")
    drawn += ("setups", "tool_change", "models")
    used = {name for name in drawn if rng.random() < 0.3} or {rng.choice(drawn)}
    decimals, outliers, gaps = rng.choice([0, 0, 1, 6]), rng.random() < 0.15, rng.random() < 0.3

    def table(*shape, most=20, zeros=0.05):
        values = [
            round(rng.uniform(1, most), decimals) * (rng.random() > zeros)
            for _ in np.ndindex(shape)
        ]
        return (
            np.reshape([999999 if outliers and rng.random() < 0.1 else v for v in values], shape)
            * 1.0
        )

    def some(items, most):
        return tuple(rng.sample(list(items), rng.randint(1, min(most, len(items)))))

    def groups(kind):
        return tuple(some(range(tasks), 3) for _ in range(rng.randint(1, 2))) * (kind in used)

    times = table(rng.randint(2, 3) if "models" in used else 1, tasks, robots)
    for task in range(tasks if gaps and robots > 1 else 0):
        times[rng.randrange(len(times)), task, task % robots] = rng.choice([np.inf, 7])
    models = None
    if "models" in used:
        needs = np.array([[rng.random() < 0.75 for _ in range(tasks)] for _ in times])
        shares = [rng.choice([1, 2, 5, 0.3]) for _ in times]
        models = ProductModels(tuple("XYZ"[: len(times)]), shares, times, needs)
    forward, back = (
        table(rng.choice([1, robots]), tasks, tasks, most=12, zeros=zeros)
        if "setups" in used and rng.random() < chance
        else None
        for chance, zeros in ((0.9, rng.choice([0, 0.4])), (0.5, 0.1))
    )
    numbers = range(1, stations + 1 + (rng.random() < 0.1))
    restrictions = Restrictions(
        stations=[some(numbers, 2) * (rng.random() < 0.3) for _ in range(tasks)]
        * ("fixed_stations" in used),
        zones=[rng.choice(["", "", "top", "floor"]) for _ in range(tasks)] * ("zones" in used),
        max_tools=rng.randint(1, 2) if "max_tools" in used else None,
        together=groups("together"),
        apart=groups("apart"),
        station_robots=[(s, some(range(robots), 2)) for s in some(numbers, 2)]
        * ("station_robots" in used),
    )
    restrictions = restrictions if restrictions.to_dict() else Restrictions(max_tools=3)
    names = rng.sample(range(tasks), tasks)
    instance = Instance(
        name=f"rules-{seed}",
        tasks=tuple("ABCDEF"[:tasks]),
        robots=tuple("PQR"[:robots]),
        times=models.mean_times if models else times[0],
        arcs=[(names[a], names[b]) for b in range(tasks) for a in range(b) if rng.random() < 0.35],
        power=[rng.choice([0.25, 0.4, 0.5, 1]) for _ in range(robots)],
        price=[rng.choice([10, 14, 25, 31.5]) * 1000 for _ in range(robots)],
        counts=[rng.choice([0, 1, 1, 1, 2, 2, 3]) for _ in range(robots)],
        restrictions=restrictions,
        setups=Setups(forward, back, rng.choice([2, 4.5]) if "tool_change" in used else None),
        models=models,
        tools=[rng.choice(["drill", "glue", "torch"]) for _ in range(tasks)],
    )
    objective = rng.choice(objectives)
    question = {"layout": rng.choice(["straight", "u"]), "stations": stations}
    question["robots"] = (
        "limited" if objective not in DICTATED and rng.random() < 0.35 else "unlimited"
    )
    question["mix"] = rng.choice(["every", "mean"]) if models else None
    if objective in ("stations", "investment") or rng.random() < 0.3:
        # Often a limit that the fastest line meets exactly, or just misses.
        fastest = best_value(Problem.of(instance, **question)) or 30
        question["max_cycle_time"] = fastest * rng.choice([1, 1, 1 - 1e-7, 1.2, 1.6, 2.5])
    return instance, {**question, "objective": objective}
