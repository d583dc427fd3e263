"""A synchronous torus with 4, 6 or 8 neighbours, one bit to a cell and several words at once.

The lattice is cut into strips at most 60 cells wide, so that a row of a strip fits one word with
two ghost cells on either side: a cell's fate depends on nothing further away. Left and right are
then shifts. A vector holds that row for 4 or 8 lanes, which are lattices of a stack or bands of
one lattice, and the kernel walks down the rows with the last two still in registers.

The rule arrives as *contests*, each a threshold for cooperators and the next above it for
defectors. Mark the cells that reach a threshold, and spread each mark to the neighbours. A cell
cooperates if, in some contest, it sees a marked cooperator and no marked defector.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.game import DIAGONAL, NEAREST, SIX
from pdca.kernels import Tally, compiled, inlined
from pdca.kernels.vectors import WORDS, Lanes, fill, load, popcount, scratch, store

Words = NDArray[np.uint64]

STRIP = 60
CROSS, HEXAGON, SQUARE = range(3)
#: The neighbours that `_count` and `_spread` have code for.
SHAPES = {
    tuple(sorted(NEAREST)): CROSS,
    tuple(sorted(SIX)): HEXAGON,
    tuple(sorted(NEAREST + DIAGONAL)): SQUARE,
}
#: For each shape, the number of contests that has a loop of its own, unrolled and without masks.
USUAL = {CROSS: 2, HEXAGON: 3, SQUARE: 4}


class Table(NamedTuple):
    """A rule, for vectors of so many `words`.

    A contest's first two entries are places in `at_least`: what it takes a defector to be marked,
    and a cooperator. The other two are masks: whether a defector heeds it, and a cooperator.
    """

    words: int
    contests: Words
    falls: Words  #: masks: whether a defector's payoff, and a cooperator's, falls with the count
    plain: bool  #: nothing falls, and all heed every contest


class _Strip(NamedTuple):
    """Where a strip starts, and the two beside it."""

    at: int
    before: int
    after: int
    width: np.uint64
    width_before: np.uint64


@inlined
def _pick(mask: Lanes, a: Lanes, b: Lanes) -> Lanes:
    """The bits of `a` where `mask` is set, and of `b` elsewhere."""
    return b ^ (mask & (a ^ b))


@inlined
def _add(a: Lanes, b: Lanes, c: Lanes) -> tuple[Lanes, Lanes]:
    """The ones and the twos of the sum of three bits."""
    return a ^ b ^ c, _pick(a ^ b, c, a)


@inlined
def _sorted(a: Lanes, b: Lanes, c: Lanes, d: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Where at least one, two, three and four of these bits are set."""
    one, two, three = a | b | c, (a & b) | ((a | b) & c), a & b & c
    return one | d, two | (one & d), three | (two & d), three & d


@inlined
def _count(shape: int, up: Lanes, middle: Lanes, down: Lanes, at_least: Words) -> None:
    """Row k of `at_least`: the cells that count k or more cooperators. A CROSS omits its centre."""
    one = fill(u64(1))
    if shape == CROSS:
        for k, cells in enumerate(_sorted(up, down, middle << one, middle >> one)):
            store(at_least, (k + 1) * WORDS, cells)
        return
    ones, twos = _add(up, middle, down)
    left = (middle ^ down, middle & down) if shape == HEXAGON else (ones, twos)
    right = (middle ^ up, middle & up) if shape == HEXAGON else (ones, twos)
    odd, carry = _add(ones, left[0] << one, right[0] >> one)
    fewer = odd
    for k, even in enumerate(_sorted(twos, left[1] << one, right[1] >> one, carry)):
        store(at_least, (2 * k + 1) * WORDS, fewer | even)
        store(at_least, (2 * k + 2) * WORDS, even)
        fewer = even & odd
    store(at_least, 9 * WORDS, fewer)


@inlined
def _spread(shape: int, below: Lanes, marks: Words, k: int) -> Lanes:
    """The cells of the row before `below` that have a mark in sight.

    At `k`, `marks` keeps what that row has seen so far, and what the next will see above it.
    """
    left, right = below | (below << fill(u64(1))), below | (below >> fill(u64(1)))
    beside = left | right
    upwards = below if shape == CROSS else left if shape == HEXAGON else beside
    downwards = below if shape == CROSS else right if shape == HEXAGON else beside
    seen = load(marks, 2 * k * WORDS) | upwards
    store(marks, 2 * k * WORDS, load(marks, (2 * k + 1) * WORDS) | beside)
    store(marks, (2 * k + 1) * WORDS, downwards)
    return seen


@inlined
def _walk(
    shape: int,
    count: int,
    plain: bool,
    old: Words,
    new: Words,
    strip: _Strip,
    table: Table,
    counted: Words,
    with_changes: bool,
) -> tuple[Lanes, Lanes]:
    """Apply `count` contests to one strip. Returns its cooperators and changes, by lane."""
    contests, at_least, marks = table.contests, scratch(88, u64), scratch(576, u64)
    zero, inside = fill(u64(0)), fill(((u64(1) << strip.width) - u64(1)) << u64(2))
    every = fill(~u64(0))
    store(at_least, 0, every)
    store(at_least, (5 if shape == CROSS else 10) * WORDS, zero)
    for k in range(4 * count):
        store(marks, k * WORDS, zero)
    flip_d, flip_c = (zero, zero) if plain else (fill(table.falls[0]), fill(table.falls[1]))
    up = middle = cooperators = changes = zero
    for y in range(0, len(counted), WORDS):
        down = load(old, strip.at + y)
        down = down | (load(old, strip.before + y) >> fill(strip.width_before))
        down = down | (load(old, strip.after + y) << fill(strip.width))
        _count(shape, up, middle, down, at_least)
        won = zero
        for k in range(count):
            defectors = (load(at_least, contests[k, 0]) ^ flip_d) & (middle ^ every)
            rivals = (load(at_least, contests[k, 1]) ^ flip_c) & middle
            unopposed = _spread(shape, defectors, marks, 2 * k) ^ every
            if not plain:
                unopposed = unopposed & _pick(up, fill(contests[k, 3]), fill(contests[k, 2]))
            won = won | (unopposed & _spread(shape, rivals, marks, 2 * k + 1))
        # The first four results are wrong, but land on ghost rows, which are not counted.
        row = max(y - 2 * WORDS, 0)
        won, real = won & inside, load(counted, row)
        store(new, strip.at + row, won)
        cooperators = cooperators + popcount(won & real)
        if with_changes:
            changes = changes + popcount((won ^ up) & inside & real)
        up, middle = middle, down
    return cooperators, changes


@compiled
def _aligned(size: int) -> Words:
    """Zeros that start on a 64-byte boundary, so that no vector straddles two cache lines."""
    words = np.zeros(size + WORDS, np.uint64)
    skip = (-np.int64(words.ctypes.data) // 8) % WORDS
    return words[skip : skip + size]


@compiled
def _cut(rows: Words, source: Words, widths: Words, strips: Words) -> None:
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
def _join(strips: Words, source: Words, widths: Words, rows: Words) -> None:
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


@functools.cache
def kernel(shape: int) -> Callable[..., None]:
    """The kernel for one of the `SHAPES`."""
    usual = USUAL[shape]

    def advance(packed: Words, width: int, own: slice, table: Table, tally: Tally) -> None:
        """Run as many generations as `tally` has. Only the rows `own` are counted."""
        if table.words != WORDS:
            raise RuntimeError(
                "this kernel was compiled for vectors of another width than its table"
            )
        generations = tally.changes.shape[1]
        n, height, words = packed.shape
        strips = -(-width // STRIP)
        widths = np.empty(strips, np.uint64)
        for s in range(strips):
            widths[s] = (width + s) // strips

        # A few lattices take all lanes, in turn. The last band may run on into a copy of the first.
        bands = 1 if n >= WORDS else WORDS
        band = -(-height // bands)
        pitch = (band + 4) * WORDS
        row_of, source = (
            np.empty((band + 4, WORDS), np.int64),
            np.empty((band + 4, WORDS), np.uint64),
        )
        counted, ghosts, g = _aligned(pitch), np.empty((4 * WORDS, 2), np.uint64), 0
        for y in range(band + 4):
            for lane in range(WORDS):
                row = lane % bands * band + y - 2
                row_of[y, lane] = wrapped = row % height
                if y < 2 or y >= band + 2:
                    owner = lane - lane % bands + wrapped // band
                    ghosts[g, 0], ghosts[g, 1] = (
                        y * WORDS + lane,
                        (wrapped % band + 2) * WORDS + owner,
                    )
                    g += 1
                elif own.start <= row < own.stop:
                    counted[y * WORDS + lane] = ~u64(0)

        both = _aligned(2 * strips * pitch)  # as one block, which the allocator keeps between calls
        old, new = both[: strips * pitch], both[strips * pitch :]
        sums, count = _aligned(2 * WORDS), len(table.contests)
        rows = packed.reshape(n * height, words)
        for first in range(0, n, WORDS // bands):
            for y in range(band + 4):
                for lane in range(WORDS):
                    source[y, lane] = min(first + lane // bands, n - 1) * height + row_of[y, lane]
            _cut(rows, source, widths, old)
            for generation in range(generations):
                cooperators = changes = fill(u64(0))
                wanted = tally.all_changes or generation == generations - 1
                for s in range(strips):
                    before, after = (s if s else strips) - 1, s + 1 if s + 1 < strips else 0
                    strip = _Strip(
                        s * pitch, before * pitch, after * pitch, widths[s], widths[before]
                    )
                    work = (old, new, strip, table, counted)
                    if table.plain and count == usual and not wanted:
                        counts, changed = _walk(shape, usual, True, *work, False)
                    elif table.plain and count == usual:
                        counts, changed = _walk(shape, usual, True, *work, True)
                    else:
                        counts, changed = _walk(shape, count, False, *work, wanted)
                    cooperators, changes = cooperators + counts, changes + changed
                    for g in range(4 * WORDS):
                        new[u64(s * pitch) + ghosts[g, 0]] = new[u64(s * pitch) + ghosts[g, 1]]
                store(sums, 0, cooperators)
                store(sums, WORDS, changes)
                for lane in range(min(WORDS, (n - first) * bands)):
                    i = first + (lane if bands == 1 else 0)
                    tally.cooperators[i, generation] += np.int64(sums[lane])
                    tally.changes[i, generation] += np.int64(sums[WORDS + lane])
                old, new = new, old
            _join(old, source, widths, rows)

    return compiled(advance, str(shape))
