"""How the rank kernel holds lattices: a byte to a cell, with ghost cells all round.

Narrow tori stand side by side, as many as one vector holds, each with its own ghosts.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.kernels import inlined
from pdca.kernels.packing import Packed
from pdca.kernels.vectors import BYTES, last_bits, load, look_up, opened, store

Bytes = NDArray[np.uint8]

PAD = 3  # ghost cells on each side: a cell sees payoffs one step away, and those reach two more


class Frame(NamedTuple):
    """A padded row is `pitch` bytes long, and holds lattices of this `width`, so many `abreast`."""

    width: int
    pitch: int
    abreast: int
    real: Bytes  #: by place in a row: 1 for a cell, and 0 for a ghost
    owners: Bytes  #: by place in a vector: which of the lattices abreast it belongs to
    wrapped: Bytes  #: if a row is one vector: the cell that each place shows on a torus


def frame(width: int, periodic: bool) -> Frame:
    span = width + 2 * PAD
    pitch = BYTES * (-(-span // BYTES) | 1)  # an odd number spreads a column over the cache
    abreast = max(1, BYTES // span * periodic)
    owners, x = np.divmod(np.arange(pitch + BYTES), span)
    real = (owners < abreast) & (x >= PAD) & (x < PAD + width)
    wrapped = np.where(owners < abreast, owners * span + PAD + (x - PAD) % width, 0)
    places = (real, owners[:BYTES], wrapped[:BYTES])
    return Frame(width, pitch, abreast, *(by_place.astype(np.uint8) for by_place in places))


@inlined
def unpack(packed: Packed, cells: Bytes, frame: Frame) -> None:
    """Put these lattices side by side in `cells`, with zeros for ghosts."""
    span = frame.width + 2 * PAD
    for y in range(packed.shape[1]):
        for x in range(0, frame.width, BYTES):
            bits = u64(0)
            for j in range(len(packed)):
                bits |= packed[j, y, u64(x) >> u64(6)] << u64(j * span)
            store(cells, (y + PAD) * frame.pitch + PAD + x, opened(bits >> u64(x & 63)))


@inlined
def pack(packed: Packed, cells: Bytes, frame: Frame) -> None:
    """The inverse of `unpack`."""
    span, one_lattice = frame.width + 2 * PAD, ~u64(0) >> u64(max(0, 64 - frame.width))
    for y in range(packed.shape[1]):
        bits = u64(0)
        for x in range(0, frame.width, BYTES):
            row = load(cells, (y + PAD) * frame.pitch + PAD + x) & load(frame.real, PAD + x)
            bits = last_bits(row) << u64(x & 63) | (bits if x & 63 else u64(0))
            for j in range(len(packed)):
                packed[j, y, u64(x) >> u64(6)] = bits >> u64(j * span) & one_lattice


@inlined
def wrap_sides(cells: Bytes, first: int, end: int, frame: Frame) -> None:
    """Fill a torus's ghosts to the left and right of the rows from `first` up to `end`."""
    width, pitch = frame.width, frame.pitch
    for i in range((first + PAD) * pitch, (end + PAD) * pitch, pitch):
        if pitch == BYTES:
            store(cells, i, look_up(load(cells, i), load(frame.wrapped, 0)))
            continue
        for x in range(PAD):
            cells[u64(i + x)] = cells[u64(i + width + x)]
            cells[u64(i + PAD + width + x)] = cells[u64(i + PAD + x)]


@inlined
def wrap_ends(cells: Bytes, height: int, frame: Frame) -> None:
    """Fill a torus's ghost rows, from rows whose sides are wrapped."""
    for i in range(0, PAD * frame.pitch, BYTES):
        store(cells, i, load(cells, i + height * frame.pitch))
        store(cells, i + (PAD + height) * frame.pitch, load(cells, i + PAD * frame.pitch))
