"""The synchronous von Neumann torus, one bit to a cell and several words to an operation.

The lattice is cut into strips at most 60 cells wide, so that a row of a strip fits one word with
two ghost cells on either side: a cell's fate depends on nothing further away. Left and right are
then shifts. A vector holds that row for 4 or 8 lanes, which are lattices of a stack or bands of
one lattice, and the kernel walks down the rows with the last two still in registers.

The rule arrives as *thresholds*: the places in the payoff order where the owner changes between
cooperators and defectors. Mark the cells that reach a threshold, and spread each mark to the four
neighbours. The best earner in sight has passed an odd or an even number of thresholds, and that
parity is its state.
"""

from typing import Any

import numpy as np
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.kernels import compiled, inlined
from pdca.kernels.vectors import WORDS, fill, load, popcount, store

Words = NDArray[np.uint64]

STRIP = 60
AT_ONCE = 4  # thresholds in one walk down a strip; their rows must stay in registers


@inlined
def _pick(mask: Any, a: Any, b: Any) -> Any:
    """The bits of `a` where `mask` is set, and of `b` elsewhere."""
    return b ^ (mask & (a ^ b))


@inlined
def _count(up: Any, down: Any, left: Any, right: Any, at_least: Words) -> None:
    """Row k of `at_least`: the cells with k or more of these four neighbours set."""
    one, two, three = up | down | left, _pick(up ^ down, left, up), up & down & left
    store(at_least, 1 * WORDS, one | right)
    store(at_least, 2 * WORDS, two | (one & right))
    store(at_least, 3 * WORDS, three | (two & right))
    store(at_least, 4 * WORDS, three & right)


@inlined
def _spread(cells: Any, at_least: Words, needs: Any, marks: Any) -> Any:
    """Mark the `cells` that reach a threshold. Gives the marks in sight one row up, and to keep."""
    above, here = marks
    below = _pick(cells, load(at_least, needs[1]), load(at_least, needs[0]))
    one = fill(u64(1))
    return above | here | below | (here << one) | (here >> one), (here, below)


@inlined
def _walk(old: Words, new: Words, strip: Any, rule: Any, scratch: Any, plain: bool) -> Any:
    """Apply up to four thresholds to one strip. Returns its cooperators and changes, by lane."""
    at, before, after, width, width_before = strip
    flips, thresholds, k = rule
    at_least, counted = scratch
    one, zero = fill(u64(1)), fill(u64(0))
    inside = fill(((u64(1) << width) - u64(1)) << u64(2))
    # A threshold's first two entries are rows of `at_least`: what it takes a defector to reach
    # it, and a cooperator. The other two are masks: whether a defector heeds it, and a cooperator.
    a, b = (thresholds[k, 0], thresholds[k, 1]), (thresholds[k + 1, 0], thresholds[k + 1, 1])
    c, d = (
        (thresholds[k + 2, 0], thresholds[k + 2, 1]),
        (thresholds[k + 3, 0], thresholds[k + 3, 1]),
    )
    marks_a = marks_b = marks_c = marks_d = (zero, zero)
    up = middle = cooperators = changes = zero
    for y in range(0, len(counted), WORDS):
        down = load(old, at + y)
        down = down | (load(old, before + y) >> fill(width_before))
        down = down | (load(old, after + y) << fill(width))
        left, right = middle << one, middle >> one
        if plain:
            _count(up, down, left, right, at_least)
        else:
            flip = _pick(middle, fill(flips[1]), fill(flips[0]))
            _count(up ^ flip, down ^ flip, left ^ flip, right ^ flip, at_least)
        seen_a, marks_a = _spread(middle, at_least, a, marks_a)
        seen_b, marks_b = _spread(middle, at_least, b, marks_b)
        seen_c, marks_c = _spread(middle, at_least, c, marks_c)
        seen_d, marks_d = _spread(middle, at_least, d, marks_d)
        if plain:
            parity = seen_a ^ seen_b ^ seen_c ^ seen_d
        else:
            parity = zero
            for j, seen in enumerate((seen_a, seen_b, seen_c, seen_d)):
                heeds = _pick(up, fill(thresholds[k + j, 3]), fill(thresholds[k + j, 2]))
                parity = parity ^ (seen & heeds)
        if y >= 4 * WORDS:
            if k:
                parity = parity ^ load(new, at + y - 2 * WORDS)
            parity, real = parity & inside, load(counted, y - 2 * WORDS)
            store(new, at + y - 2 * WORDS, parity)
            cooperators = cooperators + popcount(parity & real)
            changes = changes + popcount((parity ^ load(old, at + y - 2 * WORDS)) & real)
        up, middle = middle, down
    return cooperators, changes


@compiled
def _aligned(size: int) -> Words:
    """Zeros that start on a 64-byte boundary, so that no vector straddles two cache lines."""
    words = np.zeros(size + WORDS, np.uint64)
    skip = (-np.int64(words.ctypes.data) // 8) % WORDS
    return words[skip : skip + size]


@compiled
def _cut(rows: Words, source: Any, widths: Words, strips: Words) -> None:
    """Fill `strips` from packed `rows`. Row y of a lane is ``rows[source[y, lane]]``."""
    line = np.zeros((rows.shape[1] + 1, WORDS), np.uint64)
    for y in range(len(source)):
        for lane in range(WORDS):
            for word in range(rows.shape[1]):
                line[word, lane] = rows[source[y, lane], word]
        x = u64(0)
        for s, width in enumerate(widths):
            at, bit = np.int64(x >> u64(6)) * WORDS, x & u64(63)
            low = load(line, at) >> fill(bit)
            high = (load(line, at + WORDS) << fill(u64(1))) << fill(u64(63) - bit)
            cells = (low | high) & fill((u64(1) << width) - u64(1))
            store(strips, (s * len(source) + y) * WORDS, cells << fill(u64(2)))
            x += width


@compiled
def _join(strips: Words, source: Any, widths: Words, rows: Words) -> None:
    """The inverse of `_cut`."""
    line = np.zeros((rows.shape[1] + 1, WORDS), np.uint64)
    for y in range(2, len(source) - 2):
        x = u64(0)
        for s, width in enumerate(widths):
            at, bit = np.int64(x >> u64(6)) * WORDS, x & u64(63)
            cells = load(strips, (s * len(source) + y) * WORDS) >> fill(u64(2))
            store(
                line, at, (load(line, at) & fill((u64(1) << bit) - u64(1))) | (cells << fill(bit))
            )
            store(line, at + WORDS, (cells >> fill(u64(1))) >> fill(u64(63) - bit))
            x += width
        for lane in range(WORDS):
            for word in range(rows.shape[1]):
                rows[source[y, lane], word] = line[word, lane]


@compiled
def advance(packed: Words, width: int, top: int, bottom: int, rule: Any, tally: Any) -> None:
    """Run ``tally.shape[1]`` generations. Only rows from `top` up to `bottom` are counted."""
    flips, thresholds, plain = rule
    n, height, words = packed.shape
    strips = -(-width // STRIP)
    widths = np.empty(strips, np.uint64)
    for s in range(strips):
        widths[s] = (width + s) // strips

    # A few lattices take all lanes, in turn. The last band may run on into a copy of the first.
    bands = 1 if n >= WORDS else WORDS
    band = -(-height // bands)
    pitch = (band + 4) * WORDS
    row_of, source = np.empty((band + 4, WORDS), np.int64), np.empty((band + 4, WORDS), np.uint64)
    counted, ghosts, g = _aligned(pitch), np.empty((4 * WORDS, 2), np.uint64), 0
    for y in range(band + 4):
        for lane in range(WORDS):
            row = lane % bands * band + y - 2
            row_of[y, lane] = wrapped = row % height
            if y < 2 or y >= band + 2:
                owner = lane - lane % bands + wrapped // band
                ghosts[g, 0], ghosts[g, 1] = y * WORDS + lane, (wrapped % band + 2) * WORDS + owner
                g += 1
            elif top <= row < bottom:
                counted[y * WORDS + lane] = ~u64(0)

    both = _aligned(2 * strips * pitch)  # as one block, which the allocator keeps between calls
    old, new = both[: strips * pitch], both[strips * pitch :]
    at_least, sums = _aligned(6 * WORDS), _aligned(2 * WORDS)
    store(at_least, 0, fill(~u64(0)))
    rows = packed.reshape(n * height, words)
    for first in range(0, n, WORDS // bands):
        for y in range(band + 4):
            for lane in range(WORDS):
                source[y, lane] = min(first + lane // bands, n - 1) * height + row_of[y, lane]
        _cut(rows, source, widths, old)
        for generation in range(tally.shape[1]):
            cooperators = changes = counts = fill(u64(0))
            for s in range(strips):
                before, after = (s if s else strips) - 1, s + 1 if s + 1 < strips else 0
                strip = (s * pitch, before * pitch, after * pitch, widths[s], widths[before])
                scratch, changed = (at_least, counted), counts
                if plain:  # with constants, so that the common case is compiled without branches
                    counts, changed = _walk(old, new, strip, (flips, thresholds, 0), scratch, True)
                for k in range(AT_ONCE * plain, len(thresholds), AT_ONCE):
                    counts, changed = _walk(old, new, strip, (flips, thresholds, k), scratch, plain)
                cooperators, changes = cooperators + counts, changes + changed
                for g in range(4 * WORDS):
                    new[u64(s * pitch) + ghosts[g, 0]] = new[u64(s * pitch) + ghosts[g, 1]]
            store(sums, 0, cooperators)
            store(sums, WORDS, changes)
            for lane in range(min(WORDS, (n - first) * bands)):
                i = first + (lane if bands == 1 else 0)
                tally[i, generation, 0] += np.int64(sums[lane])
                tally[i, generation, 1] += np.int64(sums[WORDS + lane])
            old, new = new, old
        _join(old, source, widths, rows)
