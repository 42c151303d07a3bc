"""`auto` on two-sided lines: beside the best known values, CP-SAT's proofs, and CP-SAT's lines.

Needs `ralb-pipe datasets fetch two-sided`, the same for `gao`, and the cpsat extra.
"""

import argparse
import csv
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import Any

from common import hardware, print_table

from ralb.datasets import Instance, generate, load
from ralb.datasets.published import published
from ralb.datasets.sources import expand
from ralb.solvers import Result, solve
from ralb.solvers.bounds.simple import simple_bound

Job = tuple[Instance, dict[str, Any]]


def public(options: argparse.Namespace) -> None:
    """The 59 manual lines: the fewest stations, and then workstations."""
    names = expand("two-sided/*")
    results = _run_all([(load(name), {"objective": "stations"}) for name in names], options)
    best = {row.instance: row.value for row in published() if row.layout == "two_sided"}
    pairs = list(zip(names, results, strict=True))
    rows = [
        ["at the best known stations", sum(one.value == best[name] for name, one in pairs)],
        ["proved, workstations included", sum(bool(one.proven_optimal) for one in results)],
    ]
    if options.best:
        with open(options.best, newline="", encoding="utf-8") as file:
            known = {
                f"two-sided/{Path(row['file']).stem[1:].replace('_', '-')}": int(
                    row["workstations"]
                )
                for row in csv.DictReader(file)
            }
        hits = (one.line.measures["workstations"] == known[name] for name, one in pairs if one.line)
        rows.append(["at the best known workstations", sum(hits)])
    seconds = [one.seconds for one in results]
    print_table([f"of {len(names)} instances", "count"], rows)
    print(f"\nMean {mean(seconds):.3f} s, longest {max(seconds):.3f} s.")


def small(options: argparse.Namespace) -> None:
    """Random robotic lines of 6 to 10 tasks, beside what CP-SAT proves."""
    rows = []
    for objective in ("cycle_time", "stations", "energy"):
        jobs = [_small_job(seed, objective) for seed in range(options.cases)]
        pairs = zip(_run_all(jobs, options), _run_all(jobs, options, "cpsat"), strict=True)
        proved = [(ours, peer) for ours, peer in pairs if peer.proven_optimal]
        above = (
            max(ours.lower_bound or 0, simple_bound(ours.problem) or 0) > (peer.value or 0) + 1e-7
            for ours, peer in proved
        )
        equal = sum(_scores(ours) == _scores(peer) for ours, peer in proved)
        also = sum(bool(ours.proven_optimal) for ours, _ in proved)
        rows.append([objective, len(jobs), len(proved), equal, also, sum(above)])
    header = ["objective", "cases", "cpsat proves", "auto equal", "auto proves", "bounds above"]
    print_table(header, rows)


def gao(options: argparse.Namespace) -> None:
    """The cycle time with half the stations, so as many robots, and half the tasks on a side."""
    instances = []
    for name in (*expand("gao/148-*"), *expand("gao/297-*")):
        instance = load(name)
        sides = generate(len(instance.tasks), sides=0.5, seed=1).sides
        instances.append(replace(instance, sides=sides, stations=(instance.stations or 2) // 2))
    jobs: list[Job] = [(instance, {}) for instance in instances]
    pairs = zip(_run_all(jobs, options), _run_all(jobs, options, "cpsat"), strict=True)
    print_table(
        ["instance", "stations", "auto", "cpsat", "auto's bound", "gap %"],
        (
            [
                *(ours.problem.instance.name, ours.problem.stations),
                *(ours.value, peer.value or "no line", ours.lower_bound),
                f"{100 * (ours.gap or 0):.1f}",
            ]
            for ours, peer in pairs
        ),
    )


def _small_job(seed: int, objective: str) -> Job:
    """Every other case has limited robots."""
    instance = generate(6 + seed % 5, stations=2 + seed % 3 // 2, robots=3, sides=0.6, seed=seed)
    question: dict[str, Any] = {"objective": objective}
    if seed % 2:
        instance, question["robots"] = replace(instance, counts=(2, 3, 3)), "limited"
    if objective == "stations":
        question["max_cycle_time"] = 1.5 * float(instance.times.min(axis=1).max())
    return instance, question


def _scores(result: Result) -> list[float]:
    names = filter(None, (result.problem.objective, result.problem.tie_break))
    return [round(result.line.measures[name], 7) for name in names] if result.line else []


def _run_all(
    jobs: Sequence[Job], options: argparse.Namespace, algorithm: str = "auto"
) -> list[Result]:
    shared = {"algorithm": algorithm, "seconds": options.seconds, "clock": options.clock}
    with ProcessPoolExecutor(options.workers, get_context("spawn")) as pool:
        futures = [
            pool.submit(solve, instance, layout="two_sided", **shared, **question)
            for instance, question in jobs
        ]
        return [future.result() for future in futures]


def main() -> None:
    parts = {part.__name__: part for part in (public, small, gao)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; or all")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--clock", choices=("wall", "cpu"), default="wall")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="at most the cores")
    parser.add_argument("--cases", type=int, default=40, help="small ones for each objective")
    parser.add_argument("--best", type=Path, help="a CSV of file and workstations, for `public`")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    print(hardware())
    for name in options.parts or parts:
        print(f"\n## {name}: {parts[name].__doc__}\n")
        parts[name](options)


if __name__ == "__main__":
    main()
