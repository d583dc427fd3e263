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

from pdca.kernels import Span, Tally, compiled, inlined, padded
from pdca.kernels.packing import Packed
from pdca.kernels.padded import PAD, Bytes, Frame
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

MOST_RANKS = 127  # so that a key fits a byte
_BLOCK = 48  # rows that are walked together: they stay in the cache, and their sum fits a byte


class Table(NamedTuple):
    """A rule, for padded lattices of one size."""

    frame: Frame
    keys: Bytes  #: [state, cooperators met], for a cell that plays all its games
    rings: int  #: of opponents: the nearest, then the diagonal, then those two away
    diagonals: bool  #: whether those are in sight
    edges: NDArray[np.int64]  #: (index, games) of cells that play fewer, in order; none on a torus
    mended: Bytes  #: [games, key]: the key that such a cell should have
    tied: Bytes  #: what a tied defector and a tied cooperator become


class _Block(NamedTuple):
    """The cells, and the keys of one block. The key of cell i is ``keys[i - shift]``."""

    cells: Bytes
    keys: Bytes
    shift: int


@inlined
def _beside(cells: Bytes, i: int, step: int) -> Lanes:
    return load(cells, i - step) + load(cells, i + step)


@inlined
def _find_keys(block: _Block, table: Table, i: int, rows: int, rings: int) -> None:
    """The first pass, for so many `rows` of the column of vectors that starts at `i`."""
    (cells, keys, shift), pitch = block, table.frame.pitch
    for_d, for_c = load(table.keys, 0), load(table.keys, BYTES)
    top, up = load(cells, i - 2 * pitch), load(cells, i - pitch)
    own, down = load(cells, i), load(cells, i + pitch)
    above, level = _beside(cells, i - pitch, 1), _beside(cells, i, 1)
    for _ in range(rows):
        bottom, below = load(cells, i + 2 * pitch), _beside(cells, i + pitch, 1)
        met = up + level + down
        if rings > 1:
            met = met + above + below
        if rings > 2:
            met = met + met + top + _beside(cells, i, 2) + bottom
        store(keys, i - shift, where(own, look_up(for_c, met), look_up(for_d, met)))
        top, up, own, down, above, level, i = up, own, down, bottom, level, below, i + pitch


@inlined
def _mend_edges(block: _Block, table: Table, e: int, end: int) -> int:
    """Correct the keys of the edges from number `e` on, up to place `end`. Returns the next."""
    while e < len(table.edges) and table.edges[e, 0] < end:
        place = u64(table.edges[e, 0] - block.shift)
        block.keys[place] = table.mended[u64(table.edges[e, 1]), block.keys[place]]
        e += 1
    return e


@inlined
def _best(a: Lanes, b: Lanes, c: Lanes, d: Lanes, flip: Lanes) -> Lanes:
    """The largest of four keys, with `flip` applied to each."""
    return maximum(maximum(a ^ flip, b ^ flip), maximum(c ^ flip, d ^ flip))


@inlined
def _three(keys: Bytes, i: int) -> tuple[Lanes, Lanes, Lanes]:
    return load(keys, i - 1), load(keys, i), load(keys, i + 1)


@inlined
def _copy_best(
    block: _Block, table: Table, i: int, rows: int, real: Lanes, plain: bool
) -> tuple[Lanes, Lanes]:
    """The second pass, likewise. Returns the cooperators and the changes in each `real` column.

    `plain` promises four neighbours and ties that go to cooperators, and wants no changes.
    """
    (cells, keys, shift), pitch = block, table.frame.pitch
    flip_d, keeps = fill(u8(1 - table.tied[0])), fill(u8(table.tied[0] != table.tied[1]))
    up, own = _three(keys, i - shift - pitch), _three(keys, i - shift)
    cooperators = changes = fill(u8(0))
    for _ in range(rows):
        down, key = _three(keys, i - shift + pitch), own[1]
        # Of two equal ranks the cooperator has the larger key. Flipping the last bit reverses that.
        flip = fill(u8(0)) if plain else flip_d ^ (key & keeps)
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
def _add(counts: NDArray[np.int64], generation: int, columns: Lanes, frame: Frame) -> None:
    """Add the sums of these `columns` to the `counts` of the lattices that they belong to."""
    for j in range(len(counts)):
        others = load(frame.owners, 0) ^ fill(u8(j))
        counts[j, generation] += total(where(others, fill(u8(0)), columns))


@inlined
def _generation(
    cells: Bytes, keys: Bytes, height: int, own: slice, table: Table, tally: Tally, generation: int
) -> None:
    """Advance the lattices in `cells`, which are those of the `tally`."""
    frame, pitch, periodic = table.frame, table.frame.pitch, len(table.edges) == 0
    wanted = tally.all_changes or generation == tally.changes.shape[1] - 1
    plain = not (wanted or table.diagonals) and table.tied[0] == table.tied[1] == 1
    if periodic:
        padded.wrap_ends(cells, height, frame)
    y, found, e = 0, -1, 0
    while y < height:
        end = own.start if y < own.start else own.stop if y < own.stop else height
        end = min(y + _BLOCK, end)
        # Keys run two rows ahead, since they need the cells as they were.
        block, ahead = _Block(cells, keys, y * pitch), min(end + 2, height + 1)
        for x in range(0, frame.width + PAD + 1, BYTES):
            column = (block, table, (found + PAD) * pitch + x, ahead - found)
            if table.rings == 3:
                _find_keys(*column, 3)
            else:
                _find_keys(*column, table.rings)
        e = _mend_edges(block, table, e, (ahead + PAD) * pitch)
        for x in range(0, frame.width + PAD, BYTES):
            work = (block, table, (y + PAD) * pitch + x, end - y, load(frame.real, x))
            cooperators, changes = _copy_best(*work, True) if plain else _copy_best(*work, False)
            if own.start <= y < own.stop:
                _add(tally.cooperators, generation, cooperators, frame)
                if wanted:
                    _add(tally.changes, generation, changes, frame)
        if periodic:
            padded.wrap_sides(cells, y, end, frame)
        if end < height:  # the next block starts with the last three rows of keys
            for i in range((PAD - 1) * pitch, (PAD + 2) * pitch, BYTES):
                store(keys, i, load(keys, i + (end - y) * pitch))
        y, found = end, ahead


@compiled
def advance(packed: Packed, own: Span, table: Table, tally: Tally) -> None:
    """Run as many generations as `tally` has. Only the rows `own` are counted."""
    if table.keys.shape[1] != BYTES:
        raise RuntimeError("this kernel was compiled for vectors of another width than its table")
    frame, height = table.frame, packed.shape[1]
    area = (height + 2 * PAD) * frame.pitch
    cells = aligned((area + (min(height, _BLOCK) + 2 * PAD) * frame.pitch) // 8).view(np.uint8)
    keys = cells[area:]
    for first in range(0, len(packed), frame.abreast):
        group = slice(first, first + frame.abreast)
        part = Tally(tally.cooperators[group], tally.changes[group], tally.all_changes)
        padded.unpack(packed[group], cells, frame)
        if len(table.edges) == 0:
            padded.wrap_sides(cells, 0, height, frame)
        for generation in range(tally.changes.shape[1]):
            _generation(cells, keys, height, slice(*own), table, part, generation)
        padded.pack(packed[group], cells, frame)
