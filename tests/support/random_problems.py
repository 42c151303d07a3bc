"""Small random problems for `brute_force`: any layout, any mix of rules, any objectives.

They have "cannot do" cells, zero and decimal times, outliers, setups that break the triangle
inequality, and limits that the best line only just meets or misses. About a third have no line.
"""

import random
from dataclasses import replace
from itertools import combinations, count

import numpy as np
from brute_force import DICTATED, all_scores, best_value

from ralb.datasets import Instance
from ralb.datasets.model.instance import SIDES, LineDesign
from ralb.datasets.model.layouts import LAYOUTS
from ralb.datasets.model.rules.features import FEATURES
from ralb.datasets.model.rules.product_models import ProductModels
from ralb.datasets.model.rules.restrictions import Restrictions
from ralb.datasets.model.rules.setups import Setups
from ralb.solvers import Problem, Station, Today

AMOUNTS = ("risk", "CO2 e")
PLANT_OPTIONS = ("start", "start", "max_investment", "wages", "confidence")
SERIAL_OBJECTIVES = (
    *("cycle_time", "stations", "investment", "energy", "cost", *DICTATED),
    *("cycle_time,investment", "cycle_time,energy", "cost,smoothness", "cycle_time,energy,cost"),
)


def objectives_of(layout):
    """All that the layout allows: those that stand alone, and the fronts."""
    shape, summed = LAYOUTS[layout], {"total:": "total:CO2 e", "max:": "max:risk"}
    apart = ("moves", "throughput", "function")  # these need more than an instance
    fronts = {
        ",".join(summed.get(kind, kind) for kind in kinds): None
        for family in shape.fronts
        for size in (2, 3)
        for kinds in combinations([kind for kind in family if kind not in apart], size)
    }
    return [summed.get(kind, kind) for kind in shape.objectives if kind not in apart], list(fronts)


def random_question(seed, objectives=None, layouts=tuple(LAYOUTS), rules=FEATURES, tasks=(3, 6)):
    """An instance, and arguments for `solve`. Each of the `rules` may be in it, or none."""
    rng = random.Random(seed)
    layout = rng.choice(layouts)
    objective = rng.choice(objectives or objectives_of(layout)[rng.random() < 0.25])
    stations = rng.choice([1, 2, 2, 3, 3, 3 if layout == "two_sided" else 4]) + (
        layout == "parallel"
    )
    used = {name for name in rules if rng.random() < 0.25}
    instance = random_instance(rng, rng.randint(*tasks), stations, used)
    question = {"layout": layout, "stations": stations}
    question["mix"] = rng.choice(["every", "mean"]) if instance.models else None
    limited = objective not in DICTATED and rng.random() < 0.35
    question["robots"] = "limited" if limited else "unlimited"
    names = objective.split(",")
    paced = "cycle_time" not in names and {"stations", "investment"} & {*names}
    if layout == "parallel" or paced or rng.random() < 0.3:
        serial = question | {"layout": "straight"} if layout == "parallel" else question
        fastest = best_value(Problem.of(instance, **serial)) or 30
        question["max_cycle_time"] = fastest * rng.choice([1, 1, 1 - 1e-7, 1.2, 1.6, 2.5])
    if layout == "parallel":
        machines = rng.randint(1, 3)
        question["max_cycle_time"] /= rng.randint(1, machines)
        if "availability" in names or rng.random() < 0.15:
            up = [rng.choice([0.8, 0.9, 0.99]) for _ in instance.robots]
            demand = 3600 / question["max_cycle_time"]
            instance = replace(instance, design=LineDesign(demand, up, machines))
            question["max_cycle_time"] = rng.choice([None, None, 0.9 * question["max_cycle_time"]])
        else:
            question["max_machines"] = machines
    return instance, {**question, "objective": objective}


def plant_question(seed, layouts=tuple(LAYOUTS), options=PLANT_OPTIONS):
    """A random question that had a line until it got one or more of the `options`."""
    rng = random.Random(f"{seed}/plant")
    drawn = (random_question(f"{seed}/{n}", layouts=layouts, tasks=(3, 5)) for n in count())
    instance, question = next(one for one in drawn if _has_a_line(*one))
    sided, parallel = question["layout"] == "two_sided", question["layout"] == "parallel"
    barred = {"confidence": sided, "wages": parallel}
    options = [name for name in options if not barred.get(name)]
    used = {rng.choice(options), *(name for name in options if rng.random() < 0.25)}
    if question.get("max_cycle_time"):
        question["max_cycle_time"] *= rng.choice([1, 1.2, 1.5])
    if "wages" in used:
        instance = replace(instance, wage=[rng.choice([1, 4, 38]) for _ in instance.robots])
        question["objective"] = rng.choice(["cost", "cost", "cycle_time,cost"])
    if "max_investment" in used:
        prices = rng.choices(instance.price, k=rng.randint(1, 2 + question["stations"]))
        question["max_investment"] = sum(prices) * rng.choice([1, 1, 1 - 1e-7])
    if "confidence" in used:
        spread = [[rng.choice([np.nan, 0, 1, 2.5]) for _ in row] for row in instance.times]
        instance = replace(instance, deviations=np.array(spread))
        question |= {"confidence": rng.choice([0.5, 0.9, 0.99]), "cv": rng.choice([0, 0.1, 0.3])}
    if "start" in used:
        instance = replace(instance, locked=[rng.random() < 0.12 for _ in instance.tasks])
        stations = max(1, question["stations"] + rng.choice([0, 0, 0, -1, -1, 1, -2, 2]))
        question["start"] = random_today(rng, instance, stations, sided)
        question["max_moves"] = rng.choice([None, None, None, 0, 1, 2, 3])
        question["change_robots"] = question["objective"] in DICTATED or rng.random() < 0.3
        if "wages" not in used and rng.random() < 0.5:
            paced = parallel or question.get("max_cycle_time")
            other = "machines" if parallel else "cycle_time"
            question["objective"] = "moves" if paced and rng.random() < 0.8 else f"{other},moves"
    return instance, question


def _has_a_line(instance, question):
    return bool(all_scores(Problem.of(instance, **question)))


def random_today(rng, instance, stations, sided):
    """It mostly follows precedence, and may lack tasks and robots."""
    places = range(stations * (1 + sided))
    drawn = sorted(rng.choices(places, k=len(instance.tasks)))
    place_of = {
        instance.tasks[task]: rng.choice([*places, None]) if rng.random() < 0.2 else place
        for task, place in zip(instance.order, drawn, strict=True)
    }
    workers = []
    for place in places:
        tasks = tuple(name for name in place_of if place_of[name] == place)
        where = {"station": place // 2 + 1, "side": SIDES[place % 2]} if sided else {}
        workers.append(Station(rng.choice(instance.robots), tasks, (), 0, **where))
    return Today(tuple(workers), tuple(place for place in places if rng.random() < 0.3))


def factory_question(seed, objectives=SERIAL_OBJECTIVES):
    """On a straight or U line, with at least one rule, and no amounts to go by."""
    rules = [name for name in FEATURES if name != "limits"]
    questions = (
        random_question(f"{seed}/{n}", objectives, ("straight", "u"), rules) for n in count()
    )
    return next(question for question in questions if question[0].features)


def random_instance(rng, tasks, stations, used):
    robots = rng.choice([1, 2, 2, 3])
    decimals, outliers, gaps = rng.choice([0, 0, 0, 1, 6]), rng.random() < 0.1, rng.random() < 0.3

    def table(*shape, most=20, zeros=0.08):
        values = [
            999999 if outliers and rng.random() < 0.1 else round(rng.uniform(1, most), decimals)
            for _ in np.ndindex(shape)
        ]
        return np.reshape([float(value) * (rng.random() > zeros) for value in values], shape)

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
    amounts = {name: table(tasks, robots, most=9, zeros=0.2) for name in AMOUNTS}
    amounts[AMOUNTS[0]] = amounts[AMOUNTS[0]][:, 0]
    names = rng.sample(range(tasks), tasks)
    density = rng.choice([0.25, 0.4, 0.6])
    return Instance(
        name="random",
        tasks=tuple("ABCDEFGHIJ"[:tasks]),
        robots=tuple("PQR"[:robots]),
        times=models.mean_times if models else times[0],
        arcs=[pair for pair in combinations(names, 2) if rng.random() < density],
        power=[rng.choice([0.25, 0.4, 0.5, 1]) for _ in range(robots)],
        price=[rng.choice([10, 14, 25, 31.5]) * 1000 for _ in range(robots)],
        counts=[rng.choice([0, 1, 1, 2, 2, 3, 4, 6, 6]) for _ in range(robots)],
        restrictions=random_restrictions(rng, tasks, robots, stations, used),
        setups=Setups(forward, back, rng.choice([2, 4.5]) if "tool_change" in used else None),
        models=models,
        tools=[rng.choice(["drill", "glue", "torch"]) for _ in range(tasks)],
        sides=[rng.choice(["left", "right", "either", "either"]) for _ in range(tasks)],
        amounts=amounts,
    )


def random_restrictions(rng, tasks, robots, stations, used):
    def some(items, least, most):
        return tuple(rng.sample(items, min(rng.randint(least, most), len(items))))

    def groups():
        return [some(range(tasks), 2, rng.choice([2, 2, 3])) for _ in range(rng.choice([1, 1, 2]))]

    numbers = range(1, stations + 1 + (rng.random() < 0.1))
    drawn = {
        "fixed_stations": [some(numbers, 1, 2) * (rng.random() < 0.3) for _ in range(tasks)],
        "zones": [rng.choice(["", "", "top", "floor"]) for _ in range(tasks)],
        "max_tools": rng.choice([1, 2, 2]),
        "together": groups(),
        "apart": groups(),
        "station_robots": [(one, some(range(robots), 1, 2)) for one in some(numbers, 1, 2)],
        "limits": {name: rng.randint(8, 20) for name in some(AMOUNTS, 1, 2)},
    }
    return Restrictions(**{key.removeprefix("fixed_"): drawn[key] for key in drawn if key in used})
