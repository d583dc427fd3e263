"""The compiled kernels: arrays and integers in, arrays out, no validation.

Every kernel advances a stack of lattices in place and releases the GIL. For each lattice and
generation it adds to ``tally[lattice, generation]``, which starts at zero, the number of
cooperators and the number of cells that changed. `pdca.rules` builds their tables and chooses
among them.

Numba's cache does not notice an edit to a function in another file, so each kernel keeps its
helpers beside it.
"""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """Compile `function` on first use, and keep the result on disk if any folder can be written."""
    try:
        return numba.njit(function, nogil=True, error_model="numpy", cache=True)
    except RuntimeError:
        return numba.njit(function, nogil=True, error_model="numpy")


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that becomes part of its caller. It may not allocate, so it counts no references."""
    options: dict[str, Any] = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return numba.njit(function, **options)
