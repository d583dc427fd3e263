"""Checks on what a caller passes in. Each error names the value and what is allowed."""

import math
import numbers
import os
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

#: The most cells in one lattice or stack: 65,536 x 65,536, at one byte a cell.
MAX_CELLS = 2**32


def whole(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number from `least` to `most`."""
    allowed = f"{least} or more" if most is None else f"from {least} to {most:,}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, {allowed}; got {value!r}")
    number = int(value)
    if number < least or (most is not None and number > most):
        raise ValueError(f"{name} must be {allowed}; got {number}")
    return number


def real(value: Any, name: str, most: float = math.inf) -> float:
    """Return `value` as a float, if it is a finite number from 0 to `most`."""
    allowed = "a finite number, 0 or more" if most == math.inf else f"from 0 to {most:g}"
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{name} must be {allowed}; got {value!r}, of type {type(value).__name__}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not (0 <= number <= most and math.isfinite(number)):
        raise ValueError(f"{name} must be {allowed}; got {value!s:.40}")
    return number


def flag(value: Any, name: str) -> bool:
    """Return `value` as a bool, if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def choice(value: Any, name: str, allowed: Collection[str]) -> str:
    """Return `value`, if it is one of the `allowed` names."""
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}; got {value!r}")
    return value


def generator(rng: Any) -> np.random.Generator:
    """Turn a seed, a Generator or None into a Generator."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a whole number, 0 or more, a numpy Generator or None; got {rng!r}"
        ) from None


def physical_memory() -> float:
    """The machine's memory in bytes; infinite where the system does not say (Windows)."""
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return math.inf


def check_memory(size: int, what: str) -> None:
    """Refuse `what`, before allocating, if its `size` in bytes cannot fit in memory."""
    limit = min(physical_memory(), 2**42)
    if size > limit:
        raise ValueError(
            f"{what} would need {size // 10**9:,} GB of memory; "
            f"at most {limit / 1e9:,.0f} GB is available"
        )


def check_cells(shape: Sequence[int]) -> None:
    """Refuse a lattice or stack of this shape, before allocating, if it is too large."""
    cells = math.prod(shape)
    if cells > MAX_CELLS:
        raise ValueError(
            f"shape {tuple(shape)} is too large to hold in memory: it has {cells:,} cells, "
            f"and the limit is {MAX_CELLS:,}"
        )
    check_memory(cells, f"shape {tuple(shape)}")
