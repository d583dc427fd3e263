"""The paper's Tables 1 and 2: which local configuration takes over which neighbour."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdca.payoffs import Payoffs
from pdca.theory.local import patterns, sight_ranks, update_table

#: The paper's K[θ, s]: an agent's state, and its number of cooperating neighbours.
Configuration = tuple[int, int]


class Invasion(NamedTuple):
    """Numbers of local patterns whose middle cell is the target, with the invader next to it.

    In those that it `leads`, the invader is a best earner in sight and the target changes state.
    In those that it `falls`, the target changes state, whichever neighbour it copies.
    """

    meets: NDArray[np.intp]
    falls: NDArray[np.intp]
    leads: NDArray[np.intp]


def invasion(payoffs: Payoffs, invader: Configuration, target: Configuration) -> Invasion:
    """Check the paper's "K[invader] ⇒ K[target]" in all 2¹³ local patterns, with ties kept."""
    (states, met), rank = patterns(), sight_ranks(payoffs)
    is_target = (states[:, 0] == target[0]) & (met[:, 0] == target[1])
    is_invader = (states[:, 1:5] == invader[0]) & (met[:, 1:] == invader[1])
    meets = is_target & is_invader.any(axis=1)
    falls = meets & (update_table(payoffs) != target[0])
    best = rank[:, 1:] == rank.max(axis=1, keepdims=True)
    return Invasion(*map(np.flatnonzero, (meets, falls, falls & (is_invader & best).any(axis=1))))
