"""Random task times and repairs."""

import math

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import inline, routine
from ..kernels.rng import Rng, random_bits, uniform
from ..problems.simulation_settings import DISTRIBUTIONS

GAMMA, LOGNORMAL, NORMAL = range(len(DISTRIBUTIONS))

# The ziggurat of Marsaglia and Tsang (2000): 256 layers of equal area under the normal curve.
_TAIL, _AREA = 3.654152885361009, 0.00492867323399


def _layer_widths() -> NDArray[np.float64]:
    widths = [_AREA / math.exp(-0.5 * _TAIL**2), _TAIL]
    while len(widths) < 256:
        widths.append(
            math.sqrt(-2 * math.log(_AREA / widths[-1] + math.exp(-0.5 * widths[-1] ** 2)))
        )
    return np.array([*widths, 0.0])


_WIDTHS = _layer_widths()


def constants(distribution: int, mean: float, deviation: float) -> tuple[float, ...]:
    """What `task_time` needs. The second is 0 for a time that does not vary."""
    if deviation <= 1e-6 * mean or mean == 0:
        return mean, 0.0, 0.0, 0.0
    ratio = min(deviation / mean, 1e6)
    if distribution == NORMAL:
        return mean, deviation, 0.0, 0.0
    if distribution == LOGNORMAL:
        return mean / math.hypot(1, ratio), math.sqrt(math.log1p(ratio**2)), 0.0, 0.0
    # A shape below 1 is drawn as one greater by 1, times a power of a uniform number.
    shape = ratio**-2
    cube = shape + (shape < 1) - 1 / 3
    return cube * mean / shape, 1 / math.sqrt(9 * cube), cube, 1 / shape if shape < 1 else 0.0


@inline
def task_time(
    rng: Rng, distribution: int, scale: float, spread: float, cube: float, power: float
) -> float:
    """A time from its `constants`. A normal one is cut off at zero."""
    if spread == 0:
        return scale
    while True:
        z = _normal(rng)
        if distribution == NORMAL:
            return max(0.0, scale + spread * z)
        if distribution == LOGNORMAL:
            return scale * math.exp(spread * z)
        # Gamma, by Marsaglia and Tsang (2000).
        root, u, square = 1 + spread * z, uniform(rng), z * z
        v = root * root * root
        if root > 0 and (
            u < 1 - 0.0331 * square * square
            or math.log(u) < 0.5 * square + cube * (1 - v + math.log(v))
        ):
            return scale * v * uniform(rng) ** power if power else scale * v


@inline
def exponential(u: float) -> float:
    """Of mean 1, from a uniform number. It is never less than that number."""
    return -math.log1p(-u)


@inline
def _normal(rng: Rng) -> float:
    while True:
        bits = np.int64(random_bits(rng))
        layer = bits & 255
        z = float(bits >> 11) * 2.0**-52 * _WIDTHS[layer]
        if abs(z) < _WIDTHS[layer + 1]:
            return z
        if layer == 0:
            return math.copysign(_tail(rng), z)
        low, high = math.exp(-0.5 * _WIDTHS[layer] ** 2), math.exp(-0.5 * _WIDTHS[layer + 1] ** 2)
        if low + uniform(rng) * (high - low) < math.exp(-0.5 * z * z):
            return z


@routine
def _tail(rng: Rng) -> float:
    while True:
        beyond = exponential(uniform(rng)) / _TAIL
        if 2 * exponential(uniform(rng)) > beyond * beyond:
            return _TAIL + beyond
