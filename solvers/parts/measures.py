"""The measures by which a problem judges lines, as tables for the evaluator."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...datasets.model.objectives import measure_named
from ..kernels import tally
from ..kernels.jit import inline
from ..kernels.model import Floats
from ..kernels.tally import Formula, Tally
from ..problems.measures import TOLERANCE
from ..problems.problem import DICTATED_ROBOTS, Problem
from .draft import Draft, Worker

_FORMS = {
    "cycle_time": tally.CYCLE,
    "stations": tally.STATIONS,
    "moves": tally.MOVES,
    "max:": tally.MAXIMUM,
    "availability": tally.AVAILABILITY,
    "efficiency": tally.EFFICIENCY,
    "efficiency_energy": tally.EFFICIENCY,
    "smoothness": tally.SMOOTHNESS,
    "takt_smoothness": tally.TAKT_SMOOTHNESS,
}  # every other is a sum
MEASURE = np.dtype(
    [
        ("form", np.int64),
        ("amount", np.int64),  # the one that it adds up, or -1
        ("standby", np.float64),
        ("grain", np.float64),  # its values are multiples of this; 0 if none is known
        ("most", np.float64),  # the most that a line may have of it
    ]
)


class Measures(NamedTuple):
    """A front's objectives, or one and its tie-breaks. Any that only have a cap come last."""

    rows: Any  # of MEASURE
    rate: Floats  # [measure, robot], for a tick of work
    idle_rate: Floats  # and for one of waiting
    fee: Floats  # [measure, robot], for each machine that has tasks
    ranked: bool  # whether an earlier measure decides, as opposed to a front
    b1: float
    b2: float
    tick: float
    crew: int


def measure_names(problem: Problem) -> tuple[str, ...]:
    """Of lines that are equal otherwise, the nearest to today's is the best, then the cheapest."""
    names = [*problem.objectives, *filter(None, [problem.tie_break])]
    if problem.start and not problem.is_front:
        names.append("moves")
    choice = not problem.is_front and problem.objective not in DICTATED_ROBOTS
    names += ["investment"] * (choice and any(problem.instance.price or ()))
    return tuple(dict.fromkeys(names))


def caps_of(problem: Problem) -> dict[str, float]:
    """The most that a line may have of some measures; as lenient as the checker."""
    caps = {"moves": problem.max_moves, "investment": problem.max_investment}
    lenient = 1 + TOLERANCE - tally.NOISE
    return {name: most * lenient for name, most in caps.items() if most is not None}


def measures_of(
    problem: Problem, names: Sequence[str], amounts: Sequence[str], robots: int, tick: float
) -> Measures:
    """Robots beyond the instance's cost nothing. Grains are left at 0."""
    settings, own = problem.settings, len(problem.instance.robots)
    power, wages = np.array(problem.energy_rates or 0.0), np.array(problem.wage_rates)
    rates = {"energy": power, "cost": wages + (problem.cost_rates or 0.0)}
    idle_rates, caps = {"energy": settings.standby * power, "cost": wages}, caps_of(problem)
    fees: dict[str, Any] = {"investment": problem.instance.price, "machines": 1, "workstations": 1}
    rows, (rate, idle, fee) = np.zeros(len(names), MEASURE), np.zeros((3, len(names), robots))
    for index, measure in enumerate(map(measure_named, names)):
        for table, values in ((rate, rates), (idle, idle_rates), (fee, fees)):
            table[index, :own] = values.get(measure.name, 0)
        amount = amounts.index(measure.amount) if measure.amount else -1
        standby = min((idle[index] / rate[index].clip(min=1e-300))[rate[index] > 0], default=0.0)
        form, most = _FORMS.get(measure.kind, tally.SUM), caps.get(measure.name, np.inf)
        rows[index] = form, amount, standby, 0.0, most
    constants = float(settings.b1), float(settings.b2), tick, problem.shape.workers
    return Measures(rows, rate * tick, idle * tick, fee, not problem.is_front, *constants)


def some_of(measures: Measures, indices: Sequence[int]) -> Measures:
    chosen = np.array(indices, dtype=np.int64)
    tables = ("rows", "rate", "idle_rate", "fee")
    return measures._replace(**{name: getattr(measures, name)[chosen] for name in tables})


@inline
def formula_of(measures: Measures, index: int) -> Formula:
    row = measures.rows[index]
    return Formula(row.form, row.standby, measures.b1, measures.b2, measures.tick, measures.crew)


@inline
def count_in(measures: Measures, index: int, sums: Tally, worker: Worker, amounts: Floats) -> Tally:
    """A measure's tally with one more worker, who has these sums of amounts."""
    row, robot = measures.rows[index], np.uint64(worker.robot)
    lump = measures.fee[index, robot] * worker.machines if worker.tasks else 0.0
    if row.amount >= 0:
        lump = amounts[row.amount]
    elif row.form == tally.AVAILABILITY:
        lump = worker.risk
    elif row.form == tally.MOVES:
        lump = worker.moved
    rates = measures.rate[index, robot], measures.idle_rate[index, robot]
    formula = formula_of(measures, index)
    return tally.with_worker(formula, sums, worker.time, worker.mean, rates, lump)


@inline
def score(measures: Measures, index: int, draft: Draft, cycle: float) -> float:
    """One measure of a draft whose workers are measured."""
    sums = Tally(0, cycle, 0.0, 0.0)
    for worker in range(draft.stations * draft.crew):
        sums = count_in(measures, index, sums, draft.workers[worker], draft.amounts[worker])
    return tally.score_of(formula_of(measures, index), sums)


@inline
def covers(first: Floats, second: Floats, ranked: bool) -> bool:
    """Whether the first scores are as good as the second: in every measure, or by their rank."""
    for index in range(len(first)):
        noise = 4 * tally.NOISE * abs(second[index])
        if first[index] > second[index] + noise:
            return False
        if ranked and first[index] < second[index] - noise:
            return True
    return True
