"""Evaluations a second of `Decoder`: plain, with setups, and with a measure in Python."""

import time
from dataclasses import replace
from typing import Any

from common import print_table

from ralb.datasets import Instance, generate
from ralb.solvers import Decoder, Line, Problem, Run
from ralb.solvers.runs.budget import Budget

SECONDS = 1.0  # for each figure
SIZES = ((35, 5), (148, 14), (297, 50))  # tasks, and stations and robot types


def longest_station(problem: Problem, line: Line) -> float:
    """The cycle time again, so that only the way to it differs."""
    return max(station.time for station in line.stations)


def rate(instance: Instance, **question: Any) -> float:
    decoder = Decoder(Run(Problem.of(instance, **question), None, 0, Budget()))
    sequences = [decoder.random_sequence() for _ in range(50)]
    decoder.evaluate(sequences[0])
    count, began = 0, time.process_time()
    while (seconds := time.process_time() - began) < SECONDS:
        for sequence in sequences:
            decoder.evaluate(sequence)
        count += len(sequences)
    return count / seconds


def main() -> None:
    rows = []
    for tasks, stations in SIZES:
        instance = generate(tasks=tasks, stations=stations, robots=stations, setups=9, seed=1)
        plain, setups = rate(replace(instance, setups=None)), rate(instance)
        own = rate(instance, objective=longest_station)
        figures = plain, setups, own, 1e6 / own - 1e6 / setups
        rows.append([f"{tasks}-{stations}", *(f"{one:,.0f}" for one in figures)])
    print_table(["Size", "Plain", "With setups", "And a Python measure", "It adds, µs"], rows)


if __name__ == "__main__":
    main()
