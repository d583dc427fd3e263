"""How large a pattern file may be. A few bytes of header must not claim all the memory."""

from collections.abc import Sequence
from pathlib import Path

MAX_SIDE = 2**16
MAX_CELLS = 2**28  # 16,384 x 16,384
MAX_BYTES = 2**32


def check_shape(shape: Sequence[int], place: str = "the pattern") -> None:
    """Refuse a shape that is not (H, W), is empty, or is past the limits."""
    if len(shape) != 2:
        raise ValueError(f"{place} has shape {tuple(shape)}; a pattern is one lattice, (H, W)")
    height, width = shape
    if min(shape) < 1:
        raise ValueError(f"{place} is empty: it has {height} rows of {width} cells")
    if max(shape) > MAX_SIDE or height * width > MAX_CELLS:
        raise ValueError(
            f"{place} is too large at {height:,} x {width:,}; the limit for a file is "
            f"{MAX_SIDE:,} on a side and {MAX_CELLS:,} in all"
        )


def read_bytes(path: Path) -> bytes:
    """The contents of a file or pipe, if there are any and not too many."""
    if path.is_char_device() or path.is_block_device():
        raise ValueError("this is a device, not a file")
    if (size := path.stat().st_size) > MAX_BYTES:
        raise ValueError(f"the file is too large at {size:,} bytes; the limit is {MAX_BYTES:,}")
    if not (data := path.read_bytes()):
        raise ValueError("the file is empty")
    return data
