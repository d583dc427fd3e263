"""One cell of the four-neighbour game: its payoffs, and its fate in all 2¹³ local patterns."""

import functools
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pdca.checks import choice
from pdca.game import NEAREST, OPTIONS
from pdca.payoffs import Payoffs, as_payoffs, ranks

#: The (row, column) offsets of a cell and the 12 that its fate depends on, numbered as in the
#: paper's Fig. 1. The first five are in its sight.
SITES = (
    *((0, 0), (0, -1), (-1, 0), (0, 1), (1, 0)),
    *((0, -2), (-1, -1), (-2, 0), (-1, 1), (0, 2), (1, 1), (2, 0), (1, -1)),
)

#: In an update table: a tie that a coin decides.
COIN = 2


def local_payoffs(payoffs: Payoffs) -> dict[tuple[int, int], Fraction]:
    """The paper's a[θ, s]: the mean payoff of an agent in state θ with s cooperating neighbours."""
    total = as_payoffs(payoffs).total
    return {(state, s): total(state, s, 4) / 4 for state in (1, 0) for s in range(4, -1, -1)}


def payoff_order(payoffs: Payoffs) -> str:
    """The ten local payoffs, rising, such as ``C0 < D0 < C1 = D1 …``. C3 is a[1, 3]."""
    a = local_payoffs(payoffs)
    kinds = sorted(a, key=lambda kind: (-kind[0], kind[1]))
    levels = (
        [f"{'DC'[k[0]]}{k[1]}" for k in kinds if a[k] == value] for value in ranks(a.values())
    )
    return " < ".join(map(" = ".join, levels))


def n_person_conditions(payoffs: Payoffs) -> dict[str, bool]:
    """The three conditions for a five-person dilemma, with s counting the *other* cooperators.

    In a group with k cooperators, each of them has k − 1 cooperating partners and each defector
    has k, which gives the group's total.
    """
    a = local_payoffs(payoffs)
    group = [k * a.get((1, k - 1), 0) + (5 - k) * a.get((0, k), 0) for k in range(6)]
    return {
        "defecting pays more": all(a[0, s] > a[1, s] for s in range(5)),
        "cooperators help everyone": all(
            a[k, s] > a[k, s - 1] for k in (0, 1) for s in range(1, 5)
        ),
        "cooperating helps the group": all(group[k] > group[k - 1] for k in range(1, 6)),
    }


@functools.cache
def patterns() -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """All 8,192 local patterns, as (states, met). Pattern k has bit j of k at site j.

    ``states`` has shape (8192, 13). ``met``, (8192, 5), counts the cooperating neighbours of
    the five cells in sight.
    """
    states = (np.arange(2 ** len(SITES))[:, None] >> np.arange(len(SITES)) & 1).astype(np.uint8)
    around = [[SITES.index((y + dy, x + dx)) for dy, dx in NEAREST] for y, x in SITES[:5]]
    met = states[:, around].sum(axis=2, dtype=np.uint8)
    states.flags.writeable = met.flags.writeable = False
    return states, met


def picture(pattern: int) -> NDArray[np.int8]:
    """Pattern number `pattern` as a 5 × 5 array, with -1 in the cells that do not matter."""
    cells = np.full((5, 5), -1, np.int8)
    for (y, x), state in zip(SITES, patterns()[0][pattern], strict=True):
        cells[y + 2, x + 2] = state
    return cells


def sight_ranks(payoffs: Payoffs) -> NDArray[np.int64]:
    """(8192, 5): the rank, from 1, of the payoff of each cell in sight in each pattern."""
    a, (states, met) = local_payoffs(payoffs), patterns()
    place = ranks(a.values())
    return np.array([[place[a[state, s]] for s in range(5)] for state in (0, 1)])[
        states[:, :5], met
    ]


def update_table(payoffs: Payoffs, ties: str = "keep") -> NDArray[np.uint8]:
    """The next state of the middle cell in each of the 8,192 patterns: the whole automaton."""
    rank, sight = sight_ranks(payoffs), patterns()[0][:, :5]
    best_c, best_d = (rank * sight).max(axis=1), (rank * (1 - sight)).max(axis=1)
    tied: dict[str, ArrayLike] = {"keep": sight[:, 0], "cooperate": 1, "defect": 0, "random": COIN}
    outcome = np.where(
        best_c == best_d, tied[choice(ties, "ties", OPTIONS["ties"])], best_c > best_d
    )
    return outcome.astype(np.uint8)
