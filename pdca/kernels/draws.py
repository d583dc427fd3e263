"""Random numbers that depend only on a seed and their number, so they can be made ahead, or never.

Each generation has one 64-bit seed. Update k of N uses SplitMix64's draws 3k (which agent), 3k + 1
(which neighbour, or the coin for a tie), 3k + 2 (the rule's luck) and 3N + k (mutation).
"""

import numpy as np
from numba import uint64 as u64

from pdca.kernels import Whole, inlined

GOLDEN, UNIT = 0x9E3779B97F4A7C15, 2.0**-53


@inlined
def counter(seed: np.uint64, number: Whole) -> np.uint64:
    """SplitMix64's state at draw `number`. It grows by `GOLDEN` from one draw to the next."""
    return seed + u64(number + 1) * u64(GOLDEN)


@inlined
def mix(z: np.uint64) -> np.uint64:
    """The 53 random bits that SplitMix64 makes of its `counter`: a number below 1, in `UNIT`s."""
    z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
    return (z ^ (z >> u64(31))) >> u64(11)


@inlined
def scaled(draw: np.uint64, size: int) -> float:
    """Exactly ``draw * UNIT * size``. Without AVX-512, LLVM converts only full words in vectors."""
    return float(draw << u64(11)) * (size * 2.0**-64)
