"""The members that serve a line-design case with no rule: the dynamic programme, in two roles."""

from collections.abc import Iterator

import numpy as np

from ..fronts.limits import most_lines
from ..search.incumbent import Incumbent
from ..search.turns import Member, Setting
from .model import design_of, no_split
from .programme import Programme, all_states, states_of, states_within

_FEW_STATES = 400  # the proof takes less time than a round of annealing
_STATES_IN_REACH, _MOST_STATES = 5_000, 100_000  # the work grows with their square
_EXACT_WIDTH, _WIDTH = 50_000, 200  # labels for each state and number of stations
_MOST_RECOMBINED = 600  # states


def members(incumbent: Incumbent, setting: Setting) -> list[Member]:
    design, megabytes = design_of(incumbent.problem), setting.megabytes
    most = min(
        _MOST_STATES if setting.proving else _STATES_IN_REACH, states_within(design, megabytes)
    )
    found = [Member(_recombine(incumbent), 0.3, lambda: len(incumbent) > 0)]
    if states := all_states(incumbent.run, design, most):
        proof = Programme(design, states, _EXACT_WIDTH, megabytes)
        quick, share = len(states) <= _FEW_STATES, 10.0 if setting.proving else 1.0

        def may_prove() -> bool:
            return not (proof.finished or proof.out_of_memory)

        found.append(Member(_prove(incumbent, proof), share, opens=quick, may_prove=may_prove))
    return found


def _prove(incumbent: Incumbent, proof: Programme) -> Iterator[None]:
    """Over every set of tasks that can be finished first."""
    run = incumbent.run
    yield from proof.steps(run)
    lines = [point.line for point in proof.front()]
    if not (proof.finished and proof.kept_all):
        for line in lines:
            incumbent.submit(line)
            yield
    elif lines:
        run.offer_front(lines, exact=True)
    else:
        run.prove_infeasible(no_split(run.problem))


def _recombine(incumbent: Incumbent) -> Iterator[int]:
    """Over the sets at which the best lines change station, each with its best machines."""
    run, design = incumbent.run, design_of(incumbent.problem)
    random, seen = np.random.default_rng(run.seed), 0
    while True:
        states: set[int] = set()
        for entry in random.permutation(len(incumbent) if incumbent.changes > seen else 0):
            if len(states) < _MOST_RECOMBINED:
                states |= states_of(incumbent.line(entry).position)
        programme = Programme(design, states, min(_WIDTH, most_lines(run)))
        if states:
            yield from (0 for _ in programme.steps(run))
            for point in programme.front():
                incumbent.submit(point.line)
                yield 0
        seen = incumbent.changes
        yield 1_000 * len(design.times)
