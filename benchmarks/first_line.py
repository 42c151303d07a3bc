"""How soon `auto` has a line, on generated instances with all restrictions and shuffled tasks.

python benchmarks/first_line.py [--seeds 2]
"""

import argparse
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from common import hardware, print_table

from ralb.datasets import Instance, generate
from ralb.datasets.model.rules.restrictions import Restrictions
from ralb.solvers import solve

SIZES = ((1000, 1.0), (3000, 5.0))  # tasks, and the budget in seconds
RULES: dict[str, Any] = {"fixed_stations": 0.05, "zones": 3, "tools": 6, "max_tools": 3}
RULES |= {"station_robots": 0.2, "tool_change": 4}


def shuffled(instance: Instance, seed: int) -> Instance:
    """So that the order of the tasks gives the generator's own line away no longer."""
    old = np.random.default_rng(seed).permutation(len(instance.tasks)).tolist()
    new, rules = np.argsort(old).tolist(), instance.restrictions or Restrictions()

    def listed(values: Any) -> Any:
        return values and tuple(values[task] for task in old)

    def renamed(groups: Any) -> Any:
        return tuple(tuple(new[task] for task in group) for group in groups)

    rules = replace(rules, stations=listed(rules.stations), zones=listed(rules.zones))
    return replace(
        instance,
        tasks=listed(instance.tasks),
        times=instance.times[old],
        arcs=renamed(instance.arcs),
        restrictions=replace(rules, together=renamed(rules.together), apart=renamed(rules.apart)),
        tools=listed(instance.tools),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    seeds, rows = range(parser.parse_args().seeds), []
    for (tasks, budget), layout in product(SIZES, ("straight", "u")):
        firsts = []
        for f_ratio, seed in product((0.2, 0.4, 0.8), seeds):
            rules: dict[str, Any] = RULES | {"together": tasks // 50, "apart": tasks // 25}
            instance = generate(tasks, tasks // 10, 10, f_ratio, seed=seed, **rules)
            result = solve(shuffled(instance, seed), layout=layout, seconds=budget)
            firsts += [one.seconds for one in result.trace[:1]]
        found = f"{len(firsts)} of {3 * len(seeds)}"
        rows.append([tasks, layout, budget, found, f"{max(firsts, default=0):.2f}"])
    print(hardware(), end="\n\n")
    print_table(["tasks", "layout", "budget (s)", "with a line", "the latest first line (s)"], rows)


if __name__ == "__main__":
    main()
