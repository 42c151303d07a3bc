"""Limited robots, chosen while the tasks are still loose.

Tasks settle round a pinned robot, after which hardly any trade is accepted. So a hot round lets
each station take any robot, for a toll that rises while more stations want it than there are.
"""

import numpy as np

from ...kernels import clock
from ...kernels.model import Floats
from ..model.problem_tables import ProblemTables
from .draft_line import DraftLine
from .penalties import WORK, Penalties

_MOST_PAIRS = 1_000_000  # of a station and a robot; matching more would hold up a short run


def revise_tolls(tolls: Floats, draft: DraftLine, tables: ProblemTables, step: float) -> None:
    tolls += step * (draft.used - tables.constraints.counts)
    tolls.clip(min=0, out=tolls)


def pin_robots(draft: DraftLine, tables: ProblemTables, penalties: Penalties) -> None:
    """Give the stations the robots, within their counts, that make the sum of prices least."""
    with clock.paused:
        from scipy.optimize import linear_sum_assignment

    stations, left = draft.stations, tables.constraints.counts.clip(max=draft.stations)
    times = draft.load[:stations].reshape(stations, tables.robots, -1).max(axis=2)
    prices = times * (penalties.work * penalties.weight[:, WORK, None] + penalties.rate)
    prices += penalties.fee + penalties.overload * (times - penalties.pivot).clip(min=0)
    prices[~tables.constraints.allowed[:stations]] += 10 * prices.sum()
    if stations * left.sum() <= _MOST_PAIRS:
        fleet = np.repeat(np.arange(tables.robots), left)
        draft.robot[:stations] = fleet[linear_sum_assignment(prices[:, fleet])[1]]
        return
    for station in np.argsort(tables.constraints.allowed[:stations].sum(axis=1), kind="stable"):
        draft.robot[station] = np.where(left > 0, prices[station], np.inf).argmin()
        left[draft.robot[station]] -= 1
