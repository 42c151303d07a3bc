"""Results that take no compiling: random lines, passed by the real checker."""

import random

import numpy as np

from ralb.datasets import load
from ralb.solvers import Algorithm, Assignment, solve


def _search(run):
    problem, rng = run.problem, random.Random(run.seed)
    instance = problem.instance
    places = problem.stations * (2 if problem.layout == "u" else 1)
    for _ in range(run.budget.evaluations):
        position = np.empty(len(instance.tasks), dtype=int)
        position[list(instance.order)] = sorted(rng.randrange(places) for _ in position)
        robot = np.array([rng.randrange(len(instance.robots)) for _ in range(problem.stations)])
        run.evaluations += 1
        run.offer_front([Assignment(position, robot)])


GUESS = Algorithm("guess", "random lines", _search, fronts=True)


def guessed(instance="builtin/11-4", evaluations=10, **question):
    """The best of a few random lines, or their front. The arguments are those of `solve`."""
    instance = load(instance) if isinstance(instance, str) else instance
    return solve(instance, algorithm=GUESS, evaluations=evaluations, **question)
