"""Random numbers whose state is an array that the run owns (SplitMix64)."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from .jit import inline

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: str = "") -> Rng:
    """The state for a seed. Each named stream of one seed is independent of the others."""
    digest = hashlib.sha256(f"{seed}/{stream}".encode()).digest()
    return np.array([int.from_bytes(digest[:8], "little")], dtype=np.uint64)


@inline
def random_bits(rng: Rng) -> np.uint64:
    """64 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def below(rng: Rng, end: int) -> int:
    """A whole number from 0 to end - 1, for an `end` under 2**31."""
    return (np.int64(random_bits(rng) >> np.uint64(32)) * end) >> 32  # type: ignore[return-value]


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return float(np.int64(random_bits(rng) >> np.uint64(11))) * 2.0**-53
