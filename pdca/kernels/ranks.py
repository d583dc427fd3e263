"""Copying the best on a square lattice, one byte to a cell and 32 or 64 cells to an operation.

A generation is two passes over a padded lattice. The first counts each cell's cooperating
opponents and looks up its *key*: twice the rank of its payoff, plus its state. The second finds
the largest key in sight, whose last bit is the state to copy. Both take a block of rows at a time,
and walk down each column of vectors with the rows above still in registers.
"""

from typing import NamedTuple

import numpy as np
from numba import uint8 as u8
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.kernels import Tally, compiled, inlined
from pdca.kernels.vectors import (
    BYTES,
    Lanes,
    aligned,
    fill,
    load,
    look_up,
    maximum,
    store,
    total,
    where,
)

Bytes = NDArray[np.uint8]

MOST_RANKS = 127  # so that a key fits a byte
PAD = 3  # ghost cells on each side: a cell sees payoffs one step away, and those reach two more
_BLOCK = 48  # rows that are walked together: they stay in the cache, and their sum fits a byte


class Table(NamedTuple):
    """A rule, for a padded lattice of one size."""

    keys: Bytes  #: [state, cooperators met], for a cell that plays all its games
    rings: int  #: of opponents: the nearest, then the diagonal, then those two away
    diagonals: bool  #: whether those are in sight
    edges: NDArray[np.int64]  #: (index, games) of cells that play fewer, in order; none on a torus
    mended: Bytes  #: [games, key]: the key that such a cell should have
    wrapped: Bytes  #: for the first vector of a row on a torus: the real cell that each place shows
    tied: Bytes  #: what a tied defector and a tied cooperator become


def pitch_of(width: int) -> int:
    """The length of a padded row. An odd number of vectors spreads a column over the cache."""
    return BYTES * (-(-(width + 2 * PAD) // BYTES) | 1)


@inlined
def _beside(cells: Bytes, i: int, step: int) -> Lanes:
    return load(cells, i - step) + load(cells, i + step)


@inlined
def _find_keys(
    cells: Bytes, table: Table, keys: Bytes, rings: int, first: int, rows: int, pitch: int
) -> None:
    """The first pass, for so many `rows` of one column of vectors."""
    for_d, for_c = load(table.keys, 0), load(table.keys, BYTES)
    top, up = load(cells, first - 2 * pitch), load(cells, first - pitch)
    own, down = load(cells, first), load(cells, first + pitch)
    above, level = _beside(cells, first - pitch, 1), _beside(cells, first, 1)
    i = first
    for _ in range(rows):
        bottom, below = load(cells, i + 2 * pitch), _beside(cells, i + pitch, 1)
        met = up + level + down
        if rings > 1:
            met = met + above + below
        if rings > 2:
            met = met + met + top + _beside(cells, i, 2) + bottom
        store(keys, i, where(own, look_up(for_c, met), look_up(for_d, met)))
        top, up, own, down, above, level, i = up, own, down, bottom, level, below, i + pitch


@inlined
def _best(a: Lanes, b: Lanes, c: Lanes, d: Lanes, flip: Lanes) -> Lanes:
    """The largest of four keys, with `flip` applied to each."""
    return maximum(maximum(a ^ flip, b ^ flip), maximum(c ^ flip, d ^ flip))


@inlined
def _three(keys: Bytes, i: int) -> tuple[Lanes, Lanes, Lanes]:
    return load(keys, i - 1), load(keys, i), load(keys, i + 1)


@inlined
def _copy_best(
    keys: Bytes,
    table: Table,
    cells: Bytes,
    real: Lanes,
    first: int,
    rows: int,
    pitch: int,
    plain: bool,
) -> tuple[Lanes, Lanes]:
    """The second pass, likewise. Returns the cooperators and the changes in each `real` column.

    `plain` promises four neighbours and ties that go to cooperators, and wants no changes.
    """
    one, flip_d, flip_c = fill(u8(1)), fill(u8(1 - table.tied[0])), fill(u8(1 - table.tied[1]))
    up, own, i = _three(keys, first - pitch), _three(keys, first), first
    cooperators = changes = fill(u8(0))
    for _ in range(rows):
        down, key = _three(keys, i + pitch), own[1]
        # Of two equal ranks the cooperator has the larger key. Flipping the last bit reverses that.
        flip = fill(u8(0)) if plain else where(key & one, flip_c, flip_d)
        best = maximum(key ^ flip, _best(up[1], own[0], own[2], down[1], flip))
        if not plain and table.diagonals:
            best = maximum(best, _best(up[0], up[2], down[0], down[2], flip))
        new = (best ^ flip) & real
        store(cells, i, new)
        cooperators = cooperators + new
        if not plain:
            changes = changes + ((new ^ key) & real)
        up, own, i = own, down, i + pitch
    return cooperators, changes


@inlined
def _renew_ghosts(cells: Bytes, wrapped: Bytes, height: int, width: int, pitch: int) -> None:
    """Fill the border of a torus. In a row of one vector, a place takes the one `wrapped` to."""
    for y in range(PAD, PAD + height):
        if pitch == BYTES:
            store(cells, y * pitch, look_up(load(cells, y * pitch), load(wrapped, 0)))
            continue
        for x in range(PAD):
            cells[u64(y * pitch + x)] = cells[u64(y * pitch + width + x)]
            cells[u64(y * pitch + PAD + width + x)] = cells[u64(y * pitch + PAD + x)]
    for i in range(0, PAD * pitch, BYTES):
        store(cells, i, load(cells, i + height * pitch))
        store(cells, i + (PAD + height) * pitch, load(cells, i + PAD * pitch))


@compiled
def advance(
    lattices: Bytes, width: int, pitch: int, own: slice, table: Table, tally: Tally
) -> None:
    """Run as many generations as `tally` has. Only the rows `own` are counted.

    The rows of `lattices` are `width` cells, then zeros up to a whole number of vectors.
    """
    if table.keys.shape[1] != BYTES:
        raise RuntimeError("this kernel was compiled for vectors of another width than its table")
    generations, edges = tally.changes.shape[1], table.edges
    plain = not table.diagonals and table.tied[0] == table.tied[1] == 1
    n, height, padded = lattices.shape
    area = (height + 2 * PAD) * pitch
    planes = aligned((2 * area + 2 * pitch) // 8).view(np.uint8)
    cells, keys, real = planes, planes[area:], planes[2 * area :]
    for x in range(width):
        real[PAD + x] = 1
    for i in range(n):
        for y in range(height):
            for x in range(0, width, BYTES):
                row = load(lattices, (i * height + y) * padded + x)
                store(cells, (y + PAD) * pitch + PAD + x, row)
        for generation in range(generations):
            if len(edges) == 0:
                _renew_ghosts(cells, table.wrapped, height, width, pitch)
            wanted = tally.all_changes or generation == generations - 1
            y, found, e = 0, -1, 0
            while y < height:
                end = own.start if y < own.start else own.stop if y < own.stop else height
                end = min(y + _BLOCK, end)
                # Keys run two rows ahead, since they need the cells as they were.
                ahead = min(end + 2, height + 1)
                for x in range(0, width + PAD + 1, BYTES):
                    column = ((found + PAD) * pitch + x, ahead - found, pitch)
                    if table.rings == 3:
                        _find_keys(cells, table, keys, 3, *column)
                    else:
                        _find_keys(cells, table, keys, table.rings, *column)
                while e < len(edges) and edges[e, 0] < (ahead + PAD) * pitch:
                    keys[u64(edges[e, 0])] = table.mended[u64(edges[e, 1]), keys[u64(edges[e, 0])]]
                    e += 1
                for x in range(0, width + PAD, BYTES):
                    column = ((y + PAD) * pitch + x, end - y, pitch)
                    work = (keys, table, cells, load(real, x), *column)
                    if plain and not wanted:
                        cooperators, changes = _copy_best(*work, True)
                    else:
                        cooperators, changes = _copy_best(*work, False)
                    if own.start <= y < own.stop:
                        tally.cooperators[i, generation] += total(cooperators)
                        if wanted:
                            tally.changes[i, generation] += total(changes)
                y, found = end, ahead
        for y in range(height):
            for x in range(0, width, BYTES):
                row = load(cells, (y + PAD) * pitch + PAD + x)
                store(lattices, (i * height + y) * padded + x, row & load(real, PAD + x))
