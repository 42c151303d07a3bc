"""`auto` with limited robots on the worker-assignment instances, beside their best known values.

FOLDER holds the instances of Chaves et al. (2007), from GitHub mrpritt/ALWABP, and a bounds.csv
with the columns instance and best_known (Borba and Ritt 2014).
"""

import argparse
import csv
import os
from itertools import groupby
from pathlib import Path

from common import hardware, print_table
from solver_runs import Job, run_all, versus


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    options = parser.parse_args()
    with open(options.folder / "bounds.csv", newline="", encoding="utf-8") as file:
        known = {
            (row["instance"], "straight"): float(row["best_known"]) for row in csv.DictReader(file)
        }
    jobs = [
        Job(str(options.folder / name), layout, "auto", options.seconds, robots="limited")
        for name, layout in known
    ]
    results = dict(zip(known, run_all(jobs, options.workers), strict=True))
    rows = []
    for family, pairs in groupby(known, key=lambda pair: pair[0].rpartition("-")[0]):
        ours = {pair: results[pair] for pair in pairs}
        proved = sum(bool(result.proven_optimal) for result in ours.values())
        rows.append([family, versus(ours, known), proved])
    print(hardware(), "\n")
    print_table(["family", "against the best known", "proved"], rows)


if __name__ == "__main__":
    main()
