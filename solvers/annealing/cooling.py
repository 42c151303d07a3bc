"""One round of annealing, cut into slices that fit a run's budget."""

from collections.abc import Iterator

from ..runs.run import Run

_STEPS, _FRONT_STEPS = 64, 12  # the fewest temperatures in a round; a front has many short ones
_SWEEPS = 32  # proposals per task in a slice, after which the stations' weights are revised
_LONGEST_SLICE = 40_000  # proposals; a millisecond or two


def cooling(run: Run, length: int, until: float = 1.0) -> Iterator[tuple[float, int]]:
    """Yield how far the round has cooled, from 0 to 1, and how many proposals to make next.

    The round has `length` proposals, but hurries so as to end when the run's progress reaches
    `until`. Its first slice is given even to a run that is out of time, so that there is a line.
    """
    begun, made = run.progress, 0
    size = min(max(_SWEEPS * len(run.problem.instance.tasks), 3_000), _LONGEST_SLICE)
    steps = _FRONT_STEPS if run.problem.is_front else _STEPS
    size = min(size, max(min(length, run.evaluations_left) // steps, 200))
    cooled = 0.0
    while cooled < 1:
        # The first slices are short, in case the whole budget is.
        proposals = min(size, run.evaluations // 4 + 500, length - made, run.evaluations_left)
        yield cooled, proposals
        made += proposals
        hurried = (run.progress - begun) / (until - begun) if until > begun else 1.0
        cooled = max(made / length, hurried)


def between(start: float, end: float, share: float) -> float:
    """The value at `share` of a geometric path."""
    return float(start * (end / start) ** share)
