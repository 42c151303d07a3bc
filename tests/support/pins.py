"""Runs whose ids and results must not move. Run this file to record those of a new version."""

import hashlib
import json
from pathlib import Path

from ralb.datasets import generate, load
from ralb.pipeline.experiments.run_id import run_id
from ralb.solvers import Problem, algorithms, solve
from ralb.solvers.problems.problem import Unsupported
from ralb.solvers.sequences.scope import SCOPE, is_published, is_serial

FILE = Path(__file__).parents[1] / "pins.json"

SIDED = {"tasks": 60, "stations": 5, "robots": 4, "sides": 0.5, "seed": 1}
RULED = {"tasks": 40, "stations": 6, "robots": 3, "fixed_stations": 0.05, "zones": 2, "apart": 2}
RULED |= {"together": 2, "max_tools": 3, "setups": 9, "tool_change": 3, "models": 2, "seed": 1}
QUESTIONS = {
    "straight": ("builtin/35-5", {}),
    "u": ("builtin/25-9", {"layout": "u"}),
    "large": ({"tasks": 80, "stations": 12, "robots": 5, "seed": 1}, {}),
    "crowded": ({"tasks": 160, "stations": 4, "robots": 5, "f_ratio": 0.8, "seed": 1}, {}),
    "manual": ({"tasks": 60, "stations": 25, "robots": 1, "seed": 1}, {}),
    "decimals": ("builtin/muffler", {}),
    "limited": ("builtin/25-9", {"robots": "limited"}),
    "stations": ("builtin/35-5", {"objective": "stations", "max_cycle_time": 250}),
    "energy": ("builtin/25-9", {"objective": "energy"}),
    "cost": ("builtin/25-9", {"objective": "cost", "layout": "u", "max_cycle_time": 160}),
    "efficiency": ("builtin/35-5", {"objective": "efficiency"}),
    "takt": ("builtin/muffler", {"objective": "takt_smoothness"}),
    "front": ("builtin/25-9", {"objective": "cycle_time,energy"}),
    "rules": (RULED, {}),
    "rules-front": (RULED, {"layout": "u", "objective": "cycle_time,energy"}),
    "investment": ("builtin/35-5", {"objective": "investment", "max_cycle_time": 400}),
    "two-sided": (SIDED, {"layout": "two_sided"}),
    "two-sided-energy": (SIDED, {"layout": "two_sided", "objective": "energy"}),
    "two-sided-limited": (
        "builtin/25-9",
        {"layout": "two_sided", "stations": 4, "robots": "limited"},
    ),
    "two-sided-stations": (
        {**SIDED, "robots": 1},
        {"layout": "two_sided", "objective": "stations", "max_cycle_time": 200},
    ),
    "design": ("builtin/anc-90", {}),
}
# CP-SAT's path changes with OR-Tools, so only an optimum that it proves is pinned.
PEER_QUESTIONS = {"small": ("builtin/11-4", {}), "small-u": ("builtin/11-4", {"layout": "u"})}
PEER_QUESTIONS["small-two-sided"] = ("builtin/11-4", {"layout": "two_sided", "stations": 2})
EVALUATIONS = {"auto": 300_000, "anneal": 300_000, "beam": 300_000, "exact": 300_000}
EVALUATIONS["cpsat"] = 100_000_000
BASELINES = ("ga", "pso", "nsga2")  # the others decode as one of these beyond their papers


def is_extended(algorithm, problem):
    """Whether a published method decodes over the parts."""
    if algorithm.name in ("nsga2", "mopso"):
        return not (problem.is_front and (is_serial(problem) or problem.instance.design))
    return (
        algorithm.features == SCOPE["features"] and algorithm.source and not is_published(problem)
    )


def cases():
    """Each built-in algorithm on each question that it supports, by name."""
    found = {}
    for algorithm in algorithms():
        questions = PEER_QUESTIONS if algorithm.name == "cpsat" else QUESTIONS
        for name, (source, question) in questions.items():
            instance = load(source) if isinstance(source, str) else generate(**source)
            problem = Problem.of(instance, **question)
            try:
                algorithm.check_supports(problem, algorithm.parse())
            except Unsupported:
                continue
            if is_extended(algorithm, problem) and algorithm.name not in BASELINES:
                continue
            found[f"{algorithm.name}/{name}"] = (algorithm, instance, question)
    return found


def outcome(algorithm, instance, question):
    """The run's id, and what it finds."""
    evaluations = EVALUATIONS.get(algorithm.name, 1500)
    evaluations = 200 if is_extended(algorithm, Problem.of(instance, **question)) else evaluations
    result = solve(instance, algorithm=algorithm, evaluations=evaluations, seed=7, **question)
    found = {
        "id": run_id(result.problem, algorithm, result.params, result.seed, result.budget),
        "value": result.value and float(f"{result.value:.10g}"),
        "bound": result.lower_bound and float(f"{result.lower_bound:.10g}"),
    }
    if algorithm.name == "cpsat":
        return found
    lines = [
        [(one.robot, one.tasks, one.exit_tasks, one.machines) for one in line.stations]
        for line in result.lines
    ]
    digest = hashlib.sha256(repr(lines).encode()).hexdigest()[:12]
    return {**found, "evaluations": result.evaluations, "lines": digest}


def version_of(algorithm, instance, question):
    return algorithm.version_for(Problem.of(instance, **question))


def record():
    """Pin what is new. A pin is replaced only when its algorithm's version has changed."""
    pins = json.loads(FILE.read_text()) if FILE.exists() else {}
    for name, case in cases().items():
        if pins.get(name, {}).get("version") != (version := version_of(*case)):
            pins[name] = {"version": version, **outcome(*case)}
    rows = (f"{json.dumps(name)}: {json.dumps(pin)}" for name, pin in sorted(pins.items()))
    FILE.write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    record()
