"""Recheck the best lines found on the benchmark, which the package ships as its records.

Needs `ralb-pipe datasets fetch gao`.
"""

import json
from collections.abc import Iterable
from typing import Any

from ralb.datasets import Instance, load
from ralb.datasets.published import RECORDS
from ralb.solvers import Problem, Result, Station, check


def read() -> list[dict[str, Any]]:
    rows = RECORDS.read_text(encoding="utf-8").splitlines()
    return [json.loads(row) for row in rows]


def recheck(row: dict[str, Any], instance: Instance) -> float:
    """The cycle time that the checker finds for a row's line."""
    stations = [
        Station(one["robot"], tuple(one["tasks"]), tuple(one["exit_tasks"]), one["time"])
        for one in row["stations"]
    ]
    return check(Problem.of(instance, row["layout"]), stations).measures["cycle_time"]


def keep(results: Iterable[Result]) -> None:
    """Store each result's line if it beats the stored one."""
    rows = {(row["instance"], row["layout"]): row for row in read()}
    for result in results:
        name, layout = pair = result.problem.instance.name, result.problem.layout
        if result.line and (pair not in rows or result.value < rows[pair]["cycle_time"]):
            stations = result.line.station_dicts()
            for station in stations:
                del station["machines"]
            rows[pair] = {
                "instance": name,
                "layout": layout,
                "cycle_time": result.value,
                "stations": stations,
            }
    text = "".join(json.dumps(row, separators=(",", ":")) + "\n" for row in rows.values())
    RECORDS.write_text(text, encoding="utf-8")


def main() -> None:
    rows = read()
    for row in rows:
        found = recheck(row, load(row["instance"]))
        if found != row["cycle_time"]:
            raise SystemExit(f"{row['instance']} {row['layout']}: {found}, not {row['cycle_time']}")
    print(f"All {len(rows)} lines pass the checker with the cycle times that they state.")


if __name__ == "__main__":
    main()
