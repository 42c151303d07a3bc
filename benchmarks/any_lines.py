"""Lines on every layout and under every rule, beside known values.

    python benchmarks/any_lines.py FOLDER [--table large.csv] [--seconds 10] [--groups moves ...]

FOLDER holds the instances and a table of questions, each with its optimum or best known value.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import Any

from ralb.datasets import load
from ralb.pipeline.line_check.todays_line import read_today
from ralb.solvers import Problem, Result, solve

GROUPS = ("layouts", "amounts", "moves", "confidence")
KINDS = {"layout": str, "objective": str, "mix": str, "robots": str, "stations": int}
KINDS |= {"max_cycle_time": float, "max_machines": int, "confidence": float, "max_moves": int}


def solved(folder: Path, row: dict[str, str], **budget: Any) -> Result:
    instance = load(folder / row["file"])
    question: dict[str, Any] = {name: kind(row[name]) for name, kind in KINDS.items() if row[name]}
    if row["from"]:
        question["start"] = read_today(folder / row["from"], Problem.of(instance, row["layout"]))
    return solve(instance, **question, **budget)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--table", default="large.csv")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--clock", default="wall")
    parser.add_argument("--groups", nargs="+", default=GROUPS)
    args = parser.parse_args()
    gaps = defaultdict(list)
    print("| Instance | Known | Found | Gap % | Bound | Seconds |\n|---|--:|--:|--:|--:|--:|")
    for row in csv.DictReader((args.folder / args.table).read_text().splitlines()):
        if row["group"] in args.groups:
            result = solved(args.folder, row, seconds=args.seconds, clock=args.clock)
            known, found = (
                float(row["value"]),
                float("inf") if result.value is None else result.value,
            )
            gaps[row["group"]].append(gap := 100 * (found - known) / (known or 1))
            bound = "proved" if result.proven_optimal else f"{result.lower_bound or 0:g}"
            cells = row["file"], f"{known:g}", f"{found:g}", f"{gap:+.2f}", bound
            print("|", " | ".join(cells), f"| {result.seconds:.1f} |", flush=True)
    for group, own in gaps.items():
        print(f"{group}: {fmean(own):+.2f} % on average over {len(own)}")


if __name__ == "__main__":
    main()
