"""How long a user waits: `--help`, a warm `solve`, and the first demo with an empty kernel cache.

python benchmarks/startup.py [--no-demo]
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import hardware, print_table

RALB = str(Path(sys.executable).with_name("ralb-pipe"))
SOLVE = [RALB, "solve", "line.yaml", "--seconds", "1"]


def run(command: list[str], folder: str) -> float:
    """The seconds from the start of a command to its end."""
    started = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - started


def median(command: list[str], folder: str, repeats: int = 5) -> float:
    """The median after one call that fills the caches."""
    run(command, folder)
    return statistics.median(run(command, folder) for _ in range(repeats))


def searched(folder: str) -> float:
    """How much of its budget the `solve` uses, as one that ends early would flatter the figure."""
    printed = subprocess.run([*SOLVE, "--json"], cwd=folder, check=True, capture_output=True)
    return json.loads(printed.stdout)["seconds"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-demo", action="store_true", help="keep this machine's kernel cache")
    options = parser.parse_args()
    print(hardware())
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        if not options.no_demo:
            os.environ.update(RALB_CACHE=f"{folder}/cache", MPLCONFIGDIR=f"{folder}/fonts")
            rows.append(("first `demo`, with compiling", run([RALB, "demo"], folder)))
            rows.append(("`demo`, compiled", run([RALB, "demo", "--folder", "again"], folder)))
        run([RALB, "datasets", "generate", "--tasks", "300", "--output", "line.yaml"], folder)
        python = [sys.executable, "-c"]
        rows += [
            ("`--help`", median([RALB, "--help"], folder)),
            ("baseline: Python that imports typer", median([*python, "import typer"], folder)),
            ("warm `solve`, beyond its search", median(SOLVE, folder) - searched(folder)),
            ("baseline: Python that imports numba", median([*python, "import numba"], folder)),
        ]
    print_table(["Wait", "Seconds"], [(name, f"{seconds:.2f}") for name, seconds in rows])


if __name__ == "__main__":
    main()
