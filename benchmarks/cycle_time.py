"""`auto` beside CP-SAT and the published cycle times, on the 32 instances in both layouts.

Needs `ralb-pipe datasets fetch gao` and the cpsat extra. Better lines become records.
"""

import best_lines
from common import hardware, print_table
from solver_runs import (
    Job,
    Pair,
    arguments,
    best_published,
    gao_pairs,
    read_targets,
    run_all,
    versus,
)

from ralb.datasets import load
from ralb.solvers import Result


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="of the longer runs")
    parser.add_argument("--proof-seconds", type=float, default=60, help="for `exact`; 0 for none")
    parser.add_argument("--proof-tasks", type=int, default=297, help="the largest size to try")
    options = parser.parse_args()

    def run(algorithm: str, seconds: float, pairs: list[Pair]) -> dict[Pair, Result]:
        results = run_all([Job(*pair, algorithm, seconds) for pair in pairs], options.workers)
        best_lines.keep(results)
        return dict(zip(pairs, results, strict=True))

    pairs, long = gao_pairs(), f"{options.seconds:g} s"
    columns = {
        f"cpsat {long}": (peer := run("cpsat", options.seconds, pairs)),
        "auto 1 s": run("auto", 1, pairs),
        f"auto {long}": (ours := run("auto", options.seconds, pairs)),
    }
    tried = [
        pair
        for pair in pairs
        if options.proof_seconds
        and not ours[pair].proven_optimal
        and len(load(pair[0]).tasks) <= options.proof_tasks
    ]
    proofs = {**ours, **run("exact", options.proof_seconds, tried)}
    literature = best_published("cycle_time")
    kept = {(row["instance"], row["layout"]): row["cycle_time"] for row in best_lines.read()}

    print(hardware(), "\n")
    print_table(
        ["instance", "layout", "published", *columns, "best line", "bound", "proved in (s)"],
        (
            [
                *pair,
                literature[pair],
                *(_starred(results[pair]) for results in columns.values()),
                kept[pair],
                max(ours[pair].lower_bound or 0, proofs[pair].lower_bound or 0),
                f"{proofs[pair].seconds:.2f}" if proofs[pair].proven_optimal else "",
            ]
            for pair in pairs
        ),
    )
    print()
    references = {
        "published": literature,
        "cpsat": {p: r.value for p, r in peer.items() if r.value},
    }
    if options.targets:
        references["targets"] = read_targets(options.targets)
    for name, results in columns.items():
        proved = sum(bool(result.proven_optimal) for result in results.values())
        longest = max(result.seconds for result in results.values())
        lines = sum(result.status == "ok" for result in results.values())
        print(f"{name}: {lines} lines, {proved} proved; the longest run took {longest:.3f} s")
        for title, values in references.items():
            if results is not peer:
                for layout in ("straight", "u"):
                    theirs = {pair: value for pair, value in values.items() if pair[1] == layout}
                    if theirs.keys() & results.keys():
                        print(f"  against {title}, {layout}: {versus(results, theirs)}")
    proved = sum(bool(result.proven_optimal) for result in proofs.values())
    print(f"With exact for {options.proof_seconds:g} s on {len(tried)} more: {proved} proved")


def _starred(result: Result) -> str:
    return (
        "none" if result.value is None else f"{result.value:g}{'*' * bool(result.proven_optimal)}"
    )


if __name__ == "__main__":
    main()
