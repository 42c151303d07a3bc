"""What one pass looks for, and the tables that it prunes and ranks by."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..bounds.workload import Workload
from ..kernels import tally
from ..kernels.jit import inline
from ..kernels.model import Floats, Ints
from ..kernels.tally import NOISE, Tally
from ..parts.measures import covers, formula_of, some_of
from ..parts.tables import Tables
from .layout import StateLayout, layout_of, tally_of
from .states import Dominance


class Guide(NamedTuple):
    """A state's rank is what it has spent, and what its tasks left are worth."""

    spent: int  # the measure that counts as spent, or -1 if only time does
    worth: Floats  # of a tick of each task's need
    time_worth: Floats  # of a tick of each robot's time
    least_worth: float  # added to each task's need
    due: Ints  # the station of the pass by which each task had better be done
    hurry: Floats  # the worth that a task gains, by the stations that it can still wait
    caution: float  # how far a task's worth follows the second best of the robots left
    urgency: float  # the rank that a task adds while the open station owes it


class Bar(NamedTuple):
    """The scores that a line must not be covered by, and what bounds a state's own."""

    scores: Floats  # [entry, measure]
    floor: float  # no line has a shorter cycle
    spend: Floats  # [task, measure]: the least that each task adds
    paced: float  # the least share of a machine that a tick of work takes
    least_rate: Floats  # per measure
    bound: Floats  # scratch, per measure


class Question(NamedTuple):
    """Is there a line within `limit` and `stations` that passes the bar? Caps always hold."""

    limit: float
    stations: int
    backward: bool  # whether it fills a straight line from its end
    u_line: bool
    named: int  # the stations that may stay empty while there are tasks left
    lenient: bool  # whether it goes on with states that cannot finish, to learn from them
    any_line: bool  # whether the first line found is the answer
    moves: int  # the measure that counts them, or -1
    counts: Ints
    need: Floats  # [task, robot]: the least mean time, with the setup that cannot be avoided
    fastest: Ints  # [task, k]: the robots by that time
    unit: Ints  # per task, as in `Domains`, like the next two
    earliest: Ints
    latest: Ints
    unit_size: Ints
    layout: StateLayout
    dominance: Dominance
    bar: Bar
    guide: Guide


def new_question(
    tables: Tables,
    workload: Workload,
    limit: float,
    stations: int,
    indices: Sequence[int] = (),
    scores: Floats | None = None,
) -> Question:
    """Forwards. `indices` are those of the measures that count, and `scores` has them all."""
    capped = np.flatnonzero(tables.measures.rows["most"] < np.inf).tolist()
    tallied = list(dict.fromkeys([*indices, *capped]))
    measures, need = some_of(tables.measures, tallied), workload.need
    forms = measures.rows["form"]
    moves = int(np.argmax(forms == tally.MOVES)) if tally.MOVES in forms else -1
    balance = bool((forms >= tally.EFFICIENCY).any())
    layout = layout_of(tables, stations, len(tallied), balance or bool(measures.rate.any()))
    by_cycle = balance or bool((forms == tally.CYCLE).any() or measures.idle_rate.any())
    # A shorter order can make another robot the dictated one.
    exact = balance or len(tables.parts.dictation.power) > 0
    spend = np.array([workload.spend(index, limit) for index in tallied]).reshape(-1, tables.tasks)
    bar = Bar(
        np.zeros((0, 0)) if scores is None else np.ascontiguousarray(scores[:, indices]),
        workload.cycle(stations) * (1 - NOISE),
        np.ascontiguousarray(spend.T),
        workload.paced(limit),
        measures.rate.min(axis=1),
        np.zeros(len(tallied)),
    )
    return Question(
        *(float(limit), stations, False, tables.u_line, tables.named, False),
        *(not len(indices), moves, tables.counts),
        *(need, np.argsort(need, axis=1, kind="stable"), *tables.domains[1:]),
        np.diff(tables.units.start),
        layout,
        Dominance(measures, layout.clock_at, by_cycle, exact),
        bar,
        _guide(tables, workload, limit, indices),
    )


def _guide(tables: Tables, workload: Workload, limit: float, indices: Sequence[int]) -> Guide:
    """By the work left, or by money where the first measure is a fee for each machine."""
    spent, worth, time_worth = -1, np.ones(tables.tasks), np.ones(tables.robots)
    if len(indices) and tables.measures.fee[indices[0]].any():
        prices = workload.time_worth(indices[0], limit)
        spent, time_worth = 0, prices + 1e-6 * prices.max()
        least = workload.need.min(axis=1).clip(min=1e-300)
        worth = (workload.need * time_worth).min(axis=1) / least
    due, urgency = np.zeros(tables.tasks, dtype=np.int64), 0.3 * tables.typical * worth.mean()
    return Guide(spent, worth, time_worth, 1e-3 * tables.typical, due, np.zeros(1), 0.5, urgency)


@inline
def is_barred(question: Question, values: Floats, closed: int, cycle: float, ahead: Floats) -> bool:
    """Whether the bar covers every line that goes on from a state with `closed` stations.

    It has a cycle time of at least `cycle`, and its other workers add at least what is `ahead`.
    """
    measures, bar, crew = question.dominance.measures, question.bar, question.layout.crew
    left = (question.stations - closed) * crew
    for index in range(len(bar.bound)):
        formula = formula_of(measures, index)
        sums = tally.lifted(formula, tally_of(values, index, closed * crew), max(cycle, bar.floor))
        total = sums.total + ahead[index]
        if formula.form == tally.MAXIMUM:
            total = max(sums.total, ahead[index] / max(1, left))
        elif formula.standby:
            waiting = left * sums.cycle * bar.least_rate[index]
            total += formula.standby * max(0.0, waiting - ahead[index])
        grain = measures.rows[index].grain
        if grain:
            total = max(total, math.ceil(min(total / grain * (1 - 10 * NOISE), 1e15)) * grain)
        whole = Tally(question.stations * crew, sums.cycle, total, 0.0)
        bar.bound[index] = tally.score_of(formula, whole)
        if bar.bound[index] > measures.rows[index].most:
            return True
    for scores in bar.scores:  # noqa: SIM110
        if covers(scores, bar.bound, measures.ranked):
            return True
    return False
