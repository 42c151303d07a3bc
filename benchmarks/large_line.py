"""3,000 tasks, 300 stations and 50 robot types in 10 s: `auto` beside the thesis's swarm."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from common import hardware, print_table

from ralb.datasets import generate
from ralb.solvers import solve


def measure(algorithm: str, layout: str) -> list[object]:
    instance = generate(tasks=3000, stations=300, robots=50, f_ratio=0.4, seed=1)
    result = solve(instance, algorithm=algorithm, layout=layout, seconds=10)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return [algorithm, layout, result.value, result.lower_bound, result.seconds, megabytes]


def main() -> None:
    cases = [("auto", "straight"), ("auto", "u"), ("pso", "straight")]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(measure, *zip(*cases, strict=True)))
    print(hardware(), "\n")
    print_table(["algorithm", "layout", "cycle time", "bound", "seconds", "peak MiB"], rows)


if __name__ == "__main__":
    main()
