"""The simulator: speed beside SimPy, memory, coverage, and the gain of the objective `throughput`.

    python benchmarks/simulation.py [speed] [memory] [exact] [coverage] [gain]

`speed` needs SimPy, of the extra `bench`. With no word, all are run.
"""

import csv
import random
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from common import hardware, print_table

from ralb.datasets import Instance, generate, load
from ralb.solvers import Assignment, Line, Problem, check, simulate, solve
from ralb.solvers.problems.line import name_stations
from ralb.solvers.problems.simulation_settings import SimulationSettings
from ralb.solvers.simulation.given_problem import given_problem
from ralb.solvers.simulation.plan import Planner
from ralb.solvers.simulation.trial import Trial

_EXACT = Path(__file__).parents[1] / "tests" / "solvers" / "simulation" / "exact"
_SEEDS, _SIMPY_PARTS, _OUR_PARTS, _PLACES = 200, 50_000, 10_000_000, 2


def _lined(instance: Instance, tasks_each: int = 1, machines: Any = None) -> tuple[Problem, Line]:
    """The tasks in their order, and station k with robot k."""
    position = np.arange(len(instance.tasks)) // tasks_each
    problem = given_problem(instance, {}, machines and "parallel", int(position[-1]) + 1)
    robots = np.arange(problem.stations) % len(instance.robots)
    return problem, check(problem, name_stations(problem, Assignment(position, robots, machines)))


def _trial(problem: Problem, line: Line, **settings: Any) -> Trial:
    return Trial(Planner(problem, SimulationSettings(**settings)), line)


def _exact_cases() -> Iterator[tuple[dict[str, str], Problem, Line]]:
    for case in csv.DictReader((_EXACT / "cases.csv").read_text().splitlines()):
        rows = csv.DictReader((_EXACT / case["line"]).read_text().splitlines())
        machines = [int(row["machines"]) for row in rows] if case["layout"] else None
        yield case, *_lined(load(_EXACT / case["file"]), machines=machines)


def simpy_throughput(instance: Instance, line: Line, parts: int) -> float:
    """The same line in SimPy. A station waits once for a product's tasks and repairs together."""
    import simpy

    world, rng = simpy.Environment(), random.Random(0)
    stores = [simpy.Store(world, _PLACES) for _ in line.stations[1:]]
    assert instance.deviations is not None and instance.mtbf and instance.mttr

    def station(at: int, gammas: list[tuple[float, float]], mtbf: float, mttr: float) -> Any:
        life = rng.expovariate(1 / mtbf)
        for _ in range(parts):
            if at:
                yield stores[at - 1].get()
            busy = sum(rng.gammavariate(*gamma) for gamma in gammas)
            life -= busy
            while life < 0:
                busy += rng.expovariate(1 / mttr)
                life += rng.expovariate(1 / mtbf)
            yield world.timeout(busy)
            if at < len(stores):
                yield stores[at].put(None)

    for at, own in enumerate(line.stations):
        robot, tasks = instance.robots.index(own.robot), list(map(instance.tasks.index, own.tasks))
        pairs = zip(instance.times[tasks, robot], instance.deviations[tasks, robot], strict=True)
        gammas = [(float(mean / sd) ** 2, float(sd * sd / mean)) for mean, sd in pairs]
        stops = instance.mtbf[robot] or 0, instance.mttr[robot] or 0
        world.process(station(at, gammas, *stops))
    world.run()
    return float(3600 * parts / world.now)


def _timed(work: Callable[[], float]) -> tuple[float, float]:
    """The processor seconds that it takes, and what it returns."""
    started = time.process_time()
    value = work()
    return time.process_time() - started, value


def _speeds(tasks_each: int) -> list[object]:
    """Ours includes the pilot runs and the warm-up."""
    instance = generate(5 * tasks_each, 5, robots=5, cv=0.3, downtime=0.1)
    problem, line = _lined(instance, tasks_each)
    hours = _OUR_PARTS / simulate(problem, line, buffers=_PLACES).throughput
    settings = {"buffers": _PLACES, "hours": hours, "replications": 1}
    seconds, ours = _timed(lambda: _trial(problem, line, **settings).throughput)
    their_seconds, theirs = _timed(lambda: simpy_throughput(instance, line, _SIMPY_PARTS))
    fast, slow = _OUR_PARTS / seconds, _SIMPY_PARTS / their_seconds
    return [5 * tasks_each, fast, slow, round(fast / slow), ours, theirs]


def speed() -> None:
    """Five stations with gamma times, failures and two places in each gap."""
    header = ["tasks", "parts a second", "SimPy", "ratio", "parts an hour", "SimPy's"]
    print_table(header, map(_speeds, (1, 3, 5)))


def memory() -> None:
    problem, line = _lined(generate(5, 5, cv=0.3, downtime=0.1))
    simulate(problem, line, hours=1)
    rows = []
    for hours in (10**4, 10**5, 10**6):
        tracemalloc.start()
        found = simulate(problem, line, buffers=_PLACES, hours=hours, replications=1)
        rows.append(
            [hours, round(found.throughput * hours), tracemalloc.get_traced_memory()[1] // 1024]
        )
        tracemalloc.stop()
    print_table(["hours", "parts", "peak (KiB)"], rows)


def exact() -> None:
    rows = []
    for case, problem, line in _exact_cases():
        places: Any = {"buffers": case["buffers"] or None}
        if case["place_buffers"]:
            places = {"place_buffers": int(case["place_buffers"])}
        found = simulate(problem, line, paced=bool(case["paced"]), **places).to_dict()
        errors = [found[key] / float(case[key]) - 1 for key in ("throughput", "energy_per_part")]
        shares = zip(found["stations"], case["blocked"].split(), strict=False)
        blocked = max((abs(own["blocked"] - float(true)) for own, true in shares), default=None)
        rows.append(
            [case["file"], *(f"{100 * e:+.2f}" for e in errors), blocked and f"{blocked:.4f}"]
        )
    print_table(["line", "throughput (%)", "energy (%)", "blocked share"], rows)


def coverage() -> None:
    """The share of seeds whose interval has the exact value, which is given to six digits."""
    horizons: dict[str, dict[str, Any]] = {
        "by default": {},
        "--hours 8": {"hours": 8},
        "--hours 200 --replications 5": {"hours": 200, "replications": 5},
        "--hours 500 --replications 1": {"hours": 500, "replications": 1},
    }
    rows = []
    for case, problem, line in _exact_cases():
        true, row = float(case["throughput"]), [case["file"]]
        for horizon in horizons.values():
            settings = {"buffers": case["buffers"] or 0, "paced": bool(case["paced"]), **horizon}
            ends = [_trial(problem, line, seed=seed, **settings).interval for seed in range(_SEEDS)]
            covered = sum(low - 5e-5 <= true <= high + 5e-5 for low, high in ends)
            row.append(f"{100 * covered / _SEEDS:.1f}")
        rows.append(row)
    print_table(["covered (%)", *horizons], rows)


def gain() -> None:
    """Both lines are simulated on numbers that neither search has seen."""
    rows, gains = [], []
    for tasks, stations, buffers in ((20, 5, 0), (20, 5, 3), (50, 10, 0), (50, 10, 3)):
        for seed in range(3):
            instance = generate(
                tasks, stations, 4, variability=0.3, cv=0.15, downtime=0.2, seed=seed
            )
            budget: Any = {"evaluations": 10**7}
            asked: Any = {"objective": "throughput", "simulate": {"buffers": buffers}}
            fastest = solve(instance, **budget)
            best = solve(instance, **asked, **budget)
            old, new = (simulate(one, buffers=buffers, seed=1) for one in (fastest, best))
            gains.append(100 * (new.throughput / old.throughput - 1))
            spans = [f"{s.throughput:.2f} ± {s.interval[1] - s.throughput:.2f}" for s in (old, new)]
            rows.append([tasks, stations, buffers, seed, *spans, f"{gains[-1]:+.1f}"])
    header = ["tasks", "stations", "buffers", "seed", "best cycle time", "throughput", "gain (%)"]
    print_table(header, rows)
    print(f"\nMean gain: {statistics.fmean(gains):.1f} %")


def main() -> None:
    parts = {part.__name__: part for part in (speed, memory, exact, coverage, gain)}
    print(hardware())
    for name in sys.argv[1:] or parts:
        print(f"\n{name}\n")
        parts[name]()


if __name__ == "__main__":
    main()
