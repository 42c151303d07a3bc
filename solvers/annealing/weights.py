"""The weights in a price, which rise for what is slow or breaks a rule, and fall for the rest."""

import math
from typing import Any

from ..kernels.jit import inline, kernel
from ..kernels.model import Floats
from ..parts.draft import Draft
from ..parts.rules import Rules
from ..parts.station import displacement

_LEAST_WEIGHT = 0.02


@kernel
def reweigh_times(workers: Any, target: float, typical: float, drift: float, push: float) -> float:
    """Shift weight towards the slow workers. Returns their mean time."""
    mean = total = 0.0
    for worker in workers:
        mean += worker.end / len(workers)
    for worker in workers:
        lag = max(-1.0, min((worker.end - mean) / typical, 1.0))
        worker.time_weight = max(worker.time_weight * math.exp(drift * lag), _LEAST_WEIGHT)
        total += worker.time_weight
        relief = (1 - worker.overload_weight) / 2
        worker.overload_weight += push * (1 if worker.end > target else relief)
    for worker in workers:
        worker.time_weight *= len(workers) / total
    return mean


@kernel
def reweigh_violations(draft: Draft, rules: Rules, pull: Floats, haste: float) -> bool:
    """Returns whether the line keeps the rules."""
    kept = True
    for worker in draft.workers[: draft.stations * draft.crew]:
        broken = worker.clashes + worker.excess > 0
        worker.violation_weight = _tightened(worker.violation_weight, broken, haste)
        kept &= not broken
    for task in range(len(pull)):
        broken = displacement(draft, rules, task) > 0
        pull[task] = _tightened(pull[task], broken, haste)
        kept &= not broken
    return kept


@inline
def _tightened(weight: float, broken: bool, haste: float) -> float:
    if broken:
        return min(weight + haste * (0.02 * weight + 0.05), 1e3)
    return weight + 0.03 * (1 - weight)
