"""NumPy's ``.npy`` format. The header is checked first, and nothing is ever unpickled."""

import io
from typing import BinaryIO

import numpy as np
from numpy.lib import format as npy_format

from pdca.lattice import Lattice, as_cells
from pdca.patterns.limits import check_shape

MAGIC = b"\x93NUMPY"


def read(data: bytes) -> Lattice:
    """The two-dimensional array of 0 and 1 in `data`."""
    file = io.BytesIO(data)
    try:
        first_version = npy_format.read_magic(file) == (1, 0)
        shape, fortran, dtype = (
            npy_format.read_array_header_1_0(file)
            if first_version
            else npy_format.read_array_header_2_0(file)
        )
    except Exception:  # NumPy parses the header as Python, which can fail in many ways
        raise ValueError("the header is not that of a .npy file; use numpy.save") from None
    if dtype.kind not in "biuf":
        kind = "pickled objects, which are never loaded" if dtype.hasobject else str(dtype)
        raise ValueError(f"the array holds {kind}; save numbers or booleans")
    check_shape(shape, "the array")
    size, expected = len(data) - file.tell(), shape[0] * shape[1] * dtype.itemsize
    if size != expected:
        raise ValueError(f"the header promises {expected:,} bytes of cells, but {size:,} follow")
    # Booleans are read as bytes, so that one which is neither 0 nor 1 is noticed.
    array = np.frombuffer(data, np.uint8 if dtype.kind == "b" else dtype, offset=file.tell())
    return as_cells(array.reshape(shape, order="F" if fortran else "C")).copy()


def write(file: BinaryIO, cells: Lattice) -> None:
    """Write one byte a cell."""
    np.save(file, cells, allow_pickle=False)
