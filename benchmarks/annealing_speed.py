"""Annealing proposals a second on gao/297-50, beside the same pricing in plain Python.

Needs `ralb-pipe datasets fetch gao`.
"""

import random

from common import hardware, print_table, timed

from ralb.datasets import Instance, load
from ralb.solvers import solve

_PLAIN_PROPOSALS = 50_000


def plain_pricing(instance: Instance) -> None:
    """Only the pricing of random swaps, with no precedence, acceptance or bookkeeping."""
    times, rng = instance.times.tolist(), random.Random(0)
    load = instance.times[:6].sum(axis=0).tolist()
    for _ in range(_PLAIN_PROPOSALS):
        one, other = rng.choice(times), rng.choice(times)
        min([had + plus - minus for had, plus, minus in zip(load, one, other, strict=True)])
        min([had + plus - minus for had, plus, minus in zip(load, other, one, strict=True)])


def main() -> None:
    instance = load("gao/297-50")
    rows = [
        ["plain Python, pricing only", _PLAIN_PROPOSALS / timed(lambda: plain_pricing(instance))]
    ]
    for layout, objective in (
        ("straight", "cycle_time"),
        ("u", "cycle_time"),
        ("straight", "energy"),
    ):
        result = solve(instance, algorithm="anneal", layout=layout, objective=objective, seconds=1)
        rows.append([f"anneal, {layout}, {objective}", result.evaluations / result.seconds])
    print(hardware(), "\n")
    print_table(["code", "proposals a second"], rows)


if __name__ == "__main__":
    main()
