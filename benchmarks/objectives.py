"""`anneal` for 1 s on each objective of the thesis, beside the thesis's best heuristic values.

Needs `ralb-pipe datasets fetch gao`.
"""

from common import hardware, print_table
from solver_runs import Job, arguments, best_published, gao_pairs, read_targets, run_all, versus

from ralb.solvers import algorithms

OBJECTIVES = ("cycle_time", "energy", "cost", "efficiency", "efficiency_energy")


def main() -> None:
    options = arguments(__doc__).parse_args()
    pairs, rows = gao_pairs(), []
    heuristics = ["pso recursive", *(algorithm.name for algorithm in algorithms())]
    for objective in OBJECTIVES:
        jobs = [Job(*pair, "anneal", 1, objective) for pair in pairs]
        results = dict(zip(pairs, run_all(jobs, options.workers), strict=True))
        longest = f"{max(result.seconds for result in results.values()):.3f}"
        rows.append([objective, versus(results, best_published(objective, heuristics)), longest])
        if objective == "cycle_time" and options.targets:
            rows.append(["(targets)", versus(results, read_targets(options.targets)), ""])
    print(hardware(), "\n")
    print_table(["objective", "against the thesis (minus is better)", "longest run (s)"], rows)


if __name__ == "__main__":
    main()
