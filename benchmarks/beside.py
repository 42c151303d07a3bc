"""`auto` beside another installation of ralb-pipe, which answers each case in turn with this one.

    python benchmarks/beside.py FOLDER BASELINE_PYTHON [PART...]

FOLDER holds the public sets in the folders gao, salbp1, salbp2, setups-gao, setups-sbf2, two-sided,
workers and real-lines. Budgets are of processor time. A front's value is minus its hypervolume.
"""

import argparse
import csv
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import moocore
import numpy as np
from common import hardware, print_table

from ralb.datasets import Instance, generate, load
from ralb.datasets.model.instance import LineDesign
from ralb.solvers import solve

_RESTRICTIONS: dict[str, Any] = {"zones": 3, "tools": 6, "max_tools": 3, "station_robots": 0.2}
_RESTRICTIONS |= {"fixed_stations": 0.05, "together": 3, "apart": 6}


class Case(NamedTuple):
    name: str
    instance: Instance
    question: dict[str, Any]


class Outcome(NamedTuple):
    scores: list[list[float]]  # of each line, smaller being better
    proved: bool
    seconds: float
    evaluations: int


def _rows(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _gao(folder: Path) -> list[Instance]:
    """With the thesis's powers and prices."""
    names = [path.stem[1:].replace("_", "-") for path in (folder / "gao").glob("P*.txt")]
    names.sort(key=lambda name: [*map(int, name.split("-"))])
    return [load(f"gao/{name}") for name in names if name not in ("11-4", "50-7")]


def _on_gao(seconds: float, every: int = 1, **question: Any) -> Callable[[Path], Iterator[Case]]:
    def cases(folder: Path) -> Iterator[Case]:
        pairs = list(product(("straight", "u"), _gao(folder)))
        for layout, one in pairs[every - 1 :: every]:
            own = {"layout": layout, "robots": "unlimited", "seconds": seconds}
            yield Case(f"{one.name} {layout}", one, own | question)

    return cases


def _files(
    name: str, pattern: str, seconds: float, every: int = 1, **question: Any
) -> Callable[[Path], Iterator[Case]]:
    def cases(folder: Path) -> Iterator[Case]:
        paths = [path for path in sorted((folder / name).glob(pattern)) if path.suffix != ".csv"]
        for path in paths[::every]:
            label = str(path.relative_to(folder / name))
            yield Case(label, load(path), {"seconds": seconds, **question})

    return cases


def real_lines(folder: Path) -> Iterator[Case]:
    for row in _rows(folder / "real-lines/large.csv"):
        instance = load(folder / "real-lines" / row["file"])
        yield Case(row["file"], instance, {"layout": row["layout"], "seconds": 10})


def sbf2(folder: Path) -> Iterator[Case]:
    for row in _rows(folder / "setups-sbf2/best.csv"):
        instance = load(folder / "setups-sbf2" / row["file"])
        yield Case(row["file"], instance, {"stations": int(row["stations"]), "seconds": 1})


def rules(folder: Path) -> Iterator[Case]:
    """Generated lines with all restrictions, or with setups and models, for each objective."""
    timed: dict[str, Any] = {"setups": 12, "tool_change": 4, "models": 3}
    objectives = ("cycle_time", "energy", "stations", "investment", "cycle_time,energy")
    for seed, (tasks, wanted, objective) in enumerate(
        product((60, 150), (_RESTRICTIONS, timed), objectives)
    ):
        instance = generate(tasks, tasks // 10, 5, seed=seed, **wanted)
        question: dict[str, Any] = {"objective": objective, "layout": ("straight", "u")[seed % 2]}
        if objective in ("stations", "investment"):
            question |= {"max_cycle_time": 700, "stations": tasks // 5}
        name = f"{tasks} {'timed' if wanted is timed else 'restricted'} {objective}"
        yield Case(name, instance, {**question, "seconds": 2})


def two_sided_gao(folder: Path) -> Iterator[Case]:
    """With half the stations, and half the tasks on a given side."""
    for number, instance in enumerate(_gao(folder)[12:]):
        sides = generate(len(instance.tasks), sides=0.5, seed=1).sides
        instance = replace(instance, sides=sides, stations=(instance.stations or 2) // 2)
        objective, robots = (
            ("cycle_time", "energy")[number % 4 == 3],
            ("unlimited", "limited")[number % 4 == 1],
        )
        question = {"layout": "two_sided", "objective": objective, "robots": robots, "seconds": 2}
        yield Case(f"{instance.name} {objective} {robots}", instance, question)


def designs(folder: Path) -> Iterator[Case]:
    """Dou's two cases, and generated ones that are too large for a proof."""
    for name in ("builtin/anc-90", "builtin/anc-101"):
        yield Case(name, load(name), {"seconds": 2})
    for tasks, objective in product(
        (30, 100), ("investment,availability", "investment", "availability")
    ):
        instance = generate(tasks, tasks // 4, 4, seed=tasks)
        design = LineDesign(40, (0.92, 0.88, 0.95, 0.9), 6)
        question = {"objective": objective, "seconds": 2}
        yield Case(f"{tasks} {objective}", replace(instance, design=design), question)


def machines(folder: Path) -> Iterator[Case]:
    """The takt is 0.6 of the longest task, and a station holds three machines."""
    for tasks, robots in ((30, 3), (100, 1), (100, 5), (300, 1), (300, 5), (1000, 10)):
        instance = generate(tasks, tasks // 2, robots=robots, seed=2)
        takt = 0.6 * float(instance.times.min(axis=1).max())
        for objective in ("machines", "investment")[: 1 + (robots > 1)]:
            question = {"objective": objective, "max_cycle_time": takt, "max_machines": 3}
            yield Case(f"{tasks}x{robots} {objective}", instance, {**question, "seconds": 2})


PARTS: dict[str, Callable[[Path], Iterator[Case]]] = {
    "speed": _on_gao(0.5, 5, algorithm="anneal"),
    "gao": _on_gao(1),
    "gao-limited": _on_gao(1, 3, robots="limited"),
    **{
        name: _on_gao(0.5, 5, objective=name)
        for name in ("energy", "cost", "efficiency", "efficiency_energy", "takt_smoothness")
    },
    "fronts": _on_gao(1, 3, objective="cycle_time,energy"),
    "fronts-3": _on_gao(1, 7, objective="cycle_time,cost,smoothness"),
    "salbp1": _files("salbp1", "*.*", 1, objective="stations"),
    "salbp2": _files("salbp2", "*.*", 1),
    "workers": _files("workers", "**/[0-9]*", 1, 11, robots="limited"),
    "gao-setup": _files("setups-gao", "*/P*.txt", 1, robots="limited"),
    "sbf2": sbf2,
    "two-sided": _files("two-sided", "*.*", 2, layout="two_sided", objective="stations"),
    "two-sided-gao": two_sided_gao,
    "real-lines": real_lines,
    "rules": rules,
    "designs": designs,
    "machines": machines,
}


def serve() -> None:
    """Answer one job a line, with what both installations offer."""
    for line in sys.stdin:
        data, question = json.loads(line)
        result = solve(Instance.from_dict(data), **question)
        problem = result.problem
        names = [*problem.objectives, *filter(None, [problem.tie_break])]
        signs = [-1 if name.startswith(("efficiency", "availability")) else 1 for name in names]
        scores = [
            [s * one.measures[n] for s, n in zip(signs, names, strict=True)] for one in result.lines
        ]
        found = scores, bool(result.proven_optimal), result.cpu_seconds, result.evaluations
        print(json.dumps(found), flush=True)


def answers(
    cases: list[Case], pythons: list[str], options: argparse.Namespace
) -> list[list[Outcome]]:
    """Each case on each installation, one run at a time."""
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    servers: list[Any] = [subprocess.Popen([py, __file__, "--serve"], **pipes) for py in pythons]

    def ask(server: Any, case: Case) -> Outcome:
        budget = {"seconds": case.question["seconds"] * options.scale, "clock": "cpu"}
        job = case.instance.to_dict(), {**case.question, **budget, "seed": options.seed}
        print(json.dumps(job), file=server.stdin, flush=True)
        return Outcome(*json.loads(server.stdout.readline()))

    try:
        return [[ask(server, case) for server in servers] for case in cases]
    finally:
        for server in servers:
            server.communicate()


def values(case: Case, pair: list[Outcome]) -> list[float]:
    """Of both runs. A tie-break counts in the last digits."""
    if not all(one.scores for one in pair):
        return [1.0 if one.scores else np.inf for one in pair]
    if "," not in case.question.get("objective", "," * bool(case.instance.design)):
        return [one.scores[0][0] + 1e-3 * sum(one.scores[0][1:]) for one in pair]
    points = np.vstack([one.scores for one in pair])
    low, high = points.min(axis=0), points.max(axis=0)
    corner = high + 0.1 * (high - low) + 0.02 * abs(high) + 1e-12
    return [-moocore.hypervolume(one.scores, ref=corner) / np.prod(corner - low) for one in pair]


def summary(name: str, cases: list[Case], pairs: list[list[Outcome]], each: bool) -> list[Any]:
    found = [values(case, pair) for case, pair in zip(cases, pairs, strict=True)]
    gaps = [100 * (ours - theirs) / (abs(theirs) or 1) for ours, theirs in found]
    for case, (ours, theirs), gap in zip(cases, found, gaps, strict=True):
        if each and not abs(gap) <= 1e-7:
            print(f"{name}: {case.name}: {ours:.6g} against {theirs:.6g}", file=sys.stderr)
    better, worse = sum(gap < -1e-7 for gap in gaps), sum(gap > 1e-7 for gap in gaps)
    runs = list(zip(*pairs, strict=True))
    speeds = [
        sum(one.evaluations for one in side) / sum(one.seconds for one in side) for side in runs
    ]
    proved = ", ".join(str(sum(one.proved for one in side)) for side in runs)
    counts = f"{better}, {len(gaps) - better - worse}, {worse}"
    return [name, counts, f"{fmean(gaps):+.2f}", f"{max(gaps):+.2f}", proved, speeds[0] / speeds[1]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("baseline", help="the Python of the other installation")
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--workers", type=int, default=2, help="at most the cores")
    parser.add_argument("--scale", type=float, default=1, help="a factor on every budget")
    parser.add_argument("--every", type=int, default=1, help="take only each n-th case")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--each", action="store_true", help="list the cases that differ")
    options, rows = parser.parse_args(), []
    for name in options.parts or PARTS:
        cases = list(PARTS[name](options.folder))[:: options.every]
        shares = [cases[start :: options.workers] for start in range(options.workers)]
        pythons = [sys.executable, options.baseline]
        with ThreadPoolExecutor(options.workers) as pool:
            parts = [pool.submit(answers, share, pythons, options) for share in shares]
        pairs = [pair for part in parts for pair in part.result()]
        rows.append(
            summary(name, [case for share in shares for case in share], pairs, options.each)
        )
        print(*rows[-1], file=sys.stderr, sep=" | ")
    print(hardware(), end="\n\n")
    header = [
        "part",
        "better, equal, worse",
        "mean (%)",
        "worst (%)",
        "proved, and by the baseline",
    ]
    print_table([*header, "evaluations a second, over the baseline's"], rows)


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
