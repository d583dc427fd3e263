"""Lattices at one bit a cell, the form in which a run is held between kernel calls."""

import numpy as np
from numpy.typing import NDArray

#: Shape (n, H, words). Cell x of a row is bit x % 64 of word x // 64; unused bits are zero.
Packed = NDArray[np.uint64]


def pack(cells: NDArray[np.uint8]) -> Packed:
    """A stack (n, H, W) of 0 and 1, packed."""
    n, height, width = cells.shape
    packed = np.zeros((n, height, -(-width // 64)), "<u8")
    if width % 8 and width < 256:  # for short rows, even a copy costs less than going row by row
        cells, short = np.zeros((n, height, -(-width // 8) * 8), np.uint8), cells
        cells[..., :width] = short
    if cells.shape[2] % 8 == 0 and cells.flags.c_contiguous:  # much quicker than row by row
        rows = np.packbits(cells, bitorder="little").reshape(n, height, -1)
    else:
        rows = np.packbits(cells, axis=-1, bitorder="little")
    packed.view(np.uint8)[..., : rows.shape[-1]] = rows
    return packed


def unpack(packed: Packed, width: int) -> NDArray[np.uint8]:
    """The inverse of `pack`, as a new array."""
    if width % 64 == 0:
        return np.unpackbits(packed.view(np.uint8), bitorder="little").reshape(
            len(packed), -1, width
        )
    return np.unpackbits(packed.view(np.uint8), axis=-1, count=width, bitorder="little")
