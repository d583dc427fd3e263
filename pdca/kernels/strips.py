"""How the bit kernel holds lattices: in strips, and in the lanes of a vector.

A lattice is cut into strips at most 60 cells wide, so that a row of a strip fits one word with two
ghost cells on either side: a cell's fate depends on nothing further away. For the same reason a
strip has two ghost rows at each end. A vector holds one row for 4 or 8 lanes, which are lattices
of a stack or bands of one. Places count in words, from a strip's first ghost row.
"""

import functools
from typing import NamedTuple

import numpy as np
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.kernels import compiled, inlined
from pdca.kernels.vectors import WORDS, fill, load, look_up, store, where

Words = NDArray[np.uint64]
Places = NDArray[np.int64]

STRIP = 60


class Plan(NamedTuple):
    """A lattice fills so many `bands` of `rows`. The last may run on into a copy of the first."""

    bands: int
    rows: int
    stretches: Places  #: [stretch of rows]: a mask of the lanes that count in it, and its end
    ghosts: Places  #: [copy]: the lane that each lane takes, or -1; the row taken; the row filled


@functools.lru_cache(maxsize=256)
def plan(height: int, bands: int, top: int, bottom: int) -> Plan:
    """For lattices of this `height`, whose rows from `top` up to `bottom` are counted."""
    rows, lane = -(-height // bands), np.arange(WORDS)
    first = lane % bands * rows
    low, high = (np.clip(row - first, 0, rows) for row in (top, bottom))
    ends = sorted({0, rows, *low, *high})
    stretches = [[*-1 * ((low < end) & (end <= high)), WORDS * (end + 2)] for end in ends]
    ghosts = []
    for y in (-2, -1, rows, rows + 1):
        band, source = np.divmod((first + y) % height, rows)
        for row in set(source):
            owners = np.where(source == row, lane - lane % bands + band, -1)
            ghosts.append([*owners, WORDS * (row + 2), WORDS * (y + 2)])
    return Plan(bands, rows, np.array(stretches, np.int64), np.array(ghosts, np.int64))


@inlined
def renew_ghosts(strips: Words, at: int, ghosts: Places) -> None:
    """Fill the ghost rows of the strip `at`."""
    for g in range(len(ghosts)):
        owners, target = load(ghosts, g * (WORDS + 2)), at + ghosts[g, WORDS + 1]
        taken = look_up(load(strips, at + ghosts[g, WORDS]), owners)
        store(strips, target, where(~owners, taken, load(strips, target)))


@compiled
def find_sources(first: int, n: int, height: int, plan: Plan, source: Words) -> None:
    """Set [y, lane] to a row of the stack. The lanes hold its `n` lattices from the `first` on."""
    for lane in range(WORDS):
        top = min(first + lane // plan.bands, n - 1) * height
        row = (lane % plan.bands * plan.rows - 2) % height
        for y in range(len(source)):
            source[y, lane], row = top + row, row + 1 if row + 1 < height else 0


@compiled
def cut(rows: Words, source: Words, widths: Words, at: Places, strips: Words) -> None:
    """Fill the `strips`, which start `at` these places, from packed `rows`."""
    line = np.zeros((rows.shape[1] + 1, WORDS), np.uint64)
    for y in range(len(source)):
        for lane in range(WORDS):
            for word in range(rows.shape[1]):
                line[word, lane] = rows[source[y, lane], word]
        x = u64(0)
        for s, width in enumerate(widths):
            i, bit = np.int64(x >> u64(6)) * WORDS, x & u64(63)
            low = load(line, i) >> fill(bit)
            high = (load(line, i + WORDS) << fill(u64(1))) << fill(u64(63) - bit)
            cells = (low | high) & fill((u64(1) << width) - u64(1))
            store(strips, at[s] + y * WORDS, cells << fill(u64(2)))
            x += width


@compiled
def join(rows: Words, source: Words, widths: Words, at: Places, strips: Words) -> None:
    """The inverse of `cut`."""
    line = np.zeros((rows.shape[1] + 1, WORDS), np.uint64)
    for y in range(2, len(source) - 2):
        x = u64(0)
        for s, width in enumerate(widths):
            i, bit = np.int64(x >> u64(6)) * WORDS, x & u64(63)
            cells = load(strips, at[s] + y * WORDS) >> fill(u64(2))
            store(line, i, (load(line, i) & fill((u64(1) << bit) - u64(1))) | (cells << fill(bit)))
            store(line, i + WORDS, (cells >> fill(u64(1))) >> fill(u64(63) - bit))
            x += width
        for lane in range(WORDS):
            for word in range(rows.shape[1]):
                rows[source[y, lane], word] = line[word, lane]
