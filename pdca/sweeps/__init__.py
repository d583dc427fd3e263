"""Many runs, one row each: `plan` numbers them, `batch` plays them and `store` keeps them."""

from pdca.sweeps.driver import sweep
from pdca.sweeps.plan import MAX_GAMES, MAX_RUNS

__all__ = ["MAX_GAMES", "MAX_RUNS", "sweep"]
