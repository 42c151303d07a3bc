"""How long instance files take to read, beside the bare library that only splits them into cells.

python benchmarks/reading.py [FOLDER]

Given a folder, it keeps the files there for the next time.
"""

import csv
import json
import sys
import tempfile
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import yaml
from common import hardware, print_table, timed
from python_calamine import CalamineWorkbook

from ralb.datasets import Instance, generate, load, save

SIZES = (1_000, 10_000)
ROBOTS = 50


def split_csv(path: Path) -> object:
    with path.open(newline="") as file:
        return list(csv.reader(file, delimiter=";" if "comma" in path.name else ","))


BARE_READERS: dict[str, Callable[[Path], object]] = {
    "plain.csv": split_csv,
    "decimal-comma.csv": split_csv,
    "row-per-robot.csv": split_csv,
    "workbook.xlsx": lambda path: (
        CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    ),
    "tagged.txt": lambda path: [line.split() for line in path.read_text().splitlines()],
    "document.json": lambda path: json.loads(path.read_text()),
    "document.yaml": lambda path: deque(yaml.parse(path.read_text(), yaml.CSafeLoader), maxlen=0),
}


def write(instance: Instance, path: Path) -> None:
    if "comma" in path.name:
        save(replace(instance, times=instance.times / 10), path, "tsv")
        path.write_text(path.read_text().replace(";", "").replace("\t", ";").replace(".", ","))
        return
    save(instance, path)
    if "row-per-robot" in path.name:
        rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
        lines = [
            f"{task},{predecessors},{robot},{time}\n"
            for task, predecessors, *times in rows
            for robot, time in zip(instance.robots, times, strict=True)
        ]
        path.write_text("task,predecessors,robot,time\n" + "".join(lines))


def main(folder: Path) -> None:
    instances = [generate(size, robots=ROBOTS) for size in SIZES]
    rows = []
    for name, bare in BARE_READERS.items():
        paths = [folder / f"{size}-{name}" for size in SIZES]
        for instance, path in zip(instances, paths, strict=True):
            if not path.exists():
                write(instance, path)
        small, large = (timed(partial(load, path), repeats=2) for path in paths)
        baseline = timed(partial(bare, paths[-1]))
        rows.append(
            [name, f"{small:.3f}", f"{large:.2f}", f"{large / small:.1f}", f"{baseline:.2f}"]
        )
    print(hardware())
    sizes = [f"{size:,} x {ROBOTS} (s)" for size in SIZES]
    print_table(["file", *sizes, "ratio", "splitting alone (s)"], rows)
    seconds = timed(partial(generate, 3_000, 300, ROBOTS), repeats=3)
    print(f"Generating 3,000 tasks x {ROBOTS} robots: {seconds:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
