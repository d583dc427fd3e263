"""Optional dependencies."""

import importlib
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say which extra of pdca provides it and how to install that."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this needs {module}, which comes with pdca's {extra!r} extra. "
            f'In a clone of pdca, run: pip install ".[{extra}]"',
            name=error.name,
        ) from error
