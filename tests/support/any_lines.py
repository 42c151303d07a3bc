"""Results on problems of any layout and rules, which take no compiling."""

import random

import numpy as np

from ralb.datasets.model.layouts import LAYOUTS
from ralb.datasets.model.objectives import AMOUNT_KINDS, FUNCTION, MEASURES
from ralb.datasets.model.rules.features import FEATURES, QUESTION_FEATURES
from ralb.solvers import Algorithm, Assignment, InvalidLine, check
from ralb.solvers.problems.line import name_stations


def _search(run):
    problem, rng = run.problem, random.Random(run.seed)
    instance, sides = problem.instance, 2 if problem.layout == "two_sided" else 1
    places = problem.stations * (2 if problem.layout == "u" else sides)
    for _ in range(run.budget.evaluations):
        position = np.empty(len(instance.tasks), dtype=int)
        position[list(instance.order)] = sorted(rng.randrange(places) for _ in position)
        robots = rng.choices(range(len(instance.robots)), k=problem.stations * sides)
        machines = rng.choices([1, 2], k=len(robots)) if problem.layout == "parallel" else None
        line = Assignment(position, np.array(robots), machines and np.array(machines))
        run.evaluations += 1
        try:
            check(problem, name_stations(problem, line))
        except InvalidLine:
            continue
        run.offer(line)


TRY_ANY = Algorithm(
    "try_any",
    "the random lines that the checker passes",
    _search,
    layouts=tuple(LAYOUTS),
    objectives=(*MEASURES, *AMOUNT_KINDS, FUNCTION),
    fronts=True,
    limited=True,
    features=(*FEATURES, *QUESTION_FEATURES),
)
