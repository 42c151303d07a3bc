"""What one pass looks for, and the tables that it prunes and ranks by."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inline
from ...kernels.model import Floats, Ints
from ..model.best_lines import covers
from ..model.lower_bounds import Workload
from ..model.problem_tables import ProblemTables
from ..model.tally import (
    COST,
    CYCLE_TIME,
    EFFICIENCY,
    ENERGY,
    INVESTMENT,
    SMOOTHNESS,
    TAKT_SMOOTHNESS,
    Rates,
    Tally,
    lifted,
    score,
)
from ..model.timing import NOISE
from .states import Criteria

_FIELDS = {
    CYCLE_TIME: ("cycle",),
    INVESTMENT: ("investment",),
    ENERGY: ("cycle", "energy", "waiting"),
    COST: ("cost",),
    EFFICIENCY: ("cycle", "idle"),
    SMOOTHNESS: ("cycle", "idle", "squares"),
    TAKT_SMOOTHNESS: ("cycle", "idle", "squares"),
}
NO_MEASURES: Ints = np.zeros(0, dtype=np.int64)
NO_BAR: Floats = np.zeros((0, 0))
# The columns of `PassGoal.spend`.
LEAST_ENERGY, LEAST_COST, LEAST_INVESTMENT = range(3)


class KeyLayout(NamedTuple):
    """Where the parts of a state's key start."""

    open_at: int
    counts_at: int
    ends_at: int
    width: int
    usage: Ints  # [robot, 3]: the word, the shift and the mask of its uses; no mask if unlimited


class PassGoal(NamedTuple):
    """Lines within `limit` and `stations` that no row of `bar` covers; with no measures, any."""

    limit: float
    floor: float  # no line has a shorter cycle
    least_power: float
    stations: int
    backward: bool  # whether it fills a straight line from its end
    u_line: bool
    named: int  # the stations that may stay empty while there are tasks left
    lenient: bool  # whether it goes on with states that cannot finish, to learn from them
    no_robot: int  # the only robot that an empty station may have, or -1
    measures: Ints
    bar: Floats
    bound: Floats  # room for one row of scores
    closing: Floats  # and for an open station's loads
    criteria: Criteria
    layout: KeyLayout
    need: Floats  # [task, robot]: the least mean time, with the setup that cannot be avoided
    ranking: Ints  # [task, k]: the robots by that time
    spend: Floats  # [task, 3]
    worth: Floats  # of a unit of each task's need, in ranks
    time_worth: Floats  # of a unit of each robot's time
    least_worth: float  # added to each task's need
    due: Ints  # the station of the pass by which each task had better be done
    hurry: Floats  # the worth that a task gains, by the stations that it can still wait
    caution: float  # how far a task's worth follows the second best of the robots left
    urgency: float  # the rank that a task adds while the open station owes it


def new_goal(
    tables: ProblemTables,
    workload: Workload,
    limit: float,
    stations: int,
    measures: Ints,
    bar: Floats,
) -> PassGoal:
    """A forward goal that ranks by work done, or by money where investment is a measure."""
    rates, need = tables.rates, workload.need
    fields = {field for measure in measures.tolist() for field in _FIELDS[measure]}
    # A shorter order can make a slow robot the most frugal, and so break the limit.
    exact = "idle" in fields or tables.problem.objective == "efficiency_energy"
    criteria = Criteria(np.array([float(name in fields) for name in Tally._fields]), exact)
    prices = rates.price / (limit or 1)
    spend = np.stack([workload.spend(one, limit) for one in (rates.energy, rates.cost, prices)], 1)
    worth, time_worth = np.ones(tables.tasks), np.ones(tables.robots)
    if INVESTMENT in measures:
        time_worth = prices + 1e-6 * (prices.max() or 1)
        worth = (need * time_worth).min(axis=1) / need.min(axis=1).clip(min=1e-300)
    return PassGoal(
        limit=float(limit),
        floor=workload.cycle(stations) * (1 - NOISE),
        least_power=float(rates.energy.min()),
        stations=stations,
        backward=False,
        u_line=tables.u_line,
        named=tables.named,
        lenient=False,
        no_robot=-1 if tables.no_robot is None else tables.no_robot,
        measures=measures,
        bar=np.array(bar, order="C"),
        bound=np.zeros(len(measures)),
        closing=np.zeros(len(tables.timing.shares) * (tables.robots if rates.dictated else 1)),
        criteria=criteria,
        layout=_key_layout(tables, stations),
        need=need,
        ranking=np.argsort(need, axis=1, kind="stable"),
        spend=spend,
        worth=worth,
        time_worth=time_worth,
        least_worth=1e-3 * tables.typical,
        due=np.zeros(tables.tasks, dtype=np.int64),
        hurry=np.zeros(1),
        caution=0.5,
        urgency=0.3 * tables.typical * float(worth.mean()),
    )


def _key_layout(tables: ProblemTables, stations: int) -> KeyLayout:
    constraints, words = tables.constraints, -(-tables.tasks // 64)
    restricted = len(constraints.marks) or len(constraints.unit_start) <= tables.tasks
    counts_at = words * (2 if restricted else 1)
    count, word, shift = np.zeros((tables.robots, 3), dtype=np.int64), counts_at - 1, 63
    for robot in np.flatnonzero((constraints.counts > 0) & (constraints.counts < stations)):
        bits = int(constraints.counts[robot]).bit_length()
        if shift + bits > 63:
            word, shift = word + 1, 0
        count[robot], shift = (word, shift, 2**bits - 1), shift + bits
    ends = len(tables.timing.shares) if tables.timing.ordered else 0
    return KeyLayout(words, counts_at, word + 1, word + 2 + ends, count)


@inline
def uses(layout: KeyLayout, key: Ints, robot: int) -> int:
    """How often a limited robot is used."""
    count = layout.usage[robot]
    return (key[count[0]] >> count[1]) & count[2]


@inline
def is_outdone(
    goal: PassGoal,
    rates: Rates,
    tally: Tally,
    closed: int,
    cycle: float,
    spend: tuple[float, float, float],
) -> bool:
    """Whether the bar covers every line that goes on from the tally of `closed` stations.

    It has a cycle time of at least `cycle`, and its other stations `spend` at least so much.
    """
    tally = lifted(tally, closed, max(cycle, goal.floor))
    working, waiting = spend[LEAST_ENERGY], (goal.stations - closed) * tally.cycle
    waiting = max(working, waiting * goal.least_power) if working else 0.0
    tally = Tally(
        tally.cycle,
        tally.idle,
        tally.squares,
        tally.energy + (1 - rates.standby) * working + rates.standby * waiting,
        tally.waiting,
        tally.cost + spend[LEAST_COST],
        tally.investment + spend[LEAST_INVESTMENT],
    )
    for index, measure in enumerate(goal.measures):
        goal.bound[index] = score(rates, measure, tally, goal.stations)
    for entry in range(len(goal.bar)):  # noqa: SIM110
        if covers(goal.bar[entry], goal.bound):
            return True
    return False
