"""How many vector operations a second this core can do, which bounds the bit kernel."""

import numba
import numpy as np

from pdca.kernels.bits import STRIP, Words
from pdca.kernels.vectors import WORDS, load, store

#: Vector operations for one row of a strip in region B, counted in the kernel's AVX-512 assembly:
#: 3 to join strips, 10 to count, 20 to mark and spread, 3 for the parity and 6 to tally.
#: Other processors need more, so there the bound is generous.
OPERATIONS = 42
CELLS = WORDS * STRIP
ROUNDS, PER_ROUND = 2_000_000, 8


@numba.njit
def spin(words: Words) -> None:
    """ROUNDS × PER_ROUND one-cycle operations on registers, in four independent chains."""
    a, b, c, d = load(words, 0), load(words, 1), load(words, 2), load(words, 3)
    x = load(words, 4)
    for _ in range(ROUNDS):
        a, b, c, d = (a + x) ^ x, (b + x) ^ x, (c + x) ^ x, (d + x) ^ x
    store(words, 0, a ^ b ^ c ^ d)


def operands() -> Words:
    return np.arange(WORDS + 4, dtype=np.uint64)
