"""Threshold accepting on task sequences: an algorithm of your own, for `grid.yaml` beside it."""

from ralb.solvers import Decoder, Run


def solve(run: Run, threshold: float = 0.02, swaps: int = 1) -> None:
    """Accept a neighbour that is only a little worse, and less so as the budget runs out."""
    run.default_to(evaluations=5_000)  # the budget if the grid gives none
    decoder = Decoder(run)

    # Start from the tasks in order of their least time, as far as precedence allows.
    current = decoder.repair(run.problem.instance.times.min(axis=1).argsort(kind="stable"))
    score = decoder.evaluate(current)

    while not run.out_of_budget:
        neighbour = current
        for _ in range(swaps):
            neighbour = decoder.mutate(neighbour)
        # This counts the evaluation, and the run keeps the line if it is the best so far.
        new_score = decoder.evaluate(neighbour)
        slack = threshold * (1 - run.progress) * abs(score)
        if new_score <= score or new_score <= score + slack:
            current, score = neighbour, new_score
