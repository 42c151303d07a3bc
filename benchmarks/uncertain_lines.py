"""The fewest stations at each file's own confidence, beside the fewest for the mean times.

    python benchmarks/uncertain_lines.py FOLDER [--seconds 5]

FOLDER holds manual lines with variances, by Li, Sikora and Kucukkoc (2024).
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from common import hardware, print_table

from ralb.datasets import load
from ralb.solvers import solve


def row(path: Path, seconds: float) -> list[object]:
    instance = load(path)
    sure, means = (
        solve(instance, objective="stations", confidence=confidence, seconds=seconds)
        for confidence in (instance.confidence, 0.5)
    )
    values = (means.value, sure.value, sure.lower_bound)
    cells = [sure.status if value is None else int(value) for value in values]
    return [path.stem, f"{instance.confidence:.3f}", *cells, "yes" * bool(sure.proven_optimal)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=5)
    args = parser.parse_args()
    paths = sorted(args.folder.glob("P*.txt"), key=lambda path: (len(load(path).tasks), path))
    with ProcessPoolExecutor(2) as pool:
        rows = list(pool.map(partial(row, seconds=args.seconds), paths))
    print(hardware(), end="\n\n")
    print_table(["file", "confidence", "by the means", "stations", "bound", "proved"], rows)


if __name__ == "__main__":
    main()
