"""Limited robots for the stations of a user's line that names none.

`times[station, robot]` is infinite where the robot cannot serve. If the counts allow no choice,
`chosen` stays as it is, and the checker names the count that is exceeded.
"""

import math

import numpy as np


def share_robots(times: np.ndarray, counts: np.ndarray, chosen: np.ndarray) -> None:
    """Choose within the counts, for the shortest cycle time."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    units = np.repeat(np.arange(len(counts)), counts)
    limits = np.unique(times[times < math.inf])
    while limits.size:
        middle = len(limits) // 2
        fitting = csr_array(times[:, units] <= limits[middle])
        match = maximum_bipartite_matching(fitting, perm_type="column")
        if (match >= 0).all():
            chosen[:], limits = units[match], limits[:middle]
        else:
            limits = limits[middle + 1 :]


def share_machines(
    times: np.ndarray, needs: np.ndarray, counts: np.ndarray, most: int, chosen: np.ndarray
) -> None:
    """Choose the fewest machines within the counts. A station `needs` so many of each type."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import eye_array, kron

    if not times.size:
        return
    stations, robots = times.shape
    able = np.isfinite(times)
    fitting = able & (needs <= most)
    allowed = np.where(fitting.any(axis=1, keepdims=True), fitting, able)
    finite = np.where(able, times, 0)
    costs = needs + finite / (1 + finite.sum())  # of equally many, the fastest
    one_type = LinearConstraint(kron(eye_array(stations), np.ones((1, robots))), 1, 1)
    used = kron(np.ones((1, stations)), eye_array(robots)).multiply(needs.ravel())
    constraints = [one_type, LinearConstraint(used, 0, counts)]
    found = milp(
        costs.ravel(), integrality=1, bounds=Bounds(0, allowed.ravel()), constraints=constraints
    )
    if found.success:
        chosen[:] = found.x.reshape(times.shape).argmax(axis=1)
